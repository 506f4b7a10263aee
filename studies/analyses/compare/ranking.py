"""Ranks the technologies by the annual cost of each one's cheapest design."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from studies.analyses.base.study import Study
from studies.analyses.compare.contender import Contender, is_solar
from studies.analyses.compare.sizing import HeldBack, Sized, held_back
from studies.analyses.shared.cheap_end import PRECISE
from studies.analyses.shared.on_physics import disagreement_warnings, run_on_physics, with_physics
from studies.analyses.shared.search import Front
from studies.analyses.shared.sentences import listed_constraints
from studies.analyses.shared.verdicts import adds_nothing
from studies.cases.case import Case
from studies.cases.constraints import Constraint
from studies.cases.grids import GridAxis
from studies.cases.sizes import following_sizes, lacks_its_machine
from studies.declare.outputs import limit_warnings
from studies.declare.values import OK
from studies.page.wording import cell
from surrogates.plants.ledger import ROUND_OFF

_CLEAR_MARGIN = 0.005  # the share of the least cost by which a rival beyond its bounds must be cheaper
_WATER = ["water_m3", "annual_water_cost"]
_WATER_PRICE = "water_price_per_m3"
_NEARLY_BINDING = 0.1  # of a limit
_MISSES = "no design meets"  # begins the status of a model that works, but not within the constraints


def ranked_rows(table: pd.DataFrame) -> pd.DataFrame:
    """The rows of the models that meet the constraints, the cheapest first."""
    return table[table["rank"].notna()]


@dataclass(frozen=True, eq=False, kw_only=True)
class Comparison:
    """All that a comparison's run finds. Its mappings are by the models' labels."""

    table: pd.DataFrame  # a row per label, by `rank`; one that misses a constraint has none, and its `status` says why
    solar: Sequence[str]  # the labels of the solar plants
    cases: Mapping[str, Case]  # with the ranges that were searched
    constraints: Sequence[Constraint]
    measure: str  # the output that the fronts set against the annual cost
    excluded: Mapping[str, HeldBack]  # the rivals that the user's bounds shut out
    fronts: Mapping[str, pd.DataFrame]  # of the models that have variables
    break_even: pd.DataFrame | None
    winner_axes: Sequence[GridAxis]
    winner_map: pd.DataFrame | None
    cash_flows: Mapping[str, pd.DataFrame]  # of the ranked designs
    hourly: Mapping[str, pd.DataFrame]  # of the ranked solar designs
    warnings: Sequence[str]

    @property
    def ranked(self) -> pd.DataFrame:
        return ranked_rows(self.table)

    @property
    def winner(self) -> str | None:
        """The first in rank, unless bounds shut out a rival."""
        return None if self.excluded else next(iter(self.ranked.index), None)

    @property
    def asked(self) -> Constraint | None:
        """The least of the measure that the solar plants must reach."""
        return next((each for each in self.constraints if each.name == self.measure and not each.is_upper), None)

    @property
    def falling_short(self) -> pd.DataFrame:
        """The rows of the plants that work, but miss a constraint."""
        return self.table[self.table["status"].str.startswith(_MISSES)]

    @property
    def shown(self) -> pd.DataFrame:
        """The ranked designs, and then the best of each plant that falls short."""
        return pd.concat([self.ranked, self.falling_short])

    @property
    def feasible_fronts(self) -> dict[str, pd.DataFrame]:
        return {label: front for label, front in self.fronts.items() if len(front)}

    def with_columns(self, columns: pd.DataFrame) -> "Comparison":
        """The same with more columns in its table, before the `status`."""
        return replace(self, table=self.table.drop(columns="status").join(columns).join(self.table["status"]))


def _what_it_misses(contender: Contender, nearest: pd.Series) -> str:
    """The constraints that its nearest design breaks, and any others that hold that design where it is."""
    excess = {each: each.excess(nearest[each.name]) for each in contender.constraints}
    missed = [
        f"{each} (its best design has {cell(contender.case.model.quantity(each.name), nearest[each.name])})"
        for each in excess
        if excess[each] > 0
    ]
    binding = [each for each in excess if -_NEARLY_BINDING < excess[each] <= 0]
    together = f" together with {listed_constraints(binding)}" if binding else ""
    if len(missed) > 1 and not binding:
        together = " together"
    return f"{_MISSES} {' and '.join(missed)}{together}"


def _best(sized: Sized) -> pd.Series:
    """Its cheapest design, checked on the physics. If that misses a constraint, its `status` says so."""
    contender = sized.contender
    row = with_physics(contender.case, sized.best).iloc[0].copy()
    if not row["feasible"] and row["status"] == OK:
        row["status"] = _what_it_misses(contender, row)
    return row


def _ranked_cost(case: Case, best: pd.Series) -> float:
    """A plant whose best design is a simpler plant ranks after that one, whichever way the searches' errors fall."""
    cost = float(best["annual_cost"])
    if is_solar(case.model) and adds_nothing(best):
        return cost + 2 * ROUND_OFF * abs(cost)
    if lacks_its_machine(case, best):
        return cost + 10 * PRECISE * abs(cost)
    return cost


