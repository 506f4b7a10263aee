"""The sentences that open the report of a front: what to build, what it costs, and what would change that."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from studies.analyses.base.context import Design, Recommendation
from studies.analyses.base.study import Study
from studies.analyses.shared.sentences import describe
from studies.analyses.shared.verdicts import (
    adds_nothing,
    against_conventional,
    changes_fuel,
    cheap_by_omission,
    energy_phrase,
    no_best_size,
    parts_pay,
    parts_phrase,
)
from studies.cases.sizes import idle_variables
from studies.page.wording import amount, capitalised

_NAMES = {"chosen": "The design that you chose", "knee": "The best compromise (the knee)"}
_REACH = 100  # a price is not quoted beyond this multiple or fraction of today's, or of its usual scale


class BreakEven(NamedTuple):
    name: str  # of the price
    today: float
    value: float


def break_even_prices(design: Design) -> list[BreakEven]:
    """The value of each main price at which a design's added parts would just pay, with its sizes as they are.

    The saving is linear in each of these prices, so two values of it give the answer.
    """
    year = design.case.model.year
    if year is None or year.price_factor is None or adds_nothing(design.row):
        return []
    scales = {year.price_factor: 1.0} | {each.name: each.scale for each in year.break_even if each.is_shared}
    values = design.values
    saving = design.row["added_parts_saving"]
    prices = []
    for name, scale in scales.items():
        today = float(values[name][0])
        step = today or scale
        dearer = design.plant({**values, name: np.array([today + step])})["added_parts_saving"][0]
        if abs(dearer - saving) * _REACH > abs(saving):
            price = today - saving * step / (dearer - saving)
            if price > today / _REACH:
                prices.append(BreakEven(name, today, float(price)))
    return prices


def _what_would_change(design: Design, prices: Sequence[BreakEven]) -> list[str]:
    model = design.case.model
    assert model.year is not None
    ways = []
    for name, today, price in prices:
        if name == model.year.price_factor and today:
            ways.append(f"its equipment at {price / today:.0%} of today's prices")
        else:
            ways.append(f"the {model.input(name).title} at {amount(model.input(name), price)}")
    if not ways:
        return []
    change = "stop paying" if design.row["added_parts_saving"] > 0 else "pay"
    subject = "Apart from its fuel, that design" if changes_fuel(design.row) else "That design"
    return [f"{subject} would {change} with {', or '.join(ways[:2])}."]


def _what_to_build(study: Study, cheapest: Design, reference: Design) -> str:
    """A sentence for a buyer who minds only the cost."""
    row = cheapest.row
    if parts_pay(row):
        parts = parts_phrase(cheapest.case, row)
        return f"For the least cost, build {parts}: that {against_conventional(study.outputs, row)}."
    cost = study.outputs["annual_cost"]
    if changes_fuel(row) and row["fuel_change_saving"] > 0:
        return (
            f"For the least cost, change the fuel and add nothing: that alone saves "
            f"{amount(cost, row['fuel_change_saving'])} of the conventional system's "
            f"{amount(cost, reference.row['annual_cost'])}."
        )
    return (
        f"For the least cost, keep the conventional system, at {amount(cost, reference.row['annual_cost'])}: no design "
        "on the front is cheaper."
    )


def answer(study: Study, recommendation: Recommendation, prices: Sequence[BreakEven]) -> list[str]:
    """`prices` are the featured design's break-even prices."""
    featured, reference = recommendation.featured, recommendation.reference
    assert featured is not None
    case, row = featured.case, featured.row
    name = _NAMES.get(featured.main_label, "The best design")
    if reference is None:
        variables = [each for each in case.variables if each not in idle_variables(case, row)]
        objectives = describe(case.model, study.objectives, row)
        return [f"{name} has {describe(case.model, variables, row)}.", f"It gives {objectives}."]

    cheapest = min(recommendation.designs, key=lambda design: design.row["annual_cost"])
    if unserved := cheap_by_omission(study.outputs, cheapest.row, capitalised(cheapest.phrase)):
        return unserved
    if parts_pay(cheapest.row) and (unbounded := no_best_size(cheapest.case, cheapest.row)):
        return ["This plant is cheaper than the conventional system.", *unbounded]
    sentences = [_what_to_build(study, cheapest, reference)]
    is_said = adds_nothing(row) or (featured is cheapest and parts_pay(row))
    if not is_said:
        sun = f"meets {row['solar_fraction']:.0%} of the load from the sun, " if row["solar_fraction"] > 0 else ""
        sentences.append(
            f"{name} has {parts_phrase(case, row)}; it {sun}{energy_phrase(row)} and "
            f"{against_conventional(study.outputs, row)}."
        )
    return sentences + _what_would_change(featured, prices)
