"""Turns the standard normal points that an estimator chooses into impacts on one fence, and back."""

from collections.abc import Sequence

import numpy as np

from talusnet.core.errors import InputError
from talusnet.core.impact import Impact, Mode
from talusnet.core.study._project import Project

# Rounded, an impact keeps its key when another machine's fit differs in the last digits.
_DECIMALS = 6
_NAMES = tuple(Impact.model_fields)


class Arrivals:
    """The blocks of a project as they meet its fence."""

    def __init__(self, project: Project) -> None:
        self.law = project.loading
        self.setup = project.study.setup

    def impacts(self, points: np.ndarray) -> list[Impact]:
        try:
            return [Impact(**dict(zip(_NAMES, row, strict=True))) for row in self._rows(points).tolist()]
        except InputError as error:
            raise InputError(error.message, field=f"loading.{error.field}") from None

    def _rows(self, points: np.ndarray) -> np.ndarray:
        values = self.law.to_physical(points)
        if "height" in values:
            values["up"] = self._up_at(values["height"], values)
        # Adding zero turns -0.0 into 0.0.
        return np.round(np.column_stack([values[name] for name in _NAMES]), _DECIMALS) + 0.0

    def _up_at(self, height: np.ndarray, values: dict[str, np.ndarray]) -> np.ndarray:
        return np.vectorize(self.setup.up_at, otypes=[float])(height, values["mass"], values["angle"])

    def _radius(self, values: dict[str, np.ndarray]) -> np.ndarray:
        return np.vectorize(self.setup.block.radius, otypes=[float])(values["mass"])

    def points(self, impacts: Sequence[Impact]) -> np.ndarray:
        """Undo `impacts`. A row is NaN for an impact that this loading does not give."""
        values = {name: np.array([getattr(impact, name) for impact in impacts]) for name in _NAMES}
        # Above the rolling height, the place on the fence is linear in the height above the ground.
        flying = 3 * self._radius(values)
        first, second = self._up_at(flying, values), self._up_at(flying + 1, values)
        values["height"] = flying + (values["up"] - first) / np.where(second == first, 1, second - first)
        points = self.law.to_standard({name: values[name] for name in (*self.law.variables, "speed")})
        possible = np.flatnonzero(np.isfinite(points).all(axis=1))
        points[possible[~self.gives(points[possible], [impacts[row] for row in possible.tolist()])]] = np.nan
        return points

    def gives(self, points: np.ndarray, impacts: Sequence[Impact]) -> np.ndarray:
        """Return, for each point, whether it stands for the impact beside it."""
        if not len(impacts):
            return np.zeros(0, bool)
        wanted = [[getattr(impact, name) for name in _NAMES] for impact in impacts]
        return np.asarray(np.isclose(self._rows(points), wanted, rtol=1e-4, atol=1e-4).all(axis=1))

    def known_outcome(self, points: np.ndarray) -> np.ndarray:
        """Return the letter of the outcome for blocks that pass clear of the net, and "" for those to simulate."""
        rows = self._rows(points)
        values = dict(zip(_NAMES, rows.T, strict=True))
        outcomes = np.full(len(rows), "", "U1")
        for row in np.flatnonzero(values["up"] > 0):
            if self.setup.flies_over(Impact.model_construct(**dict(zip(_NAMES, rows[row].tolist(), strict=True)))):
                outcomes[row] = Mode.FLEW_OVER.value
        # A block this far beyond the end cannot touch the net, whatever its shape and heading.
        beyond = (np.abs(values["across"]) - self.setup.fence.net_length / 2) * np.cos(np.radians(values["plan_angle"]))
        outcomes[beyond > 2.5 * self._radius(values)] = Mode.BESIDE.value
        return outcomes
