"""A machine that is known only by its maker's performance table. Mixing valves hold its water within the table."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from physics.units import ZERO_CELSIUS, Floats
from studies.declare.inputs import Derived, Input, Number
from studies.declare.model import DesignSpace
from studies.declare.money_inputs import price
from studies.declare.outputs import Output
from studies.declare.values import OutputColumns, Values, share
from studies.files.site import Site
from studies.models.machines import absorption_chiller
from studies.models.plants import building
from studies.models.plants.parts import auto_ranges
from studies.models.plants.parts.chiller_table import require_covered, table_of, table_warnings
from studies.models.plants.parts.machine import CHILLER_SIZE, LEAST_CHILLER, MACHINE_OUTPUTS, RATED_COOLING, fixed_price
from studies.models.plants.parts.part import Designs
from studies.models.plants.parts.rejection import outdoors
from studies.models.plants.parts.sorption_machine import MAPPED_INPUTS, MappedMachine
from surrogates.maps.chiller_map import ChillerMap
from surrogates.maps.table_map import rating
from surrogates.plants.ledger import Ledger
from surrogates.plants.parts.sorption import SorptionMachine, load_above

_MUCH_LOAD = 0.01  # the share of the cooling load beyond the table that earns a warning
_RATED = "rated cooling: at chilled_water_c, and the table's nearest to 85 °C driving and 30 °C rejection"
_USUAL_FLOW = absorption_chiller.water_flow({each.name: each.default for each in absorption_chiller.CONSTRUCTION})


def _within_table(each: Input, axis: str) -> Input:
    """The input, with its usual default moved into the table."""

    def rule(_: Values, site: Site) -> Floats:
        return np.round(table_of(site).held(axis, np.array(each.default) + ZERO_CELSIUS) - ZERO_CELSIUS, 9)

    return replace(each, default=Derived(f"{each.default:g}, or the nearest in the table", rule))


def _shared_inputs() -> tuple[Input, ...]:
    """Those of any mapped machine, with temperatures that start within the table."""
    inputs = {each.name: each for each in MAPPED_INPUTS}
    inputs["chiller"] = replace(inputs["chiller"], meaning="chiller model: the map of its table", valid=("mapped",))
    inputs["chilled_water_c"] = _within_table(replace(inputs["chilled_water_c"], valid=(-30, 35)), "chilled")
    inputs["min_driving_c"] = _within_table(inputs["min_driving_c"], "driving")
    inputs["burner_c"] = _within_table(inputs["burner_c"], "driving")
    inputs["min_rejection_c"] = _within_table(inputs["min_rejection_c"], "rejection")
    return tuple(inputs.values())


# fmt: off
_SIZE = Number("chiller_size_kw", "kW", "chiller size: the cooling at the table's nearest to 85, 30 and 12 °C; all of "
               "the table's powers scale with it",
               Derived("the table's own", lambda _, site: table_of(site).fitted.size / 1000), (0, 1e7),
               "the chiller's table", role="size")
_INPUTS = (
    *_shared_inputs(),
    LEAST_CHILLER,
    Number("water_flow_kg_s_kw", "kg/s kW", "water flow: hot, cooling and chilled together, per kW of size",
           round(float(_USUAL_FLOW), 6), (0, 3), "that of absorption-chiller", role="control"),
    fixed_price("absorption_price_fixed"),
    price("machine_price_per_kw", "$/kW", "machine price per kW of size", book_name="absorption_price_per_kw"),
)
_OUTPUTS = (
    *MACHINE_OUTPUTS,
    replace(RATED_COOLING, meaning=_RATED),
    Output("fit_cooling_error", "-", "fit's error in cooling: over the size, at table points left out in turn; "
           "95th percentile"),
    Output("fit_cop_error", "-", "fit's error in COP: at table points left out in turn; 95th percentile"),
    Output("beyond_table_fraction", "-", "cooling load beyond the table: the share in hours whose cooling water "
           "is warmer than any in it, when the machine is off", is_share=True),
)
# fmt: on


class TabulatedMachine(MappedMachine):
    sizes = (_SIZE,)
    main_size = CHILLER_SIZE
    auto_ranges = auto_ranges.CHILLER
    inputs = _INPUTS
    outputs = _OUTPUTS
    break_even = ("machine_price_fixed", "machine_price_per_kw")

    def __init__(self, space: DesignSpace) -> None:
        self.table = table_of(space.site)
        require_covered(self.table, space)
        super().__init__(space)

    def map(self) -> tuple[ChillerMap, None]:
        return self.table.fitted.chiller, None

    def size(self, values: Values) -> Floats:
        return 1000 * values["chiller_size_kw"] / self.table.fitted.size

    def price_by_size(self, values: Values) -> Floats:
        return values["machine_price_per_kw"] * values["chiller_size_kw"]

    def water_flow(self, values: Values) -> Floats:
        return values["water_flow_kg_s_kw"] * values["chiller_size_kw"]

    def start_margin(self, designs: Designs) -> Floats:
        """The table's own edge stands in for one."""
        return np.zeros(1)

    def build(self, designs: Designs) -> SorptionMachine:
        machine, held = super().build(designs), self.table.held
        chilled = held("chilled", machine.chilled_water)
        # Without a chilled temperature, nothing says which outdoor source would do, so it never pumps heat.
        heat_pump_below = machine.heat_pump_below if self.table.points.names_chilled else np.zeros(1)
        return replace(
            machine,
            least_driving=held("driving", machine.least_driving),
            burner=held("driving", machine.burner),
            outdoor=machine.outdoor._replace(coolest=held("rejection", machine.outdoor.coolest)),
            chilled_water=chilled,
            rated_driving=rating(self.chiller, chilled)["driving"],
            heat_pump_below=heat_pump_below,
        )

    @cached_property
    def _outdoors(self) -> Floats:
        """The K that the rejection water approaches in each hour. Of several aquifers, it is the warmest."""
        _, warmest_aquifer = self.space.ranges["aquifer_c"]
        return outdoors(self.space.site.weather, self.space.choices["rejection"], warmest_aquifer + ZERO_CELSIUS)

    def _beyond_table(self, load: Floats, approach: Floats) -> Floats:
        """The share of a cooling load that comes in hours whose rejection water is warmer than the table's."""
        _, warmest = self.table.span("rejection")
        return share(load_above(load, self._outdoors, warmest - approach), load.sum(keepdims=True))

    def results(self, designs: Designs, ledger: Ledger) -> OutputColumns:
        check = self.table.fitted.check
        return {
            **super().results(designs, ledger),
            "fit_cooling_error": np.array([check.capacity_error()]),
            "fit_cop_error": np.array([check.cop_error()]),
            "beyond_table_fraction": self._beyond_table(designs.demand.loads.cooling, designs.once["approach_k"]),
        }

    @property
    def warnings(self) -> list[str]:
        space, table = self.space, self.table
        warnings = table_warnings(table, space, self._outdoors)
        middle = {**space.choices, **{name: np.array([np.mean(ends)]) for name, ends in space.ranges.items()}}
        _, widest_approach = space.ranges["approach_k"]
        (beyond,) = self._beyond_table(building.loads(space.site, middle).cooling, np.array([widest_approach]))
        if beyond > _MUCH_LOAD:
            warnings.append(
                f"{table.points.name}: {beyond:.0%} of the cooling load comes when the cooling water is above its "
                f"{table.span_text('rejection')}, and the machine is off then. Add points with warmer cooling water, "
                "or lower approach_k."
            )
        return warnings
