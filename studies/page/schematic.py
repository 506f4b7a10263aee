"""Lays out boxes and the arrows between them, from left to right, as a `Drawing`.

The method is that of Sugiyama, Tagawa and Toda (1981): put the boxes in columns, give a long arrow a place in each
column that it passes, order the columns so that few arrows cross, and move each box towards its neighbours.
Lengths are in inches, and heights are measured down from the top.
"""

import textwrap
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import combinations, pairwise, permutations
from statistics import fmean

import numpy as np

from studies.page.drawing import WIDTH, Drawing, Panel, panels

_MARGIN = 0.06
_LINE = 0.17  # the height of a line of text
_PORT = 0.24  # between arrows at one side of a box, which leaves room for their labels
_GAP = 0.16  # between the boxes of a column
_LABEL = 0.5  # the straight end of an arrow, on which its label stands
_LETTERS_PER_INCH = 13.5
_SWEEPS = 12


@dataclass(frozen=True)
class Box:
    title: str  # by which arrows name it
    colour: str
    lines: Sequence[str] = ()
    is_first: bool = False  # whether it stands in the first column, whatever points to it
    is_last: bool = False


@dataclass(frozen=True)
class Arrow:
    source: str
    sink: str
    label: str
    colour: str
    weight: float  # from 0 to 1, which sets its thickness


@dataclass(eq=False)
class _Place:
    """The room in a column for a box, or for an arrow that passes."""

    column: int
    box: Box | None = None
    middle: float = 0.0
    height: float = 0.0
    before: list["_Link"] = field(default_factory=list)
    after: list["_Link"] = field(default_factory=list)


@dataclass(eq=False)
class _Link:
    """The part of an arrow between one column and the next."""

    left: _Place
    right: _Place


def _from_left_to_right(boxes: Sequence[Box], arrows: Sequence[Arrow]) -> list[str]:
    """The titles in an order that every arrow follows, unless it closes a circle or points to the first column."""
    first = [box.title for box in boxes if box.is_first]
    seen = set(first)
    finished: list[str] = []

    def visit(title: str) -> None:
        seen.add(title)
        for arrow in arrows:
            if arrow.source == title and arrow.sink not in seen:
                visit(arrow.sink)
        finished.append(title)

    for box in sorted(boxes, key=lambda box: not box.is_first):
        if box.is_first or box.title not in seen:
            visit(box.title)
    return first + [title for title in reversed(finished) if title not in first]


def _places(boxes: Sequence[Box], arrows: Sequence[Arrow]) -> dict[str, _Place]:
    """Each box's place, one column beyond all the boxes that feed it."""
    order = _from_left_to_right(boxes, arrows)
    spans = [sorted((arrow.source, arrow.sink), key=order.index) for arrow in arrows]
    column: dict[str, int] = {}
    for title in order:
        column[title] = max((column[left] + 1 for left, right in spans if right == title), default=0)
    inner = [column[box.title] for box in boxes if not box.is_last]
    last = max(inner, default=0) + 1
    return {box.title: _Place(last if box.is_last else column[box.title], box) for box in boxes}


def _route(one: _Place, other: _Place, columns: Sequence[list[_Place]]) -> list[_Link]:
    """Join two boxes, through a new place in each column between them."""
    left, right = sorted((one, other), key=lambda place: place.column)
    passed = [_Place(column) for column in range(left.column + 1, right.column)]
    for place in passed:
        columns[place.column].append(place)
    links = [_Link(*ends) for ends in pairwise([left, *passed, right])]
    for link in links:
        link.left.after.append(link)
        link.right.before.append(link)
    return links


def _crossings(columns: Sequence[list[_Place]]) -> int:
    row = {place: index for column in columns for index, place in enumerate(column)}
    count = 0
    for column in columns:
        ends = [(row[link.left], row[link.right]) for place in column for link in place.after]
        count += sum((left - other_left) * (right - other_right) < 0
                     for (left, right), (other_left, other_right) in combinations(ends, 2))  # fmt: skip
    return count


def _sort_by_neighbours(column: list[_Place], beside: list[_Place]) -> None:
    """Order a column by the mean row of each place's neighbours in the column beside it."""
    rows = {}
    for row, place in enumerate(column):
        ends = [end for link in (*place.before, *place.after) for end in (link.left, link.right)]
        rows[place] = fmean([beside.index(end) for end in ends if end in beside] or [row])
    column.sort(key=rows.__getitem__)


def _untangle(columns: list[list[_Place]]) -> None:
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


