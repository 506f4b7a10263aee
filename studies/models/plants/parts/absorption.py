"""A single-effect lithium bromide machine in a plant."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from physics.machines.absorption import steady_cycles
from physics.units import ZERO_CELSIUS, Floats
from studies.declare.inputs import Number
from studies.declare.money_inputs import price
from studies.declare.values import Faults, Values
from studies.models.machines import absorption_chiller as chiller
from studies.models.plants.parts import auto_ranges
from studies.models.plants.parts.machine import CHILLER_SIZE, LEAST_CHILLER, MAPPED, fixed_price
from studies.models.plants.parts.maps import RATED, machine_map
from studies.models.plants.parts.part import Designs
from studies.models.plants.parts.sorption_machine import MAPPED_INPUTS, START_MARGIN, MappedMachine, hottest_driving_c
from surrogates.maps.chiller_map import TEMPERATURE_AXES, Check, ChillerMap, Columns
from surrogates.plants.on_physics.absorption import OnAbsorption

# fmt: off
_INPUTS = (
    *(replace(each, valid=(12, 45)) if each.name == "min_rejection_c" else each for each in MAPPED_INPUTS),
    LEAST_CHILLER,
    START_MARGIN,
    Number("max_driving_c", "°C", "hottest water for the machine: hotter is mixed down", 100.0, (50, 100),
           role="control", when=MAPPED),
    fixed_price("absorption_price_fixed"),
    price("machine_price_per_kw", "$/kW", "machine price per kW of size", when=MAPPED,
          book_name="absorption_price_per_kw"),
    *(each.only_when(MAPPED) for each in chiller.CONSTRUCTION),
)
# fmt: on


def _records(values: Values) -> np.recarray:
    """`values` holds the construction and the map's temperatures."""
    return chiller.built_as(
        values, {"hot": values["driving"], "cooling": values["rejection"], "chilled": values["chilled"]}
    )


def _powers(values: Values, jobs: int) -> tuple[Floats, Floats]:
    cycle = steady_cycles(_records(values), jobs=jobs)
    return cycle.cooling, cycle.driving_heat


def _hottest_from_store_c(values: Values) -> Floats:
    return np.minimum(values["tank_max_c"], values["max_driving_c"])


def _status_at(values: Values, *, driving_c: Floats, rejection_c: Floats | float, chilled_c: Floats | float) -> Floats:
    """Each design's status with those waters. A batch of equal machines is solved once."""
    waters = {"driving": driving_c, "rejection": rejection_c, "chilled": chilled_c}
    records = _records({**values, **{name: celsius + ZERO_CELSIUS for name, celsius in waters.items()}})
    distinct = records if (records != records[0]).any() else records[:1].view(np.recarray)
    return np.broadcast_to(chiller.cycle_status(distinct, steady_cycles(distinct)), len(records))


def _faults_at_limits(values: Values) -> Faults:
    """The map runs on through freezing and crystallisation, so the cycle is asked at the corners of its use."""
    _, rejection_axis, chilled_axis = TEMPERATURE_AXES
    warmest_rejection = rejection_axis.high - ZERO_CELSIUS
    coldest_source = chilled_axis.low - ZERO_CELSIUS
    hottest = hottest_driving_c(values, _hottest_from_store_c(values))
    pumping = np.minimum(values["heat_pump_below_c"], _hottest_from_store_c(values))
    chilled = values["chilled_water_c"]
    at_corners = (
        _status_at(values, driving_c=hottest, rejection_c=values["min_rejection_c"], chilled_c=chilled),
        _status_at(values, driving_c=hottest, rejection_c=warmest_rejection, chilled_c=chilled),
        _status_at(values, driving_c=pumping, rejection_c=values["heating_water_c"], chilled_c=coldest_source),
    )
    statuses = np.array(np.broadcast_arrays(*at_corners))  # a corner that all designs share has one row
    cure = "at the plant's limits: lower max_driving_c, or raise min_rejection_c or chilled_water_c"
    return {f"{reason} {cure}": (statuses == reason).any(axis=0) for reason in (chiller.CRYSTALLISES, chiller.FREEZES)}


class AbsorptionMachine(MappedMachine):
    sizes = (replace(chiller.CHILLER_SIZE, valid=(0, 1e7), when=MAPPED),)
    main_size = CHILLER_SIZE
    auto_ranges = auto_ranges.CHILLER
    inputs = _INPUTS
    break_even = ("machine_price_fixed", "machine_price_per_kw")

    def map(self) -> tuple[ChillerMap, Check]:
        return machine_map(_powers, chiller.CONSTRUCTION, self.space)

    def size(self, values: Values) -> Floats:
        return 1000 * values["chiller_size_kw"]

    def price_by_size(self, values: Values) -> Floats:
        return values["machine_price_per_kw"] * values["chiller_size_kw"]

    def water_flow(self, values: Values) -> Floats:
        return chiller.water_flow(values) * values["chiller_size_kw"]

    def construction(self, values: Values) -> Columns:
        return {each.name: values[each.name] for each in chiller.CONSTRUCTION if not each.is_choice}

    def driving_limit(self, designs: Designs) -> Floats:
        return _hottest_from_store_c(designs.values) + ZERO_CELSIUS

    def physics(self, designs: Designs) -> Sequence[OnAbsorption]:
        return [OnAbsorption(np.array([record])) for record in np.asarray(_records({**designs.values, **RATED}))]

    def own_faults(self, designs: Designs) -> Faults:
        return _faults_at_limits(designs.once)
