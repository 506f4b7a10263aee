"""Draws a `Drawing` with matplotlib, and writes it as SVG and PNG."""

import io
import math
import textwrap
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib import rc_context
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.patches import FancyBboxPatch, PathPatch, Polygon
from matplotlib.path import Path
from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter, ScalarFormatter

from physics.units import ZERO_CELSIUS, Floats
from studies.page.colours import PALE
from studies.page.drawing import CALLS, WIDTH, Drawing, revived

_DOTS = 300  # to the inch
_FINE = 400  # points on each side of a map of regions
_STYLE: Any = {
    "text.parse_math": False,  # two dollar signs in a label are not a formula
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": PALE,
    "grid.linewidth": 0.6,
    "font.sans-serif": ["DejaVu Sans", "Arial"],
    "svg.fonttype": "none",  # text stays text, to edit
    "svg.hashsalt": "sorpopt",  # the same figure gives the same file
}


def _legend_above(panel: Any, columns: int) -> None:
    if panel.get_legend_handles_labels()[0]:
        panel.legend(
            loc="lower left", bbox_to_anchor=(0, 1), ncols=columns, frameon=False, fontsize="small", columnspacing=1
        )


def _at_least(panel: Any, low: float, high: float) -> None:
    """Widen the vertical axis until it reaches from `low` to `high`."""
    bottom, top = panel.get_ylim()
    panel.set_ylim(min(bottom, low), max(top, high))


def _at_most(panel: Any, least: float, high: float) -> None:
    """Start the vertical axis a little below `least`, and end it no higher than `high`."""
    top = min(panel.get_ylim()[1], high)
    panel.set_ylim(least - 0.06 * (top - least), top or 1)


def _square(panel: Any) -> None:
    ends = [*panel.get_xlim(), *panel.get_ylim()]
    panel.set(xlim=(min(ends), max(ends)), ylim=(min(ends), max(ends)))


def _beside(panel: Any, across: Floats, up: Floats, label: str, colour: str) -> None:
    """Draw a dashed line with a vertical axis of its own."""
    twin = panel.twinx()
    twin.plot(across, up, color=colour, linestyle="--")
    twin.set_ylabel(label, color=colour)
    twin.spines["right"].set_visible(True)
    twin.grid(visible=False)


def _clapeyron_axes(panel: Any) -> None:
    panel.set_xscale("function", functions=(lambda c: -1 / (c + ZERO_CELSIUS), lambda x: -1 / x - ZERO_CELSIUS))
    panel.set_yscale("log")
    panel.yaxis.set(
        major_locator=LogLocator(subs=(1, 2, 3, 5)), major_formatter=ScalarFormatter(), minor_formatter=NullFormatter()
    )


def _regions(panel: Any, costs: Floats, colours: Sequence[str], extent: Sequence[float]) -> None:
    """Paint each point in the colour of the least of several fields. White is where one of them begins to exist."""
    from scipy.ndimage import zoom

    def interpolated(field: Floats) -> Floats:
        return zoom(field, _FINE / len(field), order=1)

    fine = [interpolated(field) for field in costs]
    exists = [interpolated(np.isfinite(field).astype(float)) for field in costs]
    nothing = np.full_like(fine[0], 1e300)  # the least where no field exists
    winners = np.nan_to_num([nothing, *fine], nan=np.inf).argmin(axis=0)
    image = np.array([to_rgb(each) for each in (PALE, *colours)])[winners]
    image[np.any([(each > 1e-9) & (each < 1 - 1e-9) for each in exists], axis=0)] = 1.0
    panel.imshow(image, origin="lower", extent=extent, aspect="auto")


def _canvas(panel: Any, top: float) -> None:
    """Fill the figure with one panel that has no axes. Its units are inches, and its heights run down from `top`."""
    width, height = panel.figure.get_size_inches()
    panel.figure.set_layout_engine("none")
    panel.set(position=(0, 0, 1, 1), xlim=(0, width), ylim=(top + height, top))
    panel.set_axis_off()


def _box(panel: Any, left: float, top: float, width: float, height: float, colour: str) -> None:
    tint = 1 - 0.14 * (1 - np.array(to_rgb(colour)))
    shape = "round,pad=0,rounding_size=0.06"
    panel.add_artist(FancyBboxPatch((left, top), width, height, shape, facecolor=tint, edgecolor=colour, linewidth=1.2))


