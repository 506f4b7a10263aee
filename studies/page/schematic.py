"""Draws boxes and the labelled arrows between them as a `Drawing`. Lengths are in inches, and heights run down."""

import textwrap
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from physics.units import Floats
from studies.page.drawing import WIDTH, Drawing, Panel, panels
from studies.page.layers import PORT, Layers, Link, Place, layers_of, port, settle

_MARGIN = 0.06
_LINE = 0.17  # the height of a line of text
_LETTER = 0.069  # the mean width of a letter or a digit, in the small type of labels and of a box's lines
_TITLE_LETTER = 0.088
_HEAD = 0.12  # between an arrow's label and the box that follows
_BEND = 0.2  # the least width in which arrows change their height
_WIDEST_BOX = 1.5
_NARROWEST_BOX = 0.6


@dataclass(frozen=True)
class Box:
    name: str  # by which arrows know it
    title: str
    colour: str
    lines: Sequence[str] = ()
    is_last: bool = False  # whether it stands at the right, beyond all others


@dataclass(frozen=True)
class Arrow:
    source: str
    sink: str
    label: str
    colour: str
    weight: float  # from 0 to 1, which sets its thickness


@dataclass(frozen=True)
class Diagram:
    boxes: Sequence[Box]
    arrows: Sequence[Arrow]
    key: Mapping[str, str]  # the arrows' colours, by what they mean
    note: str  # which stands before the key


@dataclass(frozen=True)
class _Columns:
    """Where the columns stand across the page."""

    lefts: Floats
    widths: Floats
    straights: Floats  # the level run of the arrows before each column, on which their labels stand


def _least_width(box: Box) -> float:
    """The width in which no word of its title breaks, nor any short line."""
    longest_word = max(map(len, box.title.split()))
    longest_line = max(map(len, box.lines), default=0)
    return min(max(_TITLE_LETTER * longest_word, _LETTER * longest_line) + 2 * _MARGIN, _WIDEST_BOX)


def _text(box: Box, width: float) -> tuple[list[str], list[str]]:
    """The lines of a box's title, and its other lines."""
    room = width - _MARGIN
    title = textwrap.wrap(box.title, int(room / _TITLE_LETTER))
    lines = [part for line in box.lines for part in textwrap.wrap(line, int(room / _LETTER))]
    return title, lines


def _columns(layers: Layers, diagram: Diagram) -> _Columns:
    """The labels and the boxes take the room that they need. The boxes and the bends then share what is left."""
    count = len(layers.columns)
    straights = np.zeros(count)
    for arrow, links in zip(diagram.arrows, layers.routes, strict=True):
        column = links[-1].right.column
        straights[column] = max(straights[column], _LETTER * len(arrow.label) + _HEAD)
    needed = np.zeros(count)
    for box in diagram.boxes:
        column = layers.places[box.name].column
        needed[column] = max(needed[column], _least_width(box))
    gaps = max(count - 1, 1)
    room = WIDTH - 2 * _MARGIN - straights.sum()
    spare = room - needed.sum() - gaps * _BEND
    widths = np.clip(needed + spare / (count + gaps), _NARROWEST_BOX, _WIDEST_BOX)
    bend = (room - widths.sum()) / gaps
    lefts = _MARGIN + (widths + straights).cumsum() - widths + bend * np.arange(count)
    return _Columns(lefts, widths, straights)


def _draw_box(panel: Panel, box: Box, place: Place, across: _Columns) -> None:
    left = across.lefts[place.column]
    width = across.widths[place.column]
    title, lines = _text(box, width)
    panel.box(left, place.middle - place.height / 2, width, place.height, box.colour)
    centre = left + width / 2
    baseline = place.middle - _LINE * ((len(title) + len(lines)) / 2 - 0.75)
    for index, line in enumerate([*title, *lines]):
        look = {"fontsize": 9, "fontweight": "bold"} if index < len(title) else {"fontsize": 8}
        panel.text(centre, baseline + _LINE * index, line, ha="center", **look)


def _draw_arrow(panel: Panel, arrow: Arrow, links: Sequence[Link], across: _Columns, points_left: bool) -> None:
    """The label stands at the right end, where the arrow runs level."""
    corners = []
    for link in links:
        start = across.lefts[link.left.column] + across.widths[link.left.column]
        end = across.lefts[link.right.column]
        level_from = end - max(across.straights[link.right.column], _HEAD)
        height = port(link.right, link)
        corners += [(start, port(link.left, link)), (level_from, height), (end, height)]
    if points_left:
        tip, tip_height = corners[0]
        corners = [*corners[:0:-1], (tip + _HEAD, tip_height), (tip, tip_height)]
    panel.arrow_through(np.array(corners), arrow.colour, 0.8 + 3.2 * arrow.weight)
    panel.text(end - _HEAD, height - 0.06, arrow.label, ha="right", fontsize=8)


def _draw_key(panel: Panel, diagram: Diagram, baseline: float) -> None:
    panel.text(_MARGIN, baseline, diagram.note, fontsize=8)
    left = _MARGIN + _LETTER * len(diagram.note) + 0.2
    for meaning, colour in diagram.key.items():
        panel.arrow_through(np.array([(left, baseline - 0.04), (left + 0.3, baseline - 0.04)]), colour, 1.5)
        panel.text(left + 0.35, baseline, meaning, fontsize=8)
        left += 0.55 + _LETTER * len(meaning)


def schematic(diagram: Diagram) -> Drawing:
    """The figure of a diagram that has at least one box."""
    boxes, arrows = diagram.boxes, diagram.arrows
    layers = layers_of(
        names=[box.name for box in boxes],
        arrows=[(arrow.source, arrow.sink) for arrow in arrows],
        last=[box.name for box in boxes if box.is_last],
    )
    across = _columns(layers, diagram)
    for box in boxes:
        place = layers.places[box.name]
        lines = sum(map(len, _text(box, across.widths[place.column])))
        place.height = max(_LINE * (lines + 1), PORT * max(len(place.before), len(place.after)))
    settle(layers)

    places = [place for column in layers.columns for place in column]
    top = min(place.middle - place.height / 2 for place in places) - _LINE
    baseline = max(place.middle + place.height / 2 for place in places) + 2 * _LINE
    figure, (panel,) = panels(height=baseline + _LINE / 2 - top)
    panel.canvas(top)
    for arrow, links in zip(arrows, layers.routes, strict=True):
        _draw_arrow(panel, arrow, links, across, points_left=links[0].left is layers.places[arrow.sink])
    for box in boxes:
        _draw_box(panel, box, layers.places[box.name], across)
    _draw_key(panel, diagram, baseline)
    return figure
