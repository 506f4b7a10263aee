from functools import cache

import numpy as np
import pandas as pd
import pytest

import sorpopt
from physics.stores.adsorber import design, process
from studies.models.catalogue import find_model
from surrogates.maps.adsorber_map import DEPTHS, power_curve

MODEL, HOUSE, SITE = "low-pressure-adsorber", "cogeneration-house", {"bundled_weather": "greensboro"}
CASES = [name.removeprefix("schaefer-2019") for name in find_model(MODEL).presets if "schaefer" in name]
MAIN = [
    "max_temperature_c",
    "duration_h",
    "peak_power_kw_m3",
    "mean_power_kw_m3",
    "discharging_degree",
    "usable_kwh_m3",
]
pytestmark = pytest.mark.filterwarnings("ignore:.*lose their target")


@cache
def thesis_case(case, **inputs):
    return sorpopt.simulate(MODEL, preset=f"schaefer-2019{case}", inputs=inputs)


def test_the_single_channel_reaches_136_c_and_takes_427_days_at_any_diameter():
    """Schäfer (2019), §6.4 and §6.1.5."""
    assert thesis_case("")["max_temperature_c"] == pytest.approx(136, abs=3)
    assert thesis_case("")["duration_h"] / 24 == pytest.approx(427, rel=0.1)
    assert thesis_case("", diameter_mm=2)["duration_h"] == pytest.approx(thesis_case("")["duration_h"], rel=0.01)


def test_the_multi_channel_model_peaks_near_125_c_and_is_7_percent_slower_without_slip():
    """§6.2.2 and §6.2.3.2, which also has the peak flow 3.8% lower."""
    full, slip, none = (thesis_case("-multi-channel", vapour_flow=each) for each in ("knudsen", "slip", "no-slip"))
    assert full["max_temperature_c"] == pytest.approx(125, abs=3)
    assert none["duration_h"] / full["duration_h"] == pytest.approx(1.07, abs=0.03)
    assert slip["duration_h"] == pytest.approx(full["duration_h"], rel=0.01)


def test_the_continuum_has_the_channels_temperatures_and_a_slightly_slower_wave():
    """§6.4. Its round channels pass 28.45 / 32 of the vapour, which bounds the delay."""
    channels = thesis_case("-multi-channel")
    continuum = thesis_case("-honeycomb", plates="isothermal")
    assert continuum["max_temperature_c"] == pytest.approx(channels["max_temperature_c"], abs=1)
    assert 1 < continuum["duration_h"] / channels["duration_h"] < 32 / 28.45


def test_the_continuums_reference_cases_have_schaefers_durations_and_permeabilities():
    """§6.3.2, §6.3.4.1 and §6.3.5."""
    honeycomb, granules, powder, charge = map(thesis_case, ("-honeycomb", "-granules", "-powder", "-charging"))
    assert [each["duration_h"] for each in (honeycomb, granules, powder)] == pytest.approx([50.4, 36.7, 32.6], rel=0.03)
    assert granules["permeability_m2"] / honeycomb["permeability_m2"] == pytest.approx(1.14, abs=0.005)
    assert powder["discharging_degree"] < 0.5
    assert charge["duration_h"] == pytest.approx(24, rel=0.25)
    assert charge["max_pressure_pa"] > 3000 and charge["end_uptake_kg_kg"] == pytest.approx(0.1, abs=0.01)


def test_the_bundled_sweep_gives_schaefers_figure_6_21():
    result = sorpopt.run("schaefer-diameters", jobs=1)
    degree = result.sweep.pivot(index="diameter_mm", columns="filling", values="discharging_degree")
    assert list(degree.max()) == pytest.approx([0.8, 0.8], abs=0.08)
    assert 1.5 <= degree["honeycomb"].idxmax() <= 3
    assert degree["granules"][4] > degree["granules"].max() - 0.02
    assert degree["granules"][:1].max() == 0
    assert list(result.shortcuts["status"]) == ["ok"] * 4
    assert {"fields", "cycle"} <= set(result.figures) and result.fields["time_s"].nunique() == 4


@pytest.mark.parametrize("case", CASES)
def test_water_and_energy_close_and_a_doubled_grid_moves_little(case):
    usual = thesis_case(case)
    assert list(usual[["water_imbalance", "energy_imbalance"]]) == pytest.approx([0, 0], abs=5e-3)
    assert list(usual[MAIN]) == pytest.approx(list(thesis_case(case, refinement=2)[MAIN]), rel=0.02)


