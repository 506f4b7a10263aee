"""The public functions. Each raises InputError for a mistake in what it is given."""

import os
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any, TypeAlias

import pandas as pd

from studies.cases import simulation
from studies.cases.options import Options, as_path
from studies.declare.prices import BOOKS
from studies.errors import InputError as InputError
from studies.errors import StudyWarning as StudyWarning
from studies.errors import unknown
from studies.files.loads.reading import read_loads
from studies.files.saving import write_files
from studies.files.summaries import loads_summary, weather_summary
from studies.models.catalogue import BUNDLED_STUDIES, DEFAULT_STUDY
from studies.models.plane import plane_summary
from studies.models.user.emulator import Emulator as Emulator
from studies.models.user.functions import Declared, declare
from studies.results.result import Result as Result
from studies.results.result import StoredResult as StoredResult
from studies.results.stored import StoredFindings
from studies.run import inspection
from studies.run.curve_study import cheapest_cycle, curve_study
from studies.run.fitting import fit_table
from studies.run.loading import load_study
from studies.run.runner import run_study
from studies.validation import cases as validation

File = str | os.PathLike[str]
Function = Callable[..., Any]
Model = File | Function | Emulator  # a catalogue name, "file.py:function" or a saved emulator; or those as objects
Inputs = Mapping[str, float | str] | None
Data: TypeAlias = File | pd.DataFrame | tuple[pd.DataFrame, Mapping[str, Any]] | None  # pvlib reads such pairs
Reading = Mapping[str, Any] | None  # how to read the weather and the loads: the keys of a study's [site]


def _warn(messages: Iterable[str]) -> None:
    for message in messages:
        warnings.warn(message, StudyWarning, stacklevel=3)


def run(
    study: File | Mapping[str, Any] = DEFAULT_STUDY,
    *,
    inputs: Inputs = None,
    preset: File | None = None,
    prices: File | None = None,
    weather: Data = None,
    loads: Data = None,
    site: Reading = None,
    seed: int | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    out: File | None = None,
    overwrite: bool = False,
    progress: bool = False,
) -> Result:
    """Run a study, and return its tables, findings and figures.

    Each keyword that you give overrides what the study itself says.

    Parameters
    ----------
    study : str, path or mapping, default "default"
        A study file, the name of a bundled study, or a mapping with the content of a study file.
    inputs : mapping, optional
        Values by the name of the input. An input that the study varies becomes fixed if it is named here.
    preset, prices, weather, loads, site : optional
        These choose the preset, the price book and the site, as they do for `simulate`.
    seed : int, optional
        The seed of all random numbers. The same seed gives the same tables on any number of cores.
    jobs : int, optional
        The number of cores to use. The default is all of them.
    scheduler : str, optional
        The address of a Dask cluster to run on.
    out : path, optional
        A folder for the report and the tables. Nothing is written without it. A run that was interrupted in this
        folder resumes.
    overwrite : bool, default False
        Whether another study's results in `out` may be replaced.
    progress : bool, default False
        Whether to show the progress of each analysis in the terminal.

    Returns
    -------
    Result
        All that the study found. Each of its warnings is also issued as a `StudyWarning`.

    Examples
    --------
    >>> sweep = {"over": {"hot_water_c": [70, 80, 90]}, "outputs": ["cop"]}
    >>> result = sorpopt.run({"model": "absorption-chiller", "sweep": [sweep]})
    >>> result.sweep["status"].tolist()
    ['ok', 'ok', 'ok']
    """
    options = Options(
        weather=weather,
        loads=loads,
        site=site,
        preset=preset,
        prices=prices,
        inputs=inputs,
        seed=seed,
        jobs=jobs,
        scheduler=scheduler,
    )
    findings = run_study(load_study(study, options), as_path(out), overwrite=overwrite, show_progress=progress)
    _warn(findings.warnings)
    return Result(findings)


