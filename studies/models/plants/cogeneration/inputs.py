"""The inputs, outputs and presets of the fuel-cell house."""

from dataclasses import replace

from physics.site.solar_loop import tank_surface
from studies.declare.inputs import Choice, Derived, Number
from studies.declare.model import Preset
from studies.declare.money_inputs import life, price
from studies.declare.outputs import Output
from studies.declare.values import Value
from studies.models.plants.building import HOUSE
from studies.models.plants.cogeneration.household import HOUSEHOLD
from studies.models.plants.economy_inputs import ENERGY, EXPORT_PRICE, FINANCE
from studies.models.plants.outputs import OUTPUTS as ANY_PLANTS_OUTPUTS
from studies.models.plants.outputs import cost_parts
from studies.models.plants.parts import tank
from studies.models.plants.parts.backups import CHILLER_AND_BOILER_INPUTS
from studies.models.plants.parts.collectors import COLLECTOR_AREA, CollectorField
from studies.models.stores import store_limits
from studies.models.stores.sorption_inputs import ADSORBER, STORE_TABLE
from surrogates.plants.cogeneration.house import HEATING_VALUES

_CELL_TABLE = "Mottillo (2006), Table 5.3"
_FROM_YEAR = "Mottillo (2006), §5.2.2: derived from the annual totals"
_FUEL_CELL = {"system": "fuel-cell"}

# fmt: off
_PLANT = (
    Number("adsorbent_mass_kg", "kg", "adsorbent mass: 0 for no seasonal store", 3000.0, (0, 1e7), role="size"),
    Number("storage_volume_m3", "m³", "tank volume", 0.3, (0.05, 1e3), _CELL_TABLE, role="size"),
    replace(COLLECTOR_AREA, default=0.0),
    Number("fuel_cell_kw", "kW", "fuel cell size: its highest electric power; 0 for none", 1.5, (0, 1e4), role="size"),
    Number("fuel_cell_turndown", "-", "lowest power of the fuel cell: as a share; what the house cannot use is sold",
           0.1, (0, 1), _CELL_TABLE, role="control"),
    Number("electric_efficiency", "-", "electric efficiency of the fuel cell: on the lower heating value", 0.444,
           (0.1, 0.7), _FROM_YEAR, role="property"),
    Number("heat_efficiency", "-", "heat efficiency of the fuel cell: into the tank, on the lower heating value",
           0.29, (0, 0.8), _FROM_YEAR, role="property"),
    Number("exhaust_c", "°C", "exhaust of the fuel cell", 350.0, (110, 900), "Mottillo (2006), §3.3: 300 to 400",
           role="property"),
    Number("fuel_cell_pump_w", "W", "pumps of the fuel cell and the heating coil", 30.0, (0, 1e5), role="property"),
    Number("tank_ua_w_k", "W/K", "heat loss of the tank: to the room",
           Derived("0.47 W/m² K", lambda values, _: 0.47 * tank_surface(values["storage_volume_m3"])), (0, 1e4),
           f"{_CELL_TABLE}: 1.175 at 300 kg", role="property"),
    Number("burner_below_c", "°C", "tank temperature that the burner holds", 55.0, (30, 90), f"{_CELL_TABLE}: 50 to 60",
           role="control"),
    replace(tank.HOTTEST, default=90.0, source=_CELL_TABLE),
    Number("charge_above_c", "°C", "tank temperature above which the store charges",
           Derived("burner_below_c + 5", lambda values, _: values["burner_below_c"] + 5), (30, 100),
           f"{STORE_TABLE}: 55 to 65", role="control"),
    Number("discharge_below_c", "°C", "tank temperature below which the store discharges",
           Derived("burner_below_c", lambda values, _: values["burner_below_c"]), (30, 100), role="control"),
    Choice("evaporator_source", "heat for the evaporator: free from the ground, or from a gas burner", "ground",
           ("ground", "gas")),
    Choice("start", "year: periodic, or the first from a store that was filled for nothing", "periodic",
           ("periodic", "full")),
    *store_limits.INPUTS,
    *map(store_limits.following, ADSORBER),
    *(replace(each, default="evacuated-tube") if each.name == "collector" else each for each in CollectorField.inputs),
    *tank.TANK_PRICES,
    price("fuel_cell_price_per_kw", "$/kW", "fuel cell price: per electric kW"),
    replace(EXPORT_PRICE, meaning="export price"),
    tank.TANK_LIFE,
    *(replace(life(part, what, years), source="assumption")
      for part, what, years in (("fuel_cell", "fuel cell", 10.0), ("store", "seasonal store", 25.0))),
)
INPUTS = (
    Choice("system", "system: the fuel cell with its tank, or a gas furnace, electric hot water and the grid",
           "fuel-cell", ("fuel-cell", "furnace")),
    *(each.only_when(_FUEL_CELL) for each in _PLANT),
    Number("furnace_efficiency", "-", "furnace efficiency: on the higher heating value", 0.9, (0.3, 1.1),
           role="property"),
    Number("ventilation_w", "W", "ventilation fans", 50.0, (0, 1e6), role="property"),
    Number("air_handler_w_kw", "W/kW", "air handler's fan: per kW of space heat", 19.4, (0, 200),
           "Mottillo (2006), Table 5.2: 385 W at 19.8 kW", role="property"),
    *(replace(each, when=_FUEL_CELL if each.name == "burner_efficiency" else {}) for each in CHILLER_AND_BOILER_INPUTS),
    *HOUSEHOLD, *HOUSE, *ENERGY, *FINANCE,
)
OUTPUTS = (
    *ANY_PLANTS_OUTPUTS,
    Output("site_energy_kwh", "kWh/year", "energy bought: net electricity, and gas on the lower heating value"),
    Output("system_efficiency", "-", "system efficiency: heat and household electricity over the energy bought"),
    Output("cogeneration_efficiency", "-", "cogeneration efficiency: the fuel cell's power and the heat not dumped"),
    Output("generated_kwh", "kWh/year", "electricity of the fuel cell"),
    Output("exported_kwh", "kWh/year", "electricity exported"),
    Output("fuel_cell_heat_kwh", "kWh/year", "heat of the fuel cell"),
    Output("collected_kwh", "kWh/year", "heat collected"),
    Output("burner_kwh", "kWh/year", "heat of the burner or furnace"),
    Output("dumped_kwh", "kWh/year", "heat dumped at the tank's limit"),
    Output("charged_kwh", "kWh/year", "heat into the store"),
    Output("discharged_kwh", "kWh/year", "heat from the store"),
    Output("lumped_discharged_kwh", "kWh/year", "heat from a lumped store: with no limit to its vapour and heat"),
    Output("fruitless_charge_kwh", "kWh/year", "heat into a store that gives nothing back",
           warning="charge a store that gives nothing back: it loses heat faster than the house can spare it."),
    Output("evaporator_kwh", "kWh/year", "heat taken by the evaporator"),
    Output("store_efficiency", "-", "store efficiency η₁: its heat over the heat and bought energy that it takes"),
    Output("dump_efficiency", "-", "η₂: heat that is no longer dumped, over the energy bought for the store"),
    Output("burner_saving_efficiency", "-", "η₃: burner heat that is saved, over the energy bought for the store"),
    Output("store_saving", "$/year", "saving by the store: against the same house without it"),
    Output("store_primary_saving_kwh", "kWh/year", "primary energy saved by the store"),
    Output("saving_over_furnace", "$/year", "saving over the furnace and the grid"),
    Output("primary_saving_over_furnace_kwh", "kWh/year", "primary energy saved over the furnace and the grid"),
    *cost_parts(fuel_cell="fuel cell", tank="tank", store="seasonal store", collector="collectors",
                export="export credit"),
)
# fmt: on

