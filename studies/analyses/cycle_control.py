"""What choosing the cycle time hour by hour saves a recommended plant, against the best fixed one."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from studies.analyses.base.analysis import Analysis, ResultTable
from studies.analyses.base.context import Context, Design
from studies.analyses.base.findings import Findings, by_row
from studies.cases.case import evaluate_table
from studies.cases.constraints import Constraint
from studies.cases.sizes import idle_variables
from studies.declare.values import OK
from studies.page.wording import amount, number

_SHOWN = ("annual_cost", "solar_fraction", "cop", "unmet_fraction", "mean_cycle_time_s")
# The fixed cycle times that are tried span these, and all that the hourly control may choose.
_SHORTEST = 200.0  # s
_LONGEST = 3600.0
_TRIED = 160


class ControlSavings(Analysis[None, pd.DataFrame]):
    name = "cycle_control"
    tables = (
        ResultTable(
            "cycle_control",
            "Each recommended plant that chooses its cycle time hour by hour, beside itself at the best fixed one.",
        ),
    )

    def run(self, context: Context) -> pd.DataFrame:
        """A row per `design` under hourly control."""
        if context.recommendation is None:
            return pd.DataFrame()
        rows = []
        for design in context.recommendation.designs:
            fixed = _at_fixed_times(design)
            if len(fixed):
                best = _best_rival(design, fixed, context.recommendation.constraints)
                rows.append(
                    {
                        "design": design.label,
                        **{name: design.row[name] for name in _SHOWN},
                        **{f"fixed_{name.removeprefix('mean_')}": best[name] for name in _SHOWN},
                        "saving": best["annual_cost"] - design.row["annual_cost"],
                    }
                )
        return pd.DataFrame(rows)

    def findings(self, context: Context, found: pd.DataFrame) -> Findings:
        if found.empty:
            return Findings()
        cost = self.study.outputs["annual_cost"]
        sentences = [
            f"For “{row.design}”, choosing the cycle time hour by hour {'saves' if row.saving >= 0 else 'adds'} "
            f"{amount(cost, abs(row.saving))} ({abs(row.saving) / row.fixed_annual_cost:.1%}) against the best fixed "
            f"one, {row.fixed_cycle_time_s:,.0f} s. The seasonal COP goes from {number(row.fixed_cop)} to "
            f"{number(row.cop)}, and the solar fraction from {row.fixed_solar_fraction:.1%} to "
            f"{row.solar_fraction:.1%}."
            for row in found.itertuples()
        ]
        summary = by_row(found[["design", "fixed_cycle_time_s", "saving"]], "design", "cycle_control.")
        return Findings(tables={"cycle_control": found}, summary=summary, sentences=sentences)


def _at_fixed_times(design: Design) -> pd.DataFrame:
    """The design at each fixed cycle time at which it works. There are no rows unless its control is hourly."""
    year = design.case.model.year
    control = year.cycle_control if year else None
    if control is None:
        return pd.DataFrame()
    values = design.values
    if values[control.choice] != control.hourly or design.case.branch(design.row).idle_because(control.choice):
        return pd.DataFrame()
    if control.cycle_time in idle_variables(design.case, design.row):
        return pd.DataFrame()
    shortest = min(_SHORTEST, values[control.cycle_time][0])
    longest = max(_LONGEST, values[control.longest_cycle_time][0])
    times = pd.DataFrame({control.cycle_time: np.geomspace(shortest, longest, _TRIED)})
    table, _ = evaluate_table(design.fixed(**{control.choice: control.fixed}), times)
    return table[table["status"] == OK]


def _best_rival(design: Design, fixed: pd.DataFrame, constraints: Sequence[Constraint]) -> pd.Series:
    """The cheapest fixed cycle with no more load unmet and as high a solar fraction, or else the nearest to that."""
    limits = {each.name: each.limit for each in constraints if each.is_upper}
    unmet = "unmet_cooling_fraction" if "unmet_cooling_fraction" in limits else "unmet_fraction"
    most_unmet = max(design.row[unmet], fixed[unmet].min(), limits.get(unmet, 0))
    fixed = fixed[fixed[unmet] <= most_unmet]
    least_solar = min(design.row["solar_fraction"], fixed["solar_fraction"].max())
    fixed = fixed[fixed["solar_fraction"] >= least_solar]
    return fixed.loc[fixed["annual_cost"].idxmin()]
