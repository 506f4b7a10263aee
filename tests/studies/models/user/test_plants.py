"""Plants from outside sorpopt."""

import shutil
import sys

import numpy as np
import pandas as pd
import pytest

import sorpopt
from tests.studies.models.user import toy_plants
from tests.studies.models.user.toy_plants import air_heater, second_boiler

SITE = {"bundled_weather": "greensboro"}
AREA = {"area": {"range": (0, 10), "default": 1}}
PANEL = {"panel": {"size": "area", "price": 100, "life_years": 10}}


@pytest.fixture
def installed(tmp_path, monkeypatch):
    """A package outside the checkout, laid out as pip installs one."""
    packages = tmp_path / "site-packages"
    record = packages / "their_plants-1.0.dist-info"
    record.mkdir(parents=True)
    (record / "METADATA").write_text("Name: their-plants\nVersion: 1.0\n")
    (record / "entry_points.txt").write_text("[sorpopt.models]\nair-heater = their_plants:air_heater\n")
    shutil.copy(toy_plants.__file__, packages / "their_plants.py")
    monkeypatch.syspath_prepend(packages)
    yield
    sys.modules.pop("their_plants", None)


def comparison(price):
    return {
        "site": SITE,
        "models": {"conventional": {}, "air-heater": {"inputs": {"panel_price": price}}},
        "variables": {"panel_area_m2": [2, 30]},
        "compare": {"population": 16, "tolerance": 0.5},
    }


def test_an_installed_plant_is_ranked_and_wins_below_its_break_even_price(installed, tmp_path):
    """The break-even price is checked by running the comparison again on both sides of it."""
    dear = sorpopt.run(comparison(600), out=tmp_path / "dear", jobs=1)
    assert list(dear.comparison["model"]) == ["conventional", "air-heater"]
    break_even = dear.break_even.set_index("setting").loc["air-heater.panel_price", "break_even"]
    winners = [sorpopt.run(comparison(factor * break_even), jobs=1).summary["winner"] for factor in (0.95, 1.05)]
    assert winners == ["air-heater", "conventional"]
    assert "air-heater" in (tmp_path / "dear/report.html").read_text(encoding="utf-8")
    assert sorpopt.run(tmp_path / "dear/study.toml", jobs=1).comparison.equals(dear.comparison)


@pytest.mark.parametrize("order", [1, -1])
def test_a_plant_that_is_best_not_built_neither_wins_nor_breaks_even_by_a_tie(order):
    """The first square metre saves the most, so the break-even price is where a tiny panel saves nothing."""
    models = {"conventional": {}, "heater": {"model": air_heater, "inputs": {"panel_price": 400}}}
    study = {"site": SITE, "models": dict(list(models.items())[::order]), "variables": {"panel_area_m2": [0, 40]}}
    result = sorpopt.run(study | {"compare": {"population": 16, "tolerance": 0.5}}, jobs=1)
    tiny = pd.DataFrame({"panel_area_m2": 0.1, "panel_price": [0, 400]})
    when_free, when_dear = sorpopt.simulate_designs(air_heater, tiny, site=SITE, jobs=1)["annual_saving"]

    assert result.summary["winner"] == "conventional"
    assert any("heater is best not built" in each for each in result.findings)
    break_even = result.summary["heater.break_even.panel_price"]
    assert break_even == pytest.approx(400 * when_free / (when_free - when_dear), rel=0.02)


def test_a_plant_that_uses_no_sun_is_credited_with_its_service_and_is_not_called_solar():
    trace = sorpopt.simulate_hourly(second_boiler, site=SITE)
    given = trace["heating_load_kw"].clip(upper=3)
    assert trace["added_heating_kw"].to_numpy() == pytest.approx(given.to_numpy(), abs=1e-4)
    assert trace["backup_heating_kw"].sum() == pytest.approx(trace["heating_load_kw"].sum() - given.sum(), rel=1e-5)
    assert sorpopt.simulate(second_boiler, site=SITE)["served_kwh"] == pytest.approx(given.sum(), rel=1e-5)

    study = {"site": SITE, "variables": {"boiler_kw": [1, 9]}}
    search = {"population": 8, "tolerance": 0.5}
    compared = study | {"models": {"conventional": {}, "boiler": {"model": second_boiler}}, "compare": search}
    searched = study | {"model": second_boiler, "pareto": search | {"minimise": ["annual_cost"]}}
    text = " ".join(sentence for each in (compared, searched) for sentence in sorpopt.run(each, jobs=1).findings)
    assert "solar" not in text
    assert "sun" not in text


