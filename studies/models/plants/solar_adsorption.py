"""The solar thermal plant with a two-bed adsorption machine."""

from studies.declare import sources
from studies.declare.capabilities import CycleControl
from studies.declare.model import Preset
from studies.models.machines.two_bed_chiller import MACHINE_LIMITS
from studies.models.plants import gupta
from studies.models.plants.assembly import plant_model
from studies.models.plants.parts.adsorption import AdsorptionMachine, ConstantCopAdsorption
from studies.models.plants.parts.backups import GasBackup, UnfiredBackup
from studies.models.plants.parts.collectors import CollectorField
from studies.models.plants.parts.tank import TANK_LIMITS, WaterTank
from studies.models.plants.year_figures import THERMAL_FIGURES

_GUPTA = Preset(
    "Gupta (2011), ch. 5: constant COP, a gas burner, and no pumps, fans or maintenance",
    {**gupta.THERMAL_PLANT, "collector_area_m2": (40.0, "Table 5.4")},
    "gupta-2011",
)

MODEL = plant_model(
    "solar-adsorption",
    "A year of collectors, tank, adsorption machine and backup, with its costs",
    [CollectorField, WaterTank, AdsorptionMachine, ConstantCopAdsorption, UnfiredBackup, GasBackup],
    presets={"gupta-2011": _GUPTA},
    limits=(TANK_LIMITS, MACHINE_LIMITS.replace("Each bed", "Each packed bed")),
    sources=(sources.GUPTA, sources.DIAS),
    figures=THERMAL_FIGURES,
    cycle_control=CycleControl(),
)
