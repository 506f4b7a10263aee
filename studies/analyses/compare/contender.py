"""One technology in a comparison, and its cheapest design under any values of other inputs."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from optim.polish import polish
from studies.analyses.shared.cheap_end import PRECISE
from studies.analyses.shared.search import Front, Goal
from studies.cases.case import Case, columns_of
from studies.cases.constraints import Constraint, evaluate_with, excesses
from studies.cases.sizes import following_sizes, searched_variables, with_idle_settled
from studies.cases.variables import decoded, encoded, unit_cube
from studies.declare.capabilities import Year
from studies.declare.model import Model
from studies.declare.values import OutputColumns

NO_SETTINGS = pd.DataFrame(index=[0])  # one row that overrides no input
_NEVER = 1e9  # the excess of a design that works, but whose answer is "never"
_POOL_SIZE = 24


def year_of(model: Model) -> Year:
    """What a plant declares of its year. A comparison has checked that all its models are plants."""
    assert model.year is not None
    return model.year


def is_solar(model: Model) -> bool:
    """Whether a plant adds equipment to the reference system."""
    return not year_of(model).is_reference


def starting_pool(front: Front, goal: Goal, limits: Sequence[Constraint]) -> pd.DataFrame:
    """Designs along a front to start later searches from, densest at the cheap end of those in `limits`."""
    variables = list(front.case.variables)
    if front.table.empty:
        return front.nearest[variables]
    _, measure = goal.objectives
    table = front.table
    meets = np.all([each.excess(table[each.name]) <= 0 for each in limits if each.name in table], axis=0)
    if np.ndim(meets) and meets.any():
        table = table[meets]
    reached = table[measure].to_numpy()
    wanted = reached.min() + np.ptp(reached) * np.linspace(0, 1, _POOL_SIZE) ** 2
    nearest = np.abs(reached - wanted[:, None]).argmin(axis=1)
    return table.iloc[np.unique(nearest)][variables]


@dataclass(eq=False)
class Contender:
    case: Case
    constraints: tuple[Constraint, ...]  # those that it is held to
    pool: pd.DataFrame  # good designs to start from: a column for each variable
    seed: int

    def evaluate(self, designs: pd.DataFrame) -> OutputColumns:
        """The outputs, and the `excesses` over the limits. `designs` holds the variables and any inputs to override."""
        names = [*(each.name for each in self.constraints), *following_sizes(self.case)]
        batch = evaluate_with(self.case, columns_of(designs), names)
        batch = {name: np.broadcast_to(column, len(designs)) for name, column in batch.items()}
        return {**batch, "excesses": excesses(self.constraints, batch)}

    def cheapest(self, settings: pd.DataFrame = NO_SETTINGS, tolerance: float = PRECISE) -> pd.DataFrame:
        """For each row of `settings`, the cheapest design that is `feasible`, or else the nearest to being so."""
        designs = settings.reset_index(drop=True)
        free = {name: each for name, each in searched_variables(self.case).items() if name not in settings}

        def problems(rows: np.ndarray, points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
            batch = self.evaluate(settings.iloc[rows].assign(**decoded(free, points)))
            return batch["annual_cost"], np.clip(batch["excesses"], 0, _NEVER).sum(axis=1)

        if free:
            starts = encoded(free, self.pool)
            best = polish(problems, len(settings), starts, unit_cube(free), seed=self.seed, tolerance=tolerance)
            designs = designs.assign(**with_idle_settled(self.case, decoded(free, best)))
        batch = self.evaluate(designs)
        feasible = (batch.pop("excesses") <= 0).all(axis=1)
        return pd.DataFrame(batch).assign(feasible=feasible)

    def add_to_pool(self, designs: pd.DataFrame) -> None:
        if self.case.variables:
            self.pool = pd.concat([self.pool, designs[list(self.pool)]]).drop_duplicates(ignore_index=True)
