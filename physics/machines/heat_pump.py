"""An air-source heat pump whose COP and capacity follow the outdoor air.

Its COP keeps the share of Carnot's that its SEER or HSPF implies at one outdoor temperature. Every
constant here without a source is an assumption for a usual split unit.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from physics.site.house import Loads
from physics.units import BTU, HOUR, ZERO_CELSIUS, Floats

BTU_PER_WH = HOUR / BTU  # a SEER or an HSPF over this is a COP
_SEER_AIR, _HSPF_AIR = ZERO_CELSIUS + 27.8, ZERO_CELSIUS + 1.7  # 82 and 35 °F: where the COP equals the rating
_COLD_COIL, _WARM_COIL = ZERO_CELSIUS + 7, ZERO_CELSIUS + 42  # indoors
_WATER_COIL = ZERO_CELSIUS + 58  # for tap water
_CONDENSING_APPROACH, _EVAPORATING_APPROACH = 15.0, 10.0  # K, outdoors
_LEAST_LIFT = 25.0  # K, that the expansion valve needs
_NOMINAL_COOLING_AIR, _NOMINAL_HEATING_AIR = ZERO_CELSIUS + 35, ZERO_CELSIUS + 8.3
_COOLING_SLOPE, _HEATING_SLOPE = -0.007, 0.022  # of the nominal capacity, per K of air

# For a ducted split unit. The US minimum of 2023 is stated as 14.3 SEER2 or 15 SEER, and as 7.5 HSPF2 or 8.8 HSPF.
SEER2_PER_SEER, HSPF2_PER_HSPF = 0.95, 0.85

# The EU's rating seasons, from EN 14825: the hours at each whole °C. The load falls linearly to none at 16 °C.
# fmt: off
_EU_COOLING_HOURS = dict(enumerate(
    (205, 227, 225, 225, 216, 215, 218, 197, 178, 158, 137, 109, 88, 63, 39, 31, 24, 17, 13, 9, 4, 3, 1), start=17))
_EU_HEATING_HOURS = dict(enumerate(  # the average climate
    (1, 25, 23, 24, 27, 68, 91, 89, 165, 173, 240, 280, 320, 357, 356, 303, 330, 326, 348, 335, 315, 215, 169, 151, 105,
     74), start=-10))
# fmt: on
_EU_NO_LOAD = 16.0


class Duty(NamedTuple):
    """Serving all of a load takes `cooling / SEER + (heating + hot_water) / HSPF + resistance` W in each hour."""

    cooling: Floats
    heating: Floats
    hot_water: Floats
    resistance: Floats
    cooling_size: float  # nominal W that meet every hour's cooling
    size: float  # and the peak heat too, if it came at 8.3 °C; a resistance heater makes up the rest

    def power(self, seer: float, hspf: float) -> Floats:
        return self.cooling / seer + (self.heating + self.hot_water) / hspf + self.resistance


def daily_mean(hot_water: Floats) -> Floats:
    """What equipment is sized for, since a cylinder evens out the day's draws."""
    return np.repeat(hot_water.reshape(-1, 24).mean(axis=1), 24)


def peak_heat(loads: Loads) -> float:
    return float((loads.heating + daily_mean(loads.hot_water)).max())


def _cooling_lift(air: Floats | float) -> Floats:
    return np.maximum(air + _CONDENSING_APPROACH - _COLD_COIL, _LEAST_LIFT)


def _heating_lift(air: Floats | float, coil: float = _WARM_COIL) -> Floats:
    return np.maximum(coil - air + _EVAPORATING_APPROACH, _LEAST_LIFT)


def _lift_over_season(lift: Callable[[Floats | float], Floats], hours_at: dict[int, int], rated_air: float) -> float:
    """The season's mean lift, weighted by its load, over the lift at which the COP equals the rating."""
    air = np.array(list(hours_at), dtype=float)
    load = np.array(list(hours_at.values())) * np.abs(air - _EU_NO_LOAD)
    return float(np.average(lift(air + ZERO_CELSIUS), weights=load) / lift(rated_air))


# With these, a heat pump that follows the weather gives its EU rating over the EU's season.
SEER_PER_EU_SEER = BTU_PER_WH * _lift_over_season(_cooling_lift, _EU_COOLING_HOURS, _SEER_AIR)
HSPF_PER_SCOP = BTU_PER_WH * _lift_over_season(_heating_lift, _EU_HEATING_HOURS, _HSPF_AIR)


def duty(loads: Loads, air: Floats, follows_weather: bool) -> Duty:
    """Unless it `follows_weather`, its COPs and capacity are constant, as in Gupta (2011), §5.4."""
    if not follows_weather:
        peak = float(loads.cooling.max())
        cooling, heating, hot_water = (BTU_PER_WH * load for load in loads)
        return Duty(cooling, heating, hot_water, 0 * air, peak, max(peak, peak_heat(loads)))
    cooling_size = float((loads.cooling / (1 + _COOLING_SLOPE * (air - _NOMINAL_COOLING_AIR))).max())
    size = max(cooling_size, peak_heat(loads))
    capacity = size * np.maximum(1 + _HEATING_SLOPE * (air - _NOMINAL_HEATING_AIR), 0)
    pumped = np.minimum(loads.heating, np.maximum(capacity - daily_mean(loads.hot_water), 0))
    return Duty(
        BTU_PER_WH * loads.cooling * _cooling_lift(air) / _cooling_lift(_SEER_AIR),
        BTU_PER_WH * pumped * _heating_lift(air) / _heating_lift(_HSPF_AIR),
        BTU_PER_WH * loads.hot_water * _heating_lift(air, _WATER_COIL) / _heating_lift(_HSPF_AIR),
        loads.heating - pumped,
        cooling_size,
        size,
    )
