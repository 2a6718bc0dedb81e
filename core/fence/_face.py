"""Where the plane of a fence stands on its slope."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from talusnet.core.fence._ground import Ground
from talusnet.core.fence._scene import Point


@dataclass(frozen=True, kw_only=True)
class Face:
    """Maps a place on the net, `x` along the fence and `s` up it from the bottom cable, to the scene's axes."""

    lean: float  # degrees
    ground: Ground | None

    @property
    def gap(self) -> float:
        return self.ground.gap if self.ground else 0.0

    @property
    def skirt(self) -> float:
        return self.ground.skirt if self.ground else 0.0

    def points(self, x: ArrayLike, s: ArrayLike) -> np.ndarray:
        """Below s = 0 the skirt runs straight from the bottom cable to the ground upslope."""
        x, s = np.broadcast_arrays(np.asarray(x, dtype=float), np.asarray(s, dtype=float))
        lean = math.radians(self.lean)
        up = np.array([0.0, math.cos(lean), math.sin(lean)])
        points = (self.gap + np.maximum(s, 0))[..., None] * up
        if self.skirt:
            upslope = np.array(self.on_ground(0, -1))
            upslope /= np.linalg.norm(upslope)
            foot = self.gap * up @ upslope
            hem = (foot + math.sqrt(self.skirt**2 - self.gap**2 + foot**2)) * upslope
            points += (np.minimum(s, 0) / self.skirt)[..., None] * (self.gap * up - hem)
        points[..., 0] = x
        return points

    def point(self, x: float, s: float) -> Point:
        along, up, downslope = self.points(x, s).tolist()
        return along, up, downslope

    def on_ground(self, x: float, z: float) -> Point:
        return x, -z * math.tan(math.radians(self.ground.slope if self.ground else 0)), z
