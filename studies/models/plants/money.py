"""From a plant's inputs and ledger to the records that `econ` takes, and from its accounts to the plant's outputs."""

import numpy as np
import pandas as pd

from econ.accounts import Accounts, AccountTerms, Factors, Finance, Loan, Prices, Purchases, SolarTerms
from econ.annuity import unit_cost
from econ.cash_flow import total
from econ.savings import primary_saving_fraction, savings
from econ.tariffs import Periods, Tariff
from physics.units import Floats
from studies.declare.values import OutputColumns, Values, share
from surrogates.plants.flows import BURNER, GAS_MAIN, GRID, HEAT_PUMP, HEATING, HOT_WATER, WATER_MAIN, Flow
from surrogates.plants.ledger import ROUND_OFF, Ledger
from surrogates.plants.parts.backup import electricity_bought, water_bought

_LEAST_UNMET = 10 * ROUND_OFF  # a share of the load below which it is the round-off of several totals
_NO_PRICE = np.zeros(1)  # of what a plant has no part to sell or to buy, and so no input for


def _tariff(values: Values, periods: Periods) -> Tariff:
    peak_price = values["peak_price_per_kwh"][:, None]
    usual_price = values["electricity_price_per_kwh"][:, None]
    return Tariff(
        price=np.where(periods.is_peak, peak_price, usual_price),
        month=periods.month,
        demand_price=values["demand_price_per_kw"],
        export_price=values.get("export_price_per_kwh", _NO_PRICE),
        net_metering=values.get("export") == "net-metering",
    )


def _solar_terms(values: Values) -> SolarTerms:
    return SolarTerms(
        price_factor=values["solar_price_factor"],
        degradation_rate=values["degradation_rate"],
        subsidy_share=values["subsidy_share"],
        subsidy_fixed=values["subsidy_fixed"],
        tax_credit_share=values["tax_credit_share"],
    )


def terms(values: Values, periods: Periods, is_solar: bool) -> AccountTerms:
    """All that a plant's accounts assume. The solar terms are left out for a reference system."""
    return AccountTerms(
        finance=Finance(
            years=values["study_years"],
            discount_rate=values["discount_rate"],
            is_nominal=values["discount_basis"] == "nominal",
            inflation=values["inflation_rate"],
            residual_value=values["residual_value"],
            maintenance_rate=values["maintenance_rate"],
            loan=Loan(share=values["loan_share"], rate=values["loan_rate"], years=values["loan_years"]),
        ),
        prices=Prices(
            electricity=_tariff(values, periods),
            gas=values["gas_price_per_kwh"],
            water=values.get("water_price_per_m3", _NO_PRICE),
            carbon=values["carbon_price_per_t"],
            electricity_escalation=values["electricity_escalation"],
            gas_escalation=values["gas_escalation"],
        ),
        emissions=Factors(electricity=values["grid_emissions_kg_kwh"], gas=values["gas_emissions_kg_kwh"]),
        primary_energy=Factors(electricity=values["grid_primary_factor"], gas=values["gas_primary_factor"]),
        solar=_solar_terms(values) if is_solar else None,
    )


def purchases(ledger: Ledger) -> Purchases:
    """All that crosses a meter."""
    return Purchases(
        electricity=ledger.out_of(GRID),
        exported=ledger.into(GRID),
        peak=ledger["peak"],
        gas=ledger.out_of(GAS_MAIN).sum(axis=1),
        water=ledger.out_of(WATER_MAIN).sum(axis=1),
    )


def _unmet_heating_fraction(ledger: Ledger) -> Floats:
    """The share of the heating and hot water that no part delivered."""
    load = ledger.year("heating_load") + ledger.year("hot_water_load")
    delivered = (ledger.delivered(HEATING) + ledger.delivered(HOT_WATER)).sum(axis=1)
    unmet = share(load - delivered, load)
    return np.where(unmet > _LEAST_UNMET, unmet, 0)


