"""What the analyses of one run hand on to each other. None imports another; all that they share is here."""

from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import Future
from contextlib import AbstractContextManager
from dataclasses import dataclass, field, replace
from typing import Any

import pandas as pd

from studies.analyses.base.study import Study
from studies.cases.case import Case
from studies.cases.constraints import Constraint
from studies.cases.progress import stage
from studies.declare.capabilities import PlantEvaluator
from studies.declare.values import Values
from studies.models.user.emulator import Emulator, model_of

EMULATOR_FILE = "emulator.json"  # where the folder of results keeps `Context.emulator`


@dataclass(frozen=True, eq=False)
class Design:
    """One design of one of the study's cases."""

    label: str  # its name in tables: a front's `marks`, or a model's label
    title: str  # its name in the report
    case: Case
    row: Mapping[str, Any]  # its variables, and its outputs if a search found it

    @property
    def variables(self) -> dict[str, Any]:
        return {name: self.row[name] for name in self.case.variables}

    @property
    def values(self) -> Values:
        """Every input, as an evaluator takes them."""
        return self.case.design(self.row)

    @property
    def plant(self) -> PlantEvaluator:
        """The evaluator of a plant with this design's choices."""
        return self.case.branch(self.row).plant

    @property
    def main_label(self) -> str:
        """The one of a front's labels by which it is known: the user's choice, else the knee, else the first."""
        labels = self.label.split("; ")
        return next((each for each in ("chosen", "knee") if each in labels), labels[0])

    @property
    def phrase(self) -> str:
        """How a sentence refers to a design of a front."""
        return f"the design marked “{self.main_label}”"

    def fixed(self, **inputs: Any) -> Case:
        """Its case with every variable fixed, uncertain inputs at their medians, and any further `inputs` set."""
        nominal = self.case.nominal
        return replace(nominal, given={**nominal.given, **self.variables, **inputs}, variables={})


@dataclass(frozen=True, eq=False, kw_only=True)
class Recommendation:
    """The designs that a search arrived at: the marked ones of a front, or the cheapest of each model in a ranking."""

    designs: Sequence[Design]
    table: pd.DataFrame  # a row for each of them, indexed by its title
    constraints: Sequence[Constraint]  # that the search was held to
    featured: Design | None = None  # the design of a front that later analyses examine; a ranking has none
    reference: Design | None = None  # the system that the plants of a front are set against
    is_withheld: bool = False  # whether a ranking names no winner, since the user's bounds shut out a rival

    @property
    def is_ranking(self) -> bool:
        return self.featured is None

    @property
    def table_with_reference(self) -> pd.DataFrame:
        if self.reference is None:
            return self.table
        reference = pd.Series(self.reference.row).to_frame(self.reference.title).T
        return pd.concat([self.table, reference])


@dataclass(eq=False)
class Context:
    """An analysis's `run` sets a field, and a later `run` or any `findings` reads it."""

    study: Study
    show_progress: bool
    uses_cases: bool  # whether any analysis runs the study's own cases
    recommendation: Recommendation | None = None
    emulator: Emulator | None = None  # stands in for the model where many runs are needed
    odds: pd.DataFrame | None = None  # by label of a ranking: `probability_cheapest` and `expected_regret`
    cheapest_cycle_time_s: float | None = None
    physics_check: "Future[pd.DataFrame] | None" = None  # read it through `checked_designs`
    searched: dict[str, Case] = field(default_factory=dict)  # by label, with the ranges that a search ended on
    sources: set[str] = field(default_factory=set)  # the publications that the methods follow

    def stage(self, title: str, unit: str = "") -> AbstractContextManager[Callable[[int], None]]:
        """Show progress while the block runs. It gets a function to call with its count of `unit` so far."""
        return stage(title, self.show_progress, unit)

    @property
    def cases(self) -> Mapping[str, Case]:
        """The study's cases, with any "auto" ranges as a search has left them."""
        return {**self.study.cases, **self.searched}

    @property
    def featured(self) -> Design | None:
        return self.recommendation.featured if self.recommendation else None

    @property
    def is_ranking(self) -> bool:
        return self.recommendation is not None and self.recommendation.is_ranking

    @property
    def designs(self) -> Sequence[Design]:
        """The recommended designs, or without a search each model in the middle of its variables."""
        if self.recommendation:
            return self.recommendation.designs
        return [Design(label, label, case, case.middle) for label, case in self.study.cases.items()]

    @property
    def design_warnings(self) -> list[str]:
        """A warning for an analysis that examines `designs` when nothing chose them."""
        if self.recommendation or not any(case.variables for case in self.study.cases.values()):
            return []
        return [
            "No search chooses a design, so the one examined is in the middle of the variables' ranges. Fix them under "
            "[inputs] for another."
        ]

    @property
    def examined(self) -> Design:
        """The design of an analysis that takes only one."""
        return self.featured or self.designs[0]

    @property
    def evaluated_cases(self) -> Mapping[str, Case]:
        """The study's cases as they were run. A ranking sizes them with their uncertain inputs at the medians."""
        if not self.uses_cases:
            return {}
        if self.is_ranking:
            return {label: case.nominal for label, case in self.cases.items()}
        return self.cases

    def checked_designs(self) -> pd.DataFrame:
        """The recommendation's table, with `physics_` columns where it has been run on the physics. This may wait."""
        if self.physics_check:
            return self.physics_check.result()
        return self.recommendation.table if self.recommendation else pd.DataFrame()

    def emulated(self, case: Case) -> Case:
        """`case` on the study's emulator, if it has one."""
        if self.emulator is None:
            return case
        model = model_of(self.emulator)
        # The emulator's error is reported apart, so points at its edges need raise no warning.
        outputs = tuple(each for each in model.outputs if not each.warning)
        return replace(case, model=replace(model, outputs=outputs), given={}, preset=None)
