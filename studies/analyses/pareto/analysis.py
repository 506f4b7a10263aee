"""The section [pareto], its checks and its run."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Annotated, Literal

import pandas as pd
from pydantic import Field

from studies.analyses.base.analysis import Analysis, ResultTable
from studies.analyses.base.context import Context, Design, Recommendation
from studies.analyses.base.findings import Deferred, Findings, prefixed
from studies.analyses.base.study import Study, require_few_designs
from studies.analyses.pareto import figures, sentences
from studies.analyses.pareto.answer import BreakEven, answer, break_even_prices
from studies.analyses.pareto.seasonal_store import store_sentences
from studies.analyses.shared.search import FRONT, Front, Goal, SearchSection, check_search, find_front
from studies.analyses.shared.sentences import commonest_failures, listed_constraints, widening_text
from studies.cases.auto_ranges import MOST_WIDENINGS, widened
from studies.cases.case import Case
from studies.cases.choosing import Preference, choose, parse_preference
from studies.cases.constraints import require_number
from studies.declare import sources
from studies.declare.outputs import STATISTIC, limit_warnings
from studies.errors import InputError
from studies.files.toml_file import Section
from studies.models.catalogue import find_model
from studies.page import parts

_REFERENCE_SUMMARY = ("annual_cost", "investment", "emissions_kg")


class ChooseSection(Section):
    weights: dict[str, Annotated[float, Field(ge=0, le=1e9)]] = Field(default_factory=dict)
    require: list[str] = Field(default_factory=list)


class ParetoSection(SearchSection):
    algorithm: Literal["nsga2", "nsga3"] = "nsga2"
    budget: int | None = Field(default=None, ge=8, le=2000)  # of true runs, for a search assisted by emulators
    choose: ChooseSection | None = None
    minimise: list[str] = Field(default_factory=list)
    maximise: list[str] = Field(default_factory=list)

    def objectives(self) -> dict[str, int]:
        return dict.fromkeys(self.minimise, 1) | dict.fromkeys(self.maximise, -1)


@dataclass(frozen=True, eq=False)
class Searched:
    front: Front
    recommendation: Recommendation
    break_even: Sequence[BreakEven]  # the prices at which the featured design would just pay
    warnings: Sequence[str]


class Pareto(Analysis[ParetoSection, Searched]):
    name = "pareto"
    schema = ParetoSection
    takes_one_model = True
    tables = (FRONT, ResultTable("runs", "Every true run of a search within a budget."))

    def __init__(self, study: Study, section: ParetoSection) -> None:
        if study.case.model.costly and not section.budget:
            section = section.model_copy(update={"budget": study.affordable_runs})
        super().__init__(study, section)
        self._check_objectives()
        self._check_statistics()
        study.require_varying(study.case.variables)
        self.constraints = check_search(study, self.name, section)
        self.preference: Preference | None = None
        if section.choose:
            self.preference = parse_preference(
                study.case.model, study.objectives, section.choose.weights, section.choose.require, self.place("choose")
            )

    def _check_objectives(self) -> None:
        model = self.study.case.model
        named = [*self.section.minimise, *self.section.maximise]
        if not named:
            raise InputError(
                f'{self.place()}: there is no objective. Add minimise = ["{model.outputs[0].name}"] or the like.'
            )
        for key, names in (("minimise", self.section.minimise), ("maximise", self.section.maximise)):
            for name in names:
                require_number([model], name, self.place(key))
                if named.count(name) > 1:
                    raise InputError(f"{self.place(key)}: {name} is an objective twice. Keep one.")

    def _check_statistics(self) -> None:
        if not any(map(STATISTIC.search, [*self.study.objectives, *self.section.require])):
            return
        if not (self.study.case.uncertain or self.study.years):
            raise InputError(
                f"{self.place()}: nothing is uncertain, so there is no mean or percentile. Give a variable a "
                "distribution."
            )
        if self.section.budget:
            raise InputError(
                f"{self.place('budget')}: each design of a robust front takes many runs. Fit an [emulator] "
                "in one study, and search on it in another."
            )
        generation = self.study.samples(for_search=True).count * self.section.population
        require_few_designs(generation, self.place(), "population or search_samples")

    def run(self, context: Context) -> Searched:
        study, section = self.study, self.section
        goal = Goal(study.objectives, self.constraints, study.samples(for_search=True))
        with context.stage("Searching for the Pareto front", "runs" if section.budget else "generations") as progress:
            front = self._search(goal, progress)
        context.searched[next(iter(study.cases))] = front.case
        if front.table.empty:
            raise InputError(sentences.nothing_feasible(study, front, self.constraints, self.place("require")))
        if not section.budget:
            context.sources.add(sources.PYMOO)

        warnings = []
        if self.preference:
            try:
                front = _with_chosen(front, choose(front.table, study.objectives, self.preference))
            except InputError as error:  # the front is still worth having
                warnings.append(str(error))
        context.recommendation = self._recommendation(front)
        prices = break_even_prices(context.examined) if context.recommendation.reference else []
        return Searched(front, context.recommendation, prices, warnings + self._warnings(front))

    def _search(self, goal: Goal, progress: Callable[[int], None]) -> Front:
        """Search, and search again while a design that matters presses on an "auto" range.

        A search within a budget spends it once, and so widens nothing.
        """
        section, seed = self.section, self.study.seed

        def front_of(case: Case) -> Front:
            return find_front(
                case, goal, section, seed=seed, progress=progress, algorithm=section.algorithm, budget=section.budget
            )

        front = front_of(self.study.case)
        for _ in range(0 if section.budget else MOST_WIDENINGS):
            wider = widened(front.case, _designs_that_need_room(front))
            if wider is None:
                break
            front = front_of(wider)
        return front

    def _recommendation(self, front: Front) -> Recommendation:
        case = front.case
        designs = [
            Design(row["marks"], sentences.title_of(case.model, row["marks"]), case, row)
            for _, row in front.labelled.iterrows()
        ]
        featured = max(designs, key=_prominence)
        return Recommendation(
            designs=designs,
            table=front.labelled.set_axis([design.title for design in designs]),
            constraints=self.constraints,
            featured=featured,
            reference=_reference(featured),
        )

    def _warnings(self, front: Front) -> list[str]:
        warnings = []
        if not (front.search.converged or self.section.budget):
            warnings.append(
                f"The front had not converged after {front.search.generations} generations. Raise max_generations "
                "under [pareto]."
            )
        return warnings + limit_warnings(front.case.model.outputs, front.labelled)

    def findings(self, context: Context, found: Searched) -> Findings:
        front = found.front
        recommendation = found.recommendation
        summary = {
            "front_designs": len(front.table),
            "front_evaluations": front.search.evaluations,
            "front_generations": front.search.generations,
            "front_converged": front.search.converged,
        }
        if reference := recommendation.reference:
            summary |= prefixed("conventional_", {name: reference.row[name] for name in _REFERENCE_SUMMARY})
        return Findings(
            tables={"front": front.table, "runs": front.tried if self.section.budget else None},
            summary=summary,
            answer=Deferred(answer, self.study, recommendation, found.break_even),
            sentences=Deferred(self._sentences, found, context.examined),
            warnings=found.warnings,
            lead=figures.recommended_lead(self.study, recommendation),
            sections=Deferred(self._sections, found),
        )

    def _sentences(self, found: Searched, featured: Design) -> Iterator[str]:
        study, recommendation = self.study, found.recommendation
        yield from sentences.design_sentences(study, recommendation)
        year = study.case.model.year
        if year and year.has_seasonal_store:
            yield from store_sentences(found.front, featured)

    def _sections(self, found: Searched) -> list[parts.ReportSection]:
        method = self._method(found.front)
        limits = f" Each meets {listed_constraints(self.constraints)}." if self.constraints else ""
        if len(self.study.objectives) == 1:
            return [parts.ReportSection("The search", [method + limits])]
        text = (
            f"Each of the {len(found.front.table):,} dots is a design that cannot gain on one objective without losing "
            f"on another.{limits} {method} "
            "The knee has the least sum of objectives, each scaled from 0 at its best on the front to 1 at its worst."
        )
        return [
            figures.front_section(self.study, found.front, found.recommendation, text),
            figures.variables_section(self.study, found.front, found.recommendation),
        ]

    def _method(self, front: Front) -> str:
        """Sentences on how the search went."""
        search, objectives = front.search, self.study.objectives
        if self.section.budget:
            text = (
                f"Emulators chose {search.evaluations:,} runs of the model, and every design shown is one of those runs"
            )
        else:
            algorithm = "NSGA-III" if self.section.algorithm == "nsga3" and len(objectives) > 1 else "NSGA-II"
            ended = "converged after" if search.converged else "was stopped at"
            text = f"{algorithm} {ended} {search.generations} generations and {search.evaluations:,} designs"
            if len(objectives) == 1:
                text += ", a local polish included"
        text += "."
        if any(map(STATISTIC.fullmatch, objectives)):
            text += f" Means and percentiles are over the same {self.study.samples(for_search=True).count} samples."
        text += widening_text(front.case)
        for reason, count in commonest_failures(front.tried["status"]).items():
            text += f" {count:,} could not work: {reason}."
        return text


def _designs_that_need_room(front: Front) -> list[pd.Series]:
    """The knee and the cheapest design; or the one design of one objective; or the nearest to being feasible."""
    designs = front.table if len(front.table) else front.nearest.head(1)
    if len(designs) > 1:
        designs = designs[[not {"knee", "cheapest"}.isdisjoint(labels.split("; ")) for labels in designs["marks"]]]
    return [row for _, row in designs.iterrows()]


def _prominence(design: Design) -> tuple[bool, bool]:
    """The design that the user's preference chose comes first, and then the knee."""
    return design.main_label == "chosen", design.main_label == "knee"


def _with_chosen(front: Front, row: int) -> Front:
    labels = front.table["marks"].copy()
    labels.iloc[row] = f"chosen; {labels.iloc[row]}".removesuffix("; ")
    return replace(front, table=front.table.assign(marks=labels))


def _reference(featured: Design) -> Design | None:
    """The system that a plant is set against, with the same inputs as its featured design."""
    plant = featured.case.model
    if not (plant.year and plant.year.reference):
        return None
    model = find_model(plant.year.reference, book=plant.prices)
    values = featured.values
    final = [each for each in model.inputs if not each.yields_to]  # the others only set the defaults of these
    given = {each.name: values[each.name] if each.is_choice else values[each.name][0] for each in final}
    case = Case(model, featured.case.site, given)
    outputs = pd.DataFrame(case.evaluate({})).drop(columns="status").iloc[0]
    return Design(model.name, "Conventional", case, outputs)
