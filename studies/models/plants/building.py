"""The inputs of the built-in buildings, and the loads that they give."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from physics.site import buildings
from physics.site.buildings import HOTEL, HOUSEHOLD, OFFICE, House, SetPoints
from physics.site.house import Loads, Peaks, Zone, steady_peaks, zone_loads
from physics.site.household import hot_water_shares
from physics.site.sky import Weather
from physics.units import HOURS, WORKDAYS, Floats
from studies.declare.inputs import ASSUMED, BUILT_IN_BUILDING, Choice, Derived, Input, InSI, Number, When, by_choice
from studies.declare.model import DesignSpace
from studies.declare.values import Faults, Single, Values, compact, singles
from studies.files.site import Site

_GUPTA = "Gupta (2011), §5.2"
_SIA = "SIA 2024, as City Energy Analyst tabulates it"
_HOUSE_AREA = 200.0  # m²
_ARCHETYPES = {"office": OFFICE, "hotel": HOTEL}
_OCCUPANTS = {"house": HOUSEHOLD, "office": OFFICE.occupants, "hotel": HOTEL.occupants}

_HOUSE = {"building": "house"}
_PROCESS = {"building": "process"}
_OCCUPIED = {"building": ("house", "office", "hotel")}
_AT_TIMES_EMPTY = {"building": ("house", "office")}


def kind_of(values: Values) -> str:
    """The option of `building`. A model that has no such input serves a house."""
    return str(values.get("building", "house"))


def _people(values: Values) -> Floats:
    return compact(values["floor_area_m2"]) / _OCCUPANTS[kind_of(values)].floor_area


def _usual_ventilation(values: Values, site: Site) -> Floats | float:
    if kind_of(values) == "process":
        return 0.0
    return 1000 * _people(values) * _OCCUPANTS[kind_of(values)].outdoor_air


def _usual_hot_water(values: Values, site: Site) -> Floats | float:
    kind = kind_of(values)
    if kind == "process":
        return 0.0
    days_in_use = WORKDAYS.mean() if kind == "office" else 1.0
    return 1000 * _people(values) * _OCCUPANTS[kind].hot_water * days_in_use


def _none_in_a_house(usual: Derived) -> Derived:
    def rule(values: Values, site: Site) -> Floats | float:
        return 0.0 if kind_of(values) == "house" else usual.rule(values, site)

    return Derived("0 for the house", rule)


def _set_points(design: Single) -> SetPoints:
    si = InSI(INPUTS, design)
    return SetPoints(
        cool_above=si["cool_above_c"],
        heat_below=si["heat_below_c"],
        away_cool_above=si["away_cool_above_c"],
        away_heat_below=si["away_heat_below_c"],
    )


def _zone(design: Single, weather: Weather) -> Zone:
    si = InSI(INPUTS, design)
    if archetype := _ARCHETYPES.get(kind_of(design)):
        return buildings.archetype_zone(
            archetype, si["floor_area_m2"], _set_points(design), si["ventilation_l_s"], weather
        )
    house = House(
        conductance=si["house_ua_w_k"],
        heat_capacity=si["house_mass_mj_k"],
        solar_aperture=si["house_aperture_m2"],
        internal_gains=si["house_gains_w"],
        leave_hour=design["leave_hour"],
        return_hour=design["return_hour"],
    )
    return buildings.house_zone(house, _set_points(design), si["ventilation_l_s"], weather)


def _steady_peaks(design: Single, zone: Zone) -> Peaks:
    set_points = _set_points(design)
    return steady_peaks(zone, set_points.cool_above, set_points.heat_below)


def _highest_steady_load(values: Values, site: Site) -> Floats:
    """The kW of each design's house, in cooling or in heating, whichever is more."""
    names = [each.name for each in HOUSE if each.name != "house_peak_kw"]
    columns = np.broadcast_arrays(*(compact(values[name]) for name in names))
    houses = singles(dict(zip(names, columns, strict=True)))
    return np.array([max(_steady_peaks(house, _zone(house, site.weather))) / 1000 for house in houses])


