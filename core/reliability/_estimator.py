"""What every method shares: the loop of asking and telling, and the result."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from numbers import Integral

import numpy as np
from numpy.typing import ArrayLike

from talusnet.core.errors import InputError

PointFunction = Callable[[np.ndarray], np.ndarray]

TAIL = 0.05  # left out on each side of an interval
UNNAMED_OUTCOME = "failure"
MOST_VARIABLES = 20


@dataclass(frozen=True, kw_only=True)
class Progress:
    """The estimate as it stood after `calls` evaluations of the response."""

    calls: int
    probability: float
    interval: tuple[float, float]


@dataclass(frozen=True, kw_only=True, eq=False)
class Estimate:
    """A failure probability with its error. Where `failures` is 0, the top of `interval` is the figure to quote."""

    probability: float  # NaN if no evaluation was decided
    interval: tuple[float, float]  # 90 %; for collocation, the range that its points cannot tell apart
    calls: int  # evaluations of the response that it rests on
    failures: int  # those of them above 0
    undecided: int  # those of them that gave NaN
    converged: bool  # whether the precision that was asked for, if any, is reached
    warnings: tuple[str, ...] = ()
    history: tuple[Progress, ...] = ()
    by_outcome: dict[str, float] = field(default_factory=dict)  # sums to `probability`
    # For each variable, how unlike its law is among the failures and among all points: from 0 (no effect) to 1.
    importance: tuple[float, ...] = ()
    # Values of the response, ascending, and the probability of not exceeding each.
    distribution: tuple[np.ndarray, np.ndarray] = field(default_factory=lambda: (np.empty(0), np.empty(0)))
    # Maps points to values that are above 0 where failure is expected; None if the method has no model.
    predict: PointFunction | None = None


class Estimator(ABC):
    """A method that asks for points and is told their responses, a batch at a time.

        while len(points := estimator.ask()):
            estimator.tell(points, response(points))
        estimate = estimator.estimate()

    The batches depend only on the options and on what was told, so a run is resumed by replaying it.
    `coordinates` maps points to as many other variables, in which the response is simpler and is ranked.
    """

    def __init__(self, dimension: int, coordinates: PointFunction | None) -> None:
        self.dimension = whole_number("dimension", dimension, 0, MOST_VARIABLES)
        self._coordinates: PointFunction = coordinates or np.asarray
        self._points = np.empty((0, dimension))
        self._values = np.empty(0)
        self._outcomes = np.empty(0, object)

    @abstractmethod
    def ask(self) -> np.ndarray:
        """Return the points to evaluate next, shape (n, dimension); none when the method has finished."""

    @abstractmethod
    def estimate(self) -> Estimate:
        """Return the estimate from what has been told so far."""

    def tell(self, points: ArrayLike, values: ArrayLike, *, outcomes: Sequence[str] | None = None) -> None:
        """Take the response at `points`: above 0 for a failure, NaN if undecided. `outcomes` says how each ended."""
        values = np.asarray(values, float).reshape(-1)
        points = np.asarray(points, float)
        labels = np.array([UNNAMED_OUTCOME] * len(values) if outcomes is None else list(map(str, outcomes)), object)
        if points.shape != (len(values), self.dimension) or len(labels) != len(values):
            raise InputError(
                f"Each point needs {self.dimension} coordinates, one value and one outcome; got points of shape "
                f"{points.shape}, {len(values)} values and {len(labels)} outcomes."
            )
        if not np.isfinite(points).all():
            raise InputError("A point has a coordinate that is not a finite number. Leave that point out.")
        # Sorted, so that the order in which workers finish cannot change a rounding, and with it a choice.
        order = np.lexsort((values, *points.T[::-1]))
        self._points = np.vstack([self._points, points[order]])
        self._values = np.concatenate([self._values, np.clip(values[order], -1e100, 1e100)])
        self._outcomes = np.concatenate([self._outcomes, labels[order]])

    def run(self, response: PointFunction) -> Estimate:
        """Evaluate `response`, which maps (n, dimension) points to (n,) values, until the method has finished."""
        while len(points := self.ask()):
            self.tell(points, response(points.copy()))
        return self.estimate()

    def _nothing_decided(self) -> Estimate:
        calls = len(self._values)
        warnings = (f"None of the {calls} impacts was decided, so there is no estimate.",) if calls else ()
        return Estimate(
            probability=np.nan,
            interval=(0.0, 1.0),
            calls=calls,
            failures=0,
            undecided=calls,
            converged=False,
            warnings=warnings,
        )


def whole_number(name: str, value: int, lowest: int, highest: int) -> int:
    """Return the option `name` if it is a whole number in range."""
    if not isinstance(value, Integral) or not lowest <= value <= highest:
        raise InputError(f"It must be a whole number from {lowest} to {highest}; got {value!r}.", field=name)
    return int(value)


def relative_precision(value: float) -> float:
    """Return the option `precision` if it is in range."""
    if not 0 <= value <= 10:
        raise InputError(f"It must be from 0 to 10, such as 0.1 for 10 %; got {value!r}.", field="precision")
    return float(value)
