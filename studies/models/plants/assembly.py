"""A plant is a backup with parts added to it. This makes a model of any such choice of parts."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from econ.accounts import Accounts, Displaced, Equipment
from physics.units import Floats
from studies.declare.capabilities import ENERGY_PRICES, CycleControl, MovedPrice, Year
from studies.declare.figures import YearFigures
from studies.declare.inputs import Input, InSI, needed_options
from studies.declare.model import DesignSpace, Model, Preset
from studies.declare.outputs import Output
from studies.declare.values import Faults, OutputColumns, Values
from studies.models.plants import building, money
from studies.models.plants.annual import AnnualPlant, Operation, compacted
from studies.models.plants.demand import Demand
from studies.models.plants.economy_inputs import ENERGY, FINANCE, SOLAR_FINANCE
from studies.models.plants.outputs import INDICATORS, OUTPUTS, SAVING_OUTPUTS
from studies.models.plants.parts.backups import BackupPart, ReferenceSystem, SameFuelSystem
from studies.models.plants.parts.part import Designs, Part
from surrogates.maps.chiller_map import Check
from surrogates.plants.ledger import Ledger
from surrogates.plants.year import Plants, run_years

LIMITS = (
    "Many prices are assumptions, and the grid's emission factor is the US mean. Put in your own before you buy.",
    "Heat pumps, chillers and burners are sized to carry the peak load without the sun. Energy, emissions and "
    "solar fraction are the first year's. A household's own electricity is neither served nor billed.",
)
# Tables list these outputs of the parts in this order, and any others after them.
_FIRST_OUTPUTS = (
    *("cop", "rated_cooling_kw", "generated_kwh", "exported_kwh", "collected_kwh", "dumped_kwh", "water_m3"),
    *(f"annual_{name}_cost" for name in ("collector", "tank", "machine", "rejection", "water")),
    *(f"annual_{name}_cost" for name in ("pv", "inverter", "battery", "export")),
)
# The table of break-even prices lists these after a plant's other prices.
_LAST_PRICES = ("pcm_price_per_kg", "exchanger_price_fixed")


def _is_chosen(kind: type[Part], space: DesignSpace) -> bool:
    return all(space.choices[choice] in options for choice, options in needed_options(kind.when).items())


class PlantOfParts(AnnualPlant):
    """Runs the parts that a space's choices call for through the annual kernel."""

    def __init__(self, kinds: Sequence[type[Part]], inputs: Sequence[Input], space: DesignSpace) -> None:
        self._inputs = inputs
        self.parts = [kind(space) for kind in kinds if _is_chosen(kind, space)]
        (self._backup,) = (part for part in self.parts if isinstance(part, BackupPart))
        self._added = [part for part in self.parts if part is not self._backup]
        super().__init__(space, building.loads, [name for part in self.parts for name in part.shapes_hours])

    @property
    def check(self) -> Check | None:
        return next((part.check for part in self.parts if part.check), None)

    @property
    def warnings(self) -> list[str]:
        return [*super().warnings, *(text for part in self.parts for text in part.warnings)]

    def designs(self, values: Values, demand: Demand, on_physics: bool = False) -> Designs:
        """The batch with all its parts built. Collectors fit their store, and the backup fits them all."""
        designs = Designs(values, InSI(self._inputs, values), compacted(values), demand, on_physics)
        for part in (*sorted(self._added, key=lambda part: part.slot != "store"), self._backup):
            designs.built[part.slot] = part.build(designs)
        return designs

    def operate(self, values: Values, demand: Demand, on_physics: bool = False) -> Operation:
        designs = self.designs(values, demand, on_physics)
        plants = Plants(**designs.built)
        ledger = run_years(plants, demand.hours, jobs=self.space.jobs)
        backup = tuple(self._backup.equipment(designs).values())
        if not self._added:
            return Operation(ledger, Equipment(backup))
        solar = {name: component for part in self._added for name, component in part.equipment(designs).items()}
        outputs: OutputColumns = {}
        faults: Faults = self._backup.faults(designs, ledger)
        for part in self._added:
            outputs |= part.results(designs, ledger)
            faults |= part.faults(designs, ledger)
        solar_share = math.prod(part.solar_share(ledger) for part in self._added)
        displaced = Displaced(
            electricity=plants.backup.electricity_displaced(ledger, demand.hours) * np.reshape(solar_share, (-1, 1)),
            gas=plants.backup.gas_displaced(ledger) * solar_share,
            water=plants.backup.water_displaced(ledger, demand.hours) * solar_share,
        )
        return Operation(ledger, Equipment(backup, solar), displaced, outputs, faults)

    def reference(self, values: Values, demand: Demand) -> Operation:
        return self._alone(ReferenceSystem, values, demand)

    def _alone(self, backup: type[BackupPart], values: Values, demand: Demand) -> Operation:
        return PlantOfParts([backup], self._inputs, self.space).operate(values, demand)

    def compared(self, values: Values, demand: Demand, operation: Operation, accounts: Accounts) -> OutputColumns:
        if not self._added:
            return money.indicators(operation.ledger, accounts, accounts, counts_export=False)
        reference = same_fuel = self.accounts(values, demand, self.reference(values, demand))
        if SameFuelSystem(self.space).system != ReferenceSystem(self.space).system:
            same_fuel = self.accounts(values, demand, self._alone(SameFuelSystem, values, demand))
        counts_export = values.get("export_saves") == "yes"
        return {
            **money.indicators(operation.ledger, accounts, reference, counts_export),
            **money.saving_outputs(operation.ledger, accounts, reference, same_fuel),
        }

    def states(self, ledger: Ledger) -> dict[str, Floats]:
        return {name: state for part in self.parts for name, state in part.states(ledger).items()}

    def traced_flows(self, ledger: Ledger) -> dict[str, Floats]:
        return {name: flow for part in self.parts for name, flow in part.traced_flows(ledger).items()}


