"""[tornado]: how one design's output moves with each of its assumptions in turn."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from pydantic import Field

from studies.analyses.base.analysis import Analysis, ResultTable
from studies.analyses.base.context import Context
from studies.analyses.base.findings import Deferred, Findings
from studies.analyses.base.study import AnalysisSection, Study
from studies.cases.case import Case
from studies.declare.inputs import Input
from studies.declare.values import OK
from studies.errors import InputError
from studies.page.colours import BLUE, DARK, ORANGE
from studies.page.drawing import panels
from studies.page.parts import ReportSection
from studies.page.wording import amount, listed, number

_COLUMNS = ["output", "input", "value", "low", "high", "base", "at_low", "at_high"]
_MOST_NAMED = 3  # inputs in the sentence
_MOST_BARS = 14


class TornadoSection(AnalysisSection):
    output: str | None = None
    change: float = Field(default=0.2, gt=0, lt=1)
    inputs: list[str] = Field(default_factory=list)


class Tornado(Analysis[TornadoSection, pd.DataFrame]):
    name = "tornado"
    schema = TornadoSection
    takes_one_model = True
    tables = (
        ResultTable("tornado", "One design's output with each assumption low and high in turn, a row per input."),
    )

    def __init__(self, study: Study, section: TornadoSection) -> None:
        super().__init__(study, section)
        model = study.case.model
        usual = "annual_cost" if model.annual else study.main_outputs[0]
        self.output = model.output(section.output or usual, self.place("output"))
        place = self.place("inputs")
        for name in section.inputs:
            if model.input(name, place).is_choice:
                raise InputError(f"{place}: {name} is a choice, and cannot be changed by a share. Use a [[sweep]].")

    def run(self, context: Context) -> pd.DataFrame:
        """A row per input, the widest swing first."""
        with context.stage("Changing each assumption in turn"):
            table = pd.DataFrame(self._rows(context.examined.fixed()), columns=_COLUMNS)
        reached = table[["base", "at_low", "at_high"]].astype(float)
        table["swing"] = reached.max(axis=1) - reached.min(axis=1)
        return table.sort_values("swing", ascending=False, kind="stable", ignore_index=True)

    def _rows(self, fixed: Case) -> Iterator[dict[str, object]]:
        output = self.output.name
        values = fixed.values({}, 1)
        (base,) = fixed.evaluate({})[output]
        for name in self.section.inputs or _assumptions(self.study.case):
            (value,) = values[name]
            ends = self._ends(name, value)
            low, high = ends
            if low == high:
                continue
            results = fixed.over({name: ends}).evaluate({name: ends})
            at_low, at_high = np.where(results["status"] == OK, results[output], np.nan)
            yield {
                "output": output,
                "input": name,
                "value": value,
                "low": low,
                "high": high,
                "base": base,
                "at_low": at_low,
                "at_high": at_high,
            }

    def _ends(self, name: str, value: float) -> np.ndarray:
        """An uncertain input goes from its P10 to its P90, and any other by the section's `change`."""
        case = self.study.case
        if name in case.uncertain:
            return case.uncertain[name].at(np.array([0.1, 0.9]))
        step = abs(value) * self.section.change
        return np.clip([value - step, value + step], *case.model.input(name).valid)

    def findings(self, context: Context, found: pd.DataFrame) -> Findings:
        if found.empty:
            return Findings(tables={"tornado": found}, warnings=context.design_warnings)
        whose = context.featured.phrase if context.featured else "the design"
        return Findings(
            tables={"tornado": found},
            sentences=[self._sentence(found)],
            warnings=context.design_warnings,
            sections=Deferred(self._sections, found, whose),
        )

    def _sentence(self, table: pd.DataFrame) -> str:
        model, output = self.study.case.model, self.output
        widest = table.head(_MOST_NAMED).itertuples()
        swings = listed([f"{model.input(row.input).title} ({amount(output, row.swing)})" for row in widest])
        return f"The design's {output.title}, {amount(output, table['base'][0])}, swings most with {swings}."

    def _sections(self, table: pd.DataFrame, whose: str) -> Iterator[ReportSection]:
        model = self.study.case.model
        shown = table.head(_MOST_BARS).replace([np.inf, -np.inf], np.nan)
        shown = shown[(shown["swing"] > 0) | (shown.index == 0)]
        places = range(len(shown))
        figure, (panel,) = panels(height=1.4 + 0.36 * len(shown))
        for end, colour in (("low", BLUE), ("high", ORANGE)):
            change = shown[f"at_{end}"] - shown["base"]
            panel.barh(places, change, 0.7, left=shown["base"], color=colour, label=f"Input {end}")
        labels = [
            f"{model.input(row.input).label}: {number(row.low)} to {number(row.high)}" for row in shown.itertuples()
        ]
        panel.set_yticks(places, labels)
        panel.axvline(shown["base"][0], color=DARK, linewidth=0.8)
        panel.margins_too()
        panel.set(xlabel=self.output.label, ylim=(len(shown) - 0.4, -0.6))
        figure.legend(ncols=2)
        text = (
            f"One input of {whose} is changed at a time, and the design is not resized. An uncertain input goes from "
            f"its P10 to its P90, and any other by ±{self.section.change:.0%}. A bar is missing where the design "
            "cannot work."
        )
        yield ReportSection("What the design's assumptions do", [text], figures={"tornado": figure})


def _is_said_otherwise(case: Case, declared: Input) -> bool:
    """Of inputs that say one thing, a tornado takes the one that is set, or else the one that the others lead to."""
    chosen = {*case.given, *case.variables}
    if declared.name in chosen:
        return False
    rivals = case.model.rivals_of(declared.name)
    return bool(rivals & chosen) or declared.yields_to in rivals


def _assumptions(case: Case) -> list[str]:
    """The uncertain inputs; without any, a plant's prices, lives and efficiencies, or another model's every number."""
    if case.uncertain:
        return list(case.uncertain)
    numbers = [each for each in case.model.inputs if not each.is_choice and each.name not in case.variables]
    if case.model.annual:
        numbers = [each for each in numbers if each.is_financial or each.role == "efficiency"]
    return [each.name for each in numbers if not (case.idle_because(each.name) or _is_said_otherwise(case, each))]
