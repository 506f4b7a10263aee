"""Loads a study: reads its file, builds its cases, and has each of its analyses check itself."""

import os
from collections.abc import Mapping
from dataclasses import fields, replace
from pathlib import Path
from typing import Any

from studies.analyses.base.analysis import Analysis, CheckedStudy
from studies.analyses.base.study import Study, sampling_of
from studies.analyses.registry import ANALYSES
from studies.cases.case import Case
from studies.cases.options import Options
from studies.cases.sizes import sizes_of
from studies.declare.old_defaults import is_from_old_version
from studies.errors import InputError, unknown
from studies.files import toml_file
from studies.files.site import Site
from studies.files.tables.document import open_file
from studies.files.toml_file import Source
from studies.models.catalogue import BUNDLED_STUDIES
from studies.run.study_cases import build_cases
from studies.run.study_file import CommonKeys, StudyFile

StudySource = str | os.PathLike[str] | Mapping[str, Any]
_SUNLESS_DESIGNS_COUNT = (
    "Version 0.1 rejected any design in which the sun meets none of the load. That fault is corrected, so such designs "
    "now count, and a search may take them."
)


def load_study(given: StudySource, options: Options, name: str = "study") -> CheckedStudy:
    """`given` is a file, a bundled study's name, or a study file's content, which errors call `name`."""
    objects: dict[str, Any] = {}
    file, source = _read(given, objects, name)
    cases = build_cases(file, source, options, objects)
    study = Study(
        source=source,
        given_title=file.title,
        cases={label: _without_idle(case) for label, case in cases.items()},
        has_model_tables=bool(file.models),
        seed=file.seed if options.seed is None else options.seed,
        sections=file.sections,
        years=_weather_years(file, source, next(iter(cases.values())).site),
    )
    analyses = _checked_analyses(study)

    inputs_hold = any(analysis.schema and not analysis.resets_inputs for analysis in analyses)
    warnings = _idle_warnings(cases) if inputs_hold else []
    warnings += [text for analysis in analyses for text in analysis.input_warnings]
    warnings += [text for year in study.years for text in year.warnings]
    if is_from_old_version(file.provenance) and any(map(_may_lack_sun, study.cases.values())):
        warnings.append(_SUNLESS_DESIGNS_COUNT)
    unchecked = {field.name: getattr(study, field.name) for field in fields(study)}
    return CheckedStudy(**unchecked, analyses=analyses, warnings=tuple(warnings))


def _read(given: StudySource, objects: dict[str, Any], name: str) -> tuple[CommonKeys, Source]:
    if isinstance(given, Mapping):
        source = Source(name, Path())
        return toml_file.parse(StudyFile, _with_objects_named(given, objects), source), source
    path = Path(given)
    if not path.is_file() and str(given) in BUNDLED_STUDIES:
        return toml_file.read(StudyFile, BUNDLED_STUDIES[str(given)])
    if not path.exists() and not path.suffix and len(path.parts) == 1:
        raise unknown("study", str(given), [*BUNDLED_STUDIES, *(file.name for file in Path().glob("*.toml"))])
    return toml_file.read(StudyFile, path)


def _with_objects_named(table: Mapping[str, Any], objects: dict[str, Any]) -> dict[str, Any]:
    """In Python a `model` may be an object, such as a function. Each gets a name, under which `objects` keeps it."""
    named = dict(table)
    model = table.get("model", "")
    if not isinstance(model, str | os.PathLike):
        name = getattr(model, "__name__", type(model).__name__.lower())
        if name in objects:
            name = f"{name}-{len(objects) + 1}"
        objects[name] = model
        named["model"] = name
    for key, value in named.items():
        if isinstance(value, Mapping) and key not in ("inputs", "variables"):
            named[key] = _with_objects_named(value, objects)
    return named


def _weather_years(file: CommonKeys, source: Source, site: Site) -> tuple[Site, ...]:
    """The site under each year of uncertain weather."""
    documents = [open_file(source.path(name)) for name in sampling_of(file.sections).weather]
    return tuple(replace(site, documents={**site.documents, "weather": each}) for each in documents)


def _checked_analyses(study: Study) -> tuple[Analysis[Any, Any], ...]:
    if not study.sections:
        headings = [f"[[{each.name}]]" if each.repeats else f"[{each.name}]" for each in ANALYSES if each.schema]
        raise InputError(
            f"{study.source.name}: the study has nothing to do. Add one of the sections {', '.join(headings)}, or use "
            "`sorpopt simulate`."
        )
    applying = [each for each in ANALYSES if each.applies(study)]
    for each in applying:
        if each.takes_one_model and len(study.cases) > 1:
            raise InputError(
                f"{study.source.place(each.name)}: this analysis takes one model. Move it to a study of its own."
            )
    return tuple(each(study, study.sections.get(each.name)) for each in applying)


def _may_lack_sun(case: Case) -> bool:
    """Whether a plant that is set against a reference may have no collectors or PV."""
    year = case.model.year
    takes_sun = [size.input for size in sizes_of(case) if size.flow] if year and year.reference else []
    return any(case.space.ranges[name][0] == 0 for name in takes_sun)


def _without_idle(case: Case) -> Case:
    """The case without the variables and the distributions that have no effect on it."""
    return replace(
        case,
        variables={name: each for name, each in case.variables.items() if not case.idle_because(name)},
        uncertain={name: each for name, each in case.uncertain.items() if not case.idle_because(name)},
    )


def _idle_warnings(cases: Mapping[str, Case]) -> list[str]:
    """A warning for each input that the study sets, and that has no effect on any model that it reaches."""
    idle = [case.idle for case in cases.values()]
    acting = set()
    for case, own_idle in zip(cases.values(), idle, strict=True):
        acting |= {*case.given, *case.varying} - own_idle.keys()
    return list(dict.fromkeys(text for each in idle for name, text in each.items() if name not in acting))
