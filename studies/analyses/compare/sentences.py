"""What a comparison concludes, in sentences."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from studies.analyses.base.study import Study
from studies.analyses.compare.break_even import price_of
from studies.analyses.compare.contender import year_of
from studies.analyses.compare.ranking import Comparison
from studies.analyses.shared.sentences import listed_constraints
from studies.analyses.shared.verdicts import (
    adds_nothing,
    against_conventional,
    bound_sentences,
    changes_fuel,
    emissions_sentences,
    energy_phrase,
    has_idle_machine,
    idle_machine_sentences,
    leaves_cooling_unmet,
    parts_pay,
    parts_phrase,
)
from studies.cases.sizes import lacks_its_machine
from studies.page.wording import amount, listed

_LEVELS = 101  # of the measure, at which the fronts are set against each other
_WORTH_SAYING = 0.002  # the share of the annual cost that a design outside the constraints must save


def comparison_sentences(study: Study, comparison: Comparison) -> Iterator[str]:
    """What neither the answer nor the table of designs shows."""
    yield from _pays_with_less(study, comparison)
    for label, row in comparison.table.iterrows():
        yield from _on_one_model(study, comparison, label, row)
    yield from _cheapest_by_level(study, comparison)
    yield from _winners_elsewhere(study, comparison)
    yield from emissions_sentences(study.outputs, comparison.ranked)


def _on_one_model(study: Study, comparison: Comparison, label: str, row: pd.Series) -> Iterator[str]:
    case = comparison.cases[label]
    if label in comparison.falling_short.index and not adds_nothing(row):
        yield (
            f"{label} is not ranked: {row['status']}. That design has {parts_phrase(case, row)}; it "
            f"{against_conventional(study.outputs, row)}."
        )
    elif pd.isna(row["rank"]):
        yield f"{label} is not ranked: {row['status']}."
    elif label not in comparison.solar:
        if label == comparison.winner and (missed := _missed_by_conventional(comparison, row)):
            yield f"The conventional system is exempt from the constraints, and misses {missed}."
    elif adds_nothing(row):
        yield f"{label} is best not built: its cheapest design adds nothing to the conventional system."
    else:
        if changes_fuel(row) and label != comparison.winner:
            yield f"{label} {against_conventional(study.outputs, row)}."
        if lacks_its_machine(case, row):
            yield f"{label} is cheapest without its machine, and is then a plant of collectors and a store alone."
        yield from idle_machine_sentences(label, row)
        yield from bound_sentences(case, row, f"The cheapest {label}")
        exports = case.model.has_input("export_saves") and row["exported_kwh"] > 0
        if exports and comparison.measure == "primary_saving_fraction":
            yield (
                f"{label} exports {row['exported_kwh'] / row['generated_kwh']:.0%} of its electricity, since it serves "
                'the heating and cooling alone. That counts towards its saving only with export_saves = "yes".'
            )


def _missed_by_conventional(comparison: Comparison, row: pd.Series) -> str:
    """The constraints that it misses, other than that on what a solar plant must achieve."""
    others = [each for each in comparison.constraints if each.name not in (comparison.measure, "solar_fraction")]
    return listed_constraints(each for each in others if each.excess(row.get(each.name, np.nan)) > 0)


def _pays_with_less(study: Study, comparison: Comparison) -> Iterator[str]:
    """A sentence, if a design that falls short of what was asked is cheaper than the winner and pays for itself."""
    asked, winner = comparison.asked, comparison.winner
    fronts = {label: front for label, front in comparison.feasible_fronts.items() if label in comparison.solar}
    if asked is None or winner is None or not fronts:
        return
    cheapest = {label: front.loc[front["annual_cost"].idxmin()] for label, front in fronts.items()}
    label = min(cheapest, key=lambda each: cheapest[each]["annual_cost"])
    design = cheapest[label]
    is_cheaper = design["annual_cost"] < (1 - _WORTH_SAYING) * comparison.table.loc[winner, "annual_cost"]
    if is_cheaper and parts_pay(design) and asked.excess(design[asked.name]) > 0:
        yield (
            f"A design that misses what was asked would cost less, and pay for itself: {label} with "
            f"{parts_phrase(comparison.cases[label], design)} {energy_phrase(design)} and "
            f"{against_conventional(study.outputs, design)}."
        )


def _uses_sun(comparison: Comparison, label: str) -> bool:
    """Whether the sun meets any load in a plant's best designs. A user's plant may do without it."""
    designs = comparison.feasible_fronts.get(label, comparison.table.loc[[label]])
    return bool((designs["solar_fraction"] > 0).any())


class Way(NamedTuple):
    """A change of one price that would make a loser win."""

    winner: str
    phrase: str
    distance: float  # from today's price: the logarithm of their ratio, without its sign


def _is_real_rival(study: Study, comparison: Comparison, label: str) -> bool:
    """A plant would win in name only if its machine is idle, or if it leaves the load unmet."""
    row = comparison.table.loc[label]
    return not (has_idle_machine(row) or leaves_cooling_unmet(study.outputs, row))


def ways_to_win(study: Study, comparison: Comparison) -> list[Way]:
    """The changes of a shared price, or of all of one plant's equipment, the nearest to today's first."""
    table = comparison.break_even
    if table is None:
        return []
    ways = []
    for row in table[(table["against"] == "all") & np.isfinite(table["break_even"].astype(float))].itertuples():
        if not _is_real_rival(study, comparison, row.model):
            continue
        owner, price = price_of(study, row.model, row.setting)
        distance = abs(math.log(row.break_even / row.current)) if row.break_even and row.current else math.inf
        if not owner:
            ways.append(Way(row.model, f"the {price.title} at {amount(price, row.break_even)}", distance))
        elif price.name == year_of(study.cases[owner].model).price_factor and row.current:
            equipment = "solar equipment" if _uses_sun(comparison, owner) else "equipment"
            whose = f"its {equipment}" if owner == row.model else f"the {equipment} of {owner}"
            ways.append(Way(row.model, f"{whose} at {row.break_even / row.current:.0%} of today's prices", distance))
    return sorted(ways, key=lambda way: way.distance)


def _cheapest_by_level(study: Study, comparison: Comparison) -> Iterator[str]:
    """A sentence on how the cheapest solar plant changes with how much of the measure is asked for."""
    measure = study.outputs[comparison.measure]
    fronts = {
        label: pd.concat([front, comparison.ranked.filter([label], axis=0)])  # with its polished design
        for label, front in comparison.feasible_fronts.items()
        if label in comparison.solar and _uses_sun(comparison, label)
    }
    if len(fronts) < 2:
        return
    most = 1.0 if measure.is_share else max(front[measure.name].max() for front in fronts.values())
    levels = np.linspace(0, most, _LEVELS)[1:]
    if comparison.asked:
        levels = np.union1d(levels, [comparison.asked.limit])
    least_costs = {label: _least_costs(front, measure.name, levels) for label, front in fronts.items()}
    cheapest = pd.DataFrame(least_costs, index=levels).dropna(how="all").idxmin(axis=1)
    last_of_each = cheapest[cheapest != cheapest.shift(-1)]
    if len(last_of_each) == 1:
        yield f"At any {measure.title}, the cheapest solar plant is {last_of_each.item()}."
    elif len(last_of_each):
        spans = [f"{label} up to {amount(measure, level)}" for level, label in last_of_each.items()]
        in_turn = ", then ".join(spans)
        yield f"For a given {measure.title}, and within the ranges searched, the cheapest solar plant is {in_turn}."


def _least_costs(designs: pd.DataFrame, measure: str, levels: np.ndarray) -> np.ndarray:
    """The least cost of any design that reaches each level. It is NaN beyond the best of them."""
    reaches = designs[measure].to_numpy(dtype=float) >= levels[:, None]
    least = np.where(reaches, designs["annual_cost"].to_numpy(dtype=float), np.inf).min(axis=1)
    return np.where(np.isfinite(least), least, np.nan)


def _winners_elsewhere(study: Study, comparison: Comparison) -> list[str]:
    """A sentence for each of today's losers that wins somewhere on the winner map."""
    table, axes = comparison.winner_map, comparison.winner_axes
    if table is None or comparison.ranked.empty:
        return []
    distance = pd.Series(0.0, table.index)  # squared, from today's values, in shares of the axes
    for axis in axes:
        case = study.cases[next(iter(axis.inputs))]
        today, _ = case.nominal.space.ranges[axis.quantity.name]
        distance += ((table[axis.key] - today) / np.ptp(axis.values)) ** 2
    sentences = []
    others = table[~table["winner"].isin(["none", comparison.ranked.index[0]])]
    for label, rows in others.groupby("winner"):
        nearest = table.loc[distance[rows.index].idxmin()]
        where = listed([f"the {axis.quantity.title} at {amount(axis.quantity, nearest[axis.key])}" for axis in axes])
        sentences.append(
            f"{label} wins on {len(rows) / len(table):.0%} of the winner map: nearest today, with {where}."
        )
    return sentences
