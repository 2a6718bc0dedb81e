"""The blocks that cross one fence line, in the product's units and conventions."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Self

import numpy as np

from talusnet.core.errors import InputError
from talusnet.core.trajectories._source import TrajectorySource

UNITS = {
    "speed": "m/s",
    "angle": "deg",
    "height": "m",
    "mass": "kg",
    "energy_kj": "kJ",
    "total_energy_kj": "kJ",
    "plan_angle": "deg",
    "spin": "rad/s",
    "position": "m",
}
QUANTITIES = tuple(UNITS)


@dataclass(frozen=True, kw_only=True)
class Statistics:
    """`cov` is the standard deviation (with n - 1) over |mean|, or None. Percentiles interpolate linearly."""

    mean: float
    cov: float | None
    p95: float
    p99: float
    min: float
    max: float


@dataclass(frozen=True, kw_only=True, eq=False)
class Crossings:
    """One row a block. Each array is finite, read-only and of shape (len(self),), or None if the file lacks it."""

    speed: np.ndarray | None = None  # m/s
    angle: np.ndarray | None = None  # degrees below the horizontal
    height: np.ndarray | None = None  # m, vertical, ground to centre; point masses roll at 0; may be negative
    mass: np.ndarray | None = None  # kg
    energy_kj: np.ndarray | None = None  # translational
    total_energy_kj: np.ndarray | None = None  # with rotation
    plan_angle: np.ndarray | None = None  # degrees from the line's normal, towards increasing `position`
    spin: np.ndarray | None = None  # rad/s, magnitude
    position: np.ndarray | None = None  # m along the line, from an origin of the file's own

    origin: str = ""  # name of the file
    sha256: str = ""
    program: str = ""  # the layout that was recognised, if any
    source: TrajectorySource = field(default_factory=TrajectorySource)  # with the columns that were used
    lines: Mapping[str, int] = field(default_factory=dict)  # rows of every fence line in the file
    assumptions: tuple[str, ...] = ()
    left_out: Mapping[str, int] = field(default_factory=dict)  # rows, by reason
    warnings: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        for name, given in self.quantities.items():
            values = np.array(given, dtype=float)
            if values.ndim != 1 or not values.size or not np.isfinite(values).all():
                raise InputError(f"The {name} of the crossings must be a list of finite numbers.")
            values.flags.writeable = False
            object.__setattr__(self, name, values)
        if len({len(values) for values in self.quantities.values()}) != 1:
            raise InputError("Crossings need at least one quantity, and as many values of each.")

    def __len__(self) -> int:
        return len(next(iter(self.quantities.values())))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Crossings):
            return NotImplemented
        (facts, mine), (other_facts, theirs) = self.to_record(), other.to_record()
        same_names = facts == other_facts and mine.keys() == theirs.keys()
        return self is other or (same_names and all(np.array_equal(mine[name], theirs[name]) for name in mine))

    def __hash__(self) -> int:
        return hash((self.sha256, len(self)))

    @property
    def quantities(self) -> dict[str, np.ndarray]:
        """The arrays that the file gives, by name."""
        return {name: getattr(self, name) for name in QUANTITIES if getattr(self, name) is not None}

    @property
    def correlation(self) -> float | None:
        """Pearson's coefficient of speed and angle; None where either is missing or constant."""
        if self.speed is None or self.angle is None or is_constant(self.speed) or is_constant(self.angle):
            return None
        return float(np.corrcoef(self.speed, self.angle)[0, 1])

    def statistics(self) -> dict[str, Statistics]:
        """Return the statistics of each quantity."""
        return {name: _statistics(values) for name, values in self.quantities.items()}

    def to_csv(self) -> str:
        """Return a plain table that `read_crossings` reads back to the same numbers."""
        header = ",".join(f"{name.removesuffix('_kj')} [{UNITS[name]}]" for name in self.quantities)
        rows = np.column_stack(list(self.quantities.values())).tolist()
        return "\n".join([header, *(",".join(map(repr, row)) for row in rows), ""])

    def to_record(self) -> tuple[dict[str, Any], dict[str, np.ndarray]]:
        """Return plain JSON values and float arrays, from which `from_record` rebuilds an equal value."""
        facts = {
            "origin": self.origin,
            "sha256": self.sha256,
            "program": self.program,
            "source": self.source.model_dump(exclude_defaults=True),
            "lines": dict(self.lines),
            "assumptions": list(self.assumptions),
            "left_out": dict(self.left_out),
            "warnings": list(self.warnings),
        }
        return facts, self.quantities

    @classmethod
    def from_record(cls, facts: Mapping[str, Any], arrays: Mapping[str, np.ndarray]) -> Self:
        """Rebuild what `to_record` returned."""
        try:
            values: dict[str, Any] = {name: arrays[name] for name in QUANTITIES if name in arrays}
            values |= {key: str(facts[key]) for key in ("origin", "sha256", "program")}
            values |= {key: tuple(map(str, facts[key])) for key in ("assumptions", "warnings")}
            values |= {key: {str(k): int(n) for k, n in facts[key].items()} for key in ("lines", "left_out")}
            return cls(source=TrajectorySource(**facts["source"]), **values)
        except (KeyError, TypeError, ValueError, AttributeError) as error:
            raise InputError("The stored crossings are damaged. Import the trajectory file again.") from error


def is_constant(values: np.ndarray) -> bool:
    """Whether the values differ by no more than the rounding of a file written in single precision."""
    return bool(np.ptp(values) <= 1e-5 * np.abs(values).max())


def _statistics(values: np.ndarray) -> Statistics:
    mean = float(values.mean())
    p95, p99 = np.percentile(values, [95, 99]).tolist()
    cov = float(values.std(ddof=1)) / abs(mean) if mean and len(values) > 1 else None
    return Statistics(mean=mean, cov=cov, p95=p95, p99=p99, min=float(values.min()), max=float(values.max()))
