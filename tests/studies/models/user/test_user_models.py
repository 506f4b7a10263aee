import json
import math
import re
import runpy
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.integrate import quad

import sorpopt
from optim.pareto import hypervolume
from sorpopt import InputError
from tests.studies import functions

GUIDE = Path(__file__).parents[4] / "docs/guide"


def test_the_script_in_the_docs_optimises_and_analyses_a_function(tmp_path, monkeypatch):
    script = re.search(r"```python\n(.*?)```", (GUIDE / "own-models.md").read_text(encoding="utf-8"), re.DOTALL)[1]
    assert len([line for line in script.splitlines() if line]) <= 10
    monkeypatch.chdir(tmp_path)
    Path("pipe.py").write_text(script, encoding="utf-8")
    result = runpy.run_path("pipe.py", run_name="__main__")["result"]
    assert len(result.front) > 50 and len(result.sensitivity) == 2
    assert sorpopt.run("results/pipe/study.toml").front.equals(result.front)


@pytest.mark.parametrize("algorithm", ["nsga2", "nsga3"])
def test_zdt1_is_within_one_percent_of_its_analytic_hypervolume(algorithm):
    front = sorpopt.run({"model": functions.zdt1, "pareto": {"minimise": ["f1", "f2"], "algorithm": algorithm}}).front
    assert hypervolume(front[["f1", "f2"]].to_numpy(), np.zeros(2), np.ones(2)) == pytest.approx(0.21 + 2 / 3, rel=0.01)


def test_a_constrained_front_is_within_one_percent_of_its_analytic_hypervolume():
    """From x = 7/18, f2 is (7 - 9x) / x until x = 2/3, and then 1 / x."""
    pareto = {"minimise": ["f1", "f2"], "require": ["g1 >= 6", "g2 >= 1"]}
    front = sorpopt.run({"model": functions.constr, "pareto": pareto}).front
    area = quad(lambda x: 1.1 - max(7 - 9 * min(x, 1), 1) / min(x, 1) / 10, 7 / 18, 1.1, points=[2 / 3, 1])[0]
    assert hypervolume(front[["f1", "f2"]].to_numpy(), np.zeros(2), np.array([1, 10])) == pytest.approx(area, rel=0.01)


def test_nsga3_repeats_itself_when_violations_tie():
    def stepped(x=0.5, y=0.5):
        return {"a": x, "b": y, "c": 2 - x - y, "limit": math.floor(4 * x)}

    pareto = {
        "minimise": ["a", "b", "c"],
        "require": ["limit <= 0"],
        "algorithm": "nsga3",
        "population": 16,
        "tolerance": 0.5,
    }
    study = {"model": stepped, "variables": {"x": [0, 1], "y": [0, 1]}, "pareto": pareto}
    assert sorpopt.run(study).front.equals(sorpopt.run(study).front)


def test_one_objective_over_numbers_integers_and_choices_is_polished_to_its_analytic_minimum(tmp_path):
    @sorpopt.model(
        inputs={"x": (-5, 5), "count": {"integers": (1, 9)}, "kind": ["Plain", "Finned", "Coated"]}, outputs="cost"
    )
    def cost(x, count, kind):
        return 1 + (x - 1.234) ** 2 + abs(len(range(count)) - 6.3) + (kind != "Finned")

    best = sorpopt.run(
        {"model": cost, "pareto": {"minimise": ["cost"], "population": 24}}, out=tmp_path
    ).recommended.iloc[0]
    assert (best["x"], best["count"], best["kind"]) == (pytest.approx(1.234, abs=1e-3), 6, "Finned")


@pytest.mark.parametrize("batch", [False, True])
def test_an_exception_or_a_nan_fails_only_its_own_design(batch):
    @sorpopt.model(outputs=["y"], batch=batch)
    def fragile(x=1.0):
        if np.any(x == 2):
            raise ValueError("no convergence")
        return np.where(x == 3, np.nan, x)

    table = sorpopt.simulate_designs(fragile, pd.DataFrame({"x": [1, 2, 3, 4]}))
    assert list(table["status"]) == ["ok", "ValueError: no convergence", "the function gave NaN", "ok"]


def test_a_plain_function_in_a_file_works_from_the_command(command):
    Path("shapes.py").write_text(
        "from units_of_mine import SCALE\ndef box(a, b=2.0):\n    return {'area': SCALE * a * b}\n"
    )
    Path("units_of_mine.py").write_text("SCALE = 10")
    assert json.loads(command("simulate", "shapes.py:box", "--set", "a=3", "--json")[1]) == {"area": 60, "status": "ok"}
    assert "area" in command("describe", "shapes.py:box")[1]
    Path("broken.py").write_text("x = 1\nimport nothing_such\n")
    for name, message in (
        ("shapes.py:box", "a has no default"),
        ("shapes.py:boxx", "Did you mean 'box'"),
        ("shapes.py", "name the function"),
        ("broken.py:f", "line 2: ModuleNotFound"),
    ):
        code, _, error = command("simulate", name)
        assert code == 2 and message in error


def test_an_entry_point_adds_a_model_to_the_catalogue(tmp_path, monkeypatch):
    (tmp_path / "plugin-1.dist-info").mkdir()
    (tmp_path / "plugin-1.dist-info/METADATA").write_text("Name: plugin\nVersion: 1\n")
    (tmp_path / "plugin-1.dist-info/entry_points.txt").write_text(
        "[sorpopt.models]\nmy-line = tests.studies.functions:linear\n"
    )
    monkeypatch.syspath_prepend(tmp_path)
    assert "my-line" in set(sorpopt.catalogue()["name"])
    assert sorpopt.simulate("my-line", inputs={"c": 2})["y"] == 6


def test_a_design_is_chosen_by_weights_or_limits():
    """On ZDT1's front, w f1 + (1 - √f1) is least at f1 = 1 / 4w²."""
    result = sorpopt.run(
        {"model": functions.zdt1, "pareto": {"minimise": ["f1", "f2"], "choose": {"require": ["f1 <= 0.5"]}}}
    )
    assert result.summary["chosen_f1"] == pytest.approx(0.5, abs=0.02)
    assert result.choose(weights={"f1": 2, "f2": 1})["f1"] == pytest.approx(1 / 16, abs=0.04)
    with pytest.raises(InputError, match="no design of the front is within"):
        result.choose(require=["f1 <= -1"])


def test_a_search_over_a_plants_choices_gives_each_design_its_own_answer(tmp_path):
    variables = {
        "collector_area_m2": [5, 60],
        "collector": ["flat-plate", "evacuated-tube"],
        "backup": {"choices": ["electric", "gas"]},
    }
    pareto = {"minimise": ["annual_cost", "emissions_kg"], "population": 16, "tolerance": 0.5}
    old = {"preset": "defaults-0.1"}  # on which both backups reach the front
    result = sorpopt.run({"model": "solar-absorption", "variables": variables, "pareto": pareto}, out=tmp_path, **old)
    assert set(result.front["backup"]) == {"electric", "gas"}
    for design in result.recommended.to_dict("records"):
        alone = sorpopt.simulate("solar-absorption", inputs={name: design[name] for name in variables}, **old)
        assert (design["annual_cost"], design["physics_annual_cost"]) == pytest.approx(
            [alone["annual_cost"]] * 2, rel=1e-3
        )
    assert sorpopt.run(tmp_path / "study.toml").front.equals(result.front)
