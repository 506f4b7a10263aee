"""Numbers and lists as a report's sentences and tables give them."""

import math
from collections.abc import Sequence
from typing import Any

from studies.declare.inputs import Input
from studies.declare.outputs import Output
from studies.declare.quantity import Quantity

_CURRENCY_SYMBOLS = ("$", "€", "£")


def number(value: float) -> str:
    """Three significant digits, or all the digits before the point if those are more."""
    if not math.isfinite(value):
        return "none"
    if abs(value) >= 99.95 or value == 0:
        return f"{value:,.0f}"
    if abs(value) < 1e-3:
        return f"{value:.3g}"
    decimals = 2 - math.floor(math.log10(abs(float(f"{value:.3g}"))))
    return f"{value:.{decimals}f}"


def _is_count(quantity: Quantity) -> bool:
    return isinstance(quantity, Input) and quantity.whole


def cell(quantity: Quantity, value: Any) -> str:
    """A value for a table. It is blank where a model has no such quantity."""
    if isinstance(quantity, Output):
        value = quantity.in_words(value)
    if isinstance(value, str):
        return value
    if math.isnan(value):
        return ""
    if _is_count(quantity) and math.isfinite(value):
        return f"{value:,.0f}"
    return number(value)


def amount(quantity: Quantity, value: Any) -> str:
    """A value with its unit, for a sentence."""
    if isinstance(value, str) or not math.isfinite(value) or _is_count(quantity):
        return cell(quantity, value)
    if quantity.is_share:
        return f"{value:.0%}"
    unit = quantity.unit.replace("1/year", "a year").replace("/year", " a year")
    if unit.startswith(_CURRENCY_SYMBOLS):
        sign = "-" if value < 0 else ""
        symbol, per = unit[0], unit[1:]
        return f"{sign}{symbol}{number(abs(value))}{per}"
    if unit == "-":
        return number(value)
    return f"{number(value)} {unit}"


def listed(phrases: Sequence[str]) -> str:
    """Phrases joined as in "a, b and c"."""
    if len(phrases) < 2:
        return "".join(phrases)
    return f"{', '.join(phrases[:-1])} and {phrases[-1]}"


def counted(count: int, noun: str) -> str:
    """A count with its noun, as in "1 input" and "2 inputs"."""
    return f"{count:,} {noun}" if count == 1 else f"{count:,} {noun}s"


def capitalised(text: str) -> str:
    """The text with a capital first letter. Unlike `str.capitalize`, it leaves the rest alone."""
    return text[0].upper() + text[1:]