def load(folder: File) -> StoredResult:
    """Open the results that a run of any release wrote to a folder.

    No model runs, so the study's weather files and code need not exist any longer.

    Parameters
    ----------
    folder : path
        The folder that holds the run's `summary.json`.

    Returns
    -------
    StoredResult
        The tables, summary, findings and figures, under the same names as in a `Result`.

    Examples
    --------
    >>> sweep = {"over": {"hot_water_c": [70, 80, 90]}, "outputs": ["cop"]}
    >>> result = sorpopt.run({"model": "absorption-chiller", "sweep": [sweep]}, out="results/sweep")
    >>> len(sorpopt.load("results/sweep").sweep)
    3
    """
    return StoredResult(folder)


def report(folder: File, *, out: File | None = None, overwrite: bool = False) -> Path:
    """Draw the report and the figures of stored results again, without running a model.

    Parameters
    ----------
    folder : path
        A folder of results.
    out : path, optional
        The folder to draw into. The default is `folder` itself.
    overwrite : bool, default False
        Whether files that you have edited, or that belong to other results, may be replaced.

    Returns
    -------
    pathlib.Path
        The path of `report.html`.

    Examples
    --------
    >>> sweep = {"over": {"hot_water_c": [70, 80, 90]}, "outputs": ["cop"]}
    >>> result = sorpopt.run({"model": "absorption-chiller", "sweep": [sweep]}, out="results/sweep")
    >>> sorpopt.report("results/sweep", out="results/copy").name
    'report.html'
    """
    stored = StoredFindings(as_path(folder))
    return stored.redraw(as_path(out) or stored.folder, overwrite)


def simulate(
    model: Model,
    *,
    inputs: Inputs = None,
    preset: File | None = None,
    prices: File | None = None,
    weather: Data = None,
    loads: Data = None,
    site: Reading = None,
) -> pd.Series:
    """Run one design of a model.

    Parameters
    ----------
    model : str, path, function or Emulator
        A name from `catalogue`, a function, "file.py:function", an emulator, or an emulator's file.
    inputs : mapping, optional
        Values by the name of the input, each in the unit that its name carries. `describe` lists the inputs.
    preset : str or path, optional
        The name of a publication's set of inputs, or a preset file. `inputs` overrides it.
    prices : str or path, optional
        The name or the file of a price book. The default is the preset's book, or else "us-2024".
    weather : path, DataFrame or (DataFrame, mapping), optional
        One year of weather. The pair is what pvlib's readers return. The default is a typical year in Miami.
    loads : path or DataFrame, optional
        One year of loads. The default is the built-in house under that weather.
    site : mapping, optional
        Settings that say how to read the weather and the loads, with the keys of a study's `[site]` table.

    Returns
    -------
    pandas.Series
        The outputs by name, and a `status`, which is "ok" or the reason why the design cannot work.

    Examples
    --------
    >>> outputs = sorpopt.simulate("two-bed-chiller", preset="gupta-2011", inputs={"hot_water_c": 90})
    >>> print(f"{outputs['cooling_kw']:.1f} kW at a COP of {outputs['cop']:.2f}")
    10.6 kW at a COP of 0.61
    """
    case = Options(weather=weather, loads=loads, site=site, preset=preset, prices=prices, inputs=inputs).case(model)
    outputs = simulation.one(case)
    _warn(simulation.warnings_of(case, outputs))
    return outputs


