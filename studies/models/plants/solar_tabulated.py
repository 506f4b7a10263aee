"""The solar thermal plant with a machine that is known only by its maker's performance table."""

from studies.declare import sources
from studies.models.plants.assembly import plant_model
from studies.models.plants.parts.backups import GasBackup, UnfiredBackup
from studies.models.plants.parts.collectors import CollectorField
from studies.models.plants.parts.tabulated import TabulatedMachine
from studies.models.plants.parts.tank import TANK_LIMITS, WaterTank
from studies.models.plants.year_figures import THERMAL_FIGURES

MODEL = plant_model(
    "solar-tabulated",
    "A year of collectors, tank, a chiller from its maker's performance table and backup, with its costs",
    [CollectorField, WaterTank, TabulatedMachine, UnfiredBackup, GasBackup],
    limits=(
        TANK_LIMITS,
        "The tabulated chiller is a polynomial through its maker's points, at the maker's water flows, with no "
        "physics to check it against. It is off where the hot water is cooler or the cooling water warmer than the "
        "table's. Hotter hot water and cooler cooling water are held at the table's edge.",
    ),
    sources=(sources.GUPTA,),
    figures=THERMAL_FIGURES,
    site_files=("chiller_table",),
)
