"""Finds the cheap end of a plant's front exactly, since the verdict on whether anything pays rests on it.

That end is where a genetic search is weakest: a plant that pays is often a very small part of its ranges, and beside
it lies no plant at all.
"""

from collections.abc import Callable, Mapping

import numpy as np

from optim.polish import polish
from physics.units import Floats
from studies.cases.sizes import Purchasable
from studies.cases.variables import Decision, unit_cube
from studies.declare.values import OutputColumns

PRECISE = 1e-4  # share of the annual cost to which a cheapest design is found
_SMALL = (0.1, 0.15, 0.25)  # shares of a size's range, from which the search for a small plant starts

# From points in the unit cube to their outputs, and to the sum of each one's excesses over the constraints.
Evaluate = Callable[[Floats], tuple[OutputColumns, Floats]]


def _small_plants(is_size: np.ndarray) -> Floats:
    """Points with the first few parts small, and the others absent."""
    count_before = np.cumsum(is_size)
    points = [
        np.where(is_size, share * (count_before <= parts), 0.5)
        for share in _SMALL
        for parts in range(1, is_size.sum() + 1)
    ]
    return np.array(points)


def cheap_end(evaluate: Evaluate, variables: Mapping[str, Decision], starts: Floats, seed: int) -> Floats:
    """Two points: the least that the ranges hold, and the cheapest plant that uses the sun."""
    is_size = np.array([isinstance(each, Purchasable) for each in variables.values()])

    def cost_with_sun(_: np.ndarray, points: Floats) -> tuple[Floats, Floats]:
        outputs, violation = evaluate(points)
        return outputs["annual_cost"], violation + (outputs["solar_fraction"] <= 0)

    seeds = np.concatenate([starts, _small_plants(is_size)])
    (cheapest,) = polish(cost_with_sun, 1, seeds, unit_cube(variables), seed=seed, tolerance=PRECISE)
    return np.array([np.where(is_size, 0.0, 0.5), cheapest])
