"""A table of designs as the page's interactive plot takes it."""

from collections.abc import Mapping, Sequence

import pandas as pd

from studies.page.drawing import rounded
from studies.page.parts import Column, Explorer, Landmark
from studies.page.wording import capitalised


def _column(name: str, label: str, values: pd.Series) -> Column:
    if values.dtype.kind in "fiu":
        return Column(name, label, rounded(values, 10))
    return Column(name, label, values.fillna("").astype(str).tolist())


def explorer_of(
    table: pd.DataFrame,
    labels: Mapping[str, str],
    *,
    across: str,
    up: str,
    colour: str,
    told: Sequence[str],
    beside: Landmark | None = None,
    asked: Landmark | None = None,
    colours: Mapping[str, str] | None = None,
) -> Explorer:
    """The plot of `table`. An answer of "never" has no place on an axis, so it is left blank."""
    columns = [_column(name, labels.get(name, capitalised(name)), values) for name, values in table.items()]
    present = [name for name in dict.fromkeys(told) if name in table]
    return Explorer(
        columns, across=across, up=up, colour=colour, told=present, beside=beside, asked=asked, colours=colours or {}
    )
