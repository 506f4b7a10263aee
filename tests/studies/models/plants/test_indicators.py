"""The outputs by which plants are compared. Each expected value is worked out by hand from its definition."""

import numpy as np
import pandas as pd
import pytest

import sorpopt

pytestmark = pytest.mark.filterwarnings("ignore::sorpopt.StudyWarning")

BTU_PER_WH = 3.412142
COP_4 = {"heat_pump": "constant", "seer": 4 * BTU_PER_WH, "hspf": 4 * BTU_PER_WH}
STEADY = pd.DataFrame({"cooling_kw": np.full(8760, 2.0), "heating_kw": 1.0})


def crf(years, rate=0.08):
    return rate / (1 - (1 + rate) ** -years)


def test_a_solar_thermal_plant_that_is_ample_gives_all_the_heat_and_none_of_the_cold():
    """A lossless tank of 40 m³ holds over three months of this load."""
    sizes = {"collector_area_m2": 60, "storage_volume_m3": 40, "tank_u_w_m2_k": 0}
    prices = {"collector_price_per_m2": 300, "tank_price_fixed": 500, "tank_price_per_m3": 100}
    inputs = COP_4 | sizes | prices | {"collector_pump_w_m2": 0, "heat_pump_price_per_kw": 600, "degradation_rate": 0}
    year = sorpopt.simulate("solar-thermal", loads=STEADY, inputs=inputs)
    solar, heat_pump = 60 * 300 + 500 + 40 * 100, 2 * 600
    electricity = 2 * 8760 / 4
    cost = solar * crf(20) + heat_pump * crf(15) + 0.01 * (solar + heat_pump) + 0.165 * electricity
    reference = heat_pump * (crf(15) + 0.01) + 0.165 * 3 * 8760 / 4
    assert year["solar_fraction"] == pytest.approx(1 / 3, rel=1e-5)
    assert year["electricity_kwh"] == pytest.approx(electricity, rel=1e-5)
    assert year["primary_saving_fraction"] == pytest.approx(1 / 3, rel=1e-5)
    assert year["annual_cost"] == pytest.approx(cost, rel=1e-5)
    assert year["cost_ratio"] == pytest.approx(cost / reference, rel=1e-5)
    assert year["electrical_cop"] == np.inf


def test_the_electrical_cop_is_the_solar_heat_over_the_pumps_electricity():
    """The pump's electricity is all that the plant buys beyond the heat pump's."""
    year = sorpopt.simulate("solar-thermal", loads=STEADY, inputs=COP_4)
    solar_heat = year["solar_fraction"] * 3 * 8760
    pump = year["electricity_kwh"] - (3 * 8760 - solar_heat) / 4
    assert 0 < pump < 6 * 4 * 4380 / 1000  # 4 W/m² on 6 m², by day at the most
    assert year["electrical_cop"] == pytest.approx(solar_heat / pump, rel=1e-3)
    assert sorpopt.simulate("solar-pv", loads=STEADY)["electrical_cop"] == 0


def test_pv_in_kw_is_the_same_plant_as_its_area():
    by_power = sorpopt.simulate("solar-pv", inputs={"pv_kw": 5, "pv_kw_m2": 0.25})
    by_area = sorpopt.simulate("solar-pv", inputs={"collector_area_m2": 20, "pv_kw_m2": 0.25})
    pd.testing.assert_series_equal(by_power, by_area)
    assert (by_power["rated_pv_kw"], by_power["pv_area_m2"]) == (5, 20)
    with pytest.raises(sorpopt.InputError, match="pv_kw and collector_area_m2 are both set"):
        sorpopt.simulate("solar-pv", inputs={"pv_kw": 5, "collector_area_m2": 20})


def test_export_counts_in_the_primary_saving_only_on_request():
    inputs = COP_4 | {"pv_kw": 3, "battery_kwh": 0}
    generated = sorpopt.simulate_hourly("solar-pv", loads=STEADY, inputs=inputs)["generated_kw"]
    needed = 3 / 4  # kW in each hour
    left_out = sorpopt.simulate("solar-pv", loads=STEADY, inputs=inputs)
    counted = sorpopt.simulate("solar-pv", loads=STEADY, inputs=inputs | {"export_saves": "yes"})
    assert left_out["primary_saving_fraction"] == pytest.approx(generated.clip(upper=needed).mean() / needed, rel=1e-5)
    assert counted["primary_saving_fraction"] == pytest.approx(generated.mean() / needed, rel=1e-5)


def test_the_saving_splits_into_the_change_of_fuel_and_the_added_parts():
    """The collectors give nothing without a tank, so the added parts save minus their cost."""
    prices = {"heat_pump_price_per_kw": 600, "electric_chiller_price_per_kw": 500, "burner_price_per_kw": 50}
    parts = {"collector_area_m2": 10, "collector_price_per_m2": 300, "storage_volume_m3": 0}
    inputs = COP_4 | prices | parts | {"backup": "gas", "conventional_system": "heat-pump"}
    year = sorpopt.simulate("solar-thermal", loads=STEADY, inputs=inputs)
    heat_pump = 2 * 600 * (crf(15) + 0.01) + 0.165 * 3 * 8760 / 4
    equipment = 2 * 500 * (crf(15) + 0.01) + 50 * (crf(20) + 0.01)
    chiller_and_boiler = equipment + 0.165 * 2 * 8760 / 4 + 0.05 * 8760 / 0.9
    assert year["fuel_change_saving"] == pytest.approx(heat_pump - chiller_and_boiler, abs=0.02)
    assert year["added_parts_saving"] == pytest.approx(-3000 * (crf(20) + 0.01), abs=0.02)
    assert year["fuel_change_saving"] + year["added_parts_saving"] == pytest.approx(year["annual_saving"])
    assert year["primary_saving_fraction"] == pytest.approx(1 - (2.3 * 2 / 4 + 1.1 / 0.9) / (2.3 * 3 / 4), abs=1e-5)


def test_unmet_cooling_is_a_share_of_the_cooling_alone():
    """An aquifer holds the fired machine at its rating, so it gives its rated cooling in every hour."""
    loads = pd.DataFrame({"cooling_kw": np.full(8760, 10.0), "heating_kw": 30.0})
    machine = {"chiller_size_kw": 4, "rejection": "aquifer", "aquifer_c": 27, "approach_k": 3, "burner_c": 85}
    inputs = machine | {"backup": "gas", "collector_area_m2": 0, "storage_volume_m3": 0}
    with pytest.warns(sorpopt.StudyWarning, match="unmet_cooling_fraction is"):
        year = sorpopt.simulate("solar-absorption", loads=loads, inputs=inputs)
    unmet = 10 - year["rated_cooling_kw"]
    assert year["unmet_cooling_fraction"] == pytest.approx(unmet / 10, rel=1e-4)
    assert year["unmet_fraction"] == pytest.approx(unmet / 40, rel=1e-4)
    assert year["unmet_heating_fraction"] == 0
