"""A model with its site, its fixed inputs and the ranges of the rest: what every analysis evaluates."""

import hashlib
import sys
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from physics.numerics.cache import source_digest
from studies.cases.execution.runs import ModelRuns
from studies.cases.execution.task import Columns as Columns
from studies.cases.variables import Choices, Decision, Distribution, Variable, middle, spanning
from studies.declare.capabilities import (
    Evaluator,
    FieldsEvaluator,
    HasWarnings,
    MachineEvaluator,
    PhasesEvaluator,
    PlantEvaluator,
    TracedMachineEvaluator,
)
from studies.declare.inputs import Derived
from studies.declare.model import DesignSpace, Model
from studies.declare.outputs import limit_warnings
from studies.declare.values import OK, OutputColumns, Value, Values
from studies.files.site import Site


def _column(value: object, count: int) -> np.ndarray:
    """A value as a read-only column of `count` rows. One number is not repeated in memory."""
    numbers = np.asarray(value, dtype=float)
    if numbers.size == 1:  # several times quicker than broadcast_to, which a search calls for every input
        return np.ndarray(count, float, numbers.tobytes(), strides=(0,))
    return np.broadcast_to(numbers, count)


def _length(columns: Columns) -> int:
    """How many designs the columns describe. No columns describe the one design whose inputs are all fixed."""
    return len(next(iter(columns.values()))) if columns else 1


@dataclass
class _Tally:
    """The designs that a case has evaluated so far, and how many of them raised each of its outputs' warnings."""

    designs: int = 0
    warned: Counter[str] = field(default_factory=Counter)


