"""The ranges that "auto" stands for: from no part at all to one that is plainly more than the loads need.

Each rule takes a site, its loads and one design's inputs. Every constant is an assumption, and none enters a result:
a search widens a range whose top it reaches.
"""

from physics.site.house import Loads
from studies.declare.values import Values
from studies.files.site import Site
from studies.models.plants.parts.orientation import sun_on_plane

_Range = tuple[float, float]

_AMPLE = 2.0  # the top of a range, over the size that just matches the load
_COLLECTOR_YIELD = 0.35  # of the year's irradiation
_MACHINE_COP = 0.6
_TANK_PER_AREA = 0.075  # m³ for each m² of collectors
_LATENT_PER_TANK = 700.0  # kg of phase change material that hold as much as a m³ of water
_COOLING_PER_ADSORBENT = 0.16  # kW/kg
_MACHINE_OVER_PEAK = 1.5
_HEAT_PUMP_COP = 3.0
_PV_PERFORMANCE = 0.8  # the year's AC over the rating times the irradiation
_LEAST_AREA = 4.0  # m², so that a range is never empty
_LEAST_KW = 1.0  # likewise


def _irradiation(site: Site, values: Values) -> float:
    """The Wh that reach a m² of the collectors or modules in a year."""
    return max(float(sun_on_plane(site.weather, values).sum()), 1.0)


def _heat_used(loads: Loads, values: Values) -> float:
    """The Wh that the plant could draw from its store in a year. Only a plant with a machine can use heat to cool."""
    heat = float(loads.heating.sum() + loads.hot_water.sum())
    if "chiller" in values:
        heat += float(loads.cooling.sum()) / _MACHINE_COP
    return heat


def collector_area(site: Site, loads: Loads, values: Values) -> _Range:
    matching = _heat_used(loads, values) / (_COLLECTOR_YIELD * _irradiation(site, values))
    return 0.0, max(_AMPLE * matching, _LEAST_AREA)


def tank_volume(site: Site, loads: Loads, values: Values) -> _Range:
    _, area = collector_area(site, loads, values)
    return 0.0, _TANK_PER_AREA * area


def latent_mass(site: Site, loads: Loads, values: Values) -> _Range:
    _, volume = tank_volume(site, loads, values)
    return 0.0, _LATENT_PER_TANK * volume


def chiller_size(site: Site, loads: Loads, values: Values) -> _Range:
    return 0.0, max(_MACHINE_OVER_PEAK * float(loads.cooling.max()) / 1000, _LEAST_KW)


def adsorbent_mass(site: Site, loads: Loads, values: Values) -> _Range:
    _, cooling = chiller_size(site, loads, values)
    return 0.0, cooling / _COOLING_PER_ADSORBENT


def cycle_time(site: Site, loads: Loads, values: Values) -> _Range:
    """It does not follow the size of the plant. These are the times that every map covers."""
    return 200.0, 3600.0


def _electricity_used(loads: Loads) -> float:
    """The Wh that a heat pump would take in a year."""
    return float(loads.cooling.sum() + loads.heating.sum() + loads.hot_water.sum()) / _HEAT_PUMP_COP


def pv_rating(site: Site, loads: Loads, values: Values) -> _Range:
    matching = _electricity_used(loads) / (_PV_PERFORMANCE * _irradiation(site, values))
    return 0.0, max(_AMPLE * matching, _LEAST_KW)


def pv_area(site: Site, loads: Loads, values: Values) -> _Range:
    _, rating = pv_rating(site, loads, values)
    return 0.0, rating / float(values["pv_kw_m2"][0])


def battery_size(site: Site, loads: Loads, values: Values) -> _Range:
    """The matching battery holds the electricity of a mean day."""
    return 0.0, max(_AMPLE * _electricity_used(loads) / 365 / 1000, _LEAST_KW)


# Each part's rules, by the input that they are for.
COLLECTORS = {"collector_area_m2": collector_area}
TANK = {"storage_volume_m3": tank_volume}
LATENT_STORE = {"pcm_mass_kg": latent_mass}
CHILLER = {"chiller_size_kw": chiller_size}
ADSORPTION = {"adsorbent_mass_kg": adsorbent_mass, "cycle_time_s": cycle_time}
PV = {"pv_kw": pv_rating, "collector_area_m2": pv_area}
BATTERY = {"battery_kwh": battery_size}
