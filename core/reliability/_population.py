"""The weighted points over which a surrogate is integrated."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from talusnet.core.reliability._estimator import PointFunction
from talusnet.core.reliability._summary import sobol_cube

REPLICATES = 8
_CENTRES = 64
RAREST = 1e-8  # the probability beyond the farthest point


def radius_beyond(dimension: int, probability: float | np.ndarray) -> np.ndarray:
    """Return the radius outside which a standard normal point lies with `probability`."""
    return np.sqrt(special.chdtri(dimension, probability))


@dataclass(frozen=True)
class Space:
    """Standard normal space, with the caller's coordinates in it and the outcomes that are known without a call."""

    dimension: int
    coordinates: PointFunction
    known_outcome: PointFunction | None

    def labels(self, points: np.ndarray) -> np.ndarray:
        return np.asarray(self.known_outcome(points), str) if self.known_outcome else np.full(len(points), "")

    def predict(self, chance: PointFunction, points: np.ndarray) -> np.ndarray:
        """Return a `chance` of failure, which takes coordinates, at `points`: from -1 (holds) to 1 (fails)."""
        points = np.asarray(points, float)
        return np.where(self.labels(points) == "", 2 * chance(self.coordinates(points)) - 1, 1.0)


class Population:
    """Quasi-random points that are spread widely in radius, so that they serve rare and common failures alike.

    With `centres`, half of them gather around those points instead. They come as independent replicates, interleaved,
    whose scatter measures the sampling error.
    """

    def __init__(self, space: Space, size: int, seed: int, centres: np.ndarray | None = None) -> None:
        self.space, dimension = space, space.dimension
        cubes = [sobol_cube(dimension + 1, size // REPLICATES, (seed, size, index)) for index in range(REPLICATES)]
        cube = np.stack(cubes, axis=1).reshape(size, -1)
        # The radius is drawn from a table: partly by its own law, and mostly by a much flatter one.
        edges = np.linspace(0, radius_beyond(dimension, RAREST), 513)
        true = -np.diff(special.chdtrc(dimension, edges**2))
        drawn = 0.25 * true / true.sum() + 0.75 * true**0.2 / (true**0.2).sum()
        choice = cube[:, 0] * (1 if centres is None else 2)
        self.points = np.interp(choice, [0, *np.cumsum(drawn)], edges)[:, None] * _directions(cube[:, 1:])
        if centres is not None:
            near = choice >= 1
            self.points[near] = centres[((choice[near] - 1) * len(centres)).astype(int)] + special.ndtri(cube[near, 1:])
        self.radius = np.linalg.norm(self.points, axis=1)
        crowding = np.append(drawn / true, 0)[np.searchsorted(edges[1:], self.radius)]  # over the normal density
        if centres is not None:
            crowding += np.exp(self.points @ centres.T - (centres**2).sum(axis=1) / 2).mean(axis=1)
        weights = 1 / crowding.reshape(-1, REPLICATES)
        self.weights = (weights / weights.sum(axis=0)).ravel() / REPLICATES
        self.coordinates, self.labels = space.coordinates(self.points), space.labels(self.points)
        self.open = self.labels == ""

    def typical(self, chance: np.ndarray) -> np.ndarray:
        """Return a few points drawn in proportion to their share of the mean of `chance`."""
        order = np.argsort(self.points[:, 0])
        total = np.cumsum((self.weights * chance)[order])
        return self.points[order[np.searchsorted(total, (np.arange(_CENTRES) + 0.5) / _CENTRES * total[-1])]]

    def sampling_error(self, chance: np.ndarray) -> float:
        """Return the standard error of the mean of `chance`."""
        means = REPLICATES * (self.weights * chance).reshape(-1, REPLICATES).sum(axis=0)
        return float(means.std(ddof=1) / np.sqrt(REPLICATES))


def _directions(cube: np.ndarray) -> np.ndarray:
    if cube.shape[1] == 2:  # one coordinate is enough for a circle, and fills it more evenly
        return np.column_stack([np.cos(2 * np.pi * cube[:, 0]), np.sin(2 * np.pi * cube[:, 0])])
    normal = special.ndtri(cube)
    return normal / np.linalg.norm(normal, axis=1, keepdims=True)
