"""The Gaussian copula, and the correlation in normal space that gives a stated Pearson correlation (Nataf)."""

import math
from typing import Protocol

import numpy as np
from scipy import special

from talusnet.core.loading._laws import GRID, GRID_WEIGHTS, Empirical, Marginal, solve_increasing

_TERMS = 80
# At exactly 1 the second variable would be no variable, and the transform would have no inverse.
_STRONGEST = 1 - 1e-6


class Copula(Protocol):
    """Dependence, as a map between independent standard normal points and the variables' own normal scores."""

    def to_scores(self, points: np.ndarray) -> np.ndarray: ...

    def to_points(self, scores: np.ndarray) -> np.ndarray: ...


class GaussianCopula:
    """The first variable follows the first coordinate alone, the second follows the first two, and so on."""

    def __init__(self, correlations: np.ndarray) -> None:
        self._factor = np.linalg.cholesky(correlations)

    def to_scores(self, points: np.ndarray) -> np.ndarray:
        return points @ self._factor.T

    def to_points(self, scores: np.ndarray) -> np.ndarray:
        return scores @ np.linalg.inv(self._factor).T


class Pair:
    """The Pearson correlation of two laws under a Gaussian copula.

    By Mehler's formula it is a power series in the copula's correlation, whose coefficients are the products of the
    Hermite coefficients of the two laws. Unlike a Gauss rule, this stays accurate for a law with repeated values.
    """

    def __init__(self, first: Marginal, second: Marginal) -> None:
        self._series = np.polynomial.Polynomial([0, *(_hermite_coefficients(first) * _hermite_coefficients(second))])
        self.reach = (self.pearson(-1.0), self.pearson(1.0))

    def pearson(self, gaussian: float) -> float:
        return float(self._series(gaussian))

    def gaussian(self, pearson: float) -> float:
        """Return the copula's correlation that gives `pearson`, or comes nearest to it."""
        return solve_increasing(lambda r: self.pearson(r) - pearson, -_STRONGEST, _STRONGEST) if pearson else 0.0


def _hermite_coefficients(law: Marginal) -> np.ndarray:
    values = law.from_standard(GRID)
    values = values - GRID_WEIGHTS @ values
    weighted = GRID_WEIGHTS * values / math.sqrt(GRID_WEIGHTS @ values**2)
    previous, current = np.ones_like(GRID), GRID
    coefficients = np.empty(_TERMS)
    for degree in range(1, _TERMS + 1):
        coefficients[degree - 1] = weighted @ current
        previous, current = current, (GRID * current - math.sqrt(degree) * previous) / math.sqrt(degree + 1)
    return coefficients


def misdescribes(rows: np.ndarray) -> bool:
    """Whether a Gaussian copula clearly misses the dependence of the two columns of `rows`.

    At each pair of deciles, it compares the share of the rows below both with the copula's.
    """
    laws = [Empirical(column) for column in rows.T]
    gaussian = Pair(*laws).gaussian(float(np.corrcoef(rows.T)[0, 1]))
    deciles = np.linspace(0.1, 0.9, 9)
    first, second = (column <= law.quantile(deciles)[:, None] for column, law in zip(rows.T, laws, strict=True))
    seen = first.astype(float) @ second.T / len(rows)
    first_score, second_score = (special.ndtri(below.mean(axis=1))[:, None] for below in (first, second))
    given_first = special.ndtr((second_score - gaussian * GRID) / math.sqrt(1 - gaussian**2))
    expected = (GRID_WEIGHTS * (first_score >= GRID)) @ given_first.T
    return bool(np.abs(seen - expected).max() > max(0.03, 1 / math.sqrt(len(rows))))


def make_consistent(correlations: np.ndarray) -> tuple[np.ndarray, float]:
    """Weaken all the correlations but that of the first two variables until they can hold together.

    Returns the matrix and the share of their strength that the others keep.
    """
    kept = np.eye(len(correlations))
    kept[:2, :2] = correlations[:2, :2]
    for share in np.linspace(1, 0, 101):
        matrix = kept + share * (correlations - kept)
        if np.linalg.eigvalsh(matrix).min() > 1e-9:
            break
    return matrix, float(share)
