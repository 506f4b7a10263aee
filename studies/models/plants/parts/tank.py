"""The hot store as a mixed tank of water, and what any hot store shares with it."""

from dataclasses import replace

import numpy as np

from econ.annuity import Component
from physics.site.buildings import mains_temperature
from physics.site.solar_loop import tank_surface, tank_volume
from physics.units import KWH, ZERO_CELSIUS, Floats
from studies.declare.capabilities import Size
from studies.declare.inputs import HOT_WATER, Derived, Number
from studies.declare.money_inputs import life, price
from studies.declare.outputs import Output
from studies.declare.values import OutputColumns, Values
from studies.files.site import Site
from studies.models.plants import building
from studies.models.plants.outputs import cost_parts
from studies.models.plants.parts import auto_ranges
from studies.models.plants.parts.part import Designs, Part, if_present, least_size
from surrogates.plants.flows import HOT_STORE, SURROUNDINGS
from surrogates.plants.ledger import Ledger
from surrogates.plants.parts.hot_store import HotStore, water_capacity

_TABLE = "Gupta (2011), Table 5.1"
_USUAL_TAP_C = 50.0
_VAST = 1e14  # J/K
TANK_LIMITS = (
    "The tank is fully mixed and ends the year as it began. Pipes lose no heat. At part load the machine runs for "
    "part of the time, without loss."
)


def _usual_mains_c(site: Site) -> float:
    return mains_temperature(site.weather) - ZERO_CELSIUS


# fmt: off
STORAGE_EXERGY = Number("storage_exergy_kwh", "kWh", "store size as exergy: one scale for tanks and batteries", 40.0,
                        (0, 1e5), "Gupta (2011), eq. 5.19 and Table 5.4", role="size")
_SIZES = (
    replace(STORAGE_EXERGY, valid=(0, 1e8), yields_to="storage_volume_m3"),
    Number("storage_volume_m3", "m³", "tank volume",
           Derived("from storage_exergy_kwh", lambda values, _: tank_volume(values["storage_exergy_kwh"] * KWH)),
           (0, 1e6), "Gupta (2011), eq. 5.19", role="size"),
)
_LEAST = least_size("least_tank_m3", "m³", "tank", 0.1, "assumption")
LOSS_COEFFICIENT = Number("tank_u_w_m2_k", "W/m² K", "tank loss coefficient: to the outdoor air", 0.2837, (0, 10),
                          f"{_TABLE}, where it is misprinted as kW", role="property")
HOTTEST = Number("tank_max_c", "°C", "highest tank temperature: heat above it is dumped", 95.0, (50, 100), _TABLE,
                 role="control")
HEATING_WATER = Number("heating_water_c", "°C", "heating water: the coolest tank that heats the building", 35.0,
                       (25, 80), role="condition")
DRAWS = (
    HEATING_WATER,
    Number("tap_water_c", "°C", "tap water: for a hot water load", _USUAL_TAP_C, (40, 80), role="condition",
           when_site=HOT_WATER),
    Number("mains_water_c", "°C", "mains water",
           Derived("the year's mean air, within 4 to 30", lambda _, site: _usual_mains_c(site)), (0, 30),
           role="condition", when_site=HOT_WATER),
)
TANK_LIFE = life("tank", "tank", 20.0)
TANK_PRICES = (
    price("tank_price_fixed", "$", "fixed part of the tank's price"),
    price("tank_price_per_m3", "$/m³", "tank price by volume"),
)
DUMPED = Output("dumped_kwh", "kWh/year", "heat dumped at the tank's limit")
# fmt: on


def tank(values: Values) -> Component:
    volume = values["storage_volume_m3"]
    investment = if_present(volume, values["tank_price_fixed"] + values["tank_price_per_m3"] * volume)
    return Component(investment, values["tank_life_years"])


def hot_store(designs: Designs, capacity: Floats, volume: Floats, is_present: Floats) -> HotStore:
    """A store of so many J/K and m³, in the shape of a tank.

    The kernel steps a block of designs together, so an absent store is stepped too. It loses no heat, is too cold to
    give any, and is so large that it takes one step an hour.
    """
    si = designs.si
    too_cold = np.minimum(si["mains_water_c"], si["heating_water_c"]) - 1
    return HotStore(
        tank_capacity=np.where(is_present, capacity, _VAST),
        tank_conductance=np.where(is_present, si["tank_u_w_m2_k"] * tank_surface(volume), 0),
        tank_limit=np.where(is_present, si["tank_max_c"], too_cold),
        heating_water=si["heating_water_c"],
        mains_water=si["mains_water_c"],
        tap_rise=designs.values["tap_water_c"] - designs.values["mains_water_c"],
    )


class HotStorePart(Part):
    """What any hot store reports."""

    slot = "store"

    @property
    def warnings(self) -> list[str]:
        """The site alone cannot say whether a built-in building has hot water, so that is checked here."""
        space = self.space
        if not building.lacks_hot_water(space):
            return []
        usual = {"tap_water_c": _USUAL_TAP_C, "mains_water_c": _usual_mains_c(space.site)}
        moved = [name for name, value in usual.items() if space.ranges[name] != (value, value)]
        return [f"{name} has no effect: {HOT_WATER.otherwise}." for name in moved]

    def results(self, designs: Designs, ledger: Ledger) -> OutputColumns:
        return {"dumped_kwh": ledger.year("dumped")}

    def states(self, ledger: Ledger) -> dict[str, Floats]:
        return {"tank_c": ledger["tank_temperature"] - ZERO_CELSIUS}

    def traced_flows(self, ledger: Ledger) -> dict[str, Floats]:
        drawn = (flow for flow in ledger.flows if flow.source == HOT_STORE and flow.sink != SURROUNDINGS)
        return {"drawn": ledger.total(drawn), "tank_loss": ledger["tank_loss"], "dumped": ledger["dumped"]}


class WaterTank(HotStorePart):
    sizes = _SIZES
    main_size = Size("storage_volume_m3", "tank", least=_LEAST.name, node=HOT_STORE.name)
    auto_ranges = auto_ranges.TANK
    inputs = (_LEAST, LOSS_COEFFICIENT, HOTTEST, *DRAWS, *TANK_PRICES, TANK_LIFE)
    outputs = (DUMPED, *cost_parts(tank="tank"))

    def build(self, designs: Designs) -> HotStore:
        volume = designs.si["storage_volume_m3"]
        return hot_store(designs, water_capacity(volume), volume, is_present=volume > 0)

    def equipment(self, designs: Designs) -> dict[str, Component]:
        return {"tank": tank(designs.once)}
