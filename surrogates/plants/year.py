"""Runs a batch of plants, each a backup with added parts, through a periodic year, and returns their ledger."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from physics.stores.latent.cells import Contents, make_stores, store_of
from physics.units import KWH, Floats
from surrogates.plants.blocks import (
    LANES,
    WARM_UP_HOURS,
    Drift,
    Rows,
    Sums,
    empty_amounts,
    fill_blocks,
    into_blocks,
    run_blocks,
    throughput,
    until_periodic,
)
from surrogates.plants.flows import ELECTRICITY, HOT_STORE, WIRING, Node
from surrogates.plants.hours import Hours, load_flows
from surrogates.plants.kernel import run_block
from surrogates.plants.ledger import Ledger
from surrogates.plants.parts.backup import Backup
from surrogates.plants.parts.collectors import Collectors
from surrogates.plants.parts.constant_cop import ConstantCopMachine
from surrogates.plants.parts.hot_store import HotStore, Loop, MixedTank
from surrogates.plants.parts.part import KernelPart
from surrogates.plants.parts.photovoltaics import BATTERY, Battery, Photovoltaics
from surrogates.plants.parts.scheduled import ScheduledPart
from surrogates.plants.parts.sorption import SorptionMachine


@dataclass(frozen=True, eq=False)
class Plants:
    """A batch of designs that have the same parts. With a backup alone, they are the reference system."""

    backup: Backup
    collectors: Collectors | None = None
    store: HotStore | None = None
    machine: SorptionMachine | ConstantCopMachine | None = None
    photovoltaics: Photovoltaics | None = None
    battery: Battery | None = None
    scheduled: ScheduledPart | None = None

    def __post_init__(self) -> None:
        if (self.collectors is None) != (self.store is None) or (self.machine and not self.store):
            raise ValueError("Collectors and a hot store go together, and a machine needs both.")
        if self.battery and not self.photovoltaics:
            raise ValueError("A battery is charged by PV alone, so it needs an array.")
        if self.backup.fuels.fires_machine and not self.machine:
            raise ValueError("This backup cools by driving a machine, and the plant has none.")

    @property
    def parts(self) -> list[KernelPart]:
        return [part for part in vars(self).values() if part is not None]

    @property
    def is_on_physics(self) -> bool:
        return isinstance(self.machine, SorptionMachine) and self.machine.physics is not None


class _Years:
    """A batch on its way to a periodic year: what its stores hold, and what its last year booked."""

    def __init__(self, plants: Plants, hours: Hours, jobs: int, lanes: int, steps: int | None) -> None:
        self.plants = plants
        self.hours = np.asarray(hours)
        self.jobs = jobs
        self.lanes = 1 if plants.is_on_physics else lanes  # the physics answers for one design at a time
        self.columns = {name: column for part in plants.parts for name, column in part.columns().items()}
        self.working = [name for part in plants.parts for name in part.working]
        self.count = max(len(column) for column in self.columns.values())
        booked = [entry for part in plants.parts for entry in part.booked()]
        self.amounts = empty_amounts([*booked, ELECTRICITY], self.count, hours)
        self.gains: dict[Node, Floats] = {}
        self.contents: Contents | None = None  # of a latent store
        self.steps = np.ones(self.count, dtype=np.int64)
        if store := plants.store:
            self.steps = self._steps_per_hour(store, hours) if steps is None else np.full(self.count, steps)
            self.columns["steps"] = self.steps.astype(float)
            useful = plants.machine.least_driving if plants.machine else store.heating_water
            self.columns["tank"] = np.resize(np.minimum(useful, store.tank_limit), self.count)
            self.gains[HOT_STORE] = np.empty(self.count)
            if store.latent:
                self.contents = Contents.even(store.latent, store.grid, self.columns["tank"])
        if plants.battery:
            self.columns["charge"] = np.resize(plants.battery.battery_capacity / 2, self.count)
            self.gains[BATTERY] = np.empty(self.count)

    def _steps_per_hour(self, store: HotStore, hours: Hours) -> NDArray[np.int64]:
        machine, collectors = self.plants.machine, self.plants.collectors
        assert collectors is not None
        greatest_draw = machine.greatest_draw(hours) if machine else hours["heating"].max()
        steps = store.steps_per_hour(hours, np.maximum(collectors.greatest_gain, greatest_draw))
        return np.broadcast_to(steps, self.count)

    def _into_blocks(self, pending: Rows) -> Rows:
        """Tanks that need unlike steps may share a block, the neediest first. Latent stores may not."""
        neediest_first = pending[np.argsort(-self.steps[pending], kind="stable")]
        return into_blocks(neediest_first, self.lanes, kinds=self.steps if self.contents else None)

    def _loop(self, block: Any, first_design: int, store: Any) -> Loop | None:
        machine, collectors = self.plants.machine, self.plants.collectors
        if collectors is None:
            return None
        return Loop(
            store=store,
            machine=machine.in_kernel(first_design) if machine else None,
            sky=collectors.sky,
            collects=bool(block["area"].any()),
            steps=int(self.steps[first_design]),
        )

    def run(self, pending: Rows, is_first: bool) -> list[Drift]:
        """Run those designs through one more year, from where their stores stand."""
        plants, store = self.plants, self.plants.store
        rows = self._into_blocks(pending)
        blocks = fill_blocks(rows, self.columns, self.working)
        cells = make_stores(store.latent, self.contents, rows) if store and store.latent and self.contents else None
        warm_up = WARM_UP_HOURS if is_first and self.gains else 0
        fuels = plants.backup.fuels
        scheduled = True if plants.scheduled else None
        generation = plants.photovoltaics.generation if plants.photovoltaics else None

        def run_one(index: int, sums: Sums) -> None:
            block = blocks[index]
            loop = self._loop(block, int(rows[index, 0]), store_of(cells, index) if cells else MixedTank())
            battery = bool(block["battery_capacity"].any()) if plants.battery else None
            run_block(block, self.hours, warm_up, sums, fuels, loop, scheduled, generation, battery)

        run_blocks(run_one, rows, self.amounts, self.jobs)
        if self.contents and cells:
            self.contents.take(cells, rows)
        return self._keep_stores(blocks, rows)

    def _keep_stores(self, blocks: NDArray[Any], rows: Rows) -> list[Drift]:
        """Note where each store ended, for the next year to start from, and how far it drifted."""
        drifts = []
        if self.plants.store:
            self.columns["tank"][rows] = blocks["tank"]
            rise = blocks["last_level"] - blocks["first_level"]
            self.gains[HOT_STORE][rows] = rise * blocks["tank_capacity"] / KWH
            drifts.append(Drift(self.gains[HOT_STORE], throughput(self.amounts, "collected", "tank_loss")))
        if self.plants.battery:
            self.columns["charge"][rows] = blocks["charge"]
            self.gains[BATTERY][rows] = (blocks["charge"] - blocks["first_charge"]) / 1000
            drifts.append(Drift(self.gains[BATTERY], throughput(self.amounts, "generated", "heat_pump")))
        return drifts


def run_years(plants: Plants, hours: Hours, *, jobs: int = 1, lanes: int = LANES, steps: int | None = None) -> Ledger:
    """Run every design until its stores end the year as they began. `steps` overrides the steps in an hour."""
    years = _Years(plants, hours, jobs, lanes, steps)
    until_periodic(years.run, years.count)
    ledger = Ledger({**load_flows(hours), **years.amounts}, years.gains)
    if plants.photovoltaics is None:  # the grid then gives all that is used, which is added up in double precision
        ledger = ledger.with_amounts({ELECTRICITY: ledger.out_of(WIRING)})
    for part in plants.parts:
        ledger = ledger.with_amounts(part.derived(ledger, hours))
    return ledger
