"""The adaptive estimate: calls go where the outcome is in doubt and the probability is high."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache, cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from talusnet.core.reliability import _summary as summary
from talusnet.core.reliability._assessment import Assessment
from talusnet.core.reliability._estimator import (
    Estimate,
    Estimator,
    PointFunction,
    Progress,
    relative_precision,
    whole_number,
)
from talusnet.core.reliability._monte_carlo import MonteCarlo
from talusnet.core.reliability._population import Population, Space, radius_beyond
from talusnet.core.reliability._surrogates import Surrogates

_MOST_HELD = 500
_MOST_FITTED = 2500  # points; the work grows as their cube
_FINAL_POPULATION = 2**16
_NEGLIGIBLE = 1e-5  # a bound below this ends a run that has seen no failure


def adaptive_failure_probability(
    response: PointFunction, dimension: int, *, seed: int, max_calls: int, precision: float = 0.06
) -> Estimate:
    """Estimate the probability that `response` is above 0, from at most `max_calls` evaluations.

    `response` maps standard normal points, shape (n, dimension), to values, shape (n,); NaN is undecided. It may jump,
    be noisy, and fail in separate regions. The run ends once half the 90 % interval is at most `precision` times the
    probability.
    """
    return Adaptive(dimension, seed=seed, max_calls=max_calls, precision=precision).run(response)


@cache
def _thread_pools() -> Any:
    import scipy.linalg  # noqa: F401  # loads the BLAS that is to be limited
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()


def _one_thread() -> Any:
    """Return a context in which sums do not depend on the number of cores, and leave the cores to the impacts."""
    return _thread_pools().limit(limits=1, user_api="blas")


class Adaptive(Estimator):
    """Learns where the response fails from a few calls at a time, up to `max_calls`.

    It ends once half the 90 % interval is at most `precision` times the probability. Batches hold `batch_size` points
    at first and grow with the run. `known_outcome` maps points to "" or, for a certain failure, to its label: such
    points count in the probability and are never asked for.
    """

    def __init__(
        self,
        dimension: int,
        *,
        seed: int = 0,
        max_calls: int = 200,
        precision: float = 0.06,
        batch_size: int = 4,
        known_outcome: PointFunction | None = None,
        coordinates: PointFunction | None = None,
    ) -> None:
        super().__init__(dimension, coordinates)
        self._seed = whole_number("seed", seed, 0, 2**64)
        self._max_calls = whole_number("max_calls", max_calls, 1, 2**64)
        self._batch_size = whole_number("batch_size", batch_size, 1, 256)
        self._precision = relative_precision(precision)
        self._space = Space(dimension, self._coordinates, known_outcome)
        self._size = 2**13 if dimension <= 2 else 2**14
        self._gathered_at = 0
        self._held = 0
        self._surrogates: Surrogates | None = None
        self._assessment: Assessment | None = None
        self._history: list[Progress] = []
        self._next: np.ndarray | None = None
        self._final: Estimate | None = None

    @cached_property
    def _population(self) -> Population:
        return Population(self._space, self._size, self._seed)

    def start_from(self, points: ArrayLike, values: ArrayLike, *, outcomes: Sequence[str] | None = None) -> None:
        """Take responses that are already known, as `tell` does, without counting them against `max_calls`.

        Of very many, those farthest from each other are kept.
        """
        before = len(self._values)
        super().tell(points, values, outcomes=outcomes)
        if len(self._values) > _MOST_HELD:
            # A failure counts as far from any catch, so that rare ones stay.
            marked = np.column_stack([self._points, 100.0 * np.nan_to_num(np.sign(self._values), nan=2)])
            kept = np.sort(summary.spread_out(marked, marked[:0], _MOST_HELD))
            self._points, self._values, self._outcomes = self._points[kept], self._values[kept], self._outcomes[kept]
        self._held += len(self._values) - before
        self._learn()

    def tell(self, points: ArrayLike, values: ArrayLike, *, outcomes: Sequence[str] | None = None) -> None:
        super().tell(points, values, outcomes=outcomes)
        self._learn()

    def _learn(self) -> None:
        self._next = self._final = None
        if not self.dimension or np.isnan(self._values).all() or not self._population.open.any():
            return
        with _one_thread():
            # A rare failure among many variables holds few of the points; now and then, gather them around it.
            if self._assessment and self._assessment.is_thin and len(self._values) > 1.25 * self._gathered_at:
                self._population = Population(self._space, self._size, self._seed, self._assessment.centres())
                self._gathered_at = len(self._values)
            self._surrogates = Surrogates(self._coordinates(self._points), self._values, self._surrogates)
            self._assessment = Assessment(self._surrogates, self._population, self._seed, self._history)
        self._history.append(self._assessment.progress)

    def ask(self) -> np.ndarray:
        if self._next is None:
            with _one_thread():
                self._next = self._choose()
        return self._next.copy()

    def _choose(self) -> np.ndarray:
        told = len(self._values)
        left = min(self._max_calls + self._held, _MOST_FITTED) - told
        if not self.dimension:
            return self._points[:0] if told else self._single().ask()
        if left <= 0 or not self._population.open.any() or self._is_settled():
            return self._points[:0]
        count = min(left, self._batch_size * (1 + told // (16 * self._batch_size)))
        survey = self._survey(min(left, 6 + 4 * self.dimension, max(self._max_calls // 2, 3)))
        if len(survey) and told == self._held:
            return survey
        if self._assessment is None:  # nothing but undecided runs: look a little further, then give up
            return self._survey(count, gap=0.0) if told < 12 + 8 * self.dimension else self._points[:0]
        # Once the known limits are precise, what is left to doubt is whether there are others.
        exploring = 0.75 if self._is_precise() else 0.2 if self.dimension <= 2 else 0.3
        return self._population.points[self._assessment.choose(count, exploring)]

    def _survey(self, count: int, *, gap: float = 1.5) -> np.ndarray:
        """Return up to `count` points that fill the likely part of the space, none within `gap` of a known one."""
        population = self._population
        radius = population.radius[population.open]
        reach = max(radius_beyond(self.dimension, 2e-4), np.quantile(radius, 0.05))
        points = population.points[population.open][radius <= reach][:2048]
        points = points[np.argsort((points**2).sum(axis=1))]
        points = points[summary.spread_out(points, self._points, count)]
        if not len(self._points):
            return points
        return points[summary.squared_distances(points, self._points).min(axis=1) > gap**2]

    def _is_precise(self) -> bool:
        """Whether the precision is reached, with some to spare for the sampling error."""
        if self._assessment is None:
            return False
        now = self._assessment.progress
        allowed = 0.9 * self._precision * now.probability
        return self._assessment.reducible_error <= allowed or now.interval[1] < _NEGLIGIBLE

    def _is_settled(self) -> bool:
        """Whether the precision is reached, after calls enough to have looked about, and the last batch bore it out."""
        if len(self._values) < 18 + 8 * self.dimension + 4 * self.dimension**2 or not self._is_precise():
            return False
        now, before = self._history[-1], self._history[max(len(self._history) - 2, 0)]
        return abs(now.probability - before.probability) <= max(self._precision * now.probability, _NEGLIGIBLE)

    def _single(self) -> MonteCarlo:
        """Return the method for a response of no variables, which one call settles."""
        single = MonteCarlo(0, known_outcome=self._space.known_outcome)
        single.tell(self._points, self._values, outcomes=list(self._outcomes))
        return single

    def estimate(self) -> Estimate:
        """Return the estimate so far. Once the run has ended, it is integrated over more points."""
        if not self.dimension:
            return self._single().estimate()
        if not self._population.open.any():
            return MonteCarlo(
                self.dimension, seed=self._seed, max_calls=4096, known_outcome=self._space.known_outcome
            ).estimate()
        if self._surrogates is None or self._assessment is None:
            return self._nothing_decided()
        if len(self.ask()):
            return self._assessment.estimate(self._outcomes, self._history[:-1])
        if self._final is None:
            with _one_thread():
                gathered = self._gathered_at or self.dimension > 2
                centres = self._assessment.centres() if gathered else None
                population = Population(self._space, _FINAL_POPULATION, self._seed, centres)
                assessment = Assessment(self._surrogates, population, self._seed, self._history, thorough=True)
                self._final = self._judged(assessment.estimate(self._outcomes, self._history[:-1]))
        return self._final

    def _judged(self, estimate: Estimate) -> Estimate:
        """Return the estimate of a run that has ended, saying whether it reached the precision."""
        probability, interval = estimate.probability, estimate.interval
        if self._is_precise() or interval[1] - interval[0] <= 2 * self._precision * probability:
            return replace(estimate, converged=True)
        if not (self._precision and probability):
            return estimate
        warning = summary.precision_warning(probability, interval, self._precision)
        return replace(estimate, warnings=(*estimate.warnings, warning))
