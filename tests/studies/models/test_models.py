import numpy as np
import pandas as pd
import pytest

import sorpopt
from studies.errors import StudyWarning

PLANT = "solar-adsorption"


def test_guptas_capacity_peaks_between_380_and_500_s():
    table = sorpopt.simulate_designs(
        "two-bed-chiller", pd.DataFrame({"cycle_time_s": range(200, 1000, 10)}), preset="gupta-2011"
    )
    assert 380 <= table["cycle_time_s"][table["cooling_kw"].idxmax()] <= 500


def test_default_chiller_behaves_like_a_real_one():
    """Wang, Chua and Ng (2005) measured a COP of 0.46 at these temperatures."""
    assert 0.35 < sorpopt.simulate("two-bed-chiller")["cop"] < 0.6
    table = sorpopt.simulate_designs("two-bed-chiller", pd.DataFrame({"cycle_time_s": range(200, 2401, 100)}))
    assert table["cop"].is_monotonic_increasing
    assert 0 < table["scp_w_kg"].idxmax() < len(table) - 1
    assert table["heating_cop"].to_numpy() == pytest.approx(1 + table["cop"].to_numpy(), rel=1e-3)


def test_designs_that_cannot_work_get_reasons_and_spare_the_batch():
    designs = pd.DataFrame(
        {"hot_water_c": [85, 40, 30, 85, 95], "heat_recovery_s": [0, 0, 0, 300, 0], "evaporator_c": [12, 12, 12, 12, 1]}
    )
    table = sorpopt.simulate_designs("two-bed-chiller", designs, inputs={"cycle_time_s": 600})
    assert [status[:12] for status in table["status"]] == [
        "ok",
        "no lift: the",
        "no lift: the",
        "recovery lea",
        "the evaporat",
    ]
    assert np.isfinite(table["cop"]).all()


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("collector_area_m2", [10, 40]),
        ("storage_volume_m3", [0.3, 3]),
        ("adsorbent_mass_kg", [10, 100]),
        ("cycle_time_s", [300, 1500]),
    ],
)
def test_each_design_variable_acts_through_physics_and_cost(name, values):
    change = sorpopt.simulate_designs(PLANT, pd.DataFrame({name: values})).drop(columns="status").diff().iloc[1]
    assert change["solar_fraction"] > 0.1
    assert change["annual_electricity_cost"] < 0
    assert change["annual_capital_cost"] != 0


def test_too_little_adsorbent_leaves_load_to_the_heat_pump_or_unmet_with_gas():
    designs = pd.DataFrame({"backup": ["electric", "gas", "gas"], "adsorbent_mass_kg": [10, 10, 200]})
    unmet = sorpopt.simulate_designs(PLANT, designs)["unmet_fraction"]
    assert unmet[0] == unmet[2] == 0
    assert unmet[1] > 0.2


def test_tower_beats_dry_cooler_in_the_desert_and_uses_water(phoenix):
    wet, dry = (sorpopt.simulate(PLANT, inputs={"rejection": kind}, **phoenix) for kind in ("wet-tower", "dry-cooler"))
    assert wet["solar_fraction"] > dry["solar_fraction"] + 0.1
    assert wet["water_m3"] > dry["water_m3"] == 0


@pytest.mark.parametrize(
    ("name", "options"),
    [
        (PLANT, {}),
        (PLANT, {"inputs": {"backup": "gas", "adsorbent_mass_kg": 40}}),
        (PLANT, {"preset": "gupta-2011"}),
        ("solar-absorption", {"inputs": {"backup": "gas", "chiller_size_kw": 5}}),
        ("solar-pv", {}),
        ("conventional", {"inputs": {"conventional_system": "chiller-and-boiler"}}),
    ],
)
def test_hourly_trace_serves_each_hours_load_and_adds_up_to_the_year(name, options):
    trace, year = sorpopt.simulate_hourly(name, **options), sorpopt.simulate(name, **options)
    load = trace.filter(like="_load_kw").sum(axis=1)
    solar = trace.filter(like="solar_").sum(axis=1)
    served = solar + trace.filter(like="backup_").sum(axis=1) + trace["unmet_kw"]
    assert served.to_numpy() == pytest.approx(load.to_numpy(), abs=1e-3)
    assert solar.sum() / load.sum() == pytest.approx(year["solar_fraction"], abs=1e-5)
    assert trace[["electricity_kw", "gas_kw"]].sum().to_numpy() == pytest.approx(
        [year["electricity_kwh"], year["gas_kwh"]], rel=1e-4
    )
    assert "tank_c" not in trace or trace["tank_c"].max() <= 95.001


