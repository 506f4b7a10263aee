"""Sentences on a plant's design, as a buyer asks about it: what it is, what it costs, and whether its parts work."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from studies.analyses.shared.sentences import at_bounds, describe
from studies.cases.auto_ranges import Row, auto_variables, pressed_tops
from studies.cases.case import Case
from studies.cases.sizes import parts_of, size_set_by, sizes_of
from studies.declare.capabilities import Size
from studies.declare.outputs import Output, limit_warnings
from studies.page.wording import amount, listed, number
from surrogates.plants.ledger import ROUND_OFF

# A machine hardly runs if it is below either of these. Both are assumptions.
_FEW_HOURS = 200.0  # of full load in a year
_SMALL_SHARE = 0.1  # of the load that the sun meets


def adds_nothing(design: Row) -> bool:
    """Whether a design of a solar plant is the reference system in all but name, as when its sizes are zero."""
    same_cost = abs(design["annual_saving"]) <= ROUND_OFF * abs(design["annual_cost"])
    same_emissions = abs(design["emissions_saved_kg"]) <= ROUND_OFF * abs(design["emissions_kg"])
    return bool(same_cost and same_emissions)


def changes_fuel(design: Row) -> bool:
    """Whether a plant's backup runs on another fuel than the conventional system."""
    return bool(abs(design["fuel_change_saving"]) > ROUND_OFF * abs(design["annual_cost"]))


def parts_pay(design: Row) -> bool:
    """Whether a plant is cheaper than the conventional system, and would be no cheaper still without its parts."""
    least = ROUND_OFF * abs(design["annual_cost"])
    return bool(design["annual_saving"] > least and design["added_parts_saving"] > least)


def _part(case: Case, size: Size, value: float, design: Row) -> str:
    article = "" if size.part.endswith("s") else "a "
    text = f"{article}{size.part} of {amount(case.model.input(size.input), value)}"
    if size.shown_as and size.shown_as in design:
        text += f" ({amount(case.model.output(size.shown_as), design[size.shown_as])})"
    return text


def parts_phrase(case: Case, design: Row) -> str:
    """What a design has, as in "collectors of 20 m² and a tank of 1 m³ but no machine"."""
    if not sizes_of(case):
        return describe(case.model, case.variables, design) or "its given sizes"
    parts = parts_of(case, design)
    if not parts:
        return "no added part"
    text = listed([_part(case, size, value, design) for size, value in parts.items()])
    if options := [str(design[name]) for name in case.variables if case.model.input(name).is_choice]:
        text += f" ({', '.join(options)})"
    absent = [size.part for size in sizes_of(case.branch(design)) if size not in parts]
    return f"{text} but no {' or '.join(absent)}" if absent else text


def _gap(cost: Output, saving: float) -> str:
    return f"{amount(cost, abs(saving))} {'less' if saving > 0 else 'more'}"


def _effect(cost: Output, saving: float, verbs: tuple[str, str]) -> str:
    saves, loses = verbs
    return f"{saves if saving > 0 else loses} {amount(cost, abs(saving))}"


def leaves_cooling_unmet(outputs: Mapping[str, Output], design: Row) -> bool:
    """Whether so much cooling is unmet that a design's cost does not compare with the conventional system's."""
    return bool(limit_warnings([outputs["unmet_cooling_fraction"]], design))


def against_conventional(outputs: Mapping[str, Output], design: Row) -> str:
    """The end of a sentence on what a plant saves. It quotes no payback that is owed to a fuel or to unmet load."""
    cost = outputs["annual_cost"]
    text = f"costs {_gap(cost, design['annual_saving'])} than the conventional system"
    is_short = leaves_cooling_unmet(outputs, design)
    if is_short:
        text += f", but leaves {design['unmet_cooling_fraction']:.0%} of the cooling unmet"
    if changes_fuel(design):
        fuel = _effect(cost, design["fuel_change_saving"], ("saves", "loses"))
        parts = _effect(cost, design["added_parts_saving"], ("save", "lose"))
        return f"{text}: the change of fuel {fuel}, and the added parts {parts}"
    if design["annual_saving"] > 0 and np.isfinite(design["payback_years"]) and not is_short:
        return f"{text}, paying back in {number(design['payback_years'])} years, undiscounted"
    return text


