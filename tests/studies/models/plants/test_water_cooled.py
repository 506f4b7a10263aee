"""The water-cooled chiller, by hand from the curves of EnergyPlus's "DOE-2 Centrifugal/5.50COP"."""

import numpy as np
import pandas as pd
import pytest

import sorpopt
from physics.machines.water_cooled_chiller import chiller_duty

SYSTEM = {"conventional_system": "water-cooled-chiller"}
# Sand Point's wet bulb never lifts the tower's water above 24 °C, where the curves give these with water at 6.67 °C.
COLD_SITE = {"bundled_weather": "sand-point"}
CAPACITY, ELECTRICITY_PER_COOLING = 1.034505, 0.889587
LITRES_PER_KWH = 3600 / 2430 * 1.33  # evaporated at 30 °C, and drained


def steady(*cooling_kw, heating_kw=0.0):
    return pd.DataFrame({"cooling_kw": np.resize(cooling_kw, 8760).astype(float), "heating_kw": heating_kw})


def by_hand(cooling, peak):
    """The kW of electricity and the litres an hour."""
    load = cooling / peak
    running = min(load / 0.2, 1)
    ratio = max(load, 0.2)
    compressor = peak / 5.5 * ELECTRICITY_PER_COOLING * (0.222903 + 0.313387 * ratio + 0.46371 * ratio**2) * running
    electricity = compressor + 0.015 * (cooling + compressor) + 0.008 * peak / CAPACITY * running
    return np.array([electricity, LITRES_PER_KWH * (cooling + compressor)])


@sorpopt.plant(inputs={"given_kw": {"range": (0, 100), "default": 60}}, equipment={})
def free_cooling(year, given_kw):
    return {"cooling_kw": year["cooling_load_kw"].clip(upper=given_kw), "solar_share": 1}


def test_the_curves_are_one_at_the_rating_point():
    """The published coefficients miss it by 0.3%."""
    duty = chiller_duty(np.array([1e5]), np.array([273.15 + 25.4]), approach=4)
    assert (duty.size, duty.full_power[0]) == pytest.approx((1e5, 1e5), rel=0.004)


def test_full_load_part_load_and_cycling_take_their_electricity_and_water():
    trace = sorpopt.simulate_hourly("conventional", loads=steady(100, 50, 10), site=COLD_SITE, inputs=SYSTEM)
    year = sorpopt.simulate("conventional", loads=steady(100, 50, 10), site=COLD_SITE, inputs=SYSTEM)
    electricity, litres = np.transpose([by_hand(cooling, 100) for cooling in (100, 50, 10)])
    assert list(trace["electricity_kw"][:3]) == pytest.approx(list(electricity), rel=1e-4)
    assert year["water_m3"] == pytest.approx(8.76 * litres.mean(), rel=1e-3)
    assert year["annual_water_cost"] == pytest.approx(2.1 * year["water_m3"])


def test_the_chiller_its_tower_and_the_boiler_are_each_priced_at_their_own_peak():
    year = sorpopt.simulate("conventional", loads=steady(100, heating_kw=300.0), site=COLD_SITE, inputs=SYSTEM)
    rated = 100 / CAPACITY
    assert year["investment"] == pytest.approx(16600 + 187 * rated + 70 * rated * (1 + 1 / 5.5) + 47.77 * 300, rel=1e-5)
    assert year["gas_kwh"] == pytest.approx(300 * 8760 / 0.9)


def test_a_building_with_no_cooling_buys_no_chiller():
    year = sorpopt.simulate("conventional", loads=steady(0, heating_kw=10.0), inputs=SYSTEM)
    assert (year["investment"], year["electricity_kwh"], year["water_m3"]) == pytest.approx((477.7, 0, 0))


def test_a_plant_that_leaves_it_part_of_the_load_pays_for_that_part_load():
    given = {"loads": steady(100), "site": COLD_SITE}
    year = sorpopt.simulate(free_cooling, inputs=SYSTEM | {"degradation_rate": 0.01}, **given)
    left, whole = by_hand(40, 100), by_hand(100, 100)
    assert year["electricity_kwh"] == pytest.approx(8760 * left[0], rel=1e-4)
    assert year["electricity_kwh"] > 0.4 * 8760 * whole[0]
    assert year["water_m3"] == pytest.approx(8.76 * left[1], rel=1e-3)

    years = np.arange(1, 21)
    mean_loss = np.average(1 - 0.99 ** (years - 1), weights=1.08**-years)
    displaced = 8760 * (whole - left) @ [0.165, 2.1 / 1000]
    assert year["annual_degradation_cost"] == pytest.approx(mean_loss * displaced, rel=1e-3)
    assert year["cost_per_solar_kwh"] == pytest.approx(mean_loss * displaced / (60 * 8760), rel=1e-3)


@pytest.mark.parametrize("plant", ["solar-pv", "solar-thermal"])
def test_a_plant_that_leaves_it_all_the_cooling_pays_for_the_references_water(plant):
    inputs = SYSTEM | {"water_price_per_m3": 5}
    reference = sorpopt.simulate("conventional", inputs=inputs)
    assert sorpopt.simulate(plant, inputs=inputs)["annual_water_cost"] == pytest.approx(5 * reference["water_m3"])
    assert sorpopt.simulate(plant, inputs=inputs | {"backup": "electric"})["water_m3"] == 0


def test_a_seasonal_rating_is_said_to_have_no_effect_on_it():
    with pytest.warns(sorpopt.StudyWarning, match="Set water_cooled_cop"):
        sorpopt.simulate("conventional", inputs=SYSTEM | {"seer2": 20})


def test_a_book_without_its_prices_runs_on_a_labelled_fallback_in_its_own_money(tmp_path):
    """The book holds what `conventional` needed in version 0.1. Its prices are 100 times those of us-2024."""
    prices = {"electricity_price_per_kwh": 16.5, "electric_chiller_price_per_kw": 54400, "burner_price_per_kw": 4777}
    unused = ("peak_price_per_kwh", "demand_price_per_kw", "gas_price_per_kwh", "carbon_price_per_t")
    prices |= dict.fromkeys((*unused, "heat_pump_price_per_kw"), 0)
    lines = "\n".join(f"{name} = {price}" for name, price in prices.items())
    book = tmp_path / "yen.toml"
    book.write_text(f'currency = "JPY"\nyear = 2026\nsource = "invented"\n[prices]\n{lines}\n')
    ours = sorpopt.simulate("conventional", loads=steady(100), inputs=SYSTEM, prices=book)
    usual = sorpopt.simulate("conventional", loads=steady(100), inputs=SYSTEM)
    assert ours["annual_cost"] == pytest.approx(100 * usual["annual_cost"])
    sources = sorpopt.describe("conventional", prices=book).set_index("name")["source"]
    assert sources[["water_cooled_price_per_kw", "water_price_per_m3"]].str.startswith("fallback").all()
