"""The top of a report: the answer, the schematic, and then the rest."""

import re
from dataclasses import replace

import pytest

import sorpopt
from studies.analyses.pareto.analysis import Pareto

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")  # so short a search does not converge

ANSWER = ["Build <b>this</b>.", "It costs that."]
STUDY = """
model = "solar-pv"
[variables]
pv_kw = [1, 8]
[pareto]
minimise = ["annual_cost"]
maximise = ["solar_fraction"]
population = 16
max_generations = 3
"""


def run_with_answer(answer, home):
    """The folder of a study whose search gives `answer`, and one other sentence."""
    findings = Pareto.findings

    def answered(*arguments):
        return replace(findings(*arguments), answer=answer, sentences=["Something else."])

    (home / "pv.toml").write_text(STUDY)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Pareto, "findings", answered)
        sorpopt.run(home / "pv.toml", out=home / "out", jobs=1)
    return home / "out"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return run_with_answer(ANSWER, tmp_path_factory.mktemp("answer"))


@pytest.fixture
def page(browser, folder):
    page = browser.new_page()
    page.goto((folder / "report.html").as_uri())
    yield page
    page.close()


def test_the_answer_comes_first_and_once_and_the_schematic_follows(page):
    assert page.locator("h2").all_inner_texts()[:3] == ["The answer", "The plant", "Other findings"]
    assert page.locator(".answer p").all_inner_texts() == ANSWER
    assert page.locator("li").first.inner_text() == "Something else."


def test_without_an_answer_the_findings_come_before_the_schematic(tmp_path):
    text = (run_with_answer([], tmp_path) / "report.html").read_text(encoding="utf-8")
    assert re.findall("<h2>(.*)</h2>", text)[:2] == ["Findings", "The plant"]
    assert text.index("Something else.") < text.index("<h2>The plant")


def test_the_schematic_scrolls_on_a_phone_and_fits_the_paper(page):
    page.set_viewport_size({"width": 360, "height": 700})
    image = page.locator(".schematic img")
    assert image.bounding_box()["width"] >= 600
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    page.emulate_media(media="print")
    assert image.bounding_box()["width"] <= 360


def test_stored_results_keep_the_answer_apart(folder, tmp_path):
    assert sorpopt.load(folder).findings[:3] == [*ANSWER, "Something else."]
    assert sorpopt.report(folder, out=tmp_path).read_bytes() == (folder / "report.html").read_bytes()


def test_the_command_says_the_answer_first_and_once(command, monkeypatch, tmp_path):
    findings = Pareto.findings
    monkeypatch.setattr(Pareto, "findings", lambda *arguments: replace(findings(*arguments), answer=ANSWER))
    (tmp_path / "pv.toml").write_text(STUDY)
    code, printed, _ = command("run", "pv.toml")
    assert code == 0 and printed.count(ANSWER[0]) == 1
    assert printed.index(ANSWER[1]) < printed.index("Annual cost")
