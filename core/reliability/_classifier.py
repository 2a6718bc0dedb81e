"""The surrogate that uses only whether each point failed, and so cannot be misled by jumps or by noisy values."""

import numpy as np
from scipy import special

from talusnet.core.reliability._process import Kernel, Prior, Process, whiten


def _hazard(margin: np.ndarray) -> np.ndarray:
    """Return the normal density over the normal distribution function."""
    return np.exp(-(margin**2) / 2 - special.log_ndtr(margin)) / np.sqrt(2 * np.pi)


class Classifier(Process):
    """A probit Gaussian process, by expectation propagation (Rasmussen and Williams 2006, section 3.6).

    Each outcome is stood in for by a normal observation of the hidden function, its site. A `blurred` classifier
    expects catches and failures to mingle near the limit; the other expects a sharp limit. `evidence` is the logarithm
    of how well each accounts for the outcomes.
    """

    def __init__(self, points: np.ndarray, values: np.ndarray, start: np.ndarray | None, *, blurred: bool) -> None:
        self._signs = np.where(values > 0, 1.0, -1.0)
        prior = Prior(
            points.shape[1],
            (np.log(3.0 + 0.4 * points.shape[1]), 0.6, np.log(0.4), np.log(40.0)),
            [
                (0.0, 0.4, -2, 1),  # the rough part
                (0.3, 0.4, -2, 2),  # the constant
                (0.0, 0.8, -3, 2),  # the linear trend
                (-1.0, 0.8, -4, 2),  # the square trend
                (-2.2, 0.6, -2.6, 1) if blurred else (-4.2, 0.6, -5.5, -3),  # the noise
            ],
        )
        super().__init__(points, prior.centre if start is None else start)
        self._precisions, self._pulls = np.zeros(len(points)), np.zeros(len(points))
        if np.ptp(self._signs):
            self.parameters, _ = prior.most_likely(self._cost, self.parameters, 8)
        else:  # one outcome alone would only teach that the function is flat, which is the very thing in doubt
            self.parameters = prior.centre
        self.evidence = -self._cost(self.parameters)[0] - prior.cost(self.parameters)[0]

    def _cost(self, parameters: np.ndarray) -> tuple[float, np.ndarray]:
        """Settle the sites, and return minus the logarithm of the likelihood with its gradient."""
        kernel, self.noise = Kernel(parameters[:-1]), float(np.exp(2 * parameters[-1]))
        covariance = kernel(self.points, self.points)
        if not self._precisions.any():
            self._precisions += 1.0
            self._pulls += 0.5 * self._signs
        previous = np.full(len(covariance), np.inf)
        for _ in range(40):
            spreads, targets = 1 / self._precisions, self._pulls / self._precisions
            whitener = whiten(covariance + np.diag(spreads))
            diagonal, coefficients = (whitener**2).sum(axis=0), whitener.T @ (whitener @ targets)
            # What the other points say of each one.
            mean, variance = targets - coefficients / diagonal, np.maximum(1 / diagonal - spreads, 1e-12)
            total = variance + self.noise
            margins = self._signs * mean / np.sqrt(total)
            agreement = special.ndtr(margins)
            if np.abs(agreement - previous).max() < 0.005:
                break
            previous, hazard = agreement, _hazard(margins)
            shrink = np.clip(hazard * (margins + hazard), 0, 1 - 1e-9)
            precisions = np.maximum(shrink / (total - shrink * variance), 1e-5)
            pulls = precisions * mean + self._signs * hazard / np.sqrt(total) * (1 + precisions * variance)
            self._precisions += 0.7 * (precisions - self._precisions)
            self._pulls += 0.7 * (pulls - self._pulls)
        self._condition(kernel, whitener, targets)
        self.loo_margins = margins
        sites = special.log_ndtr(margins) + (coefficients**2 / diagonal - np.log(diagonal)) / 2
        cost = targets @ coefficients / 2 - np.log(whitener.diagonal()).sum() - sites.sum()
        weights = whitener.T @ whitener - np.outer(coefficients, coefficients)
        return float(cost), np.append(kernel.gradient(self.points, weights), self.noise * weights.trace())

    def observation_variance(self, mean: np.ndarray, variance: np.ndarray) -> np.ndarray:
        total = variance + self.noise
        margin = np.clip(mean / np.sqrt(total), -8, 8)
        return total / (_hazard(margin) * _hazard(-margin)) - variance
