"""The hot store, a mixed tank or a latent store, with the collectors and the loads that meet in it.

The tank follows C dT/dt = gain - loss - draws (Gupta 2011, eq. 5.5), stepped by the midpoint rule. A draw that would
take it below the temperature that the draw needs is served for only part of the step, and heat above the tank's limit
is dumped and booked, so energy closes at any step length. Over one step a latent store looks like a tank too: its
outlet is one temperature, plus the net heat over an inertia.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from physics.fluids import water
from physics.numerics.compiled import Record, merged_equation
from physics.numerics.lanes import Fields, Lanes, fields, first_lane, maximum, minimum, spread, where
from physics.stores.latent.cells import CellCounts, StoreCells, advance, begin_step, holdings, response
from physics.stores.latent.design import LatentDesign
from physics.units import HOUR, Floats
from surrogates.plants.flows import HEATING, HOT_STORE, HOT_WATER, SURROUNDINGS, WIRING, Entry, Flow, Tally, supply
from surrogates.plants.hours import Hours
from surrogates.plants.parts.collectors import Sky, absorb, collected
from surrogates.plants.parts.draws import Draw, Mode, begin_hour, book_draw, draw
from surrogates.plants.parts.part import KernelPart, Served, implements

SWING = 25.0  # K: the most that the largest flow may move the tank in one step
REDUCED = CellCounts(slices=1, rings=5)  # a latent store in a search
FULL = CellCounts(slices=6, rings=16)  # and in a run on the physics
_STEP_COUNTS = np.array([1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 60, 120, 240, 600])
_LATENT_STAGES = 3

TANK_LOSS = Flow("tank_loss", HOT_STORE, SURROUNDINGS)
DUMPED = Flow("dumped", HOT_STORE, SURROUNDINGS)
STORE_HEATING = supply("store_heating", HOT_STORE, HEATING, fed_by=HOT_STORE)
STORE_HOT_WATER = supply("store_hot_water", HOT_STORE, HOT_WATER, fed_by=HOT_STORE)
PUMPS = Flow("pumps", WIRING, SURROUNDINGS, is_auxiliary=True)  # and fans
TANK_TEMPERATURE = Tally("tank_temperature", "K h")


def water_capacity(volume: Floats) -> Floats:
    """The J/K of a tank of so many m³."""
    return volume * water.TANK_DENSITY * water.LIQUID_HEAT_CAPACITY


def sensible_capacity(store: LatentDesign) -> Floats:
    """The J/K of a latent store in the phase that holds less. It only sets the length of the steps."""
    material = store.material
    return store.mass * np.minimum(material.solid_heat_capacity, material.liquid_heat_capacity) + store.fluid_capacity


@dataclass(frozen=True, eq=False)
class HotStore(KernelPart):
    tank_capacity: Floats  # J/K
    tank_conductance: Floats  # W/K to the outdoor air
    tank_limit: Floats  # K, like the next two
    heating_water: Floats  # the coolest store that heats the building
    mains_water: Floats
    tap_rise: Floats  # K from the mains to the tap
    latent: LatentDesign | None = None  # in place of a tank of water
    grid: CellCounts = REDUCED  # of that latent store

    working = (
        "tank",  # K
        "rounding",  # K of rise that single precision has not yet added to it
        "steps",  # in an hour
        "span",  # hours of one
        "inertia",  # W that would raise the tank by 1 K in a step
        "yielding",  # the inverse of that
        "first_level",  # K: the heat held as the year begins, over `tank_capacity`
        "last_level",
    )

    @property
    def is_present(self) -> NDArray[np.bool_]:
        """An absent store stands in the kernel as one that is never warmer than the mains, and so gives nothing."""
        return self.tank_limit > self.mains_water

    def booked(self) -> tuple[Entry, ...]:
        entries = (TANK_LOSS, DUMPED, STORE_HEATING, STORE_HOT_WATER, PUMPS, TANK_TEMPERATURE)
        if self.latent is None:
            return entries
        return (*entries, Tally("melted", "h"))  # the share that is melted at the end of each hour

    def steps_per_hour(self, hours: Hours, greatest_flow: Floats) -> NDArray[np.int64]:
        """Enough steps for each design's own store, so that no design's answer depends on its neighbours."""
        hot_water = hours["hot_water"].max() * np.maximum(SWING / self.tap_rise, 1)
        needed = np.maximum(greatest_flow, hot_water) * HOUR / self.tank_capacity / SWING
        steps = _STEP_COUNTS[np.minimum(np.searchsorted(_STEP_COUNTS, needed), len(_STEP_COUNTS) - 1)]
        if self.latent is None:
            return steps
        if self.grid == REDUCED:  # its step is implicit, and its latent heat holds it still
            return np.minimum(np.ceil(steps / 3).astype(np.int64), 3)
        return np.clip(steps, 6, 12)


class MixedTank(NamedTuple):
    """Stands for a tank of water in the kernel. A latent store comes as its own cells."""

    unused: int = 0  # numba has no empty named tuple


class _Flows(NamedTuple):
    """The W into and out of the store during a step."""

    gain: Lanes  # from the collectors
    loss: Lanes
    preheat: Lanes  # of tap water
    drawn: Draw


class _Step(NamedTuple):
    flows: _Flows
    supply: Lanes  # K at which those flows left
    dumped: Lanes  # W


@merged_equation
def _flows(machine: Any, block: Record, hour: Record, mode: Mode, supply: Lanes) -> _Flows:
    """All flows while the store supplies water at `supply`."""
    plant = fields(block)
    gain = preheat = spread(0.0, supply)
    if mode.sunny:
        gain = collected(plant, hour.air, supply)
    loss = plant.tank_conductance * (supply - hour.air)
    net = gain - loss
    if hour.hot_water > 0:  # the store warms mains water as far as it can
        preheat = hour.hot_water * minimum(maximum((supply - plant.mains_water) / plant.tap_rise, 0), 1)
        net -= preheat
    return _Flows(gain, loss, preheat, draw(machine, block, hour, mode, supply, net))


def _step(store: Any, machine: Any, block: Record, hour: Record, mode: Mode, span: Lanes) -> _Step:
    """Move the store on by `span` hours."""
    raise TypeError("_step exists only in compiled code")


@implements(_step, MixedTank)
def _step_tank(store: MixedTank, machine: Any, block: Record, hour: Record, mode: Mode, span: Lanes) -> _Step:
    plant = fields(block)
    start = middle = plant.tank
    for _ in range(2):
        flows = _flows(machine, block, hour, mode, middle)
        rise = flows.drawn.net * plant.yielding + plant.rounding
        unbounded = start + rise
        end = minimum(unbounded, plant.tank_limit)
        middle = (start + end) * 0.5
    plant.tank = where(span > 0, end, start)
    plant.rounding = where(span > 0, rise - (unbounded - start), plant.rounding)  # a huge tank moves by under a digit
    return _Step(flows, middle, (unbounded - end) * plant.inertia)


@implements(_step, StoreCells)
def _step_latent(store: StoreCells, machine: Any, block: Record, hour: Record, mode: Mode, span: Lanes) -> _Step:
    """Collectors and loads all draw on the store's outlet, and return to its inlet, where the limit holds."""
    plant = fields(block)
    outlet = plant.tank
    seconds = float(first_lane(span)) * HOUR
    begin_step(store, seconds)
    for _ in range(_LATENT_STAGES):
        now = response(store, seconds)
        plant.tank = now.open
        plant.inertia = 1 / now.yielding
        flows = _flows(machine, block, hour, mode, outlet)
        taken = minimum(flows.drawn.net, (plant.tank_limit - now.open) * now.intake)
        advance(store, seconds, now.open + taken / now.intake)
        # Newton's step on the outlet, with a rough slope.
        slope = flows.drawn.slope + where(flows.gain > 0, plant.area * plant.linear_loss, 0)
        outlet += (now.open + taken * now.yielding - outlet) / (1 + slope * now.yielding)
    plant.tank = outlet
    return _Step(flows, outlet, flows.drawn.net - taken)