def _has_no_tower(case: Case, best: pd.Series) -> bool:
    """Whether the plant cannot take water, so that its row says nothing of water."""
    return case.model.has_input(_WATER_PRICE) and bool(case.idle_because(_WATER_PRICE)) and best["water_m3"] == 0


def rank(study: Study, plants: Mapping[str, Sized]) -> pd.DataFrame:
    """A row for each model's cheapest design: its `rank`, variables, outputs and `status`."""
    cases = {label: each.contender.case for label, each in plants.items()}
    table = pd.DataFrame({label: _best(each) for label, each in plants.items()}).T.infer_objects()
    table["ranked_cost"] = [_ranked_cost(cases[label], row) for label, row in table.iterrows()]
    table = table.sort_values(["feasible", "ranked_cost"], ascending=[False, True], kind="stable")
    ranks = pd.Series(range(1, len(table) + 1), table.index, dtype="Int64").where(table["feasible"])

    variables = dict.fromkeys(name for case in study.cases.values() for name in case.variables)
    variables |= dict.fromkeys(name for case in cases.values() for name in following_sizes(case))
    for label, case in study.cases.items():  # what varies in one model may be fixed in another
        values = case.design(table.loc[label])
        for name in variables.keys() & values.keys():
            value = values[name] if isinstance(values[name], str) else values[name][0]
            table.loc[label, name] = np.nan if case.idle_because(name) else value

    outputs = []
    for label, case in study.cases.items():
        blank = _WATER if _has_no_tower(case, table.loc[label]) else []
        outputs += [each for each in case.model.outputs if each.name not in blank]
        table.loc[label, blank] = np.nan
    names = variables | dict.fromkeys(each.name for each in outputs)
    table = table.assign(rank=ranks)[["rank", *names, *table.filter(like="physics_"), "status"]]
    absent_costs = {each.name: 0.0 for each in outputs if each.cost_part}
    return table.fillna(absent_costs).rename_axis("model")


def excluded_rivals(table: pd.DataFrame, plants: Mapping[str, Sized]) -> dict[str, HeldBack]:
    """The losers that the user's bounds keep from meeting the constraints, or from being the cheapest."""
    ranked = ranked_rows(table)
    to_beat = (1 - _CLEAR_MARGIN) * ranked["annual_cost"].min()
    excluded = {}
    for label in table.index.drop(ranked.index[:1]):
        held = held_back(plants[label])
        if held and (label not in ranked.index or held.freed["annual_cost"] < to_beat):
            excluded[label] = held
    return excluded


def failure_warnings(study: Study, table: pd.DataFrame) -> list[str]:
    """A warning for each user's plant that could not run, since a mistake in its code must not pass for a verdict."""
    return [
        f"{label} could not run, so the verdict leaves it out: {status}. Correct it, and run the study again."
        for label, status in table["status"].items()
        if study.models[label].origin and status != OK and not status.startswith(_MISSES)
    ]


def ranking_warnings(study: Study, table: pd.DataFrame, solar: Sequence[str], fronts: Mapping[str, Front]) -> list[str]:
    warnings = [
        f"The front of {label} had not converged. Raise max_generations under [compare]."
        for label, front in fronts.items()
        if not front.search.converged
    ]
    if np.ptp(table["load_kwh"]) > 1e-6 * table["load_kwh"].max():
        warnings.append(
            "The plants serve different loads, so their costs do not compare. Set the building under [inputs]."
        )
    if 0 < len(solar) < len(table):
        own_references = (table["annual_cost"] + table["annual_saving"])[list(solar)].to_numpy()
        ranked_reference = table["annual_cost"].drop(list(solar)).min()
        if not np.allclose(own_references, ranked_reference):
            warnings.append(
                "Savings, net present value, return and payback are against a conventional system with each plant's "
                "own inputs, which is not the cheapest in this ranking. Set what they share under [inputs]."
            )
    ranked = ranked_rows(table)
    for label, row in ranked.iterrows():
        warnings += [f"{label}: {text}" for text in limit_warnings(study.models[label].outputs, row)]
    return warnings + disagreement_warnings(run_on_physics(ranked))
