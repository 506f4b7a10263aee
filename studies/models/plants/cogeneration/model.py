"""A house whose fuel cell follows its electric load, with a seasonal store for the summer's heat."""

from dataclasses import dataclass, replace

import numpy as np

from econ.accounts import Accounts
from physics.units import ZERO_CELSIUS, Floats
from studies.declare import sources
from studies.declare.capabilities import Size, Year
from studies.declare.inputs import InSI
from studies.declare.model import DesignSpace, Model
from studies.declare.values import OutputColumns, Values, share
from studies.models.plants import building
from studies.models.plants.annual import AnnualPlant, Operation, compacted
from studies.models.plants.cogeneration import household
from studies.models.plants.cogeneration.inputs import INPUTS, OUTPUTS, PRESETS
from studies.models.plants.cogeneration.parts import (
    furnace_equipment,
    house_equipment,
    house_faults,
    houses_of,
    services_of,
)
from studies.models.plants.demand import Demand
from studies.models.plants.parts.collectors import CollectorField
from studies.models.plants.parts.part import Designs
from studies.models.plants.year_figures import COGENERATION_FIGURES
from studies.models.stores import sorption_inputs as store_inputs
from studies.models.stores.store_limits import power_limit
from surrogates.plants.cogeneration.furnace import furnace_year
from surrogates.plants.cogeneration.house import FUEL_CELL, HEATING_VALUES
from surrogates.plants.cogeneration.seasonal_store import SEASONAL_STORE
from surrogates.plants.cogeneration.year import Houses, HouseYears, run_years
from surrogates.plants.flows import HOT_STORE
from surrogates.plants.ledger import Ledger
from surrogates.plants.parts.collectors import COLLECTED

_DRIFTS = 0.01  # of the year's energy. A thermostat can make a store repeat only every few years.
_TRACED = (
    *("household", "generated", "exported", "fuel_cell_heat", "collected", "burner"),
    *("store_in", "store_out", "store_loss", "evaporator", "tank_loss", "dumped"),
)


@dataclass(frozen=True, eq=False, kw_only=True)
class _WithStore(Operation):
    without_store: Operation  # the same designs with no seasonal store
    lumped: Ledger  # and with a store whose power no adsorber limits


