"""Collectors and a tank that give heating and hot water, with no machine. The backup does all the cooling."""

from studies.declare import sources
from studies.declare.model import Preset
from studies.models.plants import gupta
from studies.models.plants.assembly import plant_model
from studies.models.plants.parts.backups import ConventionalBackup
from studies.models.plants.parts.collectors import CollectorField
from studies.models.plants.parts.tank import WaterTank
from studies.models.plants.year_figures import THERMAL_FIGURES

_GUPTA = Preset(
    "The collectors, tank and heat pump of Gupta (2011), ch. 5, which has no such plant itself",
    gupta.COLLECTOR_PLANT,
    "gupta-2011",
)

MODEL = plant_model(
    "solar-thermal",
    "A year of collectors, tank and backup for heating and hot water, with its costs",
    [CollectorField, WaterTank, ConventionalBackup],
    changes={
        "collector_area_m2": {"default": 6.0},
        "storage_exergy_kwh": {"default": 4.0, "source": "assumption"},
        "electric_chiller_price_per_kw": {"when": {}},  # a gas backup has that chiller beside a heat pump as reference
    },
    presets={"gupta-2011": _GUPTA},
    limits=("The tank is fully mixed and ends the year as it began. Pipes lose no heat.",),
    sources=(sources.GUPTA,),
    figures=THERMAL_FIGURES,
)
