"""What a batch of designs must serve: the hourly loads, the backup's duty for them, and the tariff's periods."""

from typing import NamedTuple

import numpy as np

from econ.tariffs import Periods, billing_periods
from physics.machines import heat_pump
from physics.machines.water_cooled_chiller import ChillerDuty, chiller_duty
from physics.site.house import Loads
from physics.units import HOURS, MONTH_OF_HOUR, daily_window
from studies.declare.values import Values
from studies.files.site import Site
from surrogates.plants.hours import Hours, hours_of

PEAK_HOURS = ("peak_start_hour", "peak_end_hour")
WATER_COOLED = "water-cooled-chiller"  # an option of `conventional_system`


class Demand(NamedTuple):
    loads: Loads
    duty: heat_pump.Duty
    chiller: ChillerDuty | None  # if the reference system is water-cooled
    periods: Periods
    hours: Hours  # all these, as the kernel reads them


def has_demand_charge(values: Values) -> bool:
    return bool(values["demand_price_per_kw"].any())


def _periods(site: Site, values: Values, hourly: bool) -> Periods:
    """Months are told apart only for a demand charge, so a flat tariff has one period."""
    is_peak = np.zeros(HOURS, dtype=bool)
    if values["tariff"] == "time-of-use":
        days = np.ones_like(site.workdays) if values["peak_days"] == "all" else site.workdays
        is_peak = daily_window(values["peak_start_hour"][0], values["peak_end_hour"][0], days)
    if hourly:
        return Periods(np.arange(HOURS), MONTH_OF_HOUR, is_peak)
    month = MONTH_OF_HOUR if has_demand_charge(values) else np.zeros_like(MONTH_OF_HOUR)
    return billing_periods(month, is_peak)


def demand_of(site: Site, loads: Loads, values: Values, hourly: bool = False) -> Demand:
    """The first design's demand. With `hourly`, each hour is a period of its own, which makes the ledger a trace."""
    duty = heat_pump.duty(loads, site.weather.air, follows_weather=values["heat_pump"] == "weather")
    chiller = None
    if values.get("conventional_system") == WATER_COOLED:
        chiller = chiller_duty(loads.cooling, site.weather.wet_bulb, values["water_cooled_approach_k"][0])
    periods = _periods(site, values, hourly)
    return Demand(loads, duty, chiller, periods, hours_of(site.weather.air, loads, duty, periods.of_hour, chiller))
