"""What a report is made of. These records are the format of `report.json`, so their fields keep their names."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from studies.page.drawing import Drawing


@dataclass(frozen=True)
class TextTable:
    """A table of text. Its first column labels the rows."""

    head: Sequence[str]
    rows: Sequence[Sequence[str]]
    numeric: bool = True


class Lead(NamedTuple):
    """The report's main table, which follows its opening sentences."""

    heading: str
    grid: TextTable


@dataclass(frozen=True)
class Column:
    name: str
    label: str
    values: Sequence[float | str | None]


class Landmark(NamedTuple):
    """A point that the designs of an interactive plot are set against."""

    label: str
    values: Mapping[str, float]  # by column


@dataclass(frozen=True)
class Explorer:
    """A table of designs as a plot to hover over and filter. `across`, `up` and `colour` name its columns."""

    columns: Sequence[Column]
    across: str
    up: str
    colour: str
    told: Sequence[str]  # the columns that are shown for the design under the pointer
    beside: Landmark | None = None
    asked: Landmark | None = None  # a limit, which is drawn as a line where its column is across
    colours: Mapping[str, str] = field(default_factory=dict)  # of values that are text, to match the other figures


@dataclass(frozen=True)
class ReportSection:
    heading: str
    paragraphs: Sequence[str] = ()
    grids: Sequence[TextTable] = ()
    figures: dict[str, Drawing] = field(default_factory=dict)  # by file name, without its ending
    folded: bool = False  # whether its tables start closed
    explorer: Explorer | None = None  # on a screen it stands in for the figures
    opens: bool = False  # whether it follows the answer at once, before the other findings and the main table
