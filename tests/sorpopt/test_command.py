import json
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

from studies.models.catalogue import BUNDLED_STUDIES

AREA = 'collector_area_m2 = "auto"'


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("minimise", "minimize", "line 25: unknown key 'minimize'. Did you mean 'minimise'?"),
        (
            "collector_area_m2 =",
            "colector_area_m2 =",
            "line 19: unknown input 'colector_area_m2'. Did you mean 'collector_area_m2'?",
        ),
        (AREA, "collector_area_m2 = [80, 5]", "line 19: the bounds of collector_area_m2 are reversed. Write [5, 80]."),
        (
            AREA,
            "collector_area_m2 = [-5, 80]",
            "line 19: collector_area_m2 = -5 is out of range. Give a number",
        ),
        (AREA, "collector_area_m2 = 40", "is not a range"),
        (AREA, 'seer = "auto"', 'line 19: seer of solar-adsorption has no "auto" range. Write [low, high].'),
        ('# weather = "phoenix', 'weather = "phoenix', "phoenix.epw: no such file"),
        (
            "unmet_cooling_fraction <= 0.01",
            "annual_cost <= 100",
            '"annual_cost <= 100" is never met: the best found',
        ),
        (
            '"unmet_cooling_fraction <= 0.01"',
            '"annual_cost <= 3000", "solar_fraction >= 0.9"',
            "Each can be met alone, but not together",
        ),
        ("unmet_cooling_fraction <= 0.01", "cop = 3", "cannot read the constraint"),
        ("format = 1", "format = 2", "Upgrade sorpopt"),
        ("seed = 1", "seed = 1,5", "not valid TOML"),
        ("seed = 1", 'seed = "one"', "line 6: seed = 'one' is not valid"),
    ],
)
def test_a_mistake_in_a_study_is_named_with_its_cure(command, old, new, message):
    Path("mine.toml").write_text(BUNDLED_STUDIES["default"].read_text().replace(old, new))
    code, out, error = command("run", "mine.toml")
    assert (code, out) == (2, "")
    assert message in error
    assert not Path("results").exists()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("run defualt", "Did you mean 'default'?"),
        ("run --jobs 0", "jobs = 0 is not valid"),
        ("run --weather nowhere.epw", "nowhere.epw: no such file"),
        ("simulate solar-adsorption --set collector_area_m2=-3", "out of range"),
        ("simulate solar-adsorption --set collector_area_m2=nan", "not a number"),
        ("simulate solar-adsorption --set backup=oil", "Choose from: reference, electric, gas"),
        ("simulate solar-adsorption --set backup", "NAME=VALUE"),
        ("simulate solar-adsorption --preset gupta", "Did you mean 'gupta-2011'?"),
        ("simulate two-bed-chiller --hourly x.csv", "no hourly trace"),
        ("describe two-bed", "Did you mean 'two-bed-chiller'?"),
    ],
)
def test_a_mistake_on_the_command_line_is_named_with_its_cure(command, arguments, message):
    code, _, error = command(*arguments.split())
    assert code == 2
    assert message in error


def flat_json(command, *arguments):
    code, out, _ = command(*arguments, "--json")
    values = json.loads(out, parse_constant=pytest.fail)
    assert code == 0
    assert not any(isinstance(value, dict | list) for value in values.values())
    return values


def test_run_on_phoenix_gives_json_and_a_report(command, data):
    files = ("--weather", data / "weather/phoenix-tmy3.epw", "--loads", data / "loads/phoenix-house.csv")
    summary = flat_json(command, "run", *files)
    assert summary["warnings"] == ""
    assert summary["knee_load_kwh"] == pytest.approx(18184 + 7464, abs=1)
    assert "Phoenix" in Path(summary["report"]).read_text()


def test_simulate_writes_a_trace_and_a_table_of_designs(command):
    year = flat_json(command, "simulate", "solar-adsorption", "--set", "collector_area_m2=20", "--hourly", "year.csv")
    trace = pd.read_csv("year.csv")
    assert {"plane_irradiance_w_m2", "air_c", "cooling_load_kw", "heating_load_kw", "tank_c"} <= set(trace)
    assert len(trace) == 8760
    Path("designs.csv").write_text("collector_area_m2,min_driving_c\n20,99\n20,55\n")
    assert flat_json(command, "simulate", "solar-adsorption", "--designs", "designs.csv", "--out", "out")["failed"] == 1
    assert pd.read_csv("out/designs.csv")["annual_cost"][1] == pytest.approx(year["annual_cost"])
    assert command("simulate", "solar-adsorption", "--designs", "designs.csv", "--out", ".")[0] == 2


def test_weather_gives_pvlibs_totals_for_miami(command, pvlib_data):
    read = flat_json(command, "weather", pvlib_data / "12839.tm2", "--tilt", "0")
    assert (read["hours"], read["ghi_kwh_m2"], read["mean_air_c"]) == pytest.approx((8760, 1792.6, 24.31), abs=0.05)
    assert read["plane_kwh_m2"] == pytest.approx(read["ghi_kwh_m2"], rel=0.01)


@pytest.mark.parametrize(("arguments", "shown"), [("list", "gupta-2011"), ("describe solar-adsorption", "tilt_deg")])
def test_listings_print_as_text_and_as_json(command, arguments, shown):
    assert shown in command(*arguments.split())[1]
    assert shown in json.dumps(flat_json(command, *arguments.split()))


def test_help_imports_no_heavy_library():
    script = "import sys, sorpopt.command; print(sorted({'numpy', 'pandas', 'numba'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout.strip() == "[]"
