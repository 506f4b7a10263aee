"""What a model can do besides giving its outputs.

A model declares a record (`Year`, `Cycle` or `Store`), and its evaluator then follows the protocol that the record
names. Analyses read these, so none needs to know a model by its name, its class or the names of its inputs.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Protocol, runtime_checkable

import pandas as pd

from physics.site.house import Loads
from physics.units import Floats
from studies.declare.figures import MACHINE_PANELS, TracePanel, YearFigures
from studies.declare.values import OutputColumns, Values
from studies.files.site import Site

if TYPE_CHECKING:
    from physics.sorbents.pairs import Pair
    from surrogates.maps.chiller_map import Check


class Evaluator(Protocol):
    def __call__(self, values: Values) -> OutputColumns:
        """Columns in, columns out. A design that cannot work gets a `status`; it never raises."""


@runtime_checkable
class HasWarnings(Protocol):
    """Any evaluator may have warnings of its own."""

    @property
    def warnings(self) -> Sequence[str]:
        """What users should know before they trust any of its results."""


class PlantEvaluator(Evaluator, HasWarnings, Protocol):
    """The evaluator of a model that declares a `Year`."""

    @property
    def check(self) -> "Check | None":
        """How well the map that it runs on follows the physics, or None if it runs on no map."""

    def hourly(self, values: Values) -> pd.DataFrame:
        """One design's year, a row an hour."""

    def cash_flow(self, values: Values) -> pd.DataFrame:
        """One design's payments, a row a year."""

    def energy_flows(self, values: Values) -> pd.DataFrame:
        """One design's flows in a year, a row each: `name`, the nodes `source` and `sink`, `unit` and `amount`."""

    def on_physics(self, values: Values) -> OutputColumns:
        """The outputs again, with the physics in place of any map."""


@dataclass(frozen=True)
class MovedPrice:
    """A price that a comparison moves until a losing plant breaks even."""

    name: str  # of the input
    is_shared: bool = False  # whether all plants pay it, so that it moves for all of them at once
    scale: float = 1.0  # a typical value, which sets the reach of the search where the price is zero
    paid_on: str | None = None  # an output; the price is left alone if that is zero for every plant
    title_when: tuple[Mapping[str, str], str] | None = None  # choices under which it needs another title, and that


ENERGY_PRICES = (
    MovedPrice(
        "electricity_price_per_kwh",
        is_shared=True,
        title_when=({"tariff": "time-of-use"}, "off-peak electricity price"),
    ),
    MovedPrice("gas_price_per_kwh", is_shared=True, paid_on="gas_kwh"),
    MovedPrice("carbon_price_per_t", is_shared=True, scale=100.0),
)


@dataclass(frozen=True)
class CycleControl:
    """The inputs through which a plant can choose its machine's cycle time hour by hour."""

    choice: str = "cycle_control"
    hourly: str = "hourly"  # the option that chooses the cycle time each hour
    fixed: str = "fixed"  # the option that keeps one cycle time
    cycle_time: str = "cycle_time_s"  # the fixed cycle time, which is also the shortest under hourly control
    longest_cycle_time: str = "longest_cycle_time_s"


@dataclass(frozen=True)
class Size:
    """The size of one part of a plant. At zero the part is absent, and costs nothing.

    An input that `yields_to` this one, such as the area of PV modules, is another way to set it.
    """

    input: str
    part: str  # as a sentence names it, such as "collectors"
    least: str | None = None  # the input that holds the least size above zero that a search may take
    shown_as: str | None = None  # an output that says the same size in another way
    names_plant: bool = False  # whether the plant would be of another kind without it, so a comparison keeps it
    governs: tuple[str, ...] = ()  # inputs that mean nothing without the part
    node: str | None = None  # the name of the part's node in the ledger
    flow: str | None = None  # or for a part that takes the sun, the name of its flow


# The lowest and the highest value that are worth a search, from a site, its loads and one design's inputs.
AutoRange = Callable[[Site, Loads, Values], tuple[float, float]]


