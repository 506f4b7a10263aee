"""Sentences on designs: those that are recommended, and those that cannot work."""

from collections.abc import Iterable, Mapping
from itertools import islice
from typing import Any

from studies.cases.auto_ranges import AT_BOUND, auto_variables, pressed_tops
from studies.cases.case import Case, failures
from studies.cases.constraints import Constraint
from studies.cases.sizes import idle_variables, least_sold
from studies.cases.variables import AutoRange, Range
from studies.declare.model import Model
from studies.page.wording import amount, listed

_MOST_REASONS = 5


def describe(model: Model, names: Iterable[str], design: Mapping[str, Any]) -> str:
    """Some of a design's inputs or outputs, as in "collector area 20 m² and tank volume 1 m³"."""
    quantities = map(model.quantity, names)
    return listed([f"{each.title} {amount(each, design[each.name])}" for each in quantities])


def listed_constraints(constraints: Iterable[Constraint]) -> str:
    return listed([str(each) for each in constraints])


def commonest_failures(statuses: Iterable[str]) -> dict[str, int]:
    """How many designs could not work, for as many of the reasons as a sentence can hold."""
    return dict(islice(failures(statuses).items(), _MOST_REASONS))


def listed_failures(statuses: Iterable[str]) -> str:
    return "; ".join(f"{reason} ({count:,})" for reason, count in commonest_failures(statuses).items())


def at_bounds(case: Case, design: Mapping[str, Any], subject: str, ignored: Iterable[str] = ()) -> list[str]:
    """A sentence on the variables that a design has at a bound which could be moved, if there are any.

    Nothing lies below an "auto" range, nor below the least size that is sold.
    """
    tops = pressed_tops(case, [design], AT_BOUND)
    idle = {*idle_variables(case, design), *ignored}
    held = []
    for name, variable in case.variables.items():
        if not isinstance(variable, Range) or name in idle:
            continue
        declared = case.model.input(name)
        lowest_valid, _ = declared.valid
        lowest = variable.low if isinstance(variable, AutoRange) else max(lowest_valid, least_sold(case, name))
        if lowest < variable.low and design[name] - variable.low < AT_BOUND * (variable.high - variable.low):
            held.append(f"its {declared.title} at the lower bound ({amount(declared, variable.low)})")
        if name in tops:
            held.append(f"its {declared.title} at the upper bound ({amount(declared, variable.high)})")
    return [f"{subject} has {listed(held)}: a wider range may do better."] if held else []


def widening_text(case: Case) -> str:
    """A sentence, with a space before it, on the "auto" ranges that a search widened. It is empty if there are none."""
    wider = [
        f"{case.model.input(name).title} to {amount(case.model.input(name), each.high)}"
        for name, each in auto_variables(case).items()
        if each.widenings
    ]
    return f" The search widened the range of {listed(wider)}." if wider else ""
