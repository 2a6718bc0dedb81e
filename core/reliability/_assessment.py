"""The two surrogates together: how far each is trusted, and the estimate that they give."""

import math
from functools import partial

import numpy as np
from scipy import special

from talusnet.core.reliability import _summary as summary
from talusnet.core.reliability._belief import Belief
from talusnet.core.reliability._classifier import Classifier
from talusnet.core.reliability._estimator import TAIL, Estimate, Progress
from talusnet.core.reliability._population import RAREST, Population
from talusnet.core.reliability._process import Process
from talusnet.core.reliability._regression import Regression

_MOST_TRUST = 0.97  # in the regression
_TEMPER = 2.0  # halves the logarithms of the odds between surrogates, none of which is the whole truth
_EXPLORE_EVERY = 5  # calls


class Surrogates:
    """Two classifiers and a regression of the same calls, each trusted as far as it accounts for the outcomes.

    Calls at the limit fall either way whether it is sharp or blurred, so one classifier alone would settle on a sharp
    limit and be sure of it too soon.
    """

    def __init__(self, coordinates: np.ndarray, values: np.ndarray, before: "Surrogates | None") -> None:
        self.coordinates, self.values = coordinates, values
        decided = ~np.isnan(values)
        points, values = coordinates[decided], values[decided]
        self.both_seen = bool((values > 0).any() and (values <= 0).any())
        starts = [*(process.parameters for process in (before.processes if before else ())), None]
        sharp = Classifier(points, values, starts[0], blurred=False)
        self.processes: list[Process] = [sharp]
        self.trust = np.ones(1)
        if self.both_seen:
            blurred = Classifier(points, values, starts[1] if before and before.both_seen else None, blurred=True)
            self.processes.append(blurred)
            self.trust = special.softmax(np.array([sharp.evidence, blurred.evidence]) / _TEMPER)
        if len(np.unique(values)) > max(2, len(values) // 4):
            last = before.processes[-1] if before else None
            regression = Regression(points, values, last.parameters if isinstance(last, Regression) else None)
            # The regression is judged on what matters alone: the outcomes, each foretold from all the others.
            *scores, score = (np.log(special.ndtr(p.loo_margins) + 1e-3).sum() for p in (*self.processes, regression))
            lead = _MOST_TRUST * special.expit((score - max(scores) - 2) / _TEMPER) if self.both_seen else 0.0
            self.processes.append(regression)
            self.trust = np.append((1 - lead) * self.trust, lead)

    def chance(self, coordinates: np.ndarray) -> np.ndarray:
        """Return the probability of failure at each point."""
        return self.trust @ [process.chance(coordinates) for process in self.processes]

    def nearest(self, coordinates: np.ndarray, among: np.ndarray) -> np.ndarray:
        """Return the index of the call most like each point, of those that the mask `among` marks."""
        lengths = self.processes[int(self.trust.argmax())].kernel.lengths
        return np.flatnonzero(among)[summary.nearest(coordinates / lengths, self.coordinates[among] / lengths)]


class Assessment:
    """The surrogates integrated over a population."""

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
        self._rng = rng = np.random.default_rng((seed, len(surrogates.values)))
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
        sampling = 1.9 * population.sampling_error(self._chance)  # Student's t, for eight replicates
        self.is_thin = surrogates.both_seen and sampling > 0.08 * probability
        # Whatever the surrogates say, an estimate is not known better than it has lately stood still.
        drift = np.ptp([step.probability for step in history[-3:]] or [0]) / 2
        self.reducible_error = math.hypot((high - low) / 2, drift)
        low = probability - math.hypot(max(probability - low, 0), sampling, drift)
        high = probability + math.hypot(max(high - probability, 0), sampling, drift) + RAREST

        # Points more like an undecided run than like any other could go either way.
        self._unsure = np.zeros(len(self._chance), bool)
        undecided = np.isnan(surrogates.values)
        if undecided.any():
            self._unsure = population.open & undecided[surrogates.nearest(population.coordinates, undecided | True)]
            low -= population.weights[self._unsure] @ self._chance[self._unsure]
            high += population.weights[self._unsure] @ (1 - self._chance[self._unsure])
        interval = (max(float(low), 0.0), min(float(high), 1.0))
        self.progress = Progress(calls=len(surrogates.values), probability=probability, interval=interval)

    def centres(self) -> np.ndarray:
        """Return points around which another population would be best placed."""
        return self._population.typical(self._chance)

    def choose(self, count: int) -> list[int]:
        """Return the places in the population of the next `count` points to call.

        Even a surrogate that is not trusted chooses some, and some go to the largest gaps whatever the surrogates say:
        that is how a failure that nothing foretold is found.
        """
        surrogates, coordinates = self._surrogates, self._population.coordinates
        allowed = np.where(self._unsure, 0.05, 1.0)
        for belief in self._beliefs:
            gaps = summary.squared_distances(coordinates[belief.focus], surrogates.coordinates).min(axis=1)
            allowed[belief.focus[gaps < 1e-10]] = 0
        told = len(surrogates.values)
        picks = self._largest_gaps((told + count) // _EXPLORE_EVERY - told // _EXPLORE_EVERY)
        turns = np.cumsum(surrogates.trust + (0.1 if surrogates.both_seen else 1.0))
        totals = len(picks) + (turns / turns[-1] * (count - len(picks)) + self._rng.random()).astype(int)
        for belief, total in zip(self._beliefs, totals, strict=True):
            allowed[picks] = 0
            if total > len(picks):
                picks += belief.choose(total - len(picks), allowed, coordinates[picks])
        return picks

    def _largest_gaps(self, count: int) -> list[int]:
        """Return up to `count` places that are thought safe, far from every call, and not too unlikely."""
        population = self._population
        places = np.flatnonzero(population.open & (self._chance < 0.5) & ~self._unsure)[:4096]
        reach = max(2.0, -special.ndtri(max(self.progress.probability, 1e-4)))
        appeal = np.exp(-(population.radius[places] ** 2) / (4 * reach))
        picks = summary.spread_out(population.coordinates[places], self._surrogates.coordinates, count, appeal)
        return list(places[picks])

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
            predict=partial(population.space.predict, surrogates.chance),
        )
