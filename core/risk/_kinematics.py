"""Speed and height at the fence, each as weighted values: from trajectory rows, or from two percentiles."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr, ndtri

from talusnet.core.errors import InputError
from talusnet.core.risk._site import Percentiles, Site

_Z95, _Z99 = float(ndtri(0.95)), float(ndtri(0.99))
_Z_EDGES = np.linspace(-4, 9, 2601)
_Z_WEIGHTS = -np.diff(np.append(1, ndtr(-_Z_EDGES[1:])))  # the first cell takes the whole lower tail
_ROW_BIN = 0.005  # rows within 0.5 % of each other, or 2.5 mm or mm/s near zero, are merged at their mean
_LIMIT = 1000  # m or m/s


@dataclass(frozen=True, kw_only=True)
class Marginal:
    """What is known of the speed (m/s) or of the height (m) at the fence."""

    p95: float
    p99: float
    source: Literal["stated", "trajectory_percentiles", "trajectory_rows"]
    rows: int = 0

    @property
    def deviation(self) -> float:
        """Standard deviation of the normal law through the two percentiles."""
        return (self.p99 - self.p95) / (_Z99 - _Z95)

    @property
    def mean(self) -> float:
        """Mean of that normal law, which can be negative."""
        return self.p95 - _Z95 * self.deviation


@dataclass(frozen=True, kw_only=True, eq=False)
class Nodes:
    """A marginal as ascending values, whose weights add up to 1."""

    marginal: Marginal
    values: np.ndarray
    weights: np.ndarray
    node_of_row: np.ndarray | None = None


def nodes_of(name: Literal["speed", "height"], site: Site, rows: ArrayLike | None, *, as_normal: bool) -> Nodes:
    """Return the site's speed or height: as stated, or else from the trajectory rows."""
    stated: Percentiles | None = getattr(site, name)
    if stated:
        return _normal(Marginal(p95=stated.p95, p99=stated.p99, source="stated"))
    if rows is None or not np.size(rows):
        raise InputError(
            f"The {name} at the fence is missing. Enter its 95th and 99th percentiles, or import trajectories that "
            f"give the {name}.",
            field=f"site.{name}",
        )
    values = np.asarray(rows, float).ravel()
    if not (np.abs(values) <= _LIMIT).all() or (name == "speed" and values.min() < 0):
        raise InputError(
            f"The trajectories hold a {name} that is missing, negative or above {_LIMIT}. Check their columns.",
            field=f"site.{name}",
        )
    p95, p99 = np.percentile(values, [95, 99]).tolist()
    if as_normal:
        return _normal(Marginal(p95=p95, p99=p99, source="trajectory_percentiles", rows=len(values)))
    bins = np.rint(np.arcsinh(2 * values) / _ROW_BIN).astype(np.intp)
    bins -= bins.min()
    node_of_row = (np.cumsum(np.bincount(bins) > 0) - 1)[bins]
    counts = np.bincount(node_of_row)
    return Nodes(
        marginal=Marginal(p95=p95, p99=p99, source="trajectory_rows", rows=len(values)),
        values=np.bincount(node_of_row, values) / counts,
        weights=counts / len(values),
        node_of_row=node_of_row,
    )


def _normal(marginal: Marginal) -> Nodes:
    if marginal.deviation == 0:
        return Nodes(marginal=marginal, values=np.array([marginal.p95]), weights=np.ones(1))
    values = marginal.mean + marginal.deviation * (_Z_EDGES[1:] + _Z_EDGES[:-1]) / 2
    return Nodes(marginal=marginal, values=values, weights=_Z_WEIGHTS)


def joint_weights(speed: Nodes, height: Nodes) -> tuple[np.ndarray, np.ndarray]:
    """Return speeds, and the weight of each with each of `height.values`. Rows keep their own pairing."""
    by_speed, by_height = speed.node_of_row, height.node_of_row
    if by_speed is not None and by_height is not None and len(by_speed) == len(by_height):
        shape = len(speed.values), len(height.values)
        counts = np.bincount(by_speed * shape[1] + by_height, minlength=shape[0] * shape[1])
        return speed.values, counts.reshape(shape) / len(by_speed)
    # A few hundred speeds are enough here, and the table is as long as their product with the heights.
    groups = np.arange(0, len(speed.values), max(1, len(speed.values) // 260))
    weights = np.add.reduceat(speed.weights, groups)
    return np.add.reduceat(speed.weights * speed.values, groups) / weights, np.outer(weights, height.weights)
