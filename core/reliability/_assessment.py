"""The two surrogates together: how far each is trusted, and the estimate that they give."""

import numpy as np
from scipy import special

from talusnet.core.reliability import _summary as summary
from talusnet.core.reliability._belief import Belief
from talusnet.core.reliability._classifier import Classifier
from talusnet.core.reliability._estimator import TAIL, Estimate, Progress
from talusnet.core.reliability._population import RAREST, Population
from talusnet.core.reliability._process import Process
from talusnet.core.reliability._regression import Regression


class Surrogates:
    """A classifier and a regression of the same calls, each trusted as far as it foretells outcomes it has not seen."""

    def __init__(self, coordinates: np.ndarray, values: np.ndarray, before: "Surrogates | None") -> None:
        self.coordinates, self.values = coordinates, values
        decided = ~np.isnan(values)
        points, values = coordinates[decided], values[decided]
        starts = [process.parameters for process in before.processes] if before else []
        starts = [*starts, None, None]
        self.processes: list[Process] = [Classifier(points, values, starts[0])]
        self.trust = np.ones(1)
        self.both_seen = bool((values > 0).any() and (values <= 0).any())
        if len(np.unique(values)) > max(2, len(values) // 4):
            self.processes.append(Regression(points, values, starts[1]))
            scores = [np.log(special.ndtr(process.loo_margins) + 1e-3).sum() for process in self.processes]
            lead = special.expit((scores[1] - scores[0] - 2) / 2) if self.both_seen else 0.0
            self.trust = np.array([1 - lead, lead])

    def chance(self, coordinates: np.ndarray) -> np.ndarray:
        """Return the probability of failure at each point."""
        return self.trust @ [process.chance(coordinates) for process in self.processes]

    def nearest(self, coordinates: np.ndarray, among: np.ndarray) -> np.ndarray:
        """Return the index of the call most like each point, of those that the mask `among` marks."""
        lengths = self.processes[int(self.trust.argmax())].kernel.lengths
        return np.flatnonzero(among)[summary.nearest(coordinates / lengths, self.coordinates[among] / lengths)]


class Assessment:
    """The surrogates integrated over a population."""

    def __init__(self, surrogates: Surrogates, population: Population, seed: int, *, thorough: bool = False) -> None:
        self._surrogates, self._population = surrogates, population
        rng = np.random.default_rng((seed, len(surrogates.values)))
        focus, draws = (1024, 1000) if thorough else (400, 300)
        self._beliefs = [Belief(process, population, focus, rng) for process in surrogates.processes]
        self._chance = surrogates.trust @ [belief.chance for belief in self._beliefs]
        shares = np.round(surrogates.trust * draws).astype(int)
        drawn = np.concatenate([belief.draw(n) for belief, n in zip(self._beliefs, shares, strict=True) if n])
        known = float(population.weights[~population.open].sum())
        probability = (
            float(np.median(drawn)) if surrogates.both_seen else float(population.weights @ (self._chance > 0.5))
        )
        probability = float(np.clip(probability, known, 1))
        low, high = np.quantile(drawn, [TAIL, 1 - TAIL])
        self.reducible_error = float(high - low) / 2
        sampling = 1.9 * population.sampling_error(self._chance)  # Student's t, for eight replicates
        low = probability - np.hypot(max(probability - low, 0), sampling)
        high = probability + np.hypot(max(high - probability, 0), sampling) + RAREST

        # Points more like an undecided run than like any other could go either way.
        self._unsure = np.zeros(len(self._chance), bool)
        undecided = np.isnan(surrogates.values)
        if undecided.any():
            self._unsure = population.open & undecided[surrogates.nearest(population.coordinates, undecided | True)]
            low -= population.weights[self._unsure] @ self._chance[self._unsure]
            high += population.weights[self._unsure] @ (1 - self._chance[self._unsure])
        interval = (max(float(low), 0.0), min(float(high), 1.0))
        self.progress = Progress(calls=len(surrogates.values), probability=probability, interval=interval)

    def choose(self, count: int) -> list[int]:
        """Return the places in the population of the next `count` points to call."""
        surrogates, coordinates = self._surrogates, self._population.coordinates
        allowed = np.where(self._unsure, 0.05, 1.0)
        for belief in self._beliefs:
            gaps = summary.squared_distances(coordinates[belief.focus], surrogates.coordinates).min(axis=1)
            allowed[belief.focus[gaps < 1e-10]] = 0
        share = float(np.clip(surrogates.trust[-1], 0.25, 0.75)) if surrogates.both_seen else 0.5
        picks: list[int] = []
        for belief, wanted in zip(self._beliefs[::-1], [round(share * count), count][-len(self._beliefs) :]):
            picks += belief.choose(wanted - len(picks), allowed, coordinates[picks])
            allowed[picks] = 0
        return picks

    def estimate(self, outcomes: np.ndarray, history: list[Progress], precision: float | None) -> Estimate:
        """Return the full result. `precision` is given once the run has ended, to be compared with."""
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
        warnings = summary.common_warnings(values, now.interval)
        converged = precision is not None and now.interval[1] - now.interval[0] <= 2 * precision * now.probability
        if precision and not converged and failed.any() and now.probability:
            warnings.append(summary.precision_warning(now.probability, now.interval, precision))
        return Estimate(
            probability=now.probability,
            interval=now.interval,
            calls=now.calls,
            failures=int(failed.sum()),
            undecided=int(np.isnan(values).sum()),
            converged=converged,
            warnings=tuple(warnings),
            history=(*history, now),
            by_outcome=summary.split_by_outcome(labels, failing * (labels != ""), now.probability),
            importance=summary.importance(population.coordinates, population.weights, chance),
            distribution=summary.distribution(np.concatenate(responses), np.concatenate(weights)),
            predict=population.predictor(surrogates.chance),
        )
