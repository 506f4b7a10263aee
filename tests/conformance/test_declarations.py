"""Every model of the catalogue declares itself soundly, and can do all that it declares."""

from collections import Counter

import numpy as np
import pytest

import sorpopt
from studies.cases.options import Options
from studies.declare.inputs import Derived
from studies.declare.prices import is_money
from studies.declare.units import CONVERSIONS
from studies.models.catalogue import MODEL_NAMES, find_model
from surrogates.maps.chiller_map import Check
from tests.references.straight_chiller import straight_table

MODELS = {name: find_model(name) for name in MODEL_NAMES}
# The frozen results in tests/released hold every model under defaults-0.1.
SETTINGS = [
    (name, preset) for name, model in MODELS.items() for preset in (None, *model.presets) if preset != "defaults-0.1"
]
UNCONVERTED = {
    "years": "a life or a term, which `econ` takes in years",
    "1/year": "a yearly rate, which `econ` takes as it is",
    "kg/year": "a year's total, which is in kg already",
    "m³/year": "a year's total, which is in m³ already",
}
# Those that `TracedMachineEvaluator.trace` promises.
CYCLE_COLUMNS = {"time_s", "phase", "adsorbent_c", "uptake_kg_kg", "pressure_pa", "bed_heat_w_kg", "vessel_heat_w_kg"}

every_model = pytest.mark.parametrize("name", MODEL_NAMES)


def declaring(capability):
    return pytest.mark.parametrize("name", [name for name, model in MODELS.items() if getattr(model, capability)])


@pytest.fixture
def site_of(tmp_path):
    """Gives the files without which a model cannot run."""
    files = {"chiller_table": straight_table(tmp_path)}

    def needed_by(name):
        year = MODELS[name].year
        return {key: files[key] for key in year.site_files} if year else None

    return needed_by


def drawn_columns(panels):
    return {line.column for panel in panels for line in panel.lines}


@every_model
def test_no_two_quantities_share_a_name(name):
    model = MODELS[name]
    names = Counter(["status", *(each.name for each in (*model.inputs, *model.outputs))])
    assert [each for each, count in names.items() if count > 1] == []


@every_model
def test_defaults_are_within_range(name):
    for each in MODELS[name].inputs:
        if not isinstance(each.default, Derived):
            assert each.checked(each.default, name) == each.default


@every_model
def test_presets_set_real_inputs_within_range_and_give_their_sources(name):
    model = MODELS[name]
    for preset_name, preset in model.presets.items():
        for key, (value, source) in preset.values.items():
            assert model.input(key).checked(value, preset_name) == value
            assert source, f"{preset_name}: {key}"


@every_model
def test_an_input_depends_only_on_choices_and_options_that_exist(name):
    model = MODELS[name]
    for each in model.inputs:
        for choice, options in each.needed_options.items():
            assert model.input(choice).is_choice, each.name
            assert options, each.name
            assert set(options) <= set(model.input(choice).valid), each.name
        if each.yields_to:
            assert model.has_input(each.yields_to), each.name


@every_model
def test_physical_units_convert_to_si(name):
    model = MODELS[name]
    physical = [each for each in (*model.inputs, *model.outputs) if not is_money(each) and each.unit not in UNCONVERTED]
    assert {each.name: each.unit for each in physical if each.unit not in CONVERSIONS} == {}


@pytest.mark.filterwarnings("ignore:.*lose their target")
@pytest.mark.parametrize(("name", "preset"), SETTINGS)
def test_defaults_and_presets_work_and_give_every_output(name, preset, site_of):
    outputs = sorpopt.simulate(name, preset=preset, site=site_of(name))
    assert outputs["status"] == "ok"
    for each in MODELS[name].outputs:
        assert np.isfinite(outputs[each.name]) or each.in_words(outputs[each.name]) in ("never", "unbounded"), each.name


@declaring("year")
def test_a_year_names_only_what_exists(name):
    model = MODELS[name]
    year = model.year
    if year.reference:
        assert MODELS[year.reference].year.is_reference
    if year.price_factor:
        assert model.input(year.price_factor).is_financial
    for price in year.break_even:
        assert model.input(price.name).is_financial, price.name
        assert price.paid_on is None or model.has(price.paid_on), price.name
    if control := year.cycle_control:
        assert {control.hourly, control.fixed} <= set(model.input(control.choice).valid)
        assert model.input(control.cycle_time).unit == model.input(control.longest_cycle_time).unit == "s"


@declaring("year")
def test_a_plant_offers_its_loads_its_hours_and_its_cash_flow(name, site_of):
    case = Options(site=site_of(name)).case(name)
    values = case.design({})
    hours = case.plant.hourly(values)
    assert len(hours) == len(case.model.year.loads(case.site, values).heating) == 8760
    figures = case.model.year.figures
    for flows in (*(panel.flows for panel in figures.months), figures.week.flows):
        assert any(each.column in hours for each in flows), flows
    assert len(case.plant.cash_flow(values)) == values["study_years"][0] + 1  # with the year of purchase
    assert callable(case.plant.on_physics)  # a year on the physics is slow, and each machine's own tests run one
    assert all(isinstance(each, str) for each in case.plant.warnings)
    assert case.plant.check is None or isinstance(case.plant.check, Check)


@declaring("cycle")
def test_a_machine_offers_its_merits_and_its_trace(name):
    case = Options().case(name)
    model = case.model
    cycle = model.cycle
    assert model.input(cycle.cycle_time).unit == "s"
    assert cycle.adsorbent_mass is None or model.input(cycle.adsorbent_mass).unit == "kg"
    assert cycle.only_heater is None or model.has(cycle.only_heater)
    assert (case.machine.cycle_times is not None) == cycle.is_tabulated

    values = case.design({})
    results = case.machine(values)
    duty = values.get("duty", "heating")
    cop, specific_power, mass = case.machine.merits(values, results)
    assert specific_power * mass / 1000 == pytest.approx(results[f"{duty}_kw"])
    assert cop * results["driving_heat_kw"] == pytest.approx(results[f"{duty}_kw"])
    if cycle.has_trace:
        trace, _ = case.traced_machine.trace(values)
        assert CYCLE_COLUMNS | drawn_columns(cycle.panels) <= set(trace)


@declaring("store")
def test_a_store_offers_its_trace_and_any_fields(name):
    model = MODELS[name]
    case = Options(inputs={"refinement": 0.5} if model.costly else None).case(name)
    values = case.design({})
    assert {"time_s", "phase"} | drawn_columns(model.store.panels) <= set(case.store.trace(values))
    if model.store.has_fields:
        assert case.store_with_fields.fields(values)["time_s"].nunique() > 1
        shortcuts = case.store_with_fields.shortcuts(values)
        assert shortcuts["assumption"].nunique() > 1
        assert set(shortcuts["status"]) == {"ok"}
