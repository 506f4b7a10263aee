"""What every heat-driven machine of a plant shares, whether it follows a map or has a constant COP."""

import numpy as np

from physics.units import Floats
from studies.declare.capabilities import Size
from studies.declare.inputs import Choice, Input, Number
from studies.declare.money_inputs import life, price
from studies.declare.outputs import Output
from studies.declare.values import Faults, OutputColumns, share
from studies.models.plants.outputs import cost_parts
from studies.models.plants.parts.part import Designs, least_size
from surrogates.plants.flows import MACHINE
from surrogates.plants.ledger import Ledger

MAPPED = {"chiller": "mapped"}

# fmt: off
CHILLER = Choice("chiller", "chiller model: the map of its physics, or the constant COP of Gupta (2011) for heating "
                 "and cooling", "mapped", ("mapped", "constant-cop"))
LEAST_DRIVING = Number("min_driving_c", "°C", "coolest tank that drives the machine", 55.0, (45, 100),
                       "Gupta (2011), Table 5.1", role="control")
LEAST_CHILLER = least_size("least_chiller_kw", "kW", "chiller", 4.5,
                           "the Rotartica 045v absorption chiller, in Izquierdo et al. (2008)", when=MAPPED)
CHILLER_SIZE = Size("chiller_size_kw", "machine", least=LEAST_CHILLER.name, names_plant=True, node=MACHINE.name)
MACHINE_LIFE = life("machine", "machine and its tower or cooler", 15.0)
RATED_COOLING = Output("rated_cooling_kw", "kW", "rated cooling: at 85 °C driving, 30 °C rejection and chilled_water_c")
MACHINE_OUTPUTS = (
    Output("cop", "-", "seasonal COP: the machine's cooling over the heat that drove it"),
    RATED_COOLING,
    Output("machine_output_kwh", "kWh/year", "output of the machine: its cooling and any heat that it gives"),
    Output("machine_full_load_hours", "h/year", "full-load hours of the machine: its output over its rated cooling"),
    *cost_parts(machine="sorption machine", rejection="tower or cooler"),
)
# fmt: on


def fixed_price(book_name: str) -> Input:
    """The part of a machine's price that does not follow its size, under that name in the price books."""
    return price("machine_price_fixed", "$", "fixed part of the machine's price", book_name=book_name)


def year_of_output(ledger: Ledger) -> Floats:
    """The year's kWh of cooling and heating that the machine gave, whether the store or the burner drove it."""
    return ledger.total(flow for flow in ledger.supplies if MACHINE in (flow.source, flow.sink)).sum(axis=1)


def use_of_machine(ledger: Ledger, rated_cooling: Floats) -> OutputColumns:
    """The outputs that say how large the machine is, and how much it runs. `rated_cooling` is in W."""
    output = year_of_output(ledger)
    return {
        "rated_cooling_kw": rated_cooling / 1000,
        "machine_output_kwh": output,
        "machine_full_load_hours": share(output, rated_cooling / 1000),
    }


def machine_faults(designs: Designs, ledger: Ledger, size: Floats, rated_cooling: Floats, given: Floats) -> Faults:
    """`given` is the kWh that the machine gave in the year. One of size zero is absent, and so has no fault."""
    is_present = size > 0
    is_idle = (ledger.year("cooling_load") > 0) & (given == 0)
    return {
        "the machine's cycle reached no steady state": np.isnan(ledger.year("collected")),
        "the machine does not cool at its rated temperatures": is_present & (rated_cooling <= 0),
        "the machine never cools": is_present & is_idle & (designs.built["collectors"].area > 0),
    }
