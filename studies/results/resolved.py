"""A study as it ran, as a study file that repeats it."""

import hashlib
import json
import os
import tomllib
from dataclasses import replace
from functools import partial
from importlib.metadata import version
from pathlib import Path
from typing import Any

from studies.analyses.base.analysis import CheckedStudy
from studies.analyses.base.study import STUDY_FORMAT
from studies.cases.case import Case
from studies.declare.inputs import Derived
from studies.declare.model import Model
from studies.declare.old_defaults import OLD_DEFAULTS, is_from_old_version, on_old_defaults
from studies.declare.values import Value

HEAD = "# The study as it ran, with every default written out. Run this file to repeat it.\n"
_CURVE = "curve.csv"
_LIBRARIES = ("sorpopt", "numpy", "scipy", "numba", "pvlib", "pymoo", "SALib")


def frame_files(study: CheckedStudy) -> dict[str, bytes]:
    """Weather, loads or a curve that came as data frames, as the files that the resolved study names."""
    files = {f"{kind}.csv": each.data for kind, each in study.case.site.documents.items() if each.path is None}
    origin = study.case.model.origin
    if origin and origin.table:
        files[_CURVE] = origin.table
    return files


def resolved_study(study: CheckedStudy, folder: Path) -> bytes:
    """The content of the study file that repeats the run. Its paths start from `folder`."""
    import tomli_w

    content: dict[str, Any] = {"format": STUDY_FORMAT, "title": study.given_title}
    if not study.has_model_tables:
        content["model"] = _model_name(study.case.model, folder)
    content["seed"] = study.seed
    content["site"] = _site(study, folder)
    content |= _sections(study, folder)
    if study.has_model_tables:
        content["models"] = {label: _model_table(study, case, folder) for label, case in study.cases.items()}
    else:
        content |= _model_table(study, study.case, folder)
    # Distributions go under the names by which they are drawn, so that those which models share are drawn alike.
    uncertain = {each.draw: each.written for case in study.cases.values() for each in case.uncertain.values()}
    content["variables"] = content.get("variables", {}) | uncertain
    books = {model.prices.name: model.prices for model in study.models.values() if model.prices}
    if len(books) == 1:
        (book,) = books.values()
        content["prices"] = _relative(book.file, folder) if book.file else book.name
    content["provenance"] = _provenance(study)
    return (HEAD + tomli_w.dumps(content)).encode()


def is_same_study(study: CheckedStudy, folder: Path) -> bool:
    """Whether the study file in `folder` is the one that this study would write.

    Its sections and its fixed inputs may be in any order. The order of variables counts, since it steers a search.
    A file of version 0.1 is the same if that version would have written it for this study.
    """
    try:
        stored = tomllib.loads((folder / "study.toml").read_text(encoding="utf-8"))
        if not is_from_old_version(stored["provenance"]):
            return _by_key(stored) == _by_key(_as_read(study, folder))
        cases = {label: replace(case, model=on_old_defaults(case.model)) for label, case in study.cases.items()}
        old_study = replace(study, cases=cases)
        ours = _as_read(old_study, folder)
        _drop_what_is_newer(ours, stored, old_study)
        return _by_key(stored) == _by_key(ours)
    except (ValueError, TypeError, KeyError, AttributeError, RecursionError):
        return False


def _as_read(study: CheckedStudy, folder: Path) -> dict[str, Any]:
    """The study's file as it would be read back, with its keys in the order in which they are written."""
    return tomllib.loads(resolved_study(study, folder).decode())


def _model_tables(content: dict[str, Any]) -> list[dict[str, Any]]:
    return list(content["models"].values()) if "models" in content else [content]


def _by_key(content: dict[str, Any]) -> dict[str, str]:
    for table in _model_tables(content):
        table["inputs"] = sorted(table.get("inputs", {}).items())
    return {key: json.dumps(value, default=str, sort_keys=key == "provenance") for key, value in content.items()}


