"""A machine of constant COP that gives cooling and heating alike. Gupta (2011), eqs 5.7 and 5.8.

It can take the heat G (T - T_min) from a store at T, where G is the generator's conductance and T_min the coolest
water that drives it. It gives COP times that heat, whatever the weather, and has no pumps or fans.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from physics.machines.heat_pump import daily_mean
from physics.numerics.compiled import Record
from physics.numerics.lanes import Fields, Lanes, fields, maximum, minimum, spread, where
from physics.units import Floats
from surrogates.plants.flows import BURNER, COOLING, HEATING, HOT_STORE, MACHINE, Entry, Flow, supply
from surrogates.plants.hours import Hours
from surrogates.plants.parts.backup import FIRED_COOLING_AND_HEATING
from surrogates.plants.parts.draws import (
    Draw,
    Mode,
    begin_hour,
    book_draw,
    draw,
    driving_slope,
    served_share,
    spare_heat,
)
from surrogates.plants.parts.part import KernelPart, Served, implements


class _ConstantCop(NamedTuple):
    """Stands for this kind of machine in the kernel."""

    unused: int = 0  # numba has no empty named tuple


@dataclass(frozen=True, eq=False)
class ConstantCopMachine(KernelPart):
    cop: Floats
    generator_conductance: Floats  # W/K
    least_driving: Floats  # K
    hottest: Floats  # K that the store can reach

    when_fired = FIRED_COOLING_AND_HEATING

    @property
    def is_present(self) -> NDArray[np.bool_]:
        return self.generator_conductance > 0

    def booked(self) -> tuple[Entry, ...]:
        return (
            supply("machine_cooling", MACHINE, COOLING, fed_by=HOT_STORE),
            supply("machine_heating", MACHINE, HEATING, fed_by=HOT_STORE),
            Flow("store_driving", HOT_STORE, MACHINE),
            Flow("burner_driving", BURNER, MACHINE),
        )

    def in_kernel(self, design: int) -> _ConstantCop:
        """The kernel's argument for a block that starts with that design."""
        return _ConstantCop()

    @staticmethod
    def peak_load(hours: Hours) -> float:
        """The W of the hour with most cooling and heating together, which stand in for its rating."""
        return float(np.max(hours["cooling"] + hours["heating"]))

    def greatest_draw(self, hours: Hours) -> Floats:
        """The most W that cooling and heating can take from the store."""
        most_heat = self.generator_conductance * np.maximum(self.hottest - self.least_driving, 0)
        return np.minimum(most_heat, self.peak_load(hours) / self.cop)

    def burner_size(self, hours: Hours) -> Floats:
        """The W of a burner that carries any hour without the sun."""
        return self.peak_load(hours) / self.cop + daily_mean(hours["hot_water"]).max()


@implements(begin_hour, _ConstantCop)
def _begin_hour(machine: _ConstantCop, block: Record, hour: Record, index: int, fired: bool) -> bool:
    return False


@implements(draw, _ConstantCop)
def _draw(machine: _ConstantCop, block: Record, hour: Record, mode: Mode, supply: Lanes, net: Lanes) -> Draw:
    plant = fields(block)
    load = hour.cooling + hour.heating
    share = capacity = heat = zero = spread(0.0, net)
    if load > 0:
        driving = minimum(maximum(supply, plant.least_driving), plant.hottest)
        heat = plant.generator_conductance * maximum(driving - plant.least_driving, 0)
        capacity = plant.cop * heat
        wanted = load / maximum(capacity, load)
        spare = spare_heat(plant, net, plant.least_driving)
        share = where(capacity > 0, wanted * served_share(spare, net, wanted * heat), 0)
    slope = driving_slope(share, heat, supply - plant.least_driving)
    return Draw(direct=zero, share=share, capacity=capacity, heat=heat, slope=slope, net=net - share * heat)


@implements(book_draw, _ConstantCop)
def _book_draw(
    machine: _ConstantCop, plant: Fields, hour: Record, mode: Mode, drawn: Draw, span: Lanes, totals: Fields
) -> Served:
    """What it gives is shared between cooling and heating in the proportion of their loads."""
    load = hour.cooling + hour.heating
    cooling = heating = fired_cooling = zero = spread(0.0, span)
    if load > 0:
        given = span * drawn.share * drawn.capacity
        cooling = given * (hour.cooling / load)
        heating = given * (hour.heating / load)
        totals.machine_cooling += cooling
        totals.machine_heating += heating
        totals.store_driving += span * drawn.share * drawn.heat
        if mode.fired:  # the burner drives it for all that is left
            left = maximum(span * load - given, 0)
            fired_cooling = left * (hour.cooling / load)
            totals.burner_driving += left / plant.cop
    return Served(cooling=cooling, heating=heating, hot_water=zero, fired_cooling=fired_cooling, electricity=zero)
