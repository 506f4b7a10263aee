"""The findings of a study that has just run: those of its analyses, joined in the order of the registry."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from importlib.metadata import version
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from studies.analyses.base.analysis import CheckedStudy
from studies.analyses.base.context import Context
from studies.analyses.base.findings import Findings
from studies.declare.outputs import in_words
from studies.files.saving import csv_bytes
from studies.models.user.emulator import Emulator
from studies.page.html import Page, draw_figure, draw_images
from studies.page.parts import Lead, ReportSection
from studies.results.folder import RESULTS_FORMAT, check_folder, write_results

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False)
class FreshFindings:
    study: CheckedStudy
    context: Context
    found: Mapping[str, Any]  # what each analysis's run gave, by its name
    model_warnings: list[str]
    _findings: dict[str, Findings] = field(default_factory=dict)  # those asked for so far, by analysis
    _drawn: dict[str, "Figure"] = field(default_factory=dict)  # the figures drawn so far

    def _each(self) -> Iterator[Findings]:
        """Each analysis's findings. None is asked for before it is needed, since one may wait for the physics."""
        return (self.of(analysis.name) for analysis in self.study.analyses)

    def of(self, name: str) -> Findings:
        """The findings of one analysis."""
        if name not in self._findings:
            analysis = next(each for each in self.study.analyses if each.name == name)
            findings = analysis.findings(self.context, self.found[name])
            analysis.require_declared(findings)
            self._findings[name] = findings
        return self._findings[name]

    @cached_property
    def _tables(self) -> dict[str, pd.DataFrame]:
        return {name: table for each in self._each() for name, table in each.tables.items() if table is not None}

    def table(self, name: str) -> pd.DataFrame | None:
        return self._tables.get(name)

    @property
    def objectives(self) -> dict[str, int]:
        return self.study.objectives

    @property
    def emulator(self) -> Emulator | None:
        return self.context.emulator

    @cached_property
    def answer(self) -> list[str]:
        return [text for each in self._each() for text in each.answer]

    @cached_property
    def sentences(self) -> list[str]:
        """The answer, the other conclusions and the remarks."""
        conclusions = [text for each in self._each() for text in each.sentences]
        return self.answer + conclusions + [text for each in self._each() for text in each.remarks]

    @property
    def warnings(self) -> list[str]:
        of_analyses = [text for each in self._each() for text in each.warnings]
        return list(dict.fromkeys([*self.study.warnings, *self.model_warnings, *of_analyses]))

    @property
    def lead(self) -> Lead | None:
        return next((each.lead for each in self._each() if each.lead), None)

    @cached_property
    def summary(self) -> dict[str, Any]:
        study = self.study
        summary = {
            "format": RESULTS_FORMAT,
            "version": version("sorpopt"),
            "title": study.title,
            "model": " ".join(study.cases),
            "seed": study.seed,
        }
        if book := next((model.prices for model in study.models.values() if model.prices), None):
            summary |= {"currency": book.currency, "price_year": book.year}
        for each in self._each():
            summary |= each.summary
        return summary | {"warnings": "\n".join(self.warnings)}

    def _sections(self) -> Iterator[ReportSection]:
        return (section for each in self._each() for section in each.sections)

    def _each_figure(self) -> Iterator[tuple[str, "Figure"]]:
        for section in self._sections():
            for name, drawing in section.figures.items():
                if name not in self._drawn:
                    self._drawn[name] = draw_figure(drawing)
                yield name, self._drawn[name]

    @cached_property
    def figures(self) -> dict[str, "Figure"]:
        return dict(self._each_figure())

    def save(self, folder: Path, overwrite: bool) -> None:
        check_folder(self.study, folder, overwrite)
        images = draw_images(self._each_figure())  # first and one by one, while the physics may still be running
        page = Page(
            title=self.study.title,
            site=" ".join(each.subtitle for each in self._each() if each.subtitle),
            findings=self.sentences,
            answer_sentences=len(self.answer),
            warnings=self.warnings,
            lead=self.lead,
            sections=list(self._sections()),
            seed=self.study.seed,
        )
        files = page.files(images)
        outputs = [*self.study.outputs.values(), *(column for each in self._each() for column in each.columns)]
        for name, table in self._tables.items():
            files[f"{name}.csv"] = csv_bytes(in_words(table, outputs))
        for each in self._each():
            files |= each.files
        write_results(self.study, folder, files, self.summary)
