"""Verdicts as a sceptical buyer reads them. Each expected answer comes from running the plant in question directly."""

import tomllib

import pandas as pd
import pytest

import sorpopt
from studies.models.catalogue import BUNDLED_STUDIES, find_model
from tests.released.recording import loads_by_formula

pytestmark = pytest.mark.filterwarnings("ignore:.*had not converged")

COMPARE = tomllib.loads(BUNDLED_STUDIES["compare"].read_text())
DEFAULT = tomllib.loads(BUNDLED_STUDIES["default"].read_text())
QUICK = {"population": 32, "tolerance": 0.02}
RANKING = COMPARE | {"compare": {"require": COMPARE["compare"]["require"], "break_even": False, **QUICK}}
FRONT = {key: DEFAULT[key] for key in ("model", "variables")} | {"pareto": DEFAULT["pareto"] | QUICK}
GREENSBORO = {"bundled_weather": "greensboro"}
SAND_POINT = {"bundled_weather": "sand-point"}


def among(study, *labels):
    return study | {"models": {label: study["models"][label] for label in labels}}


def meets_the_bundled_constraints(outputs):
    served = max(outputs["unmet_cooling_fraction"], outputs["unmet_heating_fraction"]) <= 0.01
    return outputs["status"] == "ok" and served and outputs["primary_saving_fraction"] >= 0.2


@pytest.mark.filterwarnings("ignore:unmet_cooling_fraction is")
@pytest.mark.parametrize("backup", ["reference", "electric", "gas"])
@pytest.mark.parametrize("city", ["miami", "amsterdam"])
def test_no_part_of_the_best_plant_can_go_without_a_higher_cost_or_a_missed_constraint(city, backup, request):
    where = {} if city == "miami" else {"weather": request.getfixturevalue("data") / "weather/amsterdam.epw"}
    table = sorpopt.run(RANKING, inputs={"backup": backup}, **where).comparison.set_index("model")
    reference = "chiller-and-boiler" if backup == "gas" else "heat-pump"
    solar = table[table["rank"].notna()].drop("conventional")
    label, design = next(solar.iterrows())
    sizes = [each.input for each in find_model(label).year.sizes if design.get(each.input, 0) > 0]
    inputs = {name: design[name] for name in (each.input for each in find_model(label).year.sizes) if name in design}
    inputs |= design[["cycle_time_s"]].dropna().to_dict() | {"conventional_system": reference}
    if label != "solar-pv":
        inputs["backup"] = backup

    whole = sorpopt.simulate(label, inputs=inputs, **where)
    assert whole["annual_cost"] == pytest.approx(design["annual_cost"], rel=1e-5)
    assert sizes and design["fuel_change_saving"] == 0
    for name in sizes:
        without = sorpopt.simulate(label, inputs=inputs | {name: 0}, **where)
        assert without["annual_cost"] > whole["annual_cost"] or not meets_the_bundled_constraints(without), name


def test_a_gas_backup_is_set_against_a_chiller_and_boiler_and_must_serve_the_cooling():
    result = sorpopt.run(FRONT, site=GREENSBORO, prices="europe-2025", inputs={"backup": "gas"})
    boiler = {"conventional_system": "chiller-and-boiler"}
    reference = sorpopt.simulate("conventional", site=GREENSBORO, prices="europe-2025", inputs=boiler)
    assert result.summary["conventional_annual_cost"] == pytest.approx(reference["annual_cost"])
    assert result.front["unmet_cooling_fraction"].max() <= 0.01
    assert result.front["annual_saving"].max() < 0
    assert "keep the conventional system" in result.findings[0]


