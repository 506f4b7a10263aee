"""A zone under constant weather. The expected values are its steady heat and moisture balances, by hand."""

from types import SimpleNamespace

import numpy as np
import pytest

from physics.site.buildings import OFFICE, House, SetPoints, archetype_zone, house_zone
from physics.site.house import Peaks, zone_loads

HOUSE = House(
    conductance=400.0, heat_capacity=25e6, solar_aperture=4.0, internal_gains=700.0, leave_hour=9.0, return_hour=16.0
)
STEADY = SetPoints(cool_above=297.0, heat_below=294.0, away_cool_above=297.0, away_heat_below=294.0)
AMPLE = Peaks(1e9, 1e9)


def constant(air, ghi=0.0, humidity=0.0):
    columns = {"air": air, "ghi": ghi, "humidity": humidity, "pressure": 101325.0}
    return SimpleNamespace(**{name: np.full(8760, value) for name, value in columns.items()})


def house_loads(weather, set_points=STEADY, ventilation=0.0):
    return zone_loads(house_zone(HOUSE, set_points, ventilation, weather), AMPLE)


def test_constant_weather_gives_the_steady_heat_balance():
    hot, cold = (house_loads(constant(air, ghi=100.0)) for air in (307.0, 274.0))
    assert hot.cooling == pytest.approx(400 * 10 + 700 + 400)
    assert cold.heating == pytest.approx(400 * 20 - 700 - 400)
    assert not hot.heating.any() and not cold.cooling.any()


def test_the_house_floats_on_weekdays_from_nine_to_four():
    days = house_loads(constant(307.0), STEADY._replace(away_cool_above=320.0)).cooling.reshape(365, 24)
    assert [list(np.flatnonzero(day == 0)) for day in days[:7]] == [list(range(9, 16))] * 5 + [[]] * 2


def test_humid_ventilation_adds_its_latent_heat_only_while_the_house_is_cooled():
    """At 297 K water's vapour pressure is 2,958 Pa and its latent heat 2,444 kJ/kg, by the steam tables."""
    indoors = 0.622 * 0.6 * 2958 / (101325 - 0.6 * 2958)
    humid, dry = (house_loads(constant(307.0, humidity=each), ventilation=0.05) for each in (0.02, 0.005))
    assert dry.cooling == pytest.approx(400 * 10 + 700)
    assert humid.cooling - dry.cooling == pytest.approx(1.2 * 0.05 * (0.02 - indoors) * 2444e3, rel=0.003)
    assert not house_loads(constant(294.0, humidity=0.015), ventilation=0.05).cooling.any()


def test_an_office_is_ventilated_only_in_working_hours():
    """Its 4,982 m² have 1,996 m² of facade, a third of it glass, under 1,661 m² of roof."""
    heating = zone_loads(archetype_zone(OFFICE, 4982, STEADY, 3.0, constant(254.0)), AMPLE).heating
    envelope = 1996 * (0.33 * 3.24 + 0.67 * 0.48 + 0.3e-3 * 1.2 * 1006) + 1661 * 0.36
    assert heating[3] == pytest.approx(40 * envelope - 4982 * 0.1 * 21.52, rel=1e-3)
    assert heating[10] == pytest.approx(40 * (envelope + 3 * 1.2 * 1006) - 4982 * (21.52 + 70 / 14), rel=2e-3)
