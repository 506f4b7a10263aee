"""The public views of a study's findings: `Result` straight after a run, and `StoredResult` from a folder."""

import os
from collections.abc import Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from studies.analyses.base.analysis import ResultTable
from studies.analyses.registry import TABLES
from studies.cases.choosing import chosen_row
from studies.errors import InputError
from studies.models.user.emulator import Emulator
from studies.results.fresh import FreshFindings
from studies.results.stored import StoredFindings

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class _View:
    """All that `Result` and `StoredResult` have in common."""

    _findings: FreshFindings | StoredFindings

    # Every table of the registry becomes a property, below. These lines only tell editors and type checkers of them.
    break_even: pd.DataFrame | None
    calibration: pd.DataFrame | None
    cash_flow: pd.DataFrame | None
    comparison: pd.DataFrame | None
    cycle: pd.DataFrame | None
    cycle_control: pd.DataFrame | None
    cycle_curve: pd.DataFrame | None
    cycle_time: pd.DataFrame | None
    fields: pd.DataFrame | None
    front: pd.DataFrame | None
    interactions: pd.DataFrame | None
    recommended: pd.DataFrame | None
    residuals: pd.DataFrame | None
    runs: pd.DataFrame | None
    screening: pd.DataFrame | None
    sensitivity: pd.DataFrame | None
    shortcuts: pd.DataFrame | None
    sweep: pd.DataFrame | None
    tornado: pd.DataFrame | None
    uncertainty: pd.DataFrame | None
    winner_map: pd.DataFrame | None

    @property
    def findings(self) -> list[str]:
        """The report's conclusions, as sentences. Those of a search among plants begin with the answer."""
        return self._findings.sentences

    @property
    def warnings(self) -> list[str]:
        """What to know before trusting the results, as sentences."""
        return self._findings.warnings

    @cached_property
    def summary(self) -> dict[str, Any]:
        """The headline figures as one flat mapping."""
        return self._findings.summary

    @cached_property
    def figures(self) -> dict[str, "Figure"]:
        """The report's matplotlib figures, by name."""
        return self._findings.figures

    @cached_property
    def emulator(self) -> Emulator | None:
        """The emulator that the study fitted to its model, or None if it fitted none."""
        return self._findings.emulator

    def choose(self, weights: Mapping[str, float] | None = None, require: Sequence[str] = ()) -> pd.Series:
        """Choose the design of the front that meets some limits and is best by the objectives' weights.

        Parameters
        ----------
        weights : mapping, optional
            A weight for each objective that counts. By default, those that no limit names count alike.
        require : sequence of str, optional
            Limits on the front's columns, such as ``"cop >= 0.5"``.

        Returns
        -------
        pandas.Series
            That design's row of `front`.
        """
        if self.front is None or not self._findings.objectives:
            raise InputError("choose: the study has no [pareto] section, so there is no front to choose from.")
        return chosen_row(self.front, self._findings.objectives, weights or {}, require)


def _property_for(table: ResultTable) -> cached_property[pd.DataFrame | None]:
    def read(view: _View) -> pd.DataFrame | None:
        return view._findings.table(table.name)

    read.__doc__ = table.meaning
    attribute = cached_property(read)  # unlike a property, users can assign to it
    attribute.__set_name__(_View, table.name)
    return attribute


for _table in TABLES.values():
    setattr(_View, _table.name, _property_for(_table))


class Result(_View):
    """A finished study. A table is None where no analysis gave it. An answer of "never" is an infinity in them."""

    _findings: FreshFindings

    def __init__(self, findings: FreshFindings) -> None:
        self._findings = findings

    def save(self, folder: str | os.PathLike[str], *, overwrite: bool = False) -> Path:
        """Write the report, the figures, the tables and the study as it ran.

        Parameters
        ----------
        folder : str or path
            Where to write them.
        overwrite : bool, optional
            Whether to replace another study's results there.

        Returns
        -------
        pathlib.Path
            The report's path.
        """
        folder = Path(folder).expanduser()
        self._findings.save(folder, overwrite)
        return folder / "report.html"


class StoredResult(_View):
    """A folder of results. It has the tables of a `Result` under the same names, each None if it was not written."""

    def __init__(self, folder: str | os.PathLike[str]) -> None:
        self._findings = StoredFindings(Path(folder).expanduser())
