"""A part of size zero is absent. The expected values are those of the plant that never had it."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import sorpopt
from studies.cases.options import Options
from studies.models.catalogue import MODEL_NAMES, find_model
from surrogates.plants.ledger import ROUND_OFF
from tests.released.recording import CHILLER_TABLE, loads_by_formula

pytestmark = pytest.mark.filterwarnings("ignore::sorpopt.StudyWarning")

MODELS = {name: find_model(name) for name in MODEL_NAMES}
PLANTS = [name for name, model in MODELS.items() if model.year and model.year.reference]
SYSTEMS = MODELS["conventional"].input("conventional_system").valid
COMPARED = ["annual_cost", "investment", "emissions_kg", "electricity_kwh", "gas_kwh", "water_m3"]


def between(low, high):
    return st.integers(0, 20).map(lambda step: low + (high - low) * step / 20)


def invented_loads(seed, peaks):
    """Each service comes at random in half of the hours, so that all three also come together."""
    random = np.random.default_rng(seed)
    shares = np.maximum(random.uniform(-1, 1, (8760, 3)), 0)
    return pd.DataFrame(shares * peaks, columns=["cooling_kw", "heating_kw", "hot_water_kw"])


PEAKS = st.tuples(*[st.sampled_from([3.0, 0.0, 900.0])] * 3).filter(any)
SERVED = st.one_of(
    st.sampled_from(MODELS["conventional"].input("building").valid).map(lambda kind: (None, {"building": kind})),
    st.builds(invented_loads, st.integers(0, 9), PEAKS).map(lambda loads: (loads, {})),
)
TERMS = st.fixed_dictionaries(
    {
        "heat_pump": st.sampled_from(["weather", "constant"]),
        "seer2": between(10, 25),
        "scop": between(2, 5),
        "water_cooled_cop": between(3, 7),
        "tariff": st.sampled_from(["time-of-use", "flat"]),
        "peak_start_hour": st.integers(0, 23),
        "peak_days": st.sampled_from(["weekdays", "all"]),
        "demand_price_per_kw": st.sampled_from([12.0, 0.0]),
        "carbon_price_per_t": between(0, 200),
        "export": st.sampled_from(["sold", "net-metering", "none"]),
        "export_saves": st.sampled_from(["no", "yes"]),
        "discount_rate": between(0, 0.12),
        "discount_basis": st.sampled_from(["real", "nominal"]),
        "study_years": st.integers(5, 40),
        "heat_pump_life_years": st.integers(8, 25),
        "residual_value": st.sampled_from(["annuity", "linear", "none"]),
        "electricity_escalation": between(-0.02, 0.05),
        "loan_share": between(0, 1),
        "subsidy_fixed": between(0, 5000),
        "tax_credit_share": between(0, 0.5),
        "degradation_rate": between(0, 0.05),
    }
)


def simulate(name, inputs, weather="greensboro", loads=None):
    """The model's year, with those of the inputs that it has."""
    model = MODELS[name]
    site = {"bundled_weather": weather, **dict.fromkeys(model.year.site_files, str(CHILLER_TABLE))}
    own = {key: value for key, value in inputs.items() if model.has_input(key)}
    return sorpopt.simulate(name, inputs=own, site=site, loads=loads)


@pytest.mark.parametrize("system", SYSTEMS)
@pytest.mark.parametrize("plant", PLANTS)
@settings(max_examples=8)
@given(weather=st.sampled_from(["greensboro", "miami", "sand-point"]), served=SERVED, terms=TERMS)
def test_a_plant_with_no_part_is_the_reference(plant, system, weather, served, terms):
    loads, building = served
    inputs = {"conventional_system": system, **building, **terms}
    nothing = {size.input: 0 for size in MODELS[plant].year.sizes}
    empty = simulate(plant, inputs | nothing, weather, loads)
    reference = simulate("conventional", inputs, weather, loads)
    assert empty["status"] == "ok"
    assert list(empty[COMPARED]) == pytest.approx(list(reference[COMPARED]), rel=ROUND_OFF)
    assert empty["primary_saving_fraction"] == pytest.approx(0, abs=ROUND_OFF)
    assert empty["cost_ratio"] == pytest.approx(1, abs=ROUND_OFF)
    assert empty["solar_fraction"] == pytest.approx(0, abs=ROUND_OFF)


