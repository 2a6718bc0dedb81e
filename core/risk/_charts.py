"""The data of the charts."""

import numpy as np
from numpy.typing import ArrayLike

from talusnet.core.risk._capacity import by_energy
from talusnet.core.risk._format import chance
from talusnet.core.risk._hazard import Hazard
from talusnet.core.risk._mass import mass_law, surveyed_masses
from talusnet.core.risk._result import Capacity, Chart, Failure, Requirement, ResidualRisk, Series, Style
from talusnet.core.risk._site import Site

_ENERGY, _HEIGHT, _YEARLY = "Capacity (kJ)", "Fence height (m)", "Probability a year"
_Z90 = 1.6448536
_POINTS = 64


def _series(name: str, x: ArrayLike, y: ArrayLike, style: Style = "line", *, floor: float = 0) -> Series:
    """Return the points above `floor`, since nearly every axis here is logarithmic."""
    x, y = np.broadcast_arrays(np.atleast_1d(x), np.atleast_1d(y))
    shown = (y > floor) & (x > 0)
    return Series(name=name, x=tuple(x[shown].tolist()), y=tuple(y[shown].tolist()), style=style)


def _chart(title: str, x_label: str, y_label: str, series: list[Series]) -> Chart:
    return Chart(
        title=title,
        x_label=x_label,
        y_label=y_label,
        log_x=x_label != _HEIGHT,
        log_y=y_label != _HEIGHT,
        series=tuple(item for item in series if item.x),
    )


def _inverse(x: np.ndarray, falling: np.ndarray, levels: np.ndarray) -> np.ndarray:
    """Return where a falling curve has each level, or NaN if nowhere."""
    wanted, curve = (-np.log(np.maximum(values, 1e-300)) for values in (levels, falling))
    return np.where(levels > 0, np.exp(np.interp(wanted, curve, np.log(x), left=np.nan, right=np.nan)), np.nan)


def mass_chart(site: Site) -> Chart:
    """Return block mass against return period, with the survey's blocks. It needs no speed or height."""
    law = mass_law(site)
    periods = np.geomspace(1 / law.event_rate, law.max_return_period, _POINTS)
    medians, spread = law.median(periods), _Z90 * law.scatter(periods)
    series = [_series("Median", periods, medians)]
    if law.surveyed_blocks:
        series.append(_series("95 % bound", periods, medians * (1 + spread), "dashed"))
        series.append(_series("5 % bound", periods, medians * (1 - spread), "dashed", floor=law.threshold_mass / 10))
    if (masses := surveyed_masses(site)).size:
        ranks = np.unique(np.geomspace(1, len(masses), 400).round().astype(int))
        series.append(_series("Survey", (len(masses) + 1) / ranks / law.event_rate, masses[ranks - 1], "points"))
    series.append(_series("Largest counted", law.max_return_period, law.largest_mass, "points"))
    return _chart("Block mass against return period", "Return period (years)", "Mass (kg)", series)


def failure_charts(
    hazard: Hazard, pattern: Capacity | None, required: Requirement, capacity: Capacity | None, annual: Failure | None
) -> dict[str, Chart]:
    """Return the yearly failure probability against capacity, against height, and against both as contours."""
    fence_energy, fence_height = (capacity.energy_kj or 0, capacity.height) if capacity else (0, 0)
    known = [energy for energy in (required.energy_kj, fence_energy) if energy] or [100.0]
    energies = np.geomspace(min(*known, max(known) / 20) / 2, 4 * max(known), _POINTS)
    heights = np.linspace(0, 1.5 * max(required.height, fence_height, 1), 2 * _POINTS + 1)[1:]
    by_capacity = hazard.yearly(by_energy(hazard, pattern, energies))
    by_height = hazard.yearly(hazard.by_height(heights))

    def mode(x: np.ndarray, y: np.ndarray, target: float, needed: float, fence: float, failure: float) -> list[Series]:
        return [
            _series("Failure", x, y, floor=min(target, failure or target) / 300),
            _series("Target", x[[0, -1]], target, "dashed"),
            _series("Required", needed, target, "points"),
            _series("This fence", fence, failure, "points"),
        ]

    energy, height = (annual.energy, annual.height) if annual else (0, 0)
    energy_series = mode(energies, by_capacity, required.energy_target, required.energy_kj, fence_energy, energy)
    height_series = mode(heights, by_height, required.height_target, required.height, fence_height, height)

    contours = []
    target = required.energy_target + required.height_target
    for level in (10 * target, target, target / 10):
        # Walk the contour by capacity and by height, since it is steep in one wherever it is flat in the other.
        x = np.append(energies, _inverse(energies, by_capacity, level - by_height))
        y = np.append(_inverse(heights, by_height, level - by_capacity), heights)
        order = np.lexsort((-y, x))
        name = f"{chance(level)} (target)" if level == target else chance(level)
        contours.append(_series(name, x[order], y[order], "line" if level == target else "dashed"))
    contours.append(_series("Required", required.energy_kj, required.height, "points"))
    contours.append(_series("This fence", fence_energy, fence_height, "points"))
    return {
        "energy": _chart("Failure by energy", _ENERGY, _YEARLY, energy_series),
        "height": _chart("Failure by height", _HEIGHT, _YEARLY, height_series),
        "contours": _chart("Fences of equal yearly failure probability", _ENERGY, _HEIGHT, contours),
    }


def residual_chart(residual: ResidualRisk, capacity: Capacity, energies: np.ndarray, risks: np.ndarray) -> Chart:
    """Return the risk against the capacity of a fence of the present height."""
    ends = energies[[0, -1]]
    floor = min(residual.acceptable, residual.with_fence or residual.acceptable) / 300
    series = [
        _series("With a fence", energies, risks, floor=floor),
        _series("Acceptable", ends, residual.acceptable, "dashed"),
        _series("Without a fence", ends, residual.without_fence, "dashed"),
        _series("This fence", capacity.energy_kj or 0, residual.with_fence or 0, "points"),
    ]
    return _chart(f"Risk behind a fence {capacity.height:.3g} m high", _ENERGY, "Loss a year", series)
