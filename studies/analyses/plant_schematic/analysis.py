"""Chooses the design that the schematic shows, fetches its flows, and writes the caption."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import pandas as pd

from studies.analyses.base.analysis import Analysis
from studies.analyses.base.context import Context, Design
from studies.analyses.base.findings import Deferred, Findings
from studies.analyses.plant_schematic.diagram import diagram_of
from studies.analyses.plant_schematic.sizes import SizedPart, sized_parts, with_added_part
from studies.page.parts import ReportSection
from studies.page.schematic import schematic
from studies.page.wording import listed


@dataclass(frozen=True, eq=False)
class Plant:
    flows: pd.DataFrame  # as `energy_flows` gives them
    parts: Sequence[SizedPart]


@dataclass(frozen=True, eq=False)
class ShownPlant:
    heading: str
    subject: str  # the caption's first sentence, which says whose plant this is
    plant: Plant


def _plant(design: Design) -> Plant:
    flows = design.plant.energy_flows(design.values)
    parts = with_added_part(sized_parts(design), flows, design.case.model.name)
    return Plant(flows, parts)


def _of_ranking(ranked: Sequence[Design]) -> ShownPlant:
    """The winner, or the runner-up if only that adds a part to the reference system."""
    winner, *others = (replace(design, case=design.case.nominal) for design in ranked)
    winning_plant = _plant(winner)
    if others and not winning_plant.parts:
        runner_up = others[0]
        plant = _plant(runner_up)
        if plant.parts:
            subject = f"This is {runner_up.title}, the best alternative to the winner, {winner.title}."
            return ShownPlant("The best alternative", subject, plant)
    return ShownPlant("The winning plant", f"This is the winner, {winner.title}.", winning_plant)


class PlantSchematic(Analysis[None, ShownPlant | None]):
    name = "plant_schematic"

    def run(self, context: Context) -> ShownPlant | None:
        recommendation = context.recommendation
        if not (recommendation and recommendation.designs and self.study.case.model.year):
            return None
        if featured := recommendation.featured:
            return ShownPlant("The plant", f"This is {featured.phrase}.", _plant(featured))
        if recommendation.is_withheld:
            return None
        return _of_ranking(recommendation.designs)

    def findings(self, context: Context, found: ShownPlant | None) -> Findings:
        return Findings(sections=Deferred(_sections, found)) if found else Findings()


def _sections(shown: ShownPlant) -> Iterator[ReportSection]:
    plant = shown.plant
    diagram = diagram_of(plant.flows, plant.parts)
    if not diagram.boxes:
        return
    reading = "The arrows are a year's flows"
    if unplaced := [f"{part.title} {part.sizes[0]}" for part in plant.parts if not (part.node or part.flow)]:
        reading += f", with {listed(unplaced)}"
    elif plant.parts:
        reading += ", and the orange boxes give the sizes of its main parts"
    figures = {"schematic": schematic(diagram)}
    yield ReportSection(shown.heading, [f"{shown.subject} {reading}."], figures=figures, opens=True)
