"""Ranges that follow from a site's loads and sun, and that a search widens while its best designs press on them."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from studies.cases.case import Case
from studies.cases.sizes import idle_variables, least_sold, parts_of, size_set_by, smallest_searched
from studies.cases.variables import AutoRange, Decision, Range
from studies.errors import InputError

MOST_WIDENINGS = 3
AT_BOUND = 0.01  # of a range: a design that is this near to a bound is on it
_PRESSING = 0.03  # of a range: one that is this near to the top presses on it
_WIDER_SIZE = 3.0  # the factor of one widening, for a part's size
_WIDER_OTHER = 1.5  # and for any other variable, such as a cycle time
_OVER_LEAST = 3.0  # a range reaches at least this multiple of the least size that is sold
_NEARBY = 0.5  # the share by which an engineer might vary a design's value, each way
_USUAL_SIZE = 0.25  # of the top of an "auto" range

Row = Mapping[str, Any]


def _rounded_up(value: float) -> float:
    """To two digits, which is all that a rule of thumb is worth."""
    step = 10.0 ** (math.floor(math.log10(value)) - 1)
    return float(f"{math.ceil(value / step - 1e-9) * step:.2g}")


def has_rule(case: Case, name: str) -> bool:
    """Whether that input's range can follow from the loads."""
    return case.model.year is not None and name in case.model.year.auto_ranges


def range_from_loads(case: Case, name: str, place: str = "") -> AutoRange:
    """The range that "auto" stands for. Inputs that vary in `case` are taken at their middle."""
    year = case.model.year
    if year is None or not has_rule(case, name):
        others = f' Those that can be "auto" are {", ".join(year.auto_ranges)}.' if year and year.auto_ranges else ""
        raise InputError(f'{place}: {name} of {case.model.name} has no "auto" range. Write [low, high].{others}')
    values = case.design(case.middle)
    low, high = year.auto_ranges[name](case.site, year.loads(case.site, values), values)
    high = _rounded_up(max(high, _OVER_LEAST * least_sold(case, name)))
    _, highest_valid = case.model.input(name).valid
    return AutoRange.starting(low, min(high, highest_valid))


def reaching_what_is_sold(case: Case) -> Case:
    """The case in which the top of each "auto" range is well above the least size that is sold."""
    raised = {
        name: AutoRange.starting(each.low, _OVER_LEAST * least_sold(case, name))
        for name, each in auto_variables(case).items()
        if each.high <= least_sold(case, name)
    }
    return replace(case, variables={**case.variables, **raised}) if raised else case


def auto_variables(case: Case) -> dict[str, AutoRange]:
    return {name: each for name, each in case.variables.items() if isinstance(each, AutoRange)}


def pressed_tops(case: Case, designs: Iterable[Row], nearness: float = _PRESSING) -> list[str]:
    """The variables whose upper bound any of `designs` is near, and which could be larger."""
    pressed = []
    for design in designs:
        idle = idle_variables(case, design)
        for name, variable in case.variables.items():
            if isinstance(variable, Range) and name not in idle:
                _, highest_valid = case.model.input(name).valid
                is_near = variable.high - design[name] <= nearness * (variable.high - variable.low)
                if is_near and variable.high < highest_valid:
                    pressed.append(name)
    return list(dict.fromkeys(pressed))


def widened(case: Case, designs: Iterable[Row]) -> Case | None:
    """The case with room above each "auto" range that `designs` press on. It is None if there is no such range."""
    auto = auto_variables(case)
    wider: dict[str, Decision] = {}
    for name in pressed_tops(case, designs) if auto else ():
        if name in auto and auto[name].widenings < MOST_WIDENINGS:
            _, highest_valid = case.model.input(name).valid
            factor = _WIDER_SIZE if size_set_by(case, name) else _WIDER_OTHER
            high = min(auto[name].high * factor, highest_valid)
            wider[name] = replace(auto[name], high=high, widenings=auto[name].widenings + 1)
    return replace(case, variables={**case.variables, **wider}) if wider else None


def with_every_part(case: Case) -> Case:
    """The case in which no "auto" range leaves its part out."""
    sized = {name: each for name, each in auto_variables(case).items() if size_set_by(case, name)}
    raised = {name: replace(each, low=smallest_searched(case, name, each)) for name, each in sized.items()}
    return replace(case, variables={**case.variables, **raised})


def _nearby(case: Case, name: str, variable: AutoRange, value: float | None) -> Range:
    smallest = smallest_searched(case, name, variable)
    if value is None:
        value = variable.low + _USUAL_SIZE * (variable.first_high - variable.low)
    value = max(value, smallest)
    return Range(max((1 - _NEARBY) * value, smallest), min((1 + _NEARBY) * value, variable.high))


def around(case: Case, design: Row | None) -> Case:
    """The case with each "auto" range cut to what an engineer would consider: a design's value, give or take half.

    Every part is present, at its least size if the design lacks it. Without a design, or for one that has no
    part at all, a usual size stands in.
    """
    if design is not None and not parts_of(case, design):
        design = None
    near = {
        name: _nearby(case, name, each, None if design is None else float(design[name]))
        for name, each in auto_variables(case).items()
    }
    return replace(case, variables={**case.variables, **near}) if near else case
