"""The section [compare], its checks and its run."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, Literal, get_args

import pandas as pd
from pydantic import Field

from studies.analyses.base.analysis import Analysis, ResultTable
from studies.analyses.base.context import Context, Design, Recommendation
from studies.analyses.base.findings import Deferred, Findings, prefixed
from studies.analyses.base.study import Study
from studies.analyses.compare import figures
from studies.analyses.compare.answer import answer
from studies.analyses.compare.break_even import BREAK_EVEN, find_break_evens
from studies.analyses.compare.contender import is_solar
from studies.analyses.compare.ranking import (
    Comparison,
    excluded_rivals,
    failure_warnings,
    rank,
    ranked_rows,
    ranking_warnings,
)
from studies.analyses.compare.sentences import comparison_sentences
from studies.analyses.compare.sizing import Sized, as_entered, size_plant
from studies.analyses.compare.winner_map import find_winner_map
from studies.analyses.shared.costs import CASH_FLOW, cash_flow_table, cost_section
from studies.analyses.shared.search import FRONT, Goal, SearchSection, check_search
from studies.cases.constraints import Constraint
from studies.cases.grids import grid_axes
from studies.declare import sources
from studies.declare.model import Model
from studies.declare.outputs import STATISTIC, in_words
from studies.errors import InputError
from studies.files.saving import stacked
from studies.page.parts import ReportSection

Measure = Literal["primary_saving_fraction", "solar_fraction", "emissions_saved_kg"]
_SOLAR_FRACTION = "solar_fraction"


class CompareSection(SearchSection):
    tolerance: float = Field(2e-3, ge=0, lt=1)  # looser, because each plant's cheapest design is then polished
    measure: Measure | None = None  # what the fronts set against the cost
    break_even: bool = True
    winner_map: dict[str, Any] = Field(default_factory=dict)
    winner_map_points: int = Field(9, ge=2, le=51)


class Compare(Analysis[CompareSection, Comparison]):
    name = "compare"
    schema = CompareSection
    tables = (
        FRONT,
        ResultTable("comparison", "A row per `model`, by `rank`, with its cheapest design that meets the constraints."),
        ResultTable(
            "break_even",
            "For each losing model and each price, the value at which it would cost as little as its best rival.",
        ),
        ResultTable("winner_map", "The `winner` and each model's least annual cost, a row per point of the grid."),
        CASH_FLOW,
    )

    def __init__(self, study: Study, section: CompareSection) -> None:
        super().__init__(study, section)
        models = study.models
        if len(models) < 2 or not all(model.annual for model in models.values()):
            raise InputError(
                f"{self.place()}: a comparison takes two or more annual plants. Give each a [models.NAME] "
                "table, as `sorpopt new compare` shows."
            )
        for model in models.values():
            if model.year and model.year.unranked:
                raise InputError(f"{self.place()}: {model.name} {model.year.unranked}")
        if any(map(STATISTIC.search, section.require)):
            raise InputError(
                f"{self.place('require')}: plants are sized at the medians. Leave out means and percentiles."
            )
        self.constraints = check_search(study, self.name, section)
        self.measure = section.measure or self._usual_measure()
        place = self.place("winner_map")
        self.winner_axes = grid_axes(models, section.winner_map, section.winner_map_points, place)
        if len(self.winner_axes) == 1 or not all(axis.is_range for axis in self.winner_axes):
            raise InputError(f"{place}: a winner map takes two numeric inputs. Give each as [low, high].")

    def _usual_measure(self) -> str:
        """The measure that the constraints name, or else the saving. Version 0.1 knew only the solar fraction."""
        if any(model.on_old_defaults for model in self.study.models.values()):
            usual = _SOLAR_FRACTION
        else:
            usual = "primary_saving_fraction"
        named = [each.name for each in self.constraints if each.name in get_args(Measure)]
        return next(iter(named), usual)

    def run(self, context: Context) -> Comparison:
        study = self.study
        context.sources.add(sources.PYMOO)
        plants = self._size(context)
        contenders = {label: each.contender for label, each in plants.items()}
        fronts = {label: each.front for label, each in plants.items() if each.front}
        with context.stage("Checking the cheapest designs"):
            table = rank(study, plants)
            excluded = excluded_rivals(table, plants)
        ranked = ranked_rows(table)
        solar = tuple(label for label, model in study.models.items() if is_solar(model))
        warnings = ranking_warnings(study, table, solar, fronts) + failure_warnings(study, table)

        break_even = None
        if self.section.break_even:
            with context.stage("Finding the break-even prices"):
                break_even = find_break_evens(contenders, ranked)
        winner_map = None
        if self.winner_axes:
            with context.stage("Mapping the winner"):
                winner_map, idle = find_winner_map(contenders, self.winner_axes)
            warnings += idle

        designs = [Design(label, label, context.cases[label], row) for label, row in ranked.iterrows()]
        context.recommendation = Recommendation(
            designs=designs, table=ranked, constraints=self.constraints, is_withheld=bool(excluded)
        )
        nominal = {design.label: replace(design, case=design.case.nominal) for design in designs}
        return Comparison(
            table=table,
            solar=solar,
            cases={label: each.case for label, each in contenders.items()},
            constraints=self.constraints,
            measure=self.measure,
            excluded=excluded,
            fronts={label: front.table for label, front in fronts.items()},
            break_even=break_even,
            winner_axes=self.winner_axes,
            winner_map=winner_map,
            cash_flows={label: each.plant.cash_flow(each.values) for label, each in nominal.items()},
            hourly={label: nominal[label].plant.hourly(nominal[label].values) for label in solar if label in nominal},
            warnings=warnings,
        )

    def _size(self, context: Context) -> dict[str, Sized]:
        """The constraints bind the solar plants, but not the system that they are set against."""
        study = self.study
        plants = {}
        for label, case in study.cases.items():
            entered = as_entered(case.nominal)
            limits = tuple(each for each in self.constraints if is_solar(case.model) and case.model.has(each.name))
            goal = self._goal(case.model, limits)
            with context.stage(f"Sizing {label}", "generations") as progress:
                plants[label] = size_plant(entered, limits, goal, self.section, seed=study.seed, progress=progress)
            sized = plants[label].contender.case
            context.searched[label] = case if sized is case.nominal else replace(case, variables=sized.variables)
        return plants

    def _goal(self, model: Model, limits: Sequence[Constraint]) -> Goal:
        """A front of savings runs from none to the most, so that it shows what asking for more or less would cost."""
        measure = self.measure if model.has(self.measure) else _SOLAR_FRACTION
        if measure != _SOLAR_FRACTION:
            limits = [each for each in limits if each.name != measure]
        return Goal({"annual_cost": 1, measure: -1}, limits)

    def findings(self, context: Context, found: Comparison) -> Findings:
        comparison = found if context.odds is None else found.with_columns(context.odds)
        return Findings(
            tables={
                "front": stacked(comparison.feasible_fronts, "model"),
                "comparison": comparison.table.reset_index(),
                "break_even": comparison.break_even,
                "winner_map": comparison.winner_map,
                "cash_flow": cash_flow_table(comparison.cash_flows),
            },
            columns=[BREAK_EVEN],
            summary=self._summary(comparison),
            answer=Deferred(answer, self.study, comparison),
            sentences=Deferred(comparison_sentences, self.study, comparison),
            warnings=comparison.warnings,
            lead=figures.ranking_lead(self.study, comparison),
            sections=Deferred(self._sections, comparison),
        )

    def _summary(self, comparison: Comparison) -> dict[str, Any]:
        summary = {"winner": comparison.winner or "none"}
        for label, row in in_words(comparison.table, self.study.outputs.values()).to_dict("index").items():
            summary |= prefixed(f"{label}.", row)
        break_even = pd.DataFrame() if comparison.break_even is None else comparison.break_even
        for row in break_even.to_dict("records"):
            kind = "break_even" if row["against"] == "all" else "break_even_among_solar"
            owner, _, price = row["setting"].rpartition(".")
            if row["model"] in comparison.solar and owner not in ("", row["model"]):
                kind = "break_even_of_winner"
            summary[f"{row['model']}.{kind}.{price}"] = BREAK_EVEN.in_words(row["break_even"])
        return summary

    def _sections(self, comparison: Comparison) -> Iterator[ReportSection]:
        study = self.study
        if comparison.feasible_fronts or (comparison.fronts and len(comparison.ranked)):
            yield figures.fronts_section(study, comparison)
        if len(comparison.ranked):
            yield cost_section(study, comparison.ranked)
            yield figures.cash_flow_section(study, comparison)
        if comparison.hourly:
            yield figures.months_section(study, comparison)
        if comparison.break_even is not None and len(comparison.break_even):
            yield figures.break_even_section(study, comparison.break_even)
        if comparison.winner_map is not None:
            yield figures.winner_section(study, comparison, comparison.winner_map)
