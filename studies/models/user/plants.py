"""A user's function as the added part of an annual plant. The reference system serves whatever it leaves."""

import inspect
import math
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from numbers import Real
from typing import Any, NamedTuple

from studies.declare.inputs import Input, Number
from studies.declare.model import Model
from studies.declare.money_inputs import price
from studies.declare.outputs import Output
from studies.declare.prices import require_known_price
from studies.errors import InputError, unknown
from studies.models.plants.assembly import plant_model
from studies.models.plants.outputs import cost_parts
from studies.models.plants.parts.backups import ReferenceSystem
from studies.models.user import functions
from studies.models.user.naming import is_share
from studies.models.user.plant_part import FIGURES, RETURNED, FunctionPart, Purchase

_BATCH = 128  # designs, each of which holds several numbers for every hour
_EQUIPMENT_KEYS = ("size", "price", "life_years")
_MONEY = re.compile(r"[A-Z]{3} of \d{4}")
_TRACE_OF_ANY_PLANT = re.compile(r"time|air_c|plane_irradiance_w_m2|unmet_kw|\w+_load_kw|(solar|backup|added)_\w+_kw")
_LIMITS = (
    "The added part is your own function, which sorpopt has not checked. The conventional system serves whatever it "
    "leaves, and is bought at its full size."
)


@dataclass(frozen=True)
class DeclaredPlant:
    """The arguments of the decorator `sorpopt.plant`."""

    inputs: Mapping[str, Any]
    equipment: Mapping[str, Mapping[str, Any]]
    money: str | None = None
    outputs: Mapping[str, str] = field(default_factory=dict)
    trace: Sequence[str] = ()

    def _require_forms(self, place: str) -> None:
        mappings = {"inputs": "its range", "equipment": "its price and life_years", "outputs": "its unit"}
        for argument, value in mappings.items():
            if not isinstance(getattr(self, argument), Mapping):
                raise InputError(f"{place}: {argument} is not a mapping. Give one, from each name to {value}.")
        if isinstance(self.trace, str):
            raise InputError(f'{place}: trace is not a list. Write trace=["{self.trace}"].')

    def model_of(self, function: Callable[..., Any]) -> Model:
        """The plant as a model. Every mistake in the declaration is found here, before anything runs."""
        origin = functions.origin_of(function)
        name = str(origin.function)
        self._require_forms(name)
        bare = plant_model(name, "", [FunctionPart, ReferenceSystem])  # it has the names that any such plant has
        own = _own_inputs(self, function, bare, name)
        purchases = [_purchase(self, item, own.inputs, name) for item in self.equipment]
        money_inputs = [each for purchase in purchases for each in purchase.inputs]
        own_outputs = [Output(key, unit, key, is_share=is_share(key)) for key, unit in self.outputs.items()]
        costs = cost_parts(**{item: item.replace("_", " ") for item in self.equipment})
        _require_new_names(self, bare, [*own.inputs, *money_inputs, *own_outputs, *costs], name)

        class AddedPart(FunctionPart):
            inputs = (*own.inputs, *money_inputs, *FunctionPart.inputs)
            outputs = (*FunctionPart.outputs, *own_outputs, *costs)
            break_even = tuple(each.purchase.price for each in purchases)
            called = staticmethod(function)
            label = name
            arguments = own.arguments
            whole = own.whole
            bought = tuple(each.purchase for each in purchases)
            reported = tuple(self.outputs)
            traced = tuple(self.trace)

        summary = (inspect.getdoc(function) or "Your plant").partition("\n")[0]
        model = plant_model(name, summary, [AddedPart, ReferenceSystem], limits=(_LIMITS,), figures=FIGURES)
        return replace(model, batch=_BATCH, ranges=own.ranges, origin=origin)


class _OwnInputs(NamedTuple):
    inputs: tuple[Input, ...]
    arguments: tuple[str, ...]  # the inputs that the function takes, its own and any shared ones
    whole: frozenset[str]  # those that it takes as integers
    ranges: dict[str, Any]  # of the sizes, for a study that lists no variables


