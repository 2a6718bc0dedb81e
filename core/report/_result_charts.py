"""Charts of a simulation's results."""

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from talusnet.core.impact import History, Mode
from talusnet.core.loading import failure_map
from talusnet.core.report._charts import BLUE, GREEN, GREY, INK, ORANGE, RED, label_log_axis
from talusnet.core.report._content import Number, sentence_case
from talusnet.core.report._wording import heading, name_and_unit
from talusnet.core.study import CapacityMap, StudyResult, Sweep

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_BLOCKS_DRAWN = 800
_MOST_CATCHES = 1500  # drawn; a large sample is thinned, but never its failures
# Shapes as well as colours tell outcomes apart, in black and white too.
_MARKERS = {Mode.THROUGH: "D", Mode.UNDER: "v", Mode.OVER: "^", Mode.COLLAPSE: "*", Mode.UNDECIDED: "X"}


def _paint_outcomes(axes: "Axes", result: StudyResult, x: ArrayLike, y: ArrayLike) -> None:
    groups: dict[Mode, list[int]] = {}
    for place, item in enumerate(result.impacts):
        groups.setdefault(Mode.STOPPED if item.mode.failed is False else item.mode, []).append(place)
    size = 4.5 if len(result.impacts) <= 120 else 3.2
    for mode in sorted(groups, key=lambda mode: (mode is not Mode.STOPPED, mode)):
        places = groups[mode][: _MOST_CATCHES if mode is Mode.STOPPED else None]
        axes.plot(
            np.take(x, places),
            np.take(y, places),
            "o" if mode is Mode.STOPPED else _MARKERS.get(mode, "s"),
            color={True: RED, False: BLUE, None: ORANGE}[mode.failed],
            markersize=size * (1.6 if mode is Mode.COLLAPSE else 1),
            markeredgecolor="white",
            markeredgewidth=0.3,
            label=sentence_case(mode.label),
        )


def paint_map(axes: "Axes", result: StudyResult, axes_of: tuple[str, str]) -> None:
    law, predict, (x, y) = result.loading, result.estimate.predict, axes_of
    axes.use_sticky_edges = False  # or the shading would cut the outermost impacts in half
    blocks = law.to_physical(np.random.default_rng(0).standard_normal((_BLOCKS_DRAWN, law.dimension)))
    axes.plot(blocks[x], blocks[y], ".", color=GREY, markersize=2.5, markeredgewidth=0, label="Blocks from the laws")
    if predict and len(result.points) > 2:
        found = failure_map(law, predict, result.points, x=x, y=y)
        if np.ptp(found.x) and np.ptp(found.y) and np.nan_to_num(found.share).max() >= 0.5:
            axes.contourf(found.x, found.y, found.share, [0.5, 2], colors=RED, alpha=0.13)
        for index, line in enumerate(found.boundary):
            name = "Estimated limit" if law.dimension == 2 else "Half of the blocks fail"
            axes.plot(*line.T, color=RED, linewidth=1, label=None if index else name)
    simulated = law.to_physical(result.points)
    _paint_outcomes(axes, result, simulated[x], simulated[y])
    axes.set(xlabel=heading(x), ylabel=heading(y))


def paint_response(axes: "Axes", result: StudyResult) -> None:
    name = "energy_kj" if "mass" in result.variables else result.variables[0]
    x = result.loading.to_physical(result.points).get(name, [item.impact.energy_kj for item in result.impacts])
    axes.axhline(0, color=INK, linewidth=0.7)
    _paint_outcomes(axes, result, x, [np.nan if item.G is None else item.G for item in result.impacts])
    axes.set(xlabel=heading(name), ylabel="G, speed after over speed before")


