"""The backup, which serves whatever the other parts leave. With no other part, it is the reference system."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from physics.machines.cooling_tower import tower_water
from physics.machines.water_cooled_chiller import chiller_electricity, part_load
from physics.numerics.compiled import Record, inner_equation, merged_equation, on_arrays
from physics.numerics.lanes import Fields, Lanes, maximum, spread
from physics.units import KWH, Floats
from surrogates.plants.flows import (
    BURNER,
    COOLING,
    GAS_MAIN,
    HEAT_PUMP,
    HEATING,
    HOT_WATER,
    LOADS,
    MACHINE,
    SERVICES,
    SURROUNDINGS,
    UNMET,
    WATER_MAIN,
    WIRING,
    Entry,
    Flow,
    Node,
    Tally,
    supply,
)
from surrogates.plants.hours import Hours, by_period
from surrogates.plants.ledger import ROUND_OFF, Ledger
from surrogates.plants.parts.part import TRICKLE, KernelPart, Served

HEAT_PUMP_POWER = Flow("heat_pump", WIRING, HEAT_PUMP)  # with the fan and the pumps of a water-cooled chiller
COMPRESSOR = Tally("compressor", "kWh")  # the part of that which a water-cooled chiller's compressor takes
BACKUP_WATER = Flow("backup_water", WATER_MAIN, SURROUNDINGS, "m³")
BURNER_GAS = Flow("burner_gas", GAS_MAIN, BURNER)
FLUE_LOSS = Flow("flue_loss", BURNER, SURROUNDINGS)


def _beyond_round_off(part: Floats, whole: Floats) -> Floats:
    """`part`, or zero where it is no more than the round-off of `whole`."""
    return np.where(part > ROUND_OFF * whole, part, 0)


class Suppliers(NamedTuple):
    """What gives each service that is left. The burner drives the machine for any service that the machine gives."""

    cooling: Node
    heating: Node
    hot_water: Node


ALL_ELECTRIC = Suppliers(HEAT_PUMP, HEAT_PUMP, HEAT_PUMP)
CHILLER_AND_BOILER = Suppliers(HEAT_PUMP, BURNER, BURNER)
FIRED_COOLING = Suppliers(MACHINE, BURNER, BURNER)
FIRED_COOLING_AND_HEATING = Suppliers(MACHINE, MACHINE, BURNER)


class Fuels(NamedTuple):
    """The suppliers, as the kernel takes them."""

    electric_cooling: bool
    electric_heat: bool  # for heating and hot water
    fires_machine: bool
    water_cooled: bool  # whether its electric cooling is by a chiller with a wet tower


class WaterCooled(NamedTuple):
    """A water-cooled chiller with its tower. Its capacity in each hour is among the `Hours`."""

    per_cop: Floats  # 1 / its rated COP
    fan: Floats  # W for each W rejected
    pumps: Floats  # W while it runs
    bleed: Floats  # the water that is drained, as a share of that evaporated

    def water(self, cooling: Floats, compressor: Floats) -> Floats:
        """The m³ in each period, for so many kWh in each."""
        return tower_water((cooling + compressor) * KWH, self.bleed[:, None])

    def alone(self, hours: Hours) -> tuple[Floats, Floats]:
        """The kWh of electricity and the m³ of water in each period, if it gave all of the cooling."""
        power, running = on_arrays(part_load)(hours["cooling"] / np.maximum(hours["chiller_capacity"], TRICKLE))
        cooling = by_period(hours, hours["cooling"])
        compressor = self.per_cop[:, None] * by_period(hours, power * hours["chiller_power"])
        pumps = self.pumps[:, None] * by_period(hours, running)
        electricity = on_arrays(chiller_electricity)(cooling, compressor, self.fan[:, None], pumps)
        return electricity, self.water(cooling, compressor)


_NO_CHILLER = WaterCooled(*np.zeros((4, 1)))


@dataclass(frozen=True, eq=False)
class Backup(KernelPart):
    suppliers: Suppliers
    per_seer: Floats  # 1 / SEER, in Wh/Btu
    per_hspf: Floats  # 1 / HSPF
    burner_efficiency: Floats
    water_cooled: WaterCooled | None = None  # which then cools, in place of a heat pump or an air-cooled chiller

    @property
    def fuels(self) -> Fuels:
        return Fuels(
            electric_cooling=self.suppliers.cooling == HEAT_PUMP,
            electric_heat=self.suppliers.heating == HEAT_PUMP,
            fires_machine=self.suppliers.cooling == MACHINE,
            water_cooled=self.water_cooled is not None,
        )

    def columns(self) -> dict[str, Floats]:
        """Every backup has the same fields, so that all share one compiled kernel."""
        chiller = self.water_cooled or _NO_CHILLER
        return {**super().columns(), "per_cop": chiller.per_cop, "tower_fan": chiller.fan, "tower_pumps": chiller.pumps}

    def booked(self) -> tuple[Entry, ...]:
        return (
            supply("backup_cooling", self.suppliers.cooling, COOLING),
            supply("backup_heating", self.suppliers.heating, HEATING),
            supply("backup_hot_water", self.suppliers.hot_water, HOT_WATER),
            UNMET,
            HEAT_PUMP_POWER,
            COMPRESSOR,
        )

    def derived(self, ledger: Ledger, hours: Hours) -> dict[Entry, Floats]:
        flows = burner_flows(ledger.out_of(BURNER), self.burner_efficiency)
        flows[UNMET] = _beyond_round_off(ledger["unmet"], ledger["cooling_load"])
        if self.water_cooled:
            flows[BACKUP_WATER] = self.water_cooled.water(ledger["backup_cooling"], ledger["compressor"])
        return flows

    def water_displaced(self, ledger: Ledger, hours: Hours) -> Floats:
        """The year's m³ of water that it would take besides, if no other part gave anything."""
        if not self.water_cooled:
            return np.zeros(1)
        _, by_periods = self.water_cooled.alone(hours)
        water = by_periods.sum(axis=1)
        return _beyond_round_off(water - water_bought(ledger), water)

    def gas_displaced(self, ledger: Ledger) -> Floats:
        """The year's kWh of gas that it would burn besides, if no other part gave anything."""
        heat = np.zeros(1)
        for service, supplier in zip(SERVICES, self.suppliers, strict=True):
            if supplier == BURNER:
                load = ledger.year(LOADS[service].name)
                heat = heat + _beyond_round_off(load - ledger.year(f"backup_{service.name}"), load)
        if self.fuels.fires_machine:
            heat = heat + ledger.year("store_driving")
        return heat / self.burner_efficiency

    def electricity_displaced(self, ledger: Ledger, hours: Hours) -> Floats:
        """The kWh in each period that it would buy besides, if no other part gave anything."""
        electricity = np.zeros((1, 1))
        if self.water_cooled:
            electricity, _ = self.water_cooled.alone(hours)
        elif self.fuels.electric_cooling:
            electricity = electricity + self.per_seer[:, None] * by_period(hours, hours["cooling_power"])
        if self.fuels.electric_heat:
            pumped = self.per_hspf[:, None] * by_period(hours, hours["heating_power"] + hours["water_power"])
            electricity = electricity + pumped + by_period(hours, hours["resistance"])
        return _beyond_round_off(electricity - electricity_bought(ledger), electricity)


