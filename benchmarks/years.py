"""A design-year of each plant against PySAM's year."""

from functools import partial
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import PySAM.Pvwattsv8
import PySAM.Swh
from joblib import cpu_count
from scipy.stats import qmc

from benchmarks.timing import best_times, show
from studies.cases.options import Options
from studies.cases.variables import decoded
from studies.run.loading import load_study
from surrogates.plants.year import Plants, run_years

DESIGNS = 4096
MIAMI = str(Path(find_spec("pvlib").origin).parent / "data" / "12839.tm2")
PEERS = {
    "Swh": PySAM.Swh.default("SolarWaterHeatingResidential"),
    "Pvwattsv8": PySAM.Pvwattsv8.default("PVWattsNone"),
}
PLANTS = (
    ("solar-adsorption", "default", "Swh"),
    ("solar-absorption", "compare", "Swh"),
    ("solar-pv", "compare", "Pvwattsv8"),
    ("solar-latent-absorption", "latent", "Swh"),
    ("cogeneration-house", "seasonal-store", "Swh"),
)


def _plant(name: str, study: str, peer: str) -> None:
    one, every = (load_study(study, Options(jobs=jobs)).cases[name] for jobs in (1, None))
    first = next(iter(one.variables))
    default = {first: np.full(DESIGNS, one.values({}, 1)[first])}
    across = decoded(one.variables, qmc.Sobol(len(one.variables), rng=0).random(DESIGNS))
    choices = {name: np.full(DESIGNS, one.fixed[name]) for name in one.variables if name in one.fixed}
    batches = {"default design": default | choices, f"designs across the study {study}": across}
    ours = {
        f"{what}, {threads}": partial(case.evaluate, columns)
        for what, columns in batches.items()
        for threads, case in (("1 thread", one), (f"{cpu_count()} threads", every))
    }
    PEERS[peer].SolarResource.solar_resource_file = MIAMI
    times = best_times({"peer": PEERS[peer].execute, **ours})
    print(name)
    show(f"PySAM's {peer}, 1 thread", times["peer"])
    for what in ours:
        show(what, times[what] / DESIGNS, peer, times["peer"])


def _kernel() -> None:
    case = Options(jobs=1).case("solar-adsorption")
    values = case.values({}, 256)
    demand = case.evaluator.demand(values)
    year = partial(run_years, Plants(**case.evaluator.designs(values, demand).built), demand.hours)
    times = best_times({"blocks": year, "singly": partial(year, lanes=1)})
    print("The annual kernel")
    show("compiled for one design at a time", times["singly"] / 256)
    show("in blocks, 1 thread", times["blocks"] / 256, "that", times["singly"] / 256)


def _melt() -> None:
    case = Options(preset="hosseini-2011", jobs=1).case("latent-store")
    print("The latent store in two dimensions")
    show("melting and freezing Hosseini's validation case", best_times({"": partial(case.evaluate, {})})[""])


def run() -> None:
    print("A design-year, from inputs to costs.")
    print("PySAM also reads its weather and places the sun in each run; sorpopt does so once per site.")
    for plant in PLANTS:
        _plant(*plant)
    _kernel()
    _melt()
