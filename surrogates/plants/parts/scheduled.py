"""A part whose year was worked out elsewhere, hour by hour. A plant from outside sorpopt joins the kernel as one."""

from dataclasses import dataclass

from physics.numerics.compiled import Record, inner_equation
from physics.numerics.lanes import Fields, read
from physics.units import Floats
from surrogates.plants.flows import (
    COOLING,
    GAS_MAIN,
    HEATING,
    HOT_WATER,
    WIRING,
    Entry,
    Flow,
    Kind,
    Node,
    Tally,
    supply,
)
from surrogates.plants.parts.part import KernelPart, Served

ADDED_PART = Node("the added part", Kind.OPEN)


@dataclass(frozen=True, eq=False)
class ScheduledPart(KernelPart):
    """Each array has a row for each design and a column for each hour. No service may exceed its load."""

    given_cooling: Floats  # W, like the next four
    given_heating: Floats
    given_hot_water: Floats
    taken_electricity: Floats
    taken_gas: Floats
    solar_share: Floats  # of what it gives

    def booked(self) -> tuple[Entry, ...]:
        return (
            supply("part_cooling", ADDED_PART, COOLING),
            supply("part_heating", ADDED_PART, HEATING),
            supply("part_hot_water", ADDED_PART, HOT_WATER),
            Flow("part_electricity", WIRING, ADDED_PART, is_auxiliary=True),
            Flow("part_gas", GAS_MAIN, ADDED_PART),
            Tally("part_solar_cooling", "kWh", solar_part_of=COOLING),
            Tally("part_solar_heating", "kWh", solar_part_of=HEATING),
            Tally("part_solar_hot_water", "kWh", solar_part_of=HOT_WATER),
        )


@inner_equation
def serve_by_schedule(block: Record, index: int, before: Served, totals: Fields) -> Served:
    """Book the hour of the schedule, and add it to what was served `before`."""
    hour = (index % block.solar_share.shape[0],)
    cooling = read(block.given_cooling, hour)
    heating = read(block.given_heating, hour)
    hot_water = read(block.given_hot_water, hour)
    electricity = read(block.taken_electricity, hour)
    solar_share = read(block.solar_share, hour)
    totals.part_cooling += cooling
    totals.part_heating += heating
    totals.part_hot_water += hot_water
    totals.part_electricity += electricity
    totals.part_gas += read(block.taken_gas, hour)
    totals.part_solar_cooling += solar_share * cooling
    totals.part_solar_heating += solar_share * heating
    totals.part_solar_hot_water += solar_share * hot_water
    return Served(
        cooling=before.cooling + cooling,
        heating=before.heating + heating,
        hot_water=before.hot_water + hot_water,
        fired_cooling=before.fired_cooling,
        electricity=before.electricity + electricity,
    )
