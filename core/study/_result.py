"""What a study gives."""

import math
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any, Self

import numpy as np

from talusnet.core._words import percent
from talusnet.core.impact import ImpactResult, Mode
from talusnet.core.loading import CriticalSpeed, JointLaw
from talusnet.core.reliability import Estimate
from talusnet.core.study._study import Study

SOLVER = "solver"
_WIDE = 5  # an interval that reaches this many times the estimate leads the headline


def answers_of(results: Sequence[ImpactResult]) -> tuple[np.ndarray, list[str]]:
    """Return G, NaN where undecided, and the letters of the outcomes, as an estimator takes them."""
    values = np.array([np.nan if item.G is None else item.G for item in results], float)
    return values, [item.mode.value for item in results]


@dataclass(frozen=True, kw_only=True, eq=False)
class Findings:
    """The part of a `StudyResult` that a method produces."""

    estimate: Estimate
    impacts: tuple[ImpactResult, ...]
    points: np.ndarray
    critical: tuple[CriticalSpeed, ...]
    median_critical: CriticalSpeed | None

    @classmethod
    def of(cls, estimate: Estimate, law: JointLaw, points: np.ndarray, results: Sequence[ImpactResult]) -> Self:
        predict = estimate.predict
        return cls(
            estimate=estimate,
            impacts=tuple(results),
            points=points,
            critical=law.critical_speeds(predict, points) if predict else (),
            median_critical=law.critical_speed(predict, points) if predict else None,
        )


@dataclass(frozen=True, kw_only=True, eq=False)
class StudyResult:
    """The probability that a block which reaches the fence gets past it, with the evidence."""

    key: str  # `Project.result_key` of the project that it answers
    study: Study
    loading: JointLaw
    source: str  # "solver", or the name of the file that gave the responses
    estimate: Estimate
    impacts: tuple[ImpactResult, ...]
    points: np.ndarray  # (impacts, variables), standard normal
    critical: tuple[CriticalSpeed, ...]  # by rising angle; read from the estimate, not simulated
    median_critical: CriticalSpeed | None  # at the median angle
    warnings: tuple[str, ...]
    assumptions: tuple[str, ...]  # those of `warnings` that follow from the set-up, rather than from this run
    simulated: int = 0  # impacts computed by the call that returned this

    @property
    def method(self) -> str:
        return self.study.plan.method

    @property
    def variables(self) -> tuple[str, ...]:
        """The random variables, in the order of the columns of `points`."""
        return self.loading.variables

    @property
    def failure_probability(self) -> float:
        """Per block, all outcomes together. NaN if no impact was decided."""
        return self.estimate.probability

    @property
    def interval(self) -> tuple[float, float]:
        """Covers the method's error and the undecided impacts, not the error of the model or of the loading."""
        return self.estimate.interval

    @property
    def by_outcome(self) -> dict[str, float]:
        """The failure probability split by the letter of its `Mode`."""
        return dict(self.estimate.by_outcome)

    @property
    def height_failure(self) -> float:
        """The part of the failure probability that flies over the fence without touching it."""
        return self.by_outcome.get(Mode.FLEW_OVER.value, 0.0)

    @property
    def undecided(self) -> int:
        """Impacts that are neither a catch nor a breach."""
        return sum(item.mode is Mode.UNDECIDED for item in self.impacts)

    @property
    def critical_speed(self) -> float | None:
        """In m/s, at the median of the other variables; None where the estimate shows no limit."""
        return self.median_critical.speed if self.median_critical else None

    @property
    def critical_energy_kj(self) -> float | None:
        return self.median_critical.energy_kj if self.median_critical else None

    @property
    def headline(self) -> str:
        """The result in a sentence for a client."""
        probability, (low, high) = self.failure_probability, self.interval
        if math.isnan(probability):
            return "No impact reached an outcome, so the failure probability is not known."
        if not self.variables:
            verb = "gets past" if probability else "is stopped by"
            return f"Every block is the same here, and it {verb} the fence: failure probability {percent(probability)}."
        if not self.estimate.failures and not self.by_outcome.keys() & {Mode.FLEW_OVER.value, Mode.BESIDE.value}:
            stopped = len(self.impacts) - self.undecided
            return (
                f"The fence stopped {'all ' if not self.undecided else ''}{stopped} blocks that were tried: its "
                f"failure probability is estimated to be below {percent(high)} per block."
            )
        if _WIDE * probability < high:  # the estimate alone would be quoted, and would flatter the fence
            odds = f"Up to {_share(high)} may get"
        elif probability < 1e-6:
            odds = "Fewer than 1 block in a million gets"
        elif probability < 0.2:
            odds = f"About {_share(probability)} gets"
        elif probability < 0.995:
            odds = f"About {_share(probability)} get"
        else:
            odds = "Practically every block gets"
        return (
            f"{odds} past the fence: failure probability {percent(probability)} per block "
            f"(between {percent(low)} and {percent(high)})."
        )

    def to_dict(self) -> dict[str, Any]:
        """Return the document that `talusnet run --json` prints."""
        return {
            "title": self.study.title,
            "headline": self.headline,
            "method": self.method,
            "source": self.source,
            "failure_probability": self.failure_probability,
            "interval": list(self.interval),
            "by_outcome": self.by_outcome,
            "height_failure": self.height_failure,
            "undecided": self.undecided,
            "converged": self.estimate.converged,
            "critical_speed": self.critical_speed,
            "critical_energy_kj": self.critical_energy_kj,
            "critical": [asdict(item) for item in self.critical],
            "loading": self.loading.describe(),
            "importance": dict(zip(self.variables, map(float, self.estimate.importance), strict=False)),
            "convergence": [
                {"impacts": step.calls, "failure_probability": step.probability, "interval": list(step.interval)}
                for step in self.estimate.history
            ],
            "impacts": [impact_summary(item) for item in self.impacts],
            "simulated": self.simulated,
            "warnings": list(self.warnings),
            "assumptions": list(self.assumptions),
        }


