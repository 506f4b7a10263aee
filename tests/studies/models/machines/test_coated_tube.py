"""One file, so that one worker compiles the tube."""

import warnings

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import brentq
from scipy.special import j0, j1, y0, y1

import sorpopt
from physics.machines.tube.cycle import empty_trace, next_cycle, steady_cycles
from physics.machines.tube.grid import make_tube
from physics.machines.two_bed import entropy_made
from physics.sorbents.pairs import PAIRS
from studies.cases.options import Options
from studies.models.machines import adsorption_heat_pump, coated_tube
from studies.validation.dias import TABLE_3_2
from tests.references.tube_ode import steady_cycle

GEL = PAIRS["silica-gel"]
AMMONIA = {
    "working_pair": "custom",
    "refrigerant": "ammonia",
    "isotherm": "dubinin-astakhov",
    "dubinin_energy_kj_mol": 6,
}


def tubes(preset=None, inputs=None, **columns):
    table = sorpopt.simulate_designs("coated-tube", pd.DataFrame(columns), preset=preset, inputs=inputs)
    assert (table["status"] == "ok").all()
    return table


def scattered(count):
    random = np.random.default_rng(0)
    ranges = {
        "regeneration_c": (80, 120),
        "coating_thickness_mm": (0.5, 5),
        "tube_length_m": (0.1, 5),
        "fluid_velocity_m_s": (0.02, 0.5),
        "contact_w_m2_k": (50, 1000),
        "particle_diameter_mm": (0.05, 1),
        "coating_conductivity_w_m_k": (0.1, 5),
        "cycle_time_s": (1500, 6000),
    }
    columns = {name: np.exp(random.uniform(*np.log(ends), count)) for name, ends in ranges.items()}
    return columns | {"dimensions": np.arange(count) % 3.0}


def test_the_three_models_give_table_3_2_and_its_trends():
    published = pd.DataFrame(TABLE_3_2)
    ours = tubes("dias-2022-fitted", dimensions=published["dimensions"], fluid_velocity_m_s=published["velocity_m_s"])
    assert list(ours["cop"]) == pytest.approx(list(published["cop"]), rel=0.03)
    assert list(ours["shp_w_kg"]) == pytest.approx(list(published["shp_w_kg"]), rel=0.08)
    assert (np.diff(ours["shp_w_kg"]) < 0).all()


def test_leaving_out_the_metal_flatters_cop_as_in_table_3_3():
    """By 3.4 to 4.5%, with SHP lower by 5.3 to 7.1%."""
    ours = tubes("dias-2022-fitted", metal_density_kg_m3=[2700, 0], tube_diameter_mm=10)
    change = (ours.iloc[1, 2:4] / ours.iloc[0, 2:4] - 1).to_dict()
    assert 0.034 < change["cop"] < 0.045
    assert change["shp_w_kg"] < 0


def test_2d_matches_scipys_bdf_on_the_same_grid():
    ours = tubes("dias-2022", {"regeneration_c": 100, "heats": "integrated"}, fluid_velocity_m_s=[0.01])
    assert ours[["cop", "shp_w_kg"]].to_numpy()[0] == pytest.approx(steady_cycle(100, 0.01, 1e-4), rel=0.003)


@pytest.mark.parametrize(
    "inputs",
    [
        {},
        {"exchangers": "finite", "evaporator_c": 18},
        {"uptake": "equilibrium"},
        {"working_pair": "aqsoa-z02"},
        AMMONIA,
    ],
)
def test_energy_and_refrigerant_close_and_entropy_grows(inputs):
    values = Options(inputs=inputs).case("coated-tube").values(scattered(18), 18)
    designs = coated_tube.designs_of(values)
    cycle = steady_cycles(coated_tube.pair_of(values), designs)
    assert (cycle.adsorbed > 0.001).sum() > 12
    assert cycle.adsorbed == pytest.approx(cycle.desorbed, rel=1e-3, abs=1e-5)
    assert cycle.driving_heat + cycle.cooling == pytest.approx(cycle.bed_rejected_heat + cycle.condensed, rel=1e-3)
    assert (
        entropy_made(designs, cycle.cooling, cycle.driving_heat, cycle.bed_rejected_heat, cycle.condensed) > 0
    ).all()


