"""Gathers, off the main thread, all that the charts draw."""

from dataclasses import dataclass, field

import numpy as np

from talusnet.app.window.trajectories._quantities import ORDER, spread_out
from talusnet.core import InputError
from talusnet.core.loading import JointLaw, Loading, Marginal, rank_laws
from talusnet.core.study import Project
from talusnet.core.trajectories import Statistics

_DOTS = 1000
_ROWS_TO_RANK = 20_000


@dataclass(kw_only=True)
class Distribution:
    """One quantity: its imported values, its law, or both."""

    law: Marginal | None = None
    rival: Marginal | None = None  # the best formula, where the law is the sample itself
    only_value: float | None = None  # where nothing varies
    edges: np.ndarray | None = None
    density: np.ndarray | None = None
    levels: np.ndarray | None = None
    quantiles: np.ndarray | None = None  # of the imported values, at `levels`
    percentiles: tuple[float, float] = (0.0, 0.0)  # the 95th and 99th: of the values, or else of the law


@dataclass(kw_only=True)
class Fit:
    joint: JointLaw | None = None
    error: InputError | None = None
    distributions: dict[str, Distribution] = field(default_factory=dict)
    figures: dict[str, Statistics] = field(default_factory=dict)
    imported: dict[str, np.ndarray] = field(default_factory=dict)  # some of the rows, to draw
    drawn: dict[str, np.ndarray] = field(default_factory=dict)  # as many draws from the joint law
    correlations: dict[str, float | None] = field(default_factory=dict)  # of speed and angle, for those two


def fit_project(project: Project) -> Fit:
    fit, crossings = Fit(), project.crossings
    try:
        fit.joint = project.loading
    except InputError as error:
        fit.error = error
    columns = (crossings.quantities if crossings else {}) | project.rows
    if crossings:
        fit.figures, fit.imported = crossings.statistics(), spread_out(columns, _DOTS)
        fit.correlations["imported"] = crossings.correlation
    laws = fit.joint.marginals if fit.joint else {}
    if fit.joint:
        fit.drawn = fit.joint.to_physical(np.random.default_rng(0).standard_normal((_DOTS, fit.joint.dimension)))
        at_45, at_46 = (_below_horizontal(project, stated) for stated in (45.0, 46.0))
        direction = round(at_46 - at_45)
        fit.correlations["drawn"] = direction * fit.joint.correlation
        if "angle" in columns:
            columns["angle"] = 45 + direction * (columns["angle"] - at_45)  # as the angle's law has it
    for name in ORDER:
        law = laws.get(name)
        if name in columns:
            fit.distributions[name] = _of_values(columns[name], law)
        elif law and (law.std or name == "speed"):
            p95, p99 = law.quantile([0.95, 0.99]).tolist()
            only_value = None if law.std else law.mean
            fit.distributions[name] = Distribution(law=law, only_value=only_value, percentiles=(p95, p99))
    if not crossings:
        fit.figures = {name: _figures_of(law) for name, law in laws.items() if law.std or law.mean}
    return fit


def _below_horizontal(project: Project, stated: float) -> float:
    loading = Loading(speed=1.0, angle=stated, angle_from=project.study.loading.angle_from)
    return loading.resolve(lean=project.study.fence.lean).fixed["angle"]


def _of_values(values: np.ndarray, law: Marginal | None) -> Distribution:
    ordered, count = np.sort(values), len(values)
    p95, p99 = np.quantile(ordered, [0.95, 0.99]).tolist()
    result = Distribution(law=law, percentiles=(p95, p99))
    if ordered[-1] - ordered[0] <= 1e-5 * np.abs(ordered).max():
        result.only_value = float(ordered[count // 2])
        return result
    result.density, result.edges = np.histogram(ordered, bins=int(np.clip(np.sqrt(count), 5, 40)), density=True)
    # Evenly through the body, and closer and closer towards the upper end, where a fence is decided.
    ranks = np.unique(np.r_[np.linspace(0, count - 1, 80), count - np.geomspace(1, count, 50)].astype(int))
    result.levels, result.quantiles = (ranks + 0.5) / count, ordered[ranks]
    if law and law.law == "empirical":
        thinned = ordered[np.linspace(0, count - 1, min(count, _ROWS_TO_RANK)).astype(int)]
        result.rival = next((other for other in rank_laws(thinned) if other.law != "empirical"), None)
    return result


def _figures_of(law: Marginal) -> Statistics:
    low, p95, p99, high = law.quantile([1e-6, 0.95, 0.99, 1 - 1e-6]).tolist()
    cov = law.std / abs(law.mean) if law.mean else None
    return Statistics(mean=law.mean, cov=cov, p95=p95, p99=p99, min=low, max=high)
