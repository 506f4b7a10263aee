"""A household's loads with its own electricity: the site's or built-in ones, scaled to annual totals."""

import numpy as np

from physics.site.house import Loads
from physics.site.household import electricity_shares, hot_water_shares
from physics.units import HOURS, MONTH_OF_HOUR, Floats
from studies.declare.inputs import Choice, Count, Derived, Number
from studies.declare.values import Values
from studies.errors import InputError
from studies.files.site import Site
from studies.models.plants import building


def _given(site: Site, kind: str) -> Floats:
    year = site.loads_year
    if year is None:
        return np.zeros(HOURS)
    return year.electricity if kind == "electricity" else year.loads.hot_water


def _total(kind: str, otherwise: float) -> Derived:
    return Derived(
        f"the load file's, or else {otherwise:g}", lambda _, site: _given(site, kind).sum() / 1000 or otherwise
    )


def _month(north: int) -> Derived:
    south = (north + 5) % 12 + 1
    return Derived(f"{north}, or {south} in the south", lambda _, site: north if site.weather.latitude >= 0 else south)


# fmt: off
HOUSEHOLD = (
    Number("household_kwh", "kWh/year", "household electricity: without heating, cooling and ventilation",
           _total("electricity", 8000), (0, 1e9), role="condition"),
    Number("hot_water_kwh", "kWh/year", "hot water", _total("hot_water", 3500), (0, 1e9), role="condition"),
    Number("space_heating_kwh", "kWh/year", "space heat: 0 leaves it as the house or the file has it", 0.0, (0, 1e9),
           role="condition"),
    Count("summer_from_month", "-", "first month of summer: when a store charges", _month(5), (1, 12),
          "Mottillo (2006), Table 5.4", role="control"),
    Count("summer_to_month", "-", "last month of summer", _month(9), (1, 12), "Mottillo (2006), Table 5.4",
          role="control"),
    Choice("space_heating", "space heat: asked for all year, or not in summer", "all-year", ("all-year", "winter")),
)
# fmt: on
NAMES = tuple(each.name for each in HOUSEHOLD if not each.is_choice)


def summer(values: Values) -> np.ndarray:
    """Which hours are in the first design's summer."""
    first, last = values["summer_from_month"][0], values["summer_to_month"][0]
    return (MONTH_OF_HOUR + 1 - first) % 12 <= (last - first) % 12


def _scaled(load: Floats, shares: Floats, kilowatt_hours: float) -> Floats:
    return 1000 * kilowatt_hours * (load / load.sum() if load.any() else shares)


def loads(site: Site, values: Values) -> Loads:
    """The first design's loads, scaled to its annual totals."""
    cooling, heating, hot_water = building.loads(site, values)
    heating = np.where(summer(values) & (values["space_heating"] == "winter"), 0, heating)
    if total := values["space_heating_kwh"][0]:
        if not heating.any():
            raise InputError(
                f"space_heating_kwh = {total:g}, but this house never asks for heat, so there is nothing to scale. "
                "Set it to 0, or give a load file with heating_kw."
            )
        heating = _scaled(heating, heating, total)
    return Loads(
        cooling, heating, _scaled(hot_water, hot_water_shares(site.weather.latitude), values["hot_water_kwh"][0])
    )


def electricity(site: Site, values: Values) -> Floats:
    """The W that the first design's household uses in each hour."""
    return _scaled(_given(site, "electricity"), electricity_shares(site.weather.latitude), values["household_kwh"][0])