@pytest.mark.parametrize("model", ["coated-tube", "adsorption-heat-pump"])
def test_halving_the_grid_and_the_step_changes_shp_by_under_a_percent(model):
    designs = pd.DataFrame({"coating_thickness_mm": [2, 5], "fluid_velocity_m_s": [0.05, 0.01]})
    coarse, fine = (sorpopt.simulate_designs(model, designs, inputs={"refinement": each}) for each in (1, 2))
    assert coarse["shp_w_kg"].to_numpy() == pytest.approx(fine["shp_w_kg"].to_numpy(), rel=0.01)


def test_conduction_alone_matches_the_analytic_hollow_cylinder():
    """Bessel's series for convection at the inner wall and an insulated outer one."""
    inputs = {"dimensions": 1, "coating_thickness_mm": 8, "metal_density_kg_m3": 0, "cycle_time_s": 3000}
    design = np.asarray(coated_tube.designs_of(Options(inputs=inputs).case("coated-tube").values({}, 1)))[0]
    inert, trace = GEL._replace(limit=1e-9), empty_trace(1)
    next_cycle(inert, design, make_tube(inert, design), trace=trace)
    trace = trace[(trace["direction"] < 0) & (trace["time"] > 5)]

    a, b, k, capacity = 0.006, 0.014, 0.198, 2027 * 0.6 * 921
    h = 1 / (1 / 200 + 0.012 / (4.36 * 0.6))

    def shape(root, first, second):
        return first(root * a) * y1(root * b) - second(root * a) * j1(root * b)

    def condition(root):
        return k * root * shape(root, j1, y1) + h * shape(root, j0, y0)

    grid = np.arange(1, 20000, 10)
    roots = np.array([brentq(condition, low, low + 10) for low in grid[condition(grid) * condition(grid + 10) < 0]])
    norm = 2 / (np.pi * roots) ** 2 - a**2 / 2 * (shape(roots, j0, y0) ** 2 + shape(roots, j1, y1) ** 2)
    weights = (a * shape(roots, j1, y1) / roots) ** 2 / norm / ((b**2 - a**2) / 2)
    left = np.exp(-np.outer(trace["time"], roots**2) * k / capacity) @ weights
    assert trace["temperature"] == pytest.approx(363.15 - 60 * left, abs=0.005 * 60)


def test_a_design_without_lift_is_a_result_with_a_reason():
    designs = pd.DataFrame({"regeneration_c": [40, 90]})
    assert sorpopt.simulate_designs("coated-tube", designs)["status"].str[:7].tolist() == ["no lift", "ok"]
    assert "too short" in sorpopt.simulate("coated-tube", inputs={"cycle_time_s": 30})["status"]
    with pytest.raises(sorpopt.InputError, match=r"dimensions = 1\.5 is not whole"):
        sorpopt.simulate("coated-tube", inputs={"dimensions": 1.5})


def test_the_heat_pumps_tank_stays_stratified_while_it_loses_heat_and_is_drawn_from():
    inputs = {"draw_l_h": 40, "tank_u_w_m2_k": 3, "room_c": 10}
    values = Options(preset="dias-2022", inputs=inputs).case("adsorption-heat-pump").values({}, 1)
    designs, mass = adsorption_heat_pump.designs_of(values)
    run, tank = adsorption_heat_pump.run_design(values, 0, GEL, np.asarray(designs)[0])
    given = (run.mean["supplied_heat"] + run.mean["cooling"]) * mass[0] * run.time
    assert (tank.gone > 0.05 * given).all()
    assert (np.diff(tank.layers) >= 0).all()


@pytest.mark.parametrize(
    ("inputs", "reason"),
    [
        ({"cycles": 30}, "the tank grew too warm"),
        ({"regeneration_c": 200, "cycles": 40, "cycle_time_s": 3000}, "would boil"),
        ({"regeneration_c": 40, "tank_start_c": 60, "cycle_time_s": 2000}, "not above the tank's"),
    ],
)
def test_a_heat_pump_that_cannot_work_says_why(inputs, reason):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)
        assert reason in sorpopt.simulate("adsorption-heat-pump", inputs={"dimensions": 0, **inputs})["status"]


def test_a_heat_pumps_cheapest_cycle_pumps_heat_and_it_is_not_sized_by_its_adsorbent_alone():
    machine = {"preset": "dias-2022", "inputs": {"dimensions": 1}}
    with pytest.warns(UserWarning, match="only a heater|only heaters|at an end"):
        machine["inputs"]["cycle_time_s"] = sorpopt.cycle_time("adsorption-heat-pump", **machine)["cycle_time_s"]
    assert sorpopt.simulate("adsorption-heat-pump", **machine)["only_heater"] == 0
    with pytest.raises(sorpopt.InputError, match="do not grow with its adsorbent"):
        sorpopt.cycle_time("adsorption-heat-pump", power_kw=10)


