"""The files that `sorpopt simulate` writes. Each function gives what the command prints."""

import warnings
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import pandas as pd

from studies.cases import simulation
from studies.cases.case import Case
from studies.cases.progress import stage
from studies.declare.outputs import csv_pieces, in_words
from studies.declare.values import OK
from studies.errors import StudyWarning
from studies.files.saving import (
    csv_bytes,
    differs,
    numbered,
    refuse_to_replace,
    require_writable,
    write_file,
    write_files,
)

_TABLE = "designs.csv"
# How the files that --hourly and --cycle write begin.
_TRACE_HEADS = (b"time,plane_irradiance_w_m2,", b"time_s,phase,adsorbent_c,", b"time_s,phase,inlet_c,")


def warn(messages: Iterable[str]) -> None:
    for message in messages:
        warnings.warn(message, StudyWarning, stacklevel=1)


def _site_files(case: Case) -> list[Path | None]:
    return [each.path for each in case.site.documents.values()]


def _is_trace(path: Path) -> bool:
    if not path.is_file():
        return False
    with path.open("rb") as file:
        return file.read(64).startswith(_TRACE_HEADS)


def one(case: Case, *, hourly: Path | None, cycle: Path | None, out: Path | None, overwrite: bool) -> dict[str, Any]:
    """Run one design, and give its outputs. Naming an earlier trace as `hourly` or `cycle` is asking to replace it."""
    table_file = out / _TABLE if out else None
    require_writable(filter(None, [hourly, cycle, table_file]), _site_files(case))
    results = simulation.one(case)
    row = in_words(pd.DataFrame([dict(results)]), case.model.outputs)
    warn(simulation.warnings_of(case, results))
    if hourly:
        write_file(hourly, csv_bytes(simulation.hourly(case), index=True), overwrite or _is_trace(hourly))
    if cycle:
        trace, _ = simulation.cycle(case)
        write_file(cycle, csv_bytes(trace), overwrite or _is_trace(cycle))
    if table_file:
        write_file(table_file, csv_bytes(pd.DataFrame([case.given]).join(row)), overwrite)
    (outputs,) = row.to_dict("records")
    return outputs


def many(case: Case, designs: Path, *, out: Path | None, overwrite: bool) -> dict[str, Any]:
    """Run a table of designs. If the results are refused their place the journal stays, so no run is lost."""
    folder = out or Path("results") / designs.stem
    require_writable([folder / _TABLE], [designs, *_site_files(case)])
    with case.runs.opened(folder), stage("Running the designs", show=True):
        journal = case.runs.journal
        assert journal is not None
        table, messages = simulation.many(case, designs)
    warn(messages)

    def pieces() -> Iterable[bytes]:
        return csv_pieces(table, case.model.outputs)

    if out is None and not overwrite:
        folder = next(each for each in numbered(folder) if not differs(each / _TABLE, pieces()))
    elif not overwrite:
        refuse_to_replace(folder / _TABLE, pieces())
    with stage("Writing the table", show=True):
        write_files(folder, {_TABLE: pieces()})
    journal.discard()
    return {"designs": len(table), "failed": int((table["status"] != OK).sum()), "file": str(folder / _TABLE)}