def _input(
    name: str,
    unit: str,
    meaning: str,
    default: float | Derived,
    valid: tuple[float, float],
    when: When,
    source: str = ASSUMED,
    in_0_1: float | Derived | None = None,
) -> Input:
    declared = Number(name, unit, meaning, default, valid, source, role="condition", default_in_0_1=in_0_1)
    return replace(declared, when=when, when_site=BUILT_IN_BUILDING)


def _by_floor_area(name: str, unit: str, meaning: str, usual: float, valid: tuple[float, float]) -> Input:
    """An input of the house that is `usual` at the usual floor area, and grows in proportion to that area."""
    default = Derived(
        f"{usual:g} for each {_HOUSE_AREA:g} m² of floor_area_m2",
        lambda values, _: usual * compact(values["floor_area_m2"]) / _HOUSE_AREA,
    )
    return _input(name, unit, meaning, default, valid, _HOUSE, in_0_1=usual)


# fmt: off
_AREAS = {"house": _HOUSE_AREA, "office": OFFICE.floor_area, "hotel": HOTEL.floor_area, "process": 1.0}
_FLOOR_AREA = _input(
    "floor_area_m2", "m²", "floor area",
    replace(by_choice("building", _AREAS), text=", ".join(f"{_AREAS[kind]:g} ({kind})" for kind in _OCCUPANTS)),
    (1, 1e7), _OCCUPIED, "the house: assumption; the others: the US Department of Energy's reference buildings")
_VENTILATION = Derived("for each person 8.3 (house) or 10 (office, hotel)", _usual_ventilation)
_HOT_WATER = Derived("for each person 40 (house, hotel), or 3 on a workday (office)", _usual_hot_water)
_ZONE = (
    _input("ventilation_l_s", "l/s", "outdoor air: in the house it gives only the latent load, and 0 leaves that out",
           _VENTILATION, (0, 1e8), _OCCUPIED, _SIA, _none_in_a_house(_VENTILATION)),
    _by_floor_area("house_ua_w_k", "W/K", "heat loss of the house: ventilation included", 400.0, (10, 1e6)),
    _by_floor_area("house_mass_mj_k", "MJ/K", "thermal mass of the house", 25.0, (0.1, 1e5)),
    _by_floor_area("house_aperture_m2", "m²", "solar aperture: times the global irradiance", 4.0, (0, 1e4)),
    _by_floor_area("house_gains_w", "W", "internal gains", 700.0, (0, 1e7)),
    _input("cool_above_c", "°C", "cooling set point", 24.4, (15, 60), _OCCUPIED, _GUPTA),
    _input("heat_below_c", "°C", "heating set point", 21.7, (-40, 30), _OCCUPIED, _GUPTA),
    _input("away_cool_above_c", "°C", "cooling set point when away", 27.8, (15, 60), _AT_TIMES_EMPTY, _GUPTA),
    _input("away_heat_below_c", "°C", "heating set point when away", 17.8, (-40, 30), _AT_TIMES_EMPTY, _GUPTA),
    _input("leave_hour", "h", "hour of leaving: on weekdays", 9.0, (0, 24), _HOUSE, _GUPTA),
    _input("return_hour", "h", "hour of return: on weekdays", 16.0, (0, 24), _HOUSE, _GUPTA),
    _input("house_peak_kw", "kW", "power of the emitters: it limits the recovery after an absence; with 0, cooling and "
           "heating each have their own highest steady load", 0.0, (0, 1e5), _HOUSE,
           in_0_1=Derived("the year's highest steady load", _highest_steady_load)),
)
INPUTS = (
    Choice("building", "building: whose loads are served when no file gives them", "house",
           ("house", "office", "hotel", "process"), when_site=BUILT_IN_BUILDING),
    _FLOOR_AREA,
    _input("hot_water_l_day", "l/day", "hot water: at 60 °C, as a mean over the year", _HOT_WATER, (0, 1e8), _OCCUPIED,
           _SIA, _none_in_a_house(_HOT_WATER)),
    *_ZONE,
    _input("process_cooling_kw", "kW", "process cooling: the same in every hour", 100.0, (0, 1e7), _PROCESS),
    _input("process_heating_kw", "kW", "process heat: the same in every hour", 0.0, (0, 1e7), _PROCESS),
)
# fmt: on
# Those of a model that always serves a house, and has hot water of its own.
HOUSE = tuple(replace(each, when={}) for each in (replace(_FLOOR_AREA, default=_HOUSE_AREA, source=ASSUMED), *_ZONE))


