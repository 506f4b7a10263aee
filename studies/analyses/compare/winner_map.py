"""The cheapest technology over a grid of two inputs, each resized at every point."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from studies.analyses.compare.contender import Contender
from studies.cases.auto_ranges import MOST_WIDENINGS, auto_variables, widened
from studies.cases.grids import GridAxis, cells, cells_of
from studies.cases.variables import Range

TOLERANCE = 5e-3  # of each annual cost


def _over(contender: Contender, settings: pd.DataFrame) -> Contender:
    """The contender with the inputs in `settings` varying as far as they do there."""
    ranges = {name: Range(column.min(), column.max()) for name, column in settings.items()}
    return replace(contender, case=replace(contender.case, variables={**contender.case.variables, **ranges}))


def _cheapest_at_each_point(contender: Contender, settings: pd.DataFrame) -> pd.DataFrame:
    """The cheapest design for each row of `settings`, sized again where it presses on an "auto" range."""
    best = contender.cheapest(settings, TOLERANCE)
    for _ in range(MOST_WIDENINGS if auto_variables(contender.case) else 0):
        designs = best[best["feasible"]].to_dict("index")
        pressing = [row for row, design in designs.items() if widened(contender.case, [design])]
        wider = widened(contender.case, (designs[row] for row in pressing))
        if wider is None:
            break
        contender = replace(contender, case=wider)
        contender.add_to_pool(best.loc[pressing])
        again = contender.cheapest(settings.iloc[pressing], TOLERANCE).set_axis(pressing)
        best = pd.concat([best.drop(pressing), again]).sort_index()
    return best


def _least_costs(contender: Contender, settings: pd.DataFrame) -> np.ndarray:
    """The least annual cost for each row of `settings`, or NaN where no design is feasible."""
    if settings.columns.empty:  # neither axis reaches this model
        distinct = settings.iloc[:1]
        rows = np.zeros(len(settings), dtype=int)
    else:
        distinct = settings.drop_duplicates()
        rows = settings.groupby(list(settings), sort=False).ngroup()
    best = _cheapest_at_each_point(contender, distinct)
    return best["annual_cost"].where(best["feasible"]).to_numpy()[rows]


def find_winner_map(contenders: Mapping[str, Contender], axes: Sequence[GridAxis]) -> tuple[pd.DataFrame, list[str]]:
    """A row for each point with the `winner` and each model's annual cost, and a warning for any idle axis."""
    costs = {}
    acting = set()
    for label, contender in contenders.items():
        settings = cells_of(axes, label)
        spread = _over(contender, settings)
        costs[label] = _least_costs(spread, settings)
        for axis in axes:
            if label in axis.inputs and not spread.case.idle_because(axis.quantity.name):
                acting.add(axis.key)
    table = pd.DataFrame(costs)
    winner = table.fillna(np.inf).idxmin(axis=1).where(table.notna().any(axis=1), "none")
    warnings = [f"{axis.key} has no effect on any model in the winner map." for axis in axes if axis.key not in acting]
    return cells(axes).assign(winner=winner).join(table.add_suffix(".annual_cost")), warnings
