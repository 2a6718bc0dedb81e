"""The estimate that the surrogates give together, its error, and the calls that would reduce it."""

from functools import partial

import numpy as np

from talusnet.core.reliability import _summary as summary
from talusnet.core.reliability._belief import Belief
from talusnet.core.reliability._estimator import TAIL, Estimate, Progress
from talusnet.core.reliability._population import RAREST, Population
from talusnet.core.reliability._surrogates import Surrogates


class Assessment:
    """The surrogates integrated over a population.

    `reducible_error` is the part of the interval's half-width that more calls can remove.
    """

    def __init__(
        self,
        surrogates: Surrogates,
        population: Population,
        seed: int,
        history: list[Progress],
        *,
        thorough: bool = False,
    ) -> None:
        self._surrogates, self._population = surrogates, population
        self._rng = np.random.default_rng((seed, len(surrogates.values)))
        focus, draws = (1024, 1000) if thorough else (400, 300)
        self._beliefs = [Belief(process, population, focus, self._rng) for process in surrogates.processes]
        self._chance = surrogates.trust @ [belief.chance for belief in self._beliefs]
        shares = np.round(surrogates.trust * draws).astype(int)
        drawn = np.concatenate([belief.draw(n) for belief, n in zip(self._beliefs, shares, strict=True) if n])
        weights = population.weights
        middle = np.median(drawn) if surrogates.both_seen else weights @ (self._chance > 0.5)
        probability = min(max(float(middle), float(weights[~population.open].sum())), 1.0)

        # The surrogates take their fitted parameters for certain, and have more of them the more variables there are.
        margin = np.interp(population.space.dimension, [4, 6], [1.25, 1.55])
        # Each error is a pair: how far the truth may lie below the estimate, and above it.
        model = margin * np.maximum([-1, 1] * (np.quantile(drawn, [TAIL, 1 - TAIL]) - probability), 0)
        # Whatever the surrogates say, an estimate is not known better than it has lately stood still.
        drift = np.ptp([step.probability for step in history[-3:]] or [0]) / 2
        model = np.hypot(model, drift)
        sampling = 1.9 * population.sampling_error(self._chance)  # Student's t, for eight replicates
        # Points more like an undecided run than like any other could go either way.
        undecided = np.isnan(surrogates.values)
        self._unsure = population.open & undecided.any()
        if undecided.any():
            self._unsure &= undecided[surrogates.nearest(population.coordinates, np.ones_like(undecided))]
        unsure = np.array([self._chance, 1 - self._chance]) @ (weights * self._unsure)

        below, above = map(float, np.hypot(model, sampling) + unsure)
        interval = (max(probability - below, 0.0), min(probability + above + RAREST, 1.0))
        self.progress = Progress(calls=len(surrogates.values), probability=probability, interval=interval)
        self.reducible_error = float(np.mean(model + unsure))
        self.is_thin = surrogates.both_seen and sampling > 0.08 * probability
        self._unsure_share = float(unsure.mean()) / (self.reducible_error or 1.0)

    def centres(self) -> np.ndarray:
        """Return points around which another population would be best placed."""
        return self._population.typical(self._chance)

    def choose(self, count: int, exploring: float) -> list[int]:
        """Return the places in the population of the next `count` points to call.

        Even a surrogate that is not trusted chooses some, and the share `exploring` goes to the largest gaps whatever
        the surrogates say: that is how a failure that nothing foretold is found.
        """
        surrogates, coordinates = self._surrogates, self._population.coordinates
        allowed = np.where(self._unsure, 0.05, 1.0)
        for belief in self._beliefs:
            gaps = summary.squared_distances(coordinates[belief.focus], surrogates.coordinates).min(axis=1)
            allowed[belief.focus[gaps < 1e-10]] = 0
        # Among this many draws, a region that would add a tenth to the probability holds a few.
        draws = 30 / max(self.progress.probability, self.progress.interval[1] / 3)
        thought_safe = self._population.open & (self._chance < 0.5) & ~self._unsure
        picks = self._largest_gaps(int(exploring * count + self._rng.random()), thought_safe, draws)
        around_undecided = int(self._unsure_share * (count - len(picks)) / 2 + self._rng.random())
        picks += self._largest_gaps(around_undecided, self._unsure, 4 * count)
        turns = np.cumsum(surrogates.trust + (0.1 if surrogates.both_seen else 1.0))
        totals = len(picks) + (turns / turns[-1] * (count - len(picks)) + self._rng.random()).astype(int)
        for belief, total in zip(self._beliefs, totals, strict=True):
            allowed[picks] = 0
            if total > len(picks):
                picks += belief.choose(total - len(picks), allowed, coordinates[picks])
        return picks

    def _largest_gaps(self, count: int, among: np.ndarray, draws: float) -> list[int]:
        """Return up to `count` places that `among` marks: of `draws` drawn by their law, the farthest from any call."""
        weights = self._population.weights * among
        if not count or not weights.any():
            return []
        places = np.flatnonzero(self._rng.random(len(weights)) < draws * weights / weights.sum())[:4096]
        picks = summary.spread_out(self._population.coordinates[places], self._surrogates.coordinates, count)
        return list(places[picks])

    def estimate(self, outcomes: np.ndarray, history: list[Progress]) -> Estimate:
        """Return the full result, as one that has not converged."""
        surrogates, population, now = self._surrogates, self._population, self.progress
        values = surrogates.values
        failed, held = values > 0, values <= 0
        chance = self._chance if surrogates.both_seen else np.round(self._chance)
        failing = population.weights * chance
        # Each point takes the outcome and the value of the most similar call that ended as it does.
        labels = population.labels.astype(object)
        responses = [np.ones(np.count_nonzero(~population.open))]
        weights = [population.weights[~population.open]]
        for side, shares in ((failed, failing), (held, population.weights - failing)):
            if side.any():
                places = np.flatnonzero(population.open & (shares > 1e-9 * shares.sum() / len(shares)))
                closest = surrogates.nearest(population.coordinates[places], side)
                responses.append(values[closest])
                weights.append(shares[places])
                if side is failed:
                    labels[places] = outcomes[closest]
        return Estimate(
            probability=now.probability,
            interval=now.interval,
            calls=now.calls,
            failures=int(failed.sum()),
            undecided=int(np.isnan(values).sum()),
            converged=False,
            warnings=tuple(summary.common_warnings(values, now.interval)),
            history=(*history, now),
            by_outcome=summary.split_by_outcome(labels, failing * (labels != ""), now.probability),
            importance=summary.importance(population.coordinates, population.weights, chance),
            distribution=summary.distribution(np.concatenate(responses), np.concatenate(weights)),
            predict=partial(population.space.predict, surrogates.chance),
        )
