"""What is shown: a fence at rest or a recorded impact, and its state at any instant."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from talusnet.core.fence import Scene
from talusnet.core.impact import Frames

# The roles that share one colour scale. A rope carries some thirty times the force of a wire, so each has its own.
GROUPS = {"net": ("net",), "ropes": ("cable", "brake")}


def deepest_frame(frames: Frames) -> int:
    """Return the frame that best shows an impact: the one in which the net is pushed farthest while it is loaded."""
    net = segments_of(frames.scene, GROUPS["net"])
    load = np.array([np.abs(force[net]).sum() for force in frames.force])
    depth = frames.block_position[:, 2]
    return int(np.argmax(np.where(load >= 0.7 * load.max(), depth, -np.inf)))


def segments_of(scene: Scene, roles: tuple[str, ...]) -> np.ndarray:
    """Return the segments of the parts that have one of these roles."""
    return np.concatenate([np.empty(0, int), *(part.segments for part in scene.parts if part.role in roles)])


@dataclass(frozen=True, kw_only=True, eq=False)
class Pose:
    """One instant."""

    positions: np.ndarray  # (nodes, 3)
    values: np.ndarray | None  # (segments,), what the colours stand for
    broken: np.ndarray  # (segments,)
    path: np.ndarray  # (points, 3), of the block so far; empty with no block
    rotation: np.ndarray  # (3, 3), of the block


@dataclass(frozen=True, kw_only=True, eq=False)
class Subject:
    """A fence, with a block beside it for scale or with the frames of an impact."""

    scene: Scene
    frames: Frames | None = None
    block_radius: float | None = None
    block_vertices: np.ndarray | None = None

    @classmethod
    def of_impact(cls, frames: Frames) -> Self:
        """Return the subject that plays `frames`."""
        return cls(
            scene=frames.scene, frames=frames, block_radius=frames.block_radius, block_vertices=frames.block_vertices
        )

    def pose(self, time: float, colouring: str) -> Pose:
        """Return the state at `time`, interpolated between frames. A segment is whole until a frame shows it broken."""
        frames = self.frames
        if frames is None:
            whole = np.zeros(len(self.scene.segments), bool)
            return Pose(positions=self.scene.positions, values=None, broken=whole, path=self._path, rotation=np.eye(3))
        place = float(np.interp(time, frames.time, np.arange(len(frames.time))))
        before = int(place)
        after, share = min(before + 1, len(frames.time) - 1), place - before

        def blend(rows: np.ndarray) -> np.ndarray:
            return rows[before] + share * (rows[after] - rows[before])

        left, _, right = np.linalg.svd(blend(frames.block_rotation))  # the nearest rotation to the blend
        return Pose(
            positions=blend(frames.positions),
            values=None if colouring == "part" else np.abs(blend(getattr(frames, colouring))),
            broken=frames.broken[before],
            path=np.vstack([frames.block_position[: before + 1], blend(frames.block_position)]),
            rotation=left @ right,
        )

    @cached_property
    def peaks(self) -> dict[str, dict[str, float]]:
        """The largest value over the whole impact, by colouring and then by group; empty for a fence at rest."""
        peaks = {}
        for colouring in ("force", "plastic_strain") if self.frames else ():
            rows = getattr(self.frames, colouring)
            largest = np.nan_to_num(np.fmax(np.fmax.reduce(rows), -np.fmin.reduce(rows)), posinf=0.0)
            members = {group: segments_of(self.scene, roles) for group, roles in GROUPS.items()}
            peaks[colouring] = {group: float(largest[found].max()) for group, found in members.items() if len(found)}
        return peaks

    @cached_property
    def drawn(self) -> np.ndarray:
        """The segments that belong to a part. The others are no real members."""
        return segments_of(self.scene, tuple(part.role for part in self.scene.parts))

    @cached_property
    def outline(self) -> np.ndarray:
        """Points that a view of the whole must hold: the fence at rest and at its deepest, its supports, the block."""
        nodes = np.flatnonzero(np.bincount(self.scene.segments[self.drawn].ravel()))
        supports = np.reshape([support.position for support in self.scene.supports], (-1, 3))
        points = [self.scene.positions[nodes], supports, self._around(self._path, self.block_radius or 0.0)]
        if self.frames:
            points.append(self.frames.positions[len(self._path) - 1, nodes])
        joined = np.vstack(points)
        return joined[np.isfinite(joined).all(axis=1)]

    @cached_property
    def close_outline(self) -> np.ndarray:
        """Points that a close view must hold: the block's path, and the fence's full height on either side of it."""
        centre = np.array(self.scene.net_centre)
        net = self.scene.positions[self.scene.segments[segments_of(self.scene, GROUPS["net"]), 0]]
        half_height = net[:, 1].max() - centre[1]
        across = np.clip(self._path[-1, 0], net[:, 0].min(), net[:, 0].max()) if len(self._path) else centre[0]
        reach = max(half_height, 0.8 * np.ptp(self._path[:, 2])) if len(self._path) else 3 * half_height
        near = net[np.abs(net[:, 0] - across) <= reach]
        return np.vstack([near, self._around(self._path, 1.6 * (self.block_radius or 0.0))])

    @cached_property
    def _path(self) -> np.ndarray:
        """The block's centre until the net is at its deepest; at rest, one point a little upslope of the net."""
        if self.frames:
            return self.frames.block_position[: deepest_frame(self.frames) + 1]
        if self.block_radius is None:
            return np.empty((0, 3))
        slope = np.radians(self.scene.ground_slope or 0.0)
        return np.array([self.scene.net_centre]) + 2.5 * self.block_radius * np.array([0, np.sin(slope), -1.0])

    @staticmethod
    def _around(points: np.ndarray, reach: float) -> np.ndarray:
        return (points[:, None] + reach * np.vstack([np.eye(3), -np.eye(3)])).reshape(-1, 3)
