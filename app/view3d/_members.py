"""The moving parts of a fence: the net as lines, ropes and posts as tubes, and dots for clips and breaks."""

import numpy as np
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkFiltersCore import vtkTubeFilter

from talusnet.app.view3d._colours import Colour, Palette, Scale
from talusnet.app.view3d._meshes import actor, loose_mesh, mesh
from talusnet.app.view3d._subject import GROUPS, Pose
from talusnet.core.fence import Part, Scene

# True to scale a cable would be thinner than a pixel, so each role has a least width, in points.
_LEAST_WIDTH = {"cable": 2.2, "brake": 6.5, "rigid": 4.5}
_WIDEST_LINE = 2.0
_WIRE_SHARE = 0.11  # a wire's least width over its length: the net is as see-through from afar as from near
_ARC = np.linspace(0, 1, 4)[:, None]  # where a side of a ring is bent, along its chord
_RING_SPARE = 1.07  # a ring's drawn length over the sum of its chords in the fence at rest
_ROUNDEST = np.pi / np.sqrt(8)  # the same ratio for a circle


class Member:
    """One part. Its segments share no points, so that each has its own colour and can vanish when it breaks."""

    def __init__(self, scene: Scene, part: Part, palette: Palette) -> None:
        self._part, self._palette = part, palette
        self._ends = scene.segments[part.segments]
        self._group = next((group for group, roles in GROUPS.items() if part.role in roles), "")
        corners = scene.positions[self._ends]
        self._length = float(np.median(np.linalg.norm(corners[:, 1] - corners[:, 0], axis=1)))
        self._is_rings = part.role == "net" and _are_loops_of_four(self._ends)
        count = len(_ARC) if self._is_rings else 2
        nodes = np.arange(len(corners) * count).reshape(-1, count)
        lines = np.stack([nodes[:, :-1], nodes[:, 1:]], axis=-1).reshape(-1, 2)
        self._data = mesh(np.zeros((nodes.size, 3)), lines, np.full((nodes.size, 4), 255))
        self._points = vtk_to_numpy(self._data.GetPoints().GetData()).reshape(-1, count, 3)
        self._colours = vtk_to_numpy(self._data.GetPointData().GetScalars()).reshape(-1, count, 4)
        self._tubes = None
        if part.role != "net":
            self._tubes = vtkTubeFilter()
            self._tubes.SetInputData(self._data)
            self._tubes.SetNumberOfSides(10 if len(self._ends) < 100 else 5)
            self._tubes.SetCapping(part.role != "cable")
        self.actor = actor(self._tubes or self._data, lit=self._tubes is not None)

    def update(self, pose: Pose, scales: dict[str, Scale], metres_per_point: float, pixels_per_point: float) -> None:
        """Move to `pose`."""
        corners = pose.positions.take(self._ends, axis=0)
        self._points[:] = _bowed(corners, _RING_SPARE * 4 * self._length) if self._is_rings else corners
        broken = pose.broken[self._part.segments]
        self._points[broken] = self._points[broken, :1]
        if pose.values is not None and self._group in scales:
            steps = scales[self._group].steps(pose.values[self._part.segments])
            self._colours[:] = self._palette.table.take(steps, axis=0)[:, None]
        else:
            self._colours[..., :3] = self._palette.roles[self._part.role]
        self._data.GetPoints().Modified()
        self._data.GetPointData().GetScalars().Modified()

        if self._tubes:
            self._tubes.SetRadius(max(self._part.diameter, _LEAST_WIDTH[self._part.role] * metres_per_point) / 2)
        else:
            width = min(max(self._part.diameter, self._length * _WIRE_SHARE) / metres_per_point, _WIDEST_LINE)
            self.actor.GetProperty().SetLineWidth(max(round(width * pixels_per_point), 1))


def _are_loops_of_four(ends: np.ndarray) -> bool:
    return len(ends) % 4 == 0 and bool((np.roll(ends[:, 0].reshape(-1, 4), -1, axis=1).ravel() == ends[:, 1]).all())


def _bowed(corners: np.ndarray, loop_length: float) -> np.ndarray:
    """Return points on the sides of four-node rings, bowed out by their spare length: slack rings are round."""
    start, chord = corners[:, 0], corners[:, 1] - corners[:, 0]
    lengths = np.linalg.norm(chord, axis=1).reshape(-1, 4)
    ratio = np.clip(loop_length / (lengths.sum(axis=1, keepdims=True) + 1e-9), 1, _ROUNDEST)
    rise = (lengths * np.sqrt(3 / 8 * (ratio - 1))).reshape(-1, 1)  # of a shallow parabola with that spare length
    outward = start + chord / 2 - np.repeat(start.reshape(-1, 4, 3).mean(axis=1), 4, axis=0)
    outward *= rise / (np.linalg.norm(outward, axis=1, keepdims=True) + 1e-9)
    return start[:, None] + _ARC * chord[:, None] + 4 * _ARC * (1 - _ARC) * outward[:, None]


class Dots:
    """A dot on one end of each of some segments. Clips have no length, and a break's middle would hang in the hole."""

    def __init__(self, nodes: np.ndarray, colour: Colour) -> None:
        self._nodes = nodes
        self.actor = actor(loose_mesh(np.zeros((1, 1, 3))), colour, lit=False)

    def update(self, pose: Pose, shown: np.ndarray, pixels: float) -> None:
        """Move to `pose`, showing the dots where `shown` is true."""
        self.actor.SetVisibility(bool(shown.any()))
        if shown.any():
            self.actor.GetMapper().SetInputData(loose_mesh(pose.positions[self._nodes[shown], None]))
            self.actor.GetProperty().SetPointSize(round(pixels))
