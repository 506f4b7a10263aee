"""The backups: each serves whatever a plant's other parts leave. The reference system is one with nothing added."""

from abc import abstractmethod
from dataclasses import replace

from econ.annuity import Component
from physics.machines.heat_pump import peak_heat
from physics.units import Floats
from studies.declare.inputs import Choice, Derived, Input, Number
from studies.declare.money_inputs import GUPTA_LIVES, life, price
from studies.declare.values import Values
from studies.files.site import Site
from studies.models.plants.demand import Demand
from studies.models.plants.parts.part import Designs, Part
from surrogates.plants.parts.backup import ALL_ELECTRIC, CHILLER_AND_BOILER, Backup, Suppliers

_GAS = {"backup": "gas"}
_UNFIRED = {"backup": ("reference", "electric")}
_LIFE_OF_BACKUP = {"reference": "heat_pump_life_years", "electric": "heat_pump_life_years", "gas": "burner_life_years"}


def _default_system(values: Values, site: Site) -> str:
    return "chiller-and-boiler" if values["backup"] == "gas" else "heat-pump"


# fmt: off
_SYSTEM = Choice("conventional_system", "conventional system: what the building would have anyway", "heat-pump",
                 ("heat-pump", "chiller-and-boiler"))
CONVENTIONAL: tuple[Input, ...] = (
    _SYSTEM,
    Choice("heat_pump", "heat pump model: COP and capacity follow the outdoor air, or are constant", "weather",
           ("weather", "constant")),
    Number("seer", "Btu/Wh", "SEER: of a heat pump or electric chiller", 13.0, (5, 40), "Gupta (2011), Table 5.2",
           role="efficiency"),
    Number("hspf", "Btu/Wh", "HSPF: of a heat pump", 9.0, (3.412, 20), "Gupta (2011), Table 5.2", role="efficiency"),
    Number("burner_efficiency", "-", "burner efficiency: of a boiler or gas backup, on the higher heating value", 0.9,
           (0.3, 1.1), "Gupta (2011), §5.6.1.2", role="efficiency"),
    price("heat_pump_price_per_kw", "$/kW", "heat pump price: per nominal kW"),
    price("electric_chiller_price_per_kw", "$/kW", "electric chiller price",
          when={"conventional_system": "chiller-and-boiler"}),
    price("burner_price_per_kw", "$/kW", "burner price: of a boiler or gas backup"),
    life("heat_pump", "heat pump or electric chiller", 15.0),
    life("burner", "burner", 20.0),
)
_PV_BACKUP = Choice("backup", "backup: the conventional system itself, or a reversible electric heat pump", "reference",
                    ("reference", "electric"), default_in_0_1="electric", for_others=("gas",))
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


class BackupPart(Part):
    """Any backup. All of its equipment is one part of the annual cost, `annual_backup_cost`."""

    slot = "backup"
    inputs = CONVENTIONAL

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
    """What the building would have anyway: a heat pump, or an electric chiller and a gas boiler."""

    @property
    def system(self) -> str:
        """An option of `conventional_system`."""
        return self.space.choices["conventional_system"]

    def suppliers(self, designs: Designs) -> Suppliers:
        return ALL_ELECTRIC if self.system == "heat-pump" else CHILLER_AND_BOILER

    def equipment(self, designs: Designs) -> dict[str, Component]:
        if self.system == "heat-pump":
            return {"heat_pump": heat_pump(designs.once, designs.demand)}
        return chiller_and_boiler(designs.once, designs.demand)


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


class GasBackup(BackupPart):
    """A burner that gives heat, and drives the sorption machine when the store cannot."""

    when = _GAS
    inputs = _CHOSEN_BACKUP

    def suppliers(self, designs: Designs) -> Suppliers:
        return designs.built["machine"].when_fired

    def equipment(self, designs: Designs) -> dict[str, Component]:
        size = designs.built["machine"].burner_size(designs.demand.hours)
        return {"burner": Component(burner(designs.once, size).investment, designs.once["backup_life_years"])}
