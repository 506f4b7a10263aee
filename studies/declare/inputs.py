"""A model's inputs: numbers, counts and choices. Checks, `describe`, the manual's tables and axis labels read these."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import KW_ONLY, dataclass, field, replace
from typing import Any, ClassVar, Literal, Self, get_args

from studies.declare.quantity import Quantity
from studies.declare.values import Value, Values
from studies.errors import InputError, unknown
from studies.files.site import Site

UNPRICED = float("nan")  # the default of a price, until a price book gives it one
ASSUMED = "assumption"

Role = Literal[
    "size",  # how large a part is, or how it is shaped
    "price",  # what something costs
    "finance",  # any other term on which a plant is paid for: a life, a rate, a subsidy
    "efficiency",  # a rating of a plant's part that a tornado varies, since it needs no new map
    "control",  # how the machine or plant is run: a set point, a time, a flow
    "condition",  # what surrounds it: a temperature, a load, the grid
    "property",  # any other figure of a material or a part
    "method",  # how finely it is computed
    "option",  # which of several parts or models is used
]
ROLES: tuple[Role, ...] = get_args(Role)

# For each choice, the option or options without which an input has no effect.
When = Mapping[str, str | tuple[str, ...]]


def needed_options(when: When) -> dict[str, tuple[str, ...]]:
    """The same, with a tuple of options for every choice."""
    return {choice: (each,) if isinstance(each, str) else each for choice, each in when.items()}


@dataclass(frozen=True)
class SiteCondition:
    """What the site must be like for an input to have any effect."""

    holds: Callable[[Site], bool]
    otherwise: str  # why the input has no effect at any other site


def _lacks_loads(site: Site) -> bool:
    return not site.has_loads


def _may_have_hot_water(site: Site) -> bool:
    """A built-in building may, whatever the site."""
    return site.loads is None or bool(site.loads.hot_water.any())


BUILT_IN_BUILDING = SiteCondition(_lacks_loads, "it describes the built-in building, and the loads are given")
HOT_WATER = SiteCondition(_may_have_hot_water, "there is no hot water load")


@dataclass(frozen=True)
class Derived:
    """A default that follows other inputs or the site. It may read only inputs declared before its own."""

    text: str
    rule: Callable[[Values, Site], Any]


def by_choice(choice: str, defaults: Mapping[str, float]) -> Derived:
    """A default that has one value for each option of `choice`."""
    text = ", ".join(f"{value:g} ({name})" for name, value in defaults.items())
    return Derived(text, lambda values, _: defaults[values[choice]])


@dataclass(frozen=True)
class Input(Quantity, ABC):
    """Something that users can set. Declare one as a `Number`, a `Count` or a `Choice`."""

    is_choice: ClassVar[bool] = False
    whole: ClassVar[bool] = False  # whether it counts something

    default: Value | Derived
    valid: tuple[Any, ...]  # the lowest and highest value of a number, or the options of a choice
    source: str = ASSUMED  # of the default
    _: KW_ONLY
    role: Role
    when: When = field(default_factory=dict, hash=False)
    when_site: SiteCondition | None = None
    yields_to: str | None = None  # an input whose default this one only sets
    book_name: str | None = None  # a price's name in the price books, where it is not its own
    excludes: tuple[str, ...] = ()  # inputs that say the same thing another way, so that only one may be set
    default_in_0_1: Value | Derived | None = None  # where that differs; for a newer input, what repeats version 0.1
    money: str | None = None  # the currency and year of a price's own default, such as "USD of 2024"

    def __post_init__(self) -> None:
        if self.role not in ROLES:
            raise unknown("role", str(self.role), ROLES, f"input {self.name}")

    @property
    def is_financial(self) -> bool:
        """Whether it is a price, or another of the terms on which a plant is paid for."""
        return self.role in ("price", "finance")

    @property
    def is_amount(self) -> bool:
        """Whether it says how much there is of a part. An angle has the same role, but only shapes the part."""
        return self.role == "size" and self.unit != "°"

    @property
    def needed_options(self) -> dict[str, tuple[str, ...]]:
        """For each choice in `when`, the options under which this input applies."""
        return needed_options(self.when)

    def only_when(self, when: When) -> Self:
        """The same input, applying only under these choices as well as its own."""
        return replace(self, when={**when, **self.when})

    @property
    @abstractmethod
    def valid_text(self) -> str:
        """The valid values, in words."""

    @abstractmethod
    def checked(self, given: object, place: str) -> Value:
        """`given` as a valid value of this input. If it is none, the error names `place`."""


@dataclass(frozen=True)
class Number(Input):
    """An input that takes any number within its range."""

    valid: tuple[float, float]

    @property
    def valid_text(self) -> str:
        low, high = self.valid
        return f"{low:g} to {high:g}"

    def _cure(self) -> str:
        kind = "whole number" if self.whole else "number"
        unit = "" if self.unit == "-" else f", in {self.unit}"
        return f"Give a {kind} from {self.valid_text}{unit}."

    def checked(self, given: object, place: str) -> float:
        try:
            number = math.nan if isinstance(given, bool) else float(given)  # type: ignore[arg-type]
        except (TypeError, ValueError):
            number = math.nan
        if math.isnan(number):
            raise InputError(f"{place}: {self.name} = {given!r} is not a number. {self._cure()}")
        low, high = self.valid
        if not low <= number <= high:
            raise InputError(f"{place}: {self.name} = {number:g} is out of range. {self._cure()}")
        return number


@dataclass(frozen=True)
class Count(Number):
    """An input that takes whole numbers."""

    whole: ClassVar[bool] = True

    def checked(self, given: object, place: str) -> float:
        number = super().checked(given, place)
        if not number.is_integer():
            raise InputError(f"{place}: {self.name} = {number:g} is not whole. {self._cure()}")
        return number


@dataclass(frozen=True)
class Choice(Input):
    """An input that takes one of several words. It is declared without a unit."""

    is_choice: ClassVar[bool] = True

    valid: tuple[str, ...]
    unit: str = field(default="-", kw_only=True)
    role: Role = field(default="option", kw_only=True)
    for_others: tuple[str, ...] = field(default=(), kw_only=True)  # options that a shared name sets only elsewhere
    # Checks a word that `valid` does not list, given the word and its place, and returns it as the model spells it.
    other_choice: Callable[[str, str], str] | None = field(default=None, kw_only=True)

    @property
    def valid_text(self) -> str:
        options = ", ".join(map(str, self.valid))
        return f"{options} or another" if self.other_choice else options

    def checked(self, given: object, place: str) -> str:
        word = str(given)
        if word in self.valid:
            return word
        options = {str(each).lower(): str(each) for each in self.valid}
        if word.strip().lower() in options:
            return options[word.strip().lower()]
        if self.other_choice:
            return self.other_choice(word, place)
        raise unknown(self.name, word, options.values(), place)


class InSI(Mapping[str, Any]):
    """The `values` of some `inputs`, under the same names, each converted to SI when it is read.

    With `si = InSI(INPUTS, values)`, `si["hot_water_c"]` is in kelvin. Choices come as they are.
    """

    def __init__(self, inputs: Iterable[Input], values: Values) -> None:
        self._inputs = {each.name: each for each in inputs}
        self._values = values

    def __getitem__(self, name: str) -> Any:
        declared, value = self._inputs[name], self._values[name]
        return value if declared.is_choice else declared.to_si(value)

    def __iter__(self) -> Iterator[str]:
        return (name for name in self._inputs if name in self._values)

    def __len__(self) -> int:
        return sum(1 for _ in self)
