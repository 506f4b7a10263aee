"""A report as plain data, which is stored as `report.json`, and as one page that needs no network."""

import base64
import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from importlib import metadata
from pathlib import Path
from typing import TYPE_CHECKING, Any

from studies.page.drawing import Drawing
from studies.page.parts import Lead, ReportSection

if TYPE_CHECKING:
    from matplotlib.figure import Figure

REPORT_FORMAT = 1  # a new key with a default, or a new step of a drawing, does not change it
Images = Mapping[str, Mapping[str, bytes]]  # by figure and ending


def _for_json(part: Any) -> Any:
    return list(part) if isinstance(part, Sequence) else vars(part)


def _json(value: Any) -> str:
    return json.dumps(value, default=_for_json, separators=(",", ":"), allow_nan=False)


@dataclass(frozen=True, eq=False, kw_only=True)
class Page:
    title: str
    site: str  # a line under the title
    findings: Sequence[str]  # the opening sentences
    warnings: Sequence[str]
    lead: Lead | None
    sections: Sequence[ReportSection]
    seed: int
    version: str = field(default_factory=lambda: metadata.version("sorpopt"))  # that found the results
    format: int = REPORT_FORMAT
    answer_sentences: int = 0  # how many of the first findings are the answer, which stands apart from the others

    def files(self, images: Images | None = None) -> dict[str, bytes]:
        """The report and its figures, by their paths in a folder. `images` are the figures, if already drawn."""
        if images is None:
            images = draw_images(draw_figures(self.sections).items())
        files = {"report.html": self._html(images).encode(), "report.json": _json(self).encode()}
        for name, by_ending in images.items():
            files |= {f"figures/{name}.{ending}": image for ending, image in by_ending.items()}
        return files

    def _html(self, images: Images) -> str:
        from jinja2 import Environment, FileSystemLoader, StrictUndefined

        loader = FileSystemLoader(Path(__file__).parent)
        environment = Environment(loader=loader, autoescape=True, undefined=StrictUndefined, trim_blocks=True)
        return environment.get_template("page.html.jinja").render(
            page=self,
            images={name: base64.b64encode(each["svg"]).decode() for name, each in images.items()},
            plain=lambda value: json.loads(_json(value)),
        )


def draw_figure(drawing: Drawing) -> "Figure":
    from studies.page.rendering import figure_of  # matplotlib is slow to import

    return figure_of(drawing)


def draw_figures(sections: Iterable[ReportSection]) -> dict[str, "Figure"]:
    """The sections' figures in matplotlib, by name."""
    return {name: draw_figure(drawing) for section in sections for name, drawing in section.figures.items()}


def draw_images(figures: Iterable[tuple[str, "Figure"]]) -> Images:
    """The files of figures that come with their names."""
    from studies.page.rendering import images_of

    return {name: images_of(figure) for name, figure in figures}
