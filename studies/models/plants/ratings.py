"""The seasonal ratings of a heat pump, each by the name that its label gives it.

The kernel takes `seer` and `hspf`. By default each follows from the EU's rating, and that from the US rating of 2023,
so whichever one is set reaches the kernel.
"""

from dataclasses import dataclass, replace

import numpy as np

from physics.machines import heat_pump
from physics.machines.heat_pump import BTU_PER_WH
from studies.declare.inputs import Derived, Input, Number
from studies.declare.model import DesignSpace, Model
from studies.declare.values import Values, compact

_EXACT_DIGITS = 12  # beyond which the way through the EU's rating leaves only round-off
_MINIMUM = "the US minimum for a split heat pump since 2023"
_EU_SEASON = "converted over the EU's rating season, of EN 14825"


@dataclass(frozen=True, kw_only=True)
class _Ratings:
    """Three ways to state the efficiency of one service."""

    equipment: str
    name: str  # of the US rating before 2023, in Btu/Wh
    valid: tuple[float, float]
    in_0_1: float
    us_name: str  # of the US rating since 2023, in Btu/Wh
    us_minimum: float
    us_share: float  # that rating over the earlier one, for the same unit
    eu_name: str  # of the EU's rating, in W/W
    eu_label: str
    per_eu: float  # the earlier US rating over the EU's, for a heat pump that follows the weather
    # These two are assumptions.
    least_likely_us: float  # below this, a US rating looks like one of the EU's
    most_likely_eu: float  # and above this, the reverse

    def _per_eu(self, values: Values) -> float:
        return self.per_eu if values["heat_pump"] == "weather" else BTU_PER_WH

    def _unless_set(self, rating: float) -> Derived:
        """It is no plain number, since a stored study would then set it beside the rating that the user gave."""
        return Derived(f"{rating:g}, unless {self.eu_name} or {self.name} is set", lambda *_: rating)

    @property
    def inputs(self) -> tuple[Input, ...]:
        name, us_name, eu_name = self.name, self.us_name, self.eu_name
        low, high = self.valid
        from_us = Derived(
            f"from {us_name}", lambda values, _: compact(values[us_name]) / self.us_share / self._per_eu(values)
        )
        from_eu = Derived(
            f"{us_name} / {self.us_share:g}, or from {eu_name}",
            lambda values, _: np.round(compact(values[eu_name]) * self._per_eu(values), _EXACT_DIGITS),
        )
        # fmt: off
        return (
            Number(us_name, "Btu/Wh", f"{us_name.upper()}: of {self.equipment}, by the US test of 2023",
                   self._unless_set(self.us_minimum), (round(low * self.us_share, 2), high), _MINIMUM,
                   role="efficiency", yields_to=name, excludes=(eu_name, name),
                   default_in_0_1=self._unless_set(self.in_0_1 * self.us_share)),
            Number(eu_name, "-", f"{self.eu_label}: of {self.equipment}, in W/W as on an EU energy label", from_us,
                   (1, high), _EU_SEASON, role="efficiency", yields_to=name, excludes=(name,)),
            Number(name, "Btu/Wh", f"{name.upper()}: of {self.equipment}, by the US test before 2023", from_eu,
                   self.valid, f"{_MINIMUM}, which is stated in both ratings", role="efficiency"),
        )
        # fmt: on

    def _stated(self, space: DesignSpace) -> str:
        """The rating that the kernel's value comes from: the last that does not follow from the one before it."""
        us, eu, final = (np.array(space.ranges[name]) for name in (self.us_name, self.eu_name, self.name))
        if not np.allclose(final, eu * self._per_eu(space.choices)):
            return self.name
        if not np.allclose(final, us / self.us_share):
            return self.eu_name
        return self.us_name

    def is_default(self, space: DesignSpace) -> bool:
        usual = self.in_0_1 if space.on_old_defaults else self.us_minimum / self.us_share
        return bool(np.allclose(space.ranges[self.name], usual))

    def mix_ups(self, space: DesignSpace) -> list[str]:
        """A warning if the rating looks like a number from the other kind of label."""
        stated = self._stated(space)
        low, high = space.ranges[stated]
        if stated == self.eu_name and low > self.most_likely_eu:
            return [
                f"{stated} = {low:g} is very high for an EU rating, which is in W/W. If it is from a US label, in "
                f"Btu/Wh, set {self.us_name} or {self.name} in its place."
            ]
        if stated != self.eu_name and high < self.least_likely_us:
            return [
                f"{stated} = {high:g} is a US rating, in Btu/Wh, and so a COP of only {high / BTU_PER_WH:.2g}. If it "
                f"is from an EU label, in W/W, set {self.eu_name} in its place."
            ]
        return []


COOLING = _Ratings(
    equipment="a heat pump or air-cooled chiller",
    name="seer",
    valid=(5, 40),
    in_0_1=13.0,
    us_name="seer2",
    us_minimum=14.3,
    us_share=heat_pump.SEER2_PER_SEER,
    eu_name="eu_seer",
    eu_label="EU SEER",
    per_eu=heat_pump.SEER_PER_EU_SEER,
    least_likely_us=9.5,
    most_likely_eu=11.0,
)
HEATING = _Ratings(
    equipment="a heat pump",
    name="hspf",
    valid=(3.412, 20),
    in_0_1=9.0,
    us_name="hspf2",
    us_minimum=7.5,
    us_share=heat_pump.HSPF2_PER_HSPF,
    eu_name="scop",
    eu_label="SCOP",
    per_eu=heat_pump.HSPF_PER_SCOP,
    least_likely_us=6.0,
    most_likely_eu=6.5,
)


def warnings(space: DesignSpace) -> list[str]:
    return [text for each in (COOLING, HEATING) if each.name in space.ranges for text in each.mix_ups(space)]


def with_old_ratings(model: Model) -> Model:
    """A plant with the ratings of version 0.1 in each preset that lies on that version's defaults.

    They are a preset's values and not defaults, because a preset gives way when another rating is set.
    """
    old = {each.name: (each.in_0_1, "Gupta (2011), Table 5.2") for each in (COOLING, HEATING) if model.has(each.name)}
    presets = {
        name: replace(preset, values={**old, **preset.values}) if preset.on_old_defaults and not preset.file else preset
        for name, preset in model.presets.items()
    }
    return replace(model, presets=presets)