def _settle(column: Sequence[_Place], height: float) -> None:
    """Move each place as near to the mean of its neighbours as the others and the figure's height allow."""
    wanted = []
    for place in column:
        neighbours = [link.left for link in place.before] + [link.right for link in place.after]
        wanted.append(fmean(each.middle for each in neighbours or [place]))
    room = np.array([place.height + _GAP for place in column])
    packed = room.cumsum() - room / 2
    shifts = np.array(wanted) - packed  # no place may shift less than the one above it
    pushed_down = np.maximum.accumulate(shifts)
    pushed_up = np.minimum.accumulate(shifts[::-1])[::-1]
    middles = packed + np.clip((pushed_down + pushed_up) / 2, 0, height - room.sum())
    for place, middle in zip(column, middles, strict=True):
        place.middle = float(middle)


def _port(place: _Place, link: _Link) -> float:
    """The height at which a link meets a place."""
    if link.left is place:
        links = sorted(place.after, key=lambda each: each.right.middle)
    else:
        links = sorted(place.before, key=lambda each: each.left.middle)
    return place.middle + _PORT * (links.index(link) - (len(links) - 1) / 2)


@dataclass(frozen=True)
class _Columns:
    """Where the columns stand across the page."""

    count: int

    @property
    def width(self) -> float:
        return min(1.7, 0.64 * WIDTH / self.count)

    def left(self, place: _Place) -> float:
        return _MARGIN + place.column * (WIDTH - 2 * _MARGIN - self.width) / max(self.count - 1, 1)

    def right(self, place: _Place) -> float:
        return self.left(place) + self.width

    def text(self, box: Box) -> tuple[list[str], list[str]]:
        """The lines of a box's title, which is bold and so wider, and its other lines."""
        letters = int(_LETTERS_PER_INCH * self.width)
        lines = [part for line in box.lines for part in textwrap.wrap(line, letters)]
        return textwrap.wrap(box.title, int(0.85 * letters), break_long_words=False), lines


def _draw_box(panel: Panel, place: _Place, box: Box, across: _Columns) -> None:
    title, lines = across.text(box)
    panel.box(across.left(place), place.middle - place.height / 2, across.width, place.height, box.colour)
    centre = across.left(place) + across.width / 2
    top = place.middle - _LINE * (len(title) + len(lines)) / 2
    for index, line in enumerate([*title, *lines]):
        weight = "bold" if index < len(title) else "normal"
        panel.text(centre, top + _LINE * (index + 0.75), line, ha="center", fontsize=9, fontweight=weight)


def _draw_arrow(panel: Panel, arrow: Arrow, links: Sequence[_Link], across: _Columns, points_left: bool) -> None:
    """The label stands at the right end, where the arrow runs straight."""
    corners = []
    for link in links:
        start, end = across.right(link.left), across.left(link.right)
        straight = min(_LABEL, 0.6 * (end - start))
        left, right = _port(link.left, link), _port(link.right, link)
        corners += [(start, left), (end - straight, right), (end, right)]
    end, height = corners[-1]
    thickness = 0.8 + 3.2 * arrow.weight
    if points_left:
        first_across, first_height = corners[0]
        corners = [*corners[:0:-1], (first_across + 0.1, first_height), corners[0]]
    panel.arrow_through(np.array(corners), arrow.colour, thickness)
    panel.text(end - 0.11, height - 0.045, arrow.label, ha="right", fontsize=8)


def schematic(boxes: Sequence[Box], arrows: Sequence[Arrow]) -> Drawing:
    """A figure of `boxes`, which have different titles, and of the `arrows` between them."""
    places = _places(boxes, arrows)
    across = _Columns(1 + max(place.column for place in places.values()))
    columns = [[place for place in places.values() if place.column == index] for index in range(across.count)]
    routes = [_route(places[arrow.source], places[arrow.sink], columns) for arrow in arrows]
    _untangle(columns)

    for box in boxes:
        place = places[box.title]
        lines = sum(map(len, across.text(box)))
        place.height = max(_LINE * (lines + 1), _PORT * max(len(place.before), len(place.after)))
    height = max(sum(place.height + _GAP for place in column) for column in columns) + 2 * _GAP
    for _ in range(_SWEEPS):
        for column in filter(None, columns):
            _settle(column, height)
    top = min(place.middle - place.height / 2 for column in columns for place in column) - _GAP
    bottom = max(place.middle + place.height / 2 for column in columns for place in column) + _GAP

    figure, (panel,) = panels(height=bottom - top)
    panel.canvas(top)
    for arrow, links in zip(arrows, routes, strict=True):
        _draw_arrow(panel, arrow, links, across, points_left=links[0].left is places[arrow.sink])
    for box in boxes:
        _draw_box(panel, places[box.title], box, across)
    return figure
