"""A plant's accounts: from its equipment and the energy that it buys to its cash flow, annual cost and emissions.

Every array has a row for each design, or one row for all. Energy is in kWh a year, and money is real.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from econ.annuity import Component, Floats
from econ.cash_flow import Horizon, Stream, real_rate, total
from econ.tariffs import Bill, Tariff


class Loan(NamedTuple):
    share: Floats  # of the investment, after any subsidy
    rate: Floats  # nominal
    years: Floats


class Finance(NamedTuple):
    """The terms on which any plant is paid for. Rates are per year."""

    years: Floats
    discount_rate: Floats
    is_nominal: bool  # whether that rate includes inflation
    inflation: Floats
    residual_value: str  # the method of `Horizon.residual`
    maintenance_rate: Floats  # as a share of the investment
    loan: Loan


class Prices(NamedTuple):
    """What running a plant costs."""

    electricity: Tariff
    gas: Floats  # per kWh
    water: Floats  # per m³
    carbon: Floats  # per tonne
    electricity_escalation: Floats  # real growth in a year, like the next
    gas_escalation: Floats


class Factors(NamedTuple):
    """What each kWh that is bought stands for: kg of CO₂, or kWh of primary energy."""

    electricity: Floats
    gas: Floats

    def of(self, electricity: Floats, gas: Floats) -> Floats:
        return self.electricity * electricity + self.gas * gas


class SolarTerms(NamedTuple):
    """The terms that act on the solar equipment alone."""

    price_factor: Floats
    degradation_rate: Floats  # the yearly loss of yield
    subsidy_share: Floats  # of its first price
    subsidy_fixed: Floats
    tax_credit_share: Floats  # of that price less subsidies, paid after a year


class AccountTerms(NamedTuple):
    """All that the accounts assume."""

    finance: Finance
    prices: Prices
    emissions: Factors
    primary_energy: Factors
    solar: SolarTerms | None = None


@dataclass(frozen=True, eq=False)
class Equipment:
    """What a plant is made of. Each name becomes a part of the annual cost, as does `backup`."""

    backup: tuple[Component, ...]
    solar: Mapping[str, Component] = field(default_factory=dict)  # which `SolarTerms` act on
    other: Mapping[str, Component] = field(default_factory=dict)


class Purchases(NamedTuple):
    """What a plant buys and sells in its first year. The first three have a column for each of the tariff's periods."""

    electricity: Floats
    exported: Floats
    peak: Floats  # kW in the highest hour
    gas: Floats
    water: Floats  # m³


class Displaced(NamedTuple):
    """What the solar equipment spares the backup from buying in the first year."""

    electricity: Floats  # in each period
    gas: Floats
    water: Floats | float = 0.0  # m³