def outputs(name, inputs, on_physics):
    site = {"bundled_weather": "greensboro", **dict.fromkeys(MODELS[name].year.site_files, str(CHILLER_TABLE))}
    case = Options(inputs=inputs, site=site, loads=loads_by_formula("mild"), jobs=1).case(name)
    run = case.plant.on_physics if on_physics else case.plant
    return pd.Series({key: column[0] for key, column in run(case.values({}, 1)).items()})


@pytest.mark.parametrize("on_physics", [False, True])
@pytest.mark.parametrize(
    ("plant", "absent"),
    [
        ("solar-absorption", {"chiller_size_kw": 0}),
        ("solar-adsorption", {"adsorbent_mass_kg": 0}),
        ("solar-tabulated", {"chiller_size_kw": 0}),
    ],
)
def test_a_plant_with_no_machine_is_the_solar_thermal_plant(plant, absent, on_physics):
    sizes = {"collector_area_m2": 12, "storage_volume_m3": 0.8}
    without = outputs(plant, sizes | absent, on_physics)
    thermal = outputs("solar-thermal", sizes, on_physics=False)
    assert without["status"] == "ok"
    assert without["annual_machine_cost"] == without["annual_rejection_cost"] == without["machine_output_kwh"] == 0
    compared = [*COMPARED, "solar_fraction"]
    assert list(without[compared]) == pytest.approx(list(thermal[compared]), rel=1e-3)


def test_a_plant_with_no_machine_of_constant_cop_is_a_solar_water_heater():
    """In the plant of Gupta (2011) all space heat passes through the machine, so this building asks for none."""
    loads = loads_by_formula("mild").assign(heating_kw=0)
    sizes = {"collector_area_m2": 12, "storage_volume_m3": 0.8}
    without = simulate(
        "solar-absorption", sizes | {"chiller": "constant-cop", "generator_conductance_w_k": 0}, loads=loads
    )
    thermal = simulate("solar-thermal", sizes, loads=loads)
    assert without["status"] == "ok"
    assert list(without[COMPARED]) == pytest.approx(list(thermal[COMPARED]), rel=1e-3)


@pytest.mark.parametrize("on_physics", [False, True])
@pytest.mark.parametrize(
    ("plant", "size", "parts"),
    [
        ("solar-thermal", "storage_volume_m3", ["tank"]),
        ("solar-absorption", "storage_volume_m3", ["tank"]),
        ("solar-latent-absorption", "pcm_mass_kg", ["pcm", "exchanger"]),
    ],
)
def test_a_plant_with_no_store_pays_for_its_other_parts_and_saves_nothing(plant, size, parts, on_physics):
    without = outputs(plant, {size: 0}, on_physics)
    reference = outputs("conventional", {}, on_physics=False)
    assert without["status"] == "ok"
    assert [without[f"annual_{part}_cost"] for part in parts] == [0] * len(parts)
    assert without["collected_kwh"] == without["solar_fraction"] == 0
    assert without["electricity_kwh"] == pytest.approx(reference["electricity_kwh"], rel=ROUND_OFF)
    assert without["annual_collector_cost"] > 0


def test_pv_with_no_battery_pays_for_none_and_uses_only_the_hours_own_sun():
    inputs = {"pv_kw": 3, "battery_kwh": 0}
    trace = sorpopt.simulate_hourly("solar-pv", inputs=inputs)
    year = sorpopt.simulate("solar-pv", inputs=inputs)
    short = (trace["heat_pump_kw"] - trace["generated_kw"]).clip(lower=0)
    assert year["annual_battery_cost"] == 0
    assert year["electricity_kwh"] == pytest.approx(short.sum(), rel=ROUND_OFF)
