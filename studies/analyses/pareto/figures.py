"""The front's figures, and the table of recommended designs."""

from itertools import cycle

import numpy as np

from studies.analyses.base.context import Recommendation
from studies.analyses.base.study import Study
from studies.analyses.shared.figures import MOST_VECTOR_POINTS, reference_landmark
from studies.analyses.shared.search import Front
from studies.analyses.shared.verdicts import adds_nothing, without_fuels_payback
from studies.cases.sizes import idle_variables
from studies.declare.quantity import Quantity
from studies.page.colours import BLUE, DARK, RED
from studies.page.drawing import Panel, panels
from studies.page.explorer import explorer_of
from studies.page.parts import Lead, ReportSection, TextTable
from studies.page.wording import cell

# The outputs that the table of recommended designs gives besides the objectives, where the model has them.
_HEADLINES = (
    "annual_cost",
    "investment",
    "cost_ratio",
    "solar_fraction",
    "primary_saving_fraction",
    "cop",
    "scp_w_kg",
    "cooling_kw",
    "rated_cooling_kw",
    "machine_full_load_hours",
    "rated_pv_kw",
    "cost_per_useful_kwh",
    "cost_per_solar_kwh",
    "npv",
    "payback_years",
    "emissions_kg",
    "store_saving",
    "store_primary_saving_kwh",
    "usable_kwh_m3",
    "held_h",
)
_MARKERS = "sD*^vP<>"
_MOST_VARIABLES = 12  # that are drawn


def recommended_lead(study: Study, recommendation: Recommendation) -> Lead:
    """The recommended designs, a column each, beside any reference system. One that is that system is left out."""
    designs = without_fuels_payback(recommendation.table_with_reference).copy()
    for design in recommendation.designs:
        if recommendation.reference and adds_nothing(design.row):
            designs = designs.drop(design.title)
            continue
        for name in idle_variables(design.case, design.row) & design.case.variables.keys():
            designs.loc[design.title, name] = np.nan
    headlines = [name for name in _HEADLINES if name in designs]
    names = dict.fromkeys([*study.case.variables, *study.objectives, *headlines])
    quantities = map(study.case.model.quantity, names)
    rows = [[each.label, *(cell(each, value) for value in designs[each.name])] for each in quantities]
    return Lead("Recommended designs", TextTable(["", *designs.index], rows))


def _draw_front(
    panel: Panel, front: Front, recommendation: Recommendation, *, across: Quantity, up: Quantity, colour: str | None
) -> None:
    """Draw each design as a dot, coloured by the column `colour`, and the recommended ones as markers."""
    table = front.table
    panel.scatter(
        table[across.name],
        table[up.name],
        c=table[colour] if colour else BLUE,
        s=9,
        linewidths=0,
        rasterized=len(table) > MOST_VECTOR_POINTS,
    )
    for design, marker in zip(recommendation.designs, cycle(_MARKERS), strict=False):
        panel.scatter(
            design.row[across.name],
            design.row[up.name],
            marker=marker,
            s=210 if marker == "*" else 70,
            color=RED,
            edgecolors="white",
            label=design.title,
            zorder=3,
        )
    panel.set(xlabel=across.label, ylabel=up.label)


def front_section(study: Study, front: Front, recommendation: Recommendation, text: str) -> ReportSection:
    """The first two objectives against each other, coloured by a third or else by the COP."""
    model, table, reference = study.case.model, front.table, recommendation.reference
    first, second, *others = study.objectives
    colour = next((name for name in (*others, "cop") if name not in (first, second) and name in table), None)

    figure, (panel,) = panels(height=5)
    _draw_front(panel, front, recommendation, across=model.quantity(first), up=model.quantity(second), colour=colour)
    if colour:
        figure.colour_bar([0], model.quantity(colour).label)
    if reference and first in reference.row and second in reference.row:
        point = reference.row[first], reference.row[second]
        panel.scatter(*point, marker="X", s=220, color=DARK, label="Conventional system")
    senses_differ = study.objectives[first] != study.objectives[second]
    panel.legend(loc="lower right" if senses_differ else "best")

    titles = {design.label: design.title for design in recommendation.designs}
    explorer = explorer_of(
        table.assign(marks=[titles.get(label, "") for label in table["marks"]]),
        {name: model.quantity(name).label for name in table.columns.drop("marks")},
        across=first,
        up=second,
        colour=colour or second,
        told=["marks", *list(study.case.variables)[:_MOST_VARIABLES], *study.objectives, colour or second],
        beside=reference_landmark(reference.row, table) if reference else None,
    )
    return ReportSection("The Pareto front", [text], figures={"front": figure}, explorer=explorer)


def variables_section(study: Study, front: Front, recommendation: Recommendation) -> ReportSection:
    """Each variable against the first objective, coloured by the second."""
    model = study.case.model
    first, second, *_ = study.objectives
    names = list(study.case.variables)[:_MOST_VARIABLES]
    figure, axes = panels(len(names), 2, 3.0)
    for panel, name in zip(axes, names, strict=True):
        _draw_front(panel, front, recommendation, across=model.quantity(first), up=model.quantity(name), colour=second)
        if not model.input(name).is_choice:
            low, high = front.case.variables[name].ends
            margin = 0.05 * (high - low)
            panel.set(ylim=(low - margin, high + margin))
    figure.colour_bar(range(len(axes)), model.quantity(second).label)
    figure.legend(ncols=3)
    text = "Each panel spans the whole range that was searched."
    return ReportSection("The variables along the front", [text], figures={"variables": figure})
