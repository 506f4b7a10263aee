import numpy as np
import pandas as pd
import pytest

import sorpopt

DRAWS = np.tile(np.isin(np.arange(24), (7, 19)) * 6.0, 365)
LOADS = pd.DataFrame({"cooling_kw": 1.0, "heating_kw": 0.0, "hot_water_kw": DRAWS})


@pytest.mark.parametrize(
    ("name", "inputs"),
    [
        ("solar-pv", {}),
        ("solar-absorption", {}),
        ("solar-absorption", {"backup": "gas"}),
        ("solar-adsorption", {"chiller": "constant-cop", "backup": "gas"}),
    ],
)
def test_every_draw_is_served_by_the_sun_or_the_backup_and_counts_in_the_year(name, inputs):
    given = {"loads": LOADS, "inputs": inputs | {"collector_area_m2": 6}}
    trace, year = sorpopt.simulate_hourly(name, **given), sorpopt.simulate(name, **given)
    assert trace.eval("solar_hot_water_kw + backup_hot_water_kw").to_numpy() == pytest.approx(DRAWS, abs=1e-4)
    assert year["load_kwh"] == pytest.approx(8760 + DRAWS.sum())
    assert year["solar_fraction"] == pytest.approx(
        trace.filter(like="solar_").sum(axis=None) / year["load_kwh"], abs=1e-5
    )
    assert 0 < trace["solar_hot_water_kw"].sum() < DRAWS.sum()


def test_the_conventional_systems_pay_for_hot_water_by_hand():
    designs = pd.DataFrame({"conventional_system": ["heat-pump", "chiller-and-boiler"]})
    inputs = {"heat_pump": "constant", "seer": 13, "hspf": 9}
    table = sorpopt.simulate_designs("conventional", designs, loads=LOADS, inputs=inputs)
    assert list(table["electricity_kwh"]) == pytest.approx(
        3.41214 * (8760 / 13 + np.array([DRAWS.sum() / 9, 0])), rel=1e-5
    )
    assert list(table["gas_kwh"]) == pytest.approx([0, DRAWS.sum() / 0.9])


@pytest.mark.parametrize("volume", [0.05, 0.3, 3])
def test_a_solar_water_heater_is_within_a_point_of_a_one_minute_integration_and_its_energy_closes(volume):
    inputs = {"collector_area_m2": 4, "storage_volume_m3": volume, "incidence_modifier": 0, "mains_water_c": 15}
    given = {"loads": LOADS[["hot_water_kw"]], "inputs": inputs | {"square_loss_w_m2_k2": 0}}
    trace = sorpopt.simulate_hourly("solar-absorption", **given)
    assert trace.eval("drawn_kw + tank_loss_kw + dumped_kw").sum() == pytest.approx(
        trace["collected_kw"].sum(), rel=1e-3
    )
    loss, tank, served = 0.2837 * 2.5 * np.pi * (2 * volume / np.pi) ** (2 / 3), float(trace["tank_c"].iloc[-1]), 0.0
    for sun, air, draw in trace[["plane_irradiance_w_m2", "air_c", "hot_water_load_kw"]].to_numpy().tolist():
        for _ in range(60):
            gain = 4 * max(0.69 * sun - 3.39 * (tank - air), 0) / (1 + 3.39 / (2 * 0.02 * 4180)) * (sun > 0)
            preheat = 1000 * draw * min(max((tank - 15) / 35, 0), 1)
            tank = min(tank + 60 * (gain - preheat - loss * (tank - air)) / (volume * 4.18e6), 95)
            served += preheat / 6e4
    assert trace["solar_hot_water_kw"].sum() == pytest.approx(served, abs=0.01 * DRAWS.sum())


def test_without_collectors_a_thermal_plant_uses_the_conventional_systems_electricity():
    inputs = {"collector_area_m2": 0, "tank_u_w_m2_k": 0, "mains_water_c": 20}
    plant, conventional = (
        sorpopt.simulate("solar-absorption", loads=LOADS, inputs=inputs),
        sorpopt.simulate("conventional", loads=LOADS),
    )
    assert plant["electricity_kwh"] == pytest.approx(conventional["electricity_kwh"], rel=1e-4)
