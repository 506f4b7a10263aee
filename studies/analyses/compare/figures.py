"""The figures and tables of a comparison."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from studies.analyses.base.study import Study
from studies.analyses.compare.break_even import BREAK_EVEN, price_of
from studies.analyses.compare.ranking import Comparison
from studies.analyses.shared.figures import MONTH_INITIALS, model_colours, reference_label, reference_landmark
from studies.analyses.shared.sentences import listed_constraints, widening_text
from studies.analyses.shared.verdicts import without_fuels_payback
from studies.cases.grids import GridAxis
from studies.cases.sizes import idle_variables
from studies.declare.figures import LOAD_COLUMNS, SOLAR_COLUMNS
from studies.declare.inputs import Input
from studies.files.saving import stacked
from studies.page.colours import DARK
from studies.page.drawing import panels
from studies.page.explorer import explorer_of
from studies.page.parts import Explorer, Landmark, Lead, ReportSection, TextTable
from studies.page.wording import cell, number

# The outputs that the ranking's table gives, unless one is zero for every plant.
_HEADLINES = (
    "rated_pv_kw",
    "rated_cooling_kw",
    "annual_cost",
    "cost_ratio",
    "investment",
    "cost_per_useful_kwh",
    "primary_saving_fraction",
    "solar_fraction",
    "electrical_cop",
    "machine_full_load_hours",
    "unmet_cooling_fraction",
    "fuel_change_saving",
    "npv",
    "irr",
    "payback_years",
    "electricity_kwh",
    "exported_kwh",
    "gas_kwh",
    "emissions_kg",
    "cost_per_tonne_avoided",
)
_FRONTS_HEADINGS = {
    "primary_saving_fraction": "What a saving costs",
    "solar_fraction": "What a share of sun costs",
    "emissions_saved_kg": "What a cut in emissions costs",
}
_DEAREST_SHOWN = 2.0  # times the cost of the dearest design in the ranking


def _variables(study: Study) -> dict[str, Input]:
    """Each input that varies in any model."""
    return {name: case.model.input(name) for case in study.cases.values() for name in case.variables}


def ranking_lead(study: Study, comparison: Comparison) -> Lead:
    """The ranked designs, a column each, and then the best of each plant that misses a constraint."""
    table = without_fuels_payback(comparison.shown).copy()
    for label, row in table.iterrows():
        for name in idle_variables(comparison.cases[label], row) & set(table):
            table.loc[label, name] = np.nan
    headlines = [study.outputs[name] for name in _HEADLINES if name in table and table[name].any()]
    rows = [["Rank", *("falls short" if pd.isna(rank) else str(rank) for rank in table["rank"])]]
    for quantity in [*_variables(study).values(), *headlines]:
        rows.append([quantity.label, *(cell(quantity, value) for value in table[quantity.name])])
    if "expected_regret" in table:
        odds = ["" if pd.isna(each) else f"{each:.0%}" for each in table["probability_cheapest"]]
        cost = study.outputs["annual_cost"]
        rows.append(["Probability of being cheapest", *odds])
        rows.append([f"Expected regret ({cost.unit})", *(cell(cost, each) for each in table["expected_regret"])])
    title = "The best designs within your bounds" if comparison.excluded else "Recommended designs"
    return Lead(title, TextTable(["", *table.index], rows))


def _shown_fronts(comparison: Comparison) -> dict[str, pd.DataFrame]:
    """The fronts without their dearest designs, which gain next to nothing and would flatten the figure."""
    dearest = _DEAREST_SHOWN * comparison.table["annual_cost"].max()
    fronts = {label: front[front["annual_cost"] <= dearest] for label, front in comparison.feasible_fronts.items()}
    return {label: front for label, front in fronts.items() if len(front) and comparison.measure in front}


def fronts_section(study: Study, comparison: Comparison) -> ReportSection:
    figure, (panel,) = panels(height=5)
    measure = study.outputs[comparison.measure]
    fronts = _shown_fronts(comparison)
    designs = comparison.shown.fillna({measure.name: 0})
    for label, colour in model_colours(study).items():
        if label in fronts:
            panel.plot(fronts[label][measure.name], fronts[label]["annual_cost"], ".", color=colour, markersize=3)
        if label not in designs.index:
            continue
        best = designs.loc[label]
        is_ranked = label in comparison.ranked.index
        panel.plot(
            best[measure.name],
            best["annual_cost"],
            "D" if is_ranked else "X",
            color=colour,
            markeredgecolor="white",
            markersize=9,
            label=label if is_ranked else f"{label} (falls short)",
            clip_on=False,
            zorder=3,
        )
        if label not in comparison.solar:
            panel.axhline(best["annual_cost"], color=colour, linestyle="--", linewidth=1)
    if asked := comparison.asked:
        panel.axvline(asked.limit, color=DARK, linestyle=":", linewidth=1, label="Asked for")
    panel.set(xlabel=measure.label, ylabel=study.outputs["annual_cost"].label)
    figure.legend(ncols=3)
    text = (
        f"The dots are each plant's least cost for a given {measure.title}, found by NSGA-II, up to {_DEAREST_SHOWN:g} "
        "times the cost of the dearest design in the table above. A larger mark is the design in that table."
    )
    if comparison.constraints:
        text += f" Every ranked solar design meets {listed_constraints(comparison.constraints)}."
    text += "".join(f" {label}:{said}" for label, case in comparison.cases.items() if (said := widening_text(case)))
    explorer = _fronts_explorer(study, comparison, fronts, designs) if fronts else None
    return ReportSection(_FRONTS_HEADINGS[measure.name], [text], figures={"fronts": figure}, explorer=explorer)


def _fronts_explorer(
    study: Study, comparison: Comparison, fronts: Mapping[str, pd.DataFrame], designs: pd.DataFrame
) -> Explorer:
    """`designs` are the polished ones, as the ranking has them."""
    marked = {}
    for label, front in fronts.items():
        marked[label] = front.assign(marks="")
        if label in designs.index:
            mark = "Cheapest" if label in comparison.ranked.index else "Its best"
            best = designs.loc[[label], front.columns.intersection(designs.columns)].assign(marks=mark)
            marked[label] = pd.concat([best, marked[label]])
    table = stacked(marked, "model")
    variables = _variables(study)
    reference = reference_label(study)
    measure, asked = comparison.measure, comparison.asked
    return explorer_of(
        table,
        {name: quantity.label for name, quantity in (variables | study.outputs).items()},
        across=measure,
        up="annual_cost",
        colour="model",
        told=["marks", "model", *variables, "annual_cost", measure],
        beside=reference_landmark(designs.loc[reference], table) if reference in designs.index else None,
        asked=Landmark("Asked for", {measure: asked.limit}) if asked else None,
        colours=model_colours(study),
    )


def cash_flow_section(study: Study, comparison: Comparison) -> ReportSection:
    unit = study.outputs["investment"].unit
    colours = model_colours(study)
    count = len(comparison.cash_flows)
    width = 0.85 / count
    figure, (yearly, running) = panels(2, 2, 3.9)
    for index, (label, flow) in enumerate(comparison.cash_flows.items()):
        offset = (index - (count - 1) / 2) * width
        yearly.bar(flow.index + offset, flow["cost"], width, color=colours[label], label=label)
        running.step(flow.index, flow["present_cost"].cumsum(), where="post", color=colours[label])
    yearly.set(xlabel="Year", ylabel=f"Paid in the year ({unit})")
    running.set(xlabel="Year", ylabel=f"Paid so far, discounted ({unit})", ylim=(0, None))
    for panel in (yearly, running):
        panel.locator_params("x", integer=True)
    figure.legend(ncols=4)
    text = "In real money. The steps are replacements, and the last year credits what is left of the equipment."
    return ReportSection("Cash flows", [text], figures={"cash_flows": figure})


def months_section(study: Study, comparison: Comparison) -> ReportSection:
    colours = model_colours(study)
    figure, (panel,) = panels(height=3.6)
    for label, hourly in comparison.hourly.items():
        months = hourly.groupby(hourly.index.month).sum()
        load = months.filter(items=LOAD_COLUMNS).sum(axis=1)
        solar = months.filter(items=SOLAR_COLUMNS).sum(axis=1)
        panel.plot(range(12), solar / load.where(load > 0), "o-", color=colours[label], label=label)
    panel.set_xticks(range(12), MONTH_INITIALS)
    panel.set(xlabel="Month", ylabel="Solar fraction (-)", ylim=(0, 1.04))
    figure.legend(ncols=4)
    return ReportSection(
        "Month by month", ["The share of each month's load that the sun meets."], figures={"months": figure}
    )


def break_even_section(study: Study, table: pd.DataFrame) -> ReportSection:
    rows = []
    for row in table.itertuples():
        owner, price = price_of(study, row.model, row.setting)
        whose = "" if owner in ("", row.model) else f" of {owner}"
        title = f"{row.model}: {price.title}{whose} ({price.unit})"
        prices = [number(row.current), cell(BREAK_EVEN, row.break_even)]
        if np.isinf(row.break_even):
            rows.append([title, *prices, "", ""])
        else:
            rival = f"{row.rival} (best solar)" if row.against == "solar" else row.rival
            rows.append([title, *prices, rival, number(row.annual_cost)])
    text = (
        "The value of one price at which a loser would cost as little as its best rival, with both resized to suit. "
        "A plant's own price changes for it alone, and a price of energy or carbon for all. “Never” means at no "
        "price from zero to a hundred times today's."
    )
    head = ["Plant and price", "Today", "Break-even", "Rival", f"Both then cost ({study.outputs['annual_cost'].unit})"]
    return ReportSection("What would change the answer", [text], [TextTable(head, rows)])


def _today(study: Study, axis: GridAxis) -> float | None:
    """The study's own value of an axis's input, if all the models that it reaches have the same."""
    values = {end for label in axis.inputs for end in study.cases[label].nominal.space.ranges[axis.quantity.name]}
    return values.pop() if len(values) == 1 else None


def winner_section(study: Study, comparison: Comparison, table: pd.DataFrame) -> ReportSection:
    across, up = comparison.winner_axes
    shape = (len(across.values), len(up.values))
    costs = pd.DataFrame({label: table[f"{label}.annual_cost"] for label in study.cases})
    text = (
        f"Every plant is resized at each of {len(across.values)} × {len(up.values)} points, and its cost is "
        "interpolated between."
    )
    contests = {"The cheapest of all": list(study.cases)}
    if 1 < len(comparison.solar) < len(study.cases):
        leaders = costs[list(comparison.solar)].dropna(how="all").idxmin(axis=1).unique()
        if len(leaders) == 1:
            text += f" Among the solar plants, {leaders[0]} is the cheapest everywhere."
        else:
            contests["The cheapest solar plant"] = list(comparison.solar)
    if (costs.isna().nunique() > 1).any():
        text += " White is where a plant starts to meet the constraints between two points, so the winner is not known."
    if (table["winner"] == "none").any():
        text += " In the pale part no plant meets the constraints."

    colours = model_colours(study)
    today = [_today(study, across), _today(study, up)]
    xlim = (across.values[0], across.values[-1])
    ylim = (up.values[0], up.values[-1])
    figure, axes = panels(len(contests), 2, 4.4, sharey=True)
    for label, colour in colours.items():
        axes[0].plot([], [], "s", color=colour, markersize=10, label=label)
    for panel, (title, labels) in zip(axes, contests.items(), strict=True):
        fields = np.array([costs[label].to_numpy().reshape(shape).T for label in labels])
        panel.regions(fields, [colours[label] for label in labels], (*xlim, *ylim))
        if None not in today:
            panel.plot(*today, "*", color="white", markeredgecolor=DARK, markersize=15, label="Today")
        panel.set(title=title, xlabel=across.label, xlim=xlim, ylim=ylim)
        panel.grid(visible=False)
    axes[0].set(ylabel=up.label)
    figure.legend(ncols=5)
    heading = f"The winner by {across.quantity.title} and {up.quantity.title}"
    return ReportSection(heading, [text], figures={"winner_map": figure})
