import json
import tomllib
from itertools import product

import numpy as np
import pandas as pd
import pytest

import sorpopt
from sorpopt import InputError
from studies.models.catalogue import BUNDLED_STUDIES

COMPARE = tomllib.loads(BUNDLED_STUDIES["compare"].read_text())
PV = {
    "models": {"conventional": {}, "solar-pv": {"variables": {"collector_area_m2": [2, 60], "battery_kwh": [0, 20]}}},
    "compare": {"require": ["solar_fraction >= 0.4"], "population": 32, "tolerance": 0.05, "break_even": False},
}
PV_AS_BUNDLED = COMPARE | {
    "models": {label: COMPARE["models"][label] for label in PV["models"]},
    "compare": PV["compare"] | {"require": COMPARE["compare"]["require"]},
}


@pytest.fixture(scope="module")
def compared(tmp_path_factory):
    folder = tmp_path_factory.mktemp("compare")
    return sorpopt.run("compare", out=folder), folder


def test_compare_ranks_the_plants_that_save_a_fifth_and_says_who_wins(compared):
    result, folder = compared
    table = pd.read_csv(folder / "comparison.csv").set_index("model")
    assert result.warnings == []
    assert list(table["rank"]) == [1, 2, 3, 4, 5] and table["annual_cost"].is_monotonic_increasing
    assert (table["primary_saving_fraction"].drop("conventional") >= 0.2).all()
    assert result.findings[0].startswith("The conventional system wins")
    assert table.loc["solar-absorption", "payback_years"] == "never"
    assert json.loads((folder / "summary.json").read_text())["solar-pv.payback_years"] == "never"
    assert set(result.figures) == {"schematic", "fronts", "costs", "cash_flows", "months", "winner_map", "surrogate"}
    mapped = table.dropna(subset="physics_annual_cost")
    assert list(mapped["physics_annual_cost"]) == pytest.approx(list(mapped["annual_cost"]), rel=0.01)
    assert len(mapped) == 2


def test_the_ranked_design_is_no_dearer_than_its_front_or_a_fine_grid(compared):
    result = compared[0]
    best = result.comparison.set_index("model")["annual_cost"]
    on_fronts = result.front.query("primary_saving_fraction >= 0.2").groupby("model")["annual_cost"].min()
    assert len(on_fronts) == 4 and (on_fronts >= best[on_fronts.index] - 1e-6).all()
    grid = pd.DataFrame(product(np.linspace(2, 20, 500), [0, 2.4, 3, 5]), columns=["collector_area_m2", "battery_kwh"])
    scan = sorpopt.simulate_designs("solar-pv", grid).query("primary_saving_fraction >= 0.2")
    assert best["solar-pv"] <= scan["annual_cost"].min() * (1 + 2e-4)


@pytest.mark.parametrize(
    ("model", "setting", "against"),
    [
        ("solar-pv", "solar-pv.pv_price_per_kw", "all"),
        ("solar-pv", "electricity_price_per_kwh", "all"),
        ("solar-adsorption", "solar-adsorption.solar_price_factor", "all"),
        ("solar-absorption", "solar-absorption.solar_price_factor", "solar"),
    ],
)
def test_a_break_even_price_put_back_makes_two_costs_equal(compared, model, setting, against):
    row = compared[0].break_even.set_index(["model", "setting", "against"]).loc[model, setting, against]
    study = COMPARE | {
        "models": {label: COMPARE["models"][label] for label in (model, row["rival"])},
        "compare": {"require": COMPARE["compare"]["require"], "break_even": False},
    }
    costs = sorpopt.run(study, inputs={setting: row["break_even"]}).comparison["annual_cost"]
    assert list(costs) == pytest.approx([row["annual_cost"]] * 2, rel=1e-3)
    assert costs[0] == pytest.approx(costs[1], rel=1e-3)


def test_a_point_of_the_winner_map_is_a_comparison_at_those_prices(compared):
    point = compared[0].winner_map.iloc[-8]
    prices = dict(point[["electricity_price_per_kwh", "solar_price_factor"]])
    result = sorpopt.run(PV_AS_BUNDLED, inputs=prices)
    assert result.summary["winner"] == point["winner"] == "solar-pv"
    assert result.summary["solar-pv.annual_cost"] == pytest.approx(point["solar-pv.annual_cost"], rel=0.01)
    assert result.findings[0].startswith("solar-pv wins")


def test_the_resolved_study_repeats_a_comparison_on_any_threads(tmp_path):
    first = sorpopt.run(PV, prices="europe-2025", jobs=1, out=tmp_path)
    assert first.comparison.equals(sorpopt.run(tmp_path / "study.toml", jobs=2).comparison)


def test_a_plant_that_cannot_meet_the_constraints_is_left_unranked(tmp_path):
    study = PV | {
        "compare": PV["compare"] | {"require": ["solar_fraction >= 0.9", "collector_area_m2 <= 5"], "break_even": True}
    }
    result = sorpopt.run(study, out=tmp_path)
    assert result.comparison["rank"].isna().tolist() == [False, True]
    assert "solar-pv is not ranked: no design meets" in result.findings[1]


def test_a_gas_backed_plant_that_emits_more_is_pointed_out():
    study = {"models": {"conventional": {}, "solar-adsorption": {}}, "compare": {}, "preset": "gupta-2011"}
    findings = sorpopt.run(study, inputs={"collector_area_m2": 5}).findings
    assert any("solar-adsorption emits more than the conventional system" in each for each in findings)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"models": {"conventional": {}}}, "two or more annual plants"),
        ({"inputs": {"solar-vp.seer": 15}}, "Did you mean 'solar-pv'"),
        ({"compare": {"winner_map": {"seer": [10, 20]}}}, "takes two numeric inputs"),
        ({"compare": {"winner_map": {"seer": [10, 20], "solar-pv.seer": [9, 30]}}}, "set the same input"),
        ({"compare": {"population": 10000, "max_generations": 5000}}, "the limit is 10,000,000"),
        ({"pareto": {"minimise": ["annual_cost"]}}, "takes one model"),
    ],
)
def test_a_mistake_in_a_comparison_is_named(change, message):
    with pytest.raises(InputError, match=message):
        sorpopt.run(PV | change)


def test_a_losing_conventional_system_is_told_the_solar_prices_at_which_it_would_win(compared):
    factor = compared[0].summary["solar-pv.break_even.solar_price_factor"]
    study = PV_AS_BUNDLED | {"compare": PV_AS_BUNDLED["compare"] | {"break_even": True}}
    result = sorpopt.run(study, inputs={"solar_price_factor": 0.35})
    assert result.summary["conventional.break_even.solar_price_factor"] == pytest.approx(factor, rel=0.005)
    assert "the solar equipment of solar-pv at" in result.findings[2]


def test_the_verdict_says_which_constraint_the_conventional_system_misses():
    result = sorpopt.run(PV | {"compare": PV["compare"] | {"require": ["emissions_kg <= 500"]}})
    assert "The conventional system is exempt from the constraints, and misses emissions_kg <= 500." in result.findings
