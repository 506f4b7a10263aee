"""The backups: each serves whatever a plant's other parts leave. The reference system is one with nothing added."""

from abc import abstractmethod
from dataclasses import replace

import numpy as np

from econ.annuity import Component
from physics.machines.heat_pump import peak_heat
from physics.machines.water_cooled_chiller import ChillerDuty
from physics.units import Floats
from studies.declare.inputs import Choice, Derived, Input, InSI, Number
from studies.declare.money_inputs import GUPTA_LIVES, life, price
from studies.declare.outputs import Output
from studies.declare.values import Faults, Values
from studies.files.site import Site
from studies.models.plants import ratings
from studies.models.plants.demand import WATER_COOLED, Demand
from studies.models.plants.outputs import cost_parts
from studies.models.plants.parts.part import Designs, Part, if_present
from surrogates.plants.ledger import Ledger
from surrogates.plants.parts.backup import ALL_ELECTRIC, CHILLER_AND_BOILER, Backup, Suppliers, WaterCooled

_GAS = {"backup": "gas"}
_UNFIRED = {"backup": ("reference", "electric")}
_LIFE_OF_BACKUP = {"reference": "heat_pump_life_years", "electric": "heat_pump_life_years", "gas": "burner_life_years"}


def _default_system(values: Values, site: Site) -> str:
    return "chiller-and-boiler" if values["backup"] == "gas" else "heat-pump"


# fmt: off
_SYSTEM = Choice("conventional_system", "conventional system: what the building would have anyway", "heat-pump",
                 ("heat-pump", "chiller-and-boiler", WATER_COOLED))
CHILLER_AND_BOILER_INPUTS: tuple[Input, ...] = (
    Choice("heat_pump", "heat pump model: COP and capacity follow the outdoor air, or are constant", "weather",
           ("weather", "constant")),
    *ratings.COOLING.inputs,
    Number("burner_efficiency", "-", "burner efficiency: of a boiler or gas backup, on the higher heating value", 0.9,
           (0.3, 1.1), "Gupta (2011), §5.6.1.2", role="efficiency"),
    price("electric_chiller_price_per_kw", "$/kW", "electric chiller price",
          when={"conventional_system": "chiller-and-boiler"}),
    price("burner_price_per_kw", "$/kW", "burner price: of a boiler or gas backup"),
    life("heat_pump", "heat pump or electric chiller", 15.0),
    life("burner", "burner", 20.0),
)
_WATER_PRICE = price("water_price_per_m3", "$/m³", "water price: for any cooling tower")
_AS_SORPTION = "assumption: as for a sorption machine's wet tower"
_WATER_COOLED_INPUTS = (
    Number("water_cooled_cop", "-", "COP of the water-cooled chiller: at full load, with chilled water leaving at "
           "6.7 °C and the tower's entering at 29.4 °C", 5.5, (1, 15), "EnergyPlus's DOE-2 centrifugal chiller",
           role="efficiency"),
    Number("water_cooled_approach_k", "K", "approach of that chiller's tower: to the wet bulb", 4.0, (0, 30),
           _AS_SORPTION, role="property"),
    Number("water_cooled_fan_w_kw", "W/kW", "fan power of that chiller's tower: per kW rejected", 15.0, (0, 200),
           _AS_SORPTION, role="efficiency"),
    Number("water_cooled_pumps_w_kw", "W/kW", "pump power of that chiller: per kW of rated cooling, while it runs", 8.0,
           (0, 500), "assumption: a sorption machine's 80 J/kg, on 0.1 kg/s a kW", role="efficiency"),
    Number("water_cooled_bleed", "-", "water drained from that chiller's tower: as a share of that evaporated", 0.33,
           (0, 5), _AS_SORPTION, role="control"),
    price("water_cooled_price_fixed", "$", "fixed part of the water-cooled chiller's price"),
    price("water_cooled_price_per_kw", "$/kW", "water-cooled chiller price: per kW of rated cooling"),
    price("cooling_tower_price_per_kw", "$/kW", "price of that chiller's tower: per kW rejected"),
    _WATER_PRICE,
)
CONVENTIONAL: tuple[Input, ...] = (
    _SYSTEM,
    *CHILLER_AND_BOILER_INPUTS,
    *ratings.HEATING.inputs,
    price("heat_pump_price_per_kw", "$/kW", "heat pump price: per nominal kW"),
    *(each.only_when({"conventional_system": WATER_COOLED}) for each in _WATER_COOLED_INPUTS),
)
_PV_BACKUP = Choice("backup", "backup: the conventional system itself, or a reversible electric heat pump", "reference",
                    ("reference", "electric"), default_in_0_1="electric", for_others=("electric", "gas"))
_CHOSEN_BACKUP = (
    Choice("backup", "backup: the conventional system itself, a reversible electric heat pump, or a gas burner that "
           "also drives any machine", "reference", ("reference", "electric", "gas"), default_in_0_1="electric"),
    replace(_SYSTEM, default=Derived("chiller-and-boiler with a gas backup, or else heat-pump", _default_system),
            default_in_0_1="heat-pump"),
    *(each for each in CONVENTIONAL if each is not _SYSTEM),
    Number("backup_life_years", "years", "life of the backup",
           Derived("that of a heat pump or a burner", lambda values, _: values[_LIFE_OF_BACKUP[values["backup"]]]),
           (1, 100), GUPTA_LIVES, role="finance"),
)
_BESIDE_MACHINE = (*_CHOSEN_BACKUP, _WATER_PRICE)  # whose own tower may take water too
# fmt: on


def heat_pump(values: Values, demand: Demand) -> Component:
    return Component(values["heat_pump_price_per_kw"] * demand.duty.size / 1000, values["heat_pump_life_years"])