def _arrow_through(panel: Any, corners: Floats, colour: str, thickness: float) -> None:
    """Draw a smooth line on a canvas that is level at each of its corners, and has a head at the last."""
    tip, height = corners[-1]
    base = tip - math.copysign(0.09, tip - corners[-2, 0])
    points = [tuple(corners[0])]
    for (start, start_height), (end, end_height) in pairwise([*corners[:-1], (base, height)]):
        middle = (start + end) / 2
        points += [(middle, start_height), (middle, end_height), (end, end_height)]
    line = Path(points, [Path.MOVETO] + [Path.CURVE4] * (len(points) - 1))
    panel.add_artist(PathPatch(line, fill=False, edgecolor=colour, linewidth=thickness))
    half = 0.03 + thickness / 110
    panel.add_artist(Polygon([(tip, height), (base, height - half), (base, height + half)], color=colour, linewidth=0))


def _colour_bar(axes: list[Any], among: Sequence[int], label: str, on_top: bool = False) -> None:
    """Add a colour bar beside some panels, for the first thing drawn in the first of them."""
    chosen = [axes[index] for index in among]
    look = {"location": "top", "ticks": MaxNLocator(4), "shrink": 0.9} if on_top else {}
    aspect = 14 if on_top else 20 * min(len(chosen), 2)
    chosen[0].figure.colorbar(chosen[0].collections[0], ax=chosen, label=label, aspect=aspect, **look)


def _legend(axes: list[Any], **look: Any) -> None:
    """Put the first panel's legend above all the panels."""
    axes[0].figure.legend(*axes[0].get_legend_handles_labels(), loc="outside upper center", frameon=False, **look)


_OWN_STEPS: dict[str, Callable[..., Any]] = {
    "arrow_through": _arrow_through,
    "at_least": _at_least,
    "at_most": _at_most,
    "beside": _beside,
    "box": _box,
    "canvas": _canvas,
    "clapeyron_axes": _clapeyron_axes,
    "legend_above": _legend_above,
    "margins_too": lambda panel: setattr(panel, "use_sticky_edges", False),
    "outline_bands": lambda panel: panel.contour(panel.collections[0], colors="white", linewidths=0.4),
    "regions": _regions,
    "square": _square,
}
_FIGURE_STEPS: dict[str, Callable[..., Any]] = {
    "colour_bar": _colour_bar,
    "legend": _legend,
    "side_label": lambda axes, text: axes[0].figure.supylabel(text, fontsize="medium"),
}


def _wrapped(label: str, inches: float) -> str:
    return label if "\n" in label else textwrap.fill(label, max(int(10.5 * inches), 22))


def figure_of(drawing: Drawing) -> Figure:
    count = len(drawing.panels)
    rows = math.ceil(count / drawing.columns)
    with rc_context(_STYLE):
        figure = Figure(figsize=(WIDTH, drawing.height * rows), dpi=130, layout="constrained")
        shared = {name: drawing.shared.get(name, False) for name in ("sharex", "sharey")}
        axes = list(figure.subplots(rows, drawing.columns, squeeze=False, **shared).ravel())
        for spare in axes[count:]:
            spare.remove()
        for panel, drawn in zip(axes, drawing.panels, strict=False):
            for name, arguments, keywords in drawn.steps:
                call = getattr(type(panel), name) if name in CALLS else _OWN_STEPS[name]
                call(panel, *revived(arguments), **revived(keywords))
            panel.set_ylabel(_wrapped(panel.get_ylabel(), drawing.height))
        for name, arguments, keywords in drawing.steps:
            _FIGURE_STEPS[name](axes[:count], *revived(arguments), **revived(keywords))
    return figure


def images_of(figure: Figure) -> dict[str, bytes]:
    """The figure as PNG and as SVG, by ending. The layout is the slow part, so it is found once for both."""
    png = io.BytesIO()
    svg = io.BytesIO()
    engine = figure.get_layout_engine()
    dots = figure.dpi
    with rc_context(_STYLE):
        figure.set_dpi(_DOTS)
        FigureCanvasAgg(figure).print_png(png, pil_kwargs={"compress_level": 1})
        figure.set_dpi(dots)
        figure.set_layout_engine(None)
        figure.savefig(svg, format="svg", dpi=_DOTS, metadata={"Date": None})
        figure.set_layout_engine(engine)
    return {"png": png.getvalue(), "svg": svg.getvalue()}
