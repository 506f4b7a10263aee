"""The parts that a design has, each with its size in words."""

from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from studies.analyses.base.context import Design
from studies.declare.capabilities import Size
from studies.page.wording import amount
from surrogates.plants.parts.scheduled import ADDED_PART


@dataclass(frozen=True)
class SizedPart:
    title: str  # as a sentence names it
    sizes: Sequence[str]  # such as "120 kg" and "9.5 kW"
    node: str | None = None  # in the ledger, as `Size` has it
    flow: str | None = None


def _sizes(design: Design) -> Sequence[Size]:
    """The sizes that its model declares. Where it declares none, those that the study sets or varies stand in."""
    model = design.case.model
    if model.year is None or model.year.is_reference:
        return ()
    if model.year.sizes:
        return model.year.sizes
    chosen = {*design.case.variables, *design.case.given}
    return [Size(each.name, each.title) for each in model.inputs if each.is_amount and each.name in chosen]


def sized_parts(design: Design) -> list[SizedPart]:
    """The parts of a size above zero, among those that the design's choices call for."""
    case = design.case.branch(design.row)
    values = design.values
    parts = []
    for size in _sizes(design):
        value = values[size.input][0]
        if value <= 0 or case.idle_because(size.input):
            continue
        sizes = [amount(case.model.input(size.input), value)]
        if size.shown_as:
            sizes.append(amount(case.model.output(size.shown_as), design.row[size.shown_as]))
        parts.append(SizedPart(size.part, sizes, size.node, size.flow))
    return parts


def with_added_part(parts: Sequence[SizedPart], flows: pd.DataFrame, title: str) -> Sequence[SizedPart]:
    """A plant from outside is one node of the ledger, so that node takes all its sizes, and the plant's `title`."""
    if ADDED_PART.name not in set(flows["source"]):
        return parts
    sizes = [line for part in parts for line in (part.title, *part.sizes)]
    is_its_own = flows[["source", "sink"]].eq(ADDED_PART.name).any(axis=1)
    is_used = flows["amount"][is_its_own].any()
    return [SizedPart(title, sizes, ADDED_PART.name)] if sizes or is_used else []
