"""The weighted points over which a surrogate is integrated."""

from functools import partial

import numpy as np
from scipy import special

from talusnet.core.reliability._estimator import PointFunction
from talusnet.core.reliability._summary import sobol_cube

REPLICATES = 8
RAREST = 1e-8  # the probability beyond the farthest point


def radius_beyond(dimension: int, probability: float | np.ndarray) -> np.ndarray:
    """Return the radius outside which a standard normal point lies with `probability`."""
    return np.sqrt(special.chdtri(dimension, probability))


class Population:
    """Quasi-random points that are spread evenly in radius, so that they serve rare and common failures alike.

    They come as independent replicates, interleaved, whose scatter measures the sampling error.
    """

    def __init__(
        self, dimension: int, size: int, seed: int, coordinates: PointFunction, known_outcome: PointFunction | None
    ) -> None:
        cubes = [sobol_cube(dimension + 1, size // REPLICATES, (seed, index)) for index in range(REPLICATES)]
        cube = np.stack(cubes, axis=1).reshape(size, -1)
        # The radius is drawn from a table: partly by its own law, and mostly evenly out to the rarest.
        edges = np.linspace(0, radius_beyond(dimension, RAREST), 513)
        true = -np.diff(special.chdtrc(dimension, edges**2))
        drawn = 0.25 * true + 0.75 * true**0.2 / (true**0.2).sum()
        levels = np.concatenate([[0], np.cumsum(drawn)]) / drawn.sum()
        shell = np.searchsorted(levels, cube[:, 0]) - 1
        self.radius = np.interp(cube[:, 0], levels, edges)
        self.points = self.radius[:, None] * _directions(cube[:, 1:])
        weights = (true / drawn)[shell].reshape(-1, REPLICATES)
        self.weights = (weights / weights.sum(axis=0)).ravel() / REPLICATES
        self._to_coordinates, self._known_outcome = coordinates, known_outcome
        self.coordinates = coordinates(self.points)
        self.labels = np.asarray(known_outcome(self.points), str) if known_outcome else np.full(size, "")
        self.open = self.labels == ""

    def predictor(self, chance: PointFunction) -> PointFunction:
        """Turn a chance of failure, given by coordinates, into a function of points from -1 (holds) to 1 (fails)."""
        return partial(_predict, chance, self._to_coordinates, self._known_outcome)

    def sampling_error(self, chance: np.ndarray) -> float:
        """Return the standard error of the mean of `chance`."""
        means = REPLICATES * (self.weights * chance).reshape(-1, REPLICATES).sum(axis=0)
        return float(means.std(ddof=1) / np.sqrt(REPLICATES))


def _predict(
    chance: PointFunction, coordinates: PointFunction, known_outcome: PointFunction | None, points: np.ndarray
) -> np.ndarray:
    points = np.asarray(points, float)
    values = 2 * chance(coordinates(points)) - 1
    return np.where(np.asarray(known_outcome(points), str) == "", values, 1.0) if known_outcome else values


def _directions(cube: np.ndarray) -> np.ndarray:
    if cube.shape[1] == 2:  # one coordinate is enough for a circle, and fills it more evenly
        return np.column_stack([np.cos(2 * np.pi * cube[:, 0]), np.sin(2 * np.pi * cube[:, 0])])
    normal = special.ndtri(cube)
    return normal / np.linalg.norm(normal, axis=1, keepdims=True)