def test_a_change_of_fuel_is_not_credited_to_the_sun():
    """Electricity is dear and gas is cheap here, so a boiler alone beats the heat pump."""
    prices = {"electricity_price_per_kwh": 0.6, "gas_price_per_kwh": 0.02}
    inputs = prices | {"backup": "gas", "conventional_system": "heat-pump"}
    study = {"models": {"conventional": {}, "solar-thermal": {}}, "compare": {"break_even": False}}
    result = sorpopt.run(study, site=SAND_POINT, inputs=inputs)

    def cost(system):
        given = prices | {"conventional_system": system}
        return sorpopt.simulate("conventional", site=SAND_POINT, inputs=given)["annual_cost"]

    by_fuel = cost("heat-pump") - cost("chiller-and-boiler")
    by_parts = result.summary["solar-thermal.annual_cost"] - cost("chiller-and-boiler")
    answer = " ".join(result.findings[:2])
    assert "only by its change of fuel" in answer and "paying back" not in answer
    assert f"the change of fuel saves ${by_fuel:,.0f} a year, and the added parts lose ${by_parts:,.0f}" in answer


def test_gas_passes_over_the_pv_plant_and_moves_everyones_yardstick():
    study = {"models": {"conventional": {}, "solar-pv": {}, "solar-thermal": {}}, "compare": {"break_even": False}}
    table = sorpopt.run(study, site=GREENSBORO, inputs={"backup": "gas"}).comparison.set_index("model")
    yardsticks = (table["annual_cost"] + table["annual_saving"]).drop("conventional")
    assert list(yardsticks) == pytest.approx([table.loc["conventional", "annual_cost"]] * 2)
    assert (table["gas_kwh"] > 0).all()


def test_where_there_is_nothing_to_cool_collectors_alone_beat_the_machine_and_the_report_says_that_it_hardly_runs():
    study = among(RANKING, "conventional", "solar-thermal", "solar-absorption")
    result = sorpopt.run(study, site=GREENSBORO, loads=loads_by_formula("cold") * [0.05, 1, 1, 1])
    table = result.comparison.set_index("model")
    assert list(table.index) == ["conventional", "solar-thermal", "solar-absorption"]
    assert table.loc["solar-absorption", "chiller_size_kw"] == pytest.approx(4.5, rel=0.01)
    assert any(each.startswith("The machine of solar-absorption hardly runs") for each in result.findings)


def test_a_plant_that_cannot_save_a_fifth_shows_its_best_and_blocks_no_verdict():
    """Collectors alone can at most save the hot water's share of the heat pump's electricity."""
    loads = loads_by_formula("mild") * [3, 0, 1, 1]
    result = sorpopt.run(among(RANKING, "conventional", "solar-pv", "solar-thermal"), loads=loads)
    with_water, without = (sorpopt.simulate("conventional", loads=each) for each in (loads, loads * [1, 1, 0, 1]))
    most = 1 - without["electricity_kwh"] / with_water["electricity_kwh"]
    short = result.comparison.set_index("model").loc["solar-thermal"]
    assert pd.isna(short["rank"]) and 0.8 * most < short["primary_saving_fraction"] < most < 0.2
    assert result.summary["winner"] == "conventional"


def test_a_search_takes_no_part_or_one_that_is_sold():
    variables = {"collector_area_m2": [2, 60], "battery_kwh": [0, 6]}
    study = {"model": "solar-pv", "variables": variables, "pareto": FRONT["pareto"]}
    batteries = sorpopt.run(study).front["battery_kwh"]
    assert (batteries == 0).any() and batteries[batteries > 0].min() >= 2.4
    as_before = sorpopt.run(study, preset="defaults-0.1").front["battery_kwh"]
    assert as_before.between(0.01, 2.3).any()


def test_a_size_below_the_least_that_is_sold_is_run_with_a_warning():
    with pytest.warns(sorpopt.StudyWarning, match="the least machine that is sold has 4.5"):
        assert sorpopt.simulate("solar-absorption", inputs={"chiller_size_kw": 1.4})["status"] == "ok"


def test_ranges_follow_the_loads_so_that_a_hundred_times_the_load_gets_a_hundred_times_the_array():
    study = among(RANKING, "conventional", "solar-pv")
    small, large = (sorpopt.run(study, loads=loads_by_formula("mild") * factor).summary for factor in (1, 100))
    assert large["solar-pv.pv_kw"] == pytest.approx(100 * small["solar-pv.pv_kw"], rel=0.01)
    assert large["solar-pv.pv_kw"] == pytest.approx(0.2 * large["solar-pv.collector_area_m2"])