class FuelCellHouse(AnnualPlant):
    def __init__(self, space: DesignSpace) -> None:
        super().__init__(space, household.loads, household.NAMES)
        self._collectors = CollectorField(space)

    def _designs(self, values: Values, demand: Demand) -> Designs:
        return Designs(values, InSI(INPUTS, values), compacted(values), demand)

    def houses(self, values: Values, demand: Demand) -> Houses:
        """The designs as the kernel takes them, each with a lumped store."""
        return houses_of(self.space.site, self._designs(values, demand), self._collectors)

    def _years(self, houses: Houses, demand: Demand) -> HouseYears:
        return run_years(houses, demand.hours, from_full=self.space.choices["start"] == "full", jobs=self.space.jobs)

    def reference(self, values: Values, demand: Demand) -> Operation:
        designs = self._designs(values, demand)
        services = services_of(self.space.site, designs.once, with_fuel_cell=False)
        ledger = furnace_year(services, designs.once["furnace_efficiency"], demand.hours)
        return Operation(ledger, furnace_equipment(designs))

    def operate(self, values: Values, demand: Demand, on_physics: bool = False) -> Operation:
        if values["system"] == "furnace":
            return self.reference(values, demand)
        houses = self.houses(values, demand)
        store = houses.store
        years = lumped = self._years(houses, demand)
        if values["store_model"] == "adsorber" and store.mass.any():
            store = replace(store, limit=power_limit(values, store.adsorber))
            years = self._years(replace(houses, store=store), demand)

        faults = house_faults(self.space.site, values, store)
        if values["start"] == "periodic":
            faults["the store is so large for this house that its year does not repeat"] = years.drift.exceeds(_DRIFTS)
        equipment = house_equipment(self._designs(values, demand), self._collectors)
        if not store.mass.any():
            return Operation(years.ledger, equipment, faults=faults)
        without_store = self.operate({**values, "adsorbent_mass_kg": np.zeros_like(store.mass)}, demand)
        return _WithStore(years.ledger, equipment, faults=faults, without_store=without_store, lumped=lumped.ledger)

    def compared(self, values: Values, demand: Demand, operation: Operation, accounts: Accounts) -> OutputColumns:
        """The efficiencies are those of Mottillo (2006), eqs 3.1 to 3.4 and 5.1, on the lower heating value."""
        plain, lumped = operation, operation.ledger
        if isinstance(operation, _WithStore):
            plain, lumped = operation.without_store, operation.lumped
        plain_accounts = self.accounts(values, demand, plain)
        furnace = self.accounts(values, demand, self.reference(values, demand))

        year = operation.ledger.year
        bought = year("electricity") - year("exported") + accounts.purchases.gas / HEATING_VALUES
        bought_for_store = year("store_power")
        if values["evaporator_source"] == "gas":
            bought_for_store = bought_for_store + year("evaporator") / values["burner_efficiency"] / HEATING_VALUES
        dumped_from_cell = np.maximum(year("dumped") - year("collected"), 0)  # the sun's heat is dumped first
        used_from_cell = year("generated") + year("fuel_cell_heat") - dumped_from_cell
        useful = year("heating_load") + year("hot_water_load") + year("household")
        totals = ("generated", "exported", "fuel_cell_heat", "collected", "burner", "dumped", "evaporator")
        return {
            **{f"{name}_kwh": year(name) for name in totals},
            "charged_kwh": year("store_in"),
            "discharged_kwh": year("store_out"),
            "lumped_discharged_kwh": lumped.year("store_out"),
            "fruitless_charge_kwh": np.where(year("store_out") <= 0, year("store_in"), 0.0),
            "site_energy_kwh": bought,
            "system_efficiency": share(useful, bought),
            "cogeneration_efficiency": share(used_from_cell, year("fuel_cell_gas") / HEATING_VALUES),
            "store_efficiency": share(year("store_out"), year("store_in") + bought_for_store),
            "dump_efficiency": share(plain.ledger.year("dumped") - year("dumped"), bought_for_store),
            "burner_saving_efficiency": share(plain.ledger.year("burner") - year("burner"), bought_for_store),
            "store_saving": plain_accounts.annual_cost - accounts.annual_cost,
            "store_primary_saving_kwh": plain_accounts.primary_energy - accounts.primary_energy,
            "saving_over_furnace": furnace.annual_cost - accounts.annual_cost,
            "primary_saving_over_furnace_kwh": furnace.primary_energy - accounts.primary_energy,
        }

    def states(self, ledger: Ledger) -> dict[str, Floats]:
        if self.space.choices["system"] == "furnace":
            return {}
        states = {"tank_c": ledger["tank_temperature"] - ZERO_CELSIUS}
        if ledger["store_temperature"].any():  # it is booked only where there is a store
            states["store_c"] = ledger["store_temperature"] - ZERO_CELSIUS
            states["uptake_kg_kg"] = ledger["store_uptake"]
        return states

    def traced_flows(self, ledger: Ledger) -> dict[str, Floats]:
        return {name: ledger[name] for name in _TRACED}


MODEL = Model(
    "cogeneration-house",
    "A year of a fuel cell, a tank with a burner, collectors and a seasonal zeolite store, with its costs",
    INPUTS,
    OUTPUTS,
    FuelCellHouse,
    PRESETS,
    (
        "Prices of the fuel cell and the store are assumptions. The household's own electricity is served and billed, "
        "so its costs do not compare with those of the other plants.",
        "The fuel cell follows the hourly mean load at constant efficiencies, and never stops. The tank is fully "
        "mixed, and no loss heats the house. Cooling is electric.",
        store_inputs.ADSORBER_LIMITS,
    ),
    year=Year(
        loads=household.loads,
        building=building.in_words,
        unranked="pays for the household's electricity too, so it cannot be ranked with other plants. Use [pareto] or "
        "[[sweep]]: its saving_over_furnace is its own comparison.",
        sizes=(
            Size("fuel_cell_kw", "fuel cell", node=FUEL_CELL.name),
            Size("storage_volume_m3", "tank", node=HOT_STORE.name),
            Size("collector_area_m2", "collectors", flow=COLLECTED.name),
            Size("adsorbent_mass_kg", "seasonal store", node=SEASONAL_STORE.name),
        ),
        figures=COGENERATION_FIGURES,
        has_seasonal_store=True,
    ),
    sources=(sources.MOTTILLO,),
)
