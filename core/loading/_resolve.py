"""From what a study states, and the imported rows, to a joint law; with everything that the user should be told."""

from collections.abc import Mapping
from itertools import combinations

import numpy as np
from numpy.typing import ArrayLike

from talusnet.core._words import percent
from talusnet.core.errors import InputError
from talusnet.core.loading._copula import Copula, GaussianCopula, Pair, make_consistent, misdescribes
from talusnet.core.loading._fitting import ROWS_FOR_A_TAIL, fit_law, strays, understates_tail
from talusnet.core.loading._joint import JointLaw
from talusnet.core.loading._laws import Fixed, Marginal, Truncated, finite, shares_outside
from talusnet.core.loading._rows import RowCopula
from talusnet.core.loading._variables import VARIABLES, AngleConvention

FITTED_BY_DEFAULT = ("speed", "angle", "mass")
_ASSUMED = {"angle": 0.0, "mass": 476.0}
# Shares of a law outside the physical range: below the first it is left whole, above the second it is refused.
_NEGLIGIBLE, _ABSURD = 1e-4, 0.25
_FEWEST_ROWS = 3


class Resolver:
    """Takes the variables one by one, then joins them."""

    def __init__(self, data: Mapping[str, ArrayLike], convention: AngleConvention) -> None:
        self._convention = convention
        self._laws: dict[str, Marginal] = {}
        self._from_rows: list[str] = []
        self._warnings: list[str] = []
        self._columns = {name: np.array(data[name], float).ravel() for name in VARIABLES if name in data}
        if len({len(column) for column in self._columns.values()}) > 1:
            raise InputError("The imported columns differ in length. Give NaN for a missing value.")
        if "angle" in self._columns:
            self._columns["angle"] = convention.to_stated(self._columns["angle"])
        self._impossible = {}
        for name, column in self._columns.items():
            limits = convention.range_of(name)
            outside = (column < limits.low) | (column > limits.high)
            column[outside] = np.nan
            self._impossible[name] = np.count_nonzero(outside)

    def _sample(self, name: str) -> np.ndarray:
        return finite(self._columns.get(name, ()))

    def has_rows(self, name: str) -> bool:
        """Whether the imported rows give the variable `name`."""
        return len(self._sample(name)) > 0

    def add_stated(self, name: str, law: Marginal) -> None:
        """Take a law whose parameters the study gives."""
        limits = self._convention.range_of(name)
        if not limits.low <= law.mean <= limits.high:
            what = f"The {'mean ' if law.std else ''}{limits.label}"
            raise InputError(f"{what} must be from {limits}; got {law.mean:g}.", field=name)
        outside = sum(shares_outside(law, limits.low, limits.high))
        if law.std and outside > _ABSURD:
            raise InputError(
                f"This law puts {percent(outside)} of the blocks outside the possible {limits.label} ({limits}). "
                "Reduce its spread, or choose another law.",
                field=name,
            )
        self._add(name, law)

    def add_default(self, name: str) -> None:
        """Take a variable that the study leaves out."""
        if name in FITTED_BY_DEFAULT and self.has_rows(name):
            self.add_fitted(name, "best")
        elif name == "speed":
            raise InputError("No speed is given. Import trajectories, or give a number or a law.", field=name)
        elif name in _ASSUMED:
            value = _ASSUMED[name]
            self._laws[name] = Fixed(float(self._convention.to_stated(np.array(value))) if name == "angle" else value)
            assumed = "flies horizontally" if name == "angle" else f"weighs {value:g} kg"
            self._warnings.append(f"No {name} is given, so every block {assumed}.")
        else:
            self._laws[name] = Fixed(0.0)
            if name == "up" and len(heights := self._sample("height")):
                self._warnings.append(
                    "Every block hits the net at mid-height: the imported heights (median "
                    f"{np.median(heights):.2f} m) are not used, so blocks that pass under or over may be missed."
                )

    def add_fitted(self, name: str, law: str) -> None:
        """Take a variable from the imported rows: as they are if `law` is "rows", or else through that law."""
        sample, limits = self._sample(name), self._convention.range_of(name)
        if not len(sample):
            raise InputError(
                f"The trajectories give no {limits.label}. Import a file that does, or give a number, or a law with "
                "its parameters.",
                field=name,
            )
        try:
            fitted = fit_law(sample, "empirical" if law == "rows" else law)
        except InputError as error:
            raise InputError(error.message, field=name) from None
        if law == "rows" and fitted.std:
            self._from_rows.append(name)
        if self._impossible[name]:
            self._warnings.append(
                f"{self._impossible[name]} imported rows are left out of the {limits.label}: they are outside {limits}."
            )
        if name == "speed" and fitted.law == "empirical":
            self._warnings.append(
                f"The speeds are those of the {len(sample)} imported rows, so no block is faster than "
                f"{limits.quote(sample.max())} and events rarer than 1 in {len(sample)} are not represented."
            )
        elif name == "speed" and len(sample) < ROWS_FOR_A_TAIL:
            self._warnings.append(
                f"The law of the speed rests on only {len(sample)} rows, too few to check its upper tail. The "
                "interval of the failure probability does not cover this."
            )
        self._add(name, fitted)

    def _add(self, name: str, law: Marginal) -> None:
        limits, sample = self._convention.range_of(name), self._sample(name)
        outside = sum(shares_outside(law, limits.low, limits.high))
        if law.std and outside > _NEGLIGIBLE:
            law = Truncated(law, limits.low, limits.high)
            self._warnings.append(
                f"The {law.law} law of the {limits.label} puts {percent(outside)} of the blocks outside {limits}. It "
                f"is truncated there, which makes its mean {limits.quote(law.mean)}."
            )
        self._laws[name] = law
        if len(sample) < _FEWEST_ROWS or law.law == "empirical":
            return
        if name in ("speed", "mass", "height") and understates_tail(law, sample):
            self._warnings.append(
                f"The {limits.label} ({law}) understates the upper tail, which flatters the fence: its 99th percentile "
                f"is {limits.quote(float(law.quantile(0.99)))} against {limits.quote(np.quantile(sample, 0.99))} in "
                "the trajectories. Consider the empirical law."
            )
        elif law.std and strays(law, sample):
            self._warnings.append(
                f"The {law.law} law of the {limits.label} follows the trajectories poorly. Consider the empirical law."
            )

    def hold(self, name: str) -> None:
        """Fix a variable that was already taken at its median."""
        if self._laws[name].std:
            limits, median = self._convention.range_of(name), float(self._laws[name].quantile(0.5))
            self._laws[name] = Fixed(median)
            self._from_rows = [other for other in self._from_rows if other != name]
            self._warnings.append(
                f"The {limits.label} varies but is held at its median, {limits.quote(median)}, which can understate "
                "the failure probability."
            )

    def join(self, correlation: float | None, *, correlated: bool) -> JointLaw:
        """Return the joint law. `correlation` is that of speed and angle, if the study states it."""
        names = [name for name, law in self._laws.items() if law.std]
        copula: Copula = GaussianCopula(np.eye(len(names)))
        achieved = 0.0
        if correlated and self._from_rows:
            copula, achieved = self._row_copula(names, correlation)
        elif correlated and len(names) > 1:
            copula, achieved = self._gaussian_copula(names, correlation)
        return JointLaw(self._laws, copula, self._convention, achieved, self._from_rows, self._warnings)

    def _complete_rows(self, names: list[str]) -> np.ndarray:
        rows = np.column_stack([self._columns[name] for name in names])
        return rows[np.isfinite(rows).all(axis=1)]

    def _seen_correlation(self, first: str, second: str) -> float:
        if first not in self._columns or second not in self._columns:
            return 0.0
        rows = self._complete_rows([first, second])
        return float(np.corrcoef(rows.T)[0, 1]) if len(rows) >= _FEWEST_ROWS and np.ptp(rows, axis=0).all() else 0.0

    def _row_copula(self, names: list[str], correlation: float | None) -> tuple[Copula, float]:
        if correlation is not None:
            raise InputError(
                f"With the {self._from_rows[0]} taken from the rows, all the dependence comes from them. Remove the "
                "correlation, or give that variable a law.",
                field="correlation",
            )
        joined = [name for name in names if self.has_rows(name) and fit_law(self._sample(name), "empirical").std]
        rows = self._complete_rows(joined)
        if len(rows) < 2:
            raise InputError(
                f"No two rows give all of {', '.join(joined)}. Use laws in place of the rows.", field=self._from_rows[0]
            )
        achieved = self._seen_correlation("speed", "angle") if joined[:2] == ["speed", "angle"] else 0.0
        return RowCopula(rows, [names.index(name) for name in joined]), achieved

    def _gaussian_copula(self, names: list[str], correlation: float | None) -> tuple[Copula, float]:
        matrix, achieved = np.eye(len(names)), 0.0
        for (i, first), (j, second) in combinations(enumerate(names), 2):
            is_main = (first, second) == ("speed", "angle")
            is_stated = is_main and correlation is not None
            wanted = (correlation or 0.0) if is_stated else self._seen_correlation(first, second)
            if not wanted:
                continue
            pair = Pair(self._laws[first], self._laws[second])
            if not pair.reach[0] - 1e-6 <= wanted <= pair.reach[1] + 1e-6:
                reach = f"can only be correlated from {pair.reach[0]:.3f} to {pair.reach[1]:.3f}"
                if is_stated:
                    raise InputError(
                        f"These laws of speed and angle {reach}; got {wanted:g}. Weaken it, or change a law.",
                        field="correlation",
                    )
                self._warnings.append(
                    f"The laws of {first} and {second} {reach}, so the trajectories' {wanted:.3f} is not reached."
                )
            if is_main and not is_stated and misdescribes(self._complete_rows([first, second])):
                self._warnings.append(
                    "One correlation describes poorly how speed and angle go together in the trajectories, and makes "
                    "up blocks unlike any of theirs. For a figure to report, take both from the imported rows."
                )
            matrix[i, j] = matrix[j, i] = pair.gaussian(wanted)
            if is_main:
                achieved = float(np.clip(wanted, *pair.reach))
        matrix, share = make_consistent(matrix)
        if share < 1:
            self._warnings.append(
                f"The correlations cannot all hold together, so all but that of {names[0]} and {names[1]} are weakened "
                f"by {percent(1 - share)}."
            )
        return GaussianCopula(matrix), achieved
