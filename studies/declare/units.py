"""The units in which users give inputs and read outputs, and how each converts to SI."""

import math
from typing import Any, NamedTuple

from physics.units import BTU, HOUR, KWH, ZERO_CELSIUS


class Conversion(NamedTuple):
    """The value in SI is value × `times` / `over` + `plus`."""

    times: float = 1.0
    over: float = 1.0
    plus: float = 0.0


_ALREADY_SI = (
    *("-", "s", "m", "m²", "m³", "m/s", "m²/s", "m²/kg", "K", "1/K", "Pa", "Pa s", "Pa/s"),
    *("kg", "kg/kg", "kg/kg Pa", "kg/m³", "kg/s", "kg/s kg", "kg/s m²", "J/kg", "J/kg K"),
    *("W", "W/kg", "W/K", "W/K kg", "W/m K", "W/m²", "W/m² K", "W/m² K²"),
)
# Money, lives and yearly rates are not listed: `econ` takes them as users give them.
CONVERSIONS = {
    **dict.fromkeys(_ALREADY_SI, Conversion()),
    "%": Conversion(over=100),
    "°": Conversion(times=math.pi, over=180),
    "°C": Conversion(plus=ZERO_CELSIUS),
    "min": Conversion(times=60),
    "h": Conversion(times=HOUR),
    "days": Conversion(times=24 * HOUR),
    "mm": Conversion(over=1e3),
    "µm": Conversion(times=1e-6),
    "nm": Conversion(times=1e-9),
    "mm/s": Conversion(over=1e3),
    "cm³/g": Conversion(over=1e3),
    "g/kg": Conversion(over=1e3),
    "kg/h": Conversion(over=HOUR),
    "l/s": Conversion(over=1e3),
    "l/h": Conversion(over=1e3 * HOUR),
    "l/day": Conversion(over=1e3 * 24 * HOUR),
    "kPa": Conversion(times=1e3),
    "kJ/kg": Conversion(times=1e3),
    "kJ/mol": Conversion(times=1e3),
    "MJ/K": Conversion(times=1e6),
    "kW": Conversion(times=1e3),
    "kW/K": Conversion(times=1e3),
    "kW/m²": Conversion(times=1e3),
    "kW/m³": Conversion(times=1e3),
    "kWh": Conversion(times=KWH),
    "kWh/m³": Conversion(times=KWH),
    "kWh/year": Conversion(times=KWH),  # to joules in the year
    "h/year": Conversion(times=HOUR),
    "kW/kWh": Conversion(over=HOUR),
    "kg/kWh": Conversion(over=KWH),
    "W/kW": Conversion(over=1e3),
    "W/K kW": Conversion(over=1e3),
    "kg/s kW": Conversion(over=1e3),
    "Btu/Wh": Conversion(times=BTU, over=HOUR),
}


def _conversion(unit: str) -> Conversion:
    if unit not in CONVERSIONS:
        raise ValueError(f"The unit {unit!r} has no conversion to SI. Those that have one: {', '.join(CONVERSIONS)}.")
    return CONVERSIONS[unit]


def to_si(value: Any, unit: str) -> Any:
    """A number or a column in `unit`, converted to SI. One that is in SI already comes back as it is."""
    times, over, plus = _conversion(unit)
    if times != 1:
        value = value * times
    if over != 1:
        value = value / over
    return value + plus if plus else value


def from_si(value: Any, unit: str) -> Any:
    """A number or a column in SI, converted to `unit`."""
    times, over, plus = _conversion(unit)
    if plus:
        value = value - plus
    if over != 1:
        value = value * over
    return value / times if times != 1 else value
