"""The joint law of an arrival, as a map from independent standard normal points."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass

import numpy as np
from numpy.polynomial.hermite_e import hermegauss
from numpy.typing import ArrayLike

from talusnet.core.loading._copula import Copula
from talusnet.core.loading._laws import REACH, Marginal
from talusnet.core.loading._variables import RANGES, AngleConvention

_Response = Callable[[np.ndarray], np.ndarray]
# A critical speed is sought this far out, in standard deviations; beyond, an estimate means nothing.
_SEARCH = 5.0


@dataclass(frozen=True, kw_only=True)
class CriticalSpeed:
    """The speed at which the fence stops holding, for one angle and the median of the other variables."""

    angle: float  # degrees below the horizontal
    speed: float | None  # m/s; None where no change from a catch to a failure was found
    energy_kj: float | None  # translational
    extrapolated: bool  # whether it lies outside the range that was simulated


def within(points: np.ndarray, simulated: np.ndarray) -> np.ndarray:
    """Return whether each point lies in the box around the `simulated` ones."""
    return np.all((points >= simulated.min(axis=0) - 1e-6) & (points <= simulated.max(axis=0) + 1e-6), axis=1)


class JointLaw:
    """All the variables with their dependence. `Loading.resolve` makes it.

    `variables` names the random ones, in the order of a point's coordinates, and `fixed` holds the others.
    `marginals` and `correlation` (of speed and angle) have the angle as the study states it; everywhere else it is
    below the horizontal.
    """

    def __init__(
        self,
        marginals: Mapping[str, Marginal],
        copula: Copula,
        convention: AngleConvention,
        correlation: float,
        from_rows: Iterable[str],
        warnings: Iterable[str],
    ) -> None:
        self._copula, self._convention, self._from_rows = copula, convention, tuple(from_rows)
        self.marginals = dict(marginals)
        self.correlation = correlation
        self.warnings = tuple(warnings)
        self.variables = tuple(name for name, law in marginals.items() if law.std)
        self.dimension = len(self.variables)
        self.fixed = {name: self._median(name) for name in marginals if name not in self.variables}

    def describe(self) -> dict[str, str]:
        """Return each variable's law in a few words."""
        return {
            name: str(law).replace("empirical", "imported rows" if name in self._from_rows else "empirical")
            for name, law in self.marginals.items()
        }

    def _values(self, name: str, scores: np.ndarray) -> np.ndarray:
        values = self.marginals[name].from_standard(np.clip(scores, -REACH, REACH))
        if name == "angle":
            values = self._convention.to_horizontal(values)
        return np.clip(values, RANGES[name].low, RANGES[name].high)

    def _median(self, name: str) -> float:
        return float(self._values(name, np.zeros(1))[0])

    def to_physical(self, points: ArrayLike) -> dict[str, np.ndarray]:
        """Return every variable, fixed ones too, at the standard normal `points` of shape (n, dimension).

        The position is either `up` or `height`, as the study has it.
        """
        scores = self._copula.to_scores(np.clip(np.atleast_2d(np.asarray(points, float)), -REACH, REACH))
        columns = dict(zip(self.variables, scores.T, strict=True))
        return {name: self._values(name, columns.get(name, np.zeros(len(scores)))) for name in self.marginals}

    def to_standard(self, values: Mapping[str, ArrayLike]) -> np.ndarray:
        """Undo `to_physical`. A variable that is left out takes its median.

        A row is NaN where this law cannot give those values: a fixed variable differs, or a value is beyond its law.
        """
        given = [np.atleast_1d(np.asarray(values.get(name, self._median(name)), float)) for name in self.marginals]
        columns = dict(zip(self.marginals, np.broadcast_arrays(*given), strict=True))
        possible = np.ones(len(columns["speed"]), bool)
        for name, value in self.fixed.items():
            possible &= np.isclose(columns[name], value, rtol=1e-6, atol=1e-6)
        columns["angle"] = self._convention.to_stated(columns["angle"])
        scores = np.empty((len(possible), self.dimension))
        for axis, name in enumerate(self.variables):
            scores[:, axis] = self.marginals[name].to_standard(columns[name])
        possible &= (np.abs(scores) <= REACH).all(axis=1)
        points = np.full(scores.shape, np.nan)
        points[possible] = self._copula.to_points(scores[possible])
        points[~(np.abs(points) <= REACH).all(axis=1)] = np.nan
        return points

    def coordinates(self, points: ArrayLike) -> np.ndarray:
        """Return the random variables at `points`, scaled to about unit spread, shape (n, dimension).

        A fence's response is simpler in these than in the points: blocks that are alike are close, whatever the
        dependence, and an energy is linear in them, since speed and mass are taken as logarithms.
        """
        physical = self.to_physical(points)
        typical = np.linspace(-2, 2, 41)
        result = np.empty((len(physical["speed"]), self.dimension))
        for axis, name in enumerate(self.variables):
            values, reference = physical[name], self._values(name, np.r_[typical, -REACH, REACH])
            if name in ("speed", "mass"):
                values, reference = np.log(values), np.log(reference)
            spread = reference[:-2].std() / typical.std()
            scaled = (values - reference[:-2].mean()) / (max(spread, 0.02 * np.ptp(reference[-2:])) or 1.0)
            result[:, axis] = 6 * np.arcsinh(scaled / 6)  # draws in a very long tail
        return result

    def along_speed(
        self, response: _Response, simulated: ArrayLike, *, angle: float
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Return rising speeds, `response` at each, and whether each is within the range of the `simulated` points.

        The angle is below the horizontal, and the other variables are at their medians.
        """
        simulated = np.asarray(simulated, float)
        speeds = self._values("speed", np.linspace(-_SEARCH, _SEARCH, 1001))
        points = self.to_standard({"speed": speeds, "angle": angle})
        near = (np.abs(points) <= _SEARCH + 1e-9).all(axis=1)
        if "speed" not in self.variables or not len(simulated) or not near.any():
            return np.empty(0), np.empty(0), np.empty(0, bool)
        return speeds[near], response(points[near]), within(points[near], simulated)

    def critical_speed(self, response: _Response, simulated: ArrayLike, *, angle: float | None = None) -> CriticalSpeed:
        """Return the lowest speed at which `response` turns from a catch to a failure (above 0).

        `response` takes standard normal points, and `simulated` are the points that it was built from.
        `angle` is below the horizontal; by default it is the median.
        """
        angle = self._median("angle") if angle is None else float(angle)
        speeds, values, inside = self.along_speed(response, simulated, angle=angle)
        rising = np.flatnonzero((values[:-1] <= 0) & (values[1:] > 0))
        # Where the slowest simulated blocks already fail, a later crossing would overstate what the fence holds.
        rising = rising[rising < np.flatnonzero(inside & (values > 0)).min(initial=len(values))]
        if not len(rising):
            return CriticalSpeed(angle=angle, speed=None, energy_kj=None, extrapolated=False)
        at = rising[np.argmax(inside[rising])]  # the first within the simulated range, or else the first
        speed = float(np.interp(0, values[at : at + 2], speeds[at : at + 2]))
        energy = self._median("mass") * speed**2 / 2000
        return CriticalSpeed(angle=angle, speed=speed, energy_kj=energy, extrapolated=not inside[at])

    def critical_speeds(
        self, response: _Response, simulated: ArrayLike, *, angles: Iterable[float] | None = None
    ) -> tuple[CriticalSpeed, ...]:
        """Return `critical_speed` for each of `angles`; by default those of five-point collocation, ascending."""
        angles = np.unique(self._values("angle", hermegauss(5)[0])) if angles is None else angles
        return tuple(self.critical_speed(response, simulated, angle=angle) for angle in angles)