def test_a_mistake_in_the_function_is_neither_a_trace_nor_a_silent_verdict():
    @sorpopt.plant(inputs=AREA, equipment=PANEL, money="USD of 2024")
    def misspelt(year, area):
        return {"cooling_kw": year["cool"]}

    with pytest.raises(sorpopt.InputError, match=r"KeyError: 'cool', at line \d+ in misspelt"):
        sorpopt.simulate_hourly(misspelt)
    study = {"models": {"conventional": {}, "mine": {"model": misspelt}}, "compare": {"population": 8}}
    with pytest.warns(sorpopt.StudyWarning) as raised:
        sorpopt.run(study, jobs=1)
    assert any("mine could not run" in str(each.message) for each in raised)


def test_counts_round_off_gaps_in_a_trace_and_a_frames_outputs_are_taken_as_meant():
    equipment = {"module": {"size": "modules", "price": np.int64(100), "life_years": 10}}
    declared = {"outputs": {"pumps": "-"}, "trace": ["cop"], "money": "USD of 2024"}

    @sorpopt.plant(inputs={"modules": {"integers": (1, 5)}}, equipment=equipment, **declared)
    def cooler(year, modules):
        cooling = year["cooling_load_kw"].astype("float32")
        columns = {"electricity_kw": 0.3 - 0.1 * 3, "cop": cooling / cooling, "pumps": len(range(modules))}
        return pd.DataFrame({"cooling_kw": cooling, **columns})

    year = sorpopt.simulate(cooler, site=SITE)
    assert (year["status"], year["pumps"]) == ("ok", 3)
    assert sorpopt.simulate_hourly(cooler, site=SITE)["cop"].isna().any()


def test_a_default_that_a_shared_input_would_override_is_refused():
    plant = sorpopt.plant(inputs=AREA, equipment=PANEL, money="USD of 2024")(lambda year, area, seer=20: {})
    with pytest.raises(sorpopt.InputError, match="seer is an input of every plant"):
        sorpopt.simulate(plant)


def test_its_saving_follows_by_hand_from_the_heat_that_it_gives():
    inputs = {"heat_pump": "constant", "degradation_rate": 0, "maintenance_rate": 0, "electricity_price_per_kwh": 0.2}
    inputs["hspf"] = 9
    trace = sorpopt.simulate_hourly(air_heater, inputs=inputs, site=SITE)
    year = sorpopt.simulate(air_heater, inputs=inputs, site=SITE)
    heat = np.minimum(0.5 * 20 * trace["plane_irradiance_w_m2"] / 1000, trace["heating_load_kw"]).sum()
    annuity = 0.08 / (1 - 1.08**-20)
    assert year["annual_saving"] == pytest.approx(0.2 * heat * (3.41214 / 9 - 0.02) - 150 * 20 * annuity, abs=0.01)
    assert year["solar_fraction"] == pytest.approx(heat / year["load_kwh"], rel=1e-5)
    assert year["spilled_kwh"] == pytest.approx(trace["offered_kw"].sum() - heat)


def test_a_boiler_beside_a_boiler_saves_no_gas_and_is_not_solar():
    inputs = {"conventional_system": "chiller-and-boiler", "burner_efficiency": 0.8}
    year = sorpopt.simulate(second_boiler, inputs=inputs, site=SITE, prices="europe-2025")
    reference = sorpopt.simulate("conventional", inputs=inputs, site=SITE, prices="europe-2025")
    assert year["gas_kwh"] == pytest.approx(reference["gas_kwh"], rel=1e-6)
    assert year["annual_degradation_cost"] == 0
    assert (year["solar_fraction"], year["status"]) == (0, "ok")


def test_its_tornado_moves_its_own_inputs_and_the_shared_prices():
    study = {"model": air_heater, "site": SITE, "tornado": {}, "variables": {"panel_area_m2": [10, 30]}}
    with pytest.warns(sorpopt.StudyWarning, match="middle"):
        swings = sorpopt.run(study, jobs=1).tornado.set_index("input")["swing"]
    assert (swings[["panel_price", "panel_life_years", "panel_efficiency", "electricity_price_per_kwh"]] > 0).all()


def test_designs_that_differ_only_in_prices_share_one_call():
    calls = []

    @sorpopt.plant(inputs=AREA, equipment=PANEL, money="USD of 2024")
    def counted(year, area):
        calls.append(area)
        return {}

    table = sorpopt.simulate_designs(counted, pd.DataFrame({"panel_price": [100, 200, 300]}), jobs=1)
    assert calls == [1]
    assert np.diff(table["investment"]) == pytest.approx([100, 100])


