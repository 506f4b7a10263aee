"""A two-bed adsorption machine in a plant, of packed beds or of coated tubes."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from physics.machines.tube.grid import adsorbent_per_tube, water_flow
from physics.numerics.compiled import on_arrays
from physics.units import ZERO_CELSIUS, Floats
from studies.declare.capabilities import Size
from studies.declare.inputs import Choice, Number
from studies.declare.money_inputs import price
from studies.declare.outputs import Output
from studies.declare.values import Faults, OutputColumns, Values, share
from studies.models.machines.tube_inputs import TUBE
from studies.models.machines.two_bed_chiller import (
    ADSORBENT_MASS,
    BEDS,
    CYCLE_TIME,
    EXCHANGERS,
    FREEZES,
    LEAST_WORKING_TIME,
    MATERIALS,
    NO_TIME,
    freezes,
)
from studies.models.plants.parts import auto_ranges
from studies.models.plants.parts.adsorption_map import (
    adsorption_machines,
    adsorption_map,
    recovery,
    tube_records,
    working_time,
)
from studies.models.plants.parts.constant_cop import ConstantCop
from studies.models.plants.parts.machine import MACHINE_OUTPUTS, MAPPED, fixed_price
from studies.models.plants.parts.maps import RATED
from studies.models.plants.parts.part import Designs, least_size
from studies.models.plants.parts.sorption_machine import (
    MAPPED_INPUTS,
    START_MARGIN,
    MappedMachine,
    hottest_driving_c,
    year_of_cooling,
)
from studies.models.working_pair import SUPERCRITICAL, pair_of
from surrogates.maps.chiller_map import Check, ChillerMap, Columns
from surrogates.plants.flows import MACHINE
from surrogates.plants.ledger import Ledger
from surrogates.plants.on_physics.cycles import OnCycles
from surrogates.plants.parts.sorption import CycleTiming

_HOURLY = {**MAPPED, "cycle_control": "hourly"}
# fmt: off
_MACHINE = (
    Choice("adsorber", "adsorber: two packed beds, or two bundles of coated tubes", "packed-bed",
           ("packed-bed", "coated-tube"), when=MAPPED),
    Choice("cycle_control", "cycle control: one cycle time, or each hour the longest that carries the load, from "
           "cycle_time_s up", "fixed", ("fixed", "hourly"), when=MAPPED),
    Number("longest_cycle_time_s", "s", "longest cycle time", 3600.0, (60, 14400), role="control", when=_HOURLY),
    Number("cycle_reserve", "-", "reserve: the share by which a cycle's power must exceed the load", 0.25, (0, 10),
           role="control", when=_HOURLY),
    Number("long_cycle_below_c", "°C", "tank for the longest cycle: below it, heat counts as scarce", 75.0, (0, 200),
           role="control", when={**_HOURLY, "backup": ("reference", "electric")}),
    *(each.only_when(MAPPED) for each in (*MATERIALS, *EXCHANGERS)),
    *(replace(each, when={**MAPPED, "adsorber": "packed-bed"}) for each in BEDS),
    *(replace(each, when={**MAPPED, "adsorber": "coated-tube"}) for each in TUBE),
)
_LEAST_MASS = least_size("least_adsorbent_kg", "kg", "machine", 34.0, "the 5.5 kW of the SorTech ACS 05 (Núñez, "
                         "Nienborg and Tiedtke), at an assumed 160 W/kg", when=MAPPED)
_PRICES = (
    fixed_price("adsorption_price_fixed"),
    price("machine_price_per_kg", "$/kg", "machine price per kg of adsorbent", when=MAPPED,
          book_name="adsorption_price_per_kg"),
)
# fmt: on


class AdsorptionMachine(MappedMachine):
    sizes = (replace(ADSORBENT_MASS, valid=(0, 1e8), when=MAPPED), replace(CYCLE_TIME, when=MAPPED))
    main_size = Size(
        "adsorbent_mass_kg",
        "machine",
        least=_LEAST_MASS.name,
        shown_as="rated_cooling_kw",
        names_plant=True,
        governs=("cycle_time_s",),
        node=MACHINE.name,
    )
    auto_ranges = auto_ranges.ADSORPTION
    inputs = (*MAPPED_INPUTS, _LEAST_MASS, START_MARGIN, *_PRICES, *_MACHINE)
    outputs = (
        *MACHINE_OUTPUTS,
        Output("scp_w_kg", "W/kg", "specific cooling power: the mean while the machine cools"),
        Output("mean_cycle_time_s", "s", "mean cycle time: while the machine cools"),
    )
    break_even = ("machine_price_fixed", "machine_price_per_kg")

    def map(self) -> tuple[ChillerMap, Check]:
        return adsorption_map(self.space)

    def size(self, values: Values) -> Floats:
        return values["adsorbent_mass_kg"]

    def price_by_size(self, values: Values) -> Floats:
        return values["machine_price_per_kg"] * values["adsorbent_mass_kg"]

    def water_flow(self, values: Values) -> Floats:
        through_beds = values["bed_flow_kg_s_kg"]
        if values["adsorber"] == "coated-tube":
            tube = tube_records({**values, **RATED, "working_time": 0.0})
            through_beds = on_arrays(water_flow)(tube) / on_arrays(adsorbent_per_tube)(tube)
        per_kg = through_beds + values["chilled_flow_kg_s_kg"] + values["condenser_flow_kg_s_kg"]
        return values["adsorbent_mass_kg"] * per_kg

    def construction(self, values: Values) -> Columns:
        return {each.name: values[each.name] for each in _MACHINE if not each.is_choice}

    def cycle(self, designs: Designs) -> CycleTiming:
        values = designs.values
        shortest = np.maximum(working_time(values), LEAST_WORKING_TIME)
        if values["cycle_control"] == "fixed":
            return CycleTiming(working_time=shortest, recovery_time=recovery(values))
        return CycleTiming(
            working_time=shortest,
            recovery_time=recovery(values),
            longest_working_time=np.maximum(values["longest_cycle_time_s"] - recovery(values), shortest),
            reserve=values["cycle_reserve"],
            scarce_below=designs.si["long_cycle_below_c"],
        )

    def physics(self, designs: Designs) -> Sequence[OnCycles]:
        return adsorption_machines(designs.values, self.cycle(designs).working_time)

    def results(self, designs: Designs, ledger: Ledger) -> OutputColumns:
        hours = ledger.year("cooling_time")
        mean_cooling = share(1000 * year_of_cooling(ledger), hours)
        return {
            **super().results(designs, ledger),
            "scp_w_kg": share(mean_cooling, designs.values["adsorbent_mass_kg"]),
            "mean_cycle_time_s": share(ledger.year("cycle_time"), hours),
        }

    def own_faults(self, designs: Designs) -> Faults:
        values = designs.values
        hottest = hottest_driving_c(values, values["tank_max_c"]) + ZERO_CELSIUS
        most_cooling = designs.built[self.slot].greatest_cooling(fired=values["backup"] == "gas")
        is_hourly = values["cycle_control"] == "hourly"
        is_reversed = values["longest_cycle_time_s"] < values["cycle_time_s"]
        return {
            NO_TIME: working_time(values) < LEAST_WORKING_TIME,
            "longest_cycle_time_s is below cycle_time_s": is_hourly & is_reversed,
            SUPERCRITICAL: hottest >= pair_of(values).refrigerant.critical_point,
            FREEZES: freezes(values, values["chilled_water_c"], share(most_cooling, values["adsorbent_mass_kg"])),
        }

    def states(self, ledger: Ledger) -> dict[str, Floats]:
        cycle_time = share(ledger["cycle_time"], ledger["cooling_time"])
        return {"cycle_time_s": cycle_time.round()} if cycle_time.any() else {}


class ConstantCopAdsorption(ConstantCop):
    """The machine of constant COP, with an adsorption machine's outputs. It has no cycle."""

    def results(self, designs: Designs, ledger: Ledger) -> OutputColumns:
        return {
            **super().results(designs, ledger),
            "scp_w_kg": share(self.rated_cooling(designs), designs.values["adsorbent_mass_kg"]),
            "mean_cycle_time_s": np.zeros(1),
        }
