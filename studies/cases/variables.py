"""How an input may vary. Each kind maps shares from 0 to 1 onto its values, so analyses work in the unit cube."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from physics.units import Floats
from studies.declare.inputs import Input
from studies.declare.values import Value
from studies.errors import InputError, unknown

_TAIL = 1e-4  # of a distribution without ends, which is cut off so that a map can cover it


@dataclass(frozen=True)
class Range:
    """Any number from `low` to `high`."""

    low: float
    high: float

    def at(self, shares: Floats) -> np.ndarray:
        """The values at those shares of the way from its lowest to its highest."""
        return np.clip(self.low + shares * (self.high - self.low), self.low, self.high)

    def share(self, values: np.ndarray) -> Floats:
        """The shares at which it has those values: the inverse of `at`."""
        return (np.asarray(values, dtype=float) - self.low) / (self.high - self.low)

    @property
    def ends(self) -> tuple[Any, Any]:
        return self.low, self.high

    @property
    def written(self) -> Any:
        """The variable as a study file holds it."""
        return [self.low, self.high]


class Integers(Range):
    """The whole numbers from `low` to `high`, each with an equal part of the shares."""

    def at(self, shares: Floats) -> np.ndarray:
        return np.minimum(np.floor(self.low + shares * (self.high - self.low + 1)), self.high)

    def share(self, values: np.ndarray) -> Floats:
        return (np.asarray(values, dtype=float) + 0.5 - self.low) / (self.high - self.low + 1)

    @property
    def written(self) -> Any:
        return {"integers": [self.low, self.high]}


@dataclass(frozen=True)
class AutoRange(Range):
    """A range whose top a search raises while its best designs press on it."""

    first_high: float
    widenings: int = 0

    @classmethod
    def starting(cls, low: float, high: float) -> "AutoRange":
        return cls(low, high, first_high=high)

    @property
    def written(self) -> Any:
        return {"auto": [self.low, self.first_high]}


@dataclass(frozen=True)
class Choices:
    """The options of a choice, or a list of numbers, each with an equal part of the shares."""

    options: tuple[Value, ...]

    def at(self, shares: Floats) -> np.ndarray:
        options = np.array(self.options, dtype=object if isinstance(self.options[0], str) else float)
        positions = (shares * len(options)).astype(int)
        return options[np.minimum(positions, len(options) - 1)]

    def share(self, values: np.ndarray) -> Floats:
        return (np.array([self.options.index(value) for value in values]) + 0.5) / len(self.options)

    @property
    def ends(self) -> tuple[Any, Any]:
        return min(self.options), max(self.options)

    @property
    def written(self) -> Any:
        return {"values": list(self.options)}


class _Family(NamedTuple):
    """A kind of distribution that a study can name."""

    parameters: tuple[str, ...]
    rule: str  # that the parameters must obey, in words
    holds: Callable[..., bool]  # whether they do
    frozen: Callable[..., Any]  # makes scipy's distribution, from the module scipy.stats and the parameters
    has_ends: bool


def _lognormal(stats: Any, mean: float, sd: float) -> Any:
    """The lognormal distribution with the mean and the standard deviation of the input itself, not of its logarithm."""
    spread = 1 + (sd / mean) ** 2
    return stats.lognorm(math.sqrt(math.log(spread)), scale=mean / math.sqrt(spread))


FAMILIES = {
    "uniform": _Family(
        parameters=("low", "high"),
        rule="low < high",
        holds=lambda low, high: low < high,
        frozen=lambda stats, low, high: stats.uniform(low, high - low),
        has_ends=True,
    ),
    "triangular": _Family(
        parameters=("low", "mode", "high"),
        rule="low <= mode <= high",
        holds=lambda low, mode, high: low <= mode <= high and low < high,
        frozen=lambda stats, low, mode, high: stats.triang((mode - low) / (high - low), low, high - low),
        has_ends=True,
    ),
    "normal": _Family(
        parameters=("mean", "sd"),
        rule="sd > 0",
        holds=lambda _, sd: sd > 0,
        frozen=lambda stats, mean, sd: stats.norm(mean, sd),
        has_ends=False,
    ),
    "lognormal": _Family(
        parameters=("mean", "sd"),
        rule="mean > 0 and sd > 0",
        holds=lambda mean, sd: mean > 0 and sd > 0,
        frozen=_lognormal,
        has_ends=False,
    ),
}


@dataclass(frozen=True)
class Distribution:
    """The distribution of an input that is uncertain, not chosen. It is cut off at the input's valid range."""

    family: str
    parameters: tuple[float, ...]
    valid: tuple[float, float]
    draw: str  # its key in the study; inputs with the same key are drawn alike, in any model

    @cached_property
    def _frozen(self) -> Any:
        from scipy import stats

        return FAMILIES[self.family].frozen(stats, *self.parameters)

    @cached_property
    def quantiles(self) -> Floats:
        """The quantiles at which it is cut off."""
        tail = 0.0 if FAMILIES[self.family].has_ends else _TAIL
        return np.clip(self._frozen.cdf(self.valid), tail, 1 - tail)

    def at(self, shares: Floats) -> np.ndarray:
        lowest, highest = self.quantiles
        return np.clip(self._frozen.ppf(lowest + shares * (highest - lowest)), *self.valid)

    @cached_property
    def ends(self) -> tuple[Any, Any]:
        low, high = self.at(np.array([0.0, 1.0])).tolist()
        return low, high

    @property
    def written(self) -> Any:
        return {
            "distribution": self.family,
            **dict(zip(FAMILIES[self.family].parameters, self.parameters, strict=True)),
        }