def test_the_power_controller_holds_10_kw_for_about_10_hours_and_longer_at_20_mbar():
    """§6.2.4.2."""
    low, high = (
        thesis_case("-multi-channel", control="power", power_kw_m3=10, vapour_pa=each) for each in (1000, 2000)
    )
    assert low["peak_power_kw_m3"] == pytest.approx(10, rel=0.01)
    assert low["held_h"] == pytest.approx(10, rel=0.15)
    assert high["discharging_degree"] > 0.85


@pytest.mark.parametrize(
    ("inputs", "reason"),
    [
        ({"vapour_pa": 5000}, "condense"),
        ({"start_pa": 1500, "control": "none"}, "takes up no vapour"),
        ({"process": "charging", "fluid_inlet_c": 20}, "gives off no vapour"),
        ({"layout": "multi-channel", "control": "outlet-temperature"}, "only plates with a fluid"),
        ({"outlet_c": 15}, "not above"),
        ({"plate_spacing_mm": 5, "diameter_mm": 8}, "does not fit"),
        (
            {"layout": "multi-channel", "channel_aspect": 10, "channel_side": "narrow", "plate_spacing_mm": 20},
            "not fit",
        ),
        ({"layout": "single-channel", "filling": "powder"}, "only the continuum"),
    ],
)
def test_an_adsorber_that_cannot_work_says_why(inputs, reason):
    assert reason in sorpopt.simulate(MODEL, inputs=inputs)["status"]


def test_a_front_and_sobol_indices_come_from_few_runs():
    study = {
        "model": MODEL,
        "inputs": {"refinement": 0.5},
        "variables": {"filling": ["honeycomb", "granules"], "diameter_mm": [1, 4], "bed_length_m": [0.5, 2]},
        "pareto": {"maximise": ["mean_power_kw_m3"], "minimise": ["cost_per_kwh_capacity"], "budget": 16},
        "sensitivity": {"outputs": ["energy_density_kwh_m3"], "tolerance": 0.3},
        "emulator": {"runs": 20},
    }
    result = sorpopt.run(study, jobs=1)
    assert len(result.runs) == 16 and np.isfinite(result.front["cost_per_kwh_capacity"]).all()
    assert result.sensitivity.set_index("input")["total"]["filling"] > 0.9  # it sets the density


def test_the_map_says_how_deep_a_steady_power_can_discharge():
    """Against runs under the power controller, which the map was not built from."""
    adsorber = design.Adsorber(design.packed_bed(5e-4, 0.4, 2), 1.0, 0.048, 1000.0, 328.0, 2.0, 328.0)
    curve = power_curve(adsorber) * adsorber.filling.density
    for depth in (0.3, 0.6, 0.9):
        power = np.interp(depth, DEPTHS, curve)
        control = design.Controller(power, True, 1e-3, 6 / power, 500.0, True)
        held = process.run(design.Adsorber(**{**vars(adsorber), "controller": control})).held[1]
        assert held / process.stored_heat(adsorber) == pytest.approx(depth, abs=0.05)


def test_a_seasonal_store_gives_what_the_lumped_one_does_only_if_vapour_gets_through():
    inputs = {"store_model": "adsorber", "household_kwh": 14000, "fuel_cell_kw": 5, "standing_losses": "none"}
    designs = pd.DataFrame({"diameter_mm": [4, 0.2], "bed_length_m": [1, 5]})
    table = sorpopt.simulate_designs(HOUSE, designs, site=SITE, inputs=inputs)
    open_bed, choked = table["discharged_kwh"] / table["lumped_discharged_kwh"]
    assert open_bed == pytest.approx(1, abs=0.01) and choked < 0.7
    other = sorpopt.simulate(HOUSE, site=SITE, inputs={**inputs, "working_pair": "silica-gel"})
    assert "needs working_pair" in other["status"]


def test_a_house_pays_for_its_adsorbers_plates():
    table = sorpopt.simulate_designs(
        HOUSE,
        pd.DataFrame({"plate_spacing_mm": [50, 100]}),
        inputs={"store_model": "adsorber", "plate_price_per_m2": 40},
    )
    assert -table["investment"].diff()[1] == pytest.approx(40 * 3000 / (0.6 * 1150) * (1 / 0.05 - 1 / 0.1))


@pytest.mark.parametrize(
    ("inputs", "said"),
    [({"web_ratio": 2}, "web_ratio has no effect"), ({"start_c": 180, "start_pa": 900}, "well above their target")],
)
def test_what_would_mislead_is_pointed_out(inputs, said):
    with pytest.warns(UserWarning, match=said):
        sorpopt.simulate(MODEL, inputs=inputs)
