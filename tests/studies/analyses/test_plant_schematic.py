"""The schematic shows the right design, holds its ledger's numbers, and can be read."""

import json
from itertools import combinations

import pandas as pd
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.patches import FancyBboxPatch, PathPatch

import sorpopt
from studies.analyses.plant_schematic.diagram import diagram_of
from studies.analyses.plant_schematic.sizes import SizedPart
from studies.page.rendering import figure_of
from studies.page.schematic import schematic
from studies.page.wording import number
from tests.released.recording import loads_by_formula

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")  # so short a search does not converge

SEARCH = {"population": 16, "max_generations": 3}
BOILER = {"conventional_system": "chiller-and-boiler"}
NOTHING = {"collector_area_m2": 0, "storage_volume_m3": 0, "chiller_size_kw": 0}
PARTS = [SizedPart("collectors", ["40.0 m²"], flow="collected"), SizedPart("tank", ["2.00 m³"], "the hot store")]
LEDGER = [
    ("collected", "the sun", "the hot store", "kWh", 5000.0),
    ("dumped", "the hot store", "the surroundings", "kWh", 1000.0),
    ("store_heating", "the hot store", "heating", "kWh", 4000.0),
    ("store_hot_water", "the hot store", "hot_water", "kWh", 0.5),
    ("heating_load", "heating", "the building", "kWh", 4000.0),
    ("cooling_load", "the building", "cooling", "kWh", 3200.0),
    ("unmet", "cooling", "the building", "kWh", 200.0),
    ("backup_cooling", "cooling", "the heat pump or electric chiller", "kWh", 3000.0),
    ("heat_pump", "the wiring", "the heat pump or electric chiller", "kWh", 900.0),
    ("pumps", "the wiring", "the surroundings", "kWh", 60.0),
    ("fans", "the wiring", "the surroundings", "kWh", 40.0),
    ("electricity", "the grid", "the wiring", "kWh", 1000.0),
]
LATER_FLOWS = [
    ("waste_heat", "the waste heat source", "the hot store", "kWh", 700.0),
    ("cold_drawn", "cooling", "the cold store", "kWh", 500.0),
    ("cold_charged", "the cold store", "the heat pump or electric chiller", "kWh", 520.0),
    ("cold_gain", "the surroundings", "the cold store", "kWh", 20.0),
    ("chiller_water", "the water main", "the surroundings", "m³", 3.0),
]


@sorpopt.plant(
    inputs={"panel_area_m2": {"range": (5, 40), "unit": "m²"}},
    equipment={"panel": {"size": "panel_area_m2", "price": 150, "life_years": 20}},
    money="USD of 2024",
)
def air_heater(year, panel_area_m2):
    heating = (panel_area_m2 * year["plane_irradiance_w_m2"] / 2000).clip(upper=year["heating_load_kw"])
    return {"heating_kw": heating, "electricity_kw": 0.02 * heating, "solar_share": 1}


def diagram(rows, scale=1):
    flows = pd.DataFrame(rows, columns=["name", "source", "sink", "unit", "amount"])
    return diagram_of(flows.assign(amount=flows["amount"] * scale), PARTS)


def arrows(drawn):
    titles = {box.name: box.title for box in drawn.boxes}
    return {(titles[each.source], titles[each.sink], each.label) for each in drawn.arrows}


def lines(drawn):
    return {box.title: list(box.lines) for box in drawn.boxes}


def run_design(model, inputs):
    """A search over an input that moves only money, so that it features the design that `inputs` give."""
    study = {
        "model": model,
        "inputs": inputs,
        "variables": {"discount_rate": [0.03, 0.08]},
        "pareto": {"minimise": ["annual_cost"], **SEARCH},
    }
    return sorpopt.run(study, loads=loads_by_formula("mild"), jobs=1)


def texts(figure):
    return [each.get_text() for each in figure.axes[0].texts]


def faults_of_layout(figure):
    """Texts that meet each other, an arrow, a box's edge or the figure's, and arrows that cross or enter a box."""
    renderer = FigureCanvasAgg(figure).get_renderer()
    (panel,) = figure.axes
    words = [(each.get_text(), each.get_window_extent(renderer)) for each in panel.texts]
    boxes = [each.get_window_extent(renderer) for each in panel.patches if isinstance(each, FancyBboxPatch)]
    curves = [each.get_path().transformed(panel.transData) for each in panel.patches if isinstance(each, PathPatch)]

    def is_within(inner, outer):
        return outer.contains(*inner.min) and outer.contains(*inner.max)

    faults = [f"{one} meets {other}" for (one, a), (other, b) in combinations(words, 2) if a.overlaps(b)]
    for word, extent in words:
        if any(curve.intersects_bbox(extent, filled=False) for curve in curves):
            faults.append(f"an arrow runs through {word}")
        frames = [figure.bbox, *(box for box in boxes if box.overlaps(extent))]
        if not all(is_within(extent, frame) for frame in frames):
            faults.append(f"an edge cuts {word}")
    if any(one.overlaps(other) for one, other in combinations(boxes, 2)):
        faults.append("boxes overlap")
    if any(curve.intersects_bbox(box.padded(-2), filled=False) for curve in curves for box in boxes):
        faults.append("an arrow enters a box")
    if any(one.intersects_path(other, filled=False) for one, other in combinations(curves, 2)):
        faults.append("arrows cross")
    return faults


