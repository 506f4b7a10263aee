"""A model's outputs, and how tables of them are written."""

import math
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from studies.declare.quantity import Quantity
from studies.declare.values import OutputColumns
from studies.files.saving import csv_bytes

STATISTIC = re.compile(r"(mean|p[1-9]\d?)\((\w+)\)")  # of an output over the uncertain inputs
_ROWS_AT_ONCE = 5000


@dataclass(frozen=True)
class Output(Quantity):
    """A number that a model gives for each design."""

    cost_part: bool = False  # whether it is one of the terms that add up to `annual_cost`
    never: float | None = None  # the infinity that stands for "never", where that is an answer
    warning: str = ""  # said of the designs for which it is not zero
    warn_above: tuple[float, str] | None = None  # a limit, and what to say of a design that is reported above it

    def in_words(self, value: Any) -> Any:
        """The value as files and reports hold it: an infinity that is an answer becomes a word."""
        if self.never is None or not math.isinf(value):
            return value
        return "never" if value == self.never else "unbounded"


def limit_warnings(outputs: Iterable[Output], designs: Mapping[str, Any]) -> list[str]:
    """A warning for each output that is above its limit in any of the designs that a user is shown."""
    warnings = []
    for each in outputs:
        if each.warn_above and each.name in designs:
            limit, meaning = each.warn_above
            values = np.atleast_1d(np.asarray(designs[each.name], dtype=float))
            above = values[values > limit]
            if len(above):
                among = f" in the worst of {len(above):,} of {len(values):,} designs" if len(values) > 1 else ""
                warnings.append(f"{each.name} is {above.max():.3g}{among}: {meaning}")
    return warnings


def in_own_units(outputs: Iterable[Output], si: Mapping[str, Any]) -> OutputColumns:
    """Results that are in SI, under the names of some of `outputs`, each converted to the unit of its output."""
    declared = {each.name: each for each in outputs}
    return {name: declared[name].from_si(value) for name, value in si.items()}


def in_words(table: pd.DataFrame, outputs: Iterable[Output]) -> pd.DataFrame:
    """The table with "never" in place of each infinity that means it."""
    worded = {each.name: each.in_words for each in outputs if each.never is not None and each.name in table}
    return table.assign(**{name: table[name].map(words) for name, words in worded.items()})


def csv_pieces(table: pd.DataFrame, outputs: Iterable[Output]) -> Iterator[bytes]:
    """The table in words as a CSV file, in pieces, so that all its text is never held at once."""
    for start in range(0, len(table), _ROWS_AT_ONCE):
        text = csv_bytes(in_words(table[start : start + _ROWS_AT_ONCE], outputs))
        yield text.partition(b"\n")[2] if start else text
