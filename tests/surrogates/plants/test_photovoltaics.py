import numpy as np
import pandas as pd
import PySAM.Pvwattsv8
import pytest

import sorpopt


@pytest.mark.parametrize(
    ("file", "tilt", "azimuth"), [("12839.tm2", 25, 180), ("723170TYA.CSV", 35, 180), ("723170TYA.CSV", 40, 260)]
)
def test_yield_is_within_three_percent_of_pysams_pvwatts(pvlib_data, file, tilt, azimuth):
    peer = PySAM.Pvwattsv8.default("PVWattsNone")
    peer.SolarResource.assign({"solar_resource_file": str(pvlib_data / file), "use_wf_albedo": 0, "albedo": [0.2] * 12})
    design = {"system_capacity": 4, "tilt": tilt, "azimuth": azimuth, "array_type": 0, "gcr": 0.01}
    peer.SystemDesign.assign(design | {"dc_ac_ratio": 1.15, "inv_eff": 96, "losses": 14.08, "module_type": 0})
    peer.execute()
    ours = sorpopt.simulate("solar-pv", inputs={"tilt_deg": tilt, "azimuth_deg": azimuth}, weather=pvlib_data / file)
    assert ours["generated_kwh"] == pytest.approx(peer.Outputs.ac_annual, rel=0.03)


@pytest.mark.parametrize("battery", [0, 4, 500])
def test_energy_closes_every_hour_and_the_battery_keeps_its_limits(battery):
    trace = sorpopt.simulate_hourly("solar-pv", inputs={"battery_kwh": battery, "battery_kw_kwh": 0.2})
    stored = trace.eval("generated_kw + electricity_kw - heat_pump_kw - exported_kw - battery_loss_kw")
    assert stored.sum() == pytest.approx(0, abs=1e-3 * trace["generated_kw"].sum())
    assert np.diff(trace["battery_charge_kwh"]) == pytest.approx(stored.rolling(2).mean()[1:], abs=1e-3)
    assert trace["battery_charge_kwh"].between(-1e-4, 0.8 * battery + 1e-4).all()
    taken = stored + trace["battery_loss_kw"]
    assert taken.abs().max() <= 0.2 * battery + 1e-5
    assert -taken.clip(upper=0).sum() == pytest.approx(0.88 * taken.clip(lower=0).sum(), rel=1e-2, abs=1e-2)


def test_a_heat_pump_gives_its_ratings_at_constant_cop_and_less_in_the_heat(phoenix):
    designs = pd.DataFrame({"heat_pump": ["constant", "weather"]})
    table = sorpopt.simulate_designs("conventional", designs, inputs={"seer": 13, "hspf": 9}, **phoenix)
    assert table["electricity_kwh"][0] == pytest.approx(3.412 * (18184 / 13 + 7464 / 9), rel=1e-3)
    assert table["electricity_kwh"][1] > table["electricity_kwh"][0]