Decision = Range | Choices
Variable = Decision | Distribution
KEYS = {"auto", "integers", "values", "choices", "distribution"}  # that mark a table as a variable


def middle(variable: Variable) -> Value:
    """The middle of a range or a list, or the median of a distribution."""
    return variable.at(np.array([0.5])).tolist()[0]


def decoded(variables: Mapping[str, Variable], shares: Floats) -> dict[str, np.ndarray]:
    """A column of values for each column of shares."""
    return {name: each.at(column) for (name, each), column in zip(variables.items(), shares.T, strict=True)}


def encoded(variables: Mapping[str, Decision], columns: Mapping[str, np.ndarray]) -> Floats:
    """A column of shares for each variable's column of values: the inverse of `decoded`."""
    return np.column_stack([each.share(columns[name]) for name, each in variables.items()])


def unit_cube(variables: Mapping[str, Variable]) -> Floats:
    """The bounds of the shares: a row of 0 and 1 for each variable."""
    return np.tile([0.0, 1.0], (len(variables), 1))


def spanning(column: np.ndarray) -> Decision:
    """The variable that just covers a column of values."""
    return Choices(tuple(dict.fromkeys(column))) if column.dtype == object else Range(column.min(), column.max())


def bounds(declared: Input, given: Any, place: str) -> tuple[float, float]:
    """The two ends of a range that a study gives as [low, high], checked."""
    name = declared.name
    if not (isinstance(given, list) and len(given) == 2):
        raise InputError(f"{place}: {name} = {given!r} is not a range. Write [low, high], or fix it under [inputs].")
    low, high = (float(declared.checked(end, place)) for end in given)
    if low > high:
        raise InputError(f"{place}: the bounds of {name} are reversed. Write [{high:g}, {low:g}].")
    if low == high:
        raise InputError(f"{place}: the bounds of {name} are equal. Widen them, or fix it under [inputs].")
    return low, high


def _distribution(declared: Input, given: Mapping[str, Any], place: str, draw: str) -> Distribution:
    name = str(given["distribution"])
    if name not in FAMILIES:
        raise unknown("distribution", name, FAMILIES, place)
    family = FAMILIES[name]
    numbers = [given.get(each) for each in family.parameters]
    are_numbers = all(type(each) in (int, float) and math.isfinite(each) for each in numbers)  # type: ignore[arg-type]
    if given.keys() != {"distribution", *family.parameters} or not are_numbers or not family.holds(*numbers):
        raise InputError(
            f"{place}: a {name} distribution takes the numbers {', '.join(family.parameters)}, with {family.rule}."
        )
    parameters = tuple(float(given[each]) for each in family.parameters)
    low, high = declared.valid
    distribution = Distribution(name, parameters, (float(low), float(high)), draw)
    if np.ptp(distribution.quantiles) < 0.9:
        raise InputError(
            f"{place}: over a tenth of this distribution is outside {declared.name}'s range, {declared.valid_text}. "
            "Narrow it."
        )
    return distribution


def _integers(declared: Input, given: Any, place: str) -> Integers:
    low, high = bounds(declared, given, place)
    if not (low.is_integer() and high.is_integer()):
        raise InputError(f"{place}: the bounds of {declared.name} are not whole numbers. Round them.")
    return Integers(low, high)


def _listed(declared: Input, given: Any, place: str) -> Choices:
    """The values of a list, without repeats. Numbers are sorted, and options keep their order."""
    values = given if isinstance(given, list) else []
    options = tuple(dict.fromkeys(declared.checked(each, place) for each in values))
    if len(options) < 2:
        raise InputError(f"{place}: {declared.name} needs a list of two or more values. Or fix it under [inputs].")
    return Choices(options if declared.is_choice else tuple(sorted(options)))


def parse_variable(declared: Input, given: Any, place: str, draw: str = "") -> Variable:
    """How an input varies, from its entry under [variables]: a range, a list, or a table with one of `KEYS`."""
    table = given if isinstance(given, Mapping) else {}
    if table.keys() in ({"values"}, {"choices"}):
        (listed,) = table.values()
        return _listed(declared, listed, place)
    if declared.is_choice:
        return _listed(declared, given, place)
    if "distribution" in table:
        return _distribution(declared, table, place, draw)
    if table.keys() == {"auto"} and not declared.whole:
        return AutoRange.starting(*bounds(declared, table["auto"], place))
    if table.keys() == {"integers"}:
        return _integers(declared, table["integers"], place)
    low, high = bounds(declared, given, place)
    return Integers(low, high) if declared.whole else Range(low, high)
