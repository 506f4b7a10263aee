"""A preset in a file of the user's, as a calibration writes it."""

from collections.abc import Mapping
from importlib.metadata import version
from pathlib import Path
from typing import Any, Literal

from studies.declare.model import Model, Preset
from studies.declare.values import Value
from studies.errors import InputError
from studies.files import toml_file


class _PresetFile(toml_file.Section):
    format: int = 1
    summary: str = ""
    model: str | None = None  # that it was made with
    money: str | None = None  # of any prices in it
    version: str | None = None  # of sorpopt, that wrote it; 0.1 did not say
    based_on: Literal["defaults-0.1"] | None = None  # the defaults beneath it, if they are not the present ones
    inputs: dict[str, Any]

    @property
    def on_old_defaults(self) -> bool:
        """A file that names its model but no version is one that 0.1 wrote."""
        return self.based_on is not None or (self.model is not None and self.version is None)


def read_preset(path: Path, model: Model) -> Preset:
    """The preset in a file. If it was made with another model, it gives the inputs that the two share."""
    file, source = toml_file.read(_PresetFile, path)
    shared = file.inputs
    if file.model not in (None, model.name):
        shared = {name: value for name, value in shared.items() if model.has_input(name)}
    if not shared:
        raise InputError(f"{path}: it sets none of {model.name}'s inputs. Give a preset made for this model.")
    if file.money and model.prices and file.money != model.prices.money:
        raise InputError(
            f"{path}: its prices are in {file.money}, and the price book's in {model.prices.money}. Choose a book in "
            "that money."
        )
    values = {}
    for name, given in shared.items():
        place = source.place("inputs", name)
        values[name] = (model.input(name, place).checked(given, place), file.summary)
    return Preset(file.summary, values, file=path, on_old_defaults=file.on_old_defaults)


def preset_bytes(model: Model, summary: str, inputs: Mapping[str, Value]) -> bytes:
    """The file of a preset that sets `inputs`. It names their money if any of them is a price."""
    import tomli_w

    book = model.prices
    has_prices = book is not None and any((model.input(name).book_name or name) in book.prices for name in inputs)
    file = _PresetFile(
        summary=summary,
        model=model.name,
        money=book.money if book and has_prices else None,
        version=version("sorpopt"),
        based_on="defaults-0.1" if model.on_old_defaults else None,
        inputs=dict(inputs),
    )
    return tomli_w.dumps(file.model_dump(exclude_none=True)).encode()