def simulate_designs(
    model: Model,
    designs: pd.DataFrame | File,
    *,
    inputs: Inputs = None,
    preset: File | None = None,
    prices: File | None = None,
    weather: Data = None,
    loads: Data = None,
    site: Reading = None,
    jobs: int | None = None,
    scheduler: str | None = None,
) -> pd.DataFrame:
    """Run a table of designs of one model.

    Parameters
    ----------
    model : str, path, function or Emulator
        A name from `catalogue`, a function, "file.py:function", an emulator, or an emulator's file.
    designs : DataFrame or path
        A row for each design, and a column for each input that the designs set.
    inputs, preset, prices, weather, loads, site : optional
        These fix the inputs, the prices and the site, as they do for `simulate`.
    jobs : int, optional
        The number of cores to use. The default is all of them.
    scheduler : str, optional
        The address of a Dask cluster to run on.

    Returns
    -------
    pandas.DataFrame
        The designs, with their outputs and `status` beside them. A design that cannot work does not stop the others.

    Examples
    --------
    >>> import pandas as pd
    >>> designs = pd.DataFrame({"cycle_time_s": [400, 800, 1600]})
    >>> table = sorpopt.simulate_designs("two-bed-chiller", designs)
    >>> table["cop"].is_monotonic_increasing
    True
    """
    options = Options(
        weather=weather,
        loads=loads,
        site=site,
        preset=preset,
        prices=prices,
        inputs=inputs,
        jobs=jobs,
        scheduler=scheduler,
    )
    case = options.case(model)
    with case.runs.opened():
        table, messages = simulation.many(case, as_path(designs))
    _warn(messages)
    return table


def simulate_hourly(
    model: Model,
    *,
    inputs: Inputs = None,
    preset: File | None = None,
    prices: File | None = None,
    weather: Data = None,
    loads: Data = None,
    site: Reading = None,
) -> pd.DataFrame:
    """Follow one design of an annual plant through its year.

    Parameters
    ----------
    model : str or function
        The name of an annual plant, or a function that is declared as one.
    inputs, preset, prices, weather, loads, site : optional
        These fix the inputs, the prices and the site, as they do for `simulate`.

    Returns
    -------
    pandas.DataFrame
        The mean of each flow and temperature in each hour, indexed by the start of the hour in local standard time.

    Examples
    --------
    >>> year = sorpopt.simulate_hourly("solar-pv", inputs={"collector_area_m2": 20})
    >>> len(year)
    8760
    """
    case = Options(weather=weather, loads=loads, site=site, preset=preset, prices=prices, inputs=inputs).case(model)
    trace = simulation.hourly(case)
    _warn(case.warnings)
    return trace


def simulate_cycle(model: str, *, inputs: Inputs = None, preset: File | None = None) -> pd.DataFrame:
    """Follow one design of an adsorption machine or a store through time.

    A chiller or a tube runs through its steady cycle, the heat pump through all of its cycles, and a store through
    its charge and discharge.

    Parameters
    ----------
    model : str
        The name of an adsorption machine or of a store.
    inputs, preset : optional
        These fix the inputs, as they do for `simulate`.

    Returns
    -------
    pandas.DataFrame
        A row for each time step, with `time_s`, the `phase`, and the model's states and powers.

    Examples
    --------
    >>> cycle = sorpopt.simulate_cycle("two-bed-chiller", inputs={"hot_water_c": 85})
    >>> print(70 < cycle["adsorbent_c"].max() < 85)
    True
    """
    case = Options(preset=preset, inputs=inputs).case(model)
    trace, _ = simulation.cycle(case)
    _warn(case.warnings)
    return trace


