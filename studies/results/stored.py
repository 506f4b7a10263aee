"""The findings that a run stored in a folder. Nothing here runs a model, or needs the study's weather or code."""

import json
import math
import re
import tomllib
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd
from pydantic import TypeAdapter

from studies.analyses.base.context import EMULATOR_FILE
from studies.analyses.base.study import objectives_of
from studies.analyses.registry import ANALYSES, TABLES
from studies.declare.old_defaults import is_old_version
from studies.errors import InputError
from studies.models.user.emulator import Emulator, open_emulator
from studies.page.html import REPORT_FORMAT, Page, draw_figures
from studies.results.folder import BOOKKEEPING, RESULTS_FORMAT, set_aside_undigested, write_redrawn
from studies.results.plain_page import page_of_tables

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_NEVER_IS_LOW = ("irr", "electrical_cop")  # every other output's "never" is plus infinity
_TEXT_COLUMNS = ("model", "marks", "status", "design", "input", "other_input", "output", "winner", "rival", "unit")


@contextmanager
def _reading(path: Path) -> Iterator[None]:
    """Turn whatever a damaged file causes into an error that names it."""
    try:
        yield
    except InputError:
        raise
    except (OSError, ValueError, TypeError, LookupError, AttributeError, ArithmeticError) as error:
        why, _, _ = str(error).partition("\n")
        raise InputError(f"{path}: cannot be read ({why}). Restore it, or run study.toml beside it again.") from None


def _read_json(path: Path, newest_format: int) -> dict[str, Any]:
    with _reading(path):
        content = json.loads(path.read_bytes())
        if content["format"] > newest_format:
            raise InputError(
                f"{path} is in format {content['format']}, and this version reads {newest_format}. Upgrade sorpopt."
            )
        return dict(content)


def _restored(cells: pd.Series) -> pd.Series:
    """A column as it was before writing: with infinities for words, and no apostrophe before a seeming formula."""
    if cells.dtype.kind != "O":
        return cells
    never = -math.inf if cells.name in _NEVER_IS_LOW else math.inf
    infinities = {"never": never, "unbounded": -never}
    if cells.name not in _TEXT_COLUMNS and cells.isin(list(infinities)).any():
        return cells.map(lambda cell: infinities.get(cell, cell)).astype(float)
    texts = cells.str.replace(r"^'(?=\s*[=+@-])", "", regex=True)
    return texts.fillna("") if cells.name == "marks" else texts


def _read_table(path: Path) -> pd.DataFrame:
    with _reading(path):
        table = pd.read_csv(path, dtype=dict.fromkeys(_TEXT_COLUMNS, str), keep_default_na=False, na_values=[""])
        return pd.DataFrame({column: _restored(cells) for column, cells in table.items()})


class StoredFindings:
    """Each file is read when it is first needed."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._report_file = folder / "report.json"
        summary_file = folder / "summary.json"
        if not (summary_file.is_file() or self._report_file.is_file()):
            raise InputError(f"{folder}: no results are there. Name the folder that holds a run's summary.json.")
        stored = _read_json(summary_file, RESULTS_FORMAT) if summary_file.is_file() else {}
        self.summary = {name: value for name, value in stored.items() if name not in BOOKKEEPING}
        self._tables: dict[str, pd.DataFrame | None] = {}

    def table(self, name: str) -> pd.DataFrame | None:
        if name not in self._tables:
            path = self.folder / f"{name}.csv"
            self._tables[name] = _read_table(path) if path.is_file() else None
        return self._tables[name]

    @cached_property
    def objectives(self) -> dict[str, int]:
        path = self.folder / "study.toml"
        with _reading(path):
            content = tomllib.loads(path.read_text(encoding="utf-8"))
            return objectives_of(
                analysis.schema.model_construct(**content[analysis.name])
                for analysis in ANALYSES
                if analysis.schema and not analysis.repeats and analysis.name in content
            )

    @cached_property
    def page(self) -> Page:
        if not self._report_file.is_file():
            tables = {name: table for name in TABLES if (table := self.table(name)) is not None}
            return page_of_tables(self.summary, tables, list(self.objectives))
        with _reading(self._report_file):
            page = TypeAdapter(Page).validate_python(_read_json(self._report_file, REPORT_FORMAT))
            if not all(re.fullmatch(r"\w+", name) for section in page.sections for name in section.figures):
                raise ValueError("a figure's name is not a plain word")
            return page

    @property
    def sentences(self) -> list[str]:
        return list(self.page.findings)

    @property
    def warnings(self) -> list[str]:
        return list(self.page.warnings)

    @cached_property
    def figures(self) -> dict[str, "Figure"]:
        with _reading(self._report_file):
            return draw_figures(self.page.sections)

    @cached_property
    def emulator(self) -> Emulator | None:
        path = self.folder / EMULATOR_FILE
        return open_emulator(path) if path.is_file() else None

    def redraw(self, out: Path, overwrite: bool) -> Path:
        """Draw the report and its figures into `out`. A plainer one, from the tables, replaces none unasked."""
        with _reading(self._report_file):
            files = self.page.files()
        if self._report_file.is_file():
            files["report.json"] = self._report_file.read_bytes()  # it stays in the format in which it was stored
        elif (out / "report.html").is_file() and not overwrite:
            raise InputError(
                f"{self.folder} has no report.json, so only a plainer report can be drawn from its tables. Give "
                "--out DIR for it, or --overwrite to replace the full one."
            )
        else:
            del files["report.json"]
        if out == self.folder and not overwrite and is_old_version(self.page.version):
            set_aside_undigested(out, files)
        write_redrawn(out, files, overwrite)
        return out / "report.html"
