"""The solar absorption plant with a latent store in place of its tank. Hosseini (2011), ch. 4."""

from studies.declare import sources
from studies.declare.model import Preset
from studies.declare.values import Value
from studies.models.machines import absorption_chiller as chiller
from studies.models.plants.assembly import plant_model
from studies.models.plants.parts.absorption import AbsorptionMachine
from studies.models.plants.parts.backups import GasBackup, UnfiredBackup
from studies.models.plants.parts.collectors import CollectorField
from studies.models.plants.parts.latent_store import LatentStore
from studies.models.plants.year_figures import LATENT_FIGURES
from studies.models.stores.latent_inputs import STORE_LIMITS

_TABLE = "Table 4.7"
_STAND_IN = "assumption: it gives about the thesis's peak of 72 kW of cooling in Amsterdam"
_HOSSEINI: dict[str, tuple[Value, str]] = {
    **{
        name: each
        for name, each in chiller.PRESETS["hosseini-2011"].values.items()
        if name not in ("hot_water_c", "cooling_water_c")
    },
    "collector_area_m2": (220.0, _TABLE),
    "pcm_mass_kg": (10000.0, _TABLE),
    "max_driving_c": (85.0, "Table 4.1"),
    "backup": ("gas", "§1.5.2"),
    "burner_price_per_kw": (0.0, f"{_TABLE} leaves out the auxiliary heater"),
    "rejection_price_per_kw": (0.0, "§4.8 and Table 1.5 leave it out"),
    "machine_life_years": (16.0, "§1.7"),
    "house_ua_w_k": (1600.0, _STAND_IN),
    "house_mass_mj_k": (70.0, _STAND_IN),
    "house_aperture_m2": (55.0, _STAND_IN),
    "house_gains_w": (15000.0, _STAND_IN),
}

_PRESETS = {
    "hosseini-2011": Preset(
        "Hosseini (2011), ch. 4, case 3: an aquifer takes the rejected heat, and is the source in winter",
        {
            **_HOSSEINI,
            "rejection": ("aquifer", "§4.2"),
            "min_rejection_c": (15.0, "Table 4.1"),
            "heat_pump_below_c": (250.0, "§1.5.2: it always pumps"),
        },
        "hosseini-2011",
    ),
    "hosseini-2011-tower": Preset(
        "Hosseini (2011), case 4: a cooling tower, and heating straight from the store",
        {**_HOSSEINI, "heat_pump_below_c": (0.0, "§1.5.2")},
        "hosseini-2011",
    ),
}

MODEL = plant_model(
    "solar-latent-absorption",
    "A year of evacuated tubes, a latent store, lithium bromide absorption machine and backup, with its costs",
    [CollectorField, LatentStore, AbsorptionMachine, UnfiredBackup, GasBackup],
    changes={
        "collector": {"default": "evacuated-tube"},
        "chiller": {"meaning": "chiller model: the map of its physics", "valid": ("mapped",)},
        "heat_pump_below_c": {"valid": (0, 250)},
        "max_driving_c": {"default": 95.0},
    },
    presets=_PRESETS,
    limits=(
        "The store ends the year as it began, and is under pressure where it passes 100 °C, at no further cost. Pipes "
        "lose no heat. At part load the machine runs for part of the time, without loss.",
        STORE_LIMITS,
        "A search lumps the store along its tubes, in five rings. The run on the physics has it in two dimensions.",
        chiller.MACHINE_LIMITS,
    ),
    sources=(sources.HOSSEINI, sources.GUPTA),
    figures=LATENT_FIGURES,
)
