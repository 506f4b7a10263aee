"""Every analysis, in the order in which they are reported. They run in that order too, unless one `runs_first`.

The study file's sections, the results' attributes, the files in a folder of results and the report all follow from
this list. To add an analysis, write its module and add it here.
"""

from typing import Any

from studies.analyses.assumptions import Assumptions
from studies.analyses.base.analysis import Analysis
from studies.analyses.calibration import Calibration
from studies.analyses.compare.analysis import Compare
from studies.analyses.cycle_control import ControlSavings
from studies.analyses.cycle_time.analysis import CycleTime
from studies.analyses.emulation.analysis import Emulation
from studies.analyses.map_check import MapCheck
from studies.analyses.pareto.analysis import Pareto
from studies.analyses.plant_schematic.analysis import PlantSchematic
from studies.analyses.plant_year import PlantYear
from studies.analyses.recommended import Recommended
from studies.analyses.sensitivity.analysis import Sensitivity
from studies.analyses.sweep import Sweeps
from studies.analyses.tornado import Tornado
from studies.analyses.trace.analysis import Trace
from studies.analyses.uncertainty import Uncertainty

ANALYSES: tuple[type[Analysis[Any, Any]], ...] = (
    Pareto,
    Sensitivity,
    PlantYear,
    Compare,
    PlantSchematic,
    Uncertainty,
    Tornado,
    Calibration,
    Emulation,
    Sweeps,
    CycleTime,
    ControlSavings,
    Trace,
    MapCheck,
    Recommended,  # waits for its run on the physics, so it follows all that have figures to draw meanwhile
    Assumptions,
)

TABLES = {table.name: table for analysis in ANALYSES for table in analysis.tables}
OTHER_FILES = tuple(name for analysis in ANALYSES for name in analysis.files)