def numbers_among(values: Mapping[str, object]) -> list[str]:
    """The names of the building's numeric inputs that a model has."""
    return [each.name for each in INPUTS if not each.is_choice and each.name in values]


def _hot_water(design: Single, weather: Weather) -> Floats:
    flow = InSI(INPUTS, design).get("hot_water_l_day", 0.0)
    shape = OFFICE.presence if kind_of(design) == "office" else hot_water_shares(weather.latitude)
    return buildings.hot_water_load(flow, shape, weather)


def loads(site: Site, values: Values) -> Loads:
    """The loads of the site's file, or else those of the first design's building."""
    if site.loads:
        return site.loads
    kind = kind_of(values)
    design: Single = {"building": kind, **{name: float(values[name][0]) for name in numbers_among(values)}}
    si = InSI(INPUTS, design)
    if kind == "process":
        return Loads(cooling=np.full(HOURS, si["process_cooling_kw"]), heating=np.full(HOURS, si["process_heating_kw"]))
    zone = _zone(design, site.weather)
    peaks = _steady_peaks(design, zone)
    if kind == "house" and si["house_peak_kw"] > 0:
        peaks = Peaks(cooling=si["house_peak_kw"], heating=si["house_peak_kw"])
    return zone_loads(zone, peaks)._replace(hot_water=_hot_water(design, site.weather))


def in_words(values: Values) -> str:
    """The first design's building, as a report names it."""
    kind = kind_of(values)
    if kind == "process":
        return "a steady process"
    if kind == "house" and not values["ventilation_l_s"][0]:
        return "the built-in house, sensible only"
    return f"the built-in {kind}"


def faults(site: Site, values: Values) -> Faults:
    kind = kind_of(values)
    crossed = np.zeros(1, dtype=bool)
    if not site.has_loads and kind in _OCCUPIED["building"]:
        crossed = values["heat_below_c"] > values["cool_above_c"]
    if not site.has_loads and kind in _AT_TIMES_EMPTY["building"]:
        crossed = crossed | (values["away_heat_below_c"] > values["away_cool_above_c"])
    return {f"the {kind} heats above the temperature at which it cools": crossed}


def lacks_hot_water(space: DesignSpace) -> bool:
    """Whether the loads are those of a built-in building that draws no hot water."""
    if space.site.has_loads:
        return False
    return kind_of(space.choices) == "process" or space.ranges["hot_water_l_day"] == (0, 0)


def _weak_emitters(space: DesignSpace) -> list[str]:
    ends = {name: np.array(space.ranges[name]) for name in numbers_among(space.ranges)}
    emitters = ends["house_peak_kw"]
    if not emitters.any():
        return []
    needed = _highest_steady_load(ends, space.site)
    if np.all(emitters >= 0.99 * np.sort(needed)):
        return []
    return [
        f"house_peak_kw is below the house's highest steady load, {needed.max():.3g} kW. The house may miss its set "
        "points, and that load is neither served nor counted as unmet."
    ]


def warnings(space: DesignSpace) -> list[str]:
    if space.site.has_loads or kind_of(space.choices) != "house":
        return []
    found = _weak_emitters(space)
    if space.on_old_defaults and space.ranges["floor_area_m2"] != (_HOUSE_AREA, _HOUSE_AREA):
        found.append(
            "floor_area_m2 has no effect: on the defaults of version 0.1 the house does not follow it. Set "
            "house_ua_w_k and the house's other inputs."
        )
    return found
