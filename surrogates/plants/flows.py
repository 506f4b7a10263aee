"""What a ledger's entries are: the places that energy moves between, the flows that move it, and other totals.

Every flow runs the way that its energy does. Heating runs from the plant to the building. Cooling is heat that is
taken away, so it runs from the building to the plant.
"""

from enum import Enum, auto
from typing import NamedTuple


class Kind(Enum):
    """What can be said of the energy at a node."""

    OUTSIDE = auto()  # It is beyond the plant, and gives or takes any amount.
    JUNCTION = auto()  # What enters it in a period leaves it in that period.
    STORE = auto()  # What enters it and does not leave is still in it.
    OPEN = auto()  # It also trades heat with the outdoors, which is free and is not booked.


class Node(NamedTuple):
    """A place where flows begin or end."""

    name: str
    kind: Kind


SUN = Node("the sun", Kind.OUTSIDE)
GRID = Node("the grid", Kind.OUTSIDE)
GAS_MAIN = Node("the gas main", Kind.OUTSIDE)
WATER_MAIN = Node("the water main", Kind.OUTSIDE)
SURROUNDINGS = Node("the surroundings", Kind.OUTSIDE)
BUILDING = Node("the building", Kind.OUTSIDE)

COOLING = Node("cooling", Kind.JUNCTION)
HEATING = Node("heating", Kind.JUNCTION)
HOT_WATER = Node("hot_water", Kind.JUNCTION)
SERVICES = (COOLING, HEATING, HOT_WATER)

WIRING = Node("the wiring", Kind.JUNCTION)
BURNER = Node("the burner", Kind.JUNCTION)
HEAT_PUMP = Node("the heat pump or electric chiller", Kind.OPEN)
MACHINE = Node("the sorption machine", Kind.OPEN)
HOT_STORE = Node("the hot store", Kind.STORE)


class Flow(NamedTuple):
    """An amount that goes from its `source` to its `sink`."""

    name: str
    source: Node
    sink: Node
    unit: str = "kWh"
    fed_by: Node | None = None  # for a service: the store whose heat gives it, directly or by driving a machine
    is_auxiliary: bool = False  # whether it is electricity for the pumps and fans of a plant's added parts


class Tally(NamedTuple):
    """A total that moves nothing, such as the hours that a machine ran. It is in no balance."""

    name: str
    unit: str
    solar_part_of: Node | None = None  # the service of which it is the part that the sun gave, hour by hour


Entry = Flow | Tally

COOLING_LOAD = Flow("cooling_load", BUILDING, COOLING)
HEATING_LOAD = Flow("heating_load", HEATING, BUILDING)
HOT_WATER_LOAD = Flow("hot_water_load", HOT_WATER, BUILDING)
LOADS = {COOLING: COOLING_LOAD, HEATING: HEATING_LOAD, HOT_WATER: HOT_WATER_LOAD}
UNMET = Flow("unmet", COOLING, BUILDING)  # heat that nothing took away
ELECTRICITY = Flow("electricity", GRID, WIRING)
EXPORTED = Flow("exported", WIRING, GRID)
PEAK = Tally("peak", "kW")  # the highest hour of `electricity` in each period


def supply(name: str, part: Node, service: Node, fed_by: Node | None = None) -> Flow:
    """The flow by which a part gives a service."""
    if service == COOLING:
        return Flow(name, COOLING, part, fed_by=fed_by)
    return Flow(name, part, service, fed_by=fed_by)
