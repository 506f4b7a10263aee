"""Sunlight on a tilted plane. pvlib places the sun and models the sky, once per site."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numba.extending import register_jitable

from physics.fluids import water
from physics.numerics.compiled import OPTIONS, Record, equation, float_fields, on_arrays, records
from physics.numerics.lanes import Lanes, maximum
from physics.units import HOUR_STARTS, Floats

SKY_MODELS = ("perez", "isotropic")

# An hour's light in parts that no orientation changes, so that a kernel can face each design its own way.
LIGHT = np.dtype(
    float_fields(
        "sun_east",  # with the next two: W/m² from the sun and the sky around it, as a vector
        "sun_north",
        "sun_up",
        "direct",  # the length of that vector
        "dome",  # W/m² on the horizontal from the even part of the sky
        "horizon",  # W/m² on a wall from the band at the horizon
        "ground",  # W/m² falling on the ground
    )
)


class Plane(NamedTuple):
    """A surface's unit normal, and the share of each diffuse part that reaches it."""

    east: Floats
    north: Floats
    up: Floats
    dome_view: Floats
    horizon_view: Floats
    ground_view: Floats


def plane(tilt: Floats, azimuth: Floats, albedo: Floats) -> Plane:
    """A plane at `tilt` degrees from the horizontal, whose `azimuth` runs clockwise from north in degrees."""
    sine = np.sin(np.radians(tilt))
    cosine = np.cos(np.radians(tilt))
    bearing = np.radians(azimuth)
    return Plane(
        east=sine * np.sin(bearing),
        north=sine * np.cos(bearing),
        up=cosine,
        dome_view=(1 + cosine) / 2,
        horizon_view=sine,
        ground_view=albedo * (1 - cosine) / 2,
    )


@register_jitable(forceinline=True, **OPTIONS)
def projected_beam(light: Record, facing: Plane) -> Lanes:
    """W/m² of direct light on a plane; negative from behind it."""
    return facing.east * light.sun_east + facing.north * light.sun_north + facing.up * light.sun_up


@equation
def absorbable_irradiance(light: Record, facing: Plane, modifier: Lanes) -> Lanes:
    """W/m² on a plane, weighted by the incidence angle modifier 1 - b₀ (1 / cos θ - 1).

    Over an evenly bright hemisphere that modifier averages 1 / (1 + b₀), which diffuse light takes.
    With b₀ = 0 this is the plane irradiance.
    """
    direct = maximum((1 + modifier) * projected_beam(light, facing) - modifier * light.direct, 0.0)
    diffuse = facing.dome_view * light.dome + facing.horizon_view * light.horizon + facing.ground_view * light.ground
    return maximum(direct + diffuse / (1 + modifier), 0.0)


def irradiance(light: np.recarray, facing: Plane) -> Floats:
    """The irradiance on one plane in each hour, in W/m²."""
    return on_arrays(absorbable_irradiance)(light, facing, modifier=0.0)


class SunPosition(NamedTuple):
    """The sun's place in the sky in each hour."""

    zenith: Floats  # degrees, as it appears through the air
    azimuth: Floats  # degrees clockwise from north


@dataclass(frozen=True, eq=False)
class Weather:
    """A year of hourly means in local standard time. The first hour starts at midnight on 1 January."""

    name: str
    latitude: float
    longitude: float
    utc_offset: float  # h
    elevation: float  # m
    ghi: Floats  # W/m², like the next two
    dni: Floats
    dhi: Floats
    air: Floats  # K
    vapour_pressure: Floats  # Pa
    pressure: Floats  # Pa
    wind: Floats  # m/s
    sun_offset: float = 0.0  # h after the middle of each hour on which its irradiance is centred

    @property
    def towards_equator(self) -> float:
        """The azimuth that faces the noon sun, in degrees."""
        return 180.0 if self.latitude >= 0 else 0.0

    @cached_property
    def humidity(self) -> Floats:
        """The kg of vapour for each kg of dry air, in each hour."""
        return water.MOLAR_MASS_RATIO * self.vapour_pressure / (self.pressure - self.vapour_pressure)

    @cached_property
    def wet_bulb(self) -> Floats:
        """The air's wet bulb in each hour, in K."""
        return water.wet_bulb(self.air, self.vapour_pressure, self.pressure)

    @cached_property
    def sun(self) -> SunPosition:
        """The sun's position at the time on which each hour's irradiance is centred."""
        import pandas as pd
        import pvlib

        middle = HOUR_STARTS + np.timedelta64(round(3600 * (0.5 + self.sun_offset - self.utc_offset)), "s")
        position = pvlib.solarposition.get_solarposition(
            pd.DatetimeIndex(middle, tz="UTC"), self.latitude, self.longitude, self.elevation
        )
        return SunPosition(zenith=position["apparent_zenith"].to_numpy(), azimuth=position["azimuth"].to_numpy())

    def light(self, sky_model: str) -> np.recarray:
        """A record of LIGHT for each hour."""
        import pvlib

        zenith, azimuth = self.sun
        direct = self.dni
        dome = self.dhi
        horizon = np.zeros_like(self.dhi)
        if sky_model == "perez":
            # Read pvlib's three parts of the sky off a plane that sees them all, and undo its geometry.
            probe = 45.0
            parts = pvlib.irradiance.perez(
                surface_tilt=probe,
                surface_azimuth=azimuth,
                dhi=self.dhi,
                dni=self.dni,
                dni_extra=pvlib.irradiance.get_extra_radiation(np.arange(len(zenith)) // 24 + 1),
                solar_zenith=zenith,
                solar_azimuth=azimuth,
                airmass=pvlib.atmosphere.get_relative_airmass(zenith),
                return_components=True,
            )
            seen = parts["poa_sky_diffuse"] > 0  # elsewhere the sun is down, and the twilight is even
            slope = np.radians(probe)
            direct = direct + np.where(seen, parts["poa_circumsolar"] / np.cos(np.radians(zenith) - slope), 0)
            dome = np.where(seen, parts["poa_isotropic"] / ((1 + np.cos(slope)) / 2), dome)
            horizon = np.where(seen, parts["poa_horizon"] / np.sin(slope), 0)
        to_sun = plane(zenith, azimuth, albedo=np.zeros(1))  # its normal points at the sun
        columns = {
            "sun_east": direct * to_sun.east,
            "sun_north": direct * to_sun.north,
            "sun_up": direct * to_sun.up,
            "direct": direct,
            "dome": dome,
            "horizon": horizon,
            "ground": self.ghi,
        }
        return records(columns, LIGHT)

    def plane_irradiance(self, tilt: float, azimuth: float, albedo: float, sky_model: str) -> Floats:
        """The irradiance on a tilted plane in each hour, in W/m²."""
        facing = plane(np.asarray(tilt), np.asarray(azimuth), np.asarray(albedo))
        return irradiance(self.light(sky_model), facing)
