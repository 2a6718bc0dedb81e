"""Stochastic collocation (Bourrier, Lambert and Baroth 2015): a polynomial through a grid of Hermite roots."""

from dataclasses import replace
from functools import reduce

import numpy as np
from numpy.polynomial.hermite_e import hermegauss
from scipy import special

from talusnet.core._words import percent
from talusnet.core.errors import InputError
from talusnet.core.reliability import _summary as summary
from talusnet.core.reliability._estimator import Estimate, Estimator, PointFunction, Progress, whole_number

_LARGEST_GRID = 100_000
# A change of sign is a jump if the response is this many times steeper there than between like neighbours.
_JUMP = 2.0


class Collocation(Estimator):
    """The published method: `points` values of each variable, in every combination, asked for in one batch.

    The first variable changes slowest. The polynomial has no error estimate of its own, so the interval is the
    probability with the limit at either edge of the cells of the grid in which the outcome changes.
    """

    def __init__(self, dimension: int, *, points: int = 5, coordinates: PointFunction | None = None) -> None:
        super().__init__(dimension, coordinates)
        points = whole_number("points", points, 3, 9)
        if points**dimension > _LARGEST_GRID:
            raise InputError(
                f"{points} points on {dimension} variables make {points**dimension} impacts; the most is "
                f"{_LARGEST_GRID}. Take fewer, or use the adaptive method.",
                field="points",
            )
        # hermegauss suits a unit normal; the roots in the paper's Table 6 are smaller by sqrt(2).
        self._nodes = hermegauss(points)[0]
        self._shape = (points,) * dimension
        self._grid = self._nodes[np.indices(self._shape).reshape(dimension, points**dimension).T]

    def _told(self) -> np.ndarray:
        """Return for each point of the grid its place among those told, or -1."""
        nodes = np.abs(self._points[:, :, None] - self._nodes).argmin(axis=2)
        on_grid = np.flatnonzero((np.abs(self._nodes[nodes] - self._points) < 1e-6).all(axis=1))
        places = np.full(len(self._grid), -1)
        places[nodes[on_grid] @ len(self._nodes) ** np.arange(self.dimension)[::-1]] = on_grid
        return places

    def ask(self) -> np.ndarray:
        return self._grid[self._told() < 0]

    def estimate(self) -> Estimate:
        """Return the estimate. A point of the grid that has not been told counts as undecided."""
        places = self._told()
        values, outcomes = np.append(self._values, np.nan)[places], np.append(self._outcomes, "")[places]
        if np.isnan(values).all():
            return self._nothing_decided()
        failed = values > 0
        polynomial = _Polynomial(self._nodes, self._filled(values).reshape(self._shape))
        probability, extrapolated = polynomial.probability_above_zero()
        low, high = self._bracket(values.reshape(self._shape))
        interval = (min(low, probability), max(high, probability))
        points, weights = _quadrature(self.dimension)
        predicted = polynomial(points)
        estimate = Estimate(
            probability=probability,
            interval=interval,
            calls=len(self._values),
            failures=int(failed.sum()),
            undecided=int(np.isnan(values).sum()),
            converged=bool((places >= 0).all()),
            history=(Progress(calls=len(self._values), probability=probability, interval=interval),),
            importance=summary.importance(self._coordinates(points), weights, predicted > 0),
            distribution=summary.distribution(predicted, weights),
            predict=polynomial,
        )
        if failed.any():
            # The failed points themselves count a little, for a region too thin to hold a quadrature point.
            closest = summary.nearest(points[predicted > 0], self._grid[failed])
            shares = np.bincount(closest, weights[predicted > 0], failed.sum()) + 1e-15
            estimate = replace(estimate, by_outcome=summary.split_by_outcome(outcomes[failed], shares, probability))
        if not self.dimension:
            return estimate
        return replace(estimate, warnings=tuple(self._warnings(values, estimate, extrapolated)))

    def _filled(self, values: np.ndarray) -> np.ndarray:
        """Give each undecided point the mean of its nearest decided ones, since a polynomial needs them all."""
        filled, decided = values.copy(), ~np.isnan(values)
        for index in np.flatnonzero(~decided):
            distances = ((self._grid[decided] - self._grid[index]) ** 2).sum(axis=1)
            filled[index] = values[decided][distances < distances.min() + 1e-9].mean()
        return filled

    def _bracket(self, values: np.ndarray) -> tuple[float, float]:
        """Return the probabilities of the cells whose corners all fail, and of those with a corner that may."""
        surely, possibly = values > 0, ~(values <= 0)
        shares = np.diff(special.ndtr([-np.inf, *self._nodes, np.inf]))
        within = float(shares[1:-1].sum() ** self.dimension)
        if not possibly.any():
            return 0.0, 1 - within
        if surely.all():
            return within, 1.0
        for axis in range(self.dimension):
            before, after = [0, *range(len(self._nodes))], [*range(len(self._nodes)), -1]
            surely = surely.take(before, axis) & surely.take(after, axis)
            possibly = possibly.take(before, axis) | possibly.take(after, axis)
        cells = reduce(np.multiply.outer, [shares] * self.dimension)
        # With no sure failure at all, nothing bounds what lies beyond the grid either.
        beyond = 0.0 if (values > 0).any() else 1 - within
        return float(cells[surely].sum()), min(1.0, float(cells[possibly].sum()) + beyond)

    def _jumps(self, values: np.ndarray) -> bool:
        """Whether the response changes much faster between a catch and a failure than between like neighbours."""
        for axis in range(self.dimension):
            lines = np.moveaxis(values, axis, -1).reshape(-1, len(self._nodes))
            slopes = np.nan_to_num(np.abs(np.diff(lines)) / np.diff(self._nodes))
            crosses = np.diff(lines > 0)
            steepest_alike = np.where(crosses, 0, slopes).max(axis=1)
            if (np.where(crosses, slopes, 0).max(axis=1) > _JUMP * steepest_alike).any():
                return True
        return False

    def _warnings(self, values: np.ndarray, estimate: Estimate, extrapolated: float) -> list[str]:
        warnings = summary.common_warnings(values, estimate.interval)
        low, high = map(percent, estimate.interval)
        if self._jumps(values.reshape(self._shape)):
            warnings.append(
                "G jumps between a catch and a neighbouring failure, and a polynomial cannot follow a jump. Depending "
                f"on where it lies between the simulated impacts, the probability is anywhere from {low} to {high}. "
                "Use the adaptive method for a figure to report."
            )
        if extrapolated > 1e-6:
            warnings.append(
                "The interpolant crosses zero outside the simulated range, where it is only extrapolated. That decides "
                f"the outcome of {percent(extrapolated)} of the blocks."
            )
        if estimate.failures == len(values):
            warnings.append(f"Every simulated impact failed, so the failure probability is at least {low}.")
        return warnings


