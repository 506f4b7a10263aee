"""The annual kernel: one block of designs through one year, for any choice of parts.

In each hour the added parts serve what they can, the backup serves the rest, and PV meets what it can of the
electricity that they all took. An absent part is None, and numba compiles the kernel without its step.
"""

from physics.numerics.compiled import Record, kernel
from physics.numerics.lanes import fields, maximum, spread
from physics.units import HOUR
from surrogates.plants.blocks import Sums, end_hour
from surrogates.plants.parts.backup import Fuels, serve_the_rest
from surrogates.plants.parts.hot_store import Loop, level, serve_from_store
from surrogates.plants.parts.part import Served
from surrogates.plants.parts.photovoltaics import Generation, use_photovoltaics
from surrogates.plants.parts.scheduled import serve_by_schedule


@kernel
def run_block(
    block: Record,
    hours: Record,
    warm_up: int,
    sums: Sums,
    fuels: Fuels,
    loop: Loop | None,
    scheduled: bool | None,
    generation: Generation | None,
    battery: bool | None,
) -> None:
    """Step a block through the last `warm_up` hours of the year, then through the year that counts.

    `battery` says whether any design of the block has one of a size above zero.
    """
    plant = fields(block)
    totals = fields(sums.recent[0])
    zero = spread(0.0, plant.per_seer)
    if loop is not None:
        plant.span = 1 / plant.steps
        plant.inertia = plant.tank_capacity * plant.steps * (1 / HOUR)
        plant.yielding = 1 / plant.inertia
    if battery is not None:
        plant.per_one_way = 1 / plant.one_way_efficiency

    for index in range(-warm_up, len(hours)):
        if index == 0:
            if loop is not None:
                plant.first_level = level(loop.store, plant)
            if battery is not None:
                plant.first_charge = plant.charge

        hour = hours[index]
        served = Served(cooling=zero, heating=zero, hot_water=zero, fired_cooling=zero, electricity=zero)
        if loop is not None:
            served = serve_from_store(loop, block, hour, index, fuels.fires_machine, totals)
        if scheduled is not None:
            served = serve_by_schedule(block, index, served, totals)
        left = serve_the_rest(fuels, plant, hour, served, totals)

        bought = served.electricity + left.electricity
        if generation is not None:
            bought = use_photovoltaics(generation, battery, plant, index, bought, left, totals)
            totals.electricity += bought
        totals.peak = maximum(totals.peak, bought)
        end_hour(sums, hours, index)

    if loop is not None:
        plant.last_level = level(loop.store, plant)