@dataclass(frozen=True, eq=False)
class Case:
    """A model ready to be evaluated: its site, the inputs that are fixed, and how the others vary.

    An evaluator serves one option of each choice. Where choices vary, the case therefore has a *branch* for each of
    their combinations: the same case with those choices fixed. Its own `space` and `evaluator` are then those of the
    first options.
    """

    model: Model
    site: Site
    given: Mapping[str, Value]  # checked values that the user set
    preset: str | None = None
    variables: Mapping[str, Decision] = field(default_factory=dict)
    runs: ModelRuns = field(default_factory=ModelRuns)
    uncertain: Mapping[str, Distribution] = field(default_factory=dict)  # at their medians, unless given a column

    def __post_init__(self) -> None:
        self.model.require_compatible({*self.given, *self.varying})

    @property
    def varying(self) -> dict[str, Variable]:
        """The variables and the uncertain inputs together."""
        return {**self.variables, **self.uncertain}

    @cached_property
    def fixed(self) -> dict[str, Value]:
        """The inputs that are set: by the preset, or over that by the user.

        A choice that varies stands at its first option, and an uncertain input at its median. The preset gives way
        where the user has set an input that another follows from: an exergy, say, in place of a tank's volume.
        """
        preset = self.model.preset(self.preset).values if self.preset else {}
        followers = {self.model.input(name).yields_to for name in (*self.given, *self.varying)}
        followers |= {rival for name in (*self.given, *self.varying) for rival in self.model.rivals_of(name)}
        from_preset = {name: value for name, (value, _) in preset.items() if name not in followers}
        first_options = {name: each.options[0] for name, each in self._choices.items()}
        medians = {name: middle(each) for name, each in self.uncertain.items()}
        return {**from_preset, **self.given, **first_options, **medians}

    @cached_property
    def nominal(self) -> "Case":
        """This case with the uncertain inputs fixed at their medians."""
        medians = {name: self.fixed[name] for name in self.uncertain}
        return replace(self, given={**self.given, **medians}, uncertain={}) if medians else self

    def over(self, columns: Columns) -> "Case":
        """This case with the inputs in `columns` varying as far as they do there, and no others."""
        return replace(self.nominal, variables={name: spanning(column) for name, column in columns.items()})

    @cached_property
    def _choices(self) -> dict[str, Choices]:
        """The variables that are choices. A number that takes listed values is not one."""
        return {
            name: each
            for name, each in self.variables.items()
            if isinstance(each, Choices) and self.model.input(name).is_choice
        }

    @cached_property
    def _branches(self) -> dict[tuple[str, ...], "Case"]:
        return {}

    def branch(self, row: Mapping[str, Any]) -> "Case":
        """This case with the choices that vary fixed as in `row`."""
        chosen = {name: row[name] for name in self._choices}
        if not chosen:
            return self
        options = tuple(chosen.values())
        if options not in self._branches:
            others = {name: each for name, each in self.variables.items() if name not in chosen}
            self._branches[options] = replace(self, given={**self.given, **chosen}, variables=others)
        return self._branches[options]

    @property
    def branches(self) -> list["Case"]:
        """The branches that have been used so far, or else this case alone."""
        return list(self._branches.values()) or [self]

    def split(self, columns: Columns) -> Iterator[tuple["Case", np.ndarray, Columns]]:
        """Each branch that `columns` use, with the positions of its designs and their columns of numbers."""
        numbers = {name: column for name, column in columns.items() if name not in self._choices}
        if not self._choices:
            yield self, np.arange(_length(columns)), numbers
            return
        chosen = pd.DataFrame({name: columns[name] for name in self._choices})
        for rows in chosen.groupby(list(chosen), sort=False).indices.values():
            yield self.branch(chosen.iloc[rows[0]]), rows, {name: column[rows] for name, column in numbers.items()}

    def values(self, columns: Columns, count: int) -> Values:
        """Every input for `count` designs: from `columns` of numbers, else as fixed, else by default."""
        values: dict[str, Any] = {}
        for each in self.model.inputs:
            value: Any = columns.get(each.name, self.fixed.get(each.name, each.default))
            if isinstance(value, Derived):
                value = value.rule(values, self.site)
            if each.whole:
                value = np.round(value)
            values[each.name] = value if each.is_choice else _column(value, count)
        return values

    def design(self, row: Mapping[str, Any]) -> Values:
        """Every input for the one design whose variables `row` holds."""
        branch = self.branch(row)
        return branch.values({name: np.array([row[name]]) for name in branch.variables}, 1)

    @property
    def middle(self) -> dict[str, Value]:
        """Each variable at the middle of its range."""
        return {name: middle(each) for name, each in self.variables.items()}

    @cached_property
    def space(self) -> DesignSpace:
        """The options of the choices, and the range of every number, as the evaluator is prepared for them."""
        columns = {name: np.array(each.ends) for name, each in self.varying.items() if name not in self._choices}
        ends = self.values(columns, 2)
        choices = {name: value for name, value in ends.items() if isinstance(value, str)}
        ranges = {name: (float(min(value)), float(max(value))) for name, value in ends.items() if name not in choices}
        return DesignSpace(self.site, choices, ranges, self.runs.jobs, self.model.on_old_defaults)

    @cached_property
    def fingerprint(self) -> bytes:
        """A digest of all that its results depend on, the code included."""
        our_code = source_digest(("physics", "surrogates", "econ", "studies"))
        users_code = self.model.origin.digest if self.model.origin else None
        settings = (self.model.name, self.fixed, self.space.choices, self.space.ranges, self.site.settings)
        digest = hashlib.sha256(repr((our_code, users_code, settings)).encode())
        for document in self.site.documents.values():
            digest.update(document.data)
        return digest.digest()

    def idle_because(self, name: str) -> str | None:
        """Why an input has no effect here, if so."""
        each = self.model.input(name)
        if each.yields_to and each.yields_to in (*self.fixed, *self.variables):
            return f"{each.yields_to} is set"
        if each.when_site and not each.when_site.holds(self.site):
            return each.when_site.otherwise
        for choice, needed in each.needed_options.items():
            options = self._choices[choice].options if choice in self._choices else [self.space.choices[choice]]
            if set(needed).isdisjoint(options):
                return f"it needs {choice} = {' or '.join(needed)}"
            if reason := self.idle_because(choice):
                return reason
        return None

    @cached_property
    def evaluator(self) -> Evaluator:
        """The model prepared for this case. Preparing a plant may build its map."""
        return self.model.prepare(self.space)

    def _evaluator_with(self, capability: object, what: str) -> Any:
        if not capability:
            raise TypeError(f"{self.model.name} declares no {what}.")
        return self.evaluator

    @property
    def plant(self) -> PlantEvaluator:
        """The evaluator of a model that declares a year."""
        return self._evaluator_with(self.model.year, "year")

    @property
    def machine(self) -> MachineEvaluator:
        """The evaluator of a model that declares a cycle."""
        return self._evaluator_with(self.model.cycle, "cycle")

    @property
    def traced_machine(self) -> TracedMachineEvaluator:
        """The evaluator of a model whose cycle has a trace."""
        return self._evaluator_with(self.model.cycle and self.model.cycle.has_trace, "trace of a cycle")

    @property
    def store(self) -> PhasesEvaluator:
        """The evaluator of a model that declares a store."""
        return self._evaluator_with(self.model.store, "store")

    @property
    def store_with_fields(self) -> FieldsEvaluator:
        """The evaluator of a model whose store has fields."""
        return self._evaluator_with(self.model.store and self.model.store.has_fields, "fields")

    @property
    def idle(self) -> dict[str, str]:
        """A warning for each input that was moved from its default to no effect."""
        moved = [name for name, value in self.given.items() if value != self.model.input(name).default]
        reasons = {name: self.idle_because(name) for name in (*moved, *self.varying)}
        return {name: f"{name} has no effect: {reason}." for name, reason in reasons.items() if reason}

    @cached_property
    def _tally(self) -> _Tally:
        return _Tally()

    @property
    def model_warnings(self) -> list[str]:
        """The evaluators' own warnings, and those that outputs have raised in the designs evaluated so far."""
        evaluators = [each.evaluator for each in self.branches]
        own = [text for each in evaluators if isinstance(each, HasWarnings) for text in each.warnings]
        tally = self._tally
        raised = [f"{count:,} of {tally.designs:,} designs {text}" for text, count in tally.warned.items() if count]
        return list(dict.fromkeys([*own, *raised]))

    @property
    def warnings(self) -> list[str]:
        """What the user should know before trusting the results."""
        return [*self.idle.values(), *self.model_warnings]

    def detached(self) -> "Case":
        """A copy that holds no journal and no cluster, and so can be sent to a worker."""
        return replace(self, runs=ModelRuns())

    def compute(self, columns: Columns) -> OutputColumns:
        """The outputs and the status of one batch of one branch, computed in this process."""
        results = self.evaluator(self.values(columns, _length(columns)))
        return {name: results[name] for name in (*(output.name for output in self.model.outputs), "status")}

    def evaluate(self, columns: Columns) -> OutputColumns:
        """Outputs and `status` for columns of inputs; for no columns, of the one fixed design."""
        count = _length(columns)
        batch_size = self.model.batch
        results: OutputColumns = {output.name: np.empty(count) for output in self.model.outputs}
        results["status"] = np.empty(count, dtype=object)
        for branch, rows, numbers in self.split(columns):
            if numbers:
                parts = [slice(start, start + batch_size) for start in range(0, len(rows), batch_size)]
            else:  # all these designs are the same one
                parts = [slice(None)]
            batches = [{name: column[part] for name, column in numbers.items()} for part in parts]
            for index, batch in self.runs.evaluate(branch, batches):
                positions = rows[parts[index]]
                for output in self.model.outputs:
                    results[output.name][positions] = batch[output.name]
                # Designs with the same status share one string, however many there are.
                results["status"][positions] = [sys.intern(str(each)) for each in batch["status"]]
        self._tally.designs += count
        for output in self.model.outputs:
            if output.warning:
                self._tally.warned[output.warning] += int(np.count_nonzero(results[output.name]))
        return results


def columns_of(designs: pd.DataFrame) -> dict[str, np.ndarray]:
    """A table of designs as the columns that a case evaluates."""
    return {
        str(name): column.to_numpy(dtype=float if column.dtype.kind in "fiu" else object)
        for name, column in designs.items()
    }


def evaluate_table(base: Case, designs: pd.DataFrame) -> tuple[pd.DataFrame, list[str]]:
    """Checked designs with their outputs beside them, and any warnings."""
    columns = columns_of(designs)
    case = base.over(columns)
    results = case.evaluate(columns)
    if not columns:
        results = {name: column.repeat(len(designs)) for name, column in results.items()}
    warnings = [*case.warnings, *limit_warnings(case.model.outputs, results)]
    return pd.DataFrame({**columns, **results}, index=designs.index, copy=False), warnings


def failures(statuses: Iterable[str]) -> dict[str, int]:
    """How many designs could not work, by reason."""
    return dict(Counter(status for status in statuses if status != OK).most_common())