@dataclass(frozen=True, kw_only=True)
class Year:
    """The model is a plant that runs through a site's year. Its evaluator is a `PlantEvaluator`."""

    loads: Callable[[Site, Values], Loads]  # the hourly loads that the first design serves, in W
    building: Callable[[Values], str] | None = None  # names the building that has those loads, if no file gives them
    reference: str | None = None  # the model of the catalogue that reports set beside it, with the same inputs
    is_reference: bool = False  # whether it is what the building would have anyway
    unranked: str | None = None  # why a comparison cannot rank it, and what to do; it follows the model's name
    site_files: tuple[str, ...] = ()  # the site's files that it reads besides the weather and the loads
    price_factor: str | None = None  # the input that scales the price of all that it adds to the reference
    break_even: tuple[MovedPrice, ...] = ENERGY_PRICES  # in the order of the table of break-even prices
    cycle_control: CycleControl | None = None
    figures: YearFigures = YearFigures()  # noqa: RUF009 (it is frozen)
    reference_choice: str | None = None  # the input that chooses its reference system
    sizes: tuple[Size, ...] = ()
    auto_ranges: Mapping[str, AutoRange] = field(default_factory=dict)  # by the input whose range may be "auto"
    has_seasonal_store: bool = False  # whether it has the outputs that say if such a store pays


class MachineEvaluator(Evaluator, HasWarnings, Protocol):
    """The evaluator of a model that declares a `Cycle`."""

    @property
    def cycle_times(self) -> Floats | None:
        """The cycle times at which a table gives the machine, or None if it can be run at any."""

    def merits(self, values: Values, results: OutputColumns) -> tuple[Floats, Floats, Floats]:
        """The COP, the specific power (W/kg) and the adsorbent's mass (kg) of each design, for its duty."""


class TracedMachineEvaluator(MachineEvaluator, Protocol):
    """The evaluator of a model whose `Cycle` has a trace."""

    def trace(self, values: Values) -> tuple[pd.DataFrame, "Pair"]:
        """One design's cycle through time, and its working pair.

        The columns are `time_s`, `phase`, `adsorbent_c`, `uptake_kg_kg`, `pressure_pa`, `bed_heat_w_kg`,
        `vessel_heat_w_kg`, and any of the machine's own.
        """


@dataclass(frozen=True, kw_only=True)
class Cycle:
    """The model is one cycle of a machine, with a cycle time and a unit cost. Its evaluator is a `MachineEvaluator`."""

    cycle_time: str = "cycle_time_s"  # the input
    adsorbent_mass: str | None = None  # the input with which all of the machine grows, if there is one
    only_heater: str | None = None  # an output that is positive where the machine pumps no heat, if there is one
    has_trace: bool = True
    panels: tuple[TracePanel, ...] = MACHINE_PANELS  # of the figure of its trace
    is_tabulated: bool = False  # whether it comes from a table, whose ends are the valid range of the cycle time


class PhasesEvaluator(Evaluator, Protocol):
    """The evaluator of a model that declares a `Store`."""

    def trace(self, values: Values) -> pd.DataFrame:
        """One design through time: its `phase`, the `time_s` since that phase began, and its states."""


class FieldsEvaluator(PhasesEvaluator, Protocol):
    """The evaluator of a model whose `Store` has fields."""

    def fields(self, values: Values) -> pd.DataFrame:
        """One design's inside: a row for each cell at each of a few times."""

    def shortcuts(self, values: Values) -> pd.DataFrame:
        """One design again, a row for each `assumption` that simpler models make. The first row makes none."""


@dataclass(frozen=True, kw_only=True)
class Store:
    """The model is a store that goes through phases, such as charging. Its evaluator is a `PhasesEvaluator`."""

    panels: tuple[TracePanel, ...]  # of the figure of its trace; the last has one line, the power
    has_fields: bool = False  # whether it also gives the fields inside it, and what simpler models would say
