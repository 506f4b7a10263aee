"""The year and the costs of the plant that a front features: its months, its hardest week and its cash flow."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from studies.analyses.base.analysis import Analysis
from studies.analyses.base.context import Context, Design, Recommendation
from studies.analyses.base.findings import Deferred, Findings
from studies.analyses.shared.costs import CASH_FLOW, cash_flow_table, cost_section
from studies.analyses.shared.figures import MONTH_INITIALS
from studies.declare.figures import MonthlyPanel, Season, Series, Week, YearFigures
from studies.page.colours import BY_NAME, ORANGE
from studies.page.drawing import panels
from studies.page.parts import ReportSection
from studies.page.wording import capitalised

_NEGLIGIBLE = 1e-3  # kW, or kWh in a month


@dataclass(frozen=True, eq=False)
class FeaturedYear:
    recommendation: Recommendation
    design: Design
    figures: YearFigures
    hourly: pd.DataFrame
    cash_flows: Mapping[str, pd.DataFrame]  # by model: the plant's, and that of any reference system


class PlantYear(Analysis[None, FeaturedYear | None]):
    name = "plant_year"
    tables = (CASH_FLOW,)

    def run(self, context: Context) -> FeaturedYear | None:
        recommendation = context.recommendation
        design = context.featured
        year = self.study.case.model.year
        if not (recommendation and design and year):
            return None
        costed = filter(None, [design, recommendation.reference])
        cash_flows = {each.case.model.name: each.plant.cash_flow(each.values) for each in costed}
        return FeaturedYear(recommendation, design, year.figures, design.plant.hourly(design.values), cash_flows)

    def findings(self, context: Context, found: FeaturedYear | None) -> Findings:
        if found is None:
            return Findings()
        return Findings(
            tables={"cash_flow": cash_flow_table(found.cash_flows)}, sections=Deferred(self._sections, found)
        )

    def _sections(self, year: FeaturedYear) -> Iterator[ReportSection]:
        hourly = year.hourly
        figures = year.figures
        whose = year.design.phrase
        yield _months_section(hourly, figures.months, whose)
        yield _week_section(hourly, figures.week, whose)
        if figures.season and _changes(hourly, figures.season.temperature):
            yield _season_section(hourly, figures.season, whose)
        designs = year.recommendation.table_with_reference
        yield cost_section(self.study, designs.rename(index=lambda title: title.replace(" and ", " and\n")))


def _flowing(table: pd.DataFrame, flows: Sequence[Series]) -> list[Series]:
    """The flows that the table has, and that are not always zero."""
    return [flow for flow in flows if flow.column in table and table[flow.column].max() > _NEGLIGIBLE]


def _changes(hourly: pd.DataFrame, state: Series) -> bool:
    """Whether a state is worth a line. That of a store of size zero stays as it is all year."""
    return state.column in hourly and hourly[state.column].nunique() > 1


def _months_section(hourly: pd.DataFrame, declared: Sequence[MonthlyPanel], whose: str) -> ReportSection:
    months = hourly.groupby(hourly.index.month).sum()
    shown = [each for each in declared if _flowing(months, each.flows)]
    if not shown:
        return ReportSection("Month by month", ["There is no load."])
    figure, axes = panels(len(shown), 2, 3.9)
    for panel, each in zip(axes, shown, strict=True):
        bottom = np.zeros(12)
        for flow in _flowing(months, each.flows):
            panel.bar(range(12), months[flow.column], bottom=bottom, color=BY_NAME[flow.colour], label=flow.label)
            bottom += months[flow.column].to_numpy()
        panel.set_xticks(range(12), MONTH_INITIALS)
        panel.set(xlabel="Month", ylabel=each.axis_label, ylim=(0, bottom.max() * 1.05))
        panel.legend_above(2)
    subject = capitalised(", and ".join(each.shows for each in shown))
    text = f"{subject}, for {whose}." if len(shown) > 1 else f"{subject} for {whose}."
    return ReportSection("Month by month", [text], figures={"months": figure})


def _hardest_week(hourly: pd.DataFrame, load: pd.Series) -> pd.DataFrame:
    """The hours of the seven days in a row with the most `load`."""
    days = load.to_numpy().reshape(-1, 24).sum(axis=1)
    first_day = int(np.convolve(days, np.ones(7), "valid").argmax())
    return hourly.iloc[24 * first_day : 24 * (first_day + 7)]


def _week_section(hourly: pd.DataFrame, declared: Week, whose: str) -> ReportSection:
    if declared.prefers_cooling and hourly["cooling_load_kw"].sum() > 0:
        heading, service = "A summer week", "cooling"
        week = _hardest_week(hourly, hourly["cooling_load_kw"])
    else:
        heading, service = "A winter week", "heating"
        week = _hardest_week(hourly, hourly["heating_load_kw"] + hourly["hot_water_load_kw"])
    hours = np.arange(len(week)) + 0.5
    figure, (sun, temperatures, loads) = panels(3, 1, 2.0, sharex=True)

    sun.fill_between(hours, week["plane_irradiance_w_m2"], color=ORANGE, linewidth=0)
    sun.set(ylabel="Sun on the plane\n(W/m²)", ylim=(0, None))

    for line in declared.temperatures:
        if _changes(hourly, line):
            temperatures.plot(hours, week[line.column], color=BY_NAME[line.colour], label=line.label)
    temperatures.set(ylabel="Temperature (°C)")
    state = declared.state
    if state and _changes(hourly, state):
        temperatures.beside(hours, week[state.column], state.label, BY_NAME[state.colour])
    temperatures.legend_above(2)

    if flows := _flowing(week, declared.flows):
        loads.stackplot(
            hours,
            *(week[flow.column] for flow in flows),
            labels=[flow.label for flow in flows],
            colors=[BY_NAME[flow.colour] for flow in flows],
            step="mid",
        )
    loads.set_xticks(range(0, len(week), 24), [f"{day.day} {day:%b}" for day in week.index[::24]], ha="left")
    loads.set(ylabel=declared.flows_label, xlabel="Day, from midnight in local standard time", xlim=(0, len(week)))
    loads.legend_above(4)
    return ReportSection(heading, [f"The seven days with the most {service}, for {whose}."], figures={"week": figure})


def _season_section(hourly: pd.DataFrame, declared: Season, whose: str) -> ReportSection:
    days = hourly.resample("D").mean()
    day = np.arange(len(days))
    figure, (states, flows) = panels(2, 1, 2.5, sharex=True)

    temperature, state = declared.temperature, declared.state
    states.plot(day, days[temperature.column], color=BY_NAME[temperature.colour])
    states.set(ylabel=temperature.label)
    states.beside(day, days[state.column], state.label, BY_NAME[state.colour])

    for flow in declared.flows:
        flows.plot(day, days[flow.column], color=BY_NAME[flow.colour], label=flow.label, linewidth=1.2)
    starts_month = days.index.day == 1
    flows.set_xticks(day[starts_month], [f"{month:%b}" for month in days.index[starts_month]], ha="left")
    flows.set(ylabel="Heat (kW)", xlim=(0, len(day) - 1))
    flows.legend_above(3)
    text = f"Daily means for {whose}. {declared.remark}".rstrip()
    return ReportSection("The seasonal store", [text], figures={"season": figure})