def cycle_time(
    curve: File | pd.DataFrame,
    *,
    beta: float | None = None,
    gamma: float | None = None,
    power_kw: float | None = None,
    inputs: Inputs = None,
    preset: File | None = None,
    prices: File | None = None,
    out: File | None = None,
    overwrite: bool = False,
) -> pd.Series:
    """Find the cycle time at which an adsorption machine's useful heat or cold costs least.

    With `beta` it minimises the criterion F of Dias (2022). Without it, it minimises the exact cost of a useful kWh.

    Parameters
    ----------
    curve : DataFrame, path or str
        A table of `cycle_time_s`, `cop` and `shp_w_kg` (or `scp_w_kg`), or the name of a model of one cycle.
    beta : float, optional
        The weight of the adsorbent's price in F.
    gamma : float, optional
        The weight of the machine's fixed price in F. It needs `beta`, and its default is 0.
    power_kw : float, optional
        A useful power to deliver. The mass of adsorbent is then sized for it at each cycle time.
    inputs, preset, prices : optional
        These fix the machine's inputs and its prices, as they do for `simulate`.
    out : path, optional
        A folder for a report. Nothing is written without it.
    overwrite : bool, default False
        Whether other results in `out` may be replaced.

    Returns
    -------
    pandas.Series
        The best `cycle_time_s`, with the criterion `f`, the `cop` and the `power_w_kg` there. If the criterion has a
        second minimum, that is at `second_cycle_time_s`.

    Examples
    --------
    >>> import pandas as pd
    >>> curve = pd.DataFrame({"cycle_time_s": [300, 900, 2700], "cop": [1.2, 1.5, 1.6], "shp_w_kg": [400, 250, 100]})
    >>> best = sorpopt.cycle_time(curve, beta=0.1, gamma=0.1)
    >>> print(300 < best["cycle_time_s"] < 2700)
    True
    """
    options = Options(preset=preset, prices=prices, inputs=inputs)
    study = curve_study(curve, options, beta=beta, gamma=gamma, power_kw=power_kw)
    findings = run_study(study, as_path(out), overwrite=overwrite)
    _warn(findings.warnings)
    return pd.Series(cheapest_cycle(findings))


def model(
    *,
    inputs: Mapping[str, Any] | None = None,
    outputs: Sequence[str] | Mapping[str, str] | None = None,
    batch: bool | int = False,
    costly: bool = False,
) -> Callable[[Function], Function]:
    """Declare a Python function as a model.

    Parameters
    ----------
    inputs : mapping, optional
        For each input, `(low, high)`, a list of choices, or a mapping. The mapping holds one of `range`, `integers`
        and `choices`, and any of `default`, `unit`, `meaning` and `role`. By default the inputs are read from the
        signature.
    outputs : sequence of str or mapping, optional
        The names of the outputs, or their units by name. By default one call of the function finds them.
    batch : bool or int, default False
        Whether the function takes and returns arrays of designs. A number also limits their length.
    costly : bool, default False
        Whether a call takes so long that studies should spare calls by working through emulators.

    Returns
    -------
    callable
        A decorator. The function that it decorates can still be called as before.

    Examples
    --------
    >>> @sorpopt.model(inputs={"insulation_m": (0.01, 0.2)}, outputs={"loss": "W/m²"})
    ... def wall(insulation_m):
    ...     return 0.04 * 20 / insulation_m
    >>> print(round(sorpopt.simulate(wall, inputs={"insulation_m": 0.1})["loss"], 1))
    8.0
    """
    return partial(declare, Declared(inputs=inputs, outputs=outputs, batch=batch, costly=costly))


def plant(
    *,
    inputs: Mapping[str, Any],
    equipment: Mapping[str, Mapping[str, Any]],
    money: str | None = None,
    outputs: Mapping[str, str] | None = None,
    trace: Sequence[str] = (),
) -> Callable[[Function], Function]:
    """Declare a Python function as an annual plant, whose backup is the conventional system.

    The function takes the site's `year`, a data frame of hourly weather and loads, and then one design's inputs. It
    returns hourly values for any of `cooling_kw`, `heating_kw` and `hot_water_kw`, which it gives, `electricity_kw`
    and `gas_kw`, which it takes, and `solar_share`, the part of what it gives that is owed to the sun.

    Parameters
    ----------
    inputs : mapping
        The plant's own inputs, as for `sorpopt.model`. It also gets those that all plants share.
    equipment : mapping
        For each item that is bought, a mapping of `price`, `life_years` and optionally `size`, the input that the price
        multiplies. The price is a number, or the name of a price in the price book.
    money : str, optional
        The currency and year of the prices that are numbers, such as "USD of 2024".
    outputs : mapping, optional
        The units of any further outputs, by name. The function returns one number for each.
    trace : sequence of str, optional
        The names of any further columns of the hourly trace, which the function returns too.

    Returns
    -------
    callable
        A decorator. The function that it decorates can still be called as before.

    Examples
    --------
    >>> @sorpopt.plant(
    ...     inputs={"area_m2": {"range": (0, 40), "unit": "m²"}},
    ...     equipment={"panels": {"size": "area_m2", "price": 200, "life_years": 20}},
    ...     money="USD of 2024",
    ... )
    ... def air_heater(year, area_m2):
    ...     heat = 0.5 * area_m2 * year["plane_irradiance_w_m2"] / 1000
    ...     return {"heating_kw": heat.clip(upper=year["heating_load_kw"]), "solar_share": 1}
    >>> round(sorpopt.simulate(air_heater, inputs={"area_m2": 10})["annual_panels_cost"])
    204
    """
    from studies.models.user.plants import DeclaredPlant

    return partial(declare, DeclaredPlant(inputs, equipment, money, outputs or {}, trace))


