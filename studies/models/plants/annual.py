"""What every annual plant does alike: serve the site's loads, pay its tariff, and face its reference system."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from econ.accounts import Accounts, Displaced, Equipment
from physics.site.house import Loads
from physics.units import HOUR_STARTS, ZERO_CELSIUS, Floats
from studies.declare.model import DesignSpace
from studies.declare.values import Faults, OutputColumns, Values, compact, status_of
from studies.files.site import Site
from studies.models.plants import building, money, ratings
from studies.models.plants.demand import PEAK_HOURS, Demand, demand_of, has_demand_charge
from studies.models.plants.parts.orientation import sun_on_plane
from surrogates.maps.chiller_map import Check
from surrogates.plants.flows import GAS_MAIN, GRID, LOADS, SERVICES
from surrogates.plants.ledger import Ledger


@dataclass(frozen=True, eq=False)
class Operation:
    """What a batch of designs is made of, and what it does in a year."""

    ledger: Ledger
    equipment: Equipment
    displaced: Displaced | None = None  # by its solar equipment, if it has any
    outputs: OutputColumns = field(default_factory=dict)  # its own, besides those of every plant
    faults: Faults = field(default_factory=dict)


def compacted(values: Values) -> Values:
    """The values with one row for each input that is fixed, so that what follows from it is worked out once."""
    return {name: value if isinstance(value, str) else compact(value) for name, value in values.items()}


class AnnualPlant(ABC):
    """The evaluator of a plant. A subclass runs its year; this class adds its demand, its money and its trace."""

    def __init__(self, space: DesignSpace, loads: Callable[[Site, Values], Loads], shapes_hours: Sequence[str]) -> None:
        """`shapes_hours` names the plant's own inputs that change an hourly series, which a batch must share."""
        self.space = space
        self._loads = loads
        of_building = () if space.site.has_loads else building.numbers_among(space.ranges)
        self._shapes_hours = (*of_building, *PEAK_HOURS, *shapes_hours)
        self._last_demand: dict[tuple[float | bool, ...], Demand] = {}

    @abstractmethod
    def operate(self, values: Values, demand: Demand, on_physics: bool = False) -> Operation:
        """The year of designs that share a demand. With `on_physics`, no map stands in for a machine."""

    @abstractmethod
    def reference(self, values: Values, demand: Demand) -> Operation:
        """The year of the system that those designs are set against."""

    @abstractmethod
    def compared(self, values: Values, demand: Demand, operation: Operation, accounts: Accounts) -> OutputColumns:
        """The outputs that set the designs against their reference."""

    @abstractmethod
    def states(self, ledger: Ledger) -> dict[str, Floats]:
        """The columns of an hourly trace that say what the plant's stores hold, from one design's hourly ledger."""

    @abstractmethod
    def traced_flows(self, ledger: Ledger) -> dict[str, Floats]:
        """The plant's own flows for an hourly trace, besides its services and purchases."""

    @property
    def check(self) -> Check | None:
        """How well the map that it runs on follows the physics, or None if it runs on no map."""
        return None

    @property
    def warnings(self) -> list[str]:
        return [*self.space.site.warnings, *building.warnings(self.space), *ratings.warnings(self.space)]

    def demand(self, values: Values, hourly: bool = False) -> Demand:
        """The first design's demand. The last one is kept, since a search asks for it in every generation."""
        key = (hourly, has_demand_charge(values), *(float(values[name][0]) for name in self._shapes_hours))
        demand = self._last_demand.get(key)
        if demand is None:
            demand = demand_of(self.space.site, self._loads(self.space.site, values), values, hourly)
            self._last_demand = {key: demand}
        return demand

    def _groups(self, values: Values) -> Iterator[tuple[np.ndarray | slice, Values]]:
        """The rows that share their hourly series, with their values."""
        varied = [values[name] for name in self._shapes_hours if np.ptp(compact(values[name]))]
        if not varied:
            yield slice(None), values
            return
        _, group_of_row = np.unique(np.column_stack(varied), axis=0, return_inverse=True)
        for group in range(group_of_row.max() + 1):
            rows = np.flatnonzero(group_of_row == group)
            yield rows, {name: _rows_of(value, rows) for name, value in values.items()}

    def accounts(self, values: Values, demand: Demand, operation: Operation) -> Accounts:
        """Price an operation at the prices and on the terms in `values`."""
        terms = money.terms(values, demand.periods, is_solar=operation.displaced is not None)
        return Accounts(terms, operation.equipment, money.purchases(operation.ledger), operation.displaced)

    def _outputs(self, values: Values, on_physics: bool) -> OutputColumns:
        demand = self.demand(values)
        operation = self.operate(values, demand, on_physics)
        values = compacted(values)
        accounts = self.accounts(values, demand, operation)
        return {
            **money.outputs(operation.ledger, accounts),
            **self.compared(values, demand, operation, accounts),
            **operation.outputs,
            "status": status_of(_broadcast({**building.faults(self.space.site, values), **operation.faults})),
        }

    def __call__(self, values: Values, on_physics: bool = False) -> OutputColumns:
        count = len(values["discount_rate"])
        results: OutputColumns = {}
        for rows, group in self._groups(values):
            for name, column in self._outputs(group, on_physics).items():
                if name not in results:
                    results[name] = np.empty(count, dtype=column.dtype)
                results[name][rows] = column
        return results

    def on_physics(self, values: Values) -> OutputColumns:
        """The outputs again, with the physics in place of the map."""
        return self(values, on_physics=True)

    def cash_flow(self, values: Values) -> pd.DataFrame:
        """One design's payments, a row a year. All but `nominal_cost` are in real money."""
        demand = self.demand(values)
        own = self.accounts(values, demand, self.operate(values, demand))
        reference = self.accounts(values, demand, self.reference(values, demand))
        return money.cash_flow_table(own, reference)

    def energy_flows(self, values: Values) -> pd.DataFrame:
        """One design's flows in a year, a row each."""
        ledger = self.operate(values, self.demand(values)).ledger
        rows = [
            (flow.name, flow.source.name, flow.sink.name, flow.unit, float(ledger.year(flow.name)[0]))
            for flow in ledger.flows
        ]
        return pd.DataFrame(rows, columns=["name", "source", "sink", "unit", "amount"])

    def hourly(self, values: Values) -> pd.DataFrame:
        """One design's year, a row an hour."""
        ledger = self.operate(values, self.demand(values, hourly=True)).ledger
        flows = {**_service_flows(ledger), **self.traced_flows(ledger)}
        trace = {
            "plane_irradiance_w_m2": sun_on_plane(self.space.site.weather, values),
            "air_c": self.space.site.weather.air - ZERO_CELSIUS,
            **{name: state[0] for name, state in self.states(ledger).items()},
            **{f"{name}_kw": flow[0] for name, flow in flows.items()},
        }
        return pd.DataFrame(trace, index=pd.DatetimeIndex(HOUR_STARTS, name="time"))


def _rows_of(value: Floats | str, rows: np.ndarray) -> Floats | str:
    """A fixed input stays a view of its one number, so that `compact` can still tell."""
    if isinstance(value, str):
        return value
    return value[rows] if value.strides[0] else value[: len(rows)]


def _broadcast(faults: Faults) -> Faults:
    return dict(zip(faults, np.broadcast_arrays(*faults.values()), strict=True))


def _service_flows(ledger: Ledger) -> dict[str, Floats]:
    """Each load, who served it, and what was bought. All that the sun did not give counts as the backup's."""
    solar = {service: ledger.solar(service) for service in SERVICES}
    return {
        **{LOADS[service].name: ledger[LOADS[service].name] for service in SERVICES},
        **{f"solar_{service.name}": solar[service] for service in SERVICES},
        **{f"backup_{service.name}": np.maximum(ledger.delivered(service) - solar[service], 0) for service in SERVICES},
        "unmet": ledger["unmet"],
        "electricity": ledger.out_of(GRID),
        "gas": ledger.out_of(GAS_MAIN),
    }