def _own_inputs(declared: DeclaredPlant, function: Callable[..., Any], bare: Model, place: str) -> _OwnInputs:
    """An input that sizes equipment has the role `size`. Any other number is varied by a tornado unless it says."""
    parameters = list(inspect.signature(function).parameters.values())
    if not parameters or parameters[0].name in declared.inputs:
        raise InputError(f"{place}: its first parameter must take the site's year. Write def {place}(year, ...).")
    named = {each.name: each for each in parameters[1:] if each.kind not in (each.VAR_KEYWORD, each.VAR_POSITIONAL)}
    sizes = {str(item.get("size")) for item in declared.equipment.values() if isinstance(item, Mapping)}
    specs = {name: functions.input_spec(name, given, place) for name, given in declared.inputs.items()}
    for name, spec in specs.items():
        if name not in named and name not in sizes:
            raise unknown("parameter", name, named, place)
        if "choices" not in spec:
            spec.setdefault("role", "size" if name in sizes else "efficiency")
    for name, parameter in named.items():
        if name not in specs and not bare.has_input(name) and parameter.default is parameter.empty:
            raise InputError(f"{place}: its parameter {name} is no input. Declare it under inputs, with its range.")
        if name not in specs and bare.has_input(name) and parameter.default is not parameter.empty:
            raise InputError(
                f"{place}: {name} is an input of every plant, so the function's own default would never be used. "
                f"Remove that default, and set {name} in the study."
            )
    inputs = tuple(functions.declared_input(name, spec, named.get(name)) for name, spec in specs.items())
    for each in inputs:
        if isinstance(each.default, float) and math.isnan(each.default):
            raise InputError(f"{place}: the input {each.name} has no default. Give it one, or a range.")
    arguments = tuple(name for name in named if name in specs or bare.has_input(name))
    ranges = functions.declared_ranges({name: spec for name, spec in specs.items() if spec.get("role") == "size"})
    return _OwnInputs(inputs, arguments, functions.whole_inputs(specs, named), ranges)


class _Declared(NamedTuple):
    purchase: Purchase
    inputs: tuple[Input, Input]  # its price and its life


def _is_amount(value: Any) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool) and 0 <= float(value) < float("inf")


def _price_input(declared: DeclaredPlant, item: str, unit: str, place: str) -> Input:
    given = declared.equipment[item]["price"]
    each = price(f"{item}_price", unit, f"price of the {item.replace('_', ' ')}")
    if isinstance(given, str):
        require_known_price(given, place)
        return replace(each, book_name=given)
    if not _is_amount(given):
        raise InputError(f"{place}: price = {given!r} is not valid. Give a number, or a name from the price book.")
    if not _MONEY.fullmatch(declared.money or ""):
        raise InputError(f'{place}: a price needs its currency and year. Declare them, as money="USD of 2024".')
    return replace(each, default=float(given), source=f"the plant's own, in {declared.money}", money=declared.money)


def _price_unit(size_unit: str) -> str:
    if size_unit == "-":
        return "$"
    return f"$/({size_unit})" if "/" in size_unit else f"$/{size_unit}"


def _purchase(declared: DeclaredPlant, item: str, inputs: Sequence[Input], plant_name: str) -> _Declared:
    """One item of equipment, with an input for its price and one for its life."""
    given, place = declared.equipment[item], f"{plant_name}, equipment {item}"
    if not re.fullmatch(r"[a-z]\w*", item):
        raise InputError(f"{place}: that is not a plain name. Use small letters, digits and underscores.")
    if not isinstance(given, Mapping) or not {"price", "life_years"} <= given.keys():
        raise InputError(f"{place}: it needs a price and life_years. Give a mapping of those, and of its size.")
    for key in given.keys() - set(_EQUIPMENT_KEYS):
        raise unknown("key", key, _EQUIPMENT_KEYS, place)
    numbers = {each.name: each for each in inputs if not each.is_choice}
    size = given.get("size")
    if size is not None and str(size) not in numbers:
        raise unknown("numeric input", str(size), numbers, place)
    unit = _price_unit(numbers[size].unit if size else "-")
    price_input = _price_input(declared, item, unit, place)
    meaning = f"life of the {item.replace('_', ' ')}"
    life = Number(f"{item}_life_years", "years", meaning, 1.0, (1, 100), "the plant's own", role="finance")
    life = replace(life, default=life.checked(given["life_years"], place))
    return _Declared(Purchase(item, size, price_input.name, life.name), (price_input, life))


def _require_new_names(declared: DeclaredPlant, bare: Model, own: Sequence[Input | Output], place: str) -> None:
    names = [each.name for each in own]
    for name in names:
        is_taken = bare.has(name) and name != "water_m3"  # a plant may report its own water in place of its backup's
        if is_taken or names.count(name) > 1 or name in ("status", "marks"):
            raise InputError(f"{place}: the name {name} is taken, by every plant or twice by this one. Choose another.")
    if "export" in declared.equipment:
        raise InputError(f"{place}: export is a part of every plant's annual cost. Name the equipment otherwise.")
    for name in (*declared.outputs, *declared.trace):
        is_both = name in declared.outputs and name in declared.trace
        if name in RETURNED or is_both or _TRACE_OF_ANY_PLANT.fullmatch(name):
            raise InputError(f"{place}: the name {name} is taken, by every plant or twice by this one. Choose another.")