def electricity_bought(ledger: Ledger) -> Floats:
    """The kWh in each period that the heat pump or chiller takes from the grid. PV serves any pumps first."""
    return np.minimum(ledger["heat_pump"], ledger["electricity"])


def water_bought(ledger: Ledger) -> Floats:
    """The year's m³ for the tower of a water-cooled chiller."""
    return ledger.total(flow for flow in ledger.flows if flow == BACKUP_WATER).sum(axis=1)


def burner_flows(heat: Floats, efficiency: Floats) -> dict[Entry, Floats]:
    """The gas that a burner takes to give `heat`, and the part of it that is lost."""
    gas = heat / efficiency[:, None]
    return {BURNER_GAS: gas, FLUE_LOSS: gas * (1 - efficiency[:, None])}


class Left(NamedTuple):
    """The Wh of each load that the heat pump or chiller gave in an hour, and the electricity that it took."""

    cooling: Lanes
    heating: Lanes
    hot_water: Lanes
    electricity: Lanes


@merged_equation
def _share_left(load: float, served: Lanes) -> Lanes:
    return maximum(1 - served * (1 / load), 0)


@inner_equation
def serve_the_rest(fuels: Fuels, plant: Fields, hour: Record, served: Served, totals: Fields) -> Left:
    """A heat pump takes, for each load, the share of its electricity that the other parts left of that load.

    A water-cooled chiller takes what its part load needs. Heat pumps, chillers and burners are sized for the peak, so
    only cooling by a fired machine can fall short.

    The order of these sums and products fixes their round-off, and with it the path that a stored search takes.
    """
    cooling = heating = hot_water = electricity = spread(0.0, served.cooling)
    if hour.cooling > 0:
        left = maximum(hour.cooling - served.cooling, 0)
        if fuels.electric_cooling:
            cooling = left
            totals.backup_cooling += left
            if fuels.water_cooled:
                power, running = part_load(left * (1 / hour.chiller_capacity))
                compressor = power * hour.chiller_power * plant.per_cop
                totals.compressor += compressor
                electricity += chiller_electricity(left, compressor, plant.tower_fan, running * plant.tower_pumps)
            else:
                electricity += _share_left(hour.cooling, served.cooling) * plant.per_seer * hour.cooling_power
        else:
            totals.backup_cooling += served.fired_cooling
            totals.unmet += maximum(left - served.fired_cooling, 0)
    if hour.hot_water > 0:
        left = maximum(hour.hot_water - served.hot_water, 0)
        totals.backup_hot_water += left
        if fuels.electric_heat:
            hot_water = left
            electricity += _share_left(hour.hot_water, served.hot_water) * plant.per_hspf * hour.water_power
    if hour.heating > 0:
        left = maximum(hour.heating - served.heating, 0)
        totals.backup_heating += left
        if fuels.electric_heat:
            heating = left
            for_all = plant.per_hspf * hour.heating_power + hour.resistance
            electricity += _share_left(hour.heating, served.heating) * for_all
    totals.heat_pump += electricity
    return Left(cooling, heating, hot_water, electricity)
