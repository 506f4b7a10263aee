"""A sorption machine's outdoor exchanger: a wet tower, a dry cooler, or wells in an aquifer."""

import numpy as np

from physics.site.sky import Weather
from physics.units import HOURS, Floats
from studies.declare.inputs import Choice, Derived, Number, by_choice
from studies.declare.money_inputs import price
from studies.models.plants.parts.machine import MAPPED
from studies.models.plants.parts.part import Designs
from surrogates.plants.parts.sorption import Rejection

_TOWER = {"rejection": "wet-tower"}


def _by_kind(*, tower: float, cooler: float, aquifer: float) -> Derived:
    return by_choice("rejection", {"wet-tower": tower, "dry-cooler": cooler, "aquifer": aquifer})


# fmt: off
REJECTION = (
    Choice("rejection", "heat rejection: the outdoor exchanger, which is also the source in pumping heat", "wet-tower",
           ("wet-tower", "dry-cooler", "aquifer"), when=MAPPED),
    Number("aquifer_c", "°C", "aquifer temperature: it is the same all year", 12.0, (4, 35),
           "Hosseini (2011), §1.5.2 and §4.2: 7 to 15 °C", role="condition", when={"rejection": "aquifer"}),
    Number("approach_k", "K", "approach: of the rejection water to the wet bulb, the dry bulb or the aquifer",
           _by_kind(tower=4, cooler=6, aquifer=3), (0, 30), role="property", when=MAPPED),
    Number("min_rejection_c", "°C", "coolest rejection water: held by slowing the fan", 22.0, (20, 45), role="control",
           when=MAPPED),
    Number("fan_w_kw", "W/kW", "fan or well pump power: per kW through the outdoor exchanger",
           _by_kind(tower=15, cooler=35, aquifer=20), (0, 200), role="efficiency", when=MAPPED),
    Number("tower_bleed", "-", "tower water drained: as a share of that evaporated", 0.33, (0, 5), role="control",
           when=_TOWER),
    price("rejection_price_per_kw", "$/kW", "price of the tower, cooler or wells: per kW rejected", when=MAPPED),
)
# fmt: on


def outdoors(weather: Weather, kind: str, aquifer: float) -> Floats:
    """The K that the exchanger's water approaches in each hour. `aquifer` is in K too."""
    if kind == "aquifer":
        return np.full(HOURS, aquifer)
    return np.ascontiguousarray(weather.wet_bulb if kind == "wet-tower" else weather.air)


def rejection_of(weather: Weather, designs: Designs) -> Rejection:
    si = designs.si
    return Rejection(
        outdoors=outdoors(weather, si["rejection"], si["aquifer_c"][0]),
        approach=si["approach_k"],
        coolest=si["min_rejection_c"],
        fan=si["fan_w_kw"],
        bleed=si["tower_bleed"] if si["rejection"] == "wet-tower" else None,
    )
