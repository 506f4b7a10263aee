"""Limits on a model's outputs or inputs, as a study writes them."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from studies.cases.case import Case, Columns
from studies.cases.samples import Samples, statistic
from studies.declare.inputs import Input
from studies.declare.model import Model
from studies.declare.outputs import STATISTIC
from studies.declare.values import OK, OutputColumns
from studies.errors import InputError

_CONSTRAINT = re.compile(
    r"\s*(?P<name>\w+(?:\(\w+\))?)"
    r"\s*(?P<sign><=|>=|<|>|≤|≥)"
    r"\s*(?P<limit>[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*"
)


@dataclass(frozen=True)
class Constraint:
    name: str
    is_upper: bool
    limit: float

    def __str__(self) -> str:
        return f"{self.name} {'<=' if self.is_upper else '>='} {self.limit:g}"

    def excess(self, values: np.ndarray) -> np.ndarray:
        """How far values break the limit, as a share of it, so that no constraint's unit outweighs the others."""
        beyond = values - self.limit if self.is_upper else self.limit - values
        return beyond / (abs(self.limit) or 1)


def output_of(name: str) -> str:
    """The output that a name such as `p90(annual_cost)` is a statistic of. Any other name is left as it is."""
    parts = STATISTIC.fullmatch(name)
    return parts[2] if parts else name


def require_number(models: Iterable[Model], name: str, place: str) -> None:
    """Refuse a name that is neither an output nor a numeric input of any of `models`."""
    model = max(models, key=lambda each: (each.has(name), len(each.inputs)))
    quantity = model.quantity(name, place)
    if isinstance(quantity, Input) and quantity.is_choice:
        raise InputError(f"{place}: {name} is a choice. Name an output or a numeric input.")


def parse_constraint(models: Iterable[Model], text: str, place: str) -> Constraint:
    parts = _CONSTRAINT.fullmatch(text)
    if parts is None:
        raise InputError(
            f'{place}: cannot read the constraint "{text}". Write a name, <= or >=, and a number: "cop >= 0.4".'
        )
    require_number(models, parts["name"], place)
    return Constraint(parts["name"], is_upper=parts["sign"] in ("<=", "<", "≤"), limit=float(parts["limit"]))


def input_columns(case: Case, columns: Columns, names: Sequence[str], count: int) -> OutputColumns:
    """The values of the inputs among `names` that `columns` do not set."""
    inputs = {name: np.empty(count) for name in names if name not in columns and case.model.has_input(name)}
    if inputs:
        for branch, rows, numbers in case.split(columns):
            values = branch.values(numbers, len(rows))
            for name, column in inputs.items():
                column[rows] = values[name]
    return inputs


def evaluate_with(case: Case, columns: Columns, names: Iterable[str], samples: Samples | None = None) -> OutputColumns:
    """Evaluate designs, and give `columns`, the results, and any inputs and statistics among `names`.

    Where statistics are asked for, a design works only if it does so in every sample.
    """
    names = list(names)
    results = case.evaluate(columns)
    count = len(results["status"])
    inputs = input_columns(case, columns, names, count)
    statistics = {name: parts[1] for name in names if (parts := STATISTIC.fullmatch(name))}
    if samples and statistics:
        sampled = samples.evaluate(case, columns, set(map(output_of, statistics)))
        results |= {name: statistic(kind, sampled[output_of(name)]) for name, kind in statistics.items()}
        first_failure = (sampled["status"] != OK).argmax(axis=1)
        sampled_status = sampled["status"][np.arange(count), first_failure]
        results["status"] = np.where(results["status"] == OK, sampled_status, results["status"])
    return {**columns, **inputs, **results}


def excesses(constraints: Sequence[Constraint], batch: OutputColumns) -> np.ndarray:
    """Each constraint's excess as a column, and a last column that is NaN where a design cannot work."""
    works = np.where(batch["status"] == OK, 0, np.nan)
    return np.column_stack([*(each.excess(batch[each.name]) for each in constraints), works])