def burner(values: Values, watts: Floats | float) -> Component:
    return Component(values["burner_price_per_kw"] * (watts / 1000), values["burner_life_years"])


def chiller_and_boiler(values: Values, demand: Demand) -> dict[str, Component]:
    chiller_price = values["electric_chiller_price_per_kw"] * demand.duty.cooling_size / 1000
    return {
        "chiller": Component(chiller_price, values["heat_pump_life_years"]),
        "boiler": burner(values, peak_heat(demand.loads)),
    }


def _chiller_with_tower(values: Values, duty: ChillerDuty) -> Component:
    """The tower is sized for the heat that the chiller rejects at its rating."""
    cooling_kw = np.array([duty.size / 1000])
    rejected_kw = cooling_kw * (1 + 1 / values["water_cooled_cop"])
    chiller = values["water_cooled_price_fixed"] + values["water_cooled_price_per_kw"] * cooling_kw
    tower = values["cooling_tower_price_per_kw"] * rejected_kw
    return Component(if_present(cooling_kw, chiller + tower), values["heat_pump_life_years"])


class BackupPart(Part):
    """Any backup. All of its equipment is one part of the annual cost, `annual_backup_cost`."""

    slot = "backup"
    inputs = CONVENTIONAL
    outputs = (Output("water_m3", "m³/year", "tower water"), *cost_parts(water="water"))
    shapes_hours = ("water_cooled_approach_k",)

    @abstractmethod
    def suppliers(self, designs: Designs) -> Suppliers:
        """What gives each service."""

    def build(self, designs: Designs) -> Backup:
        return Backup(
            suppliers=self.suppliers(designs),
            per_seer=1 / designs.once["seer"],
            per_hspf=1 / designs.once["hspf"],
            burner_efficiency=designs.once["burner_efficiency"],
        )


class ReferenceSystem(BackupPart):
    """What the building would have anyway: a heat pump, or a gas boiler and a chiller cooled by air or by water."""

    @property
    def system(self) -> str:
        """An option of `conventional_system`."""
        return self.space.choices["conventional_system"]

    def suppliers(self, designs: Designs) -> Suppliers:
        return ALL_ELECTRIC if self.system == "heat-pump" else CHILLER_AND_BOILER

    def _water_cooled(self, designs: Designs) -> ChillerDuty | None:
        return designs.demand.chiller if self.system == WATER_COOLED else None

    def build(self, designs: Designs) -> Backup:
        backup = super().build(designs)
        duty = self._water_cooled(designs)
        if duty is None:
            return backup
        si = InSI(_WATER_COOLED_INPUTS, designs.once)
        chiller = WaterCooled(
            per_cop=1 / si["water_cooled_cop"],
            fan=si["water_cooled_fan_w_kw"],
            pumps=si["water_cooled_pumps_w_kw"] * duty.size,
            bleed=si["water_cooled_bleed"],
        )
        return replace(backup, water_cooled=chiller)

    def equipment(self, designs: Designs) -> dict[str, Component]:
        if self.system == "heat-pump":
            return {"heat_pump": heat_pump(designs.once, designs.demand)}
        equipment = chiller_and_boiler(designs.once, designs.demand)
        if duty := self._water_cooled(designs):
            equipment["chiller"] = _chiller_with_tower(designs.once, duty)
        return equipment

    @property
    def warnings(self) -> list[str]:
        if self.system != WATER_COOLED or ratings.COOLING.is_default(self.space):
            return []
        return ["seer, seer2 and eu_seer have no effect on a water-cooled chiller. Set water_cooled_cop."]


class SameFuelSystem(ReferenceSystem):
    """The conventional system that runs on the fuel of a plant's backup. It is the reference itself, if that does."""

    @property
    def system(self) -> str:
        backup, reference = self.space.choices.get("backup"), super().system
        if backup == "electric":
            return "heat-pump"
        if backup == "gas" and reference == "heat-pump":
            return "chiller-and-boiler"
        return reference


class PvBackup(SameFuelSystem):
    """The reference system or a heat pump, as the backup of a plant that makes electricity."""

    inputs = (_PV_BACKUP, *CONVENTIONAL)


class ConventionalBackup(SameFuelSystem):
    """A conventional system as a thermal plant's backup. With no machine to fire, gas means a chiller and a boiler."""

    inputs = _CHOSEN_BACKUP

    def equipment(self, designs: Designs) -> dict[str, Component]:
        """`backup_life_years` is that of the boiler with gas, and otherwise that of the heat pump or chiller."""
        values = designs.once
        with_life = {**values, _LIFE_OF_BACKUP[values["backup"]]: values["backup_life_years"]}
        return super().equipment(replace(designs, once=with_life))


class UnfiredBackup(ConventionalBackup):
    """The same beside a sorption machine, which gas would fire."""

    when = _UNFIRED
    inputs = _BESIDE_MACHINE


class GasBackup(BackupPart):
    """A burner that gives heat, and drives the sorption machine when the store cannot."""

    when = _GAS
    inputs = _BESIDE_MACHINE

    def suppliers(self, designs: Designs) -> Suppliers:
        return designs.built["machine"].when_fired

    def faults(self, designs: Designs, ledger: Ledger) -> Faults:
        has_load = ledger.year("cooling_load") > 0
        return {"the burner has no machine to drive, so nothing cools": has_load & ~designs.built["machine"].is_present}

    def equipment(self, designs: Designs) -> dict[str, Component]:
        size = designs.built["machine"].burner_size(designs.demand.hours)
        return {"burner": Component(burner(designs.once, size).investment, designs.once["backup_life_years"])}
