"""A model as it declares itself: its inputs, outputs, presets and capabilities, and how to evaluate it."""

from collections.abc import Callable, Container, Iterable, Mapping
from dataclasses import KW_ONLY, dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from studies.declare.capabilities import Cycle, Evaluator, Store, Year
from studies.declare.inputs import Input
from studies.declare.outputs import STATISTIC, Output
from studies.declare.price_book import PriceBook
from studies.declare.quantity import Quantity
from studies.declare.values import Value
from studies.errors import InputError, unknown
from studies.files.site import Site

Ranges = Mapping[str, tuple[float, float]]
_Found = TypeVar("_Found", bound=Quantity)


@dataclass(frozen=True)
class Preset:
    """Inputs from one publication, or from a calibration."""

    summary: str
    values: Mapping[str, tuple[Value, str]]  # each with its origin
    prices: str | None = None  # the price book that goes with it
    file: Path | None = None  # if it is the user's
    on_old_defaults: bool = True  # whether it lies on the defaults of version 0.1, and so keeps its results


@dataclass(frozen=True, eq=False)
class DesignSpace:
    """What stays the same for all the designs that one evaluator sees."""

    site: Site
    choices: Mapping[str, str]
    ranges: Ranges  # of every number; both ends are equal where it is fixed
    jobs: int
    on_old_defaults: bool = False  # whether the defaults are those of version 0.1

    def varied(self, name: str) -> bool:
        """Whether that number differs between designs."""
        low, high = self.ranges[name]
        return low < high


class Origin(NamedTuple):
    """Where a user's model came from."""

    file: Path | None
    function: str | None  # None for an emulator or a curve
    digest: str  # of its code or content
    table: bytes | None = None  # of a curve that came as a data frame


@dataclass(frozen=True, eq=False)
class Model:
    name: str
    summary: str
    inputs: tuple[Input, ...]
    outputs: tuple[Output, ...]
    prepare: Callable[[DesignSpace], Evaluator]
    presets: Mapping[str, Preset] = field(default_factory=dict)
    limits: tuple[str, ...] = ()  # what it leaves out, in sentences for the report
    _: KW_ONLY
    year: Year | None = None  # if it is a plant
    cycle: Cycle | None = None  # if it is one cycle of a machine
    store: Store | None = None  # if it is a store
    prices: PriceBook | None = None  # where its money comes from
    batch: int = 4096  # the most designs that its evaluator takes at once
    costly: bool = False  # whether studies should spare its runs, unless they say otherwise
    ranges: Mapping[str, Any] = field(default_factory=dict)  # as under [variables], for a study that lists none
    sources: tuple[str, ...] = ()  # of its equations, from `studies.declare.sources`
    origin: Origin | None = None  # if it is the user's
    on_old_defaults: bool = False  # whether its defaults are those of version 0.1

    @property
    def annual(self) -> bool:
        """Whether it runs through a site's year."""
        return self.year is not None

    def has(self, name: str) -> bool:
        """Whether it has an input or an output of that name."""
        return any(each.name == name for each in (*self.inputs, *self.outputs))

    def has_input(self, name: str) -> bool:
        return any(each.name == name for each in self.inputs)

    def require_compatible(self, names: Container[str]) -> None:
        """Refuse to have two inputs set, or varied, that say the same thing in different ways."""
        for each in self.inputs:
            for other in each.excludes:
                if each.name in names and other in names:
                    raise InputError(
                        f"{self.name}: {each.name} and {other} are both set, but they are two ways to say one thing. "
                        "Keep one of them."
                    )

    def rivals_of(self, name: str) -> set[str]:
        """The inputs that may not be set together with that one."""
        return {*self.input(name).excludes, *(each.name for each in self.inputs if name in each.excludes)}

    def input(self, name: str, place: str = "") -> Input:
        """The input of that name. If there is none, the error names `place`, as for the next three."""
        return self._find("input", self.inputs, name, place)

    def output(self, name: str, place: str = "") -> Output:
        return self._find("output", self.outputs, name, place)

    def quantity(self, name: str, place: str = "") -> Quantity:
        """An output, an input, or a statistic of an output such as `p90(annual_cost)`."""
        if parts := STATISTIC.fullmatch(name):
            statistic, output_name = parts.groups()
            output = self.output(output_name, place)
            return replace(output, name=name, meaning=f"{statistic.replace('p', 'P')} of {output.title}")
        return self._find("output or input", (*self.outputs, *self.inputs), name, place)

    def preset(self, name: str, place: str = "") -> Preset:
        if name not in self.presets:
            raise unknown(f"{self.name} preset", name, self.presets, place)
        return self.presets[name]

    def _find(self, kind: str, among: Iterable[_Found], name: str, place: str) -> _Found:
        named = {each.name: each for each in among}
        if name not in named:
            raise unknown(kind, name, named, place, f"`sorpopt describe {self.name}` lists them.")
        return named[name]
