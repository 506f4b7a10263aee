"""The cases of a study: its models, each with the inputs and variables that reach it."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from studies.analyses.base.study import each_section, sampling_of
from studies.cases.addresses import address, flattened, reached_by
from studies.cases.auto_ranges import range_from_loads, reaching_what_is_sold
from studies.cases.case import Case
from studies.cases.options import Options, as_path, require_use
from studies.cases.variables import Choices, Distribution, Range, Variable, parse_variable
from studies.declare.model import Model
from studies.declare.old_defaults import is_from_old_version, on_old_defaults
from studies.declare.price_book import PriceBook
from studies.declare.prices import find_book
from studies.declare.values import Value
from studies.errors import InputError
from studies.files.site import SETTINGS_OF, Site, open_site
from studies.files.toml_file import Source
from studies.models.catalogue import find_model, is_file_name
from studies.run.study_file import CommonKeys, ModelSection


class _FromLoads(NamedTuple):
    """Stands for a range that is "auto", until the case has the loads that it follows from."""

    place: str


# By model's label and input's name: a fixed value, or how it varies.
Assigned = dict[str, dict[str, Value | Variable | _FromLoads]]


def build_cases(file: CommonKeys, source: Source, options: Options, objects: Mapping[str, Any]) -> dict[str, Case]:
    """The options override the file, and setting a variable fixes it. `objects` are models given in Python, by name."""
    sections = _model_sections(file, source)
    site = _site(file, source, options)
    book = _book(file, source, options)
    presets = {label: _preset(file, section, source, options) for label, section in sections.items()}
    models = {}
    for label, section in sections.items():
        name = section.model or label
        given = objects.get(name, name)
        place = source.place("model") if file.model else source.place("models", label)
        if file.preset and not (options.preset or section.preset or is_file_name(file.preset)):
            # An unknown preset is then reported at its own line, and not at the model's.
            find_model(given, place=place, folder=source.folder).preset(file.preset, source.place("preset"))
        models[label] = find_model(given, presets[label], book, place, source.folder)
    # Where one model lies on the old defaults, the others would serve another building unless they did too.
    if is_from_old_version(file.provenance) or any(model.on_old_defaults for model in models.values()):
        models = {label: on_old_defaults(model) for label, model in models.items()}
    require_use(list(models.values()), site, book)
    _require_one_money(models, source)

    assigned = _assigned(file, sections, models, source)
    _override(assigned, models, options.inputs or {})
    runs = options.runs()
    cases = {
        label: Case(
            model=model,
            site=site,
            given={name: each for name, each in assigned[label].items() if isinstance(each, float | str)},
            preset=presets[label],
            variables={name: each for name, each in assigned[label].items() if isinstance(each, Range | Choices)},
            runs=runs,
            uncertain={name: each for name, each in assigned[label].items() if isinstance(each, Distribution)},
        )
        for label, model in models.items()
    }
    return _with_one_reference({label: _with_auto_ranges(case, assigned[label]) for label, case in cases.items()})


def _with_auto_ranges(case: Case, assigned: Mapping[str, Any]) -> Case:
    """The case with the variables that are "auto" too, each in its place among the others."""
    variables = {}
    for name, each in assigned.items():
        if isinstance(each, _FromLoads):
            variables[name] = range_from_loads(case, name, each.place)
        elif name in case.variables:
            variables[name] = each
    return reaching_what_is_sold(replace(case, variables=variables))


def _override(assigned: Assigned, models: Mapping[str, Model], inputs: Mapping[str, Any]) -> None:
    """Fix the inputs that the options set. Each also displaces what the file says in another way of the same thing."""
    overrides: Assigned = {label: {} for label in models}
    for key, value in _general_first(inputs.items()):
        for label, each in reached_by(address(models, key, "inputs"), value).items():
            overrides[label][each.name] = each.checked(value, "inputs")
    for label, model in models.items():
        displaced = {rival for name in overrides[label] for rival in model.rivals_of(name)}
        kept = {name: each for name, each in assigned[label].items() if name not in displaced}
        assigned[label] = kept | overrides[label]


def _with_one_reference(cases: dict[str, Case]) -> dict[str, Case]:
    """Plants that leave their reference system to its default all get the same one, so that they share a yardstick.

    That default follows each plant's backup. Where they would differ, the one that departs from the usual holds. Where
    a choice such as the backup varies, the reference stays that of its first option.
    """
    names = {label: case.model.year.reference_choice for label, case in cases.items() if case.model.year}
    unset = {label: name for label, name in names.items() if name and name not in cases[label].fixed}
    chosen = {cases[label].space.choices[name] for label, name in unset.items()}
    varies = any(isinstance(each, Choices) for label in unset for each in cases[label].variables.values())
    if len(chosen) < 2 and not varies:
        return cases
    pinned = {}
    for label, name in unset.items():
        case = cases[label]
        shared = max(chosen, key=case.model.input(name).valid.index)
        pinned[label] = replace(case, model=_with_default(case.model, name, shared))
    return cases | pinned


def _with_default(model: Model, name: str, value: Value) -> Model:
    declared = model.input(name)
    before = declared.default_in_0_1 or declared.default
    changed = replace(declared, default=value, default_in_0_1=before, source="one for all of the study's designs")
    return replace(model, inputs=tuple(changed if each is declared else each for each in model.inputs))


def _model_sections(file: CommonKeys, source: Source) -> Mapping[str, ModelSection]:
    """Each model's table, by label. A study of one model has an empty one."""
    if file.model and file.models:
        raise InputError(f"{source.place('model')}: the study has both model and [models]. Keep one of them.")
    if not (file.model or file.models):
        raise InputError(
            f'{source.name}: model is missing. Add model = "solar-adsorption", or another from `sorpopt list`.'
        )
    return {file.model: ModelSection()} if file.model else file.models


