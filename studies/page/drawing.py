"""A figure as plain data, so that it can be stored with the results and drawn later, without the study.

A panel's steps are matplotlib's own calls from a short list, or one of the few in `studies.page.rendering`. They are
part of the stored format: add to the lists, but never take from them or change what a step means.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

WIDTH = 9.0  # inches, of every figure
Step = list[Any]  # a name, its arguments and its keywords
# fmt: off
CALLS = frozenset({
    "annotate", "axhline", "axhspan", "axline", "axvline", "bar", "barh", "contourf", "fill_between", "grid",
    "invert_yaxis", "legend", "locator_params", "plot", "scatter", "set", "set_xticks", "set_yticks", "stackplot",
    "step", "text",
})
OWN_STEPS = frozenset({
    "arrow_through", "at_least", "at_most", "beside", "box", "canvas", "clapeyron_axes", "legend_above", "margins_too",
    "outline_bands", "regions", "square",
})
FIGURE_STEPS = frozenset({"colour_bar", "legend", "side_label"})
KEYWORDS = frozenset({
    "alpha", "bbox", "bottom", "c", "capsize", "clip_on", "cmap", "color", "colors", "edgecolor", "edgecolors",
    "fontsize", "fontweight", "ha", "hatch", "integer", "label", "labels", "left", "levels", "linestyle", "linewidth",
    "linewidths", "loc", "marker", "markeredgecolor", "markerfacecolor", "markerscale", "markersize", "nbins", "ncols",
    "pad", "rasterized", "rotation", "s", "slope", "step", "textcoords", "title", "va", "visible", "where", "xerr",
    "xlabel", "xlim", "ylabel", "ylim", "yticks", "zorder",
})
# fmt: on


def rounded(values: Any, digits: int = 7) -> list[float | None]:
    """Numbers for JSON, with None for any that is not finite."""
    return [
        float(f"{each:.{digits}g}") if math.isfinite(each) else None for each in np.asarray(values, dtype=float).flat
    ]


def _plain(value: Any) -> Any:
    if value is None or isinstance(value, str | bool | int):
        return value
    if isinstance(value, Mapping):
        return {name: _plain(each) for name, each in value.items()}
    if isinstance(value, tuple | list | range):
        return [_plain(each) for each in value]
    array = np.asarray(value)
    if array.dtype.kind in "OU" and all(isinstance(each, str) for each in array.flat):
        return array.tolist()
    if array.ndim == 0 and math.isfinite(array):
        return array.item()
    return {"numbers": rounded(array, 9), "shape": list(array.shape)}


def revived(value: Any) -> Any:
    """An argument as matplotlib takes it."""
    if isinstance(value, list):
        return tuple(map(revived, value))
    if not isinstance(value, dict):
        return value
    if "numbers" in value:
        return np.array(value["numbers"], dtype=float).reshape(value["shape"])
    if unknown := value.keys() - KEYWORDS:
        raise ValueError(f"a figure has the unknown keyword {unknown.pop()}")
    return {name: revived(each) for name, each in value.items()}


def _recorder(steps: list[Step], name: str, known: frozenset[str]) -> Callable[..., None]:
    if name not in known:
        raise AttributeError(name)
    return lambda *arguments, **keywords: steps.append([name, _plain(arguments), _plain(keywords)])


@dataclass
class Panel:
    """One pair of axes. Calling a method from `CALLS` or `OWN_STEPS` on it records that step."""

    steps: list[Step] = field(default_factory=list)

    def __getattr__(self, name: str) -> Callable[..., None]:
        return _recorder(self.__dict__.get("steps", []), name, CALLS | OWN_STEPS)


@dataclass
class Drawing:
    """A figure of one or more panels, as wide as the page."""

    panels: list[Panel]
    columns: int
    height: float  # inches of each row
    shared: dict[str, Any]  # matplotlib's `sharex` and `sharey`
    steps: list[Step] = field(default_factory=list)

    def __getattr__(self, name: str) -> Callable[..., None]:
        return _recorder(self.__dict__.get("steps", []), name, FIGURE_STEPS)


def panels(count: int = 1, columns: int = 1, height: float = 4.2, **shared: Any) -> tuple[Drawing, list[Panel]]:
    """A new figure and its panels, as matplotlib's `subplots` gives them."""
    drawing = Drawing([Panel() for _ in range(count)], min(columns, count), height, shared)
    return drawing, drawing.panels


def levels(low: float, high: float) -> np.ndarray:
    """About ten round values that span a field."""
    span = max(high - low, 1e-6 * abs(high), 1e-300)
    decade = 10.0 ** math.floor(math.log10(span / 12))
    step = next(each * decade for each in (1, 2, 5, 10) if span / (each * decade) <= 12)
    first = math.floor(low / step)
    last = max(math.ceil(high / step - 1e-4), first + 1)
    ends = step * np.arange(first, last + 1.0)
    return np.append(ends[:-1], max(ends[-1], high + 1e-6 * step))
