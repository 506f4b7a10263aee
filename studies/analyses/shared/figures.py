"""What the figures of several analyses have in common."""

import math
from collections.abc import Mapping
from itertools import cycle
from typing import Any

import pandas as pd

from studies.analyses.base.study import Study
from studies.page.colours import BLUE, DARK, GREY, LINE_COLOURS
from studies.page.drawing import Panel
from studies.page.parts import Landmark

MONTH_INITIALS = "JFMAMJJASOND"
MOST_VECTOR_POINTS = 5000  # more than these are drawn as an image, to keep the SVG small
# The outputs that mean the same for the conventional system as for a solar plant.
_COMPARABLE = (
    "annual_cost",
    "investment",
    "solar_fraction",
    "primary_saving_fraction",
    "cost_ratio",
    "cost_per_useful_kwh",
    "emissions_kg",
    "primary_energy_kwh",
)


def reference_label(study: Study) -> str | None:
    """The label of the reference system, if the study has it under its own name and not as a variant."""
    for label, model in study.models.items():
        if model.year and model.year.is_reference and label == model.name:
            return label
    return None


def model_colours(study: Study) -> dict[str, str]:
    """Each model's colour, by label. The reference system is grey."""
    reference = reference_label(study)
    colours = cycle(LINE_COLOURS)
    return {label: GREY if label == reference else next(colours) for label in study.cases}


def reference_landmark(outputs: Mapping[str, Any], designs: pd.DataFrame) -> Landmark:
    """The reference system, from its outputs, as a point in an interactive plot of `designs`."""
    shared = [name for name in _COMPARABLE if name in designs and name in outputs]
    return Landmark("Conventional", {name: float(outputs[name]) for name in shared if math.isfinite(outputs[name])})


def draw_parity(panel: Panel, true: Any, fitted: Any, *, xlabel: str, ylabel: str) -> None:
    """Draw fitted values against true ones, with the line on which they would be equal."""
    size = 6 if len(true) > 300 else 18
    panel.scatter(true, fitted, s=size, color=BLUE, linewidths=0, rasterized=len(true) > MOST_VECTOR_POINTS)
    panel.axline((min(true), min(true)), slope=1, color=DARK, linewidth=0.8)
    panel.set(xlabel=xlabel, ylabel=ylabel)