def fit(
    table: pd.DataFrame | File,
    *,
    inputs: Sequence[str],
    outputs: Sequence[str],
    seed: int = 1,
    out: File | None = None,
    overwrite: bool = False,
) -> Emulator:
    """Fit an emulator to a table of runs.

    Parameters
    ----------
    table : DataFrame or path
        A row for each run. A column of words is taken as a choice.
    inputs : sequence of str
        The columns that hold the inputs.
    outputs : sequence of str
        The columns to emulate.
    seed : int, default 1
        The seed of the cross-validation.
    out : path, optional
        A folder for a report of the emulator's errors, and of what drives each output.
    overwrite : bool, default False
        Whether other results in `out` may be replaced.

    Returns
    -------
    Emulator
        A model that can be simulated, studied and saved.

    Examples
    --------
    >>> import pandas as pd
    >>> runs = pd.DataFrame({"area_m2": range(10, 40, 2)})
    >>> runs["cost"] = 500 + 90 * runs["area_m2"]
    >>> emulator = sorpopt.fit(runs, inputs=["area_m2"], outputs=["cost"])
    >>> round(sorpopt.simulate(emulator, inputs={"area_m2": 25})["cost"])
    2750
    """
    emulator, messages = fit_table(
        as_path(table), inputs=inputs, outputs=outputs, seed=seed, folder=as_path(out), overwrite=overwrite
    )
    _warn(messages)
    return emulator


def catalogue() -> pd.DataFrame:
    """List the models, their presets, the price books and the bundled studies.

    Returns
    -------
    pandas.DataFrame
        A row for each, with its `kind` ("model", "preset", "prices" or "study"), `name`, `model` and `summary`.

    Examples
    --------
    >>> table = sorpopt.catalogue()
    >>> "solar-adsorption" in table.loc[table["kind"] == "model", "name"].tolist()
    True
    """
    return inspection.catalogue()


def describe(model: Model, *, preset: File | None = None, prices: File | None = None) -> pd.DataFrame:
    """List the inputs and outputs of a model.

    Parameters
    ----------
    model : str, path, function or Emulator
        A name from `catalogue`, a function, "file.py:function", an emulator, or an emulator's file.
    preset : str or path, optional
        A preset whose values are shown in place of the defaults.
    prices : str or path, optional
        The price book whose prices are shown.

    Returns
    -------
    pandas.DataFrame
        A row for each, with its `kind` ("input" or "output"), `name`, `unit`, `default`, `range`, `meaning` and
        `source`.

    Examples
    --------
    >>> table = sorpopt.describe("two-bed-chiller").set_index("name")
    >>> table.loc["hot_water_c", "unit"]
    '°C'
    """
    options = Options(preset=preset, prices=prices)
    return inspection.describe(options.model(model), options.preset_name)


