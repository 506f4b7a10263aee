"""The search for a Pareto front, and the labels of the designs on it that are worth recommending."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from pydantic import Field

from optim import pareto
from optim.polish import minimise
from studies.analyses.base.analysis import ResultTable
from studies.analyses.base.study import AnalysisSection, Study, require_few_designs
from studies.analyses.shared.cheap_end import cheap_end
from studies.cases.auto_ranges import auto_variables
from studies.cases.case import Case
from studies.cases.constraints import Constraint, evaluate_with, excesses, parse_constraint
from studies.cases.samples import Samples
from studies.cases.sizes import following_sizes, searched_variables, size_set_by, with_idle_settled
from studies.cases.variables import decoded, encoded, unit_cube
from studies.declare.values import OutputColumns

FRONT = ResultTable(
    "front",
    "The Pareto front: a row per design, with its variables, its outputs and any `marks`. In a comparison each row has "
    "its `model` too.",
)
_STARTS = 4  # of the cheapest designs on a front, from which its cheap end is polished
# Each of these labels goes to the design of the front with the least of an output, where the model has it.
_LEAST = {
    "cheapest": "annual_cost",
    "lowest unit cost": "cost_per_useful_kwh",
    "cheapest solar kWh": "cost_per_solar_kwh",
}


class SearchSection(AnalysisSection):
    require: list[str] = Field(default_factory=list)
    population: int = Field(128, ge=8, le=10000)
    max_generations: int = Field(300, ge=1)
    tolerance: float = Field(5e-4, ge=0, lt=1)


def check_search(study: Study, name: str, section: SearchSection) -> tuple[Constraint, ...]:
    """Check the section `name` of a study, and give its constraints."""
    designs = section.population * section.max_generations
    require_few_designs(designs, study.source.place(name), "population or max_generations")
    place = study.source.place(name, "require")
    return tuple(parse_constraint(study.models.values(), text, place) for text in section.require)


@dataclass(frozen=True)
class Goal:
    objectives: Mapping[str, int]  # 1 where less is better, and -1 where more is
    constraints: Sequence[Constraint]
    samples: Samples | None = None  # for any statistics among them

    @property
    def names(self) -> list[str]:
        return [*self.objectives, *(each.name for each in self.constraints)]

    def minimised(self, designs: Mapping[str, Any]) -> np.ndarray:
        """A column for each objective, in which less is better."""
        return np.column_stack([designs[name] * sense for name, sense in self.objectives.items()])


@dataclass(frozen=True, eq=False)
class Front:
    case: Case  # that was searched
    table: pd.DataFrame  # a row per design: variables, outputs and its labels in `marks`; empty if none is feasible
    search: pareto.Search
    tried: pd.DataFrame  # every design, with its `status`

    @cached_property
    def labelled(self) -> pd.DataFrame:
        return self.table[self.table["marks"] != ""]

    @property
    def nearest(self) -> pd.DataFrame:
        """The designs that come nearest to meeting the constraints, the nearest first."""
        return self.tried.iloc[self.search.nearest]


class _Trials:
    """A case as a function on the unit cube, which keeps every design that it is given."""

    def __init__(self, case: Case, goal: Goal) -> None:
        self.case = case
        self.goal = goal
        self.variables = searched_variables(case)
        self._names = [*goal.names, *following_sizes(case)]
        self._batches: list[OutputColumns] = []

    def _evaluate(self, points: np.ndarray) -> OutputColumns:
        designs = with_idle_settled(self.case, decoded(self.variables, points))
        self._batches.append(evaluate_with(self.case, designs, self._names, self.goal.samples))
        return self._batches[-1]

    def problem(self, points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The objectives to minimise, and the excesses over the constraints."""
        batch = self._evaluate(points)
        return self.goal.minimised(batch), excesses(self.goal.constraints, batch)

    def with_violation(self, points: np.ndarray) -> tuple[OutputColumns, np.ndarray]:
        """The outputs, and the sum of each design's excesses. That is NaN where a design cannot work."""
        batch = self._evaluate(points)
        return batch, np.maximum(excesses(self.goal.constraints, batch), 0).sum(axis=1)

    @property
    def table(self) -> pd.DataFrame:
        batches = self._batches
        return pd.DataFrame({name: np.concatenate([batch[name] for batch in batches]) for name in batches[0]})


def _with_cheap_end(trials: _Trials, search: pareto.Search, seed: int) -> pareto.Search:
    """The search with the true cheap end of its front, in place of any designs that this beats."""
    cheapest = trials.table.iloc[search.front].nsmallest(_STARTS, "annual_cost")
    points = cheap_end(trials.with_violation, trials.variables, encoded(trials.variables, cheapest), seed)
    _, violation = trials.with_violation(points)
    tried = trials.table
    newest = np.arange(len(tried) - len(points), len(tried))
    candidates = np.concatenate([newest[violation == 0], search.front])
    scores = trials.goal.minimised(tried.iloc[candidates])
    is_finite = np.isfinite(scores).all(axis=1)
    front = candidates[is_finite][pareto.nondominated(scores[is_finite])]
    return replace(search, front=front, evaluations=len(tried))


def find_front(
    case: Case,
    goal: Goal,
    section: SearchSection,
    *,
    seed: int,
    progress: Callable[[int], None],
    algorithm: str = "nsga2",
    budget: int | None = None,
) -> Front:
    """Search the case's variables. With a `budget` of runs, emulators choose the designs to run."""
    trials = _Trials(case, goal)
    variables, problem = trials.variables, trials.problem

    def snap(points: np.ndarray) -> np.ndarray:
        return encoded(variables, decoded(variables, points))

    if budget:
        from optim.assisted import assisted_search

        search = assisted_search(problem, unit_cube(variables), budget=budget, seed=seed, snap=snap, progress=progress)
    else:
        method = minimise if len(goal.objectives) == 1 else pareto.search
        search = method(
            problem,
            unit_cube(variables),
            seed=seed,
            population=section.population,
            generations=section.max_generations,
            tolerance=section.tolerance,
            algorithm=algorithm,
            objectives=len(goal.objectives),
            progress=progress,
        )
        has_auto_size = any(size_set_by(case, name) for name in auto_variables(case))
        if has_auto_size and goal.objectives.get("annual_cost") == 1 and len(search.front):
            search = _with_cheap_end(trials, search, seed)
    tried = trials.table
    table = tried.iloc[search.front].drop(columns="status").sort_values(list(goal.objectives), ignore_index=True)
    labels = _labels(table, goal.objectives) if len(table) else ""
    return Front(case, table.assign(marks=labels), search, tried)


def _labels(front: pd.DataFrame, objectives: Mapping[str, int]) -> list[str]:
    """For each design of a front, its labels with semicolons between them. Most designs have none."""
    costs = {label: front[name] for label, name in _LEAST.items() if name in front}
    row_of = {label: int(cost.argmin()) for label, cost in costs.items() if cost.min() < np.inf}
    if len(objectives) == 1:
        unlabelled = list(objectives)
    else:
        row_of["knee"] = pareto.knee(front[list(objectives)].to_numpy() * list(objectives.values()))
        unlabelled = [] if "cheapest" in row_of else [name for name in objectives if name not in _LEAST.values()]
    for name in unlabelled:
        row_of[f"best {name}"] = int((front[name] * objectives[name]).argmin())
    return ["; ".join(label for label in row_of if row_of[label] == row) for row in range(len(front))]
