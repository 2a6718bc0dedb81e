"""The law of block mass: a Pareto law of the median, with a normal scatter that grows with the return period."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import exprel, ndtr

from talusnet.core.errors import InputError
from talusnet.core.risk._site import Site

PUBLISHED_RETURN_PERIOD = 500.0  # years

# c = 1.3606 (λT)^0.3 / (α N^0.525). Attributed to De Biagi et al. (2020) and not checked against that paper;
# it reproduces the tables of Marchelli et al. (2021).
_SCATTER, _SCATTER_PERIOD_POWER, _SCATTER_SURVEY_POWER = 1.3606, 0.3, 0.525

_CELL = 0.04  # in ln(λT)
_NEVER = 1e-200


@dataclass(frozen=True, kw_only=True)
class MassLaw:
    """How heavy the blocks of a site are, and how often they fall. Masses are in kg and periods in years."""

    event_rate: float
    threshold_mass: float
    pareto_shape: float
    surveyed_blocks: int | None  # None: no scatter about the median
    max_return_period: float
    fitted: tuple[str, ...] = ()  # the fields above that came from the survey

    @property
    def largest_mass(self) -> float:
        """Median mass at the longest return period that is counted."""
        return float(self.median(self.max_return_period))

    def median(self, return_period: ArrayLike) -> np.ndarray:
        """Return the median mass of the block with this return period."""
        return self.threshold_mass * (self.event_rate * np.asarray(return_period, float)) ** (1 / self.pareto_shape)

    def scatter(self, return_period: ArrayLike) -> np.ndarray:
        """Return the coefficient of variation of mass about that median."""
        events = self.event_rate * np.asarray(return_period, float)
        if self.surveyed_blocks is None:
            return np.zeros_like(events)
        survey = self.pareto_shape * self.surveyed_blocks**_SCATTER_SURVEY_POWER
        return _SCATTER * events**_SCATTER_PERIOD_POWER / survey

    def percentile(self, percent: float) -> float:
        """Return a percentile of the Pareto law, without scatter or cut-off."""
        return self.threshold_mass * (1 - percent / 100) ** (-1 / self.pareto_shape)

    def share_above(self, mass: ArrayLike) -> np.ndarray:
        """Return the share of events heavier than `mass` under the Pareto law, without scatter or cut-off."""
        return (self.threshold_mass / np.maximum(mass, self.threshold_mass)) ** self.pareto_shape


def mass_law(site: Site) -> MassLaw:
    """Return the law that `site` states, completed by a maximum-likelihood fit to its survey."""
    stated = {name: getattr(site, name) for name in ("event_rate", "threshold_mass", "pareto_shape", "surveyed_blocks")}
    fitted = {name: value for name, value in _fit(site).items() if stated[name] is None}
    values = stated | fitted
    for name, message in (
        ("threshold_mass", "The threshold mass is missing. Enter it, or add a block survey."),
        ("pareto_shape", "The Pareto shape is missing. Enter it, or add a block survey."),
        ("event_rate", "The event rate is missing. Enter it, or give the years that a block survey covers."),
    ):
        if values[name] is None:
            raise InputError(message, field=f"site.{name}")
    period = _longest_period(site, values["event_rate"], values["threshold_mass"], values["pareto_shape"])
    return MassLaw(**values, max_return_period=period, fitted=tuple(fitted))


def surveyed_masses(site: Site) -> np.ndarray:
    """Return the surveyed masses that reach the threshold, heaviest first."""
    masses = np.sort(site.survey.masses if site.survey else [])[::-1]
    return masses[masses >= (site.threshold_mass or 0)]


def _fit(site: Site) -> dict[str, Any]:
    if site.survey is None:
        return {}
    masses = surveyed_masses(site)
    threshold = site.threshold_mass or float(masses[-1])
    if len(masses) < 2:
        raise InputError(
            f"Fewer than two surveyed blocks reach {threshold:g} kg. Lower the threshold, or remove the survey.",
            field="site.threshold_mass",
        )
    fit = {"threshold_mass": threshold, "surveyed_blocks": len(masses)}
    if site.pareto_shape is None:
        spread = float(np.log(masses / threshold).mean())
        shape = Site.facts("pareto_shape")
        if not (shape.lowest or 0) * spread <= 1 <= (shape.highest or 0) * spread:
            raise InputError(
                f"The surveyed blocks above {threshold:g} kg give no Pareto shape between {shape.lowest:g} and "
                f"{shape.highest:g}. Check the survey's units, change the threshold, or enter the shape.",
                field="site.pareto_shape",
            )
        fit["pareto_shape"] = 1 / spread
    if site.survey.years:
        fit["event_rate"] = len(masses) / site.survey.years
    return fit


def _longest_period(site: Site, rate: float, threshold: float, shape: float) -> float:
    if site.largest_mass is not None:
        if site.largest_mass <= threshold:
            raise InputError(
                f"The largest block ({site.largest_mass:g} kg) must be heavier than the threshold ({threshold:g} kg).",
                field="site.largest_mass",
            )
        # Beyond e^60 events a block is too rare to matter, and the power could overflow.
        return math.exp(min(shape * math.log(site.largest_mass / threshold), 60)) / rate
    period = site.max_return_period or PUBLISHED_RETURN_PERIOD
    if rate * period <= 1:
        raise InputError(
            f"One block falls every {1 / rate:.4g} years, so a return period of {period:g} years leaves them all out. "
            "Enter a longer one, or the mass of the largest block.",
            field="site.max_return_period",
        )
    return period


class CountedBlocks:
    """The blocks up to the largest. Shares are of all events: the larger ones are dropped, with no renormalising."""

    def __init__(self, law: MassLaw) -> None:
        self.law = law
        span = math.log(law.event_rate * law.max_return_period)
        edges = np.linspace(0, span, max(100, math.ceil(span / _CELL)) + 1)
        periods = np.exp(edges) / law.event_rate
        self.medians = law.median(periods)  # at the edges of equal cells in ln(λT)
        self.scatters = law.scatter(periods)
        self.share = -math.expm1(-span)
        self._weights = np.exp(-edges[:-1]) * -math.expm1(-edges[1])

    def integrate(self, z: np.ndarray) -> np.ndarray:
        """Return the integral of Φ(z) over the law, given z at each of `medians` along the last axis.

        z is taken as linear within a cell and Φ is integrated exactly, so a narrow scatter leaves no staircase.
        """
        # The antiderivative of Φ is max(z, 0) plus an even, fast-decaying part; keeping them apart avoids cancellation.
        size = np.abs(z)
        even = np.exp(-0.5 * np.minimum(size, 40) ** 2) / math.sqrt(2 * math.pi) - size * ndtr(-size)
        step = np.diff(z)
        flat = np.abs(step) < 1e-6
        mean = (np.diff(even) + np.diff(np.maximum(z, 0))) / np.where(flat, 1, step)
        mean[flat] = ndtr(z[..., 1:][flat])
        return np.clip(mean, 0, 1) @ self._weights

    def heavier_than(self, mass: ArrayLike) -> np.ndarray:
        """Return the share of events whose block is counted and heavier than `mass`; all of them for a mass of 0."""
        mass = np.asarray(mass, float)
        if self.law.surveyed_blocks is None:
            return np.maximum(self.law.share_above(mass) - self.law.share_above(self.medians[-1]), 0)
        masses, shares = self._table
        inside = np.interp(np.log(np.maximum(mass, _NEVER)), np.log(masses), np.log(shares), right=-np.inf)
        return np.where(mass > 0, np.exp(inside), self.share)

    def capped_mean(self, cap: np.ndarray) -> np.ndarray:
        """Return the mean over all events of min(m, `cap`), in kg, with 0 for the blocks that are not counted."""
        masses, shares = self._table
        # This is the integral of the share heavier, which is a power of the mass between the points of the table.
        logs, heights = np.log(masses), np.log(masses * shares)
        slopes = np.diff(heights) / np.diff(logs)

        def strip(index: np.ndarray, width: np.ndarray) -> np.ndarray:
            return np.exp(heights[index]) * width * exprel(slopes[index] * width)

        before = np.append(0, np.cumsum(strip(np.arange(len(slopes)), np.diff(logs))))
        within = np.log(np.clip(cap, masses[0], masses[-1]))
        index = np.clip(np.searchsorted(logs, within) - 1, 0, len(slopes) - 1)
        return np.minimum(cap, masses[0]) * shares[0] + before[index] + strip(index, within - logs[index])

    @cached_property
    def _table(self) -> tuple[np.ndarray, np.ndarray]:
        """Masses and the shares heavier, closely spaced at both ends of the law, where it bends."""
        reach = np.linspace(-8, 8, 81)
        ends = np.concatenate([self.medians[end] * (1 + self.scatters[end] * reach) for end in (0, -1)])
        ends = np.append(ends, self.medians[-1] * (1 - np.geomspace(1e-3, 0.5, 30)))
        lightest = self.medians[0]
        body = np.geomspace(lightest / 2, ends.max(), int(np.clip(math.log(ends.max() / lightest) / 0.02, 300, 700)))
        masses = np.unique(np.concatenate([lightest * np.geomspace(1e-3, 0.5, 30), ends[ends > 0], body]))
        masses = masses[np.diff(np.log(masses), prepend=-np.inf) > 1e-12]
        if self.law.surveyed_blocks is None:
            shares = self.heavier_than(masses)
        else:
            shares = self.integrate((1 - masses[:, None] / self.medians) / self.scatters)
        return masses, np.maximum(shares, _NEVER)


def block_radius(mass: float, density: float) -> float:
    """Return the radius of a sphere, in m."""
    return (3 * mass / (4 * math.pi * density)) ** (1 / 3)
