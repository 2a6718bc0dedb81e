"""The block, in two tones so that its turning shows, with its path and its shadow."""

import numpy as np
from vtkmodules.util.numpy_support import numpy_to_vtk
from vtkmodules.vtkCommonDataModel import vtkPolyData
from vtkmodules.vtkCommonMath import vtkMatrix4x4

from talusnet.app.view3d._colours import Palette
from talusnet.app.view3d._meshes import actor, loose_mesh, mesh, quads
from talusnet.app.view3d._subject import Pose


class BlockActors:
    """A sphere of `radius`, or the hull of `vertices`."""

    def __init__(self, radius: float, vertices: np.ndarray | None, slope: float | None, palette: Palette) -> None:
        faces, normals, darker = block_faces(radius, vertices)
        body = loose_mesh(faces, np.repeat(np.array(palette.block)[darker.astype(int)], faces.shape[1], axis=0))
        body.GetPointData().SetNormals(numpy_to_vtk(normals.reshape(-1, 3).astype(np.float32), deep=True))
        self._body = actor(body)
        self._body.GetProperty().BackfaceCullingOn()
        self._placement = vtkMatrix4x4()
        self._body.SetUserMatrix(self._placement)
        self._trail = actor(vtkPolyData(), palette.faint_text, lit=False)
        self._fall = np.tan(np.radians(slope or 0.0))
        turn = np.linspace(0, -2 * np.pi, 32, endpoint=False)
        disc = radius * np.column_stack([np.cos(turn), -self._fall * np.sin(turn), np.sin(turn)])
        self._shadow = actor(loose_mesh(disc[None]), palette.shadow, lit=False)
        self._shadow.GetProperty().BackfaceCullingOn()
        self.actors = [self._body, self._trail] + ([] if slope is None else [self._shadow])

    def update(self, pose: Pose, pixels_per_point: float) -> None:
        """Move to `pose`."""
        centre = pose.path[-1]
        placement = np.eye(4)
        placement[:3, :3], placement[:3, 3] = pose.rotation, centre
        self._placement.DeepCopy(placement.ravel().tolist())
        self._shadow.SetPosition(centre[0], -self._fall * centre[2] - 0.005, centre[2])
        steps = np.arange(len(pose.path) - 1)
        self._trail.GetMapper().SetInputData(mesh(pose.path, np.column_stack([steps, steps + 1])))
        self._trail.GetProperty().SetLineWidth(max(round(pixels_per_point), 1))


def block_faces(radius: float, vertices: np.ndarray | None) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return the corners of each face, the normals there, and which faces take the darker tone."""
    if vertices is None:
        # The octants alternate, as on the target of a test mass.
        tilt, turn = np.meshgrid(np.linspace(0, np.pi, 17), np.linspace(0, 2 * np.pi, 33), indexing="ij")
        normals = quads(np.stack([np.sin(tilt) * np.cos(turn), np.sin(tilt) * np.sin(turn), np.cos(tilt)], axis=-1))
        return radius * normals, normals, normals.mean(axis=1).prod(axis=1) > 0
    from scipy.spatial import ConvexHull

    hull = ConvexHull(vertices)
    faces, normals = vertices[hull.simplices], hull.equations[:, :3]
    inward = (np.cross(faces[:, 1] - faces[:, 0], faces[:, 2] - faces[:, 0]) * normals).sum(axis=1) < 0
    faces[inward] = faces[inward, ::-1]
    return faces, np.repeat(normals[:, None], 3, axis=1), np.abs(normals).max(axis=1) > 0.99
