"""Writes the pages that follow from the code. Run it from the repository's root.

python -m docs.generate                 the reference, in a few seconds
python -m docs.generate --validation    the tables of the validation page too, which runs every published case
"""

import argparse
import re
from pathlib import Path

import pandas as pd

import sorpopt
from docs import interface_pages
from studies.models.catalogue import MODEL_NAMES, find_model
from studies.page import markdown

DOCS = Path(__file__).parent
REFERENCE = DOCS / "reference"
VALIDATION = DOCS / "theory/validation.md"
# The pages that hold each model's equations.
EQUATIONS = {
    "two-bed-chiller": ["theory/adsorption", "theory/working-pairs"],
    "coated-tube": ["theory/coated-tube", "theory/cycle-time"],
    "adsorption-heat-pump": ["theory/coated-tube", "theory/cycle-time"],
    "isotherm": ["theory/working-pairs"],
    "carbon-butane-prototype": ["guide/calibration"],
    "absorption-chiller": ["theory/absorption"],
    "desiccant-cooler": ["theory/desiccant"],
    "latent-store": ["theory/latent-store"],
    "sorption-store": ["theory/seasonal-store"],
    "low-pressure-adsorber": ["theory/low-pressure-adsorber"],
    "solar-adsorption": ["theory/plants", "theory/adsorption", "theory/money"],
    "solar-absorption": ["theory/plants", "theory/absorption", "theory/money"],
    "solar-latent-absorption": ["theory/latent-store", "theory/plants", "theory/money"],
    "solar-pv": ["theory/plants", "theory/money"],
    "solar-thermal": ["theory/plants", "theory/money"],
    "conventional": ["theory/buildings", "theory/plants", "theory/money"],
    "solar-tabulated": ["guide/chiller-table", "theory/plants", "theory/money"],
    "cogeneration-house": ["theory/seasonal-store", "theory/money"],
}
_NOTICE = "<!-- Written by `python -m docs.generate`. Edit the source, not this page. -->\n"
_VALIDATION_BLOCK = re.compile(r"(?P<start><!-- validate (?P<models>.*?) -->\n).*?(?P<end><!-- end -->)", re.DOTALL)
_INDEX = """# Reference

These pages are generated from the code, and a test keeps them current.

| page | what it holds |
| --- | --- |
| [Functions](functions.md) | every public function, with its parameters, what it returns and an example |
| [Classes](classes.md) | the public classes, the error and the warning |
| [Commands](commands.md) | every command, with its arguments and flags |
| [Models](models/index.md) | each model's assumptions, presets, inputs and outputs, and the bundled studies |
"""


def _link(page: str) -> str:
    first_line = (DOCS / f"{page}.md").read_text(encoding="utf-8").splitlines()[0]
    return f"[{first_line.removeprefix('# ')}](../../{page}.md)"


def _bullets(items: list[str] | tuple[str, ...]) -> str:
    return "".join(f"- {item}\n" for item in items)


def _model_page(name: str) -> str:
    model = find_model(name)
    declared = sorpopt.describe(name)
    declared["name"] = "`" + declared["name"] + "`"
    inputs = declared[declared["kind"] == "input"].drop(columns="kind")
    outputs = declared.loc[declared["kind"] == "output", ["name", "unit", "meaning"]]
    presets = [(f"`{key}`", preset.summary) for key, preset in model.presets.items()]
    sections = {
        "Equations": _bullets([_link(page) for page in EQUATIONS[name]]),
        "Assumptions": _bullets(model.limits),
        "Presets": markdown.table(pd.DataFrame(presets, columns=["preset", "summary"])) if presets else "",
        "Inputs": markdown.table(inputs),
        "Outputs": markdown.table(outputs),
        "Sources": _bullets(model.sources),
    }
    body = "".join(f"\n## {title}\n\n{text}" for title, text in sections.items() if text)
    page = f"# {name}\n\n{model.summary}.\n{body}"
    return page.replace("$", "\\$")  # a pair of dollar signs would enclose an equation


def _models_index() -> str:
    models = [(f"[{name}]({name}.md)", find_model(name).summary) for name in MODEL_NAMES]
    models_table = markdown.table(pd.DataFrame(models, columns=["model", "summary"]))
    catalogue = sorpopt.catalogue()
    studies_table = markdown.table(catalogue.loc[catalogue["kind"] == "study", ["name", "model", "summary"]])
    return f"# Models\n\n{models_table}\n## Bundled studies\n\n{studies_table}"


def reference_pages() -> dict[Path, str]:
    """Return the text of every page of the reference, by its path."""
    pages = {
        "index.md": _INDEX,
        "functions.md": interface_pages.functions_page(),
        "classes.md": interface_pages.classes_page(),
        "commands.md": interface_pages.commands_page(),
        "models/index.md": _models_index(),
    }
    for name in MODEL_NAMES:
        pages[f"models/{name}.md"] = _model_page(name)
    return {REFERENCE / name: _NOTICE + text for name, text in pages.items()}


def validation_page(table: pd.DataFrame) -> str:
    """Return the validation page with its marked tables filled from what `sorpopt.validate` gave."""

    def filled(block: re.Match[str]) -> str:
        rows = table[table["model"].isin(block["models"].split())]
        return block["start"] + markdown.validation_table(rows) + block["end"]

    return _VALIDATION_BLOCK.sub(filled, VALIDATION.read_text(encoding="utf-8"))


def main() -> None:
    parser = argparse.ArgumentParser(description="Write the pages of the manual that follow from the code.")
    parser.add_argument("--validation", action="store_true", help="also compute the tables of the validation page")
    arguments = parser.parse_args()
    pages = reference_pages()
    if arguments.validation:
        pages[VALIDATION] = validation_page(sorpopt.validate())
    for path, text in pages.items():
        path.write_text(text, encoding="utf-8")


if __name__ == "__main__":
    main()
