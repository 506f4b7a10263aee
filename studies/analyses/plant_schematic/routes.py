"""A design's ledger as an engineer would draw it.

The ledger follows the energy, so cooling leaves the building, and pumps feed the surroundings. Here cold goes to the
building, and what uses electricity or water is a place of its own. A node that this file does not name passes through
as it is.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import NamedTuple

import pandas as pd

from surrogates.plants.flows import (
    BUILDING,
    COOLING,
    GAS_MAIN,
    GRID,
    LOADS,
    SERVICES,
    SURROUNDINGS,
    WATER_MAIN,
    WIRING,
)

ENERGY_UNIT = "kWh"
_NEGLIGIBLE = 1e-3  # of the largest flow of energy
_SERVICES = {each.name: each.name.replace("_", " ") for each in SERVICES}
_LOADS = {load.name for load in LOADS.values()}
_UNUSED = ("dumped", "curtailed")  # the flows to the surroundings of what the plant had no use for


class Route(NamedTuple):
    """Where something goes. Without a sink it is no arrow, but a line in its source's box, such as a loss."""

    source: str
    sink: str | None
    what: str  # such as "electricity", "hot water" or "lost"
    unit: str


def _cold_nodes(flows: pd.DataFrame) -> set[str]:
    """Cooling, and any node such as a cold store, which takes its heat from there and is driven by nothing."""
    feeders = flows.groupby("sink")["source"].agg(set).drop(BUILDING.name, errors="ignore")
    stores = {node for node, sources in feeders.items() if sources - {SURROUNDINGS.name} == {COOLING.name}}
    return {COOLING.name, *stores}


def _carried(source: str, sink: str) -> str:
    if source == WATER_MAIN.name:
        return "water"
    if source == GAS_MAIN.name:
        return "gas"
    if {source, sink} & {WIRING.name, GRID.name}:
        return "electricity"
    return _SERVICES.get(sink, "heat")


def _to_surroundings(name: str, source: str, unit: str) -> Route:
    if name in _UNUSED:
        return Route(source, None, name, unit)
    if source == WIRING.name:
        return Route(source, "pumps and fans", "electricity", unit)
    if source == WATER_MAIN.name:
        return Route(source, "cooling tower", "water", unit)
    return Route(source, None, "lost", unit)


def _route(name: str, source: str, sink: str, unit: str, cold: set[str]) -> Route:
    service = _SERVICES.get(source) or _SERVICES.get(sink)
    if service and BUILDING.name in (source, sink):
        return Route(BUILDING.name, None, service if name in _LOADS else f"unmet {service}", unit)
    if source in cold:
        return Route(sink, BUILDING.name if service else source, "cooling", unit)
    if sink in cold:
        return Route(sink, None, "lost", unit)
    if sink == SURROUNDINGS.name:
        return _to_surroundings(name, source, unit)
    if sink == GRID.name:
        return Route(source, "export to the grid", "electricity", unit)
    return Route(source, BUILDING.name if service else sink, _carried(source, sink), unit)


def _totals(amounts: Iterable[tuple[Route, float]]) -> dict[Route, float]:
    totals: dict[Route, float] = defaultdict(float)
    for route, amount in amounts:
        totals[route] += amount
    return dict(totals)


def largest_energy(routes: Mapping[Route, float]) -> float:
    return max((amount for route, amount in routes.items() if route.unit == ENERGY_UNIT), default=0.0)


def _without_plain_wiring(routes: Mapping[Route, float]) -> dict[Route, float]:
    """The grid feeds the parts directly, unless the wiring joins it to something else, such as PV."""
    if {route.source for route in routes if route.sink == WIRING.name} - {GRID.name}:
        return dict(routes)
    return _totals(
        (route._replace(source=GRID.name) if route.source == WIRING.name else route, amount)
        for route, amount in routes.items()
        if route.sink != WIRING.name
    )


def routes_of(flows: pd.DataFrame) -> dict[Route, float]:
    """The year's amount on each route. Flows on the same route are added up, and negligible ones are left out."""
    cold = _cold_nodes(flows)
    rows = flows[["name", "source", "sink", "unit", "amount"]].to_numpy()
    routes = _totals((_route(name, source, sink, unit, cold), amount) for name, source, sink, unit, amount in rows)
    least = {ENERGY_UNIT: _NEGLIGIBLE * largest_energy(routes)}
    kept = {route: amount for route, amount in routes.items() if amount > least.get(route.unit, 0)}
    return _without_plain_wiring(kept)