def test_an_auto_range_is_widened_while_the_best_design_presses_on_it_and_the_stored_study_repeats(tmp_path):
    study = RANKING | {"models": {"conventional": {}, "solar-pv": {"inputs": {"battery_kwh": 0}}}}
    roomy = sorpopt.run(study).summary["solar-pv.collector_area_m2"]
    narrow = study | {"variables": {"collector_area_m2": {"auto": [0, round(roomy / 5, 2)]}}}
    result = sorpopt.run(narrow, out=tmp_path)
    assert result.summary["solar-pv.collector_area_m2"] == pytest.approx(roomy, rel=0.01)
    assert "widened the range of collector area" in (tmp_path / "report.json").read_text()
    assert sorpopt.run(tmp_path / "study.toml").comparison.equals(result.comparison)


def test_a_range_is_widened_three_times_at_most_and_the_design_then_says_that_it_is_on_its_bound():
    pareto = {"maximise": ["solar_fraction"], "population": 8, "max_generations": 4}
    study = {"model": "solar-pv", "variables": {"pv_kw": {"auto": [0, 0.1]}}, "pareto": pareto}
    result = sorpopt.run(study)
    assert result.front["pv_kw"].item() == pytest.approx(0.1 * 3**3, rel=1e-3)
    assert any("its PV size at the upper bound (2.70 kW)" in each for each in result.findings)


@pytest.mark.parametrize(
    ("top", "require", "is_named"),
    [
        (20, ["primary_saving_fraction >= 0.2"], False),  # the rival cannot get there within the bound
        (20, ["primary_saving_fraction >= 0.2", "collector_area_m2 <= 20"], True),  # the bound is a real limit
        (20, ["primary_saving_fraction >= 1.5"], True),  # no bound is to blame
        (5000, ["primary_saving_fraction >= 0.2"], True),
    ],
)
def test_no_winner_is_named_while_bounds_shut_out_a_rival(top, require, is_named):
    study = {
        "models": {"conventional": {}, "solar-pv": {"variables": {"collector_area_m2": [2, top]}}},
        "compare": {"require": require, "break_even": False, **QUICK},
    }
    result = sorpopt.run(study, loads=loads_by_formula("mild") * 50)
    assert result.summary["winner"] == ("conventional" if is_named else "none")
    assert result.findings[0].startswith("No winner is named") != is_named


def test_no_winner_is_named_where_a_rival_would_be_cheapest_beyond_its_bound():
    models = {
        "small": {"model": "solar-pv", "variables": {"pv_kw": [0, 0.5]}, "inputs": {"solar_price_factor": 0.1}},
        "large": {"model": "solar-pv", "variables": {"pv_kw": [0, 8]}, "inputs": {"solar_price_factor": 0.3}},
    }
    study = {
        "models": models,
        "inputs": {"battery_kwh": 0, "export": "none"},
        "compare": {"break_even": False, **QUICK},
    }
    result = sorpopt.run(study, inputs={"electricity_price_per_kwh": 0.5})
    assert list(result.comparison["model"]) == ["large", "small"]
    assert result.summary["winner"] == "none" and "shut out small" in result.findings[0]


def test_a_knee_on_the_users_bound_says_so():
    study = FRONT | {"variables": {"collector_area_m2": [5, 80], "adsorbent_mass_kg": [34, 600]}}
    result = sorpopt.run(study, inputs={"building": "process", "storage_volume_m3": 5})
    assert any(
        "knee" in each.lower() and "collector area at the upper bound (80.0 m²)" in each for each in result.findings
    )