def outputs(ledger: Ledger, accounts: Accounts) -> OutputColumns:
    """The outputs that every plant has."""
    unmet = ledger.year("unmet")  # only cooling can fall short, since every backup heats at the peak load
    return {
        "annual_cost": accounts.annual_cost,
        "annual_capital_cost": accounts.annual_capital_cost,
        "investment": accounts.investment,
        "cost_per_useful_kwh": unit_cost(accounts.annual_cost, ledger.load - unmet),
        "solar_fraction": np.minimum(share(ledger.solar_energy, ledger.load), 1),
        "unmet_fraction": share(unmet, ledger.load),
        "unmet_cooling_fraction": share(unmet, ledger.year("cooling_load")),
        "unmet_heating_fraction": _unmet_heating_fraction(ledger),
        "load_kwh": ledger.load,
        "electricity_kwh": accounts.electricity,
        "gas_kwh": accounts.purchases.gas,
        "water_m3": accounts.purchases.water,
        "emissions_kg": accounts.emissions,
        "primary_energy_kwh": accounts.primary_energy,
        **{f"annual_{name}_cost": cost for name, cost in accounts.annual_parts.items()},
    }


def indicators(ledger: Ledger, own: Accounts, reference: Accounts, counts_export: bool) -> OutputColumns:
    """The outputs by which plants of any kind are compared."""
    delivered = ledger.total(flow for flow in ledger.supplies if not _is_conventional(flow)).sum(axis=1)
    electricity = ledger.total(flow for flow in ledger.flows if flow.is_auxiliary).sum(axis=1)
    return {
        "primary_saving_fraction": primary_saving_fraction(own, reference, counts_export),
        "cost_ratio": np.where(reference.annual_cost > 0, share(own.annual_cost, reference.annual_cost), 1),
        "electrical_cop": np.where((delivered > 0) & (electricity == 0), np.inf, share(delivered, electricity)),
    }


def _is_conventional(supply: Flow) -> bool:
    """Whether a service comes from a heat pump, an electric chiller or a burner."""
    return not {supply.source, supply.sink}.isdisjoint({HEAT_PUMP, BURNER})


def saving_outputs(ledger: Ledger, own: Accounts, reference: Accounts, same_fuel: Accounts) -> OutputColumns:
    """The further outputs of a plant that adds parts to its reference.

    `same_fuel` is the conventional system that runs on the fuel of the plant's backup. It is often the reference.
    """
    saved = savings(own, reference)
    solar_cost = own.annual_cost - own.backup_cost(electricity_bought(ledger).sum(axis=1), water_bought(ledger))
    return {
        "cost_per_solar_kwh": unit_cost(solar_cost, ledger.solar_energy),
        "annual_saving": saved.annual,
        "fuel_change_saving": reference.annual_cost - same_fuel.annual_cost,
        "added_parts_saving": same_fuel.annual_cost - own.annual_cost,
        "npv": saved.present_value,
        "irr": saved.internal_rate,
        "payback_years": saved.payback_years,
        "emissions_saved_kg": saved.emissions,
        "primary_energy_saved_kwh": saved.primary_energy,
        "cost_per_tonne_avoided": saved.cost_per_tonne,
    }


def cash_flow_table(own: Accounts, reference: Accounts) -> pd.DataFrame:
    """The first design's payments, a row a year."""
    cost = own.cash_flow[0]
    year = own.horizon.year[0]
    table = {
        **{name: total(streams)[0] for name, streams in own.streams.items()},
        "cost": cost,
        "nominal_cost": cost * (1 + own.terms.finance.inflation[0]) ** year,
        "present_cost": cost * own.horizon.discount[0],
        "saving": reference.cash_flow[0] - cost,
        "residual_value": own.residual_value[0],
    }
    return pd.DataFrame(table, index=pd.Index(year.astype(int), name="year"))
