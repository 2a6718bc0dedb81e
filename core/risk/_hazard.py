"""Probability that one block defeats a fence by its energy or by its height, and the fence that meets a target."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from talusnet.core.risk._kinematics import Nodes
from talusnet.core.risk._mass import CountedBlocks


def failure_within(years: float, *, event_rate: float, probability: float) -> float:
    """Return the probability of at least one failure among Poisson events that each fail with `probability`."""
    return -math.expm1(-event_rate * years * probability)


@dataclass(frozen=True, kw_only=True, eq=False)
class Hazard:
    """The blocks that reach the fence. Mass is independent of speed and height."""

    blocks: CountedBlocks
    speed: Nodes
    height: Nodes
    density: float
    rate: float  # arrivals a year
    published: bool

    def yearly(self, probability: ArrayLike) -> np.ndarray:
        """Return the yearly failure probability for a failure probability per block."""
        return -np.expm1(-self.rate * np.asarray(probability))

    def by_energy(self, capacity_kj: ArrayLike) -> np.ndarray:
        """Return the probability per block that its energy is above each capacity."""
        capacity = np.asarray(capacity_kj, float)[..., None]
        if not self.published:
            return self.blocks.heavier_than(breaking_mass(capacity, self.speed.values)) @ self.speed.weights
        mean, deviation = abs(self.speed.marginal.mean), self.speed.marginal.deviation
        if deviation > 0 and self.blocks.law.surveyed_blocks is not None:
            return self.blocks.integrate(-_reliability_index(self.blocks, capacity, mean, deviation))
        # With only one random variable, FORM is exact.
        speeds = self.speed.values - self.speed.marginal.mean + mean
        return self.blocks.heavier_than(breaking_mass(capacity, speeds)) @ self.speed.weights

    def by_height(self, fence_height: ArrayLike) -> np.ndarray:
        """Return the probability per block that its top passes above each fence height."""
        return self.blocks.heavier_than(self.overtopping_mass(fence_height)) @ self.height.weights

    def overtopping_mass(self, fence_height: ArrayLike) -> np.ndarray:
        """Return the mass whose top just reaches the fence's, for each of the passing heights along the last axis."""
        room = np.maximum(np.asarray(fence_height, float)[..., None] - self.height.values, 0)
        return 4 / 3 * math.pi * self.density * room**3


def breaking_mass(capacity_kj: ArrayLike, speeds: np.ndarray) -> np.ndarray:
    """Return the mass that carries this energy at each speed; infinite where the block does not move forward."""
    moving = speeds > 1e-9
    return np.where(moving, 2000 * np.asarray(capacity_kj) / np.where(moving, speeds, 1) ** 2, np.inf)


def least_resistance(probability: Callable[[np.ndarray], np.ndarray], allowed: float) -> float:
    """Return the least resistance at which the falling function `probability` is `allowed`; 0 if none is needed."""
    low, high = math.log(1e-6), math.log(1e30)
    if probability(np.exp(low)) <= allowed:
        return 0.0
    while high - low > 1e-7:
        trials = np.linspace(low, high, 5)
        too_weak = int(np.count_nonzero(probability(np.exp(trials[1:-1])) > allowed))
        low, high = trials[too_weak], trials[too_weak + 1]
    return math.exp(high)


def _reliability_index(blocks: CountedBlocks, capacity_kj: np.ndarray, mean: float, deviation: float) -> np.ndarray:
    """Return Hasofer and Lind's β for each median mass: the distance from the means to the curve ½ m v² = E."""
    scatter = blocks.scatters
    limit = np.sqrt(2000 * np.maximum(capacity_kj, 1e-12) / blocks.medians)  # the speed that breaks at the median mass
    # Along the curve m = μ / x² and v = limit · x. The nearest point lies between those at the mean mass (x = 1)
    # and at the mean speed, where the slope of the squared distance changes sign; bisect on ln x.
    at_mean_speed = np.log(np.maximum(mean / limit, 1e-6))
    low, high = np.minimum(at_mean_speed, 0), np.maximum(at_mean_speed, 0)
    for _ in range(22):
        middle = (low + high) / 2
        x = np.exp(middle)
        mass, speed = 1 / (x * x), limit * x
        rising = (speed - mean) * speed * scatter**2 > 2 * (mass - 1) * mass * deviation**2
        low, high = np.where(rising, low, middle), np.where(rising, middle, high)
    # The distance to the tangent there is exact to second order, even when one spread is tiny beside the other.
    x = np.exp((low + high) / 2)
    mass, speed = 1 / (x * x), limit * x
    margin = (mass - 1) / mass + 2 * (speed - mean) / speed
    return margin / np.hypot(scatter / mass, 2 * deviation / speed)
