"""A model's outputs without any analysis: for one design, for a table of them, or through time."""

from pathlib import Path

import numpy as np
import pandas as pd

from physics.sorbents.pairs import Pair
from studies.cases.case import Case, columns_of, evaluate_table
from studies.cases.constraints import input_columns
from studies.cases.sizes import unsold_warnings
from studies.declare.design_table import read_designs
from studies.declare.outputs import limit_warnings
from studies.declare.values import OK
from studies.errors import InputError

_AS_WRITTEN = 1e-3  # how far a column that a spreadsheet has rounded may be from its exact value


def one(case: Case) -> pd.Series:
    """The outputs and the status of the case's one design."""
    return pd.Series({name: column.tolist()[0] for name, column in case.evaluate({}).items()}, name=case.model.name)


def warnings_of(case: Case, outputs: pd.Series) -> list[str]:
    """What the user should know of the case's one design, which gave those outputs."""
    return [*case.warnings, *unsold_warnings(case), *limit_warnings(case.model.outputs, outputs.to_dict())]


def _without_followers(case: Case, table: pd.DataFrame) -> pd.DataFrame:
    """The table without each column that only restates another, as a front's kW of PV restate its area.

    Two such columns that disagree both stay, and are then refused.
    """
    for each in case.model.inputs:
        if each.name in table and not table.columns.intersection(each.excludes).empty:
            rest = table.drop(columns=each.name)
            columns = columns_of(rest)
            following = input_columns(case.over(columns), columns, [each.name], len(rest))
            if np.allclose(following[each.name], table[each.name], rtol=_AS_WRITTEN):
                table = rest
    return table


def many(case: Case, designs: Path | pd.DataFrame) -> tuple[pd.DataFrame, list[str]]:
    """A table of designs with their outputs beside them, and any warnings."""
    table, file_warnings = read_designs(designs, case.model)
    for name in case.given.keys() & set(table):
        raise InputError(f"{name} is set both for all designs and in their table. Remove one of the two.")
    table = _without_followers(case, table)
    if isinstance(designs, pd.DataFrame):
        table = table.set_axis(designs.index)
    results, model_warnings = evaluate_table(case, table)
    return results, file_warnings + model_warnings


def hourly(case: Case) -> pd.DataFrame:
    """The year of the case's one design, a row an hour."""
    if not case.model.year:
        raise InputError(
            f"{case.model.name} does not run through a year, so it has no hourly trace. Choose an annual plant."
        )
    # A built-in design's trace shows why it fails. A user's function that fails has no year to show.
    if case.model.origin and (status := one(case)["status"]) != OK:
        raise InputError(f"{case.model.name} has no year to trace: {status}. Correct its function or its inputs.")
    return case.plant.hourly(case.values({}, 1))


def has_cycle(case: Case) -> bool:
    """Whether the model can trace a machine's cycle or a store's phases."""
    model = case.model
    return bool(model.store or (model.cycle and model.cycle.has_trace))


def cycle(case: Case) -> tuple[pd.DataFrame, Pair | None]:
    """The case's one design through time, and its working pair if it is a machine."""
    if not has_cycle(case):
        raise InputError(
            f"{case.model.name} has no cycle to trace. Choose two-bed-chiller, coated-tube, adsorption-heat-pump or a "
            "store."
        )
    if (status := one(case)["status"]) != OK:
        raise InputError(f"This design has no cycle to trace: {status}. Change its inputs.")
    values = case.values({}, 1)
    if case.model.store:
        return case.store.trace(values), None
    return case.traced_machine.trace(values)
