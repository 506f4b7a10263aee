"""Places the boxes of a diagram in columns, so that its arrows run from left to right and seldom cross.

The method is that of Sugiyama, Tagawa and Toda (1981): put the boxes in columns, give a long arrow a place in each
column that it passes, order the columns so that few arrows cross, and move each box towards its neighbours.
Heights are in inches, and are measured down from the top.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import combinations, pairwise, permutations
from statistics import fmean

import numpy as np

PORT = 0.24  # between the arrows at one side of a box, which leaves room for their labels
_GAP = PORT  # between the places of a column, so that arrows which pass side by side can stay level
_SWEEPS = 12
Ends = tuple[str, str]  # the names of an arrow's source and sink


@dataclass(eq=False)
class Place:
    """The room in a column for a box, or for an arrow that passes."""

    column: int
    middle: float = 0.0
    height: float = 0.0
    before: list["Link"] = field(default_factory=list)
    after: list["Link"] = field(default_factory=list)


@dataclass(eq=False)
class Link:
    """The part of an arrow between one column and the next."""

    left: Place
    right: Place


@dataclass(frozen=True, eq=False)
class Layers:
    columns: list[list[Place]]  # each from the top down
    places: dict[str, Place]  # of the boxes, by name
    routes: list[list[Link]]  # of the arrows, each from left to right


def _from_left_to_right(names: Sequence[str], arrows: Sequence[Ends]) -> list[str]:
    """The names in an order that every arrow follows, unless it closes a circle."""
    fed = {sink for _, sink in arrows}
    seen = set()
    finished: list[str] = []

    def visit(name: str) -> None:
        seen.add(name)
        for source, sink in arrows:
            if source == name and sink not in seen:
                visit(sink)
        finished.append(name)

    for name in sorted(names, key=lambda name: name in fed):
        if name not in seen:
            visit(name)
    return finished[::-1]


def _places(names: Sequence[str], arrows: Sequence[Ends], last: Sequence[str]) -> dict[str, Place]:
    """Each box's place, one column beyond all the boxes that feed it. One that nothing feeds moves up to its sinks."""
    order = _from_left_to_right(names, arrows)
    spans = [sorted(ends, key=order.index) for ends in arrows]
    column: dict[str, int] = {}
    for name in order:
        column[name] = max((column[left] + 1 for left, right in spans if right == name), default=0)
    for name in {left for left, _ in spans} - {right for _, right in spans}:
        column[name] = min(column[right] for left, right in spans if left == name) - 1
    last_column = 1 + max((column[name] for name in names if name not in last), default=0)
    return {name: Place(last_column if name in last else column[name]) for name in names}


def _route(one: Place, other: Place, columns: Sequence[list[Place]]) -> list[Link]:
    """Join two boxes, through a new place in each column between them."""
    left, right = sorted((one, other), key=lambda place: place.column)
    passed = [Place(column) for column in range(left.column + 1, right.column)]
    for place in passed:
        columns[place.column].append(place)
    links = [Link(*ends) for ends in pairwise([left, *passed, right])]
    for link in links:
        link.left.after.append(link)
        link.right.before.append(link)
    return links


def _crossings(columns: Sequence[list[Place]]) -> int:
    row = {place: index for column in columns for index, place in enumerate(column)}
    count = 0
    for column in columns:
        ends = [(row[link.left], row[link.right]) for place in column for link in place.after]
        for (left, right), (other_left, other_right) in combinations(ends, 2):
            if (left - other_left) * (right - other_right) < 0:
                count += 1
    return count


def _sort_by_neighbours(column: list[Place], beside: list[Place]) -> None:
    """Order a column by the mean row of each place's neighbours in the column beside it."""
    rows = {}
    for row, place in enumerate(column):
        ends = [end for link in (*place.before, *place.after) for end in (link.left, link.right)]
        rows[place] = fmean([beside.index(end) for end in ends if end in beside] or [row])
    column.sort(key=rows.__getitem__)


def _untangle(columns: list[list[Place]]) -> None:
    """Sweep to and fro, keep the best order, and then move single places for as long as that removes crossings."""
    orders = []
    for sweep in range(_SWEEPS):
        for beside, column in pairwise(columns[::-1] if sweep % 2 else columns):
            _sort_by_neighbours(column, beside)
        orders.append([list(column) for column in columns])
    columns[:] = min(orders, key=_crossings)
    fewest = _crossings(columns)
    improved = True
    while improved and fewest:
        improved = False
        for column in columns:
            for old, new in permutations(range(len(column)), 2):
                column.insert(new, column.pop(old))
                if (count := _crossings(columns)) < fewest:
                    fewest = count
                    improved = True
                else:
                    column.insert(old, column.pop(new))


def _settle(column: Sequence[Place], height: float) -> None:
    """Move each place to where its links are as level as the other places and the figure's height allow."""
    wanted = []
    for place in column:
        slopes = [port(link.left, link) - port(place, link) for link in place.before]
        slopes += [port(link.right, link) - port(place, link) for link in place.after]
        wanted.append(place.middle + fmean(slopes or [0]))
    room = np.array([place.height + _GAP for place in column])
    packed = room.cumsum() - room / 2
    shifts = np.array(wanted) - packed  # no place may shift less than the one above it
    pushed_down = np.maximum.accumulate(shifts)
    pushed_up = np.minimum.accumulate(shifts[::-1])[::-1]
    middles = packed + np.clip((pushed_down + pushed_up) / 2, 0, height - room.sum())
    for place, middle in zip(column, middles, strict=True):
        place.middle = float(middle)


def port(place: Place, link: Link) -> float:
    """The height at which a link meets a place."""
    if link.left is place:
        links = sorted(place.after, key=lambda each: each.right.middle)
    else:
        links = sorted(place.before, key=lambda each: each.left.middle)
    return place.middle + PORT * (links.index(link) - (len(links) - 1) / 2)


def layers_of(names: Sequence[str], arrows: Sequence[Ends], last: Sequence[str]) -> Layers:
    """The boxes in their columns and in their order. Those named in `last` have the last column to themselves."""
    places = _places(names, arrows, last)
    count = 1 + max(place.column for place in places.values())
    columns = [[place for place in places.values() if place.column == index] for index in range(count)]
    routes = [_route(places[source], places[sink], columns) for source, sink in arrows]
    _untangle(columns)
    return Layers(columns, places, routes)


def settle(layers: Layers) -> None:
    """Give every place its `middle`, once the boxes have their heights."""
    height = max(sum(place.height + _GAP for place in column) for column in layers.columns) + 2 * _GAP
    for _ in range(4 * _SWEEPS):
        for column in filter(None, layers.columns):
            _settle(column, height)
