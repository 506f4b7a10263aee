"""A house, an office and a hotel as zones under a site's weather, and the heat that their hot water takes.

The form, envelope, lights and appliances of the office and the hotel are those of the US Department of Energy's
reference medium office and large hotel (Deru et al. 2010; new construction, Chicago). People, outdoor air, hot water
and schedules are those of SIA 2024, as City Energy Analyst tabulates them.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from physics.fluids import moist_air, water
from physics.site.house import Zone
from physics.site.sky import Weather
from physics.units import HOURS, WORKDAYS, ZERO_CELSIUS, Floats, daily_window

_HOT_WATER = ZERO_CELSIUS + 60  # K at which a volume of hot water is stated; an assumption
_COLDEST_MAINS, _WARMEST_MAINS = ZERO_CELSIUS + 4, ZERO_CELSIUS + 30  # assumptions
_AIR_DENSITY = 1.2  # kg/m³ of standard air, in which ventilation is stated
_HIGHEST_HUMIDITY = 0.6  # relative, indoors; SIA 2024
_PERSON = 70.0  # W of sensible heat; SIA 2024

# The medium office's envelope, which the hotel takes too.
_WINDOW_U, _WALL_U, _ROOF_U = 3.24, 0.48, 0.36  # W/m² K
_SOLAR_HEAT_GAIN = 0.39  # of the windows
_INFILTRATION = 0.3e-3  # m³/s for each m² of facade, at 4 Pa
# These two are assumptions.
_SUN_ON_FACADE = 0.5  # the mean over four walls, as a share of the global horizontal irradiance
_HEAT_CAPACITY = 165e3  # J/K for each m² of floor


class SetPoints(NamedTuple):
    """The thermostat's temperatures in K, while the building is in use and while it is empty."""

    cool_above: float
    heat_below: float
    away_cool_above: float
    away_heat_below: float


class House(NamedTuple):
    conductance: float  # W/K to the outdoor air, ventilation included
    heat_capacity: float  # J/K
    solar_aperture: float  # m² of global horizontal irradiance that get in
    internal_gains: float  # W
    leave_hour: float  # on Monday to Friday
    return_hour: float


class Occupants(NamedTuple):
    """How densely a building is used, and what each person needs."""

    floor_area: float  # m² for each person
    outdoor_air: float  # m³/s
    hot_water: float  # m³ on a day of use


class Archetype(NamedTuple):
    """A kind of building, for each m² of its floor. Its schedules are shares of the most, for each hour of the year."""

    floor_area: float  # m² of the building that these figures are from
    facade: float  # m²
    roof: float  # m²
    window_share: float  # of the facade
    equipment: float  # W of lights and appliances
    occupants: Occupants
    presence: Floats
    equipment_use: Floats
    in_use: NDArray[np.bool_]  # when it is ventilated, and held at its set points


def _facade(floor_area: float, storeys: int, aspect_ratio: float, storey_height: float) -> float:
    """The m² of a rectangular block's walls for each m² of its floors."""
    width = math.sqrt(floor_area / storeys / aspect_ratio)
    return 2 * width * (1 + aspect_ratio) * storeys * storey_height / floor_area


def _schedule(tenths: list[int], at_weekends: float | None = None) -> Floats:
    """A year of the day whose 24 hours are given, with a constant share on Saturdays and Sundays if there is one."""
    year = np.tile(tenths, 365) / 10
    return year if at_weekends is None else np.where(np.repeat(WORKDAYS, 24), year, at_weekends)


