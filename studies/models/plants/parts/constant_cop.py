"""The machine of Gupta (2011), §5.3: a constant COP for cooling and heating alike, with no tower, pumps or fans."""

import numpy as np

from econ.annuity import Component
from physics.units import Floats
from studies.declare.capabilities import Size
from studies.declare.inputs import Number
from studies.declare.values import Faults, OutputColumns, share
from studies.models.plants.parts.machine import (
    CHILLER,
    LEAST_DRIVING,
    MACHINE_LIFE,
    MACHINE_OUTPUTS,
    machine_faults,
    use_of_machine,
    year_of_output,
)
from studies.models.plants.parts.part import Designs, Part, if_present
from surrogates.plants.flows import MACHINE
from surrogates.plants.ledger import Ledger
from surrogates.plants.parts.constant_cop import ConstantCopMachine

_CONSTANT = {"chiller": "constant-cop"}
_TABLE = "Gupta (2011), Table 5.1"

# fmt: off
_INPUTS = (
    Number("constant_cop", "-", "constant COP", 0.5, (0.05, 2), _TABLE, role="property", when=_CONSTANT),
    Number("generator_conductance_w_k", "W/K", "heat that the machine can take per K above min_driving_c", 1172.08,
           (0, 1e9), f"{_TABLE}: 0.7 × 0.4 kg/s × 4186 J/kg K", role="size", when=_CONSTANT),
)
# fmt: on


class ConstantCop(Part):
    """It stands in for a plant's mapped machine, and costs the fixed part of that machine's price."""

    slot = "machine"
    when = _CONSTANT
    main_size = Size("generator_conductance_w_k", "machine", node=MACHINE.name)
    inputs = (CHILLER, LEAST_DRIVING, *_INPUTS, MACHINE_LIFE)
    outputs = MACHINE_OUTPUTS

    def build(self, designs: Designs) -> ConstantCopMachine:
        si = designs.si
        return ConstantCopMachine(
            cop=si["constant_cop"],
            generator_conductance=si["generator_conductance_w_k"],
            least_driving=si["min_driving_c"],
            hottest=si["tank_max_c"],
        )

    def equipment(self, designs: Designs) -> dict[str, Component]:
        life = designs.once["machine_life_years"]
        investment = if_present(designs.once["generator_conductance_w_k"], designs.once["machine_price_fixed"])
        return {
            "machine": Component(investment, life),
            "rejection": Component(np.zeros(1), life),
        }

    def rated_cooling(self, designs: Designs) -> Floats:
        """It has no rating of its own, so the peak load stands in for one, in W."""
        peak_load = np.array([ConstantCopMachine.peak_load(designs.demand.hours)])
        return if_present(designs.once["generator_conductance_w_k"], peak_load)

    def results(self, designs: Designs, ledger: Ledger) -> OutputColumns:
        driving = ledger.year("store_driving") + ledger.year("burner_driving")
        return {
            "cop": share(year_of_output(ledger), driving),
            **use_of_machine(ledger, self.rated_cooling(designs)),
        }

    def faults(self, designs: Designs, ledger: Ledger) -> Faults:
        size = designs.once["generator_conductance_w_k"]
        return machine_faults(designs, ledger, size, self.rated_cooling(designs), year_of_output(ledger))
