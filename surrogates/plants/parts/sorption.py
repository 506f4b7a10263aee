"""A sorption machine with its outdoor exchanger: its designs, its sections of the map, and its rating."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.polynomial.polynomial import polyval
from numpy.typing import NDArray

from physics.machines.cooling_tower import tower_water
from physics.machines.heat_pump import daily_mean
from physics.units import KWH, Floats
from surrogates.maps.chiller_map import RATED_DRIVING, RATED_REJECTION, ChillerMap, Columns
from surrogates.plants.flows import (
    BURNER,
    COOLING,
    HEATING,
    HOT_STORE,
    MACHINE,
    SURROUNDINGS,
    WATER_MAIN,
    Entry,
    Flow,
    Tally,
    supply,
)
from surrogates.plants.hours import Hours
from surrogates.plants.ledger import Ledger
from surrogates.plants.parts.backup import FIRED_COOLING
from surrogates.plants.parts.part import TRICKLE, KernelPart
from surrogates.plants.parts.sorption_duty import FOR_COOLING, Limits, OnMap
from surrogates.plants.parts.sorption_step import Sorption

CYCLES = 6  # that an hourly control chooses from
_NEVER_DRIVEN = 1e4  # K that an absent machine waits for, so that its physics is never asked
TOWER_WATER = Flow("water", WATER_MAIN, SURROUNDINGS, "m³")


class Rejection(NamedTuple):
    """The outdoor exchanger. It takes the rejected heat in cooling, and is the source in pumping heat."""

    outdoors: Floats  # K that its water approaches in each hour: the wet bulb, the dry bulb or an aquifer
    approach: Floats  # K between its water and that
    coolest: Floats  # K below which its fan slows
    fan: Floats  # W for each W through it
    bleed: Floats | None  # the water that a wet tower drains, as a share of that evaporated


class CycleTiming(NamedTuple):
    """The cycle time of an adsorption machine, and how it is chosen each hour. A steady machine has none."""

    working_time: Floats | float = 0.0  # s of a cycle, without recovery
    recovery_time: Floats | float = 0.0  # s
    longest_working_time: Floats | None = None  # if it is chosen each hour, from `working_time` up to this
    reserve: Floats | float = 0.0  # the share by which a longer cycle's power must exceed the load
    scarce_below: Floats | float = 0.0  # K of the store, below which the longest cycle is taken


class Powers(NamedTuple):
    cooling: Floats  # W
    driving_heat: Floats


class _Sections(NamedTuple):
    """Power series by design, duty and cycle time."""

    cut_offs: Floats  # in the outdoor water's temperature
    surfaces: Floats  # of each of the two powers, in the margin and that temperature


@dataclass(frozen=True, eq=False)
class SorptionMachine(KernelPart):
    chiller: ChillerMap
    construction: Columns  # the axes of the map that are neither temperatures nor the working time
    size: Floats  # multiplies the map's powers
    outdoor: Rejection
    cycle: CycleTiming
    chilled_water: Floats  # K, like the next five
    heating_water: Floats
    least_driving: Floats  # the coolest store that may drive it
    driving_limit: Floats  # hotter water is mixed down
    heat_pump_below: Floats  # the store's temperature below which it pumps heat
    burner: Floats  # the burner's water
    start_margin: Floats  # K above its cut-off at which it is started
    circuit_pumps: Floats  # W while it runs
    pumps_per_rated_cooling: Floats  # further W of pumps, for each W of rated cooling
    rated_driving: Floats | float = RATED_DRIVING
    physics: Sequence[Any] | None = None  # each design's own machine, to answer in place of the map

    when_fired = FIRED_COOLING
    working = (
        "rejection",  # K in this hour, like the next four
        "chilled",
        "cut_off",
        "coolest",  # water that may drive it
        "floor",  # the coolest store that may
        "burner_capacity",  # W of cooling when the burner drives it
        "burner_heat",  # W that it then takes
        "working_time",  # s of the cycle that was chosen
    )

    @property
    def is_present(self) -> NDArray[np.bool_]:
        return self.size > 0

    @cached_property
    def _working_times(self) -> Floats:
        """A row for each design: its one cycle, or those that it chooses from."""
        shortest = np.broadcast_to(self.cycle.working_time, self.size.shape)
        if self.cycle.longest_working_time is None:
            return shortest[:, None]
        return np.geomspace(shortest, self.cycle.longest_working_time, CYCLES, axis=1)

    @cached_property
    def _sections(self) -> _Sections:
        chiller = self.chiller
        used = {"chilled": self.chilled_water, "rejection": self.outdoor.coolest}
        chiller.require_inside({**self.construction, **used, "working_time": self._working_times[:, 0]})
        rejection_axis = chiller.axes[1]
        sink = np.clip(self.heating_water, rejection_axis.low, rejection_axis.high)
        # For cooling and then for heating: the temperature that the weather moves, and the one that is fixed.
        duties = (("rejection", {"chilled": self.chilled_water}), ("chilled", {"rejection": sink}))
        cut_offs = []
        surfaces = []
        for moved, fixed in duties:
            cycles = [{**self.construction, **fixed, "working_time": time} for time in self._working_times.T]
            cut_offs.append([chiller.cut_off.sections([moved], each)[:, 0] for each in cycles])
            surfaces.append([chiller.powers.sections(["margin", moved], each) for each in cycles])
        return _Sections(np.moveaxis(np.array(cut_offs), 2, 0), np.moveaxis(np.array(surfaces), 2, 0))

    def powers(self, driving: Floats | float, rejection: Floats | float = RATED_REJECTION) -> Powers:
        """Each design at full load in its shortest cycle. Water beyond the map's range is held at its edge."""
        margin_axis, rejection_axis, *_ = self.chiller.powers.axes
        outdoor = np.clip(rejection_axis.scaled(np.asarray(rejection, dtype=float)), -1, 1)
        cut_off = polyval(outdoor, self._sections.cut_offs[:, FOR_COOLING, 0].T, tensor=False)
        margin: Floats = np.minimum(driving, self.chiller.axes[0].high) - cut_off
        curves = polyval(outdoor, self._sections.surfaces[:, FOR_COOLING, 0].T, tensor=False)
        cooling, heat = np.where(margin > 0, polyval(margin_axis.scaled(margin), curves, tensor=False), 0)
        return Powers(np.maximum(cooling, 0) * self.size, heat * self.size)

    @cached_property
    def rated(self) -> Powers:
        return self.powers(self.rated_driving)

    def greatest_cooling(self, fired: bool) -> Floats:
        """The W of cooling with the hottest driving water and the coolest rejection water that it can get."""
        hottest = np.maximum(self.driving_limit, self.burner) if fired else self.driving_limit
        return self.powers(hottest, self.outdoor.coolest).cooling

    def _heat_at_peak(self, driving: Floats, hours: Hours) -> Floats:
        """The W of driving heat that it takes in the hour with most cooling."""
        cooling, heat = self.powers(driving)
        return heat * np.minimum(hours["cooling"].max() / np.maximum(cooling, TRICKLE), 1)

    def greatest_draw(self, hours: Hours) -> Floats:
        """The most W that cooling or heating can take from the store."""
        return np.maximum(self._heat_at_peak(self.driving_limit, hours), hours["heating"].max())

    def burner_size(self, hours: Hours) -> Floats:
        """The W of a burner that carries any hour without the sun."""
        heat = hours["heating"] + daily_mean(hours["hot_water"])
        driving = np.where(self.powers(self.burner).cooling > 0, self._heat_at_peak(self.burner, hours), 0)
        return np.maximum(heat.max(), driving + heat.max(initial=0, where=hours["cooling"] > 0))

    def columns(self) -> dict[str, Floats]:
        cut_offs, surfaces = self._sections
        curves = np.zeros((1, *surfaces.shape[3:5]))  # working space, by power and by exponent of the margin
        return {
            "size": self.size,
            "chilled_water": self.chilled_water,
            "least_driving": np.where(self.is_present, self.least_driving, _NEVER_DRIVEN),
            "hottest": np.minimum(self.driving_limit, self.chiller.axes[0].high),
            "heat_pump_below": self.heat_pump_below,
            "burner": self.burner,
            "start_margin": self.start_margin,
            "machine_pumps": self.circuit_pumps + self.pumps_per_rated_cooling * self.rated.cooling,
            "approach": self.outdoor.approach,
            "least_rejection": self.outdoor.coolest,
            "fan": self.outdoor.fan,
            "recovery_time": np.atleast_1d(self.cycle.recovery_time),
            "reserve": np.atleast_1d(self.cycle.reserve),
            "scarce_below": np.atleast_1d(self.cycle.scarce_below),
            "working_times": self._working_times,
            "curves": curves,
            "other_curves": curves,
            "cut_offs": cut_offs,
            "surfaces": surfaces * np.reshape(self.size, (-1, 1, 1, 1, 1, 1)),
        }

    def booked(self) -> tuple[Entry, ...]:
        return (
            supply("machine_cooling", MACHINE, COOLING, fed_by=HOT_STORE),
            supply("pumped_heating", MACHINE, HEATING, fed_by=HOT_STORE),
            Flow("store_driving", HOT_STORE, MACHINE),  # for cooling
            Flow("pump_driving", HOT_STORE, MACHINE),  # for pumping heat
            Flow("burner_driving", BURNER, MACHINE),
            Tally("cooling_time", "h"),
            Tally("cycle_time", "s h"),  # integrated over that time
        )

    def derived(self, ledger: Ledger, hours: Hours) -> dict[Entry, Floats]:
        if self.outdoor.bleed is None:
            return {}
        rejected = ledger.into(MACHINE) - ledger["pump_driving"]
        return {TOWER_WATER: tower_water(rejected * KWH, self.outdoor.bleed[:, None])}

    @cached_property
    def _limits(self) -> Limits:
        margin, rejection, chilled, *_ = self.chiller.powers.axes
        return Limits(
            least_margin=float(margin.low),
            most_margin=float(margin.high),
            least_rejection=float(rejection.low),
            most_rejection=float(rejection.high),
            least_chilled=float(chilled.low),
            most_chilled=float(chilled.high),
        )

    def in_kernel(self, design: int) -> Sorption:
        """The kernel's argument for a block that starts with that design."""
        model = OnMap() if self.physics is None else self.physics[design]
        return Sorption(model, self._limits, self.outdoor.outdoors)


def load_above(load: Floats, outdoors: Floats, limits: Floats) -> Floats:
    """For each of `limits`, the sum of an hourly load over the hours in which it is warmer than that outdoors."""
    warmest_first = np.argsort(-outdoors)
    running = np.append(0, np.cumsum(load[warmest_first]))
    return running[np.searchsorted(-outdoors[warmest_first], -limits)]
