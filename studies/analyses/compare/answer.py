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
    energy_phrase,
    parts_pay,
    parts_phrase,
)
from studies.page.wording import amount, listed

_MOST_WAYS = 2  # prices that the answer names


def runner_up(comparison: Comparison) -> str | None:
    """The plant that the answer sets beside the winner. Beside the conventional system it is the cheapest to build."""
    ranked = comparison.ranked
    if len(ranked) < 2:
        return None
    if ranked.index[0] in comparison.solar:
        return ranked.index[1]
    built = [label for label, row in ranked.iterrows() if label in comparison.solar and not adds_nothing(row)]
    return next(iter(built), None)


def answer(study: Study, comparison: Comparison) -> list[str]:
    if comparison.excluded:
        return _no_winner(study, comparison)
    if comparison.ranked.empty:
        return ["No plant meets the constraints."]
    if comparison.winner in comparison.solar:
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
    for label, row in comparison.ranked.head(1).iterrows():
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
    if second := runner_up(comparison):
        margin = comparison.ranked.loc[second, "annual_cost"] - row["annual_cost"]
        first += f", {_cost(study, abs(margin))} below {second}"
    parts = parts_phrase(comparison.cases[label], row)
    outcome = f"{energy_phrase(row)} and {against_conventional(study.outputs, row)}"
    if changes_fuel(row) and row["annual_saving"] > 0 and not parts_pay(row):
        return [
            f"{first}, but only by its change of fuel: that alone would be cheaper.",
            f"With {parts}, it {outcome}.",
        ]
    return [f"{first}: build {parts}.", f"It {outcome}."]


def _asked(study: Study, comparison: Comparison) -> str:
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
    best = runner_up(comparison)
    if best is None:
        return [f"{text}."]
    design: pd.Series = ranked.loc[best]
    return [
        f"{text}: at these prices every other plant{_asked(study, comparison)} costs more.",
        f"The cheapest of them is {best}, with {parts_phrase(comparison.cases[best], design)}, which "
        f"{against_conventional(study.outputs, design)}.",
    ]


def _what_would_change(study: Study, comparison: Comparison) -> list[str]:
    """The prices at which the runner-up would win, or failing that the first other loser that could."""
    losers = dict.fromkeys(filter(None, [runner_up(comparison), *comparison.ranked.index[1:]]))
    for label in losers:
        if ways := ways_to_win(study, comparison, label):
            return [f"{label} would win with {', or '.join(ways[:_MOST_WAYS])}."]
    if losers and comparison.break_even is not None:
        return ["No change in any one price would alter that."]
    return []
