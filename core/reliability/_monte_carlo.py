"""Direct sampling, the referee of the other methods."""

import numpy as np
from scipy import special

from talusnet.core.reliability import _summary as summary
from talusnet.core.reliability._estimator import (
    TAIL,
    Estimate,
    Estimator,
    PointFunction,
    Progress,
    relative_precision,
    whole_number,
)

_BATCH = 32
_FEWEST_FAILURES = 10  # before the precision may end a run


class MonteCarlo(Estimator):
    """The share of failures in a scrambled Sobol sequence of `max_calls` points; a longer run extends a shorter one.

    It stops early once half the interval is at most `precision` times the probability. The interval is Clopper and
    Pearson's for independent points, which is on the safe side for these. `known_outcome` maps points to "" or, for a
    certain failure, to its label: such points count in the sample and are never asked for.
    """

    def __init__(
        self,
        dimension: int,
        *,
        seed: int = 0,
        max_calls: int = 1000,
        precision: float = 0.0,
        known_outcome: PointFunction | None = None,
        coordinates: PointFunction | None = None,
    ) -> None:
        super().__init__(dimension, coordinates)
        count, seed = whole_number("max_calls", max_calls, 1, 10**6), whole_number("seed", seed, 0, 2**64)
        self._precision = relative_precision(precision)
        self._sample = summary.sobol_normal(dimension, count, seed) if dimension else np.empty((1, 0))
        self._labels = np.full(len(self._sample), "", object)
        if known_outcome:
            self._labels[:] = known_outcome(self._sample)
        self._known = self._labels != ""
        self._responses = np.where(self._known, 1.0, np.nan)
        self._settled = self._known.copy()
        self._places = {point.tobytes(): place for place, point in enumerate(self._sample)}
        self._absorbed = 0

    def _size(self) -> int:
        """Return the length of the sequence up to the first point that is still open."""
        for index in range(self._absorbed, len(self._values)):
            place = self._places.get(self._points[index].tobytes())
            if place is not None and not self._known[place]:
                self._responses[place], self._labels[place] = self._values[index], self._outcomes[index]
                self._settled[place] = True
        self._absorbed = len(self._values)
        return len(self._sample) if self._settled.all() else int(self._settled.argmin())

    def _progress(self, size: int) -> Progress:
        values = self._responses[:size]
        failed, held = int((values > 0).sum()), int((values <= 0).sum())
        probability = failed / (failed + held) if failed + held else np.nan
        low = float(special.betaincinv(failed, size - failed + 1, TAIL)) if failed else 0.0
        high = float(special.betaincinv(size - held + 1, held, 1 - TAIL)) if held else 1.0
        interval = (low, high) if self.dimension else (probability, probability)
        return Progress(calls=size - int(self._known[:size].sum()), probability=probability, interval=interval)

    def _is_precise(self, size: int) -> bool:
        now = self._progress(size)
        enough = np.count_nonzero(self._responses[:size] > 0) >= _FEWEST_FAILURES
        return bool(enough and now.interval[1] - now.interval[0] <= 2 * self._precision * now.probability)

    def ask(self) -> np.ndarray:
        size = self._size()
        if self._precision and self._is_precise(size):
            return self._sample[:0]
        return self._sample[np.flatnonzero(~self._settled)[:_BATCH]]

    def estimate(self) -> Estimate:
        size = self._size()
        values = self._responses[:size]
        decided, simulated = ~np.isnan(values), values[~self._known[:size]]
        if not decided.any():
            return self._nothing_decided()
        now, weights = self._progress(size), np.ones(np.count_nonzero(decided))
        warnings = summary.common_warnings(simulated, now.interval) if self.dimension else []
        converged = self._is_precise(size) if self._precision and self.dimension else size == len(self._sample)
        if size == len(self._sample) and not converged and now.probability:
            warnings.append(summary.precision_warning(now.probability, now.interval, self._precision))
        step = _BATCH * (1 + size // (100 * _BATCH))
        history = [*map(self._progress, range(step, size, step)), now]
        return Estimate(
            probability=now.probability,
            interval=now.interval,
            calls=now.calls,
            failures=int(np.count_nonzero(simulated > 0)),
            undecided=int(size - decided.sum()),
            converged=converged,
            warnings=tuple(warnings),
            history=tuple(entry for entry in history if not np.isnan(entry.probability)),
            by_outcome=summary.split_by_outcome(self._labels[:size], values > 0, now.probability),
            importance=summary.importance(
                self._coordinates(self._sample[:size][decided]), weights, values[decided] > 0
            ),
            distribution=summary.distribution(values[decided], weights),
        )
