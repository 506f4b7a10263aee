"""What must hold for every annual plant of the catalogue, and for one from outside it.

The expected values are conservation of energy, the ratings of the backup, and similarity.
"""

import numpy as np
import pytest

import sorpopt
from studies.cases.options import Options
from studies.models.catalogue import MODEL_NAMES, find_model
from surrogates.plants.flows import BURNER, GAS_MAIN, HEAT_PUMP, SERVICES, Kind
from surrogates.plants.ledger import UnknownFlowError
from tests.released.recording import CHILLER_TABLE, loads_by_formula
from tests.studies.models.user.toy_plants import air_heater, second_boiler

pytestmark = pytest.mark.filterwarnings("ignore::sorpopt.StudyWarning")

CATALOGUE = [name for name in MODEL_NAMES if find_model(name).year]
OUTSIDE = {"air_heater": air_heater, "second_boiler": second_boiler}
# Each set of choices is tried on every plant that has them all.
CHOICES = [
    {},
    {"conventional_system": "chiller-and-boiler"},
    {"conventional_system": "water-cooled-chiller"},
    {"backup": "gas"},
    {"chiller": "constant-cop"},
    {"chiller": "constant-cop", "backup": "gas"},
    {"export": "none"},
    {"system": "furnace"},
    {"system": "fuel-cell", "collector_area_m2": 20, "evaporator_source": "gas", "fuel_cell_kw": 4},
    {"system": "fuel-cell", "start": "full"},
]


def offers(model, choices):
    return all(
        model.has_input(name) and (not isinstance(value, str) or value in model.input(name).valid)
        for name, value in choices.items()
    )


def label(choices):
    return ",".join(map(str, choices.values())) or "defaults"


PLANTS = [
    pytest.param(plant, choices, id=f"{name}:{label(choices)}")
    for name, plant in {**{name: name for name in CATALOGUE}, **OUTSIDE}.items()
    for choices in CHOICES
    if offers(find_model(plant), choices)
]


def keywords(plant, inputs, scale=1):
    """A site with cooling, heating, hot water and electricity, and a tariff with several periods."""
    site = {"bundled_weather": "greensboro"}
    if "chiller_table" in find_model(plant).year.site_files:
        site["chiller_table"] = str(CHILLER_TABLE)
    inputs = {"tariff": "time-of-use", "demand_price_per_kw": 5, **inputs}
    return {"site": site, "loads": scale * loads_by_formula("mild"), "inputs": inputs}


def ledger_of(plant, inputs):
    case = Options(**keywords(plant, inputs), jobs=1).case(plant)
    values = case.values({}, 1)
    return case.evaluator.operate(values, case.evaluator.demand(values)).ledger


def worst_imbalance(ledger):
    return max(float(imbalance.max()) for imbalance in ledger.imbalances().values()) / ledger.load[0]


@pytest.mark.parametrize(("plant", "choices"), PLANTS)
def test_energy_is_conserved_at_every_junction_and_store(plant, choices):
    ledger = ledger_of(plant, choices)
    assert set(SERVICES) <= set(ledger.imbalances())
    assert worst_imbalance(ledger) < 1e-4


@pytest.mark.parametrize(("plant", "choices"), PLANTS)
def test_the_balances_notice_an_error_in_any_flow(plant, choices):
    ledger = ledger_of(plant, choices)
    for flow in ledger.flows:
        if {flow.source.kind, flow.sink.kind} & {Kind.JUNCTION, Kind.STORE}:
            wrong = ledger.with_amounts({flow: ledger[flow.name] + 1e-3 * ledger.load[0]})
            assert worst_imbalance(wrong) > 5e-4, flow.name


@pytest.mark.parametrize(("plant", "choices"), PLANTS)
def test_the_backup_gives_what_its_purchases_pay_for(plant, choices):
    """The backup's service is worked out here from what it buys, so it is not what the other parts leave."""
    ratings = {"heat_pump": "constant", "seer": 10, "burner_efficiency": 0.8}
    ratings |= {
        name: value for name, value in {"hspf": 10, "furnace_efficiency": 0.8}.items() if find_model(plant).has(name)
    }
    if choices.get("conventional_system") == "water-cooled-chiller":
        pytest.skip("its COP follows its load, and its own tests work that out")
    ledger = ledger_of(plant, choices | ratings)
    by_heat_pump = ledger.year("heat_pump") * 10 / 3.412142
    gas = ledger.total(flow for flow in ledger.flows if (flow.source, flow.sink) == (GAS_MAIN, BURNER))
    not_for_loads = [flow for flow in ledger.flows if flow.source == BURNER and flow.sink not in SERVICES]
    by_burner = (0.8 * gas - ledger.total(flow for flow in not_for_loads if flow.name != "flue_loss")).sum(axis=1)
    by_parts = ledger.total(flow for flow in ledger.supplies if not {flow.source, flow.sink} & {HEAT_PUMP, BURNER})
    served = by_heat_pump + by_burner + by_parts.sum(axis=1)
    assert served == pytest.approx(ledger.load - ledger.year("unmet"), rel=1e-5)


@pytest.mark.parametrize("plant", CATALOGUE)
def test_an_unknown_flow_raises(plant):
    with pytest.raises(UnknownFlowError, match="no flow named 'colected'"):
        ledger_of(plant, {}).year("colected")


