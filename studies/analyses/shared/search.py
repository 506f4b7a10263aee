"""The search for a Pareto front, and the labels of the designs on it that are worth recommending."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from pydantic import Field

from optim import pareto
from optim.polish import minimise
from studies.analyses.base.analysis import ResultTable
from studies.analyses.base.study import AnalysisSection, Study, require_few_designs
from studies.cases.case import Case
from studies.cases.constraints import Constraint, evaluate_with, excesses, parse_constraint
from studies.cases.samples import Samples
from studies.cases.sizes import following_sizes, searched_variables, with_idle_settled
from studies.cases.variables import decoded, encoded, unit_cube

FRONT = ResultTable(
    "front",
    "The Pareto front: a row per design, with its variables, its outputs and any `marks`. In a comparison each row has "
    "its `model` too.",
)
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
    variables = searched_variables(case)
    names = [*goal.names, *following_sizes(case)]
    batches: list[dict[str, np.ndarray]] = []

    def problem(points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        batch = evaluate_with(case, with_idle_settled(case, decoded(variables, points)), names, goal.samples)
        batches.append(batch)
        minimised = np.column_stack([batch[name] * sense for name, sense in goal.objectives.items()])
        return minimised, excesses(goal.constraints, batch)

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
    tried = pd.DataFrame({name: np.concatenate([batch[name] for batch in batches]) for name in batches[0]})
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
