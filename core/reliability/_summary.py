"""What is read from a weighted sample once each point has its chance of failure."""

from collections.abc import Iterator

import numpy as np
from scipy import special

from talusnet.core._words import percent


def sobol_cube(dimension: int, count: int, seed: int | tuple[int, ...]) -> np.ndarray:
    """Return the first `count` points of a scrambled Sobol sequence, strictly inside the unit cube."""
    from scipy.stats import qmc  # slow to import

    engine = qmc.Sobol(dimension, rng=np.random.default_rng(seed))
    return engine.random_base2(max(count - 1, 1).bit_length())[:count] + 2.0**-31


def sobol_normal(dimension: int, count: int, seed: int | tuple[int, ...]) -> np.ndarray:
    """Return `sobol_cube` as standard normal points."""
    return special.ndtri(sobol_cube(dimension, count, seed))


def squared_distances(points: np.ndarray, others: np.ndarray) -> np.ndarray:
    """Return the squared distance from each of `points` (rows) to each of `others` (columns)."""
    result = points @ (-2 * others.T)
    result += (points**2).sum(axis=1)[:, None]
    result += (others**2).sum(axis=1)
    return np.maximum(result, 0, out=result)


def chunks(count: int, width: int) -> Iterator[slice]:
    """Split `count` rows so that a table of `width` columns for each part stays in the processor's cache."""
    step = max(64, 2**16 // max(width, 1))
    return (slice(start, start + step) for start in range(0, count, step))


def nearest(points: np.ndarray, others: np.ndarray) -> np.ndarray:
    """Return for each of `points` the index of the nearest of `others`."""
    result = np.empty(len(points), int)
    for part in chunks(len(points), len(others)):
        result[part] = squared_distances(points[part], others).argmin(axis=1)
    return result


def spread_out(points: np.ndarray, taken: np.ndarray, count: int) -> list[int]:
    """Return the indices of up to `count` of `points`, each the farthest from `taken` and from those before it."""
    gaps = squared_distances(points, taken).min(axis=1, initial=np.inf)
    picks: list[int] = []
    while len(picks) < count and gaps.max(initial=0) > 1e-10:
        picks.append(int(gaps.argmax()))
        gaps = np.minimum(gaps, ((points - points[picks[-1]]) ** 2).sum(axis=1))
    return picks


def split_by_outcome(labels: np.ndarray, shares: np.ndarray, total: float) -> dict[str, float]:
    """Divide the probability `total` among the labels, in proportion to their `shares`; largest first."""
    sums = {label: float(shares[labels == label].sum()) for label in sorted(set(labels[shares > 0]))}
    return {str(label): total * sums[label] / sum(sums.values()) for label in sorted(sums, key=lambda k: -sums[k])}


def importance(coordinates: np.ndarray, weights: np.ndarray, chance: np.ndarray) -> tuple[float, ...]:
    """Return for each variable Kuiper's distance between its law among the failures and its law overall.

    It is the mean change in the failure probability once that variable is known, over twice the probability, for a
    variable that fails at one end or at both. It is scaled so that a variable that alone decides gets 1.
    """
    failing, weights = weights * chance / weights.sum(), weights / weights.sum()
    probability = failing.sum()
    if not 0 < probability < 1 - 1e-9:
        return (0.0,) * coordinates.shape[1]
    result = []
    for column in coordinates.T:
        _, rank = np.unique(column, return_inverse=True)
        gap = np.cumsum(np.bincount(rank, failing / probability - weights))
        result.append(min(1.0, float(np.ptp(gap) / (1 - probability))))
    return tuple(result)


def distribution(values: np.ndarray, weights: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return a few hundred of `values`, ascending and dense in the tails, and the probability up to each."""
    levels, rank = np.unique(values[weights > 0], return_inverse=True)
    cumulative = np.cumsum(np.bincount(rank, weights[weights > 0])) / weights.sum()
    marks = np.searchsorted(cumulative, special.ndtr(np.linspace(-4, 4, 321)))
    zero = np.searchsorted(levels, 0, side="right")
    kept = np.unique(np.clip([*marks, zero - 1, zero], 0, len(levels) - 1))
    return levels[kept], np.minimum(cumulative[kept], 1.0)


def common_warnings(values: np.ndarray, interval: tuple[float, float]) -> list[str]:
    """Return the warnings about undecided runs, and about a result that is only a bound."""
    warnings = []
    undecided = np.count_nonzero(np.isnan(values))
    decided = len(values) - undecided
    if undecided:
        warnings.append(
            f"{undecided} of the {len(values)} impacts ended neither as a catch nor as a breach. The interval covers "
            "both possibilities."
        )
    if decided and not (values > 0).any():
        warnings.append(
            f"None of the {decided} simulated impacts failed. That does not show that none can: the failure "
            f"probability may be as high as {percent(interval[1])}."
        )
    return warnings


def precision_warning(probability: float, interval: tuple[float, float], precision: float) -> str:
    """Return the warning for a budget that was spent before the precision was reached."""
    reached = (interval[1] - interval[0]) / 2 / probability
    return (
        f"The failure probability is known to ±{100 * reached:.0f} % of its value, short of the ±{100 * precision:g} % "
        "asked for. Allow more impacts to narrow it."
    )
