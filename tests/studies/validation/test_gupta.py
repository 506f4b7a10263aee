"""Preset gupta-2011 beside the thesis, and beside independent solutions of its equations."""

import numpy as np
import pytest

import sorpopt
from studies.validation import gupta
from tests.references import gupta_chiller, gupta_plants
from tests.references.phoenix import house_loads, read_loads, read_weather

SORPTION_PLANTS = {"solar-adsorption": gupta_plants.ADSORPTION, "solar-absorption": gupta_plants.ABSORPTION}
SORPTION_CASES = [case for case in gupta.PLANT_CASES if case.model in SORPTION_PLANTS]
PV_CASES = [case for case in gupta.PLANT_CASES if case.model == "solar-pv"]

each_chiller_case = pytest.mark.parametrize("case", gupta.CHILLER_CASES, ids=lambda case: case.name)


def plant_id(case):
    return f"{case.model}-{case.area_m2}"


@pytest.fixture(scope="module")
def weather(phoenix):
    return read_weather(phoenix["weather"])


@pytest.fixture(scope="module")
def loads(phoenix):
    return read_loads(phoenix["loads"])


def our_year(case, phoenix):
    sizes = {"collector_area_m2": case.area_m2, "storage_exergy_kwh": case.exergy_kwh}
    return sorpopt.simulate(case.model, preset="gupta-2011", inputs=sizes, **phoenix)


@each_chiller_case
def test_the_chiller_values_that_validate_ships_are_the_solvers(case):
    solved = gupta_chiller.steady_cycle(**case.inputs)
    assert case.cooling_kw == round(solved.cooling_kw, 2)
    assert case.cop == round(solved.cop, 3)


@each_chiller_case
def test_the_chiller_follows_the_printed_equations(case):
    solved = gupta_chiller.steady_cycle(**case.inputs)
    ours = sorpopt.simulate("two-bed-chiller", preset="gupta-2011", inputs=case.inputs)
    assert ours["cooling_kw"] == pytest.approx(solved.cooling_kw, rel=0.005)
    assert ours["cop"] == pytest.approx(solved.cop, rel=0.005)


@pytest.mark.parametrize("case", SORPTION_CASES, ids=plant_id)
def test_a_sorption_plant_follows_the_printed_equations_in_steps_of_a_minute(case, phoenix, weather, loads):
    solved = gupta_plants.sorption_year(SORPTION_PLANTS[case.model], case.area_m2, case.exergy_kwh, weather, loads)
    ours = our_year(case, phoenix)
    assert ours["solar_fraction"] == pytest.approx(solved.solar_fraction, abs=0.002)
    assert ours["annual_cost"] == pytest.approx(solved.annual_cost, rel=0.002)
    assert ours["annual_capital_cost"] - ours["annual_backup_cost"] == pytest.approx(solved.equipment_cost, abs=1)


@pytest.mark.parametrize("case", PV_CASES, ids=plant_id)
def test_the_pv_values_that_validate_ships_are_the_solvers(case, weather, loads):
    solved = gupta_plants.pv_year(case.area_m2, case.exergy_kwh, weather, loads)
    assert case.independent.annual_cost == round(solved.annual_cost)
    assert case.independent.solar_fraction == round(solved.solar_fraction, 3)


@pytest.mark.parametrize("case", PV_CASES, ids=plant_id)
def test_a_pv_plant_follows_the_printed_equations(case, phoenix, weather, loads):
    """Ours yields a little less: its glass reflects oblique light, and its inverter loses more at part load."""
    solved = gupta_plants.pv_year(case.area_m2, case.exergy_kwh, weather, loads)
    ours = our_year(case, phoenix)
    assert solved.solar_fraction - 0.01 < ours["solar_fraction"] < solved.solar_fraction
    assert ours["annual_cost"] == pytest.approx(solved.annual_cost, rel=0.005)
    assert ours["annual_capital_cost"] == pytest.approx(solved.equipment_cost, abs=1)


def test_the_conventional_system_follows_the_printed_equations(phoenix, weather, loads):
    solved = gupta_plants.conventional_year(weather, loads)
    ours = sorpopt.simulate("conventional", preset="gupta-2011", **phoenix)
    assert ours["annual_cost"] == pytest.approx(solved.annual_cost, abs=2)
    assert ours["annual_capital_cost"] == pytest.approx(solved.equipment_cost, abs=2)


def test_the_load_file_is_the_house_in_explicit_steps_of_an_hour(weather, loads):
    """The file is rounded to a watt. Its first day is left out, for its year is not periodic."""
    solved = house_loads(weather, steps_an_hour=1)
    assert np.abs(solved.cooling - loads.cooling)[24:].max() < 1
    assert np.abs(solved.heating - loads.heating)[24:].max() < 1


def test_the_built_in_house_follows_explicit_steps_of_a_minute_in_every_hour(phoenix, weather):
    solved = house_loads(weather, steps_an_hour=60)
    sensible = {"house_peak_kw": 17.6, "ventilation_l_s": 0}
    ours = sorpopt.simulate_hourly("conventional", inputs=sensible, weather=phoenix["weather"])
    assert np.abs(1000 * ours["cooling_load_kw"] - solved.cooling).max() < 50  # W, of 17,600
    assert np.abs(1000 * ours["heating_load_kw"] - solved.heating).max() < 50
    assert 1000 * ours["cooling_load_kw"].sum() == pytest.approx(solved.cooling.sum(), rel=1e-3)
    assert 1000 * ours["heating_load_kw"].sum() == pytest.approx(solved.heating.sum(), rel=1e-3)
