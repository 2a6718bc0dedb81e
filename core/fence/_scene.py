"""What a fence looks like, for drawings and 3D views. Axes: x along the fence, y up, z horizontal and downslope."""

from dataclasses import dataclass

import numpy as np

Point = tuple[float, float, float]


@dataclass(frozen=True, kw_only=True)
class Part:
    """Straight segments of one kind, such as all the double twists."""

    name: str  # in the user's words: "single wire", "cable", "post"
    role: str  # "net", "cable", "clip", "brake" or "rigid"
    diameter: float  # m
    segments: np.ndarray  # rows of `Scene.segments`


@dataclass(frozen=True, kw_only=True)
class Support:
    """A fixed point that carries the fence."""

    name: str
    kind: str  # "tree", "anchor" or "post base"
    position: Point  # at ground level


@dataclass(frozen=True, kw_only=True)
class Dimension:
    """A length to mark on a drawing."""

    label: str
    start: Point
    end: Point


@dataclass(frozen=True, kw_only=True)
class Scene:
    """A fence as points and segments. The origin is on the ground below the centre of the net."""

    positions: np.ndarray  # (nodes, 3), m
    segments: np.ndarray  # (segments, 2), rows of `positions`
    parts: tuple[Part, ...]
    supports: tuple[Support, ...]
    dimensions: tuple[Dimension, ...]
    net_centre: Point
    ground_slope: float | None  # degrees, falling towards +z through the origin; None where there is no ground
