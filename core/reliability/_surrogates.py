"""Several surrogates of the same calls, and how far each is trusted."""

import numpy as np
from scipy import special

from talusnet.core.reliability import _summary as summary
from talusnet.core.reliability._classifier import Classifier
from talusnet.core.reliability._process import Process
from talusnet.core.reliability._regression import Regression

_MOST_TRUST = 0.97  # in the regression
_TEMPER = 2.0  # halves the logarithms of the odds between surrogates, none of which is the whole truth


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
