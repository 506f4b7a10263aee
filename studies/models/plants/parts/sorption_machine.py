"""A sorption machine that follows a map, with its outdoor exchanger. Each kind of machine is a subclass."""

from abc import abstractmethod
from collections.abc import Sequence
from typing import Any

import numpy as np

from econ.annuity import Component
from physics.units import Floats
from studies.declare.inputs import Derived, Input, Number
from studies.declare.model import DesignSpace
from studies.declare.values import Faults, OutputColumns, Values, share
from studies.errors import InputError
from studies.models.plants.parts.machine import (
    CHILLER,
    LEAST_DRIVING,
    MACHINE_LIFE,
    MACHINE_OUTPUTS,
    MAPPED,
    machine_faults,
    use_of_machine,
)
from studies.models.plants.parts.part import Designs, Part, if_present
from studies.models.plants.parts.rejection import REJECTION, rejection_of
from studies.models.plants.parts.tank import HEATING_WATER
from surrogates.maps.chiller_map import CAPACITY_TOLERANCE, COP_TOLERANCE, Check, ChillerMap, Columns, MapError
from surrogates.plants.flows import COOLING, MACHINE
from surrogates.plants.ledger import Ledger
from surrogates.plants.parts.sorption import CycleTiming, SorptionMachine

# fmt: off
START_MARGIN = Number("start_margin_k", "K",
                      "start margin: the machine waits for a tank this far above where it stops cooling", 8.0, (1, 40),
                      role="control", when=MAPPED)
MAPPED_INPUTS: tuple[Input, ...] = (
    CHILLER,
    LEAST_DRIVING,
    HEATING_WATER.only_when(MAPPED),
    Number("chilled_water_c", "°C", "chilled water: returning to the machine", 15.0, (5, 20), role="condition",
           when=MAPPED),
    Number("heat_pump_below_c", "°C", "tank temperature below which heat is scarce enough to pump: 0 for never", 70.0,
           (0, 100), role="control", when=MAPPED),
    Number("burner_c", "°C", "hot water from the burner", 85.0, (50, 100), role="control",
           when={"backup": "gas", **MAPPED}),
    *REJECTION,
    Number("machine_pumps_w_kw", "W/kW", "data-sheet power of the machine's pumps: per kW of rated cooling", 0.0,
           (0, 500), "none unless set", role="property", when=MAPPED),
    Number("pump_work_j_kg", "J/kg", "pump work: for each kg of water through the machine's circuits",
           Derived("80, or 0 if machine_pumps_w_kw is set",
                   lambda values, _: np.where(values["machine_pumps_w_kw"] == 0, 80, 0)),
           (0, 5000), role="efficiency", when=MAPPED),
    MACHINE_LIFE,
)
# fmt: on


def year_of_cooling(ledger: Ledger) -> Floats:
    """The year's kWh of cooling that the machine gave, whether the store or the burner drove it."""
    return ledger.total(flow for flow in ledger.flows if (flow.source, flow.sink) == (COOLING, MACHINE)).sum(axis=1)


class MappedMachine(Part):
    slot = "machine"
    when = MAPPED
    outputs = MACHINE_OUTPUTS
    shapes_hours = ("aquifer_c",)

    def __init__(self, space: DesignSpace) -> None:
        super().__init__(space)
        try:
            self.chiller, self._check = self.map()
        except MapError as error:
            raise InputError(
                f"No map of the chiller: {error}. Fix or narrow the inputs of the machine itself."
            ) from None

    @abstractmethod
    def map(self) -> tuple[ChillerMap, Check | None]:
        """The map that covers the space's designs, and its check against the physics if it has any."""

    @abstractmethod
    def size(self, values: Values) -> Floats:
        """The factor on the map's powers."""

    @abstractmethod
    def price_by_size(self, values: Values) -> Floats:
        """The part of its price that is not fixed."""

    @abstractmethod
    def water_flow(self, values: Values) -> Floats:
        """The kg/s through all of its circuits."""

    def construction(self, values: Values) -> Columns:
        """The inputs that may be axes of its map, besides the temperatures and the working time."""
        return {}

    def cycle(self, designs: Designs) -> CycleTiming:
        return CycleTiming()

    def driving_limit(self, designs: Designs) -> Floats:
        """The K of the hottest water that it gets from the store."""
        return designs.si["tank_max_c"]

    def start_margin(self, designs: Designs) -> Floats:
        return designs.si["start_margin_k"]

    def physics(self, designs: Designs) -> Sequence[Any] | None:
        """Each design's own machine, to answer in the kernel in place of the map. None if it has no physics."""
        return None

    def own_faults(self, designs: Designs) -> Faults:
        """The designs in which this kind of machine could not work, by reason."""
        return {}

    @property
    def check(self) -> Check | None:
        return self._check

    @property
    def warnings(self) -> list[str]:
        if self.check is None or self.check.excess <= 1:
            return []
        return [
            f"The chiller's map misses its tolerance: {self.check.capacity_error():.1%} of rated cooling and "
            f"{self.check.cop_error():.3f} of COP at the 95th percentile, against {CAPACITY_TOLERANCE:.0%} and "
            f"{COP_TOLERANCE}. A study's report shows what that does to the designs that it recommends."
        ]

    def build(self, designs: Designs) -> SorptionMachine:
        values, si = designs.values, designs.si
        return SorptionMachine(
            chiller=self.chiller,
            construction=self.construction(values),
            size=self.size(values),
            outdoor=rejection_of(self.space.site.weather, designs),
            cycle=self.cycle(designs),
            chilled_water=si["chilled_water_c"],
            heating_water=si["heating_water_c"],
            least_driving=si["min_driving_c"],
            driving_limit=self.driving_limit(designs),
            heat_pump_below=si["heat_pump_below_c"],
            burner=si["burner_c"],
            start_margin=self.start_margin(designs),
            circuit_pumps=si["pump_work_j_kg"] * self.water_flow(values),
            pumps_per_rated_cooling=si["machine_pumps_w_kw"],
            physics=self.physics(designs) if designs.on_physics else None,
        )

    def equipment(self, designs: Designs) -> dict[str, Component]:
        values = designs.once
        machine = designs.built[self.slot]
        rejected_kw = (machine.rated.cooling + machine.rated.driving_heat) / 1000
        investment = if_present(machine.size, values["machine_price_fixed"] + self.price_by_size(values))
        life = values["machine_life_years"]
        return {
            "machine": Component(investment, life),
            "rejection": Component(values["rejection_price_per_kw"] * rejected_kw, life),
        }

    def results(self, designs: Designs, ledger: Ledger) -> OutputColumns:
        driving = ledger.year("store_driving") + ledger.year("burner_driving")
        return {
            "cop": share(year_of_cooling(ledger), driving),
            **use_of_machine(ledger, designs.built[self.slot].rated.cooling),
        }

    def faults(self, designs: Designs, ledger: Ledger) -> Faults:
        machine = designs.built[self.slot]
        of_kind = {reason: (machine.size > 0) & holds for reason, holds in self.own_faults(designs).items()}
        return of_kind | machine_faults(designs, ledger, machine.size, machine.rated.cooling, year_of_cooling(ledger))


def hottest_driving_c(values: Values, from_store: Floats) -> Floats:
    """The °C of the hottest water that drives the machine, given the hottest from the store."""
    return np.maximum(from_store, values["burner_c"]) if values["backup"] == "gas" else from_store