def level(store: Any, plant: Fields) -> Lanes:
    """The heat that the store holds, in K of its capacity."""
    raise TypeError("level exists only in compiled code")


@implements(level, MixedTank)
def _tank_level(store: MixedTank, plant: Fields) -> Lanes:
    return plant.tank


@implements(level, StoreCells)
def _latent_level(store: StoreCells, plant: Fields) -> Lanes:
    heat, _ = holdings(store)
    return heat / plant.tank_capacity


def _book_melting(store: Any, totals: Fields) -> None:
    raise TypeError("_book_melting exists only in compiled code")


@implements(_book_melting, MixedTank)
def _nothing_melts(store: MixedTank, totals: Fields) -> None:
    pass


@implements(_book_melting, StoreCells)
def _book_melted_share(store: StoreCells, totals: Fields) -> None:
    _, melted = holdings(store)
    totals.melted += melted


class Loop(NamedTuple):
    """The store with the parts that are piped to it, as the kernel takes them for one block."""

    store: Any  # a `MixedTank`, or a latent store's cells
    machine: Any  # None without one
    sky: Sky
    collects: bool  # whether any design of the block has collectors
    steps: int  # in an hour, of the design that needs most


@merged_equation
def serve_from_store(loop: Loop, block: Record, hour: Record, index: int, fired: bool, totals: Fields) -> Served:
    """Step the store through an hour, and return what it served, directly and through the machine."""
    plant = fields(block)
    sunny = loop.collects and absorb(plant, loop.sky.light[index])
    mode = Mode(sunny, begin_hour(loop.machine, block, hour, index, fired), fired)
    cooling = heating = hot_water = fired_cooling = electricity = spread(0.0, plant.tank)
    for number in range(loop.steps):
        span = where(plant.steps > number, plant.span, 0)  # a design that needs fewer steps waits for the rest
        flows, supplied_at, dumped = _step(loop.store, loop.machine, block, hour, mode, span)
        totals.tank_temperature += span * supplied_at
        totals.tank_loss += span * flows.loss
        totals.dumped += span * dumped
        if sunny:
            totals.collected += span * flows.gain
            electricity += where(flows.gain > 0, span * plant.collector_pump, 0)
        if hour.hot_water > 0:
            hot_water += span * flows.preheat
            totals.store_hot_water += span * flows.preheat
        if hour.heating > 0:
            heating += span * flows.drawn.direct
            totals.store_heating += span * flows.drawn.direct
        by_machine = book_draw(loop.machine, plant, hour, mode, flows.drawn, span, totals)
        cooling += by_machine.cooling
        heating += by_machine.heating
        fired_cooling += by_machine.fired_cooling
        electricity += by_machine.electricity
    _book_melting(loop.store, totals)
    totals.pumps += electricity
    return Served(cooling, heating, hot_water, fired_cooling, electricity)
