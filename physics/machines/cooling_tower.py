"""The water that a wet cooling tower takes."""

import numpy as np

from physics.fluids import water
from physics.units import ZERO_CELSIUS, Floats

_EVAPORATED = 1 / water.latent_heat(np.array(ZERO_CELSIUS + 30)) / water.TANK_DENSITY  # m³/J


def tower_water(rejected: Floats, bleed: Floats) -> Floats:
    """The m³ that reject so many J, if all of that heat leaves as vapour and the share `bleed` more is drained."""
    return rejected * _EVAPORATED * (1 + bleed)
