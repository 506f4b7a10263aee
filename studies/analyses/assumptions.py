"""What went into a study, and where it is from: the site, every input, and the sources."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from physics.site.house import Loads
from physics.units import ZERO_CELSIUS
from studies.analyses.base.analysis import Analysis
from studies.analyses.base.context import Context
from studies.analyses.base.findings import Deferred, Findings
from studies.cases.case import Case
from studies.cases.variables import Choices
from studies.declare import sources
from studies.declare.capabilities import Year
from studies.declare.inputs import Derived, Input
from studies.declare.model import DesignSpace
from studies.declare.values import Values
from studies.files.site import Site
from studies.files.summaries import loads_summary, weather_summary
from studies.files.years.account import Account
from studies.page.parts import ReportSection, TextTable
from studies.page.wording import capitalised, listed, number


@dataclass(frozen=True, eq=False)
class Assumed:
    spaces: Mapping[str, DesignSpace]  # by label: the value or the range of every input
    site_text: str  # the weather, and the loads that a plant serves in the middle of its variables


class Assumptions(Analysis[None, Assumed]):
    name = "assumptions"

    def run(self, context: Context) -> Assumed:
        """Work out the defaults that follow from other inputs, and the loads. Both take a model's equations."""
        spaces = {label: case.space for label, case in context.cases.items()}
        case = self.study.case
        year = case.model.year
        if year is None:
            return Assumed(spaces, site_text="")
        values = case.design(case.middle)
        source = _source_of_loads(case, year, values)
        return Assumed(spaces, _site_text(case.site, year.loads(case.site, values), source))

    def findings(self, context: Context, found: Assumed) -> Findings:
        return Findings(subtitle=found.site_text, sections=Deferred(self._sections, context, found))

    def _sections(self, context: Context, found: Assumed) -> Iterator[ReportSection]:
        if self.study.case.model.annual:
            yield _reading_section(self.study.case.site)
        yield self._assumptions_section(context.cases, found.spaces)
        yield self._sources_section(context.sources)

    def _assumptions_section(self, cases: Mapping[str, Case], spaces: Mapping[str, DesignSpace]) -> ReportSection:
        models = self.study.models.values()
        books = [
            f"Prices are in {model.prices.money}, from the price book {Path(model.prices.name).name}."
            for model in models
            if model.prices
        ]
        limits = [limit for model in models for limit in model.limits]
        grids = [_inputs_grid(label, case, spaces[label]) for label, case in cases.items()]
        return ReportSection("Assumptions", list(dict.fromkeys([*books, *limits])), grids, folded=True)

    def _sources_section(self, of_methods: set[str]) -> ReportSection:
        cited = set(of_methods)
        own_models = []
        for case in self.study.cases.values():
            cited.update(case.model.sources)
            cited.update(sources.OF_OPTION[option] for option in _options_used(case) if option in sources.OF_OPTION)
            if case.model.origin:
                own_models.append(f"{case.model.name} is your own model.")
        closing = "The table of inputs gives the origin of each value."
        if self.study.case.model.annual:
            closing += " pvlib places the sun and models the sky."
        return ReportSection("Sources", [*sorted(cited), *own_models, closing])


def _source_of_loads(case: Case, year: Year, values: Values) -> str:
    if case.site.has_loads:
        return Path(case.site.documents["loads"].name).name
    return year.building(values) if year.building else "those of the model"


def _site_text(site: Site, loads: Loads, source: str) -> str:
    weather = site.weather
    by_kind = {"cooling": loads.cooling, "heating": loads.heating}
    if loads.hot_water.any():
        by_kind["hot water"] = loads.hot_water
    totals = [
        f"{number(load.sum() / 1000)} kWh of {kind} (peak {number(load.max() / 1000)} kW)"
        for kind, load in by_kind.items()
    ]
    return (
        f"Weather: {weather.name} ({weather.latitude:.2f}°, {weather.longitude:.2f}°), with "
        f"{number(weather.ghi.sum() / 1000)} kWh/m² of sun a year and a mean of "
        f"{weather.air.mean() - ZERO_CELSIUS:.1f} °C. Loads: {source}; {listed(totals)} a year."
    )


def _reading_section(site: Site) -> ReportSection:
    """What `sorpopt weather` and `sorpopt loads` would say."""
    paragraphs = [_how_read("Weather", site.weather_year.account)]
    grids = [_as_read("Weather", weather_summary(site))]
    if site.loads_year:
        paragraphs.append(_how_read("Loads", site.loads_year.account))
        grids.append(_as_read("Loads", loads_summary(site.loads_year)))
    return ReportSection("What was read", paragraphs, grids, folded=True)


def _how_read(title: str, account: Account) -> str:
    repairs = " ".join(account.repairs) or "Nothing was repaired."
    return (
        f"{title}: {Path(account.name).name}, read as {account.format} in steps of {account.step_minutes:g} min. "
        f"{repairs}"
    )


def _as_read(title: str, summary: pd.Series) -> TextTable:
    shown = summary.drop(["repairs", "warnings"])
    rows = [[name, value if isinstance(value, str) else f"{value:.6g}"] for name, value in shown.items()]
    return TextTable([title, "As read"], rows, numeric=False)


def _inputs_grid(label: str, case: Case, space: DesignSpace) -> TextTable:
    rows = [
        [capitalised(each.title), each.name, _value_text(case, space, each), each.unit, _origin(case, each)]
        for each in case.model.inputs
        if not (case.idle_because(each.name) or _is_overruled(case, each))
    ]
    return TextTable([f"Inputs of {label}", "Name", "Value", "Unit", "Origin"], rows, numeric=False)


def _is_overruled(case: Case, declared: Input) -> bool:
    """Whether it only leads to another input, and the study sets that in another way."""
    chosen = {*case.fixed, *case.variables}
    if declared.yields_to is None or declared.name in chosen:
        return False
    return not chosen.isdisjoint(case.model.rivals_of(declared.name))


def _value_text(case: Case, space: DesignSpace, declared: Input) -> str:
    """An input's value, its range or its list of values."""
    variable = case.variables.get(declared.name)
    if isinstance(variable, Choices):
        return ", ".join(map(str, variable.options))
    if declared.is_choice:
        return space.choices[declared.name]
    low, high = (f"{end:.6g}" for end in space.ranges[declared.name])
    return low if low == high else f"{low} to {high}"


def _origin(case: Case, declared: Input) -> str:
    name = declared.name
    if name in case.variables:
        return "variable"
    if name in case.uncertain:
        parameters = dict(case.uncertain[name].written)
        family = parameters.pop("distribution")
        return f"uncertain: {family}, {', '.join(f'{key} {value:g}' for key, value in parameters.items())}"
    if name in case.given:
        return "set in this study"
    if case.preset and name in case.fixed:
        _, source = case.model.preset(case.preset).values[name]
        return f"{case.preset}: {source}"
    if isinstance(declared.default, Derived):
        return f"{declared.default.text}; {declared.source}"
    return declared.source


def _options_used(case: Case) -> Iterator[str]:
    """Every option of a choice that has an effect on the case."""
    for name, chosen in case.space.choices.items():
        if not case.idle_because(name):
            variable = case.variables.get(name)
            yield from map(str, variable.options) if isinstance(variable, Choices) else [chosen]
