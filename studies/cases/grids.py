"""Inputs spread over a grid, for sweeps and winner maps."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from math import prod
from typing import Any

import numpy as np
import pandas as pd

from studies.cases.addresses import address, flattened, reached_by
from studies.cases.variables import bounds
from studies.declare.inputs import Input
from studies.declare.model import Model
from studies.declare.values import Value
from studies.errors import InputError

MOST_CELLS = 250_000


@dataclass(frozen=True)
class GridAxis:
    key: str  # as the study writes it
    inputs: Mapping[str, Input]  # by the label of each model that it reaches
    values: Sequence[Value]
    is_range: bool  # or else a list of values

    @property
    def quantity(self) -> Input:
        return next(iter(self.inputs.values()))

    @property
    def label(self) -> str:
        model, _, _ = self.key.rpartition(".")
        return f"{model}: {self.quantity.label}" if model else self.quantity.label


def _axis(models: Mapping[str, Model], key: str, given: Any, points: int, place: str) -> GridAxis:
    inputs = reached_by(address(models, key, place), given)
    listed = given.get("values") if isinstance(given, Mapping) else given
    if not (isinstance(listed, list) and listed):
        raise InputError(f"{place}: {key} = {given!r} is not a range. Write [low, high], or {{ values = [a, b] }}.")
    is_choice = next(iter(inputs.values())).is_choice
    is_range = isinstance(given, list) and len(given) == 2 and not is_choice
    values: Sequence[Value] = ()
    for each in inputs.values():  # the values must be valid in every model
        if is_range:
            low, high = bounds(each, listed, place)
            values = np.linspace(low, high, points).tolist()
        else:
            values = [each.checked(value, place) for value in listed]
    return GridAxis(key, inputs, list(dict.fromkeys(values)), is_range)


def grid_axes(models: Mapping[str, Model], over: Mapping[str, Any], points: int, place: str) -> tuple[GridAxis, ...]:
    """The axes that a table names. Two numbers are a range of `points`; any other list is taken as it is."""
    axes = tuple(_axis(models, key, given, points, place) for key, given in flattened(over))
    if len(axes) > 2 or prod(len(axis.values) for axis in axes) > MOST_CELLS:
        raise InputError(f"{place}: the grid is too large. Give at most two inputs and {MOST_CELLS:,} points in all.")
    if len(axes) == 2:
        first, second = axes
        if first.quantity.name == second.quantity.name and first.inputs.keys() & second.inputs:
            raise InputError(f"{place}: {first.key} and {second.key} set the same input. Name a model in each.")
    return axes


def cells(axes: Sequence[GridAxis]) -> pd.DataFrame:
    """A row for each point of the grid, the last axis changing fastest."""
    return pd.DataFrame(product(*(axis.values for axis in axes)), columns=[axis.key for axis in axes])


def cells_of(axes: Sequence[GridAxis], label: str) -> pd.DataFrame:
    """A row for each point of the grid, with only the inputs that reach one model."""
    names = {axis.key: axis.quantity.name for axis in axes if label in axis.inputs}
    return cells(axes)[list(names)].rename(columns=names)
