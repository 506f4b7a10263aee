import json
import tomllib

import pandas as pd
import pytest
from scipy.stats import qmc

import sorpopt
from optim.pareto import hypervolume
from sorpopt import InputError
from studies.cases.options import Options
from studies.cases.sizes import searched_variables
from studies.cases.variables import decoded
from studies.errors import StudyWarning
from studies.models.catalogue import BUNDLED_STUDIES
from studies.run.loading import load_study

DEFAULT = tomllib.loads(BUNDLED_STUDIES["default"].read_text())
QUICK = {
    "pareto": {**DEFAULT["pareto"], "population": 16, "tolerance": 0.5},
    "sensitivity": {"outputs": ["annual_cost"], "tolerance": 0.5},
}


@pytest.fixture(scope="module")
def default(tmp_path_factory):
    folder = tmp_path_factory.mktemp("default")
    return sorpopt.run(out=folder), folder


def test_default_study_writes_its_results_without_warnings(default):
    result, folder = default
    assert result.warnings == []
    assert list(pd.read_csv(folder / "sensitivity.csv")) == [
        "output",
        "input",
        "first",
        "first_low",
        "first_high",
        "total",
        "total_low",
        "total_high",
    ]
    assert {*DEFAULT["variables"], "annual_cost", "solar_fraction", "cop"} <= set(pd.read_csv(folder / "front.csv"))
    assert (
        json.loads((folder / "summary.json").read_text())["cheapest_annual_cost"] == result.front["annual_cost"].min()
    )
    assert {file.stem for file in (folder / "figures").iterdir()} == set(result.figures) >= {"front", "week", "costs"}


def test_every_axis_has_a_unit(default):
    plots = {name: figure for name, figure in default[0].figures.items() if name != "schematic"}
    for name, figure in plots.items():
        labels = [label for panel in figure.axes for label in (panel.get_xlabel(), panel.get_ylabel()) if label]
        assert labels and all(label.endswith(")") or label.startswith(("Month", "Day")) for label in labels), name


def test_recommended_designs_agree_with_the_physics(default):
    designs = default[0].recommended
    assert {"cheapest", "knee", "lowest unit cost"} <= set("; ".join(designs["marks"]).split("; "))
    assert designs["annual_cost"].to_numpy() == pytest.approx(designs["physics_annual_cost"].to_numpy(), rel=0.01)
    assert designs["solar_fraction"].to_numpy() == pytest.approx(
        designs["physics_solar_fraction"].to_numpy(), abs=0.005
    )


def test_the_front_can_be_run_again_from_its_file(default):
    result, folder = default
    again = sorpopt.simulate_designs("solar-adsorption", folder / "front.csv")
    assert again["annual_cost"].to_numpy() == pytest.approx(result.front["annual_cost"].to_numpy(), rel=1e-6)


def test_fronts_have_99_percent_of_the_hypervolume_of_a_200_000_point_scan(default):
    import moocore

    case = load_study("default", Options()).case
    designs = decoded(searched_variables(case), qmc.Sobol(4, rng=0).random_base2(18)[:200_000])
    scan = pd.DataFrame(case.evaluate(designs)).query("status == 'ok'")
    three = {key: value for key, value in DEFAULT.items() if key != "sensitivity"} | {
        "pareto": {**DEFAULT["pareto"], "maximise": ["solar_fraction", "cop"]}
    }
    for front, senses in ((default[0].front, [1, -1]), (sorpopt.run(three).front, [1, -1, -1])):
        ours, scanned = (
            table[["annual_cost", "solar_fraction", "cop"][: len(senses)]].to_numpy() * senses
            for table in (front, scan)
        )
        scanned = scanned[moocore.is_nondominated(scanned)]
        box = scanned.min(axis=0), scanned.max(axis=0)
        assert hypervolume(ours, *box) >= 0.99 * hypervolume(scanned, *box)


