"""What a plant saves against the reference system that would serve the same loads."""

from typing import NamedTuple

import numpy as np

from econ.accounts import Accounts
from econ.annuity import Floats, unit_cost
from econ.cash_flow import internal_rate, payback_time


class Savings(NamedTuple):
    """Each is positive where the plant does better than the reference."""

    annual: Floats
    present_value: Floats
    internal_rate: Floats  # real; minus infinity where it never pays
    payback_years: Floats  # undiscounted, and without residual values; infinite for never
    emissions: Floats  # kg a year
    primary_energy: Floats  # kWh a year
    cost_per_tonne: Floats  # of CO₂ avoided, without any carbon price; infinite where none is avoided


def primary_saving_fraction(plant: Accounts, reference: Accounts, counts_export: bool = False) -> Floats:
    """1 - the plant's non-renewable primary energy over the reference's, as in IEA SHC Task 53.

    It counts what each buys. Exports are set against that only with `counts_export`. It is zero where the reference
    buys nothing.
    """
    own = plant.primary_energy if counts_export else plant.primary_energy_bought
    whole = reference.primary_energy_bought
    return (whole - own) / np.where(whole > 0, whole, np.inf)


def savings(plant: Accounts, reference: Accounts) -> Savings:
    annual = reference.annual_cost - plant.annual_cost
    by_year = reference.cash_flow - plant.cash_flow
    avoided = reference.emissions - plant.emissions
    carbon_saving = reference.annual_parts["carbon"] - plant.annual_parts["carbon"]
    is_same = ~by_year.any(axis=1)  # a plant that adds nothing has no return and no payback
    payback = payback_time(by_year + reference.residual_value - plant.residual_value)
    return Savings(
        annual=annual,
        present_value=plant.horizon.present_value(by_year),
        internal_rate=np.where(is_same, -np.inf, internal_rate(by_year, plant.horizon.rate)),
        payback_years=np.where(is_same, np.inf, payback),
        emissions=avoided,
        primary_energy=reference.primary_energy - plant.primary_energy,
        cost_per_tonne=unit_cost(carbon_saving - annual, avoided / 1000),
    )