class _Polynomial:
    """Lagrange interpolation of `values`, which has an axis for each variable, between `nodes`."""

    def __init__(self, nodes: np.ndarray, values: np.ndarray) -> None:
        self._nodes, self._values = nodes, values
        self._to_lagrange = np.linalg.inv(np.vander(nodes))

    def _basis(self, positions: np.ndarray) -> np.ndarray:
        return np.vander(positions, len(self._nodes)) @ self._to_lagrange

    def _reduce(self, points: np.ndarray) -> np.ndarray:
        """Fix the last variables at `points`, leaving the values at the nodes of the others, shape (n, rest)."""
        count = len(self._nodes)
        if not points.shape[1]:
            return np.tile(self._values.ravel(), (len(points), 1))
        result = np.empty((len(points), self._values.size // count ** points.shape[1]))
        for part in summary.chunks(len(points), self._values.size // count):
            table = self._basis(points[part, -1]) @ self._values.reshape(-1, count).T
            for column in points[part].T[-2::-1]:
                table = np.einsum("nrk,nk->nr", table.reshape(len(column), -1, count), self._basis(column))
            result[part] = table
        return result

    def __call__(self, points: np.ndarray) -> np.ndarray:
        return self._reduce(np.asarray(points, float))[:, 0]

    def probability_above_zero(self) -> tuple[float, float]:
        """Return P(G > 0), and the probability where G has another sign than at the nearest edge of the grid.

        Along the first variable the zeros are found and the normal law is integrated exactly between them.
        """
        if not self._values.ndim:
            return float(self._values > 0), 0.0
        others, weights = _quadrature(self._values.ndim - 1)
        edge = self._nodes[-1]
        positions = np.linspace(-7, 7, 281 if self._values.ndim > 1 else 28001)
        basis, basis_within = self._basis(positions).T, self._basis(positions.clip(-edge, edge)).T
        lines, lines_within = self._reduce(others), self._reduce(others.clip(-edge, edge))
        shares = np.diff(special.ndtr([-np.inf, *(positions[1:] + positions[:-1]) / 2, np.inf]))
        probability = extrapolated = 0.0
        for part in summary.chunks(len(others), len(positions)):
            values, weight = lines[part] @ basis, weights[part]
            above = values > 0
            line, at = np.nonzero(np.diff(above))
            left, right = values[line, at], values[line, at + 1]
            zeros = positions[at] + (positions[1] - positions[0]) * left / (left - right)
            probability += weight @ above[:, -1] + (weight[line] * np.where(right > 0, -1, 1)) @ special.ndtr(zeros)
            extrapolated += weight @ (above != (lines_within[part] @ basis_within > 0)) @ shares
        return float(np.clip(round(probability, 13), 0, 1)), float(extrapolated)


def _quadrature(dimension: int) -> tuple[np.ndarray, np.ndarray]:
    """Return points and weights for the standard normal law, which reach well into its tails."""
    if dimension > 2:
        spread = 1 + 1.5 / dimension
        points = spread * summary.sobol_normal(dimension, 2**15, 0)
    else:
        spread = np.inf
        count = 6000 if dimension == 1 else 240
        points = np.linspace(-6, 6, count)[np.indices((count,) * dimension).reshape(dimension, count**dimension).T]
    weights = np.exp(-(1 - spread**-2) * (points**2).sum(axis=1) / 2)
    return points, weights / weights.sum()