def test_a_plant_with_free_heat_and_no_sun_is_ranked():
    """A fired machine needs no sun where gas is free, and with electricity so dear it beats the electric chiller."""
    inputs = {"collector_area_m2": 0, "storage_volume_m3": 0, "backup": "gas", "gas_price_per_kwh": 0}
    study = {"models": {"conventional": {}, "solar-absorption": {}}, "compare": {"break_even": False}}
    result = sorpopt.run(study, inputs=inputs | {"electricity_price_per_kwh": 5})
    assert result.summary["winner"] == "solar-absorption"
    assert result.summary["solar-absorption.solar_fraction"] == 0


def test_a_small_plant_that_pays_is_named_although_it_misses_the_saving_that_was_asked():
    study = among(RANKING, "conventional", "solar-pv")
    study["compare"] = study["compare"] | {"require": ["primary_saving_fraction >= 0.9"]}
    result = sorpopt.run(study, inputs={"solar_price_factor": 0.3, "export": "none"})
    assert result.summary["winner"] == "conventional"
    assert any(each.startswith("A design that misses what was asked would cost less") for each in result.findings)


def test_a_plant_whose_export_pays_by_itself_is_given_no_size_until_its_room_is_limited():
    study = among(RANKING, "conventional", "solar-pv")
    inputs = {"export_price_per_kwh": 0.5}
    answer = " ".join(sorpopt.run(study, inputs=inputs).findings[:3])
    assert "no best size" in answer and "selling its electricity pays by itself" in answer and "build" not in answer
    study["compare"] = study["compare"] | {"require": ["collector_area_m2 <= 50"]}
    assert "build a PV array of 10.0 kW (50.0 m²)" in sorpopt.run(study, inputs=inputs).findings[0]


def test_the_answer_names_the_winners_price_at_which_the_runner_up_would_win():
    study = among(RANKING, "conventional", "solar-pv", "solar-thermal")
    study["compare"] = study["compare"] | {"break_even": True}
    inputs = {"solar_price_factor": 0.1, "export": "none"}
    result = sorpopt.run(study, inputs=inputs)
    winner, second = result.comparison["model"][:2]
    factor = result.summary[f"{second}.break_even_of_winner.solar_price_factor"]
    for change, expected in ((0.95, winner), (1.05, second)):
        dearer = inputs | {f"{winner}.solar_price_factor": change * factor}
        again = sorpopt.run(among(RANKING, winner, second), inputs=dearer)
        assert again.summary["winner"] == expected


@pytest.mark.parametrize("limit", ["investment <= 6000", "payback_years <= 7"])
def test_an_unranked_plants_reason_names_every_constraint_that_holds_it(limit):
    """The plant can save a fifth, but not within that limit."""
    study = among(RANKING, "conventional", "solar-pv")
    study["compare"] = study["compare"] | {"require": ["primary_saving_fraction >= 0.2", limit]}
    status = sorpopt.run(study).summary["solar-pv.status"]
    assert status.startswith("no design meets") and "together" in status and limit in status


def test_with_nothing_asked_the_answer_is_that_no_part_pays():
    study = among(RANKING, "conventional", "solar-pv", "solar-absorption")
    study["compare"] = study["compare"] | {"require": []}
    result = sorpopt.run(study)
    assert result.findings[0].endswith("no added part pays for itself.")
    assert list(result.comparison["model"]) == ["conventional", "solar-pv", "solar-absorption"]


def test_no_search_saves_money_by_leaving_out_the_only_machine_that_cools():
    variables = dict.fromkeys(["collector_area_m2", "storage_volume_m3", "chiller_size_kw"], "auto")
    pareto = {"minimise": ["annual_cost"], "population": 16, "max_generations": 5}
    study = {"model": "solar-absorption", "variables": variables, "pareto": pareto}
    with pytest.warns(sorpopt.StudyWarning, match="unmet_cooling_fraction"):
        result = sorpopt.run(study, inputs={"backup": "gas", "building": "hotel"})
    assert result.front["chiller_size_kw"].item() >= 4.5
    assert "of the cooling unmet, so its cost does not compare" in result.findings[0]