_TOTALS = "§5.2: derived from the annual totals"
_MONTREAL_HOUSE: dict[str, tuple[Value, str]] = {
    "space_heating_kwh": (15694.0, "§5.2: 56.5 GJ"),
    "hot_water_kwh": (3889.0, f"{_TOTALS}, 14.0 GJ"),
    "household_kwh": (12472.0, f"{_TOTALS}, 44.9 GJ"),
    "space_heating": ("winter", "§5.1.2"),
    "house_ua_w_k": (200.0, "assumption: it only shapes the load"),
    "heat_below_c": (20.0, "§5.1.2"),
    "away_heat_below_c": (20.0, "§5.1.2"),
    "cool_above_c": (60.0, "§5.1: no cooling"),
    "away_cool_above_c": (60.0, "§5.1: no cooling"),
    "ventilation_w": (117.0, "§5.1"),
    "furnace_efficiency": (0.85, "Table 5.2"),
    "burner_efficiency": (0.8, "Table 5.3"),
    "grid_primary_factor": (1 / 0.85, "§5.2.1: hydro; oil is 1 / 0.3"),
    "gas_primary_factor": (1 / HEATING_VALUES, "§5.2.1: the lower heating value"),
    "fuel_cell_kw": (5.0, "Table 5.3"),
    "fuel_cell_pump_w": (100.0, _TOTALS),
    "tank_ua_w_k": (1.175, "Table 5.3"),
    "adsorbent_mass_kg": (7500.0, "Table 5.4"),
    "metal_kg": (70.0, "Table 5.4"),
    "charge_conductance_w_k": (10.5, "Tables 5.4 and 5.5"),
    "discharge_conductance_w_k": (21.0, "Tables 5.4 and 5.5"),
    "discharge_below_c": (70.0, "Table 5.4: 65 to 75"),
    "store_pump_w": (150.0, "§5.1.3"),
    "condenser_fan_w": (200.0, "Table 5.4"),
    "evaporator_source": ("gas", "§3.3"),
    "standing_losses": ("none", "§5.1.3"),
}
_FULL = {"start": ("full", "§5.1.3")}
PRESETS = {
    "mottillo-2006": Preset(
        "Mottillo (2006), case 3A, but periodic: the Montréal house with 7,500 kg of zeolite", _MONTREAL_HOUSE
    ),
    "mottillo-2006-furnace": Preset(
        "Mottillo (2006), case 1: a furnace and the grid", {**_MONTREAL_HOUSE, "system": ("furnace", "§5.1.1")}
    ),
    "mottillo-2006-no-store": Preset(
        "Mottillo (2006), case 2: a fuel cell with no store", {**_MONTREAL_HOUSE, "adsorbent_mass_kg": (0.0, "§5.1.2")}
    ),
    "mottillo-2006-full": Preset(
        "Mottillo (2006), case 3A from a full store; it recharges beyond the thesis's 95 °C",
        {**_MONTREAL_HOUSE, **_FULL},
    ),
}
