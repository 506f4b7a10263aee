"""The parts that a plant's design has, and the sizes in which a search may take them."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from physics.units import Floats
from studies.cases.case import Case
from studies.cases.variables import AutoRange, Choices, Decision, Integers, Range
from studies.declare.capabilities import Size

_NONE_SHARE = 0.08  # of a search's trials that leave a part out
_FINEST = 0.005  # the smallest part that an "auto" range holds, as a share of the top that it starts with


@dataclass(frozen=True)
class Purchasable(Range):
    """The sizes from `least` to `high`, and no part at all if `low` is zero."""

    least: float
    power: float = 1.0  # above 1, more of the shares go to small sizes
    is_whole: bool = False

    @property
    def _none(self) -> float:
        """The shares below this stand for no part."""
        return _NONE_SHARE if self.low == 0 else 0.0

    def at(self, shares: Floats) -> np.ndarray:
        along = np.clip((shares - self._none) / (1 - self._none), 0, 1)
        sizes = np.minimum(self.least + (self.high - self.least) * along**self.power, self.high)
        if self.is_whole:
            sizes = np.round(sizes)
        return np.where(shares < self._none, 0.0, sizes)

    def share(self, values: np.ndarray) -> Floats:
        sizes = np.asarray(values, dtype=float)
        along = np.clip((sizes - self.least) / ((self.high - self.least) or 1), 0, 1) ** (1 / self.power)
        return np.where(sizes > 0, self._none + along * (1 - self._none), self._none / 2)


def sizes_of(case: Case) -> list[Size]:
    """The sizes of the parts that a plant can have under its choices. Any other model has none."""
    declared = case.model.year.sizes if case.model.year else ()
    return [size for size in declared if not case.idle_because(size.input)]


def size_set_by(case: Case, name: str) -> Size | None:
    """The size that an input sets, by itself or through another."""
    names = (name, case.model.input(name).yields_to)
    return next((size for size in sizes_of(case) if size.input in names), None)


def least_sold(case: Case, name: str) -> float:
    """The least value above zero that can be bought of an input. It is zero if there is no such limit."""
    size = size_set_by(case, name)
    if size is None or size.least is None or size.input != name:
        return 0.0
    _, least = case.space.ranges[size.least]
    return least


def smallest_searched(case: Case, name: str, variable: AutoRange) -> float:
    """The smallest size above zero that an "auto" range holds."""
    return max(least_sold(case, name), variable.low, _FINEST * variable.first_high)


def _as_searched(case: Case, name: str, variable: Decision) -> Decision:
    if isinstance(variable, Choices) or size_set_by(case, name) is None:
        return variable
    if isinstance(variable, AutoRange):
        least = min(smallest_searched(case, name, variable), variable.high)
        return Purchasable(variable.low, variable.high, least, power=2.0)
    is_whole = isinstance(variable, Integers)
    least = math.ceil(least_sold(case, name)) if is_whole else least_sold(case, name)
    if least <= variable.low:
        return variable
    if least > variable.high:
        return Choices((0.0,)) if variable.low == 0 else variable  # `unsold_warnings` says so
    return Purchasable(variable.low, variable.high, least, is_whole=is_whole)


def searched_variables(case: Case) -> dict[str, Decision]:
    """The variables as a search takes them, so that each part is absent or of a size that is sold."""
    return {name: _as_searched(case, name, variable) for name, variable in case.variables.items()}


def with_idle_settled(case: Case, columns: Mapping[str, np.ndarray]) -> dict[str, np.ndarray]:
    """The designs with each variable of an absent part at its default, so that equal designs have equal rows."""
    settled = dict(columns)
    for size in sizes_of(case):
        for name in size.governs:
            variable = case.variables.get(name)
            if isinstance(variable, Range) and name in columns and size.input in columns:
                usual = np.clip(np.asarray(case.model.input(name).default), variable.low, variable.high)
                settled[name] = np.where(columns[size.input] > 0, columns[name], usual)
    return settled


def following_sizes(case: Case) -> list[str]:
    """The sizes that vary without being variables, as the kW of PV follow its area. Tables of designs hold them too."""
    inputs = (size.input for size in sizes_of(case))
    return [name for name in inputs if name not in case.variables and case.space.varied(name)]


def parts_of(case: Case, design: Mapping[str, Any]) -> dict[Size, float]:
    """The parts that a design has, each with its size. `design` is a row of a search's table."""
    parts = {}
    for size in sizes_of(case.branch(design)):
        fixed, _ = case.space.ranges[size.input]
        value = float(design[size.input]) if case.space.varied(size.input) else fixed
        if value > 0:
            parts[size] = value
    return parts


def lacks_its_machine(case: Case, design: Mapping[str, Any]) -> bool:
    """Whether a design leaves out the part after which its plant is named."""
    present = parts_of(case, design)
    return any(size.names_plant and size not in present for size in sizes_of(case.branch(design)))


def idle_variables(case: Case, design: Mapping[str, Any]) -> set[str]:
    """The variables that mean nothing in one design, since it lacks their part."""
    present = parts_of(case, design)
    return {name for size in sizes_of(case) if size not in present for name in size.governs}


def unsold_warnings(case: Case) -> list[str]:
    """A warning for each size that is set, or bounded, below the least that is sold."""
    warnings = []
    for size in sizes_of(case):
        _, largest = case.space.ranges[size.input]
        least = least_sold(case, size.input)
        if 0 < largest < least:
            warnings.append(
                f"{size.input} is at most {largest:.3g}, and the least {size.part} that is sold has {least:g}. Raise "
                f"it, or set {size.least} if you know of a smaller one."
            )
    return warnings
