"""A heat pump's ratings by their own names."""

import numpy as np
import pandas as pd
import pytest

import sorpopt
from physics.machines import heat_pump
from physics.site.house import Loads
from studies.cases.options import Options

RATINGS = {"seer2": 17.0, "eu_seer": 6.1, "seer": 18.0, "hspf2": 9.0, "scop": 4.0, "hspf": 10.0}
COOLING, HEATING = list(RATINGS)[:3], list(RATINGS)[3:]
PRESETS = [None, "defaults-0.1", "gupta-2011"]
LOADS = pd.DataFrame({"cooling_kw": np.full(8760, 2.0), "heating_kw": 1.0})


def in_kernel(inputs=None, preset=None, model="conventional"):
    values = Options(inputs=inputs, preset=preset).case(model).values({}, 1)
    return values["seer"][0], values["hspf"][0]


def test_the_defaults_are_the_us_minimum_of_2023():
    """The standard gives 14.3 SEER2 as 15 SEER, and 7.5 HSPF2 as 8.8 HSPF."""
    assert in_kernel() == pytest.approx((15, 8.8), rel=0.004)
    assert in_kernel({"seer2": 14.3, "hspf2": 7.5}) == in_kernel()


@pytest.mark.parametrize(
    ("model", "preset"),
    [("conventional", "defaults-0.1"), ("solar-pv", "gupta-2011"), ("solar-latent-absorption", "hosseini-2011")],
)
def test_the_old_presets_keep_their_ratings_until_another_is_set(model, preset):
    """Gupta (2011), Table 5.2."""
    assert in_kernel(None, preset, model) == (13, 9)
    assert in_kernel({"seer2": 19}, preset, model) == pytest.approx((19 / 0.95, 9))


def test_a_heat_pump_of_constant_cop_has_its_eu_ratings_as_cops():
    inputs = {"heat_pump": "constant", "eu_seer": 5, "scop": 4}
    year = sorpopt.simulate("conventional", loads=LOADS, inputs=inputs)
    assert year["electricity_kwh"] == pytest.approx(8760 * (2 / 5 + 1 / 4), rel=1e-5)


def test_a_heat_pump_that_follows_the_weather_gives_its_eu_seer_over_the_eus_season():
    """The hours at 17 to 39 °C are those of Regulation (EU) 206/2012, Annex II, Table 1."""
    hours = [205, 227, 225, 225, 216, 215, 218, 197, 178, 158, 137, 109, 88, 63, 39, 31, 24, 17, 13, 9, 4, 3, 1]
    celsius = np.pad(np.repeat(np.arange(17.0, 40), hours), (0, 8760 - sum(hours)), constant_values=16)
    cooling = 100 * (celsius - 16)
    duty = heat_pump.duty(Loads(cooling, np.zeros(8760)), celsius + 273.15, follows_weather=True)
    assert cooling.sum() / duty.power(*in_kernel({"eu_seer": 6.1})).sum() == pytest.approx(6.1)


@pytest.mark.parametrize("pair", [("seer2", "seer"), ("seer2", "eu_seer"), ("eu_seer", "seer"), ("hspf2", "scop")])
def test_two_ratings_of_one_service_are_refused(pair):
    with pytest.raises(sorpopt.InputError, match=" and ".join(pair) + " are both set"):
        sorpopt.simulate("conventional", inputs={name: RATINGS[name] for name in pair})


@pytest.mark.parametrize(
    ("name", "value", "advice"),
    [
        ("seer", 6.1, "set eu_seer in"),
        ("seer2", 8.5, "set eu_seer in"),
        ("hspf", 4, "set scop in"),
        ("hspf2", 5.1, "set scop in"),
        ("eu_seer", 14.3, "set seer2 or seer in"),
        ("scop", 7.5, "set hspf2 or hspf in"),
    ],
)
def test_a_number_from_the_other_kind_of_label_is_warned_of(name, value, advice):
    (warning,) = Options(inputs={name: value}).case("conventional").warnings
    assert warning.startswith(f"{name} = {value:g} is")
    assert advice in warning


@pytest.mark.parametrize("preset", PRESETS)
@pytest.mark.parametrize("inputs", [{}, *({name: value} for name, value in RATINGS.items()), {"eu_seer": 2.5}])
def test_a_likely_rating_gives_no_warning(inputs, preset):
    assert Options(inputs=inputs, preset=preset).case("conventional").warnings == []


def run_twice(study, folder):
    first = sorpopt.run({"model": "conventional", **study}, out=folder, loads=LOADS, jobs=1)
    return first, sorpopt.run(folder / "study.toml", jobs=1)


@pytest.fixture
def no_images(monkeypatch):
    monkeypatch.setattr("matplotlib.figure.Figure.savefig", lambda *_, **__: None)


@pytest.mark.usefixtures("no_images")
@pytest.mark.parametrize("preset", PRESETS[:2])
@pytest.mark.parametrize("names", [(), ("seer2", "scop"), ("eu_seer", "hspf"), ("seer", "hspf2")])
def test_a_tornado_varies_each_rating_once_and_its_stored_study_repeats(names, preset, tmp_path):
    study = {"inputs": {name: RATINGS[name] for name in names}, "tornado": {}}
    first, again = run_twice(study | ({"preset": preset} if preset else {}), tmp_path)
    rows = first.tornado[first.tornado["input"].isin(RATINGS)]
    assert sorted(rows["input"]) == sorted(names or ("seer", "hspf"))
    assert (rows["swing"] > 0).all()
    pd.testing.assert_frame_equal(again.tornado, first.tornado)


@pytest.mark.usefixtures("no_images")
@pytest.mark.parametrize("preset", PRESETS[:2])
@pytest.mark.parametrize("name", COOLING)
def test_a_stored_study_repeats_whichever_rating_is_uncertain(name, preset, tmp_path):
    uncertain = {"distribution": "normal", "mean": RATINGS[name], "sd": 0.5}
    study = {"variables": {name: uncertain}, "tornado": {}}
    first, again = run_twice(study | ({"preset": preset} if preset else {}), tmp_path)
    assert list(first.tornado["input"]) == [name]
    assert first.tornado["swing"][0] > 0
    pd.testing.assert_frame_equal(again.tornado, first.tornado)


@pytest.mark.usefixtures("no_images")
@pytest.mark.parametrize("name", HEATING)
def test_a_stored_study_repeats_whichever_rating_is_swept(name, tmp_path):
    sweep = {"over": {name: [RATINGS[name], 1.2 * RATINGS[name]]}, "outputs": ["annual_cost"], "points": 2}
    first, again = run_twice({"sweep": [sweep]}, tmp_path)
    assert first.sweep["annual_cost"].nunique() == 2
    pd.testing.assert_frame_equal(again.sweep, first.sweep)