def test_the_heat_pump_meets_dias_first_example_and_the_states_of_chapter_6():
    ends = pd.DataFrame({"cycle_time_s": [1041.1, 5322.9]})
    ours = sorpopt.simulate_designs("adsorption-heat-pump", ends, preset="dias-2022-example-1")
    assert ours["shp_w_kg"][0] == pytest.approx(440.35, rel=0.15)
    assert ours["cop"][1] == pytest.approx(1.50, rel=0.05)
    system = sorpopt.simulate("adsorption-heat-pump", preset="dias-2022")
    assert 0.22 < system["uptake_swing"] * system["adsorbent_mass_kg"] < 0.33  # §6.4.2
    assert system["adsorbent_mass_kg"] == pytest.approx(50 * 0.325, rel=0.002)


@pytest.mark.parametrize("model", ["coated-tube", "two-bed-chiller"])
def test_a_trace_passes_the_four_phases_and_ends_at_the_evaporators_pressure(model, command):
    code, _, _ = command("simulate", model, "--cycle", "cycle.csv", "--json")
    trace = pd.read_csv("cycle.csv")
    assert code == 0
    assert trace["phase"].unique().tolist() == ["preheating", "regeneration", "precooling", "adsorption"]
    assert trace["pressure_pa"].iloc[-1] == pytest.approx(1403, rel=0.001 if model == "coated-tube" else 0.3)


def test_the_second_example_jumps_between_two_minima_and_its_report_shows_the_cycle(tmp_path):
    sorpopt.new("dias-example-2", study := tmp_path / "study.toml")
    with pytest.warns(UserWarning, match="only heaters"):
        result = sorpopt.run(study, inputs={"dimensions": 1}, out=tmp_path / "out")
    least = result.cycle_time.query("rank == 1 and gamma == 0.1").set_index("beta")["tau"]
    assert least[0.25] == pytest.approx(0.100, abs=0.1)
    assert least[0.1] > 0.4
    assert {"cycle_time", "cycle", "clapeyron"} <= result.figures.keys()


@pytest.mark.parametrize(
    "name", ["dias-models", "dias-heating", "dias-cooling", "dias-example-1", "coated-tube", "cycle-control"]
)
def test_the_other_bundled_studies_load_without_warnings(name):
    from studies.run.loading import load_study

    assert load_study(name, Options()).warnings == ()


def test_a_plant_on_tubes_with_hourly_cycles_agrees_with_its_physics_and_beats_a_fixed_cycle():
    inputs = {"adsorber": "coated-tube", "cycle_control": "hourly", "backup": "gas", "adsorbent_mass_kg": 60}
    study = {
        "model": "solar-adsorption",
        "preset": "defaults-0.1",  # whose house this machine is sized for
        "inputs": inputs | {"cycle_time_s": 1400},
        "variables": {"collector_area_m2": [30, 31]},
        "pareto": {"minimise": ["annual_cost"], "population": 8, "tolerance": 0.01},
    }
    result = sorpopt.run(study)
    best, control = result.recommended.iloc[0], result.cycle_control.iloc[0]
    assert result.warnings == []
    assert best["annual_cost"] == pytest.approx(best["physics_annual_cost"], rel=0.01)
    assert best["solar_fraction"] == pytest.approx(best["physics_solar_fraction"], abs=0.005)
    assert 1400 < best["mean_cycle_time_s"] < 3600
    assert control["saving"] > 0
    assert control["cop"] > control["fixed_cop"]
    assert any("hour by hour saves" in finding for finding in result.findings)


def test_an_hourly_control_without_a_choice_is_the_fixed_cycle():
    fixed, hourly = (
        sorpopt.simulate("solar-adsorption", inputs=each).drop("status").astype(float)
        for each in ({}, {"cycle_control": "hourly", "longest_cycle_time_s": 1200})
    )
    trace = sorpopt.simulate_hourly("solar-adsorption")
    assert set(trace["cycle_time_s"]) == {0, 1200}
    assert hourly.to_numpy() == pytest.approx(fixed.to_numpy(), rel=1e-4)