def test_its_own_price_is_never_taken_for_another_currency():
    with pytest.raises(sorpopt.InputError, match=r"panel_price is in USD of 2024.*EUR of 2025.*Set panel_price"):
        sorpopt.simulate(air_heater, prices="europe-2025")
    assert sorpopt.simulate(air_heater, prices="europe-2025", inputs={"panel_price": 140})["status"] == "ok"


@pytest.mark.parametrize(
    ("returned", "status"),
    [
        (lambda year: {"cooling_kw": year["cooling_load_kw"] + 1}, "cooling_kw is above cooling_load_kw"),
        (lambda year: {"electricity_kw": -1}, "negative electricity_kw"),
        (lambda year: {"gas_kw": np.nan}, "NaN"),
        (lambda year: {"solar_share": 2}, "above 1"),
        (lambda year: 1 / 0, "ZeroDivisionError"),
    ],
)
def test_a_year_that_cannot_be_true_fails_its_own_design(returned, status):
    @sorpopt.plant(inputs=AREA, equipment=PANEL, money="USD of 2024")
    def broken(year, area):
        return returned(year) if area > 5 else {}

    table = sorpopt.simulate_designs(broken, pd.DataFrame({"area": [1, 9]}), jobs=1)
    assert table["status"][0] == "ok"
    assert status in table["status"][1]


@pytest.mark.parametrize(
    ("returned", "message"),
    [
        ({"heat_kw": 0}, "unknown flow or output 'heat_kw'. Did you mean 'heating_kw'"),
        ({"heating_kw": np.zeros(24)}, "8,760 hours"),
        (3.0, "Return a mapping"),
    ],
)
def test_an_unknown_or_misshapen_flow_is_refused(returned, message):
    plant = sorpopt.plant(inputs=AREA, equipment=PANEL, money="USD of 2024")(lambda year, area: returned)
    with pytest.raises(sorpopt.InputError, match=message):
        sorpopt.simulate(plant)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"money": None}, "needs its currency and year"),
        ({"equipment": {"panel": {"price": 1}}}, "needs a price and life_years"),
        ({"equipment": {"panel": {**PANEL["panel"], "size": "aera"}}}, "Did you mean 'area'"),
        ({"equipment": {"panel": {**PANEL["panel"], "life_years": 0}}}, "out of range"),
        ({"equipment": {"panel": {**PANEL["panel"], "price": "gold_price"}}}, "unknown price 'gold_price'"),
        ({"equipment": {"panel": {**PANEL["panel"], "price": "collector_price_per_m2"}}}, "each of flat-plate"),
        ({"equipment": {"panel": {**PANEL["panel"], "size": ["area"]}}}, "unknown numeric input"),
        ({"equipment": ["panel"]}, "equipment is not a mapping"),
        ({"outputs": ["spilled"]}, "outputs is not a mapping"),
        ({"trace": "tank_c"}, "trace is not a list"),
        ({"equipment": {"backup": PANEL["panel"]}}, "annual_backup_cost is taken"),
        ({"equipment": {"water": PANEL["panel"]}}, "annual_water_cost is taken"),
        ({"equipment": {"export": PANEL["panel"]}}, "part of every plant's annual cost"),
        ({"outputs": {"npv": "$"}}, "npv is taken"),
        ({"trace": ["air_c"]}, "air_c is taken"),
        ({"inputs": {}}, "area is no input"),
    ],
)
def test_a_mistake_in_the_declaration_is_named(changes, message):
    declared = {"inputs": AREA, "equipment": PANEL, "money": "USD of 2024"} | changes
    with pytest.raises(sorpopt.InputError, match=message):
        sorpopt.describe(sorpopt.plant(**declared)(lambda year, area: {}))


def test_a_plant_that_reports_an_export_but_no_generation_gets_its_verdict():
    @sorpopt.plant(inputs=AREA, equipment=PANEL, money="USD of 2024", outputs={"exported_kwh": "kWh/year"})
    def exporter(year, area):
        return {"heating_kw": 0.1 * year["heating_load_kw"], "exported_kwh": 500 * area}

    models = {"conventional": {}, "exporter": {"model": exporter, "inputs": {"area": 1}}}
    findings = sorpopt.run({"site": SITE, "models": models, "compare": {"break_even": False}}).findings
    assert findings[0].startswith("exporter wins")
    assert not any("export_saves" in each for each in findings)
