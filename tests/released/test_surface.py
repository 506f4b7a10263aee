"""What a program written against release 0.1.0 may name is still there, and means the same. Additions are free.

The expected values were written by that release: see freeze.py.
"""

import math
from importlib import import_module

import pytest

import sorpopt
from tests.released import surface
from tests.released.corrections import OLD_DEFAULTS
from tests.released.recording import read

NAMES = read("surface/names.json")
LIBRARIES = read("surface/libraries.json")
COMMANDS = read("surface/commands.json")
MODELS = read("surface/models.json")

POSITIONAL = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD")
VARIADIC = ("VAR_POSITIONAL", "VAR_KEYWORD")


def broken_calls(now, frozen):
    """The ways in which a call that fitted the frozen parameters would now fail, or mean something else."""
    if frozen is None:
        return []
    if now is None:
        return ["it cannot be called"]
    faults = []
    places = {name: place for place, (name, _, _) in enumerate(now)}
    for place, (name, kind, default) in enumerate(frozen):
        if name not in places:
            faults.append(f"{name} is gone")
            continue
        _, new_kind, new_default = now[places[name]]
        if new_kind not in (kind, "POSITIONAL_OR_KEYWORD") or (kind in POSITIONAL and places[name] != place):
            faults.append(f"{name} has moved")
        if default not in ("required", new_default):
            faults.append(f"{name} defaults to {new_default}, not {default}")
    known = [name for name, _, _ in frozen]
    for name, kind, default in now:
        if name not in known and default == "required" and kind not in VARIADIC:
            faults.append(f"{name} is new and required")
    return faults


def broken_uses(now, frozen):
    """The same for a function, or for a class and its members, or for a constant."""
    faults = broken_calls(now.get("parameters"), frozen.get("parameters"))
    for name, parameters in frozen.get("members", {}).items():
        if name not in now.get("members", {}):
            faults.append(f"{name} is gone")
        else:
            faults += [f"{name}: {fault}" for fault in broken_calls(now["members"][name], parameters)]
    if frozen.get("tuple") and not now.get("tuple"):
        faults.append("it no longer unpacks as a tuple")
    if "value" in frozen and now.get("value") != frozen["value"]:
        faults.append(f"it is {now.get('value')}, not {frozen['value']}")
    return faults


@pytest.mark.parametrize(
    ("later", "is_broken"),
    [
        (lambda a, b=1, d=3, *, c=2, e=4: None, False),
        (lambda a=0, b=1, c=2: None, False),
        (lambda a, *, c=2: None, True),
        (lambda a, d=3, b=1, *, c=2: None, True),
        (lambda a, *, b=1, c=2: None, True),
        (lambda a, b=5, *, c=2: None, True),
        (lambda a, b=1, *, c=2, d: None, True),
    ],
)
def test_parameters_may_be_added_but_not_changed(later, is_broken):
    frozen = surface.parameters(lambda a, b=1, *, c=2: None)
    assert bool(broken_calls(surface.parameters(later), frozen)) == is_broken


@pytest.mark.parametrize("name", NAMES)
def test_a_public_name_is_called_as_before(name):
    """Attributes that are not methods are looked for on real results, in test_folders.py."""
    assert name in sorpopt.__all__
    frozen = NAMES[name]
    methods = {member: parameters for member, parameters in frozen.get("members", {}).items() if parameters}
    assert broken_uses(surface.entry(getattr(sorpopt, name)), frozen | {"members": methods}) == []


def test_a_mistake_is_still_a_value_error():
    assert issubclass(sorpopt.InputError, ValueError)


@pytest.mark.parametrize("path", LIBRARIES)
def test_a_library_module_keeps_its_names(path):
    module = import_module(path)
    faults = []
    for name, frozen in LIBRARIES[path].items():
        if hasattr(module, name):
            faults += [f"{name}: {fault}" for fault in broken_uses(surface.entry(getattr(module, name)), frozen)]
        else:
            faults.append(f"{name} is gone")
    assert not faults, "\n".join(faults)


@pytest.mark.parametrize("name", COMMANDS)
def test_a_command_keeps_its_flags(name):
    now = surface.commands()[name]
    assert {flag: now.get(flag) for flag in COMMANDS[name]} == COMMANDS[name]
    assert [flag for flag in now if now[flag]["required"] and flag not in COMMANDS[name]] == []


def test_the_catalogue_keeps_its_models_presets_price_books_and_studies():
    now = surface.catalogue()
    frozen = read("surface/catalogue.json")
    assert now["columns"][: len(frozen["columns"])] == frozen["columns"]
    assert [row for row in frozen["rows"] if row not in now["rows"]] == []


def is_same_default(now, frozen):
    if isinstance(frozen, int | float) and isinstance(now, int | float):
        return math.isclose(now, frozen, rel_tol=1e-12)
    return now == frozen


def covers(now, frozen):
    """Whether a range, such as "0 to 90", or a list of choices still holds all that it held."""
    if " to " not in frozen:
        is_open = frozen.endswith(" or another")
        choices = [set(text.removesuffix(" or another").split(", ")) for text in (now, frozen)]
        return choices[0] >= choices[1] and (now.endswith(" or another") or not is_open)
    low, high = map(float, now.split(" to "))
    frozen_low, frozen_high = map(float, frozen.split(" to "))
    return low <= frozen_low and high >= frozen_high


@pytest.mark.parametrize("model", MODELS)
def test_a_model_keeps_its_inputs_and_outputs(model):
    now = surface.declaration(model, OLD_DEFAULTS)
    frozen = MODELS[model]
    assert now["columns"][: len(frozen["columns"])] == frozen["columns"]
    assert {name: now["outputs"].get(name) for name in frozen["outputs"]} == frozen["outputs"]

    faults = []
    for name, (unit, default, valid) in frozen["inputs"].items():
        if name not in now["inputs"]:
            faults.append(f"{name} is gone")
            continue
        new_unit, new_default, new_valid = now["inputs"][name]
        if new_unit != unit or not is_same_default(new_default, default) or not covers(new_valid, valid):
            faults.append(f"{name} is {now['inputs'][name]}, was {frozen['inputs'][name]}")
    assert not faults, "\n".join(faults)


@pytest.mark.parametrize(("model", "preset"), [(model, each) for model in MODELS for each in MODELS[model]["presets"]])
def test_a_preset_keeps_its_values(model, preset):
    now = surface.declaration(model, preset)["inputs"]
    frozen = {name: default for name, (_, default, _) in MODELS[model]["inputs"].items()}
    frozen |= MODELS[model]["presets"][preset]
    assert {name: now[name][1] for name in frozen if not is_same_default(now[name][1], frozen[name])} == {}