_OFFICE_AREA, _HOTEL_AREA = 4982.0, 11345.0
HOUSEHOLD = Occupants(floor_area=50.0, outdoor_air=30 / 3600, hot_water=0.040)
OFFICE = Archetype(
    floor_area=_OFFICE_AREA,
    facade=_facade(_OFFICE_AREA, storeys=3, aspect_ratio=1.5, storey_height=4.0),
    roof=1 / 3,
    window_share=0.33,
    equipment=10.76 + 10.76,
    occupants=Occupants(floor_area=14.0, outdoor_air=0.010, hot_water=0.003),
    presence=_schedule([0, 0, 0, 0, 0, 0, 0, 2, 6, 10, 10, 8, 4, 6, 10, 8, 6, 2, 0, 0, 0, 0, 0, 0], 0.0),
    equipment_use=_schedule([1, 1, 1, 1, 1, 1, 1, 2, 6, 8, 10, 8, 4, 6, 10, 8, 6, 2, 1, 1, 1, 1, 1, 1], 0.1),
    in_use=daily_window(7, 18, WORKDAYS),
)
HOTEL = Archetype(  # all of it is taken to be guest rooms
    floor_area=_HOTEL_AREA,
    facade=_facade(_HOTEL_AREA, storeys=6, aspect_ratio=5.07, storey_height=3.0),  # the height is an assumption
    roof=1 / 6,
    window_share=0.266,
    equipment=11.8 + 14.3,
    occupants=Occupants(floor_area=15.0, outdoor_air=0.010, hot_water=0.040),
    presence=_schedule([10, 10, 10, 10, 10, 10, 8, 4, 2, 0, 0, 0, 0, 0, 0, 0, 0, 2, 4, 6, 8, 8, 10, 10]),
    equipment_use=_schedule([2, 1, 1, 1, 1, 1, 2, 4, 8, 2, 1, 1, 1, 1, 1, 1, 1, 2, 4, 10, 6, 4, 2, 2]),
    in_use=np.ones(HOURS, dtype=bool),
)


def latent_load(weather: Weather, outdoor_air: Floats | float, indoors: float) -> Floats:
    """The W that dry so many m³/s of outdoor air to the highest humidity that is allowed at `indoors` K."""
    indoor_air = np.array(indoors)
    allowed = moist_air.at_relative_humidity(indoor_air, np.array(_HIGHEST_HUMIDITY), weather.pressure).humidity
    excess = np.maximum(weather.humidity - allowed, 0)
    return _AIR_DENSITY * outdoor_air * excess * water.latent_heat(indoor_air)


def _thermostat_settings(set_points: SetPoints, in_use: NDArray[np.bool_]) -> dict[str, Floats]:
    return {
        "cool_above": np.where(in_use, set_points.cool_above, set_points.away_cool_above),
        "heat_below": np.where(in_use, set_points.heat_below, set_points.away_heat_below),
    }


def house_zone(house: House, set_points: SetPoints, ventilation: float, weather: Weather) -> Zone:
    """`ventilation`, in m³/s, gives only the latent load, since the house's conductance holds its sensible part."""
    at_home = ~daily_window(house.leave_hour, house.return_hour, WORKDAYS)
    return Zone(
        heat_capacity=house.heat_capacity,
        conductance=np.full(HOURS, house.conductance),
        air=np.array(weather.air),
        gains=house.internal_gains + house.solar_aperture * weather.ghi,
        latent=latent_load(weather, ventilation, set_points.cool_above),
        **_thermostat_settings(set_points, at_home),
    )


def archetype_zone(kind: Archetype, area: float, set_points: SetPoints, ventilation: float, weather: Weather) -> Zone:
    """A building of so many m², which takes `ventilation` m³/s of outdoor air while in use and recovers no heat."""
    windows = kind.facade * kind.window_share
    envelope = windows * _WINDOW_U + (kind.facade - windows) * _WALL_U + kind.roof * _ROOF_U
    outdoor_air = ventilation * kind.in_use + area * kind.facade * _INFILTRATION
    sun = windows * _SOLAR_HEAT_GAIN * _SUN_ON_FACADE * weather.ghi
    people = _PERSON / kind.occupants.floor_area * kind.presence
    return Zone(
        heat_capacity=area * _HEAT_CAPACITY,
        conductance=area * envelope + outdoor_air * _AIR_DENSITY * water.DRY_AIR_HEAT_CAPACITY,
        air=np.array(weather.air),
        gains=area * (sun + people + kind.equipment * kind.equipment_use),
        latent=latent_load(weather, outdoor_air, set_points.cool_above),
        **_thermostat_settings(set_points, kind.in_use),
    )


def mains_temperature(weather: Weather) -> float:
    """The K of the cold water, which is taken to be the year's mean air."""
    return float(np.clip(weather.air.mean(), _COLDEST_MAINS, _WARMEST_MAINS))


def hot_water_load(flow: float, shape: Floats, weather: Weather) -> Floats:
    """The W in each hour that heat a yearly mean of `flow` m³/s from the mains, drawn in proportion to `shape`."""
    mean = flow * water.TANK_DENSITY * water.LIQUID_HEAT_CAPACITY * (_HOT_WATER - mains_temperature(weather))
    return mean * shape / shape.mean()
