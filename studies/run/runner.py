"""Runs a checked study: each of its analyses in turn, with a journal in its folder, and then saves the findings."""

from pathlib import Path

import pandas as pd

from studies.analyses.base.analysis import CheckedStudy
from studies.analyses.base.context import Context
from studies.cases.case import columns_of
from studies.cases.progress import tell
from studies.cases.sizes import unsold_warnings
from studies.declare.outputs import limit_warnings
from studies.errors import InputError
from studies.results.folder import check_folder
from studies.results.fresh import FreshFindings


def run_study(
    study: CheckedStudy, folder: Path | None = None, *, overwrite: bool = False, show_progress: bool = False
) -> FreshFindings:
    """Run a study and save its results in `folder`. Without one nothing is written, so the run cannot be resumed."""
    if folder:
        check_folder(study, folder, overwrite)
    runs = study.case.runs
    with runs.opened(folder):
        journal = runs.journal
        try:
            findings = _run_analyses(study, show_progress)
        except InputError:
            has_users_model = any(model.origin for model in study.models.values())
            if journal and not has_users_model:  # a user's runs may be too dear to lose to a mistake
                journal.discard()
            raise
    if folder and journal:
        findings.save(folder, overwrite)
        journal.discard()
        if journal.reused:
            tell(f"Resumed: {journal.reused:,} evaluations came from the interrupted run.", show_progress)
    return findings


def _run_analyses(study: CheckedStudy, show_progress: bool) -> FreshFindings:
    uses_cases = any(analysis.schema and not analysis.makes_own_cases for analysis in study.analyses)
    context = Context(study, show_progress=show_progress, uses_cases=uses_cases)
    if uses_cases:
        _prepare_models(context)
    found = {}
    for analysis in sorted(study.analyses, key=lambda analysis: not analysis.runs_first):
        found[analysis.name] = analysis.run(context)
    model_warnings = []
    for case in context.evaluated_cases.values():
        model_warnings += [*case.model_warnings, *unsold_warnings(case)]
    if uses_cases and context.recommendation is None:  # a search warns of its own designs
        model_warnings += _limit_warnings(context)
    return FreshFindings(study, context, found, model_warnings)


def _limit_warnings(context: Context) -> list[str]:
    """A warning for each built-in plant whose examined design is beyond a limit, as when much load is unmet."""
    warnings = []
    for design in context.designs:
        model = design.case.model
        if model.year and model.origin is None:
            warnings += limit_warnings(model.outputs, design.plant(design.values))
    return warnings


def _prepare_models(context: Context) -> None:
    """Run each built-in model once, so that compiling it and building its maps are a stage of their own."""
    with context.stage("Preparing the models (slow only the first time)"):
        for case in context.study.cases.values():
            if case.model.origin is None:
                case.evaluate(columns_of(pd.DataFrame([case.middle])))