def _require_own_sizes(parts: Sequence[type[Part]]) -> None:
    """Refuse parts of different kinds that declare one size, since a single number would then size both."""
    first_part: dict[str, type[Part]] = {}
    for part in parts:
        for size in part.sizes:
            other = first_part.setdefault(size.name, part)
            if other.slot != part.slot:
                raise ValueError(
                    f"{other.__name__} and {part.__name__} are both sized by {size.name}. Give one an input of its own."
                )


def _inputs(parts: Sequence[type[Part]], is_solar: bool, changes: Mapping[str, Mapping[str, Any]]) -> tuple[Input, ...]:
    """The sizes come first. Where two parts declare one input, the later declaration holds."""
    declared = [
        *(each for part in parts for each in part.sizes),
        *(each for part in parts for each in part.inputs),
        *building.INPUTS,
        *ENERGY,
        *FINANCE,
        *(SOLAR_FINANCE if is_solar else ()),
    ]
    inputs = {each.name: each for each in declared}
    for name, change in changes.items():
        inputs[name] = replace(inputs[name], **change)
    return tuple(inputs.values())


def _outputs(parts: Sequence[type[Part]], is_solar: bool) -> tuple[Output, ...]:
    own = {each.name: each for part in parts for each in part.outputs}
    first = [own.pop(name) for name in _FIRST_OUTPUTS if name in own]
    return (*OUTPUTS, *INDICATORS, *(SAVING_OUTPUTS if is_solar else ()), *first, *own.values())


def _break_even(parts: Sequence[type[Part]]) -> tuple[MovedPrice, ...]:
    names = ["solar_price_factor", *(name for part in parts for name in part.break_even)]
    names.sort(key=lambda name: name in _LAST_PRICES)
    return (*map(MovedPrice, dict.fromkeys(names)), *ENERGY_PRICES)


def plant_model(
    name: str,
    summary: str,
    parts: Sequence[type[Part]],
    *,
    changes: Mapping[str, Mapping[str, Any]] | None = None,
    presets: Mapping[str, Preset] | None = None,
    limits: tuple[str, ...] = (),
    sources: tuple[str, ...] = (),
    figures: YearFigures | None = None,
    site_files: tuple[str, ...] = (),
    cycle_control: CycleControl | None = None,
) -> Model:
    """The model of a plant that is made of `parts`. Under any choices, exactly one of them must be a backup.

    `changes` gives, by an input's name, the fields of its declaration that differ in this plant, such as its default.
    `limits` are what it leaves out, besides what every plant does.
    """
    _require_own_sizes(parts)
    is_solar = not all(issubclass(part, BackupPart) for part in parts)
    inputs = _inputs(parts, is_solar, changes or {})
    year = Year(
        loads=building.loads, building=building.in_words, is_reference=True, reference_choice="conventional_system"
    )
    if is_solar:
        year = Year(
            loads=building.loads,
            building=building.in_words,
            reference="conventional",
            reference_choice="conventional_system",
            sizes=tuple(dict.fromkeys(part.main_size for part in parts if part.main_size)),
            auto_ranges={name: rule for part in parts for name, rule in part.auto_ranges.items()},
            price_factor="solar_price_factor",
            break_even=_break_even(parts),
            figures=figures or YearFigures(),
            site_files=site_files,
            cycle_control=cycle_control,
        )
    return Model(
        name,
        summary,
        inputs,
        _outputs(parts, is_solar),
        partial(PlantOfParts, parts, inputs),
        presets or {},
        (*LIMITS, *limits),
        year=year,
        sources=sources,
    )
