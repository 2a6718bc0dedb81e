"""The variables of an arrival, their physical ranges, and the conventions for the angle."""

from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class Range:
    """The values that an impact can be simulated with, both ends included."""

    label: str
    unit: str
    low: float
    high: float

    def __str__(self) -> str:
        return f"{self.low:g} to {self.quote(self.high)}"

    def quote(self, value: float) -> str:
        """Return `value` with its unit."""
        number = f"{value:.0f}" if abs(value) >= 1e4 else f"{value:.4g}"
        return f"{number}{'' if self.unit == '°' else ' '}{self.unit}"


RANGES = {
    "speed": Range("speed", "m/s", 0.01, 150.0),
    "angle": Range("angle", "°", -89.9, 89.9),
    "plan_angle": Range("angle in plan", "°", -89.9, 89.9),
    "mass": Range("mass", "kg", 0.01, 1e6),
    "spin": Range("spin", "rad/s", -1000.0, 1000.0),
    "across": Range("position across", "m", -500.0, 500.0),
    "up": Range("position up", "m", -500.0, 500.0),
    "height": Range("height", "m", -200.0, 200.0),  # a block below its rolling height rolls
}
VARIABLES = tuple(RANGES)


@dataclass(frozen=True)
class AngleConvention:
    """A way to state the angle: the inclination below the horizontal is `offset + sign * stated`."""

    offset: float = 0.0
    sign: float = 1.0

    @classmethod
    def named(cls, angle_from: str, lean: float) -> "AngleConvention":
        """Return the convention `angle_from` for a fence that leans downslope by `lean` degrees."""
        return {"horizontal": cls(), "fence_normal": cls(lean), "fence_plane": cls(90 + lean, -1)}[angle_from]

    def to_horizontal(self, stated: np.ndarray) -> np.ndarray:
        return self.offset + self.sign * stated

    def to_stated(self, horizontal: np.ndarray) -> np.ndarray:
        return self.sign * (horizontal - self.offset)

    def range_of(self, name: str) -> Range:
        """Return the range of the variable `name` as it is stated."""
        limits = RANGES[name]
        if name != "angle":
            return limits
        low, high = sorted(self.to_stated(np.array([limits.low, limits.high])))
        return Range(limits.label, limits.unit, float(low), float(high))
