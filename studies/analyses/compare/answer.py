"""The sentences that open the report of a comparison: what to build, what it costs, and what would change that."""

import pandas as pd

from studies.analyses.base.study import Study
from studies.analyses.compare.ranking import Comparison
from studies.analyses.compare.sentences import ways_to_win
from studies.analyses.shared.sentences import listed_constraints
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
from studies.page.wording import amount, listed

_MOST_WAYS = 2  # prices that the answer names


def answer(study: Study, comparison: Comparison) -> list[str]:
    if comparison.excluded:
        return _no_winner(study, comparison)
    if comparison.ranked.empty:
        return ["No plant meets the constraints."]
    if comparison.winner in comparison.solar:
        label, row = next(comparison.ranked.iterrows())
        if unserved := cheap_by_omission(study.outputs, row, label):
            return unserved
        if unbounded := no_best_size(comparison.cases[label], row):
            return [f"{label} wins.", *unbounded]
        sentences = _plant_wins(study, comparison)
    else:
        sentences = _conventional_wins(study, comparison)
    return sentences + _what_would_change(study, comparison)


def _cost(study: Study, value: float) -> str:
    return amount(study.outputs["annual_cost"], value)


def _no_winner(study: Study, comparison: Comparison) -> list[str]:
    excluded = comparison.excluded
    bounds = listed(list(dict.fromkeys(name for each in excluded.values() for name in each.bounds)))
    sentences = [f"No winner is named, because your bounds on {bounds} shut out {listed(list(excluded))}."]
    cheapest = min(excluded, key=lambda label: excluded[label].freed["annual_cost"])
    freed = excluded[cheapest].freed
    text = (
        f"Beyond those bounds, {cheapest} would cost about {_cost(study, freed['annual_cost'])}, with "
        f"{parts_phrase(excluded[cheapest].case, freed)}"
    )
    if len(comparison.ranked):
        label, row = next(comparison.ranked.iterrows())
        text += f"; within them, the cheapest is {label}, at {_cost(study, row['annual_cost'])}"
    bound = next(iter(excluded[cheapest].bounds.values()))
    return [
        *sentences,
        f"{text}.",
        f'Widen the ranges or make them "auto"; if a bound is a real limit, add it to require, as "{bound}".',
    ]


def _plant_wins(study: Study, comparison: Comparison) -> list[str]:
    label, row = next(comparison.ranked.iterrows())
    first = f"{label} wins, at {_cost(study, row['annual_cost'])}"
    second = next(iter(comparison.ranked.index[1:]), None)
    if second in comparison.solar:  # the next sentence sets it against the conventional system
        margin = comparison.ranked.loc[second, "annual_cost"] - row["annual_cost"]
        first += f", {_cost(study, abs(margin))} below {second}"
    parts = parts_phrase(comparison.cases[label], row)
    outcome = f"{energy_phrase(row)} and {against_conventional(study.outputs, row)}"
    if changes_fuel(row) and row["annual_saving"] > 0 and not parts_pay(row):
        return [
            f"{first}, but only by its change of fuel: that alone would be cheaper.",
            f"With {parts}, it {outcome}.",
        ]
    if not parts_pay(row):  # it is only the best of the plants that compete
        return [f"{first}, with {parts}.", f"It {outcome}."]
    return [f"{first}: build {parts}.", f"It {outcome}."]


def _asked(comparison: Comparison) -> str:
    """What the plants were asked for, as the end of "the cheapest plant"."""
    limit = comparison.asked
    if limit is not None and limit.name == "primary_saving_fraction":
        return f" that saves {limit.limit:.0%} of the primary energy"
    if limit is not None:
        return f" that meets {limit}"
    return " that meets the constraints" if comparison.constraints else ""


def _conventional_wins(study: Study, comparison: Comparison) -> list[str]:
    ranked = comparison.ranked
    label, row = next(ranked.iterrows())
    text = "The conventional system"
    if label != study.cases[label].model.name:
        text += f" ({label})"
    text += f" wins, at {_cost(study, row['annual_cost'])}"
    if comparison.solar and not ranked.index.isin(comparison.solar).any():
        return [f"{text}, since no other plant meets {listed_constraints(comparison.constraints) or 'the load'}."]
    best = next((each for each in ranked.index if each in comparison.solar), None)
    if best is None:
        return [f"{text}."]
    design: pd.Series = ranked.loc[best]
    if adds_nothing(design):
        return [f"{text}: at these prices no added part pays for itself."]
    return [
        f"{text}: at these prices every other plant{_asked(comparison)} costs more.",
        f"The cheapest of them is {best}, with {parts_phrase(comparison.cases[best], design)}, which "
        f"{against_conventional(study.outputs, design)}.",
    ]


def _what_would_change(study: Study, comparison: Comparison) -> list[str]:
    """A sentence on the changes of one price that lie nearest to today's."""
    if comparison.break_even is None or len(comparison.ranked) < 2:
        return []
    nearest = ways_to_win(study, comparison)[:_MOST_WAYS]
    if not nearest:
        return ["None of the prices in the table of break-even prices makes a working rival win."]
    first, *others = nearest
    text = f"{first.winner} would win with {first.phrase}"
    for way in others:
        text += f", or {way.phrase}" if way.winner == first.winner else f", and {way.winner} with {way.phrase}"
    return [f"{text}."]
