from dataclasses import replace
from itertools import product

import numpy as np
import pandas as pd
import pytest

import sorpopt
from physics.site.house import Loads
from studies.cases.case import Case
from studies.cases.options import Options
from studies.files.site import Site
from studies.models.catalogue import find_model
from studies.models.plants.demand import demand_of
from surrogates.plants.flows import HOT_STORE
from surrogates.plants.year import Plants, run_years
from tests.references import plant_by_minute

K = 273.15
MODEL = find_model("solar-adsorption")
THERMAL = ["solar-adsorption", "solar-absorption"]
SIZES = pd.DataFrame(
    product([1.0, 15, 60, 200], [0.05, 0.5, 3, 20]), columns=["collector_area_m2", "storage_volume_m3"]
)
SETUPS = [
    ({}, None),
    ({"backup": "gas", "rejection": "dry-cooler", "collector": "evacuated-tube"}, None),
    ({}, "gupta-2011"),
]


def plants_of(case, designs, loads=None):
    """The kernel's plants and hours for a table of designs."""
    values = case.values({name: column.to_numpy() for name, column in designs.items()}, len(designs))
    demand = demand_of(case.site, loads, values) if loads else case.evaluator.demand(values)
    return Plants(**case.evaluator.designs(values, demand).built), demand.hours


def machine_of(case):
    return next(part for part in case.evaluator.parts if part.slot == "machine")


def used(ledger):
    return ledger.out_of(HOT_STORE)


def by_minute(trace, *machine):
    sun, air = trace["plane_irradiance_w_m2"].to_numpy(), trace["air_c"].to_numpy()
    return [plant_by_minute.solar_fraction(sun, air, *size, *machine) for size in SIZES.itertuples(index=False)]


def test_guptas_plant_is_within_a_point_of_a_one_minute_integration(phoenix):
    trace = sorpopt.simulate_hourly("solar-adsorption", preset="gupta-2011", **phoenix)
    load, driving = 1000 * (trace["cooling_load_kw"] + trace["heating_load_kw"]).to_numpy(), np.array([55.0, 100])
    heat = np.tile(0.7 * 0.4 * 4186 * (driving - 55), (8760, 1))
    expected = by_minute(trace, load, 0 * load, np.full(8760, 55.0), driving, 0.5 * heat, heat)
    ours = sorpopt.simulate_designs("solar-adsorption", SIZES, preset="gupta-2011", **phoenix)
    assert ours["solar_fraction"].to_numpy() == pytest.approx(expected, abs=0.01)


def test_mapped_plant_is_within_a_point_of_a_one_minute_integration():
    inputs = {"incidence_modifier": 0, "heat_pump_below_c": 0, "adsorbent_mass_kg": 60, "hot_water_l_day": 0}
    trace = sorpopt.simulate_hourly("solar-adsorption", inputs=inputs)
    chiller, driving = machine_of(Case(MODEL, Site(), {})).chiller, np.arange(50.0, 101, 2)
    water = {
        "rejection": np.maximum(Site().weather.wet_bulb + 4, K + 22),
        "chilled": np.array([K + 15]),
        "working_time": np.array([1200.0]),
    }
    powers = 60 * np.array([chiller({**water, "driving": np.array([K + each])}) for each in driving]).transpose(1, 2, 0)
    floor = np.maximum(chiller.cut_off(water)[0] - K + 8, 55)
    loads = (1000 * trace[name].to_numpy() for name in ("cooling_load_kw", "heating_load_kw"))
    expected = by_minute(trace, *loads, floor, driving, *powers)
    ours = sorpopt.simulate_designs("solar-adsorption", SIZES, inputs=inputs)
    assert ours["solar_fraction"].to_numpy() == pytest.approx(expected, abs=0.01)


@pytest.mark.parametrize(
    ("name", "given", "preset"),
    [*((name, *setup) for name in THERMAL for setup in SETUPS), ("solar-latent-absorption", {}, None)],
)
def test_the_year_is_periodic_and_its_energy_closes_at_any_step(name, given, preset):
    sizes = SIZES.assign(pcm_mass_kg=1000 * SIZES["storage_volume_m3"])
    plants, hours = plants_of(Case(find_model(name, preset), Site(), given, preset), sizes)
    usual, fine = run_years(plants, hours), run_years(plants, hours, steps=240)
    assert used(usual) == pytest.approx(usual["collected"], rel=1e-3)
    assert usual.solar_energy == pytest.approx(fine.solar_energy, abs=0.01 * usual.load[0])


def test_a_seasonal_tank_ends_as_it_began():
    designs = pd.DataFrame({"collector_area_m2": [30.0], "storage_volume_m3": [3000.0]})
    ledger = run_years(*plants_of(Case(MODEL, Site(), {}), designs))
    assert used(ledger) == pytest.approx(ledger["collected"], rel=1e-3)


def test_a_design_gets_the_same_answer_in_any_batch_on_any_threads():
    case = Case(MODEL, Site(), {})
    together = run_years(*plants_of(case, SIZES), jobs=2)["machine_cooling"]
    alone = [run_years(*plants_of(case, SIZES.iloc[[row]]))["machine_cooling"][0] for row in (0, 6, 15)]
    assert together[[0, 6, 15]] == pytest.approx(np.array(alone), rel=1e-6)


def test_pumped_heat_exceeds_the_tanks_heat_within_carnots_limit():
    heating = Loads(np.zeros(8760), np.full(8760, 1000.0))
    designs = pd.DataFrame({"heat_pump_below_c": [85.0, 0.0], "collector_area_m2": [12.0, 12.0]})
    totals = run_years(*plants_of(Case(MODEL, Site(), {}), designs, heating))
    delivered = (totals["pumped_heating"] + totals["store_heating"])[:, 0]
    assert 1.2 < totals["pumped_heating"][0, 0] / totals["pump_driving"][0, 0] < 2  # one stage cannot reach 2
    assert totals["pumped_heating"][1, 0] == 0
    assert delivered[1] < delivered[0] <= 8760


@pytest.mark.parametrize("name", THERMAL)
def test_the_run_on_physics_does_not_lean_on_the_map(name):
    case = Case(find_model(name), Site(), {"backup": "gas"})
    values, plant = case.values({}, 1), case.evaluator
    before, mapped = plant.on_physics(values), plant(values)
    assert before["annual_cost"] == pytest.approx(mapped["annual_cost"], rel=0.01)
    assert before["solar_fraction"] == pytest.approx(mapped["solar_fraction"], abs=0.005)

    machine = machine_of(case)
    weaker = replace(machine.chiller.powers, coefficients=machine.chiller.powers.coefficients * [0.7, 1])
    machine.chiller = replace(machine.chiller, powers=weaker)
    assert plant(values)["cop"] < 0.75 * mapped["cop"]
    assert plant.on_physics(values)["cop"] == pytest.approx(before["cop"], abs=0.002)


def test_a_tank_gets_its_own_steps_in_a_block_of_unlike_ones():
    """37 designs leave a short last block, which holds tanks of one step an hour and of two."""
    volumes = np.geomspace(0.05, 1.2, 37)
    case = Options(inputs={"collector_area_m2": 30}).case("solar-adsorption")
    together = case.evaluate({"storage_volume_m3": volumes})["solar_fraction"]
    alone = [case.evaluate({"storage_volume_m3": volumes[[row]]})["solar_fraction"][0] for row in range(37)]
    assert list(together) == pytest.approx(alone, rel=1e-6)
