"""Where a response fails, over two of the variables."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from talusnet.core.errors import InputError
from talusnet.core.loading._joint import JointLaw, within

_SAMPLE = 2**14
_SPREAD = 1.3  # of the sample over that of the law, so that it reaches the tails


@dataclass(frozen=True, kw_only=True, eq=False)
class FailureMap:
    """The share of blocks that fail, for each pair of values of two variables."""

    x: np.ndarray  # evenly spaced
    y: np.ndarray
    share: np.ndarray  # (len(y), len(x)); NaN outside the range that was simulated, and where no block comes
    boundary: tuple[np.ndarray, ...]  # lines of (x, y) along which half of the blocks fail


def failure_map(
    law: JointLaw, response: Callable[[np.ndarray], np.ndarray], simulated: ArrayLike, *, x: str, y: str
) -> FailureMap:
    """Map `response`, which takes standard normal points and is above 0 for failure, over the variables `x` and `y`.

    `simulated` are the points that it was built from. Any other random variables are averaged over.
    """
    from contourpy import contour_generator

    if x == y or not {x, y} <= set(law.variables):
        raise InputError(f"A map needs two of the random variables ({', '.join(law.variables)}); got {x} and {y}.")
    simulated = np.asarray(simulated, float)
    reached = law.to_physical(simulated)
    xs, ys = (np.linspace(reached[name].min(), reached[name].max(), 140) for name in (x, y))
    if law.dimension == 2:
        across, up = np.meshgrid(xs, ys)
        points = law.to_standard({x: across.ravel(), y: up.ravel()})
        known = within(points, simulated)
        values = np.full(len(points), np.nan)
        values[known] = response(points[known])
        values = values.reshape(across.shape)
        share = np.heaviside(values, 0)
    else:
        share = _averaged(law, response, {y: ys, x: xs})
        values = share - 0.5
    lines = contour_generator(xs, ys, np.ma.masked_invalid(values)).lines(0)
    return FailureMap(x=xs, y=ys, share=share, boundary=tuple(map(np.asarray, lines)))


def _averaged(law: JointLaw, response: Callable[[np.ndarray], np.ndarray], axes: dict[str, np.ndarray]) -> np.ndarray:
    """Return the share of failures among the sampled blocks near each node of the grid `axes`."""
    points = _SPREAD * np.random.default_rng(0).standard_normal((_SAMPLE, law.dimension))
    weights = np.exp(-(1 - _SPREAD**-2) * (points**2).sum(axis=1) / 2)
    physical = law.to_physical(points)
    rows, columns = (
        np.exp(-(((physical[name] - axis[:, None]) / (np.ptp(axis) / 45 or 1.0)) ** 2) / 2).astype(np.float32)
        for name, axis in axes.items()
    )
    failing, total, count = (
        (rows * factor.astype(np.float32)) @ columns.T
        for factor in (weights * (response(points) > 0), weights, np.ones(_SAMPLE))
    )
    return np.where(count > 2, failing / np.maximum(total, 1e-30), np.nan)
