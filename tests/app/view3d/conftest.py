import numpy as np
import pytest

from talusnet.app.view3d import opengl_problem
from talusnet.core.fence import Part, Scene, Support
from talusnet.core.impact import Frames


@pytest.fixture(scope="session")
def opengl():
    if problem := opengl_problem():
        pytest.skip(problem)


@pytest.fixture
def frames():
    """A square of four wires under a cable, pushed 1 m and let back. One wire breaks; the block turns 90° a frame."""
    corners = np.array([(-1, 0, 0), (1, 0, 0), (1, 2, 0), (-1, 2, 0), (-2, 2, 0), (2, 2, 0)], float)
    scene = Scene(
        positions=corners,
        segments=np.array([(0, 1), (1, 2), (2, 3), (0, 3), (4, 5), (0, 2)]),
        parts=(
            Part(name="wire <&>", role="net", diameter=0.05, segments=np.arange(4)),
            Part(name="cable", role="cable", diameter=0.02, segments=np.array([4])),
        ),
        supports=(
            Support(name="tree", kind="tree", position=(-2, 0, 0)),
            Support(name="anchor", kind="anchor", position=(2, 0, -1)),
        ),
        dimensions=(),
        net_centre=(0, 1, 0),
        ground_slope=20.0,
    )
    depth = np.array([0.0, 1.0, 0.5])
    quarter = np.array([(0.0, -1, 0), (1, 0, 0), (0, 0, 1)])
    return Frames(
        scene=scene,
        time=np.array([0.0, 0.1, 0.3]),
        positions=corners + depth[:, None, None] * (0, 0, 1),
        force=depth[:, None] * (2000, 0, 500, 0, 40_000, 9e9),
        plastic_strain=np.maximum.accumulate(depth)[:, None] * (0.2, 0, 0, 0, 0, 0),
        broken=np.array([[False] * 6, [False] * 6, [False, True, False, False, False, True]]),
        block_position=np.column_stack([0 * depth, 1 + 0 * depth, depth - 0.3]),
        block_rotation=np.array([np.linalg.matrix_power(quarter, n) for n in range(3)]),
        block_radius=0.3,
        block_vertices=None,
    )