def _drop_what_is_newer(ours: dict[str, Any], stored: dict[str, Any], study: CheckedStudy) -> None:
    """Take out of a study's content what version 0.1 did not write: later inputs at their defaults, and the version."""
    for case, own, old in zip(study.cases.values(), _model_tables(ours), _model_tables(stored), strict=True):
        kept = old["inputs"] | case.given
        own["inputs"] = {name: each for name, each in _constants(study, case).items() if name in kept}
        if own.get("preset") == OLD_DEFAULTS:
            del own["preset"]
    ours["provenance"] |= {key: stored["provenance"][key] for key in ("sorpopt", "derived_inputs")}


def _relative(path: Path, folder: Path) -> str:
    try:
        return Path(os.path.relpath(path.resolve(), folder.resolve())).as_posix()
    except ValueError:  # on another drive
        return path.resolve().as_posix()


def _model_name(model: Model, folder: Path) -> str:
    origin = model.origin
    if origin and origin.table:
        return _CURVE
    if origin is None or origin.file is None:
        return model.name
    file = _relative(origin.file, folder)
    return f"{file}:{origin.function}" if origin.function else file


def _site(study: CheckedStudy, folder: Path) -> dict[str, Any]:
    site = study.case.site
    table = site.settings.model_dump(exclude_none=True)
    for kind, document in site.documents.items():
        table[kind] = _relative(document.path, folder) if document.path else f"{kind}.csv"
    return table


def _sections(study: CheckedStudy, folder: Path) -> dict[str, Any]:
    sections: dict[str, Any] = {}
    for analysis in study.analyses:
        section = analysis.section_as_run(partial(_relative, folder=folder))
        if analysis.repeats:
            sections[analysis.name] = [each.model_dump(exclude_none=True) for each in section]
        elif analysis.schema:
            sections[analysis.name] = section.model_dump(exclude_none=True)
    return sections


def _constants(study: CheckedStudy, case: Case) -> dict[str, Value]:
    """The inputs that the study sets, and those others that have an effect and the same value in all its designs."""
    same_everywhere: dict[str, Value] = {name: low for name, (low, high) in case.space.ranges.items() if low == high}
    same_everywhere |= case.space.choices
    set_elsewhere = {*case.varying, *(name for analysis in study.analyses for name in analysis.sets_inputs)}
    for name in list(filter(case.model.has_input, set_elsewhere)):
        set_elsewhere |= case.model.rivals_of(name)
    constants = {}
    for name in (each.name for each in case.model.inputs):
        if name in case.given:
            constants[name] = case.given[name]
        elif name in same_everywhere and name not in set_elsewhere and not case.idle_because(name):
            constants[name] = same_everywhere[name]
    return constants


def _is_derived(case: Case, name: str) -> bool:
    """Whether an input's value follows from other inputs or from the site. The file must leave it to do so again."""
    return isinstance(case.model.input(name).default, Derived) and name not in case.fixed


def _model_table(study: CheckedStudy, case: Case, folder: Path) -> dict[str, Any]:
    table: dict[str, Any] = {"model": _model_name(case.model, folder)}
    if case.preset and not case.model.preset(case.preset).file:
        table["preset"] = case.preset
    elif case.model.on_old_defaults:
        table["preset"] = OLD_DEFAULTS
    table["inputs"] = {name: value for name, value in _constants(study, case).items() if not _is_derived(case, name)}
    if case.preset and table.get("preset") == case.preset:
        # The preset gives these again, and gives way to an analysis that says the same thing another way.
        for name in case.model.preset(case.preset).values.keys() - case.given.keys():
            if isinstance(case.model.input(name).default, Derived) and case.model.rivals_of(name):
                table["inputs"].pop(name, None)
    table["variables"] = {name: each.written for name, each in case.variables.items()}
    return table


def _provenance(study: CheckedStudy) -> dict[str, Any]:
    """The libraries' versions, the digests of the files that were read, and the inputs that were derived."""
    data = {kind: document.data for kind, document in study.case.site.documents.items()}
    data |= {kind: path.read_bytes() for kind, path in study.input_files.items() if kind not in data}
    derived = {
        label: {name: value for name, value in _constants(study, case).items() if _is_derived(case, name)}
        for label, case in study.cases.items()
    }
    return {
        **{name: version(name) for name in _LIBRARIES},
        **{f"{kind}_sha256": hashlib.sha256(content).hexdigest() for kind, content in data.items()},
        "derived_inputs": derived if study.has_model_tables else next(iter(derived.values())),
    }
