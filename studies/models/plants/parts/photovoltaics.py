"""A PV array with its inverter, and a battery that it charges."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from econ.annuity import Component
from physics.site.photovoltaics import Array, ac_yield
from physics.units import HOUR, Floats
from studies.declare.capabilities import Size
from studies.declare.inputs import Choice, Derived, Number
from studies.declare.model import DesignSpace
from studies.declare.money_inputs import life, price
from studies.declare.outputs import Output
from studies.declare.values import OutputColumns, share
from studies.models.plants.economy_inputs import EXPORT_PRICE
from studies.models.plants.outputs import cost_parts
from studies.models.plants.parts import auto_ranges
from studies.models.plants.parts.orientation import ORIENTATION
from studies.models.plants.parts.part import Designs, Part, least_size
from studies.models.plants.parts.tank import STORAGE_EXERGY
from surrogates.plants.flows import HEAT_PUMP
from surrogates.plants.ledger import Ledger
from surrogates.plants.parts.photovoltaics import BATTERY, Battery, Generation, Photovoltaics

_PVWATTS = "default of NREL's PVWatts 8"
# The input behind each field of an `Array`.
_ARRAY = {
    "tilt": "tilt_deg",
    "azimuth": "azimuth_deg",
    "albedo": "albedo",
    "temperature_coefficient": "pv_temperature_coefficient",
    "losses": "pv_losses",
    "dc_ac_ratio": "dc_ac_ratio",
    "inverter_efficiency": "inverter_efficiency",
}

# fmt: off
_ARRAY_SIZES = (
    Number("collector_area_m2", "m²", "collector area: of the PV modules", 20.0, (0, 1e7), role="size",
           yields_to="pv_kw"),
    Number("pv_kw_m2", "kW/m²", "rated power of the modules", 0.2, (0.02, 0.5), role="property"),
    Number("pv_kw", "kW", "PV size: the array's DC rating; set this or collector_area_m2",
           Derived("collector_area_m2 × pv_kw_m2", lambda values, _: values["collector_area_m2"] * values["pv_kw_m2"]),
           (0, 5e6), role="size", excludes=("collector_area_m2",)),
)
_ARRAY_INPUTS = (
    *ORIENTATION,
    Number("pv_temperature_coefficient", "1/K", "change of the modules' power with temperature", -0.0037, (-0.01, 0),
           role="property"),
    Number("pv_losses", "-", "PV system losses: soiling, mismatch, wiring and so on", 0.1408, (0, 0.9), _PVWATTS,
           role="efficiency"),
    Number("dc_ac_ratio", "-", "array rating over inverter rating", 1.15, (0.5, 3), _PVWATTS, role="size"),
    Number("inverter_efficiency", "-", "inverter efficiency: nominal", 0.96, (0.5, 1), _PVWATTS, role="property"),
    Choice("export", "export: sold at the export price, netted against imports, or curtailed", "sold",
           ("sold", "net-metering", "none")),
    Choice("solar_fraction_of", "basis of the solar fraction: the load, or the heat pump's electricity", "load",
           ("load", "electricity")),
    Choice("export_saves", "export in the primary energy saving: left out, or set against what is bought", "no",
           ("no", "yes")),
    EXPORT_PRICE,
    price("pv_price_per_kw", "$/kW", "PV price: per kW of DC, without the inverter"),
    price("inverter_price_per_kw", "$/kW", "inverter price: per kW of DC"),
    life("pv", "PV array", 20.0),
    life("inverter", "inverter", 10.0),
)
_BATTERY_SIZES = (
    replace(STORAGE_EXERGY, default=10.0, yields_to="battery_kwh"),
    Number("battery_kwh", "kWh", "battery size: nominal",
           Derived("storage_exergy_kwh", lambda values, _: values["storage_exergy_kwh"]), (0, 1e8), role="size"),
)
_LEAST_BATTERY = least_size("least_battery_kwh", "kWh", "battery", 2.4, "one Pylontech US2000C module")
_BATTERY_INPUTS = (
    _LEAST_BATTERY,
    Number("depth_of_discharge", "-", "depth of discharge", 0.8, (0.05, 1), "Gupta (2011), Table 5.2", role="control"),
    Number("battery_efficiency", "-", "battery efficiency: round trip, AC to AC", 0.88, (0.3, 1), role="efficiency"),
    Number("battery_kw_kwh", "kW/kWh", "battery power limit: per nominal kWh", 0.5, (0.01, 100), role="size"),
    price("battery_price_per_kwh", "$/kWh", "battery price by size"),
    price("battery_price_per_kw", "$/kW", "battery price by power"),
    replace(life("battery", "battery", 12.0), source="assumption: lithium cells"),
)
# fmt: on


class PvArray(Part):
    slot = "photovoltaics"
    sizes = _ARRAY_SIZES
    main_size = Size("pv_kw", "PV array", shown_as="pv_area_m2", flow="generated")
    auto_ranges = auto_ranges.PV
    inputs = _ARRAY_INPUTS
    outputs = (
        Output("cop", "-", "seasonal COP: the load that the heat pump or chiller serves, over its electricity"),
        Output("rated_pv_kw", "kW", "rated PV power: DC"),
        Output("pv_area_m2", "m²", "area of the PV modules"),
        Output("generated_kwh", "kWh/year", "PV generation: AC"),
        Output("exported_kwh", "kWh/year", "electricity exported"),
        *cost_parts(pv="PV array", inverter="inverter", export="export credit"),
    )
    shapes_hours = tuple(_ARRAY.values())
    break_even = ("pv_price_per_kw",)

    def __init__(self, space: DesignSpace) -> None:
        super().__init__(space)
        self._yields: dict[Array, Floats] = {}

    @cached_property
    def _light(self) -> np.recarray:
        return self.space.site.weather.light(self.space.choices["sky_model"])

    def _yield(self, array: Array) -> Floats:
        """The W of AC in each hour for each W of rating. The last array's is kept for the next batch."""
        per_watt = self._yields.get(array)
        if per_watt is None:
            per_watt = np.ascontiguousarray(ac_yield(self.space.site.weather, self._light, array))
            self._yields = {array: per_watt}
        return per_watt

    def build(self, designs: Designs) -> Photovoltaics:
        values = designs.values
        array = Array(**{field: float(values[name][0]) for field, name in _ARRAY.items()})
        generation = Generation(per_watt=self._yield(array), exports=values["export"] != "none")
        return Photovoltaics(generation, pv_rating=1000 * values["pv_kw"])

    def equipment(self, designs: Designs) -> dict[str, Component]:
        values = designs.once
        rating = values["pv_kw"]
        return {
            "pv": Component(values["pv_price_per_kw"] * rating, values["pv_life_years"]),
            "inverter": Component(values["inverter_price_per_kw"] * rating, values["inverter_life_years"]),
        }

    def results(self, designs: Designs, ledger: Ledger) -> OutputColumns:
        heat_pump = ledger.year("heat_pump")
        by_heat_pump = (flow for flow in ledger.supplies if HEAT_PUMP in (flow.source, flow.sink))
        outputs = {
            "cop": share(ledger.total(by_heat_pump).sum(axis=1), heat_pump),
            "rated_pv_kw": designs.once["pv_kw"],
            "pv_area_m2": designs.once["pv_kw"] / designs.once["pv_kw_m2"],
            "generated_kwh": ledger.year("generated"),
            "exported_kwh": ledger.year("exported"),
        }
        if designs.values["solar_fraction_of"] == "electricity":
            outputs["solar_fraction"] = share(heat_pump - ledger.year("electricity"), heat_pump)
        return outputs

    def traced_flows(self, ledger: Ledger) -> dict[str, Floats]:
        return {name: ledger[name] for name in ("generated", "heat_pump", "exported", "curtailed")}


