"""The defaults of version 0.1, on which what that version stored still repeats.

They lie beneath the preset `defaults-0.1`, the theses' presets, the preset files that 0.1 wrote, and any study whose
provenance names 0.1. A fault that a later version corrected stays corrected, and the run says so.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from studies.declare.model import Model, Preset

OLD_DEFAULTS = "defaults-0.1"
_PRESET = Preset("The defaults of version 0.1, which repeat its results", {})


def with_old_preset(model: Model) -> Model:
    """The model with `defaults-0.1` among its presets."""
    return replace(model, presets={**model.presets, OLD_DEFAULTS: _PRESET})


def on_old_defaults(model: Model) -> Model:
    """The model with each input at the default that it had in version 0.1, if it has that version's preset."""
    if OLD_DEFAULTS not in model.presets:
        return model
    inputs = tuple(
        each if each.default_in_0_1 is None else replace(each, default=each.default_in_0_1, source="as in version 0.1")
        for each in model.inputs
    )
    return replace(model, inputs=inputs, on_old_defaults=True)


def is_old_version(version: str) -> bool:
    return version.startswith("0.1.")


def is_from_old_version(provenance: Mapping[str, Any]) -> bool:
    """Whether a study file's provenance says that version 0.1 wrote it."""
    return is_old_version(str(provenance.get("sorpopt", "")))