def new(name: str, file: File | None = None) -> Path:
    """Write a bundled study or a price book to a file, for you to edit.

    Parameters
    ----------
    name : str
        The name of the study or the book, as `catalogue` lists it.
    file : path, optional
        The file to write, which must not exist yet. The default is NAME.toml in the working folder.

    Returns
    -------
    pathlib.Path
        The file that was written.

    Examples
    --------
    >>> print(sorpopt.new("compare", "mine.toml"))
    mine.toml
    """
    bundled = BUNDLED_STUDIES | BOOKS
    if name not in bundled:
        raise unknown("bundled study or price book", name, bundled)
    path: Path = as_path(file) or Path(f"{name}.toml")
    if path.exists():
        raise InputError(f"{path} exists already. Give another file name, or remove it first.")
    write_files(path.parent, {path.name: bundled[name].read_bytes()})
    return path


def weather(file: Data, *, tilt: float | None = None, azimuth: float | None = None, site: Reading = None) -> pd.Series:
    """Read a year of weather, and say what was understood.

    Parameters
    ----------
    file : path, DataFrame, (DataFrame, mapping) or None
        The weather. The pair is what pvlib's readers return, and None stands for the bundled year.
    tilt : float, optional
        The tilt of a plane from the horizontal, in degrees. A tilt or an azimuth adds the sun on that plane.
    azimuth : float, optional
        The direction that the plane faces, in degrees clockwise from north, so that 180 is south.
    site : mapping, optional
        Settings that say how to read the file, with the keys of a study's `[site]` table.

    Returns
    -------
    pandas.Series
        The location, the year's irradiation and temperatures, the columns that were used, and any repairs.

    Examples
    --------
    >>> summary = sorpopt.weather(None, tilt=30, site={"bundled_weather": "greensboro"})
    >>> print(summary["latitude"], summary["plane_kwh_m2"] > summary["ghi_kwh_m2"])
    36.1 True
    """
    opened = Options(weather=file, site=site).open_site()
    _warn(opened.warnings)
    if tilt is None and azimuth is None:
        return weather_summary(opened)
    return weather_summary(opened, plane_summary(opened, tilt, azimuth))


def loads(file: Data, *, site: Reading = None) -> pd.Series:
    """Read a year of loads, and say what was understood.

    Parameters
    ----------
    file : path or DataFrame
        A table with any of cooling, heating, hot water and electricity.
    site : mapping, optional
        Settings that say how to read the table, with the keys of a study's `[site]` table.

    Returns
    -------
    pandas.Series
        The annual total and the peak of each load, the columns that were used, and any repairs.

    Examples
    --------
    >>> import pandas as pd
    >>> year = pd.DataFrame({"cooling_kw": ([1.0] * 12 + [3.0] * 12) * 365})
    >>> print(sorpopt.loads(year)["cooling_kwh"])
    17520.0
    """
    opened = Options(loads=file, site=site).open_site()
    year = read_loads(opened.documents["loads"], opened.settings, lambda: opened.settings.utc_offset_h)
    _warn(year.account.warnings)
    return loads_summary(year)


def validate(*, weather: Data = None, loads: Data = None, site: Reading = None) -> pd.DataFrame:
    """Compute sorpopt's values for published, measured and independently solved cases.

    Parameters
    ----------
    weather, loads, site : optional
        A site, given as for `simulate`. The annual cases run only if weather is given: those of Mottillo (2006) if it
        is Montréal's, and otherwise those of Gupta (2011), which are meant for Phoenix.

    Returns
    -------
    pandas.DataFrame
        A row for each `model`, `case` and `quantity`, with `ours`, the `reference`, their `difference_percent`, the
        `source` and a `note`.

    Examples
    --------
    >>> table = sorpopt.validate().set_index(["model", "case", "quantity"]).sort_index()
    >>> print(abs(table.loc[("absorption-chiller", "design", "cop"), "difference_percent"]) < 1)
    True
    """
    return validation.validate(Options(weather=weather, loads=loads, site=site).open_site())
