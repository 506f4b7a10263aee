"""The solar thermal plant with a single-effect lithium bromide machine."""

from studies.declare import sources
from studies.declare.model import Preset
from studies.models.machines.absorption_chiller import MACHINE_LIMITS
from studies.models.plants import gupta
from studies.models.plants.assembly import plant_model
from studies.models.plants.parts.absorption import AbsorptionMachine
from studies.models.plants.parts.backups import GasBackup, UnfiredBackup
from studies.models.plants.parts.collectors import CollectorField
from studies.models.plants.parts.constant_cop import ConstantCop
from studies.models.plants.parts.tank import TANK_LIMITS, WaterTank
from studies.models.plants.year_figures import THERMAL_FIGURES

_GUPTA = Preset(
    "Gupta (2011), ch. 5: evacuated tubes, constant COP, a gas burner, and no pumps, fans or maintenance",
    {
        **gupta.THERMAL_PLANT,
        "collector_area_m2": (10.0, "Table 5.4"),
        "storage_exergy_kwh": (10.0, "Table 5.4"),
        "collector": ("evacuated-tube", "Table 5.1"),
        "constant_cop": (0.75, "Table 5.1"),
        "min_driving_c": (75.0, "Table 5.1"),
    },
    "gupta-2011",
)

MODEL = plant_model(
    "solar-absorption",
    "A year of collectors, tank, lithium bromide absorption machine and backup, with its costs",
    [CollectorField, WaterTank, AbsorptionMachine, ConstantCop, UnfiredBackup, GasBackup],
    presets={"gupta-2011": _GUPTA},
    limits=(TANK_LIMITS, MACHINE_LIMITS),
    sources=(sources.HOSSEINI, sources.GUPTA),
    figures=THERMAL_FIGURES,
)
