"""The built-in buildings."""

import numpy as np
import pandas as pd
import pytest

import sorpopt
from studies.cases.options import Options

COLD_SITE = {"bundled_weather": "greensboro"}
LOADS = pd.DataFrame({"cooling_kw": np.ones(8760)})


def loads_of(model="conventional", preset=None, site=None, weather=None, **inputs):
    case = Options(inputs=inputs, preset=preset, site=site, weather=weather).case(model)
    return case.model.year.loads(case.site, case.values({}, 1))


@pytest.mark.parametrize(("kind", "area"), [("house", 200), ("office", 4982), ("hotel", 11345)])
def test_three_times_the_floor_area_has_three_times_each_load(kind, area):
    usual = np.array(loads_of(site=COLD_SITE, building=kind))
    large = np.array(loads_of(site=COLD_SITE, building=kind, floor_area_m2=3 * area))
    assert usual.any(axis=1).all()
    np.testing.assert_allclose(large, 3 * usual, atol=1e-4 * usual.max())


def test_a_process_has_its_steady_loads_and_no_hot_water():
    loads = loads_of(building="process", process_cooling_kw=250, process_heating_kw=40)
    assert [set(load) for load in loads] == [{250e3}, {40e3}, {0}]


@pytest.mark.parametrize(
    ("kind", "litres_a_year"),
    [("house", 4 * 40 * 365), ("office", 4982 / 14 * 3 * 261), ("hotel", 11345 / 15 * 40 * 365)],
)
def test_hot_water_is_heated_from_the_mean_air_to_sixty(kind, litres_a_year):
    """By hand, from the people of SIA 2024."""
    rise = 333.15 - Options().open_site().weather.air.mean()
    assert loads_of(building=kind).hot_water.sum() == pytest.approx(litres_a_year * 4180 * rise / 3600)


def test_the_old_defaults_are_the_house_without_hot_water_and_moisture_and_with_one_peak():
    old = loads_of(preset="defaults-0.1")
    same = loads_of(hot_water_l_day=0, ventilation_l_s=0, house_peak_kw=old.cooling.max() / 1000)
    np.testing.assert_allclose(old, same, atol=1e-3)
    assert loads_of().cooling.sum() > 1.1 * old.cooling.sum()


def test_cooling_and_heating_recover_at_their_own_peaks_unless_the_emitters_are_given():
    """The steady loads are worked out here from the house's heat balance."""
    weather = Options(site=COLD_SITE).open_site().weather
    gains = 700 + 4 * weather.ghi
    cooling = (400 * (weather.air - 297.55) + gains).max()
    heating = (400 * (294.85 - weather.air) - gains).max()
    assert heating > 1.5 * cooling

    def peaks(**inputs):
        loads = loads_of(site=COLD_SITE, ventilation_l_s=0, **inputs)
        return loads.cooling.max(), loads.heating.max()

    assert peaks() == pytest.approx((cooling, heating))
    assert peaks(preset="defaults-0.1") == pytest.approx((heating, heating))
    assert peaks(house_peak_kw=17.6) == pytest.approx((17600, 17600))

    inputs = {"ventilation_l_s": 0, "hot_water_l_day": 0, "heat_pump": "constant"}
    year = sorpopt.simulate(
        "conventional", site=COLD_SITE, inputs=inputs | {"conventional_system": "chiller-and-boiler"}
    )
    assert year["investment"] == pytest.approx((544 * cooling + 47.77 * heating) / 1000)


@pytest.mark.parametrize(
    ("inputs", "loads", "idle"),
    [
        ({"building": "office", "floor_area_m2": 900, "cool_above_c": 25, "tap_water_c": 55}, None, []),
        ({"tap_water_c": 55, "mains_water_c": 12}, None, []),
        ({"building": "office", "house_ua_w_k": 300, "leave_hour": 8}, None, ["house_ua_w_k", "leave_hour"]),
        ({"building": "hotel", "away_cool_above_c": 30}, None, ["away_cool_above_c"]),
        ({"building": "process", "floor_area_m2": 900, "tap_water_c": 55}, None, ["floor_area_m2", "tap_water_c"]),
        ({"process_cooling_kw": 5}, None, ["process_cooling_kw"]),
        ({"hot_water_l_day": 0, "mains_water_c": 12}, None, ["mains_water_c"]),
        ({"building": "hotel", "hot_water_l_day": 9}, LOADS, ["building", "hot_water_l_day"]),
        ({"tap_water_c": 55}, LOADS, ["tap_water_c"]),
    ],
)
def test_an_input_that_does_not_apply_is_reported(inputs, loads, idle):
    warnings = Options(inputs=inputs, loads=loads).case("solar-thermal").warnings
    assert [text.split()[0] for text in warnings if "has no effect" in text] == idle


def test_the_old_defaults_say_that_the_house_does_not_follow_its_floor_area():
    (warning,) = Options(inputs={"floor_area_m2": 90}, preset="defaults-0.1").case("conventional").warnings
    assert warning.startswith("floor_area_m2 has no effect")


def test_the_fuel_cell_house_has_its_own_hot_water_alone():
    loads = loads_of("cogeneration-house", hot_water_kwh=2000)
    assert loads.hot_water.sum() == pytest.approx(2e6)
    np.testing.assert_array_equal(loads.cooling, loads_of().cooling)
