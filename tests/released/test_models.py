"""Under the preset `defaults-0.1`, every model gives what release 0.1.0 gave.

The expected values were written by that release: see freeze.py.
"""

import pytest

from tests.released import recording
from tests.released.corrections import OLD_DEFAULTS, corrected
from tests.released.scales import LEAST_SHARE, changed_outputs, changed_series, size

DECLARED = recording.read("surface/models.json")
FROZEN = {model: recording.read(f"models/{model}.json") for model in DECLARED}


def on_old_defaults(record):
    """The theses' presets lie on those defaults too."""
    return {**record, "case": {"preset": OLD_DEFAULTS, **record["case"]}}


def cases_with(part):
    return [
        pytest.param(model, on_old_defaults(record), id=f"{model}:{name}")
        for model, records in FROZEN.items()
        for name, record in records.items()
        if part in record
    ]


@pytest.mark.parametrize(("model", "frozen"), cases_with("outputs"))
def test_outputs_are_the_releases(model, frozen):
    now = recording.outputs(model, frozen["case"])
    changes = [
        f"design {row}, {change}"
        for row, (new, old) in enumerate(zip(now["outputs"], frozen["outputs"], strict=True))
        for change in changed_outputs(new, corrected(old), DECLARED[model]["outputs"])
    ]
    assert not changes, "\n".join(changes)
    assert now["warnings"] == frozen["warnings"]


@pytest.mark.parametrize(("model", "frozen"), cases_with("hourly"))
def test_the_hourly_trace_is_the_releases(model, frozen):
    now = recording.hourly(model, frozen["case"])
    assert now["index"] == frozen["hourly"]["index"]

    sums = frozen["hourly"]["sums"]
    flows = {name: values for name, values in sums.items() if name.endswith("_kw")}
    states = {name: values for name, values in sums.items() if name not in flows}
    largest_flow = max(size(value) for values in flows.values() for value in values)
    changes = changed_series(now["sums"], flows, LEAST_SHARE * largest_flow) + changed_series(now["sums"], states)
    assert not changes, "\n".join(changes)


@pytest.mark.parametrize(("model", "frozen"), cases_with("cycle"))
def test_the_cycle_is_the_releases(model, frozen):
    now = recording.cycle(model)
    changes = changed_series(now["statistics"], frozen["cycle"]["statistics"])
    changes += changed_series(now["texts"], frozen["cycle"]["texts"])
    assert not changes, "\n".join(changes)
