"""Plants' bills and cash flows against PySAM, numpy-financial and sums by hand."""

import numpy as np
import numpy_financial as npf
import pandas as pd
import PySAM.Utilityrate5
import pytest

import sorpopt
from sorpopt import InputError
from studies.cases.options import Options

TARIFF = {
    "tariff": "time-of-use",
    "electricity_price_per_kwh": 0.1,
    "peak_price_per_kwh": 0.35,
    "demand_price_per_kw": 12,
}


def pysam_bill(bought, sold, export_price, net_metering=False):
    model = PySAM.Utilityrate5.new()
    model.Lifetime.assign({"analysis_period": 1, "inflation_rate": 0, "system_use_lifetime_output": 0})
    model.SystemOutput.assign({"gen": list(sold), "degradation": [0]})
    model.Load.load = list(bought)
    always = [[1] * 24] * 12
    model.ElectricityRates.assign(
        {
            "en_electricity_rates": 1,
            "rate_escalation": [0],
            "ur_metering_option": 1 if net_metering else 2,  # credits in money; net billing
            "ur_ec_sched_weekday": [[1 + (15 <= hour < 20) for hour in range(24)]] * 12,
            "ur_ec_sched_weekend": always,
            "ur_ec_tou_mat": [[1, 1, 1e38, 0, 0.1, export_price], [2, 1, 1e38, 0, 0.35, export_price]],
            "ur_dc_enable": 1,
            "ur_dc_flat_mat": [[month, 1, 1e38, 12] for month in range(12)],
            "ur_dc_tou_mat": [[1, 1, 1e38, 0]],
            "ur_dc_sched_weekday": always,
            "ur_dc_sched_weekend": always,
        }
    )
    model.execute()
    return model.Outputs.utility_bill_w_sys_year1


@pytest.mark.parametrize("name", ["conventional", "solar-pv", "solar-absorption"])
def test_a_time_of_use_bill_with_demand_charges_is_pysams(name):
    inputs = TARIFF | ({"export_price_per_kwh": 0.05, "battery_kwh": 3} if name == "solar-pv" else {})
    trace, year = sorpopt.simulate_hourly(name, inputs=inputs), sorpopt.simulate(name, inputs=inputs)
    ours = year["annual_electricity_cost"] + year["annual_demand_cost"] + year.get("annual_export_cost", 0)
    assert ours == pytest.approx(
        pysam_bill(trace["electricity_kw"], trace.get("exported_kw", np.zeros(8760)), 0.05), rel=0.005
    )


def test_net_metering_cancels_the_energy_charge_and_sells_only_the_surplus():
    inputs = {"export": "net-metering", "electricity_price_per_kwh": 0.2, "export_price_per_kwh": 0.05}
    table = sorpopt.simulate_designs("solar-pv", pd.DataFrame({"collector_area_m2": [8, 60]}), inputs=inputs)
    net = (table["electricity_kwh"] - table["exported_kwh"]).to_numpy()
    assert net[0] > 0 > net[1]
    assert list(table["annual_electricity_cost"] + table["annual_export_cost"]) == pytest.approx(net * [0.2, 0.05])


@pytest.mark.parametrize("rate", [0, 0.06])
def test_a_plants_npv_and_irr_are_numpy_financials_of_its_cash_flow(rate):
    inputs = {"discount_rate": rate, "electricity_price_per_kwh": 0.6, "electricity_escalation": 0.02, "battery_kwh": 1}
    case = Options(inputs=inputs | {"subsidy_share": 0.2, "tax_credit_share": 0.1, "loan_share": 0.3}).case("solar-pv")
    flow, outputs = case.evaluator.cash_flow(case.values({}, 1)), case.evaluate({})
    assert outputs["npv"] == pytest.approx(npf.npv(rate, flow["saving"]))
    assert outputs["irr"] == pytest.approx(npf.irr(flow["saving"]))
    assert outputs["annual_cost"] == pytest.approx(-npf.pmt(rate, 20, npf.npv(rate, flow["cost"])))
    assert 0 < outputs["payback_years"] < 20


def test_a_nominal_rate_gives_the_cost_of_its_real_rate():
    nominal = {"discount_basis": "nominal", "discount_rate": 1.05 * 1.03 - 1, "inflation_rate": 0.03}
    costs = [sorpopt.simulate("solar-pv", inputs=each)["annual_cost"] for each in (nominal, {"discount_rate": 0.05})]
    assert costs[0] == pytest.approx(costs[1])