def test_cold_goes_to_the_building_and_losses_stay_in_their_boxes():
    drawn = diagram(LEDGER)
    assert arrows(drawn) == {
        ("Collectors", "Tank", "5,000"),
        ("Tank", "Building", "heating 4,000"),
        ("Electric chiller", "Building", "cooling 3,000"),
        ("Grid", "Electric chiller", "900"),
        ("Grid", "Pumps and fans", "100"),
    }
    assert lines(drawn)["Tank"] == ["2.00 m³", "dumped 1,000"]
    assert lines(drawn)["Building"] == ["heating 4,000", "cooling 3,200", "unmet cooling 200"]


@pytest.mark.parametrize(("scale", "label", "unit"), [(0.1, "500", "kWh"), (600, "3,000", "MWh"), (1e4, "50.0", "GWh")])
def test_the_unit_suits_the_building(scale, label, unit):
    drawn = diagram(LEDGER, scale)
    assert ("Collectors", "Tank", label) in arrows(drawn)
    assert drawn.note == f"Energy in {unit} a year"


def test_nodes_and_flows_that_it_does_not_know_are_drawn():
    drawn = diagram([*LEDGER, *LATER_FLOWS])
    assert arrows(drawn) - arrows(diagram(LEDGER)) == {
        ("Waste heat source", "Tank", "700"),
        ("Electric chiller", "Cold store", "520"),
        ("Cold store", "Building", "cooling 500"),
        ("Water main", "Cooling tower", "3.00 m³"),
    }
    assert lines(drawn)["Cold store"] == ["lost 20.0"]
    assert faults_of_layout(figure_of(schematic(drawn))) == []


def test_a_part_that_is_bought_and_does_nothing_is_shown_as_idle():
    assert lines(diagram(LEDGER[4:]))["Collectors"] == ["40.0 m²", "idle"]


@pytest.mark.parametrize(
    ("model", "inputs", "shown", "left_out"),
    [
        ("solar-adsorption", {"adsorbent_mass_kg": 90}, ["90.0 kg", "Heat pump"], ["Gas main"]),
        ("solar-adsorption", {"adsorbent_mass_kg": 0, **BOILER}, ["Tank", "Gas boiler"], ["Sorption", "0 kg"]),
        ("solar-absorption", {"backup": "gas", "chiller_size_kw": 12}, ["12.0 kW", "Gas main"], ["Heat pump", "W/K"]),
        ("solar-absorption", {"chiller": "constant-cop", "backup": "electric"}, ["1,172 W/K"], ["17.6 kW"]),
        ("solar-absorption", NOTHING, ["Grid", "Heat pump", "Building"], ["Collectors", "Tank", "Sorption"]),
        ("solar-latent-absorption", BOILER, ["Latent store", "Gas boiler"], ["Tank"]),
        ("solar-thermal", BOILER, ["Collectors", "Electric chiller"], ["Sorption", "Water main"]),
        ("solar-pv", {"pv_kw": 5, "battery_kwh": 8}, ["5.00 kW", "25.0 m²", "8.00 kWh", "Switchboard"], ["Tank"]),
        ("solar-pv", {"battery_kwh": 0, **BOILER}, ["PV array", "Export"], ["Battery"]),
        ("cogeneration-house", {"collector_area_m2": 10}, ["Fuel cell", "Seasonal store", "electricity"], ["Sorption"]),
        (air_heater, {"panel_area_m2": 12}, ["Air heater", "12.0 m²"], ["Added part"]),
    ],
)
def test_each_plant_shows_its_parts_and_nothing_overlaps(model, inputs, shown, left_out):
    result = run_design(model, inputs)
    figure = result.figures["schematic"]
    written = " ".join(texts(figure))
    assert [each for each in shown if each not in written] == []
    assert [each for each in left_out if each in written] == []
    assert f"hot water {number(loads_by_formula('mild')['hot_water_kw'].sum())}" in written
    assert faults_of_layout(figure) == []


def test_the_numbers_are_those_of_the_featured_design():
    result = run_design("solar-adsorption", BOILER)
    design = result.recommended.iloc[0]
    expected = {number(design["collected_kwh"]), number(design["gas_kwh"]), f"{number(design['rated_cooling_kw'])} kW"}
    assert expected <= set(texts(result.figures["schematic"]))


@pytest.mark.parametrize(("model", "inputs"), [("solar-absorption", NOTHING), ("solar-pv", {"battery_kwh": 0})])
def test_the_week_has_no_line_for_a_store_of_size_zero(model, inputs):
    week = run_design(model, inputs).figures["week"]
    assert [line.get_label() for panel in week.axes for line in panel.lines] == ["Outdoor air"]


@pytest.mark.parametrize(
    ("pv", "caption", "has_pv"),
    [
        ({"pv_kw": 2, "solar_price_factor": 0.01}, "This is the winner, solar-pv.", True),
        ({"pv_kw": 2, "solar_price_factor": 5}, "This is solar-pv, the best alternative to the winner, conv", True),
        ({"pv_kw": 0}, "This is the winner, conventional.", False),
    ],
)
def test_a_ranking_shows_its_winner_or_else_a_runner_up_that_adds_a_part(pv, caption, has_pv, tmp_path):
    models = {
        "conventional": {},
        "solar-pv": {"inputs": {"battery_kwh": 0, **pv}},
    }
    result = sorpopt.run({"models": models, "compare": {"break_even": False}}, out=tmp_path, jobs=1)
    sections = json.loads((tmp_path / "report.json").read_text(encoding="utf-8"))["sections"]
    (section,) = (each for each in sections if each["opens"])
    assert section["paragraphs"][0].startswith(caption)
    assert ("PV array" in texts(result.figures["schematic"])) == has_pv
