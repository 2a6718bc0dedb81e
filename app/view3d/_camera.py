"""Where the viewer stands. The camera turns as on a turntable, so that up stays up."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

_WIDEST_TANGENT = 0.36  # of half the field of view along the picture's longer side; any wider distorts
_MARGIN = 1.12


class View(NamedTuple):
    """A standard direction to look from."""

    azimuth: float
    elevation: float
    parallel: bool = False
    close: bool = False  # frames the place of the impact, not the whole fence


VIEWS = {
    "oblique": View(36, 22),
    "close": View(48, 12, close=True),
    "upslope": View(148, 42),
    "front": View(0, 0, parallel=True),
    "side": View(-90, 0, parallel=True),
    "top": View(0, 90, parallel=True),
}


@dataclass(frozen=True, kw_only=True)
class Camera:
    """Looks at `target` from `azimuth` degrees round from downslope and `elevation` degrees above the horizontal."""

    target: tuple[float, ...]
    azimuth: float
    elevation: float
    half_height: float  # m that half the picture's height spans at the target
    parallel: bool = False
    tangent: float = 0.25  # of half the vertical field of view

    @classmethod
    def framing(cls, points: np.ndarray, view: View, aspect: float) -> Self:
        """Return the camera that just holds `points` in a picture `aspect` times as wide as it is high."""
        camera = cls(
            target=(0, 0, 0), azimuth=view.azimuth, elevation=view.elevation, half_height=1, parallel=view.parallel
        )
        tangent = _WIDEST_TANGENT / max(aspect, 1.4)
        local = (camera.axes @ points.T).T  # stored by columns, which makes their extremes quick to find
        centre = (local.min(axis=0) + local.max(axis=0)) / 2
        spans = np.array([aspect, 1.0]) / _MARGIN
        # A nearer point needs more room, by as much as the frustum has narrowed at its depth.
        extra = 0.0 if view.parallel else (local[:, 2:] - centre[2]) * tangent * spans
        low, high = (local[:, :2] - extra).min(axis=0), (local[:, :2] + extra).max(axis=0)
        centre[:2] = (low + high) / 2
        half_height = max(float(((high - low) / 2 / spans).max()), 0.1)
        return replace(camera, target=tuple((centre @ camera.axes).tolist()), half_height=half_height, tangent=tangent)

    @property
    def axes(self) -> np.ndarray:
        """Unit vectors, as rows: to the right, up the picture, and towards the viewer."""
        turn, tilt = math.radians(self.azimuth), math.radians(self.elevation)
        right = np.array([math.cos(turn), 0.0, -math.sin(turn)])
        back = np.array([math.sin(turn) * math.cos(tilt), math.sin(tilt), math.cos(turn) * math.cos(tilt)])
        return np.array([right, np.cross(back, right), back])

    @property
    def distance(self) -> float:
        """From the viewer to the target, in m."""
        return self.half_height / self.tangent

    def orbited(self, right: float, up: float) -> Self:
        """Return the camera moved round its target by so many degrees."""
        elevation = min(max(self.elevation + up, -90.0), 90.0)
        return replace(self, azimuth=self.azimuth + right, elevation=elevation, parallel=False)

    def panned(self, right: float, up: float) -> Self:
        """Return the camera moved sideways, in heights of the picture."""
        shift = np.array([right, up, 0.0]) @ self.axes * 2 * self.half_height
        return replace(self, target=tuple((shift + self.target).tolist()))

    def zoomed(self, factor: float, right: float = 0.0, up: float = 0.0) -> Self:
        """Return the camera `factor` times closer, keeping still the point so many picture heights off the centre."""
        half_height = min(max(self.half_height / factor, 0.05), 1000.0)
        share = 1 - half_height / self.half_height
        return replace(self.panned(right * share, up * share), half_height=half_height)
