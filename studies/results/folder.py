"""The folder of a study's results: whether it may be written, and which files of an earlier run go."""

import hashlib
import json
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from studies.analyses.base.analysis import CheckedStudy
from studies.analyses.registry import OTHER_FILES, TABLES
from studies.errors import InputError
from studies.files.saving import (
    OVERWRITE,
    differs,
    json_text,
    numbered,
    refuse_to_replace,
    require_writable,
    write_files,
)
from studies.results.resolved import HEAD, frame_files, is_same_study, resolved_study

RESULTS_FORMAT = 1
_ASIDE = "drawn-by-0.1"
BOOKKEEPING = ("files", "files_sha256", "sha256")  # the keys of summary.json that tell edited files from a run's own
_NAMES = ("report.html", "report.json", "summary.json", "study.toml", *OTHER_FILES, *(f"{name}.csv" for name in TABLES))


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:16]


def _digests_of(files: Mapping[str, bytes]) -> dict[str, str]:
    return {name: _digest(content) for name, content in files.items()}


def _listed_digests(summary: Mapping[str, Any]) -> dict[str, str]:
    """The digest of each file as a stored summary lists it."""
    return dict(zip(summary["files"].split(), summary["files_sha256"].split(), strict=True))


def _summary_file(summary: Mapping[str, Any], digests: Mapping[str, str]) -> bytes:
    """The content of summary.json, with the digests of the other files and then its own."""
    listing = {**summary, "files": " ".join(digests), "files_sha256": " ".join(digests.values())}
    return json_text({**listing, "sha256": _digest(json_text(listing).encode())}).encode()


def _present(folder: Path, others: Iterable[str] = ()) -> set[str]:
    """The files in `folder` that a run might replace, by their paths from there. `others` are further names."""
    figures = [f"figures/{path.name}" for ending in ("png", "svg") for path in folder.glob(f"figures/*.{ending}")]
    return {name for name in (*_NAMES, *others, *figures) if (folder / name).is_file()}


def _untouched(folder: Path, others: Iterable[str] = ()) -> set[str]:
    """The files in `folder` that a run might replace, and that are still as an earlier run wrote them."""
    try:
        summary = json.loads((folder / "summary.json").read_text())
        digests = _listed_digests(summary)
    except (OSError, ValueError, KeyError, TypeError, AttributeError):
        return set()
    same = {name for name in _present(folder, others) if digests.get(name) == _digest((folder / name).read_bytes())}
    if summary.pop("sha256", None) == _digest(json_text(summary).encode()):
        same.add("summary.json")
    return same


def _at_risk(study: CheckedStudy, folder: Path) -> list[str]:
    """What writing there could lose. The same study's own results, as it left them, are only written again."""
    frames = frame_files(study)
    at_risk = _present(folder, frames)
    if "study.toml" not in at_risk or is_same_study(study, folder):
        at_risk -= _untouched(folder, frames)
    return [name for name in _NAMES if name in at_risk] + sorted(at_risk.difference(_NAMES))


def free_folder(study: CheckedStudy, folder: Path) -> Path:
    """`folder`, or the first with a number after its name, in which nothing would be lost."""
    home = study.source.folder.resolve()
    return next(each for each in numbered(folder) if not _at_risk(study, each) and each.resolve() != home)


def check_folder(study: CheckedStudy, folder: Path, overwrite: bool) -> None:
    """Refuse a folder that cannot take the study's results, or in which they would replace something of the user's."""
    study_file = study.source.folder / Path(study.source.name).name
    targets = [folder / name for name in (*_NAMES, "figures/any.png")]
    require_writable(targets, [study_file, *study.input_files.values()])
    resolved = folder / "study.toml"
    if resolved.is_file() and not resolved.read_bytes().startswith(HEAD.encode()):
        raise InputError(
            f"{resolved} was not written by a run, and the results would replace it. Choose another folder for them."
        )
    if not overwrite and (lost := _at_risk(study, folder)):
        raise InputError(f"{folder} holds other results, or edited ones, such as {Path(lost[0]).name}. {OVERWRITE}")


def write_results(study: CheckedStudy, folder: Path, files: Mapping[str, bytes], summary: Mapping[str, Any]) -> None:
    """Write `files`, the study as it ran and the summary. An earlier run's other files go, unless they were edited."""
    frames = frame_files(study)
    files = {**files, **frames, "study.toml": resolved_study(study, folder)}
    files["summary.json"] = _summary_file(summary, _digests_of(files))
    stale = _untouched(folder, frames) - files.keys()
    write_files(folder, files)
    for name in stale:
        (folder / name).unlink(missing_ok=True)


def set_aside_undigested(folder: Path, files: Mapping[str, bytes]) -> None:
    """Move what `files` would replace in the folder of a fit by version 0.1, which drew its page differently.

    Such a folder has no digests to tell an edited file from its own, so none can simply be replaced.
    """
    aside = folder / _ASIDE
    if (folder / "summary.json").exists() or aside.exists():
        return
    require_writable([aside / name for name in files], [])
    for name, content in files.items():
        if differs(folder / name, [content]):
            (aside / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).rename(aside / name)


def write_redrawn(folder: Path, files: Mapping[str, bytes], overwrite: bool) -> None:
    """Write a report that was drawn again. It replaces what a run wrote, and anything else only with `overwrite`."""
    require_writable([folder / name for name in files], [])
    untouched = _untouched(folder)
    for name, content in files.items():
        if not (overwrite or name in untouched):
            refuse_to_replace(folder / name, [content])
    if "summary.json" in untouched:
        summary = json.loads((folder / "summary.json").read_text())
        del summary["sha256"]
        files = {**files, "summary.json": _summary_file(summary, _listed_digests(summary) | _digests_of(files))}
    write_files(folder, files)
