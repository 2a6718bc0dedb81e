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
        # Above the rolling height, the place on the fence is linear in the height above the ground.
        first, second = (self.setup.up_at(height, 0.01) for height in (1.0, 2.0))
        self._up_per_height, self._up_at_ground = second - first, 2 * first - second

    def impacts(self, points: np.ndarray) -> list[Impact]:
        rows = np.round(self._rows(points), _DECIMALS) + 0.0  # adding zero turns -0.0 into 0.0
        try:
            return [Impact(**dict(zip(_NAMES, row, strict=True))) for row in rows.tolist()]
        except InputError as error:
            raise InputError(error.message, field=f"loading.{error.field}") from None

    def _rows(self, points: np.ndarray) -> np.ndarray:
        values = self.law.to_physical(points)
        if "height" in values:
            values["up"] = np.array(list(map(self.setup.up_at, values["height"].tolist(), values["mass"].tolist())))
        return np.column_stack([values[name] for name in _NAMES])

    def points(self, impacts: Sequence[Impact]) -> np.ndarray:
        """Undo `impacts`. A row is NaN for an impact that this loading does not give."""
        values = {name: np.array([getattr(impact, name) for impact in impacts]) for name in _NAMES}
        values["height"] = (values["up"] - self._up_at_ground) / self._up_per_height
        points = self.law.to_standard({name: values[name] for name in (*self.law.variables, "speed")})
        possible = np.flatnonzero(np.isfinite(points).all(axis=1))
        points[possible[~self.gives(points[possible], [impacts[row] for row in possible])]] = np.nan
        return points

    def gives(self, points: np.ndarray, impacts: Sequence[Impact]) -> np.ndarray:
        """Return, for each point, whether it stands for the impact beside it."""
        if not len(impacts):
            return np.zeros(0, bool)
        wanted = [[getattr(impact, name) for name in _NAMES] for impact in impacts]
        return np.isclose(self._rows(points), wanted, rtol=1e-4, atol=1e-4).all(axis=1)

    def known_outcome(self, points: np.ndarray) -> np.ndarray:
        """Return the letter of the outcome for blocks that pass clear of the net, and "" for those to simulate."""
        values, fence = self.law.to_physical(points), self.setup.fence
        up = values["up"] if "up" in values else self._up_at_ground + self._up_per_height * values["height"]
        # A faceted block reaches further than its half-width, at most to the corner of its cube.
        reach = self.setup.block.radius(values["mass"]) * (1.0 if self.setup.block.shape == "sphere" else 3**0.5)
        angle, plan_angle = np.radians(values["angle"]), np.radians(values["plan_angle"])
        side_angle = np.arctan2(np.sin(angle), np.cos(angle) * np.cos(plan_angle)) - np.radians(fence.lean)
        over = (up - fence.height / 2) * np.maximum(np.cos(side_angle), 0) > reach
        beside = (np.abs(values["across"]) - fence.net_length / 2) * np.cos(plan_angle) > reach
        return np.where(beside, Mode.BESIDE.value, np.where(over, Mode.FLEW_OVER.value, ""))
