"""Sensitivity indices as sentences and as a figure."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from studies.analyses.sensitivity.indices import Method, StudyIndices
from studies.declare.model import Model
from studies.page.colours import BLUE, ORANGE
from studies.page.drawing import Drawing, panels
from studies.page.parts import ReportSection, TextTable
from studies.page.wording import capitalised, listed, number

_HEADING = "What drives the results"
_MOST_NAMED = 3  # inputs in a sentence
_MOST_PAIRS = 10


class _Bar(NamedTuple):
    column: str
    label: str
    colour: str


_BARS: dict[Method, tuple[_Bar, ...]] = {
    "sobol": (_Bar("first", "First order: alone", BLUE), _Bar("total", "Total: with interactions", ORANGE)),
    "given-data": (_Bar("first", "First order: with whatever is correlated with it", BLUE),),
    "morris": (
        _Bar("mu_star", "Mean absolute effect", BLUE),
        _Bar("sigma", "Its spread: curvature or interaction", ORANGE),
    ),
}
_RANKED_BY: dict[Method, str] = {"sobol": "total", "given-data": "first", "morris": "mu_star"}


def _title(model: Model, name: str) -> str:
    """The title of an input, or the name of a group."""
    return model.input(name).title if model.has_input(name) else name


def sensitivity_sentences(model: Model, indices: StudyIndices) -> list[str]:
    """A sentence for each output, on the inputs that drive it most."""
    column = _RANKED_BY[indices.method]
    sentences = []
    for name, rows in indices.table.groupby("output", sort=False):
        output = model.output(name)
        leading = rows.nlargest(_MOST_NAMED, column).set_index("input")[column]
        if indices.method == "morris":
            notable = leading[leading >= 0.1 * leading.max()]
            drivers = listed([f"{_title(model, each)} ({number(effect)})" for each, effect in notable.items()])
            sentences.append(f"{output.label} moves most with {drivers}, as the mean change over each one's range.")
        else:
            notable = leading[leading >= min(0.05, leading.max())].clip(0, 1)
            drivers = listed([f"{_title(model, each)} ({share:.0%})" for each, share in notable.items()])
            included = "interactions" if indices.method == "sobol" else "correlations"
            sentences.append(
                f"Over the ranges studied, the variance of {output.title} comes from {drivers}, {included} included."
            )
    return sentences


def sensitivity_section(model: Model, indices: StudyIndices, on_ranges: Sequence[str] = ()) -> ReportSection:
    if indices.table.empty:
        return ReportSection(_HEADING, indices.warnings)
    grids = [] if indices.pairs is None or indices.pairs.empty else [_interactions(model, indices.pairs)]
    return ReportSection(_HEADING, [_method(indices), *on_ranges], grids, {"sensitivity": _figure(model, indices)})


def _method(indices: StudyIndices) -> str:
    if indices.sobol:
        return (
            f"Sobol indices with 95% intervals, from {indices.sobol.samples:,} base samples "
            f"({indices.evaluations:,} designs). The variables are taken as independent, and uniform unless they "
            "have a distribution. Constraints do not apply, and a wider range means a larger share. An index whose "
            "interval spans zero is too small to resolve."
        )
    if indices.method == "morris":
        return (
            f"Morris's screening from {indices.evaluations:,} designs, with 95% intervals. An effect is the change "
            "of the output over an input's whole range, at its local slope. It ranks inputs, and does not share out "
            "variance."
        )
    return (
        f"First-order indices with 95% intervals, from a given sample of {indices.evaluations:,} rows. Correlated "
        "inputs share their effects, so the indices may add up to more than 1."
    )


def _interactions(model: Model, pairs: pd.DataFrame) -> TextTable:
    rows = []
    for row in pairs.nlargest(_MOST_PAIRS, "second").itertuples():
        output = capitalised(model.output(row.output).title)
        title = f"{output}: {_title(model, row.input)} with {_title(model, row.other_input)}"
        rows.append([title, f"{row.second:.3f}", f"{row.second_low:.3f} to {row.second_high:.3f}"])
    return TextTable(["Largest interactions", "Second order (-)", "Interval (-)"], rows)


def _figure(model: Model, indices: StudyIndices) -> Drawing:
    """A panel of bars for each output."""
    by_output = indices.table.groupby("output", sort=False)
    is_morris = indices.method == "morris"
    bars = _BARS[indices.method]
    height = 1.5 + 0.45 * indices.table["input"].nunique()
    figure, axes = panels(len(by_output), 3, height, sharex=not is_morris, sharey=True)
    for panel, (name, rows) in zip(axes, by_output, strict=True):
        output = model.output(name)
        places = np.arange(len(rows))
        for index, bar in enumerate(bars):
            high = f"{bar.column}_high"
            error = rows[high] - rows[bar.column] if high in rows else None
            offset = 0.4 * index - 0.2 * (len(bars) - 1)
            panel.barh(
                places + offset, rows[bar.column], 0.38, xerr=error, color=bar.colour, label=bar.label, capsize=2
            )
        panel.set_yticks(places, [capitalised(_title(model, each)) for each in rows["input"]])
        xlabel = f"Effect ({output.unit})" if is_morris else "Share of the variance (-)"
        panel.set(title=capitalised(output.title), xlabel=xlabel, ylim=(len(rows) - 0.4, -0.6))
    figure.legend(ncols=2)
    return figure
