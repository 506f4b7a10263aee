"""[[sweep]]: outputs over a grid of one or two inputs, as lines or contours."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd
from pydantic import Field

from studies.analyses.base.analysis import Analysis, ResultTable
from studies.analyses.base.context import Context
from studies.analyses.base.findings import Deferred, Findings
from studies.analyses.base.study import AnalysisSection, Study
from studies.analyses.shared.figures import model_colours
from studies.cases.addresses import address, flattened, reached_by
from studies.cases.case import Case, evaluate_table, failures
from studies.cases.grids import GridAxis, cells, cells_of, grid_axes
from studies.declare.outputs import Output
from studies.declare.values import OK
from studies.errors import InputError
from studies.files.saving import stacked
from studies.page.colours import LINE_COLOURS
from studies.page.drawing import Drawing, Panel, levels, panels
from studies.page.parts import ReportSection
from studies.page.wording import amount, capitalised, listed

MOST_LINES = 12
_DASHES = ("-", "--", ":", "-.", (0, (5, 1, 1, 1, 1, 1)))


class SweepSection(AnalysisSection):
    title: str = ""
    over: dict[str, Any] = Field(min_length=1, max_length=2)
    outputs: list[str] = Field(min_length=1)
    points: int = Field(25, ge=2, le=1001)
    inputs: dict[str, Any] = Field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Sweep:
    title: str
    axes: tuple[GridAxis, ...]  # a range comes before a list of values
    outputs: tuple[Output, ...]
    cases: Mapping[str, Case]  # without variables: any that are not swept keep their defaults


@dataclass(frozen=True, eq=False)
class Swept:
    sweep: Sweep
    table: pd.DataFrame  # a row for each model and point, with every output
    warnings: Sequence[str]


class Sweeps(Analysis[list[SweepSection], Sequence[Swept]]):
    name = "sweep"
    schema = SweepSection
    repeats = True
    makes_own_cases = True
    resets_inputs = True
    tables = (ResultTable("sweep", "A row per `sweep` (counted from 1), `model` and point, with every output."),)

    def __init__(self, study: Study, section: list[SweepSection]) -> None:
        super().__init__(study, section)
        self.sweeps = [self._checked(index, each) for index, each in enumerate(section)]

    def _checked(self, index: int, section: SweepSection) -> Sweep:
        study = self.study
        axes = self._axes(section, self.place(index, "over"))
        outputs = tuple(study.output(name, self.place(index, "outputs")) for name in dict.fromkeys(section.outputs))
        given = {label: dict(case.nominal.given) for label, case in study.cases.items()}
        for key, value in flattened(section.inputs):
            place = self.place(index, "inputs", key)
            for label, each in reached_by(address(study.models, key, place), value).items():
                given[label][each.name] = each.checked(value, place)
        cases = {label: replace(case.nominal, given=given[label], variables={}) for label, case in study.cases.items()}
        shown = ", ".join(each.title for each in outputs)
        swept = " and ".join(axis.quantity.title for axis in axes)
        return Sweep(section.title or capitalised(f"{shown} against {swept}"), axes, outputs, cases)

    def _axes(self, section: SweepSection, place: str) -> tuple[GridAxis, ...]:
        axes = grid_axes(self.study.models, section.over, section.points, place)
        if len(axes) < 2:
            return axes
        first, second = axes
        if not second.is_range and len(second.values) > MOST_LINES:
            raise InputError(
                f"{place}: each value of {second.key} is a line. List at most {MOST_LINES}, or give [low, high]."
            )
        return (second, first) if second.is_range and not first.is_range else axes

    def run(self, context: Context) -> Sequence[Swept]:
        found = []
        for number, sweep in enumerate(self.sweeps, 1):
            with context.stage(f"Sweep {number} of {len(self.sweeps)}"):
                found.append(_run(sweep))
        return found

    def findings(self, context: Context, found: Sequence[Swept]) -> Findings:
        return Findings(
            tables={"sweep": stacked({number: each.table for number, each in enumerate(found, 1)}, "sweep")},
            summary={"sweep_points": sum(len(each.table) for each in found)},
            remarks=Deferred(lambda: map(_spans, found)),
            warnings=[text for each in found for text in each.warnings],
            sections=Deferred(self._sections, found),
        )

    def _sections(self, found: Sequence[Swept]) -> Iterator[ReportSection]:
        for number, swept in enumerate(found, 1):
            axes = swept.sweep.axes
            is_field = len(axes) == 2 and all(axis.is_range for axis in axes)
            figure = _contours(swept) if is_field else _lines(swept, model_colours(self.study))
            gaps = [
                f"{label} is left blank at {count:,} of {len(rows):,} points: {reason}."
                for label, rows in swept.table.groupby("model", sort=False)
                for reason, count in failures(rows["status"]).items()
            ]
            yield ReportSection(
                swept.sweep.title, [" ".join(gaps)] if gaps else [], figures={f"sweep_{number}": figure}
            )


def _run(sweep: Sweep) -> Swept:
    tables = []
    warnings = []
    for label, case in sweep.cases.items():
        designs = cells_of(sweep.axes, label)
        results, own_warnings = evaluate_table(case, designs)
        tables.append(cells(sweep.axes).join(results.drop(columns=list(designs))).assign(model=label))
        warnings += own_warnings
    table = pd.concat(tables, ignore_index=True)
    return Swept(sweep, table[["model", *table.columns.drop(["model", "status"]), "status"]], warnings)


def _working(rows: pd.DataFrame, output: Output) -> pd.Series:
    """An output's values, with NaN where a design cannot work or its answer is never."""
    return rows[output.name].where((rows["status"] == OK) & np.isfinite(rows[output.name]))