@dataclass(frozen=True, eq=False)
class Accounts:
    terms: AccountTerms
    equipment: Equipment
    purchases: Purchases
    displaced: Displaced | None = None  # needed with `SolarTerms`

    @cached_property
    def horizon(self) -> Horizon:
        finance = self.terms.finance
        rate = real_rate(finance.discount_rate, finance.inflation) if finance.is_nominal else finance.discount_rate
        return Horizon(finance.years.round(), rate)

    @cached_property
    def electricity(self) -> Floats:
        """The kWh bought in a year."""
        return self.purchases.electricity.sum(axis=1)

    @cached_property
    def _net_electricity(self) -> Floats:
        return self.electricity - self.purchases.exported.sum(axis=1)

    @cached_property
    def emissions(self) -> Floats:
        """The kg of CO₂ in a year, less those that exports avoid."""
        return self.terms.emissions.of(self._net_electricity, self.purchases.gas)

    @cached_property
    def primary_energy(self) -> Floats:
        return self.terms.primary_energy.of(self._net_electricity, self.purchases.gas)

    @property
    def primary_energy_bought(self) -> Floats:
        """The same, with no credit for exports."""
        return self.terms.primary_energy.of(self.electricity, self.purchases.gas)

    @cached_property
    def _components(self) -> dict[str, tuple[Component, ...]]:
        """The equipment under each part of the annual cost, at the prices that are paid."""
        factor = self.terms.solar.price_factor if self.terms.solar else 1.0
        solar = {name: (Component(price * factor, life),) for name, (price, life) in self.equipment.solar.items()}
        other = {name: (component,) for name, component in self.equipment.other.items()}
        return {**solar, **other, "backup": self.equipment.backup}

    def _investment_in(self, *names: str) -> Floats:
        return sum((component.investment for name in names for component in self._components[name]), np.zeros(1))

    @cached_property
    def solar_investment(self) -> Floats:
        return self._investment_in(*self.equipment.solar)

    @cached_property
    def backup_investment(self) -> Floats:
        return self._investment_in("backup")

    @cached_property
    def investment(self) -> Floats:
        """The first price of all the equipment, before any subsidy."""
        return self.solar_investment + self.backup_investment + self._investment_in(*self.equipment.other)

    @cached_property
    def subsidy(self) -> Floats:
        solar = self.terms.solar
        if solar is None:
            return np.zeros(1)
        return np.minimum(solar.subsidy_share * self.solar_investment + solar.subsidy_fixed, self.solar_investment)

    def _residual(self, life: Floats) -> Floats:
        return self.horizon.residual(life, self.terms.finance.residual_value)

    @property
    def residual_value(self) -> Floats:
        """What is left of the equipment, in the column of the last year."""
        components = (component for each in self._components.values() for component in each)
        return total(Stream(price, self._residual(life)) for price, life in components)

    @cached_property
    def _bill(self) -> Bill:
        purchases = self.purchases
        return self.terms.prices.electricity.bill(purchases.electricity, purchases.exported, purchases.peak)

    def _capital_streams(self) -> dict[str, list[Stream]]:
        return {
            name: [Stream(price, self.horizon.purchases(life) - self._residual(life)) for price, life in components]
            for name, components in self._components.items()
        }

    def _running_streams(self) -> dict[str, list[Stream]]:
        finance, prices, horizon = self.terms.finance, self.terms.prices, self.horizon
        steady = horizon.yearly()
        as_electricity = horizon.yearly(prices.electricity_escalation)
        repayments = horizon.loan(finance.loan.rate, finance.loan.years.round(), finance.inflation)
        return {
            "maintenance": [Stream(finance.maintenance_rate * self.investment, steady)],
            "electricity": [Stream(self._bill.energy, as_electricity)],
            "demand": [Stream(self._bill.demand, as_electricity)],
            "export": [_income(self._bill.credit, as_electricity)],
            "gas": [Stream(prices.gas * self.purchases.gas, horizon.yearly(prices.gas_escalation))],
            "water": [Stream(prices.water * self.purchases.water, steady)],
            "carbon": [Stream(prices.carbon * self.emissions / 1000, steady)],
            "loan": [Stream(finance.loan.share * (self.investment - self.subsidy), repayments)],
        }

    def _solar_streams(self, solar: SolarTerms) -> dict[str, list[Stream]]:
        """The yield that degradation takes is bought again, in proportion to what the first year's displaced."""
        if self.displaced is None:
            raise ValueError("Accounts with solar terms need the energy that the solar equipment displaces.")
        prices, horizon = self.terms.prices, self.horizon
        lost = 1 - horizon.yearly(-solar.degradation_rate)
        electricity_worth = prices.electricity.value(self.displaced.electricity) + self._bill.credit
        tax_credit = solar.tax_credit_share * (self.solar_investment - self.subsidy)
        return {
            "degradation": [
                Stream(electricity_worth, horizon.yearly(prices.electricity_escalation) * lost),
                Stream(prices.gas * self.displaced.gas, horizon.yearly(prices.gas_escalation) * lost),
                Stream(prices.water * self.displaced.water, horizon.yearly() * lost),
            ],
            "incentive": [
                _income(self.subsidy, horizon.once(0)),
                _income(tax_credit / (1 + self.terms.finance.inflation), horizon.once(1)),
            ],
        }

    @cached_property
    def streams(self) -> dict[str, list[Stream]]:
        """Every payment, under its part of the annual cost."""
        solar = self._solar_streams(self.terms.solar) if self.terms.solar else {}
        return {**self._capital_streams(), **self._running_streams(), **solar}

    @cached_property
    def annual_parts(self) -> dict[str, Floats]:
        """The parts that add up to the annual cost."""
        return {name: self.horizon.annual(streams) for name, streams in self.streams.items()}

    @cached_property
    def annual_cost(self) -> Floats:
        """The equal yearly sum that is worth as much as the whole cash flow."""
        return sum(self.annual_parts.values(), np.zeros(1))

    @property
    def annual_capital_cost(self) -> Floats:
        return sum((self.annual_parts[name] for name in self._components), np.zeros(1))

    @property
    def cash_flow(self) -> Floats:
        """What is paid in each year."""
        return total(stream for streams in self.streams.values() for stream in streams)

    def backup_cost(self, backup_electricity: Floats, backup_water: Floats | float = 0.0) -> Floats:
        """The backup's part of the annual cost: its price and upkeep, its electricity and water, and all the gas."""
        parts = self.annual_parts
        upkeep = parts["maintenance"] * _share(self.backup_investment, self.investment)
        electricity = (parts["electricity"] + parts["demand"]) * _share(backup_electricity, self.electricity)
        carbon = self.terms.prices.carbon * self.terms.emissions.of(backup_electricity, self.purchases.gas) / 1000
        water = parts["water"] * _share(backup_water, self.purchases.water)
        return parts["backup"] + upkeep + electricity + water + parts["gas"] + carbon


def _income(amount: Floats, schedule: Floats) -> Stream:
    return Stream(0 - amount, schedule)  # a plain minus would make a negative zero, which tables print as -0


def _share(part: Floats | float, whole: Floats) -> Floats:
    return part / np.where(whole > 0, whole, np.inf)