class PvBattery(Part):
    slot = "battery"
    sizes = _BATTERY_SIZES
    main_size = Size("battery_kwh", "battery", least=_LEAST_BATTERY.name, node=BATTERY.name)
    auto_ranges = auto_ranges.BATTERY
    inputs = _BATTERY_INPUTS
    outputs = cost_parts(battery="battery")
    break_even = ("battery_price_per_kwh",)

    def build(self, designs: Designs) -> Battery:
        si = designs.si
        return Battery(
            battery_capacity=si["battery_kwh"] * si["depth_of_discharge"] / HOUR,
            battery_power=si["battery_kwh"] * si["battery_kw_kwh"],
            one_way_efficiency=np.sqrt(si["battery_efficiency"]),
        )

    def equipment(self, designs: Designs) -> dict[str, Component]:
        values = designs.once
        by_size = values["battery_price_per_kwh"] * values["battery_kwh"]
        by_power = values["battery_price_per_kw"] * values["battery_kwh"] * values["battery_kw_kwh"]
        return {"battery": Component(by_size + by_power, values["battery_life_years"])}

    def states(self, ledger: Ledger) -> dict[str, Floats]:
        return {"battery_charge_kwh": ledger["battery_charge"]}

    def traced_flows(self, ledger: Ledger) -> dict[str, Floats]:
        return {"battery_loss": ledger["battery_loss"]}
