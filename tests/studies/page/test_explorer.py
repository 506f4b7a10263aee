"""The explorer's texts and legend in a browser, with five models and costs of millions."""

from itertools import combinations

import numpy as np
import pandas as pd
import pytest

from studies.page.explorer import explorer_of
from studies.page.html import Page
from studies.page.parts import Landmark, ReportSection

MODELS = ["solar-pv", "solar-thermal", "solar-absorption", "solar-adsorption", "solar-latent-absorption"]
COLOURS = {"solar-pv": "#E69F00", "solar-adsorption": "#0072B2"}
LABELS = {
    "cost": "Annual cost of heating, cooling and hot water, before any subsidy ($/year)",
    "saving": "Primary energy saving (-)",
    "close": "Investment ($)",
}
BOXES = "all => all.map(each => ({text: each.textContent, ...each.getBoundingClientRect().toJSON()}))"


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    saving = np.linspace(0.3, 0.9, 25)
    designs = pd.DataFrame({"model": MODELS * 5, "saving": saving, "cost": 2.4e7 * saving, "marks": ""})
    designs["close"] = 123_456_700 + 100 * saving  # too close together to be written short
    designs.loc[0, "marks"] = "Cheapest"
    explorer = explorer_of(
        designs,
        LABELS,
        across="saving",
        up="cost",
        colour="model",
        told=["model"],
        beside=Landmark("Conventional", {"saving": 0.0, "cost": 6e6}),
        asked=Landmark("asked: 100%", {"saving": 1.0}),  # which no design reaches
        colours=COLOURS,
    )
    sections = [ReportSection("Fronts", explorer=explorer)]
    page = Page(title="Five", site="", findings=[], warnings=[], lead=None, sections=sections, seed=1)
    path = tmp_path_factory.mktemp("explorer") / "report.html"
    path.write_bytes(page.files()["report.html"])
    return path


@pytest.fixture(params=[1000, 340], ids=["desk", "phone"])
def page(browser, report, request):
    page = browser.new_page(viewport={"width": request.param, "height": 900})
    page.goto(report.as_uri())
    yield page
    page.close()


def overlap(one, other):
    across = min(one["right"], other["right"]) - max(one["left"], other["left"])
    up = min(one["bottom"], other["bottom"]) - max(one["top"], other["top"])
    return across > 0.5 and up > 0.5


@pytest.mark.parametrize(
    ("across", "up", "colour"),
    [("saving", "cost", "model"), ("cost", "close", "cost"), ("close", "model", "close"), ("model", "cost", "saving")],
)
def test_no_text_runs_into_another_or_off_the_plot(page, across, up, colour):
    for menu, column in {".across": across, ".up": up, ".colour": colour}.items():
        page.select_option(menu, column)
    texts = page.eval_on_selector_all(".plot text, .key > span", BOXES)
    (frame,) = page.eval_on_selector_all(".explorer", BOXES)
    assert len(texts) > 8
    assert [(one["text"], other["text"]) for one, other in combinations(texts, 2) if overlap(one, other)] == []
    assert [each["text"] for each in texts if each["left"] < frame["left"] or each["right"] > frame["right"] + 1] == []


def test_millions_are_written_short_unless_ticks_would_read_alike(page):
    assert "10M" in page.locator(".tick").all_text_contents()
    page.select_option(".up", "close")
    assert "123,456,750" in page.locator(".tick").all_text_contents()


def test_every_model_is_named_on_an_axis_of_models(page):
    page.select_option(".across", "model")
    assert set(MODELS) <= set(page.locator(".tick").all_text_contents())


def test_the_legend_gives_each_model_the_colour_of_its_dots(page):
    assert page.locator(".key > span").all_text_contents() == [*MODELS, "recommended"]
    swatches = page.eval_on_selector_all(".key i:not(.ring)", "all => all.map(each => each.style.backgroundColor)")
    dots = page.eval_on_selector_all(
        ".plot circle",
        "all => all.sort((a, b) => a.cx.baseVal.value - b.cx.baseVal.value).map(dot => getComputedStyle(dot).fill)",
    )
    assert dots == swatches * 5
    assert len(set(swatches)) == 5
    assert (swatches[0], swatches[3]) == ("rgb(230, 159, 0)", "rgb(0, 114, 178)")  # as in COLOURS


def test_a_limit_is_a_line_at_its_value_while_its_column_is_across(page):
    tick = page.locator(".tick").get_by_text("1", exact=True)
    assert float(page.get_attribute(".asked", "x1")) == pytest.approx(float(tick.get_attribute("x")))
    assert "asked: 100%" in page.locator(".plot text").all_text_contents()
    page.select_option(".across", "cost")
    assert page.locator(".asked").count() == 0
