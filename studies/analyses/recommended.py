"""The table of a front's recommended designs. Those of a plant are run again, with the physics in place of its map."""

from typing import Any

from physics.numerics.compiled import in_background
from studies.analyses.base.analysis import Analysis, ResultTable
from studies.analyses.base.context import Context
from studies.analyses.base.findings import Findings, prefixed
from studies.analyses.shared.on_physics import disagreement_warnings, with_physics
from studies.cases.progress import tell
from studies.declare.outputs import in_words
from studies.files.tables.table import key


class Recommended(Analysis[None, None]):
    name = "recommended"
    tables = (
        ResultTable(
            "recommended",
            "The marked designs of the front. Columns that start with `physics_` come from a run without the map.",
        ),
    )

    def run(self, context: Context) -> None:
        """Start the run on the physics, which goes on while the figures of the other analyses are drawn."""
        if context.recommendation and context.featured and self.study.case.model.annual:
            tell("Checking the recommended designs...", context.show_progress)
            context.physics_check = in_background(with_physics, context.featured.case, context.recommendation.table)

    def findings(self, context: Context, found: None) -> Findings:
        if context.featured is None:
            return Findings()
        designs = context.checked_designs()
        table = designs[["marks", *designs.columns.drop("marks")]].reset_index(drop=True)
        summary: dict[str, Any] = {}
        for design in in_words(table, self.study.outputs.values()).to_dict("records"):
            for label in design.pop("marks").split("; "):
                summary |= prefixed(f"{key(label)}_", design)
        return Findings(tables={"recommended": table}, summary=summary, warnings=disagreement_warnings(table))
