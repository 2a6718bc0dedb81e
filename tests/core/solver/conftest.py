import numpy as np
import pytest

from talusnet.core.solver import Law, Model


@pytest.fixture
def make_model():
    """Builds a model from short lists. Ties are at rest as they stand, and follow one law, unless told otherwise."""

    def make(positions, *, fixed=(), masses=1.0, radii=0.0, links=(), ropes=(), law=None, **more):
        positions = np.array(positions, float).reshape(-1, 3)
        routes = [*links, *ropes]
        values = {
            "positions": positions,
            "masses": np.broadcast_to(masses, len(positions)).astype(float),
            "radii": np.broadcast_to(radii, len(positions)).astype(float),
            "fixed": np.isin(np.arange(len(positions)), fixed),
            "links": np.array(links, np.int64).reshape(-1, 2),
            "ropes": tuple(np.array(rope) for rope in ropes),
            "laws": (law or Law.through((1, 1e6), breaks=False),),
            "tie_laws": np.zeros(len(routes), np.int64),
            "rest_lengths": np.array(
                [np.linalg.norm(np.diff(positions[list(r)], axis=0), axis=1).sum() for r in routes]
            ),
            "gauged_ties": np.arange(len(routes)),
            "gauged_nodes": np.array(fixed, np.int64),
        }
        return Model(**values | more)

    return make
