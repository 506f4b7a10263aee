"""The report in a browser, and stored results."""

import json
import shutil
from pathlib import Path

import pandas as pd
import pytest
from PIL import Image

import sorpopt
from studies.analyses.registry import TABLES
from tests.released.recording import RELEASE

TITLE = "</script><img src=x onerror=alert(1)> & <b>bold</b>"
STUDY = {
    "title": TITLE,
    "model": "solar-pv",
    "variables": {"collector_area_m2": [2, 60], "battery_kwh": [0, 30]},
    "pareto": {"minimise": ["annual_cost"], "maximise": ["solar_fraction"], "population": 32, "tolerance": 0.05},
    "sensitivity": {"outputs": ["annual_cost"], "tolerance": 0.5},
}


@pytest.fixture(scope="module")
def saved(tmp_path_factory, pvlib_data):
    """Its weather file is gone by the time that it is read."""
    home = tmp_path_factory.mktemp("report")
    weather = Path(shutil.copy(pvlib_data / "723170TYA.CSV", home))
    result = sorpopt.run(STUDY, weather=weather, out=home / "out")
    weather.unlink()
    return result, home / "out"


@pytest.fixture
def folder(saved, tmp_path):
    return shutil.copytree(saved[1], tmp_path / "moved")


@pytest.fixture
def page(browser, saved):
    page, address, troubles = browser.new_page(), (saved[1] / "report.html").as_uri(), []
    for event in ("console", "pageerror", "dialog"):
        page.on(event, lambda what: troubles.append(what))
    page.on("request", lambda sent: sent.url.startswith((address, "data:", "blob:")) or troubles.append(sent.url))
    page.goto(address)
    yield page
    page.close()
    assert troubles == []


def test_markup_in_a_title_stays_text_and_the_report_ends_with_its_sources(page):
    assert page.title() == page.inner_text("h1") == TITLE
    assert page.inner_text("section:last-of-type").startswith("Sources")
    assert "Gupta, Y. (2011)" in page.inner_text("section:last-of-type")
    assert page.evaluate("[...document.images].every(image => image.naturalWidth > 0)")


def test_hovering_tells_the_design_under_the_pointer(page, saved):
    assert page.locator(".plot .kept").count() == len(saved[0].front) and page.is_hidden(".tip")
    page.locator(".plot .marked").first.hover(force=True)
    first = saved[0].recommended.iloc[0]
    assert f"Annual cost ($/year): {first['annual_cost']:,.0f}" in page.inner_text(".tip")
    assert "Cheapest" in page.inner_text(".tip")


def test_limits_filter_the_front_and_its_download(page, saved):
    within = saved[0].front.query("solar_fraction >= 0.4")
    page.locator(".limits > div").nth(1).get_by_label("at least").fill("0.4")
    assert 0 < page.locator(".plot .kept").count() == len(within) < len(saved[0].front)
    with page.expect_download() as download:
        page.click(".download")
    assert list(pd.read_csv(download.value.path())["annual_cost"]) == pytest.approx(list(within["annual_cost"]))


def test_axes_switch(page, saved):
    page.select_option(".across", "battery_kwh")
    places = page.eval_on_selector_all(".plot .kept", "dots => dots.map(dot => dot.cx.baseVal.value)")
    assert pd.Series(sorted(places)).corr(pd.Series(sorted(saved[0].front["battery_kwh"]))) == pytest.approx(1)


def test_it_fits_a_phone_and_prints_a_still_front(page):
    page.set_viewport_size({"width": 360, "height": 700})
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    assert page.locator(".explored figure").is_hidden() and page.is_visible(".schematic")
    page.emulate_media(media="print")
    assert page.locator(".explored figure").is_visible() and page.is_hidden(".explorer")


def test_stored_results_load_as_they_were(saved, folder):
    result, stored = saved[0], sorpopt.load(folder)
    for name in TABLES:
        assert (getattr(stored, name) is None) == (getattr(result, name) is None)
        if getattr(result, name) is not None:
            pd.testing.assert_frame_equal(getattr(stored, name), getattr(result, name), check_dtype=False)
    assert (stored.findings, stored.warnings, set(stored.figures)) == (
        result.findings,
        result.warnings,
        set(result.figures),
    )
    assert stored.summary["knee_annual_cost"] == result.summary["knee_annual_cost"]
    assert (
        stored.choose(require=["solar_fraction >= 0.4"]).name == result.choose(require=["solar_fraction >= 0.4"]).name
    )


def test_a_report_is_drawn_again_to_the_byte(saved, folder, command):
    shutil.rmtree(folder / "figures")
    (folder / "report.html").unlink()
    assert command("report", folder)[0] == 0
    names = [f"figures/{name}.{ending}" for name in saved[0].figures for ending in ("png", "svg")]
    assert all((folder / name).read_bytes() == (saved[1] / name).read_bytes() for name in ["report.html", *names])


def test_redrawing_leaves_an_older_report_json_as_it_was(tmp_path):
    released = RELEASE / "results/fit"
    folder = shutil.copytree(released, tmp_path / "fit")
    sorpopt.report(folder)
    assert (folder / "report.json").read_bytes() == (released / "report.json").read_bytes()


def test_a_png_has_300_dots_to_the_inch(saved):
    with Image.open(saved[1] / "figures/front.png") as image:
        assert image.width == 2700 and image.info["dpi"][0] == pytest.approx(300, abs=0.01)


def test_redrawing_spares_an_edited_figure(folder):
    (folder / "figures/front.svg").write_text("mine")
    with pytest.raises(sorpopt.InputError, match="--overwrite"):
        sorpopt.report(folder)
    assert (folder / "figures/front.svg").read_text() == "mine"


def test_results_without_report_json_load_and_give_a_plainer_report(saved, folder, tmp_path):
    (folder / "report.json").unlink()
    assert len(sorpopt.load(folder).front) == len(saved[0].front)
    with pytest.raises(sorpopt.InputError, match="plainer"):
        sorpopt.report(folder)
    assert "sensitivity.csv" in sorpopt.report(folder, out=tmp_path / "plain").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"format":1', '"format":2', "Upgrade sorpopt"),
        ('"sections":', '"sections"', "cannot be read"),
        ('["scatter",', '["remove",', "cannot be read"),
        ('"linewidths":', '"url":', "unknown keyword"),
        ('{"front":', '{"../front":', "plain word"),
    ],
)
def test_a_damaged_or_newer_report_is_named(folder, command, old, new, message):
    text = (folder / "report.json").read_text()
    (folder / "report.json").write_text(text.replace(old, new))
    code, _, error = command("report", folder)
    assert code == 2 and "report.json" in error and message in error


def test_a_folder_without_results_is_named(command):
    code, _, error = command("report", ".")
    assert code == 2 and "no results are there" in error


def test_every_file_of_a_run_is_listed_with_its_digest(saved):
    listed = json.loads((saved[1] / "summary.json").read_text())["files"].split()
    assert {path.relative_to(saved[1]).as_posix() for path in saved[1].rglob("*.*")} == {*listed, "summary.json"}
