"""Every model and bundled study, by name."""

import hashlib
import os
import sys
from dataclasses import replace
from importlib.metadata import EntryPoint, entry_points
from pathlib import Path
from typing import Any

import pandas as pd

from studies.declare.inputs import UNPRICED
from studies.declare.model import Model, Origin
from studies.declare.old_defaults import on_old_defaults, with_old_preset
from studies.declare.preset_files import read_preset
from studies.declare.price_book import PriceBook
from studies.declare.prices import DEFAULT_BOOK, find_book, is_money, priced
from studies.errors import InputError, unknown
from studies.models.plants.ratings import with_old_ratings
from studies.models.user.cycle_curve import CURVE_SUFFIXES, curve_model
from studies.models.user.emulator import Emulator, model_of, open_emulator
from studies.models.user.functions import from_file, from_function

# Each name leads to "module:attribute", as the entry point of another package does.
_BUILT_IN = {
    "two-bed-chiller": "studies.models.machines.two_bed_chiller:MODEL",
    "coated-tube": "studies.models.machines.coated_tube:MODEL",
    "adsorption-heat-pump": "studies.models.machines.adsorption_heat_pump:MODEL",
    "isotherm": "studies.models.machines.isotherm:MODEL",
    "carbon-butane-prototype": "studies.models.machines.carbon_butane_prototype:MODEL",
    "absorption-chiller": "studies.models.machines.absorption_chiller:MODEL",
    "desiccant-cooler": "studies.models.machines.desiccant_cooler:MODEL",
    "latent-store": "studies.models.stores.latent_store:MODEL",
    "sorption-store": "studies.models.stores.sorption_store:MODEL",
    "low-pressure-adsorber": "studies.models.stores.low_pressure_adsorber:MODEL",
    "solar-adsorption": "studies.models.plants.solar_adsorption:MODEL",
    "solar-absorption": "studies.models.plants.solar_absorption:MODEL",
    "solar-latent-absorption": "studies.models.plants.solar_latent_absorption:MODEL",
    "solar-pv": "studies.models.plants.solar_pv:MODEL",
    "solar-thermal": "studies.models.plants.solar_thermal:MODEL",
    "conventional": "studies.models.plants.conventional:MODEL",
    "solar-tabulated": "studies.models.plants.solar_tabulated:MODEL",
    "cogeneration-house": "studies.models.plants.cogeneration.model:MODEL",
}
MODEL_NAMES = tuple(_BUILT_IN)
ENTRY_POINT_GROUP = "sorpopt.models"
BUNDLED_STUDIES = {file.stem: file for file in sorted((Path(__file__).parents[1] / "bundled").glob("*.toml"))}
DEFAULT_STUDY = "default"


def installed_models() -> dict[str, EntryPoint]:
    """The models and functions that other packages offer, by name. None can take a built-in model's name."""
    return {each.name: each for each in entry_points(group=ENTRY_POINT_GROUP) if each.name not in _BUILT_IN}


def _entry_point(name: str) -> EntryPoint | None:
    """Where the model of that name is held. Other packages are searched only for a name that is not built in."""
    if name in _BUILT_IN:
        return EntryPoint(name, _BUILT_IN[name], ENTRY_POINT_GROUP)
    return installed_models().get(name)


def _origin(entry: EntryPoint) -> Origin | None:
    """The version and code of another package's model, so that a run is never resumed on other code."""
    if entry.dist is None:
        return None
    file = getattr(sys.modules[entry.module], "__file__", None)
    code = Path(file).read_bytes() if file and Path(file).is_file() else b""
    return Origin(file=None, function=None, digest=hashlib.sha256(entry.dist.version.encode() + code).hexdigest())


def _loaded(entry: EntryPoint) -> Model:
    """The model that an entry point holds, under the entry point's name, which is how a study records it."""
    held = entry.load()
    if isinstance(held, Model):
        return replace(held, name=entry.name, origin=_origin(entry))
    if not callable(held):
        raise InputError(
            f"{entry.name}: {entry.value} is neither a model nor a function. Correct that entry point of the group "
            f"{ENTRY_POINT_GROUP}, and install its package again."
        )
    model = from_function(held)
    return replace(model, name=entry.name, origin=model.origin and model.origin._replace(file=None))


def _named(name: str, place: str, folder: Path) -> Model:
    """The model that a name of the catalogue, `file.py:function`, or the path of a curve or an emulator stands for."""
    file, _, function = name.rpartition(":")
    if file.endswith(".py"):
        return from_file(folder / Path(file).expanduser(), function)
    if name.endswith(".py"):
        raise InputError(f"{name}: name the function too, as {name}:function.")
    if entry := _entry_point(name):
        return _loaded(entry)
    path = folder / Path(name).expanduser()
    if path.suffix.lower() in CURVE_SUFFIXES:
        return curve_model(path)
    if path.suffix or path.is_file():
        return model_of(open_emulator(path))
    raise unknown("model", name, [*_BUILT_IN, *installed_models()], place)


def _declared(given: Any, place: str, folder: Path) -> Model:
    """The model as it declares itself, before any price book."""
    if isinstance(given, Model):
        return given
    if isinstance(given, Emulator):
        return model_of(given)
    if isinstance(given, pd.DataFrame):
        return curve_model(given)
    if callable(given):
        return from_function(given)
    return _named(os.fspath(given), place, folder)


def find_model(
    name: Any, preset: str | None = None, book: PriceBook | None = None, place: str = "", folder: Path = Path()
) -> Model:
    """A model with its prices, and with the preset among its own if that is a file.

    `name` is a name of the catalogue, the file of an emulator or a curve, or `file.py:function`. In Python it may also
    be the model, emulator, curve or function itself. Files are found from `folder`, but a preset's from the working
    folder. Prices come from `book`, else from the preset's book, else from the default one.
    Under a preset that lies on them, its defaults are those of version 0.1.
    """
    model = _declared(name, place, folder)
    if model.origin is None or model.year:  # a user's other models have no defaults of ours
        model = with_old_preset(model)
    if model.year:
        model = with_old_ratings(model)
    if preset and is_file_name(preset):
        model = _with_prices(model, None, book, place)
        model = replace(model, presets={**model.presets, preset: read_preset(Path(preset).expanduser(), model)})
    else:
        model = _with_prices(model, preset, book, place)
    return on_old_defaults(model) if preset and model.preset(preset).on_old_defaults else model


def readers_of(site_file: str) -> list[str]:
    """The built-in models that read a file of the site. This loads them all, so it is only for messages."""
    years = {name: find_model(name).year for name in MODEL_NAMES}
    return [name for name, year in years.items() if year and site_file in year.site_files]


def is_file_name(preset: str) -> bool:
    """Whether a preset is named by its file, and so is none of a model's own."""
    return preset.endswith(".toml")


def _with_prices(model: Model, preset_name: str | None, book: PriceBook | None, place: str) -> Model:
    preset = model.preset(preset_name, place) if preset_name else None
    if not any(each.default is UNPRICED for each in model.inputs):
        return model
    presets_book = find_book(preset.prices) if preset and preset.prices else None
    if preset and presets_book and book and presets_book.money != book.money:
        for name, (value, _) in preset.values.items():
            if value and is_money(model.input(name)):
                raise InputError(
                    f"The preset {preset_name} sets {name} in {presets_book.money}, and the prices of {book.name} are "
                    f"in {book.money}. Leave out the price book, or leave out the preset and set its other inputs "
                    "yourself."
                )
    return priced(model, book or presets_book or find_book(DEFAULT_BOOK))
