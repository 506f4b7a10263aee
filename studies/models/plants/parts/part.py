"""What a plant asks of each of its parts."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, ClassVar

import numpy as np

from econ.annuity import Component
from physics.units import Floats
from studies.declare.capabilities import AutoRange, Size
from studies.declare.inputs import Input, InSI, Number, When
from studies.declare.model import DesignSpace
from studies.declare.outputs import Output
from studies.declare.values import Faults, OutputColumns, Values
from studies.models.plants.demand import Demand
from surrogates.maps.chiller_map import Check
from surrogates.plants.ledger import Ledger


@dataclass(frozen=True, eq=False)
class Designs:
    """A batch of designs that share a demand, as their parts see them."""

    values: Values  # in users' units, with a row for each design
    si: InSI  # the same in SI units
    once: Values  # the same as `values`, but with one row for each input that is fixed
    demand: Demand
    on_physics: bool = False  # whether machines answer from their physics, in place of their maps
    built: dict[str, Any] = field(default_factory=dict)  # by slot: what each part so far gave the kernel


def least_size(name: str, unit: str, part: str, sold: float, source: str, when: When | None = None) -> Number:
    """The input that holds the least size in which a part is sold. Version 0.1 had no such limit."""
    meaning = f"least {part} that is sold: a search takes none, or at least this"
    return Number(name, unit, meaning, sold, (0, 1e7), source, role="property", when=when or {}, default_in_0_1=0.0)


def if_present(size: Floats, amount: Floats) -> Floats:
    """A part's price or any other amount of it, which is nothing where its size is zero."""
    return np.where(size > 0, amount, 0)


class Part(ABC):
    """A part of a plant. Its class declares it, and an instance serves the designs of one `DesignSpace`."""

    slot: ClassVar[str]  # its field in `surrogates.plants.year.Plants`, which leads to its step in the kernel
    when: ClassVar[When] = {}  # the choices under which a plant has this part
    sizes: ClassVar[tuple[Input, ...]] = ()  # the inputs that a plant lists first
    main_size: ClassVar[Size | None] = None  # the one of those at whose zero it is absent
    inputs: ClassVar[tuple[Input, ...]] = ()  # all its others
    outputs: ClassVar[tuple[Output, ...]] = ()
    shapes_hours: ClassVar[tuple[str, ...]] = ()  # inputs that change an hourly series, which a batch must share
    auto_ranges: ClassVar[Mapping[str, AutoRange]] = {}  # for its inputs whose range may be "auto"
    break_even: ClassVar[tuple[str, ...]] = ()  # the prices that a comparison moves

    def __init__(self, space: DesignSpace) -> None:
        self.space = space

    @abstractmethod
    def build(self, designs: Designs) -> Any:
        """The part in SI units, as the annual kernel takes it."""

    @abstractmethod
    def equipment(self, designs: Designs) -> dict[str, Component]:
        """What is bought for it. Each name is a part of the annual cost, declared among its outputs."""

    def results(self, designs: Designs, ledger: Ledger) -> OutputColumns:
        """Its outputs, besides the parts of the annual cost."""
        return {}

    def faults(self, designs: Designs, ledger: Ledger) -> Faults:
        """The designs in which it cannot work, by reason."""
        return {}

    def solar_share(self, ledger: Ledger) -> Floats:
        """The share of what it spares the backup that is owed to the sun, and so falls as the solar yield degrades."""
        return np.ones(1)

    def states(self, ledger: Ledger) -> dict[str, Floats]:
        """The columns of an hourly trace that say what it holds or how it runs, from an hourly ledger."""
        return {}

    def traced_flows(self, ledger: Ledger) -> dict[str, Floats]:
        """Its flows for an hourly trace."""
        return {}

    @property
    def check(self) -> Check | None:
        """How well the map that it runs on follows the physics, if it runs on one."""
        return None

    @property
    def warnings(self) -> list[str]:
        """What users should know before they trust any design of the space."""
        return []