def test_a_front_that_gives_pv_in_both_area_and_kw_runs_again():
    study = {"model": "solar-pv", "variables": {"collector_area_m2": [2, 50]}, "pareto": FRONT["pareto"]}
    front = sorpopt.run(study).front
    again = sorpopt.simulate_designs("solar-pv", front)
    assert list(again["annual_cost"]) == pytest.approx(list(front["annual_cost"]))
    with pytest.raises(sorpopt.InputError, match="both set"):
        sorpopt.simulate_designs("solar-pv", front.assign(pv_kw=1))


def test_a_shared_backup_passes_over_the_pv_plant_in_a_sweep():
    sweep = {"over": {"backup": ["electric", "gas"]}, "outputs": ["annual_cost"]}
    study = {"models": {"solar-pv": {}, "solar-thermal": {}}, "sweep": [sweep]}
    swept = sorpopt.run(study, inputs={"conventional_system": "chiller-and-boiler"}).sweep
    assert dict(swept.groupby("model")["annual_cost"].nunique()) == {"solar-pv": 1, "solar-thermal": 2}


def test_a_plant_with_no_preset_serves_the_same_building_as_one_with_a_published_preset():
    models = {"conventional": {}, "solar-pv": {"preset": "gupta-2011"}}
    study = {"models": models, "prices": "gupta-2011", "inputs": {"house_peak_kw": 17.6}, "compare": {}}
    with pytest.warns(sorpopt.StudyWarning, match="each plant's own inputs"):  # the preset's heat pump is constant
        conventional, solar = sorpopt.run(study).comparison["load_kwh"]
    assert conventional == solar


def test_in_amsterdam_collectors_alone_beat_a_sorption_plant_and_pv_beats_both_at_equal_emissions(data):
    """Heating dominates there, and exported electricity avoids emissions although it meets no load."""
    study = among(RANKING, "solar-pv", "solar-thermal", "solar-adsorption")

    def ranking(limit):
        asked = study | {"compare": study["compare"] | {"require": [limit]}}
        return sorpopt.run(asked, weather=data / "weather/amsterdam.epw").comparison.set_index("model")

    by_sun = ranking("solar_fraction >= 0.4")
    assert list(by_sun.index) == ["solar-thermal", "solar-adsorption", "solar-pv"]
    saved = by_sun.loc["solar-adsorption", "emissions_saved_kg"]
    assert list(ranking(f"emissions_saved_kg >= {saved}").index) == ["solar-pv", "solar-thermal", "solar-adsorption"]


def test_the_price_in_a_fronts_answer_makes_its_design_break_even():
    result = sorpopt.run(FRONT)
    knee = result.recommended.set_index("marks").filter(like="knee", axis=0).iloc[0]
    percent = float(result.findings[2].partition("equipment at ")[2].partition("%")[0])
    factors = pd.DataFrame({"solar_price_factor": [(percent - 0.5) / 100, (percent + 0.5) / 100]})
    sizes = knee[list(FRONT["variables"])].to_dict()
    cheaper, dearer = sorpopt.simulate_designs("solar-adsorption", factors, inputs=sizes)["annual_saving"]
    assert cheaper > 0 > dearer


def test_sobols_ranges_lie_around_the_knee(tmp_path):
    study = FRONT | {"sensitivity": {"outputs": ["annual_cost"], "tolerance": 0.2}}
    result = sorpopt.run(study, out=tmp_path)
    area = result.summary["knee_collector_area_m2"]
    assert f"collector area from {area / 2:.3g}" in (tmp_path / "report.json").read_text()
    total = result.sensitivity.set_index("input")["total"]
    assert total["adsorbent_mass_kg"] < total["collector_area_m2"]


def test_a_run_without_a_search_warns_of_unmet_cooling():
    study = {"model": "solar-absorption", "inputs": {"backup": "gas", "chiller_size_kw": 4.5}, "tornado": {}}
    with pytest.warns(sorpopt.StudyWarning, match="unmet_cooling_fraction is 0"):
        sorpopt.run(study, loads=loads_by_formula("mild") * 5)