def test_costs_follow_from_prices_by_hand():
    inputs = {"discount_rate": 0, "rejection_price_per_kw": 0, "degradation_rate": 0, "storage_volume_m3": 2.5}
    inputs |= {"heat_pump": "constant", "house_peak_kw": 17.6, "hot_water_l_day": 0}
    plant = sorpopt.simulate(PLANT, inputs=inputs, prices="gupta-2011")
    peak = sorpopt.simulate_hourly(PLANT, inputs=inputs)[["cooling_load_kw", "heating_load_kw"]].max(axis=None)
    parts = {20: 209 * 40 + 264.96 + 779.11 * 2.5, 15: 8000 + 100 * 120 + 304.3 * peak}
    capital = sum(price / life for life, price in parts.items())
    running = 0.01 * sum(parts.values()) + 0.12 * plant["electricity_kwh"] + 1.5 * plant["water_m3"]
    assert (plant["annual_capital_cost"], plant["annual_cost"]) == pytest.approx((capital, capital + running))
    assert plant["cost_per_useful_kwh"] == pytest.approx(plant["annual_cost"] / plant["load_kwh"])


def test_orientation_and_the_house_can_vary_within_a_batch():
    designs = pd.DataFrame({"azimuth_deg": [180, 0, 180], "house_ua_w_k": [400, 400, 800]})
    table = sorpopt.simulate_designs(PLANT, designs)
    assert table["annual_cost"][0] == pytest.approx(sorpopt.simulate(PLANT)["annual_cost"])
    assert table["collected_kwh"][1] < 0.9 * table["collected_kwh"][0]
    assert table["load_kwh"][2] > 1.1 * table["load_kwh"][0]


def test_rated_cooling_is_the_chillers_own():
    chiller = sorpopt.simulate("two-bed-chiller", inputs={"evaporator_c": 15})
    assert sorpopt.simulate(PLANT)["rated_cooling_kw"] == pytest.approx(chiller["cooling_kw"], rel=0.01)


def test_a_plant_without_collectors_works_and_has_no_solar_cooling_or_heating():
    plant = sorpopt.simulate(PLANT, inputs={"collector_area_m2": 0, "hot_water_l_day": 0})
    assert (plant["status"], plant["solar_fraction"]) == ("ok", 0)


def test_an_input_without_effect_is_pointed_out():
    with pytest.warns(StudyWarning, match="burner_c has no effect: it needs backup = gas"):
        sorpopt.simulate(PLANT, inputs={"burner_c": 90})


def test_an_absorption_plant_that_would_freeze_says_so_and_spares_the_batch():
    table = sorpopt.simulate_designs("solar-absorption", pd.DataFrame({"chilled_water_c": [15, 5]}))
    assert [status[:27] for status in table["status"]] == ["ok", "the evaporator would freeze"]


def test_an_absorption_plants_rating_is_its_chillers_and_follows_its_construction():
    designs = pd.DataFrame({"evaporator_ua_w_k_kw": [200, 500]})
    chillers = sorpopt.simulate_designs("absorption-chiller", designs, inputs={"chilled_water_c": 15})
    plants = sorpopt.simulate_designs("solar-absorption", designs)
    assert list(plants["rated_cooling_kw"]) == pytest.approx(list(chillers["cooling_kw"]), rel=0.01)