def cheap_by_omission(outputs: Mapping[str, Output], design: Row, subject: str) -> list[str]:
    """Two sentences, if a design beats the conventional system without giving the same service."""
    if not (design["annual_saving"] > 0 and leaves_cooling_unmet(outputs, design)):
        return []
    return [
        f"{subject} costs the least, but it leaves {design['unmet_cooling_fraction']:.0%} of the cooling unmet, so its "
        "cost does not compare with the conventional system's.",
        'Add "unmet_cooling_fraction <= 0.01" to require, and run the study again.',
    ]


def without_fuels_payback(designs: pd.DataFrame) -> pd.DataFrame:
    """A table for the report, with no return or payback where a change of fuel would pass for the parts' merit."""
    if "fuel_change_saving" not in designs:
        return designs
    is_mixed = np.array([changes_fuel(row) for _, row in designs.iterrows()], dtype=bool)
    return designs.assign(**{name: designs[name].mask(is_mixed) for name in ("irr", "payback_years")})


def no_best_size(case: Case, design: Row) -> list[str]:
    """Two sentences, if a design is as large as its "auto" ranges ever get, and so has no size that is best."""
    auto = auto_variables(case)
    tops = [name for name in pressed_tops(case, [design]) if name in auto and size_set_by(case, name)]
    if not tops:
        return []
    sells = design.get("exported_kwh", 0) > 0.5 * design.get("generated_kwh", 0)
    cause = ", since selling its electricity pays by itself" if sells else ""
    return [
        f"It has no best size: the larger it is the less it costs{cause}, and the search stopped at "
        f"{parts_phrase(case, design)}.",
        f'Say how much room there is, by adding a limit such as "{tops[0]} <= 50" to require.',
    ]


def energy_phrase(design: Row) -> str:
    """What a design does to the energy that is bought, as in "saves 20% of the primary energy"."""
    saving = design["primary_saving_fraction"]
    if saving < 0:
        return f"takes {-saving:.0%} more primary energy"
    return f"saves {saving:.0%} of the primary energy"


def _has_machine(design: Row) -> bool:
    return bool(design.get("rated_cooling_kw", 0) > 0 and "machine_output_kwh" in design)


def _gives_little(design: Row) -> bool:
    return bool(design["machine_output_kwh"] < _SMALL_SHARE * design["solar_fraction"] * design["load_kwh"])


def has_idle_machine(design: Row) -> bool:
    """Whether a design has a machine that hardly runs, or that is too small to matter."""
    return _has_machine(design) and (_gives_little(design) or design["machine_full_load_hours"] < _FEW_HOURS)


def idle_machine_sentences(subject: str, design: Row) -> list[str]:
    """A sentence, if a design has such a machine. `subject` names the design."""
    if not has_idle_machine(design):
        return []
    hours = design["machine_full_load_hours"]
    verb = "runs" if hours < _FEW_HOURS else "matters"
    text = f"The machine of {subject} hardly {verb}: it gives {number(design['machine_output_kwh'])} kWh a year"
    if not _gives_little(design):
        return [f"{text}, which is {number(hours)} hours at full load."]
    solar = design["solar_fraction"] * design["load_kwh"]
    return [
        f"{text}, while the sun meets {number(solar)} kWh of the load. Collectors and a tank alone, as in "
        "solar-thermal, would do nearly as much."
    ]


def bound_sentences(case: Case, design: Row, subject: str) -> list[str]:
    """A sentence on the bounds that a design is on. How an idle machine is run is no reason for a wider range."""
    if not has_idle_machine(design):
        return at_bounds(case, design, subject)
    of_machine = {name for size in sizes_of(case) for name in size.governs}
    return at_bounds(case, design, subject, ignored=of_machine & auto_variables(case).keys())


def emissions_sentences(outputs: Mapping[str, Output], designs: pd.DataFrame) -> list[str]:
    """A sentence for each of `designs` that emits more than the conventional system. The index names them."""
    if "emissions_saved_kg" not in designs:
        return []
    sentences = []
    emits_more = designs["emissions_saved_kg"] < -ROUND_OFF * designs["emissions_kg"].abs()
    for name, design in designs[emits_more].iterrows():
        own = amount(outputs["emissions_kg"], design["emissions_kg"])
        conventional = number(design["emissions_kg"] + design["emissions_saved_kg"])
        cause = "use of gas" if design["gas_kwh"] > 0 else "use of electricity"
        sentences.append(
            f"{name} emits more than the conventional system: {own} against {conventional}, because of its {cause}."
        )
    return sentences
