"""What one surrogate says of the failure probability, and where a call would teach it most."""

import numpy as np
from scipy import special

from talusnet.core.reliability._population import Population
from talusnet.core.reliability._process import Process, cholesky


class Belief:
    """A surrogate integrated over a population.

    Its errors at neighbouring points go together, so they are followed jointly on `focus`: a subsample of the points
    in doubt, each standing for the probability `stands_for`.
    """

    def __init__(self, process: Process, population: Population, size: int, rng: np.random.Generator) -> None:
        self.process, self._rng = process, rng
        places = np.flatnonzero(population.open)
        mean, variance = process.predict(population.coordinates[places])
        chance = special.ndtr(mean / np.sqrt(variance + process.noise))
        self.chance = np.ones(len(population.weights))
        self.chance[places] = chance
        self.probability = float(population.weights @ self.chance)

        weights = population.weights[places]
        doubt = weights * (chance * (1 - chance) + 1e-30) ** 0.75
        # Evenly spaced through the running total, so that the subsample is as even as the population.
        marks = (np.arange(size) + rng.random()) / size * doubt.sum()
        picked, counts = np.unique(np.searchsorted(np.cumsum(doubt), marks), return_counts=True)
        self.focus = places[picked]
        self._stands_for = counts * weights[picked] * doubt.sum() / (size * doubt[picked])
        self._mean, self._coordinates = mean[picked], population.coordinates[self.focus]
        self._covariance = process.covariance(self._coordinates)

    def draw(self, count: int) -> np.ndarray:
        """Return failure probabilities of functions drawn from the surrogate."""
        errors = cholesky(self._covariance) @ self._rng.standard_normal((len(self.focus), count))
        chances = special.ndtr((self._mean[:, None] + errors) / np.sqrt(self.process.noise))
        return self.probability + self._stands_for @ (chances - self.chance[self.focus, None])

    def choose(self, count: int, allowed: np.ndarray, chosen: np.ndarray) -> list[int]:
        """Return the places in the population of `count` points to call, given that `chosen` will be called too.

        Each is the one that most reduces the doubt over the whole focus, once those before it are known. `allowed`
        weighs each point of the population, and `chosen` holds coordinates.
        """
        process = self.process
        mean = np.concatenate([process.predict(chosen)[0], self._mean])
        covariance = process.covariance(np.vstack([chosen, self._coordinates])) if len(chosen) else self._covariance
        total = np.maximum(covariance.diagonal(), 0) + process.noise
        stakes = np.pad(self._stands_for, (len(chosen), 0)) * np.exp(-(mean**2) / total / 2) / total
        allowed = np.pad(allowed[self.focus], (len(chosen), 0))
        blur = process.observation_variance(mean, total - process.noise)
        picks: list[int] = []
        for step in range(len(chosen) + min(count, int(np.count_nonzero(allowed)))):
            spread = np.maximum(covariance.diagonal(), 0) + blur
            pick = step
            if step >= len(chosen):
                gain = stakes @ covariance**2 / spread
                pick = int(np.argmax(np.where(allowed > 0, allowed * gain, -1)))
                picks.append(int(self.focus[pick - len(chosen)]))
                allowed[pick] = 0
            covariance = covariance - np.outer(covariance[pick], covariance[pick] / spread[pick])
        return picks
