"""What release 0.1.0 stored still loads and draws, and its studies run again to the same results.

The expected values are the folders themselves, which that release wrote: see freeze.py.
"""

import html
import json
import shutil
import tomllib
from pathlib import Path

import pandas as pd
import pytest
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine

import sorpopt
from studies.cases.options import Options
from studies.results.folder import check_folder
from studies.run.loading import load_study
from tests.released import recording
from tests.released.analyses import STUDIES, UNREPEATABLE
from tests.released.corrections import OLD_DEFAULTS, as_released
from tests.released.scales import changed_columns, changed_outputs

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")  # small budgets do not converge, and say so

RESULTS = recording.RELEASE / "results"
ATTRIBUTES = recording.read("surface/attributes.json")
FILES = recording.read("files.json")
BOOKKEEPING = ("files", "files_sha256", "sha256")  # of summary.json, which a loaded summary leaves out
MAY_CHANGE = ("version", "warnings", "model")  # a model's file is named from the study's folder


def read_json(path):
    return json.loads(path.read_text(encoding="utf-8"))


def tables_in(folder):
    """By name. A fit's scores are a file for the user to read, and no table of a result."""
    return {path.stem: pd.read_csv(path) for path in folder.glob("*.csv") if path.stem != "scores"}


def as_lists(table):
    """Columns that hold "never" among numbers are read as text, so their numbers are turned back."""
    numbers = table.apply(pd.to_numeric, errors="coerce").astype(object)
    return numbers.where(numbers.notna(), table).to_dict("list")


def outline(folder):
    """The report's headings, each with the names of its figures and the number of its tables."""
    sections = read_json(folder / "report.json")["sections"]
    return [(each["heading"], list(each["figures"]), len(each["grids"])) for each in sections]


def is_in_order(frozen, now):
    """Whether all that was there still is, in the same order. More may have come between."""
    return [each for each in now if each in frozen] == list(frozen)


@pytest.mark.parametrize("name", [*STUDIES, "fit"])
def test_a_folder_loads_whole(name):
    folder = RESULTS / name
    stored = sorpopt.load(folder)
    page = read_json(folder / "report.json")
    assert stored.findings == page["findings"]
    assert stored.warnings == page["warnings"]
    assert (stored.emulator is not None) == (folder / "emulator.json").exists()

    summary = read_json(folder / "summary.json") if name != "fit" else {}
    assert stored.summary == {key: value for key, value in summary.items() if key not in BOOKKEEPING}

    for table, written in tables_in(folder).items():
        loaded = getattr(stored, table)
        assert list(loaded) == list(written)
        numbers = list(written.select_dtypes("number").dropna(axis=1, how="all"))
        pd.testing.assert_frame_equal(loaded[numbers], written[numbers])


@pytest.mark.parametrize("name", [*STUDIES, "fit"])
def test_a_folder_redraws_away_from_its_files(name, tmp_path, monkeypatch):
    monkeypatch.setattr(ConstrainedLayoutEngine, "execute", lambda *_: None)  # the slow part of drawing
    folder = shutil.copytree(RESULTS / name, tmp_path / "moved")

    text = html.unescape(sorpopt.report(folder).read_text(encoding="utf-8"))

    frozen = outline(RESULTS / name)
    assert [heading for heading, _, _ in frozen if heading not in text] == []
    figures = [figure for _, names, _ in frozen for figure in names]
    drawn = {path.name for path in (folder / "figures").iterdir()}
    assert drawn == {f"{figure}.{ending}" for figure in figures for ending in ("png", "svg")}


def test_a_fits_page_that_the_release_drew_is_set_aside_when_it_is_drawn_again(tmp_path):
    folder = shutil.copytree(RESULTS / "fit", tmp_path / "fit")
    (folder / "report.html").write_text("the earlier page")
    assert "An emulator of" in sorpopt.report(folder).read_text(encoding="utf-8")
    assert (folder / "drawn-by-0.1/report.html").read_text() == "the earlier page"

    (folder / "report.html").write_text("an edit")
    with pytest.raises(sorpopt.InputError, match="exists already"):
        sorpopt.report(folder)


@pytest.mark.parametrize("name", ["morris", "tornado", "compare", "sobol"])
def test_a_study_may_write_over_the_results_that_the_release_wrote_for_it(name, monkeypatch):
    monkeypatch.chdir(recording.HERE)
    folder = RESULTS / name
    stored = tomllib.loads((folder / "study.toml").read_text(encoding="utf-8"))
    monkeypatch.setattr("studies.results.resolved.version", (stored["provenance"] | {"sorpopt": "0.2.0"}).get)
    study = {"title": name, **STUDIES[name]}

    check_folder(load_study(study, Options()), folder, overwrite=False)

    others = [Options(seed=5), *([Options(inputs={"discount_rate": 0.031})] if name != "sobol" else [])]
    for options in others:
        with pytest.raises(sorpopt.InputError, match="holds other results"):
            check_folder(load_study(study, options), folder, overwrite=False)


