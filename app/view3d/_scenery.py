"""What stands still: the ground with its grid, and the trees, anchors and post bases."""

import numpy as np
from vtkmodules.vtkFiltersSources import vtkConeSource, vtkCubeSource, vtkSphereSource
from vtkmodules.vtkRenderingCore import vtkActor

from talusnet.app.view3d._camera import Camera
from talusnet.app.view3d._colours import Colour, Palette, round_up
from talusnet.app.view3d._meshes import actor, loose_mesh, mesh, quads
from talusnet.app.view3d._subject import Subject
from talusnet.core.fence import Support

_SUNK = 0.02  # m by which the ground is drawn low, so that it does not hide a wire lying on it


class Scenery:
    """The surroundings of a subject. Trees and foundations are symbols: their sizes are not part of the model."""

    def __init__(self, subject: Subject, palette: Palette) -> None:
        scene = subject.scene
        self._palette = palette
        self._fall = np.tan(np.radians(scene.ground_slope or 0.0))
        low, high = subject.outline.min(axis=0), subject.outline.max(axis=0)
        self.grid_spacing = max(round_up((high[0] - low[0]) / 60), 0.5 if high[0] - low[0] < 8 else 1.0)
        self._trees: list[tuple[float, vtkActor, list[vtkActor]]] = []
        has_ground = scene.ground_slope is not None
        self._level = self._ground(low, high, solid=has_ground)
        # Seen square on from the side or the front, a level grid is a mere line, so an upright one stands in.
        self._upright = {0: self._backdrop(0, low, high, cut=has_ground)}
        if not scene.ground_slope:
            self._upright[2] = self._backdrop(2, low, high, cut=has_ground)
        self.actors = [*self._level, *(item for items in self._upright.values() for item in items)]
        size = float(np.clip(scene.net_centre[1] / 8, 0.07, 0.25))
        for support in scene.supports:
            if support.kind == "tree":
                self.actors += self._tree(support, scene.positions, size)
            else:
                self.actors.append(self._foundation(support, size))

    def update(self, camera: Camera, pixels_per_point: float) -> None:
        """Hide what would stand between `camera` and the fence."""
        towards_viewer = camera.axes[2]
        square_on = (items for axis, items in self._upright.items() if abs(towards_viewer[axis]) > 0.9999)
        shown = next(square_on, self._level) if camera.parallel else self._level
        for items in (self._level, *self._upright.values()):
            for item in items:
                item.SetVisibility(items is shown)
                item.GetProperty().SetLineWidth(max(round(pixels_per_point * 0.8), 1))
        for side, trunk, crown in self._trees:
            clear = side * towards_viewer[0] < 0.9
            trunk.SetVisibility(bool(clear))
            for tier in crown:
                tier.SetVisibility(bool(clear and camera.elevation < 35))

    def _ground(self, low: np.ndarray, high: np.ndarray, *, solid: bool) -> list[vtkActor]:
        """Return the grid and, if `solid`, the surface. Both fade into the background at their edges."""
        step = self.grid_spacing
        margin = max(0.2 * (high[0] - low[0]), 5 * step)
        x, z = (
            step * np.arange(np.floor((low[axis] - margin) / step), np.ceil((high[axis] + margin) / step) + 1)
            for axis in (0, 2)
        )
        inside_x, inside_z = (np.clip(np.minimum(v - v[0], v[-1] - v) / (0.8 * margin), 0, 1) for v in (x, z))
        strength = np.outer(*(v * v * (3 - 2 * v) for v in (inside_x, inside_z))).reshape(-1, 1)
        along, down = (v.ravel() for v in np.meshgrid(x, z, indexing="ij"))
        points = np.column_stack([along, -self._fall * down - _SUNK, down])
        index = np.arange(len(points)).reshape(len(x), len(z))

        def faded(colour: Colour) -> np.ndarray:
            return (strength * colour + (1 - strength) * self._palette.background).round()

        pairs = [(index[:-1], index[1:]), (index[:, :-1], index[:, 1:])]
        lines = np.vstack([np.stack(pair, axis=-1).reshape(-1, 2) for pair in pairs])
        grid = actor(mesh(points, lines, faded(self._palette.grid)), lit=False)
        if not solid:
            return [_behind_all(grid)]  # block and net may sink below it, and it must not seem to cut them
        surface = actor(mesh(points - (0, _SUNK, 0), quads(index.T), faded(self._palette.ground)), lit=False)
        surface.GetProperty().BackfaceCullingOn()  # from below, the fence still shows
        return [grid, surface]

    def _backdrop(self, axis: int, low: np.ndarray, high: np.ndarray, *, cut: bool) -> list[vtkActor]:
        """Return a grid square to `axis` and, if `cut`, the earth as a section through it shows."""
        count = np.ceil(3 * np.abs([low, high]).max() / self.grid_spacing)
        ticks = self.grid_spacing * np.arange(-count, count + 1)
        sideways, up = np.eye(3)[2 - axis], np.eye(3)[1]
        ends = ticks[[0, -1], None]
        lines = [ticks[:, None, None] * one + ends * other for one, other in ((sideways, up), (up, sideways))]
        actors = [_behind_all(actor(loose_mesh(np.vstack(lines)), self._palette.grid, lit=False))]
        if cut:
            surface = ends * (sideways - self._fall * sideways[2] * up) - 2 * _SUNK * up
            earth = loose_mesh(np.vstack([surface, surface[::-1] - 3 * ticks[-1] * up])[None])
            actors.append(_behind_all(actor(earth, self._palette.earth, lit=False), 0.9999))
        return actors

    def _tree(self, support: Support, positions: np.ndarray, radius: float) -> list[vtkActor]:
        """Return a trunk that passes just behind the ends of the cables, and a crown above them."""
        foot = np.array(support.position)
        side = float(np.sign(foot[0]))
        tied = positions[np.abs(positions[:, 0] - foot[0]) < 0.05]
        top = tied[tied[:, 1].argmax()] if len(tied) else foot + (0, positions[:, 1].max(), 0)
        height = max(top[1] - foot[1], 1.0)
        lean = np.array([0.0, height, top[2] - foot[2]])
        crown_foot = foot + 1.1 * lean + (0, 0.4 * height, 0)
        spine = np.array([foot - 0.12 * lean, foot + 0.1 * lean, foot + 1.1 * lean, crown_foot, crown_foot])
        spine[:, 0] += side * radius * 0.8
        turn = np.linspace(0, 2 * np.pi, 15)
        circle = np.column_stack([np.cos(turn), 0 * turn, -np.sin(turn)])
        rings = spine[:, None] + radius * np.array([1.45, 1.05, 0.88, 0.8, 0])[:, None, None] * circle
        trunk = actor(loose_mesh(quads(rings)), self._palette.bark)
        crown = []
        for tier in range(3):
            cone = vtkConeSource()
            cone.SetDirection(0, 1, 0)
            cone.SetResolution(9)
            cone.SetHeight(0.6 * height)
            cone.SetRadius((0.36 - 0.08 * tier) * height)
            cone.SetCenter(*(spine[-1] + (0, (0.25 + 0.28 * tier) * height, 0)))
            crown.append(actor(cone, self._palette.needles))
        self._trees.append((side, trunk, crown))
        return [trunk, *crown]

    def _foundation(self, support: Support, size: float) -> vtkActor:
        if support.kind == "anchor":
            source = vtkSphereSource()
            source.SetRadius(0.7 * size)
            source.SetThetaResolution(12)
        else:
            source = vtkCubeSource()
            source.SetBounds(-1.3 * size, 1.3 * size, -1.6 * size, 0.2 * size, -1.3 * size, 1.3 * size)
        result = actor(source, self._palette.concrete)
        result.SetPosition(*support.position)
        return result


def _behind_all(item: vtkActor, depth: float = 0.99999) -> vtkActor:
    """Make `item` draw at the back of the picture, wherever it stands."""
    step = "//VTK::PositionVC::Impl"
    code = f"{step}\ngl_Position.z = {depth} * gl_Position.w;\n"
    item.GetShaderProperty().AddVertexShaderReplacement(step, True, code, False)
    return item
