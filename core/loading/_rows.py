"""The dependence of the imported rows, as a smooth map from standard normal space.

Picking a row by its number would keep the dependence but scatter like blocks all over the space, where no surrogate
could follow them. So the rows' normal scores are described by a mixture of many small Gaussian clusters, and the map is
that mixture's Rosenblatt transform. It keeps curved trends, changing scatter and separate groups, such as rolling and
flying blocks, and each variable still has exactly its own law.
"""

from collections.abc import Iterator
from functools import cached_property

import numpy as np
from scipy import special

from talusnet.core.loading._laws import REACH, Empirical, normal_score

_ROWS_PER_CLUSTER = 60
_MOST_CLUSTERS = 24
_MOST_ROWS = 8000
_NARROWEST = 0.03  # a cluster's least standard deviation, which a repeated value would otherwise bring to zero
_CHUNK = 4096


class RowCopula:
    """The copula of `rows`, shape (rows, variables), for the variables `columns` of a point; the rest pass through."""

    def __init__(self, rows: np.ndarray, columns: list[int]) -> None:
        self._rows, self._columns = rows, columns

    @cached_property
    def _mixture(self) -> "_Mixture":
        scores = np.column_stack([Empirical(column).to_standard(column) for column in self._rows.T])
        if len(scores) > _MOST_ROWS:
            scores = scores[np.random.default_rng(0).choice(len(scores), _MOST_ROWS, replace=False)]
        return _Mixture(scores)

    def to_scores(self, points: np.ndarray) -> np.ndarray:
        return self._map(points, inverse=False)

    def to_points(self, scores: np.ndarray) -> np.ndarray:
        return self._map(scores, inverse=True)

    def _map(self, given: np.ndarray, *, inverse: bool) -> np.ndarray:
        result = given.copy()
        for start in range(0, len(given), _CHUNK):
            part = (slice(start, start + _CHUNK), self._columns)
            result[part] = np.column_stack(list(self._mixture.transform(given[part], inverse=inverse)))
        return result


class _Mixture:
    def __init__(self, scores: np.ndarray) -> None:
        membership = _split(scores, int(np.clip(len(scores) // _ROWS_PER_CLUSTER, 1, _MOST_CLUSTERS)))
        size = scores.shape[1]
        products = (scores[:, :, None] * scores[:, None, :]).reshape(len(scores), -1)
        for _ in range(30):  # expectation-maximisation
            counts = membership.sum(axis=0) + 1e-9
            means = membership.T @ scores / counts[:, None]
            spread = (membership.T @ products / counts[:, None]).reshape(-1, size, size)
            spread += _NARROWEST**2 * np.eye(size) - means[:, :, None] * means[:, None, :]
            precision = np.linalg.inv(spread)
            pull = np.einsum("kij,kj->ki", precision, means)
            constant = np.log(counts) - (np.linalg.slogdet(spread)[1] + (pull * means).sum(axis=1)) / 2
            quadratic = products @ precision.reshape(len(means), -1).T
            membership = special.softmax(constant + scores @ pull.T - quadratic / 2, axis=1)
        self._weights, self._means, self._factors = counts / counts.sum(), means, np.linalg.cholesky(spread)
        # Each variable's score under the mixture, tabulated, so that its law is restored exactly.
        self._levels = np.linspace(-1.5 * REACH, 1.5 * REACH, 9601)
        deviations = np.sqrt(np.einsum("kii->ki", spread))
        self._scores = [
            _score(self._levels, self._weights, means[:, axis], deviations[:, axis]) for axis in range(size)
        ]

    def transform(self, given: np.ndarray, *, inverse: bool) -> Iterator[np.ndarray]:
        """Yield the scores of the points `given`, a variable at a time, or with `inverse` the points of the scores."""
        log_weights = np.tile(np.log(self._weights), (len(given), 1))
        residuals: list[np.ndarray] = []
        for axis, column in enumerate(given.T):
            weights, width = special.softmax(log_weights, axis=1), self._factors[:, axis, axis]
            centres = np.tile(self._means[:, axis], (len(given), 1))
            for before, residual in enumerate(residuals):
                centres += self._factors[:, axis, before] * residual
            if inverse or axis == 0:
                level = np.interp(column, self._scores[axis], self._levels)
                yield _score(level, weights, centres, width) if axis else column
            else:
                level = _level(column, weights, centres, width)
                yield np.interp(level, self._levels, self._scores[axis])
            residuals.append((level[:, None] - centres) / width)
            log_weights -= residuals[-1] ** 2 / 2 + np.log(width)


def _split(scores: np.ndarray, count: int) -> np.ndarray:
    """Return a first membership, shape (rows, clusters), by halving the most scattered group again and again."""
    groups = [np.arange(len(scores))]
    while len(groups) < count:
        group = groups.pop(int(np.argmax([len(rows) * scores[rows].var(axis=0).sum() for rows in groups])))
        centred = scores[group] - scores[group].mean(axis=0)
        side = centred[:, np.argmax(centred.var(axis=0))] > 0
        groups += [part for part in (group[side], group[~side]) if len(part)]
        if side.all() or not side.any():
            break
    membership = np.zeros((len(scores), len(groups)))
    for cluster, rows in enumerate(groups):
        membership[rows, cluster] = 1
    return membership


def _score(level: np.ndarray, weights: np.ndarray, centres: np.ndarray, width: np.ndarray) -> np.ndarray:
    """Return the normal score of each `level` in a mixture of one variable."""
    reduced = (level[:, None] - centres) / width
    below, above = (weights * special.ndtr(reduced)).sum(axis=1), (weights * special.ndtr(-reduced)).sum(axis=1)
    return np.clip(normal_score(below, above), -4 * REACH, 4 * REACH)


def _level(score: np.ndarray, weights: np.ndarray, centres: np.ndarray, width: np.ndarray) -> np.ndarray:
    """Undo `_score` by Newton's method, falling back on bisection. Upper tails are mirrored to keep their digits."""
    sign = np.where(score > 0, -1.0, 1.0)
    target, centres = sign * score, sign[:, None] * centres
    alone = centres + width * target[:, None]
    low, high, level = alone.min(axis=1), alone.max(axis=1), (weights * alone).sum(axis=1)
    left = np.arange(len(score))
    for _ in range(60):
        here = level[left]
        reduced = (here[:, None] - centres[left]) / width
        felt = weights[left] > 1e-18
        below = np.zeros_like(reduced)
        below[felt] = special.ndtr(reduced[felt])
        found = special.ndtri(np.clip((weights[left] * below).sum(axis=1), 1e-300, 1 - 1e-16))
        density = (weights[left] / width * np.exp(-np.minimum(reduced**2 / 2, 200))).sum(axis=1)
        error = found - target[left]
        low[left], high[left] = np.where(error < 0, here, low[left]), np.where(error < 0, high[left], here)
        step = here - error * np.exp(-(found**2) / 2) / density
        settled = np.abs(error) < 1e-7
        inside = (step > low[left]) & (step < high[left])
        level[left] = np.where(settled, here, np.where(inside, step, (low[left] + high[left]) / 2))
        left = left[~settled]
        if not len(left):
            break
    return sign * level