def _site(file: CommonKeys, source: Source, options: Options) -> Site:
    """The study's site. How to read one of its files does not carry over to another that is given in its place."""
    settings = file.site.model_dump(exclude_none=True)
    data = {"weather": as_path(options.weather), "loads": as_path(options.loads)}
    for kind, given in data.items():
        name = settings.pop(kind, None)
        if not name:
            continue
        own = source.path(name)
        if given is None:
            data[kind] = own
        elif not (isinstance(given, Path) and given.resolve() == own.resolve()):
            settings = {key: value for key, value in settings.items() if key not in SETTINGS_OF[kind]}
    if file.site.chiller_table:
        settings["chiller_table"] = str(source.path(file.site.chiller_table))
    years = sampling_of(file.sections).weather
    if data["weather"] is None and years:  # the first uncertain year is then the usual one
        data["weather"] = source.path(years[0])
    return open_site(data["weather"], data["loads"], {**settings, **(options.site or {})})


def _book(file: CommonKeys, source: Source, options: Options) -> PriceBook | None:
    if options.prices:
        return options.book()
    return find_book(file.prices, source.folder, source.place("prices")) if file.prices else None


def _preset(file: CommonKeys, section: ModelSection, source: Source, options: Options) -> str | None:
    """The name or the path of one model's preset."""
    if options.preset_name:
        return options.preset_name
    name = section.preset or file.preset
    return str(source.path(name)) if name and is_file_name(name) else name


def _require_one_money(models: Mapping[str, Model], source: Source) -> None:
    label_by_money = {model.prices.money: label for label, model in models.items() if model.prices}
    if len(label_by_money) > 1:
        priced = " and ".join(f"{label} is priced in {money}" for money, label in label_by_money.items())
        raise InputError(
            f"{source.name}: {priced}. Give the models one preset, or name one price book with prices = at the top."
        )


def _general_first(items: Iterable[tuple[str, Any]]) -> list[tuple[str, Any]]:
    """Keys and values with each `input` before any `model.input`, so that the second overrides the first."""
    values = dict(items)
    return [(key, values[key]) for key in sorted(values, key=lambda key: "." in key)]


def _assigned(
    file: CommonKeys, sections: Mapping[str, ModelSection], models: Mapping[str, Model], source: Source
) -> Assigned:
    """What the file says of each model's inputs. A model's own tables override the shared ones."""
    assigned: Assigned = {label: {} for label in models}
    fits_variables = any(section.fits_variables for section in each_section(file.sections))
    for label, model in models.items():
        if not (file.variables or sections[label].variables or fits_variables):
            for name, usual in model.ranges.items():
                assigned[label][name] = parse_variable(model.input(name), usual, model.name)
    _assign(assigned, file, models, source, path=())
    for label, section in sections.items():
        _assign(assigned, section, {label: models[label]}, source, path=("models", label))
    return assigned


def _is_auto(value: Any) -> bool:
    return isinstance(value, str) and value.strip().lower() == "auto"


def _assign(
    assigned: Assigned,
    tables: CommonKeys | ModelSection,
    models: Mapping[str, Model],
    source: Source,
    path: tuple[str, ...],
) -> None:
    """Add one pair of [inputs] and [variables], which reach `models` and are under the keys `path` in the file."""
    for key, value in _general_first(flattened(tables.inputs)):
        place = source.place(*path, "inputs", key)
        if _is_auto(value) and not any(each.is_choice for each in address(models, key, place).values()):
            raise InputError(f'{place}: "auto" is a range. Move {key} from [inputs] to [variables].')
        if key in tables.variables:
            raise InputError(
                f"{place}: {key} is both fixed and a variable. Remove it from [inputs] or from [variables]."
            )
        for label, each in reached_by(address(models, key, place), value).items():
            assigned[label][each.name] = each.checked(value, place)
    for key, value in _general_first(flattened(tables.variables)):
        place = source.place(*path, "variables", key)
        for label, each in reached_by(address(models, key, place), value).items():
            draw = f"{label}.{each.name}" if path else key
            variable = _FromLoads(place) if _is_auto(value) else parse_variable(each, value, place, draw)
            assigned[label][each.name] = variable
