"""A house, or any other building, as one thermal mass with an ideal thermostat.

    C dT/dt = G (T_air - T) + gains + supplied heat

C is its heat capacity and G its conductance. Each hour is integrated exactly. The building stores no moisture: while
it is cooled, the coil also dries the outdoor air that comes in.
"""

import math
from typing import NamedTuple

import numpy as np

from physics.numerics.compiled import kernel
from physics.units import HOUR, HOURS, Floats


class Loads(NamedTuple):
    """Mean demand in each hour of the year, in W."""

    cooling: Floats
    heating: Floats
    hot_water: Floats = np.zeros(HOURS)


class Zone(NamedTuple):
    """A building under its weather. All but its heat capacity are given for each hour."""

    heat_capacity: float  # J/K
    conductance: Floats  # W/K to the outdoor air, ventilation included
    air: Floats  # K outdoors
    gains: Floats  # W from the sun, people, lights and appliances
    latent: Floats  # W that it takes to dry the outdoor air, in any hour of cooling
    cool_above: Floats  # K, like the next
    heat_below: Floats


class Peaks(NamedTuple):
    """The most W of each service. That of cooling includes the latent load."""

    cooling: float
    heating: float


def steady_peaks(zone: Zone, cool_above: float, heat_below: float) -> Peaks:
    """The W that would hold these temperatures in the year's worst hour for each, if that hour lasted."""
    sensible = zone.conductance * (zone.air - cool_above) + zone.gains
    heating = zone.conductance * (heat_below - zone.air) - zone.gains
    return Peaks(float((sensible + zone.latent).max(initial=0, where=sensible > 0)), float(heating.max(initial=0)))


@kernel
def _thermostat(zone: Zone, peaks: Peaks) -> Floats:
    """Sensible heat added in each hour, negative for cooling, so that the hour ends within the set points."""
    supplied = np.empty(len(zone.air))
    approaches = np.empty(len(zone.air))  # the share of the way to a steady state that it goes in each hour
    for hour in range(len(zone.air)):
        approaches[hour] = -math.expm1(-zone.conductance[hour] * HOUR / zone.heat_capacity)
    indoor = (zone.cool_above[0] + zone.heat_below[0]) / 2
    for _ in range(50):  # until the year ends as it began
        start = indoor
        for hour in range(len(zone.air)):
            conductance = zone.conductance[hour]
            approach = approaches[hour]
            unconditioned = zone.air[hour] + zone.gains[hour] / conductance
            floating = indoor + approach * (unconditioned - indoor)
            held = min(max(floating, zone.heat_below[hour]), zone.cool_above[hour])
            wanted = (held - floating) * conductance / approach
            # Drying takes its part of the cooling first, but never more than half.
            most_cooling = max(peaks.cooling - zone.latent[hour], peaks.cooling / 2)
            supplied[hour] = min(max(wanted, -most_cooling), peaks.heating)
            indoor = floating + approach * supplied[hour] / conductance
        if abs(indoor - start) < 1e-6:
            break
    return supplied


def zone_loads(zone: Zone, peaks: Peaks) -> Loads:
    """The cooling and heating of a periodic year, neither of them above its peak."""
    supplied = _thermostat(zone, peaks)
    cooling = np.where(supplied < 0, np.minimum(zone.latent - supplied, peaks.cooling), 0.0)
    return Loads(cooling=cooling, heating=np.where(supplied > 0, supplied, 0.0))
