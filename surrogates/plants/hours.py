"""The year that every plant must serve, as the annual kernel reads it."""

import numpy as np
from numpy.typing import NDArray

from physics.machines.heat_pump import Duty
from physics.machines.water_cooled_chiller import ChillerDuty
from physics.numerics.compiled import float_fields, records
from physics.site.house import Loads
from physics.units import Floats
from surrogates.plants.flows import COOLING_LOAD, HEATING_LOAD, HOT_WATER_LOAD, Entry

Hours = np.recarray  # a record of HOUR for each hour of the year

HOUR = np.dtype(
    [
        *float_fields(
            "air",  # K
            "cooling",  # W of load, like the next two
            "heating",
            "hot_water",
            "cooling_power",  # W that a heat pump of SEER 1 would take for all of the cooling
            "heating_power",  # W that one of HSPF 1 would take for the heating, without its resistance heater
            "water_power",  # and for the hot water
            "resistance",  # W of that resistance heater
            "chiller_capacity",  # W that a water-cooled chiller could give, or zero if there is none
            "chiller_power",  # W that its compressor would then take, at a rated COP of 1
        ),
        ("period", np.int64),  # the column of the ledger that this hour is booked in
    ]
)


def hours_of(
    air: Floats, loads: Loads, duty: Duty, period: NDArray[np.int64], chiller: ChillerDuty | None = None
) -> Hours:
    """The site's air and loads, with the electricity that a heat pump or a chiller would need for those loads."""
    columns = {
        "air": air,
        "cooling": loads.cooling,
        "heating": loads.heating,
        "hot_water": loads.hot_water,
        "cooling_power": duty.cooling,
        "heating_power": duty.heating,
        "water_power": duty.hot_water,
        "resistance": duty.resistance,
        "chiller_capacity": chiller.capacity if chiller else 0.0,
        "chiller_power": chiller.full_power if chiller else 0.0,
        "period": period,
    }
    return records(columns, HOUR)


def by_period(hours: Hours, power: Floats) -> Floats:
    """The kWh in each period, as one row, of a power that is given in W for each hour."""
    return np.bincount(hours["period"], power)[None, :] / 1000


def load_flows(hours: Hours) -> dict[Entry, Floats]:
    """The ledger's entries for what the building asks for."""
    return {
        COOLING_LOAD: by_period(hours, hours["cooling"]),
        HEATING_LOAD: by_period(hours, hours["heating"]),
        HOT_WATER_LOAD: by_period(hours, hours["hot_water"]),
    }
