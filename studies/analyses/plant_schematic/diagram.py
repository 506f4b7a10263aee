"""The boxes and arrows of a plant, with their words, numbers and colours."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import pandas as pd

from studies.analyses.plant_schematic.routes import ENERGY_UNIT, Route, largest_energy, routes_of
from studies.analyses.plant_schematic.sizes import SizedPart
from studies.page.colours import BLUE, DARK, GREEN, GREY, ORANGE, PINK, RED, SKY
from studies.page.schematic import Arrow, Box, Diagram
from studies.page.wording import capitalised, number
from surrogates.plants.flows import BUILDING, BURNER, HEAT_PUMP, HEATING, WIRING

_COLOURS = {"electricity": GREEN, "gas": GREY, "heat": RED, "hot water": PINK, "cooling": BLUE, "water": SKY}


class _Scale(NamedTuple):
    """One unit serves all the energy of a figure, so that its numbers compare at a glance."""

    largest: float  # kWh
    unit: str
    kwh: float  # in that unit

    def text(self, route: Route, amount: float) -> str:
        if route.unit == ENERGY_UNIT:
            return number(amount / self.kwh)
        return f"{number(amount)} {route.unit}"


def _scale(largest: float) -> _Scale:
    if largest >= 1e7:
        return _Scale(largest, "GWh", 1e6)
    if largest >= 1e5:
        return _Scale(largest, "MWh", 1e3)
    return _Scale(largest, "kWh", 1)


def _titles(flows: pd.DataFrame, parts: Mapping[str, SizedPart]) -> dict[str, str]:
    """The titles that say more than a node's name. The backup's follow from whether it is there to heat."""
    heaters = set(flows["source"][flows["sink"] == HEATING.name])
    return {
        HEAT_PUMP.name: "heat pump" if HEAT_PUMP.name in heaters else "electric chiller",
        BURNER.name: "gas boiler" if BURNER.name in heaters else "gas burner",
        WIRING.name: "switchboard",
        **{node: part.title for node, part in parts.items() if part.title not in node},
    }


def _box(node: str, title: str, part: SizedPart | None, routes: Mapping[Route, float], scale: _Scale) -> Box:
    lines = list(part.sizes) if part else []
    for route, amount in routes.items():
        if route.source == node and route.sink is None:
            lines.append(f"{route.what} {scale.text(route, amount)}")
    if not any(node in (route.source, route.sink) for route in routes):
        lines.append("idle")
    heading = capitalised(title.removeprefix("the ").replace("_", " "))
    if node == BUILDING.name:
        return Box(node, heading, DARK, lines, is_last=True)
    return Box(node, heading, ORANGE if part else GREY, lines)


def _arrow(route: Route, sink: str, amount: float, scale: _Scale) -> Arrow:
    """An arrow into the building names its service. The colours of the others say what they carry."""
    label = scale.text(route, amount)
    if sink == BUILDING.name:
        label = f"{route.what} {label}"
    weight = amount / scale.largest if route.unit == ENERGY_UNIT else 0.0
    return Arrow(route.source, sink, label, _COLOURS.get(route.what, RED), weight)


def diagram_of(flows: pd.DataFrame, parts: Sequence[SizedPart]) -> Diagram:
    """The diagram of one design's `flows`. A part that takes the sun stands in the sun's place."""
    takes_sun = {part.flow: part.title for part in parts if part.flow}
    sources = [takes_sun.get(name, source) for name, source in zip(flows["name"], flows["source"], strict=True)]
    flows = flows.assign(source=sources)
    placed = {part.node or part.title: part for part in parts if part.node or part.flow}
    routes = routes_of(flows)

    scale = _scale(largest_energy(routes))
    titles = _titles(flows, placed)
    ends = [end for route in routes for end in (route.source, route.sink) if end]
    nodes = dict.fromkeys([*placed, *ends])
    boxes = [_box(node, titles.get(node, node), placed.get(node), routes, scale) for node in nodes]
    arrows = [_arrow(route, route.sink, amount, scale) for route, amount in routes.items() if route.sink]
    used = {arrow.colour for arrow in arrows}
    key = {what: colour for what, colour in _COLOURS.items() if colour in used}
    return Diagram(boxes, arrows, key, note=f"Energy in {scale.unit} a year")
