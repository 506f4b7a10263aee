"""How a study of several models names their inputs: `name` in every model that has it, or `model.name` in one."""

from collections.abc import Iterator, Mapping
from typing import Any

from studies.cases.variables import KEYS
from studies.declare.inputs import Choice, Input
from studies.declare.model import Model
from studies.errors import unknown


def flattened(table: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
    """A table's keys and values. TOML reads an unquoted `model.input` as a table within a table, which this undoes."""
    for key, value in table.items():
        if isinstance(value, Mapping) and value and not KEYS & value.keys():
            yield from ((f"{key}.{name}", each) for name, each in value.items())
        else:
            yield key, value


def address(models: Mapping[str, Model], key: str, place: str) -> dict[str, Input]:
    """The inputs that `key` means, by the label of their model."""
    label, _, name = key.rpartition(".")
    if label and label not in models:
        raise unknown("model", label, models, place)
    among = {label: models[label]} if label else models
    found = {each: model.input(name) for each, model in among.items() if model.has_input(name)}
    if not found:
        known = dict.fromkeys(each.name for model in among.values() for each in model.inputs)
        described = next(iter(among.values())).name if len(among) == 1 else "MODEL"
        raise unknown("input", name, known, place, f"`sorpopt describe {described}` lists them.")
    return found


def reached_by(inputs: Mapping[str, Input], value: Any) -> Mapping[str, Input]:
    """Those of the inputs that a shared value, or list of options, reaches.

    An option is passed over by the models that leave it to others: a shared `backup` is not meant for a PV plant.
    """
    words = value.get("choices", value.get("values", ())) if isinstance(value, Mapping) else value
    words = {str(word).strip().lower() for word in (words if isinstance(words, list | tuple) else [words])}
    reached = {
        label: each for label, each in inputs.items() if not (isinstance(each, Choice) and words & set(each.for_others))
    }
    return reached or inputs