@pytest.mark.parametrize("name", STUDIES)
def test_a_study_runs_again_to_the_same_results(name, tmp_path, monkeypatch):
    """Searches and fits amplify round-off, so of the unrepeatable studies this holds the form and not the numbers."""
    monkeypatch.setattr(Figure, "draw", lambda *_: None)  # no test here looks at the images
    folder = RESULTS / name

    sorpopt.run(folder / "study.toml", out=tmp_path, jobs=1)

    assert [path.name for path in folder.iterdir() if not (tmp_path / path.name).exists()] == []
    assert is_in_order(outline(folder), outline(tmp_path)), f"{outline(tmp_path)}\nwas {outline(folder)}"
    tables = tables_in(tmp_path)
    frozen_tables = tables_in(folder)
    for table, frozen in frozen_tables.items():
        assert is_in_order(list(frozen), list(tables[table])), f"{list(tables[table])}\nwas {list(frozen)}"
    summary = read_json(tmp_path / "summary.json")
    frozen_summary = read_json(folder / "summary.json")
    assert [key for key in frozen_summary if key not in summary] == []
    assert Path(summary["model"]).name == Path(frozen_summary["model"]).name
    if name in UNREPEATABLE:
        return

    if "tornado" in tables:  # round-off decides the order of equal swings
        assert tables["tornado"]["swing"].is_monotonic_decreasing
        tables["tornado"] = tables["tornado"].sort_values("input")
        frozen_tables["tornado"] = frozen_tables["tornado"].sort_values("input")
    changes = [
        f"{table}.csv, {change}"
        for table, frozen in frozen_tables.items()
        for change in changed_columns(as_lists(tables[table]), as_lists(frozen))
    ]
    held = [key for key in frozen_summary if key not in (*BOOKKEEPING, *MAY_CHANGE)]
    changes += changed_columns({key: [summary[key]] for key in held}, {key: [frozen_summary[key]] for key in held})
    assert not changes, "\n".join(changes)
    warnings = as_released(read_json(tmp_path / "report.json")["warnings"])  # their wording may change
    assert len(warnings) == len(as_released(read_json(folder / "report.json")["warnings"]))


def test_a_stored_study_that_may_have_no_collectors_says_which_fault_was_corrected():
    stored = (RESULTS / "morris/study.toml").read_text(encoding="utf-8")
    study = tomllib.loads(stored)
    assert not any("corrected" in each for each in load_study(study, Options()).warnings)
    study["variables"]["collector_area_m2"] = [0, 60]
    assert any("That fault is corrected" in each for each in load_study(study, Options()).warnings)


@pytest.mark.parametrize(
    ("name", "label"),
    [("pareto-plant", None), ("pareto-machine", None), ("budget", None), ("compare-searched", "solar-pv")],
)
def test_the_designs_of_a_stored_front_give_its_outputs(name, label, monkeypatch):
    """This holds the numbers of the searches, whatever path a new search takes."""
    monkeypatch.chdir(RESULTS / name)
    study = tomllib.loads((RESULTS / name / "study.toml").read_text(encoding="utf-8"))
    section = study["models"][label] if label else study
    front = sorpopt.load(".").front.drop(columns=["model", "marks"], errors="ignore")

    designs = front[list(section["variables"])]
    preset = None if name == "budget" else OLD_DEFAULTS  # that one is of a user's function
    again = sorpopt.simulate_designs(section["model"], designs, inputs=section["inputs"], preset=preset, jobs=1)

    changes = changed_columns(again.to_dict("list"), front.to_dict("list"))
    assert not changes, "\n".join(changes)


def test_a_stored_front_gives_the_design_that_its_study_chose():
    stored = sorpopt.load(RESULTS / "pareto-machine")
    assert "chosen" in stored.choose(STUDIES["pareto-machine"]["pareto"]["choose"]["weights"])["marks"]


@pytest.mark.parametrize("name", FILES)
def test_a_file_that_a_user_kept_gives_the_same_outputs(name):
    frozen = FILES[name]
    units = recording.read("surface/models.json").get(frozen["case"]["model"], {}).get("outputs", {})
    preset = {"preset": OLD_DEFAULTS} if units else {}  # an emulator has no defaults of ours
    now = recording.outputs_with_files(preset | frozen["case"])
    for new, old in zip(now["outputs"], frozen["outputs"], strict=True):
        assert changed_outputs(new, old, units) == []
    assert now["warnings"] == frozen["warnings"]


def test_results_and_emulators_keep_their_attributes(monkeypatch):
    monkeypatch.chdir(recording.HERE)
    stored = sorpopt.load(RESULTS / "emulator")
    instances = {"Result": sorpopt.run(STUDIES["given-data"]), "StoredResult": stored, "Emulator": stored.emulator}
    for kind, instance in instances.items():
        assert isinstance(instance, getattr(sorpopt, kind))
        assert [name for name in ATTRIBUTES[kind] if not hasattr(instance, name)] == []


def test_a_loaded_results_tables_can_be_replaced_and_it_chooses_among_what_is_left():
    stored = sorpopt.load(RESULTS / "pareto-plant")
    stored.front = stored.front.tail(1)
    stored.summary = {}
    assert stored.choose().equals(stored.front.iloc[0])
    assert stored.summary == {}
