"""Runs a frozen case through the public interface, and keeps what came out as plain data.

freeze.py stores these records for a release, and the tests make them again to compare.
"""

import json
import warnings
from contextlib import chdir
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd

import sorpopt
from tests.released.corrections import as_released

HERE = Path(__file__).parent
RELEASE = HERE / "0.1.0"
CHILLER_TABLE = HERE / "given/chiller.csv"  # an invented machine

# The peaks of invented buildings, in kW.
LOADS = {"mild": {"cooling": 7.0, "heating": 6.0}, "cold": {"cooling": 1.0, "heating": 9.0}}


def read(name):
    return json.loads((RELEASE / name).read_text(encoding="utf-8"))


@cache
def loads_by_formula(name):
    """Cooling on summer afternoons, heating on winter nights, and hot water each morning and evening."""
    hour = np.arange(8760)
    summer = -np.cos(2 * np.pi * (hour / 24 - 20) / 365)
    afternoon = np.cos(2 * np.pi * (hour % 24 - 15) / 24)
    warmth = 0.7 * summer + 0.3 * afternoon
    columns = {
        "cooling_kw": LOADS[name]["cooling"] * np.maximum(warmth - 0.1, 0),
        "heating_kw": LOADS[name]["heating"] * np.maximum(0.15 - warmth, 0),
        "hot_water_kw": np.where(np.isin(hour % 24, (7, 8, 19, 20)), 2.0, 0.05),
        "electricity_kw": 1.2 + 0.6 * afternoon,
    }
    return pd.DataFrame(columns, index=pd.date_range("2001-01-01", periods=8760, freq="h")).round(4)


def keywords(model, case):
    given = {name: value for name, value in case.items() if name != "designs"}
    if "loads" in given:
        given["loads"] = loads_by_formula(given["loads"])
    if model == "solar-tabulated":
        given["site"] = {**given.get("site", {}), "chiller_table": str(CHILLER_TABLE)}
    return given


def outputs(model, case):
    """The outputs of each design of a case, and the number of warnings that came with them."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        if "designs" in case:
            table = sorpopt.simulate_designs(model, pd.DataFrame(case["designs"]), jobs=1, **keywords(model, case))
            designs = table.to_dict("records")
        else:
            designs = [sorpopt.simulate(model, **keywords(model, case)).to_dict()]
    messages = {str(each.message) for each in caught if each.category.__name__ == "StudyWarning"}
    return {"outputs": designs, "warnings": len(as_released(messages))}


def hourly(model, case):
    """Each column's twelve monthly sums, and its sum over the noons, which moves if the hours shift."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)
        trace = sorpopt.simulate_hourly(model, **keywords(model, case))
    months = trace.groupby(trace.index.month).sum()
    noons = trace[trace.index.hour == 12].sum()
    return {
        "index": [trace.index.name, str(trace.index[0]), str(trace.index[-1]), len(trace)],
        "sums": {name: [*months[name], noons[name]] for name in trace},
    }


def cycle(model):
    """The statistics of each column of numbers, and the distinct values of each other column."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)
        trace = sorpopt.simulate_cycle(model)
    numbers = trace.select_dtypes("number")
    return {
        "statistics": {
            name: [float(each) for each in (column.iloc[0], column.min(), column.mean(), column.max(), column.iloc[-1])]
            for name, column in numbers.items()
        },
        "texts": {name: list(trace[name].unique()) for name in trace if name not in numbers},
    }


def attributes(instance):
    return [name for name in dir(instance) if not name.startswith("_")]


def outputs_with_files(case):
    """Those of a case that names its model, and may name files from this folder."""
    with chdir(HERE):
        return outputs(case["model"], {name: value for name, value in case.items() if name != "model"})
