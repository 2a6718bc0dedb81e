"""Expected loss of an element below the fence. A block that gets past is taken to keep all its energy."""

import numpy as np
from numpy.typing import ArrayLike

from talusnet.core.risk._design import Element
from talusnet.core.risk._hazard import Hazard, breaking_mass
from talusnet.core.risk._kinematics import joint_weights
from talusnet.core.risk._result import Capacity


def loss_per_hit(element: Element) -> float:
    """Return the expected loss from one block that passes the fence line with the energy of full damage."""
    return (element.exposure or 0) * element.reach * element.vulnerability * element.value


class Harm:
    """The mean over all events of (gets past) × (share of full damage), for fences of one height.

    The two stay inside the mean, because the blocks that get past are the most harmful ones.
    """

    def __init__(self, hazard: Hazard, element: Element, fence_height: float) -> None:
        self._blocks = hazard.blocks
        self._speeds, weights = joint_weights(hazard.speed, hazard.height)
        full = element.full_damage_energy_kj
        self._full_mass = None if full is None else breaking_mass(full, self._speeds)[:, None]
        self.without_fence = float(
            self._above(np.zeros((1, 1)))[:, 0] @ weights.sum(axis=1) if full else self._blocks.share
        )

        # A block gets past if it is heavier than the lesser of two masses, one set by its speed and one by its height.
        # With the heights in the order of that second mass, running sums answer for any capacity at once.
        self._overtopping = hazard.overtopping_mass(fence_height)[::-1]
        weights = weights[:, ::-1]
        self._over = np.pad(np.cumsum(weights * self._above(self._overtopping[None, :]), axis=1), ((0, 0), (1, 0)))
        self._rest = np.pad(np.cumsum(weights[:, ::-1], axis=1)[:, ::-1], ((0, 0), (0, 1)))

    def with_fence(self, capacity: Capacity, energy_kj: ArrayLike) -> np.ndarray:
        """Return the mean for fences of these energies that have the zones of `capacity`."""
        energies = np.multiply.outer(energy_kj, capacity.fractions)
        breaking = breaking_mass(energies.ravel()[None, :], self._speeds[:, None])
        split = np.searchsorted(self._overtopping, breaking)
        over, rest = (np.take_along_axis(table, split, axis=1) for table in (self._over, self._rest))
        return (over + rest * self._above(breaking)).sum(axis=0).reshape(energies.shape) @ np.array(capacity.weights)

    def _above(self, mass: np.ndarray) -> np.ndarray:
        """Return the mean of (heavier than `mass`) × min(1, m / mass of full damage), with a row for each speed."""
        share = self._blocks.heavier_than(mass)
        if self._full_mass is None:
            return share
        mass = np.minimum(mass, 1e200)
        ramp = np.maximum(self._blocks.capped_mean(self._full_mass) - self._blocks.capped_mean(mass), 0)
        return share * np.minimum(mass / self._full_mass, 1) + ramp / self._full_mass
