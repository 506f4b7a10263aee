"""What an analysis gives back: plain data, which the report, the files and the results in Python are made of."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import Any, ParamSpec, TypeVar

import pandas as pd

from studies.declare.outputs import Output
from studies.page.parts import Lead, ReportSection

Item = TypeVar("Item")
Arguments = ParamSpec("Arguments")


@dataclass(frozen=True, eq=False, kw_only=True)
class Findings:
    """Every part is optional. A study's findings are those of its analyses, in the order of the registry."""

    tables: Mapping[str, pd.DataFrame | None] = field(default_factory=dict)  # each is an attribute and a CSV file
    summary: Mapping[str, Any] = field(default_factory=dict)  # headline figures, for summary.json
    answer: Sequence[str] = ()  # two or three sentences on what to build, which open the report
    sentences: Sequence[str] = ()  # conclusions, which follow any answer
    remarks: Sequence[str] = ()  # sentences that only describe, and so follow the conclusions of all analyses
    warnings: Sequence[str] = ()
    lead: Lead | None = None  # the report's main table, unless an earlier analysis has one
    sections: Sequence[ReportSection] = ()  # of the report
    subtitle: str = ""  # a line under the report's title
    files: Mapping[str, bytes] = field(default_factory=dict)  # any others for the folder of results, by name
    columns: Sequence[Output] = ()  # of the tables, where they can hold "never" and are no model's outputs


class Deferred(Sequence[Item]):
    """A list that is built when it is first read. A run that draws no report then spends no time on its sections."""

    def __init__(
        self, build: Callable[Arguments, Iterable[Item]], *arguments: Arguments.args, **keywords: Arguments.kwargs
    ) -> None:
        self._build = partial(build, *arguments, **keywords)

    @cached_property
    def _items(self) -> list[Item]:
        return list(self._build())

    def __getitem__(self, index: Any) -> Any:
        return self._items[index]

    def __len__(self) -> int:
        return len(self._items)


def prefixed(prefix: str, values: Mapping[str, Any]) -> dict[str, Any]:
    """Figures for the summary, each under its name after `prefix`. Those that are missing are left out."""
    return {f"{prefix}{name}": value for name, value in values.items() if not pd.isna(value)}


def by_row(table: pd.DataFrame, label_column: str, prefix: str = "") -> dict[str, Any]:
    """A table's cells as figures for the summary, each under `prefix`, its row's label, a dot and its column."""
    summary: dict[str, Any] = {}
    for row in table.to_dict("records"):
        label = row.pop(label_column)
        summary |= prefixed(f"{prefix}{label}.", row)
    return summary
