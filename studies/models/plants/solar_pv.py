"""A PV array and a battery that power a heat pump or an electric chiller, with the grid behind them."""

from studies.declare import sources
from studies.declare.model import Preset
from studies.models.plants import gupta
from studies.models.plants.assembly import plant_model
from studies.models.plants.parts.backups import PvBackup
from studies.models.plants.parts.photovoltaics import PvArray, PvBattery
from studies.models.plants.year_figures import PV_FIGURES

_GUPTA = Preset(
    "Gupta (2011), ch. 5: a heat pump of constant COP, a lossless battery, and no export or maintenance",
    {
        **gupta.SOLAR_PLANT,
        "collector_area_m2": (10.0, "Table 5.4"),
        "pv_kw_m2": (0.125, "assumption: the thesis does not state it"),
        "pv_losses": (1 - 0.77 / 0.96, "Table 5.2: a derate of 0.77 with the inverter"),
        "pv_temperature_coefficient": (-0.005, "assumption: crystalline modules of that time"),
        "dc_ac_ratio": (1.0, "§5.6.1.1"),
        "battery_efficiency": (1.0, "§5.4.2 has no loss"),
        "battery_kw_kwh": (100.0, "§5.4.2 has no limit"),
        "battery_life_years": (7.0, "Table 5.3"),
        "export": ("none", "§5.4.2"),
        "solar_fraction_of": ("electricity", "eq. 5.12"),
    },
    "gupta-2011",
)

MODEL = plant_model(
    "solar-pv",
    "A year of a PV array, a battery and a heat pump on the grid, with its costs",
    [PvArray, PvBattery, PvBackup],
    presets={"gupta-2011": _GUPTA},
    limits=(
        "The PV array serves the heat pump or chiller alone: what the rest of the building could use counts as export.",
    ),
    sources=(sources.GUPTA,),
    figures=PV_FIGURES,
)
