"""The surrogate that uses the values of the response."""

import numpy as np

from talusnet.core.reliability._process import Kernel, Prior, Process, whiten

_WARP = 3  # parameters, at the end, after that of the noise


class Regression(Process):
    """Kriging of the response after a warp that keeps its sign. The warp is fitted along with the covariance.

    It closes a jump at zero, gives failures a scale of their own, and draws in very large values.
    """

    def __init__(self, points: np.ndarray, values: np.ndarray, start: np.ndarray | None) -> None:
        self._failed = values > 0
        sizes = np.abs(values) / (np.quantile(np.abs(values), 0.8) or np.abs(values).max() or 1.0)
        self._sizes = np.minimum(sizes, 1e12)
        # On each side, the values stop short of zero by the jump plus about one more of their own spacings.
        self._gaps, spacings = np.zeros(len(values)), np.zeros(len(values))
        for side in (self._failed, ~self._failed):
            if len(smallest := np.sort(self._sizes[side])[:4]):
                spacings[side] = min(smallest[0], np.ptp(smallest) / max(len(smallest) - 1, 1))
                self._gaps[side] = smallest[0] - spacings[side]
        self.points = points
        prior = Prior(
            points.shape[1],
            (np.log(4.0), 0.8, np.log(0.3), np.log(60.0)),
            [
                (-0.5, 1.5, -7, 4),  # the rough part
                (0.0, 0.5, -2, 3),  # the constant
                (-0.5, 1.5, -6, 3),  # the linear trend
                (-1.5, 1.5, -6, 3),  # the square trend
                (-6.0, 3.0, -8, 0.5),  # the noise
                (0.5, 1.0, 0, 1),  # the share of the gap around zero that is closed
                (0.0, 0.7, -4, 4),  # the scale of failures
                (1.0, 1.0, -5, 3),  # the size above which values are drawn in
            ],
        )
        starts = [prior.centre] if start is None else [start, prior.centre][: 2 if len(values) < 100 else 1]
        parameters, _ = min((prior.most_likely(self._cost, at, 30) for at in starts), key=lambda found: found[1])
        super().__init__(points, parameters)
        kernel, whitener, self.noise = self._factorise(parameters)
        targets = self._warp(parameters[-_WARP:])[0]
        self._condition(kernel, whitener, targets)
        # Kriging is too sure of itself at the corners where two ways of failing meet, the more so the more variables.
        # The factor on its error is set so that the intervals hold on the problems of tests/benchmarks/adaptive.py.
        self._caution = (1.5 + 0.25 * points.shape[1]) ** 2
        # Where a jump is closed, zero is known only as well as the values nearest to it tell.
        nearest = [np.abs(targets[side]).min() for side in (self._failed, ~self._failed) if side.any()]
        closing = parameters[-_WARP] * self._gaps.max() > spacings.max()
        self._shared_variance = float(np.mean(np.square(nearest))) / 2 if closing else 0.0
        precision = (whitener**2).sum(axis=0)
        others_say = targets - self._coefficients / precision
        self.loo_margins = np.where(self._failed, 1, -1) * others_say * np.sqrt(precision)

    def _warp(self, parameters: np.ndarray) -> tuple[np.ndarray, float]:
        """Return the warped values, and the logarithm of the warp's Jacobian."""
        closed, log_ratio, log_knee = parameters
        sizes = (self._sizes - closed * self._gaps) * np.exp(log_ratio * self._failed - log_knee)
        span = np.arcsinh(np.exp(-log_knee))
        slopes = log_ratio * self._failed - log_knee - np.log1p(sizes**2) / 2 - np.log(span)
        return np.where(self._failed, 1, -1) * np.arcsinh(sizes) / span, float(slopes.sum())

    def _factorise(self, parameters: np.ndarray) -> tuple[Kernel, np.ndarray, float]:
        kernel, noise = Kernel(parameters[: -_WARP - 1]), float(np.exp(2 * parameters[-_WARP - 1]))
        return kernel, whiten(kernel(self.points, self.points) + noise * np.eye(len(self.points))), noise

    def _cost(self, parameters: np.ndarray) -> tuple[float, np.ndarray]:
        """Return minus the logarithm of the likelihood, and its gradient."""
        kernel, whitener, noise = self._factorise(parameters)
        targets, jacobian = self._warp(parameters[-_WARP:])
        inverse = whitener.T @ whitener
        coefficients = inverse @ targets
        weights = inverse - np.outer(coefficients, coefficients)
        nudged = [self._warp(parameters[-_WARP:] + step) for step in 1e-6 * np.eye(_WARP)]
        by_warp = [(coefficients @ (moved - targets) - (slopes - jacobian)) / 1e-6 for moved, slopes in nudged]
        gradient = np.concatenate([kernel.gradient(self.points, weights), [noise * weights.trace()], by_warp])
        return float(targets @ coefficients / 2 - np.log(whitener.diagonal()).sum() - jacobian), gradient

    def observation_variance(self, mean: np.ndarray, variance: np.ndarray) -> np.ndarray:
        return np.full(len(mean), self.noise)