def test_emissions_primary_energy_and_the_cost_of_a_tonne_by_hand():
    base = sorpopt.simulate("conventional")
    fired = {"backup": "gas", "conventional_system": "heat-pump"}
    plant = sorpopt.simulate("solar-absorption", inputs=fired)
    emitted = 0.403 * plant["electricity_kwh"] + 0.181 * plant["gas_kwh"]
    assert plant["emissions_kg"] == pytest.approx(emitted)
    assert plant["primary_energy_saved_kwh"] == pytest.approx(
        2.3 * (base["electricity_kwh"] - plant["electricity_kwh"]) - 1.1 * plant["gas_kwh"]
    )
    per_tonne = (plant["annual_cost"] - base["annual_cost"]) / (base["emissions_kg"] - emitted) * 1000
    assert plant["cost_per_tonne_avoided"] == pytest.approx(per_tonne)
    taxed = sorpopt.simulate("solar-absorption", inputs=fired | {"carbon_price_per_t": per_tonne})
    assert taxed["annual_saving"] == pytest.approx(0, abs=1e-6)


def book(tmp_path, head, prices="electricity_price_per_kwh = 0.4"):
    (tmp_path / "book.toml").write_text(f'source = "my quotes"\n{head}\n[prices]\n{prices}\n')
    return tmp_path / "book.toml"


def test_a_users_book_overrides_the_one_that_it_is_based_on(tmp_path):
    mine = book(tmp_path, 'currency = "CHF"\nyear = 2026\nbased_on = "us-2024"\nconversion = 0.5')
    table = sorpopt.describe("conventional", prices=mine).set_index("name")
    assert table.loc["electricity_price_per_kwh", ["default", "unit", "source"]].tolist() == [
        0.4,
        "CHF/kWh",
        "my quotes",
    ]
    costs = [sorpopt.simulate("conventional", prices=each)["annual_capital_cost"] for each in (mine, None)]
    assert costs[0] == pytest.approx(costs[1] / 2)


@pytest.mark.parametrize(
    ("head", "prices", "message"),
    [
        ('based_on = "us-2024"', "", "Add conversion"),
        ("", "", "needs electric_chiller_price_per_kw"),
        ('based_on = "europe-2025"', "gas_price = 1", "line 6: unknown price 'gas_price'"),
        ('based_on = "europe-2025"', "gas_price_per_kwh = -1", "is not a price"),
    ],
)
def test_a_mistake_in_a_book_is_named(tmp_path, head, prices, message):
    with pytest.raises(InputError, match=message):
        sorpopt.simulate("conventional", prices=book(tmp_path, f'currency = "EUR"\nyear = 2025\n{head}', prices))


def test_currencies_are_never_mixed():
    with pytest.raises(InputError, match="sets machine_price_fixed in USD of 2011"):
        sorpopt.simulate("solar-adsorption", preset="gupta-2011", prices="europe-2025")
    with pytest.raises(InputError, match=r"USD of 2011.*USD of 2024"):
        sorpopt.run({"models": {"solar-pv": {"preset": "gupta-2011"}, "conventional": {}}, "compare": {}})


def test_a_plant_does_not_pay_back_by_its_residual_value():
    inputs = {"collector_area_m2": 13, "battery_kwh": 0.75, "export": "net-metering"}
    table = sorpopt.simulate_designs("solar-pv", pd.DataFrame({"study_years": [1, 5, 10]}), inputs=inputs)
    assert list(table["payback_years"]) == [np.inf] * 3


def test_with_a_linear_residual_value_the_return_is_the_discount_rate_that_makes_the_npv_zero():
    inputs = {"battery_kwh": 1, "export": "net-metering", "residual_value": "linear", "study_years": 10}
    returns = sorpopt.simulate_designs("solar-pv", pd.DataFrame({"discount_rate": [0, 0.3]}), inputs=inputs)["irr"]
    assert returns[0] == pytest.approx(returns[1])
    assert sorpopt.simulate("solar-pv", inputs=inputs | {"discount_rate": returns[0]})["npv"] == pytest.approx(
        0, abs=1e-3
    )