def paint_convergence(axes: "Axes", result: StudyResult) -> None:
    history = result.estimate.history
    calls = [step.calls for step in history]
    middle, low, high = 100 * np.array([(step.probability, *step.interval) for step in history]).T
    axes.fill_between(calls, low, high, color=BLUE, alpha=0.18, linewidth=0, label="90 % interval")
    axes.plot(calls, middle, ".-", color=BLUE, label="Estimate")
    # The first intervals are so wide that they would flatten the rest.
    top = min(np.nanmax(high), max(3 * high[-1], 1.1 * np.nan_to_num(middle[len(middle) // 3 :]).max()))
    axes.set(xlabel="Impacts", ylabel="Failure probability (%)", ylim=(0, 1.05 * top or 1))
    axes.locator_params("x", integer=True)


def paint_ranking(axes: "Axes", ranking: list[tuple[str, float]]) -> None:
    names, effects = zip(*reversed(ranking), strict=True)
    bars = axes.barh([name_and_unit(name)[0] for name in names], effects, 0.55, color=BLUE)
    axes.bar_label(bars, fmt="%.2f", padding=3)
    axes.set(xlabel="Effect on failure", xlim=(0, 1.15), xticks=(0, 0.5, 1))
    axes.grid(axis="y", visible=False)


def paint_forces(axes: "Axes", history: History, ropes: dict[str, float]) -> None:
    """Draw the force on the block, and the tension of those `ropes` whose peak is greatest."""
    axes.plot(history.time, np.linalg.norm(history.force_kn, axis=1), color=BLUE, linewidth=1, label="On the block")
    for name, colour in zip(sorted(ropes, key=lambda name: -ropes[name]), (ORANGE, GREEN), strict=False):
        axes.plot(history.time, history.cable_forces_kn[name], color=colour, linewidth=1, label=sentence_case(name))
    axes.set(xlabel="Time (s)", ylabel="Force (kN)", ylim=(0, None))


def paint_speed(axes: "Axes", history: History) -> None:
    axes.axhline(0, color=INK, linewidth=0.7)
    axes.plot(history.time, np.linalg.norm(history.velocity, axis=1), color=BLUE, label="Along its path")
    axes.plot(history.time, history.velocity[:, 2], "--", color=ORANGE, label="Horizontal, downslope")
    axes.set(xlabel="Time (s)", ylabel="Speed of the block (m/s)")


def paint_face(axes: "Axes", answer: CapacityMap) -> None:
    across, up = np.array([(place.across, place.up) for place in answer.places]).T
    energies = np.array([point.energy_kj for point in answer.points])
    # The weaker, the redder.
    weakness = 1 - energies / (energies.max() or 1)
    axes.scatter(across, up, 420, weakness, marker="s", cmap="Oranges", vmin=-0.1, vmax=1.4)
    for x, y, energy in zip(across, up, energies, strict=True):
        axes.text(x, y, str(Number(energy)), ha="center", va="center", fontsize=7)
    length, height = answer.fence.net_length / 2, answer.fence.height / 2
    axes.plot([-length, length, length, -length, -length], [-height, -height, height, height, -height], color=GREY)
    axes.set(xlabel=heading("across"), ylabel=heading("up"))
    axes.grid(visible=False)


def paint_sizes(axes: "Axes", answer: CapacityMap) -> None:
    energies = [point.energy_kj for point in answer.points]
    axes.plot([place.mass for place in answer.places], energies, "o-", color=BLUE)
    axes.set(xscale="log", xlabel="Mass of the block (kg)", ylabel="Energy stopped (kJ)")
    axes.set_ylim(0, 1.1 * max(energies) or 1)
    label_log_axis(axes.xaxis)


def paint_sweep(axes: "Axes", answer: Sweep) -> None:
    middle, low, high = 100 * np.array([(item.failure_probability, *item.interval) for item in answer.results]).T
    axes.fill_between(answer.values, low, high, color=BLUE, alpha=0.18, linewidth=0, label="Interval")
    axes.plot(answer.values, middle, "o-", color=BLUE, markersize=4, label="Estimate")
    if answer.question.target:
        axes.axhline(100 * answer.question.target, color=INK, linestyle="--", linewidth=1, label="Target")
    unit = answer.input.unit
    axes.set(xlabel=answer.input.label + f" ({unit})" * bool(unit), ylabel="Failure probability (%)", ylim=(0, None))