def impact_summary(result: ImpactResult) -> dict[str, Any]:
    return result.impact.model_dump() | {"G": result.G, "mode": result.mode.value}


@dataclass(frozen=True, kw_only=True, eq=False)
class KeptResult:
    """A result as it stood when it was kept, to compare with later ones. It is never a current result."""

    name: str
    key: str
    study: Study
    method: str
    source: str
    headline: str
    failure_probability: float
    interval: tuple[float, float]
    by_outcome: dict[str, float]
    critical_speed: float | None
    critical_energy_kj: float | None
    critical: tuple[CriticalSpeed, ...]
    distribution: tuple[np.ndarray, np.ndarray]  # G ascending, and its cumulative probability
    impacts: tuple[ImpactResult, ...]
    warnings: tuple[str, ...]

    @staticmethod
    def _record_of(name: str, result: StudyResult) -> dict[str, Any]:
        return result.to_dict() | {
            "name": name,
            "key": result.key,
            "study": result.study.model_dump(),
            "distribution": result.estimate.distribution,
            "impacts": [item.to_dict() for item in result.impacts],
        }

    @classmethod
    def _from_record(cls, record: dict[str, Any]) -> Self:
        values: dict[str, Any] = {name: record[name] for name in cls.__dataclass_fields__}
        values |= {
            "study": Study(**record["study"]),
            "interval": tuple(record["interval"]),
            "critical": tuple(CriticalSpeed(**item) for item in record["critical"]),
            "distribution": tuple(np.array(axis, float) for axis in record["distribution"]),
            "impacts": tuple(map(ImpactResult.from_dict, record["impacts"])),
            "warnings": tuple(record["warnings"]),
        }
        return cls(**values)


def _share(probability: float) -> str:
    if probability < 0.2:
        return f"1 block in {float(f'{1 / probability:.2g}'):,.0f}"
    return f"{100 * probability:.0f} blocks in 100"
