"""A Gaussian process with a trend: the part that the surrogates share."""

from abc import ABC, abstractmethod
from collections.abc import Callable

import numpy as np
from scipy import special

from talusnet.core.reliability._summary import chunks, squared_distances

_SCALE = 3.0  # a typical distance from the origin, which makes the trend's terms comparable
_ROOT_5 = np.sqrt(5.0)


class Kernel:
    """A Matérn 5/2 covariance plus a random constant, linear and square trend.

    `parameters` are logarithms: a length for each variable, then the size of each of the four terms.
    """

    def __init__(self, parameters: np.ndarray) -> None:
        self.lengths = np.exp(parameters[:-4])
        self._rough, *trend = np.exp(parameters[-4:])
        self._trend = np.repeat(trend, [1, len(self.lengths), len(self.lengths)])

    def _terms(self, points: np.ndarray) -> np.ndarray:
        scaled = points / _SCALE
        return np.column_stack([np.ones(len(points)), scaled, scaled**2]) * self._trend

    def _distances(self, points: np.ndarray, others: np.ndarray) -> np.ndarray:
        scale = _ROOT_5 / self.lengths
        return np.sqrt(squared_distances(points * scale, others * scale))

    def __call__(self, points: np.ndarray, others: np.ndarray) -> np.ndarray:
        distance = self._distances(points, others)
        result = distance / 3  # in place from here on: this is where the time goes
        result += 1
        result *= distance
        result += 1
        result *= np.exp(np.subtract(2 * np.log(self._rough), distance, out=distance), out=distance)
        result += self._terms(points) @ self._terms(others).T
        return result

    def variance(self, points: np.ndarray) -> np.ndarray:
        return self._rough**2 + (self._terms(points) ** 2).sum(axis=1)

    def gradient(self, points: np.ndarray, weights: np.ndarray) -> np.ndarray:
        """Return the derivative of half the sum of `weights` times the covariance of `points`, by each parameter."""
        distance = self._distances(points, points)
        decay = self._rough**2 * np.exp(-distance) * weights
        slope = decay * (1 + distance)
        scaled = points / self.lengths
        lengths = 5 / 3 * (slope.sum(axis=1) @ scaled**2 - (scaled * (slope @ scaled)).sum(axis=0))
        terms = self._terms(points)
        trend = np.add.reduceat((terms * (weights @ terms)).sum(axis=0), [0, 1, 1 + len(self.lengths)])
        return np.concatenate([lengths, [slope.sum() + (decay * distance**2).sum() / 3], trend])


class Process(ABC):
    """A hidden function, known through noisy observations, whose value plus noise is above 0 where the response is."""

    noise: float  # variance
    loo_margins: np.ndarray  # for each point, the others' prediction over its standard deviation; above 0 if right
    _caution = 1.0  # multiplies the variance of predictions
    _shared_variance = 0.0  # of an error that all predictions have in common

    def __init__(self, points: np.ndarray, parameters: np.ndarray) -> None:
        self.points, self.parameters = points, parameters

    def _condition(self, kernel: Kernel, whitener: np.ndarray, targets: np.ndarray) -> None:
        self.kernel, self._whitener = kernel, whitener
        self._coefficients = whitener.T @ (whitener @ targets)

    def predict(self, points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return the mean and the variance of the hidden function."""
        mean, variance = np.empty(len(points)), self.kernel.variance(points)
        for part in chunks(len(points), len(self.points)):
            cross = self.kernel(points[part], self.points)
            mean[part] = cross @ self._coefficients
            explained = cross @ self._whitener.T
            variance[part] -= np.einsum("ij,ij->i", explained, explained)
        return mean, self._caution * np.maximum(variance, 1e-14) + self._shared_variance

    def chance(self, points: np.ndarray) -> np.ndarray:
        """Return the probability of failure at each point."""
        mean, variance = self.predict(points)
        return special.ndtr(mean / np.sqrt(variance + self.noise))

    def covariance(self, points: np.ndarray) -> np.ndarray:
        explained = self.kernel(points, self.points) @ self._whitener.T
        return self._caution * (self.kernel(points, points) - explained @ explained.T) + self._shared_variance

    @abstractmethod
    def observation_variance(self, mean: np.ndarray, variance: np.ndarray) -> np.ndarray:
        """Return the variance of a measurement of the hidden function that would teach as much as one more call."""


def whiten(covariance: np.ndarray) -> np.ndarray:
    """Return the inverse of the lower Cholesky factor, with the least addition to the diagonal that allows one."""
    from scipy.linalg import lapack

    return lapack.dtrtri(cholesky(covariance), lower=1)[0]


def cholesky(covariance: np.ndarray) -> np.ndarray:
    """Return the lower Cholesky factor of a covariance that rounding may have left slightly indefinite."""
    from scipy.linalg import lapack

    factor, failed = lapack.dpotrf(covariance, lower=1)
    jitter = 1e-10 * max(np.abs(covariance.diagonal()).max(), 1e-12)
    while failed and jitter < np.inf:
        factor, failed = lapack.dpotrf(covariance + jitter * np.eye(len(covariance)), lower=1)
        jitter *= 30
    return factor


class Prior:
    """Independent normal beliefs about the parameters, each row (centre, spread, lowest, highest).

    The first `dimension` are the lengths.
    """

    def __init__(self, dimension: int, length: tuple[float, ...], others: list[tuple[float, ...]]) -> None:
        table = np.array([length] * dimension + others)
        self.centre, self._spread, self._bounds = table[:, 0], table[:, 1], table[:, 2:]

    def cost(self, parameters: np.ndarray) -> tuple[float, np.ndarray]:
        reduced = (parameters - self.centre) / self._spread
        return float(reduced @ reduced / 2), reduced / self._spread

    def most_likely(
        self, cost: Callable[[np.ndarray], tuple[float, np.ndarray]], start: np.ndarray, steps: int
    ) -> tuple[np.ndarray, float]:
        """Return the parameters that minimise `cost` plus the prior's own, and that minimum."""
        from scipy.optimize import minimize

        def total(parameters: np.ndarray) -> tuple[float, np.ndarray]:
            (value, gradient), (prior, prior_gradient) = cost(parameters), self.cost(parameters)
            return value + prior, gradient + prior_gradient

        options = {"maxfun": steps, "maxiter": steps, "ftol": 1e-4, "gtol": 0.05, "maxls": 8}
        found = minimize(total, start, jac=True, method="L-BFGS-B", bounds=self._bounds, options=options)
        return found.x, float(found.fun)