@pytest.mark.parametrize(("plant", "choices"), PLANTS)
def test_the_trace_serves_every_hour_and_sums_to_the_year(plant, choices):
    trace = sorpopt.simulate_hourly(plant, **keywords(plant, choices))
    year = sorpopt.simulate(plant, **keywords(plant, choices))
    loads = trace.filter(regex="_load_kw$").sum(axis=1)
    solar = trace.filter(regex="^solar_.*_kw$").sum(axis=1)
    served = solar + trace.filter(regex="^(backup|added)_.*_kw$").sum(axis=1) + trace["unmet_kw"]
    assert served.to_numpy() == pytest.approx(loads.to_numpy(), abs=1e-3)
    assert loads.sum() == pytest.approx(year["load_kwh"])
    assert solar.sum() / loads.sum() == pytest.approx(year["solar_fraction"], abs=1e-5)
    assert trace["unmet_kw"].sum() / loads.sum() == pytest.approx(year["unmet_fraction"], abs=1e-5)
    shared = [name for name in trace if f"{name}h" in year]
    assert {"electricity_kw", "gas_kw"} <= set(shared)
    assert list(trace[shared].sum()) == pytest.approx([year[f"{name}h"] for name in shared], rel=1e-5, abs=1e-3)


@pytest.mark.parametrize("plant", CATALOGUE)
def test_every_column_that_a_figure_names_is_in_some_trace(plant):
    """A figure leaves out a column that a trace lacks, so a misspelt one would vanish unnoticed."""
    model = find_model(plant)
    months, week, season = model.year.figures.months, model.year.figures.week, model.year.figures.season
    named = [*(flow for panel in months for flow in panel.flows), *week.temperatures, week.state, *week.flows]
    if season:
        named += [season.temperature, season.state, *season.flows]
    traces = [sorpopt.simulate_hourly(plant, **keywords(plant, each)) for each in CHOICES if offers(model, each)]
    assert {each.column for each in named if each} <= {column for trace in traces for column in trace}


@pytest.mark.parametrize(("plant", "choices"), PLANTS)
def test_the_parts_of_the_annual_cost_add_up_to_it(plant, choices):
    year = sorpopt.simulate(plant, **keywords(plant, choices))
    parts = [each.name for each in find_model(plant).outputs if each.cost_part]
    assert year[parts].sum() == pytest.approx(year["annual_cost"])


@pytest.mark.parametrize(("plant", "choices"), PLANTS)
def test_an_input_gives_the_same_answer_as_a_column_and_as_a_fixed_value(plant, choices):
    """What follows from fixed inputs is worked out once, so one input alone may have a row for each design."""
    case = Options(**keywords(plant, choices), jobs=1).case(plant)
    fixed = case.values({}, 2)
    expected = case.evaluator(fixed)
    outputs = [each.name for each in case.model.outputs]
    for name in (each.name for each in case.model.inputs if not each.is_choice):
        found = case.evaluator({**fixed, name: fixed[name].copy()})
        assert list(found["status"]) == list(expected["status"]), name
        np.testing.assert_allclose([found[each] for each in outputs], [expected[each] for each in outputs], 1e-5, 1e-6)


# Every input that grows with the plant. A tank's surface and a fixed price do not grow in proportion, so they are zero.
EXTENSIVE = (
    *("collector_area_m2", "storage_volume_m3", "battery_kwh", "adsorbent_mass_kg", "chiller_size_kw", "pcm_mass_kg"),
    *("tubes", "generator_conductance_w_k", "panel_area_m2", "boiler_kw", "fuel_cell_kw", "fuel_cell_pump_w"),
    *("tank_ua_w_k", "ventilation_w", "metal_kg", "charge_conductance_w_k", "discharge_conductance_w_k"),
    *("store_pump_w", "condenser_fan_w"),
)
OUT_OF_PROPORTION = {"tank_u_w_m2_k": 0, "standing_losses": "none", "exchanger_price_exponent": 1}


@pytest.mark.parametrize(("plant", "choices"), PLANTS)
def test_a_plant_ten_times_the_size_for_ten_times_the_load_gives_ten_times_as_much(plant, choices):
    model = find_model(plant)
    inputs = {name: value for name, value in OUT_OF_PROPORTION.items() if model.has_input(name)} | choices
    inputs |= {each.name: 0 for each in model.inputs if each.name.endswith("price_fixed")}
    values = Options(**keywords(plant, inputs)).case(plant).values({}, 1)
    sizes = {name: values[name][0] for name in EXTENSIVE if name in values}
    small = sorpopt.simulate(plant, **keywords(plant, inputs | sizes))
    large = sorpopt.simulate(plant, **keywords(plant, inputs | {name: 10 * each for name, each in sizes.items()}, 10))
    assert small["status"] == large["status"] == "ok"
    extensive = [each.name for each in model.outputs if each.unit in ("kWh/year", "kg/year", "$/year", "$", "m³/year")]
    expected = 10 * small[extensive].astype(float)
    assert list(large[extensive]) == pytest.approx(list(expected), rel=1e-3, abs=1e-4 * large["annual_cost"])
    intensive = ["solar_fraction", "unmet_fraction", "cost_per_useful_kwh"]
    assert list(large[intensive]) == pytest.approx(list(small[intensive]), abs=1e-4)


@pytest.mark.parametrize(
    ("plant", "nothing"), [("solar-pv", {"collector_area_m2": 0, "battery_kwh": 0}), (air_heater, {"panel_area_m2": 0})]
)
def test_a_plant_whose_parts_have_no_size_is_the_reference_exactly(plant, nothing):
    empty = sorpopt.simulate(plant, **keywords(plant, nothing))
    reference = sorpopt.simulate("conventional", **keywords("conventional", {})).drop("status")
    assert list(empty[reference.index]) == list(reference)
    assert (empty["annual_saving"], empty["emissions_saved_kg"], empty["payback_years"]) == (0, 0, np.inf)
