"""An electric chiller with a wet cooling tower, by the three curves of DOE-2.

The curves are those of EnergyPlus's "DOE-2 Centrifugal/5.50COP". They give its capacity and its electricity at full
load by the temperatures of its water, and its electricity at part load. All are 1 at the rating point: chilled water
leaving at 6.67 °C, and the tower's water entering at 29.4 °C.
"""

from typing import NamedTuple

import numpy as np

from physics.numerics.compiled import inner_equation
from physics.numerics.lanes import Lanes, maximum
from physics.units import ZERO_CELSIUS, Floats

_CHILLED_WATER = 6.67  # °C
_COOLEST_WATER, _WARMEST_WATER = 24.0, 35.0  # °C from the tower, between which the curves hold
_CAPACITY = (0.257896, 0.0389016, -0.00021708, 0.0468684, -0.00094284, -0.00034344)
_ELECTRICITY_PER_COOLING = (0.933884, -0.058212, 0.00450036, 0.00243, 0.000486, -0.001215)
_PART_LOAD = (0.222903, 0.313387, 0.463710)
_LEAST_LOAD = 0.2  # the share of its capacity to which it unloads. Below that it runs for part of the time.


class ChillerDuty(NamedTuple):
    """A chiller that meets every hour's cooling."""

    size: float  # W of cooling at the rating point
    capacity: Floats  # W of cooling in each hour
    full_power: Floats  # W that the compressor would take for that, if its rated COP were 1


def _biquadratic(coefficients: tuple[float, ...], tower_water: Floats) -> Floats:
    chilled = _CHILLED_WATER
    a, b, c, d, e, f = coefficients
    return a + b * chilled + c * chilled**2 + d * tower_water + e * tower_water**2 + f * chilled * tower_water


def chiller_duty(cooling: Floats, wet_bulb: Floats, approach: float) -> ChillerDuty:
    """The tower's water is `approach` K above the wet bulb, but its fan slows to keep that water warm enough."""
    tower_water = np.clip(wet_bulb + approach - ZERO_CELSIUS, _COOLEST_WATER, _WARMEST_WATER)
    relative_capacity = _biquadratic(_CAPACITY, tower_water)
    size = float((cooling / relative_capacity).max())
    capacity = size * relative_capacity
    return ChillerDuty(size, capacity, capacity * _biquadratic(_ELECTRICITY_PER_COOLING, tower_water))


@inner_equation
def part_load(load: Lanes) -> tuple[Lanes, Lanes]:
    """The compressor's mean power as a share of that at full load, and the share of the time for which it runs.

    `load` is the share of its capacity that the chiller gives.
    """
    while_running = maximum(load, _LEAST_LOAD)
    running = load / while_running
    power = _PART_LOAD[0] + while_running * (_PART_LOAD[1] + while_running * _PART_LOAD[2])
    return power * running, running


@inner_equation
def chiller_electricity(cooling: Lanes, compressor: Lanes, fan: Lanes, pumps: Lanes) -> Lanes:
    """That of the compressor, of the `pumps`, and of a fan that takes the share `fan` of the rejected heat."""
    return compressor + fan * (cooling + compressor) + pumps