def test_a_seed_gives_the_same_tables_with_any_jobs_and_from_the_resolved_study(tmp_path):
    first = sorpopt.run(DEFAULT | QUICK, seed=0, jobs=1, inputs={"collector": "evacuated-tube"}, out=tmp_path)
    again = sorpopt.run(tmp_path / "study.toml", jobs=3)
    assert first.front.equals(again.front)
    assert first.sensitivity.equals(again.sensitivity)
    assert not first.sensitivity.equals(sorpopt.run(tmp_path / "study.toml", seed=1).sensitivity)


def test_a_title_with_markup_stays_text_and_a_later_run_clears_only_its_own_files(tmp_path):
    study = {
        "title": "<script>x</script>",
        "model": "two-bed-chiller",
        "variables": {"hot_water_c": [35, 90], "cycle_time_s": [300, 900]},
    }
    first = sorpopt.run(study | {"pareto": {"maximise": ["cop"], "population": 8, "tolerance": 0.5}}, out=tmp_path)
    assert first.recommended["cycle_time_s"][0] > 850
    page = (tmp_path / "report.html").read_text()
    assert "<script>" not in page and "could not work: no lift" in page
    (tmp_path / "mine.csv").touch()
    other = study | {"sensitivity": {"outputs": ["cop"], "second_order": True, "tolerance": 0.5}}
    sorpopt.run(other, out=tmp_path, overwrite=True)
    assert {file.name for file in tmp_path.glob("*.csv")} == {
        "mine.csv",
        "sensitivity.csv",
        "interactions.csv",
        "cycle.csv",
    }


def test_constant_outputs_and_unmet_load_are_pointed_out():
    study = DEFAULT | {
        "pareto": {"minimise": ["annual_cost"], "population": 8, "tolerance": 0.5},
        "sensitivity": {"outputs": ["load_kwh"]},
    }
    with pytest.warns(StudyWarning) as caught:
        sorpopt.run(study, inputs={"backup": "gas"})
    said = " ".join(str(each.message) for each in caught)
    assert "unmet_cooling_fraction is 0." in said and "load_kwh is constant" in said


def test_results_never_replace_a_users_study(tmp_path):
    mine = sorpopt.new("default", tmp_path / "study.toml")
    for study in (mine, "default"):
        with pytest.raises(InputError, match="would replace it"):
            sorpopt.run(study, out=tmp_path)
    with pytest.raises(InputError, match="exists already"):
        sorpopt.new("default", mine)
    assert mine.read_bytes() == BUNDLED_STUDIES["default"].read_bytes()


def test_default_report_sets_its_plant_beside_the_conventional_system(default):
    result, folder = default
    cost = sorpopt.simulate("conventional")["annual_cost"]
    assert result.summary["conventional_annual_cost"] == pytest.approx(cost)
    assert f"keep the conventional system, at ${cost:,.0f} a year" in result.findings[0]
    assert set(pd.read_csv(folder / "cash_flow.csv")["model"]) == {"solar-adsorption", "conventional"}


def test_a_front_of_pv_plants_gets_the_same_report(tmp_path):
    study = {"model": "solar-pv", "variables": {"collector_area_m2": [5, 60], "battery_kwh": [0, 20]}, **QUICK}
    result = sorpopt.run(study, prices="europe-2025", out=tmp_path)
    assert {"front", "week", "costs"} <= set(result.figures)
    assert "€" in result.findings[0] and "$" not in (tmp_path / "report.json").read_text()


def test_the_knee_is_featured_even_if_an_objectives_name_holds_a_label():
    @sorpopt.model(inputs={"x": (0, 1)}, outputs=["chosen_mass", "loss"])
    def beam(x):
        return x**2, (1 - x) ** 2

    pareto = {"minimise": ["chosen_mass", "loss"], "population": 16, "max_generations": 3}
    study = {"model": beam, "pareto": pareto, "tornado": {"output": "loss", "inputs": ["x"]}}
    with pytest.warns(sorpopt.StudyWarning, match="had not converged"):
        result = sorpopt.run(study, jobs=1)
    knee = result.front[result.front["marks"] == "knee"]
    assert result.tornado["base"].tolist() == pytest.approx(knee["loss"].tolist())