def _span(output: Output, values: pd.Series) -> str:
    low, high = values.min(), values.max()
    if low == high:
        return amount(output, high)
    low_without_unit, _, _ = amount(output, low).partition(" ")
    return f"{low_without_unit} to {amount(output, high)}"


def _spans(swept: Swept) -> str:
    """A sentence that gives the span of each output."""
    sweep = swept.sweep
    clauses = []
    for output in sweep.outputs:
        spans = []
        for label, rows in swept.table.groupby("model", sort=False):
            values = _working(rows, output).dropna()
            if len(values):
                span = _span(output, values)
                spans.append(f"{span} ({label})" if len(sweep.cases) > 1 else span)
        if spans:
            clauses.append(f"{output.title} {listed(spans)}")
    return f"{sweep.title}: {'; '.join(clauses) or 'no design works'}."


def _curves(sweep: Sweep, label: str, rows: pd.DataFrame) -> Iterator[tuple[str, pd.DataFrame]]:
    """One model's lines with their legends: one for each value of the second axis, if there is such an axis."""
    legend = [label] if len(sweep.cases) > 1 else []
    if len(sweep.axes) == 1:
        yield ", ".join(legend), rows
        return
    _, second = sweep.axes
    for value, curve in rows.groupby(second.key, sort=False):
        yield ", ".join([*legend, f"{second.quantity.title} {amount(second.quantity, value)}"]), curve


def _draw_lines(panel: Panel, swept: Swept, output: Output, colours: Mapping[str, str]) -> None:
    sweep = swept.sweep
    across = sweep.axes[0]
    is_choice = across.quantity.is_choice
    for label, rows in swept.table.groupby("model", sort=False):
        looks = zip(_curves(sweep, label, rows), cycle(LINE_COLOURS), cycle(_DASHES), strict=False)
        for (legend, curve), colour, dashes in looks:
            points = curve if is_choice else curve.sort_values(across.key)
            panel.plot(
                points[across.key],
                _working(points, output),
                color=colours[label] if len(sweep.cases) > 1 else colour,
                label=legend,
                linestyle="none" if is_choice else dashes,
                marker="" if across.is_range else "o",
            )
    panel.set(xlabel=across.label, ylabel=output.label)
    if not is_choice:
        panel.locator_params("x", nbins=6)
    if across.is_range:
        panel.set(xlim=(across.values[0], across.values[-1]))


def _lines(swept: Swept, colours: Mapping[str, str]) -> Drawing:
    """A panel of lines for each output. Several models differ by colour, and a second axis's values by dashes."""
    sweep = swept.sweep
    figure, axes = panels(len(sweep.outputs), 2, 3.7)
    for panel, output in zip(axes, sweep.outputs, strict=True):
        _draw_lines(panel, swept, output, colours)
    if len(sweep.axes) == 2:
        figure.legend(ncols=2)
    elif len(sweep.cases) > 1:
        figure.legend(ncols=4)
    return figure


def _contours(swept: Swept) -> Drawing:
    """A panel for each output and each model that an axis reaches. The panels of one output share their levels."""
    sweep, table = swept.sweep, swept.table
    across, up = sweep.axes
    shown = [
        (output, label)
        for output in sweep.outputs
        for label, case in sweep.cases.items()
        if (label in across.inputs or label in up.inputs) and case.model.has(output.name)
    ]
    figure, axes = panels(max(len(shown), 1), 2, 3.7)
    for index, (output, label) in enumerate(shown):
        panel = axes[index]
        values = _working(table, output)
        field = values[table["model"] == label].to_numpy().reshape(len(across.values), -1).T
        if np.isfinite(field).any():
            panel.contourf(across.values, up.values, field, levels=levels(values.min(), values.max()))
            panel.outline_bands()
            figure.colour_bar([index], output.label)
        panel.grid(visible=False)
        panel.set(title=label, xlabel=across.label, ylabel=up.label)
    return figure
