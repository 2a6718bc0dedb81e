"""An adaptive run, which starts from the stored impacts, and the record that spares doing its sums again."""

from collections.abc import Callable, Sequence
from dataclasses import asdict, fields
from functools import cache
from typing import Any, cast

import numpy as np

from talusnet.core.impact import Impact, ImpactResult
from talusnet.core.loading import CriticalSpeed
from talusnet.core.reliability import Adaptive, Estimate, Progress
from talusnet.core.study._arrivals import Arrivals
from talusnet.core.study._plan import new_estimator
from talusnet.core.study._project import Project
from talusnet.core.study._result import Findings, answers_of
from talusnet.core.study._simulator import Cancelled, Simulator, StoredOnly

# Takes a batch, the most impacts that the run may reach, and the estimate so far.
RunBatch = Callable[[Sequence[Impact], int, Estimate | None], list[ImpactResult]]


def find(project: Project, arrivals: Arrivals, simulator: Simulator, run: RunBatch) -> Findings:
    """Return the finished run that the store records for this project, or else make it."""
    store, key = simulator.store, project.result_key
    recorded = store._record("adaptive", key, lambda record: _parse(record, arrivals))
    if recorded is not None and arrivals.gives(recorded["points"], recorded["impacts"]).all():
        results = run(recorded["impacts"], 0, None)
        figures = recorded.pop("figures")
        predict = _model(project, arrivals, recorded["points"], results) if figures.pop("predict") else None
        recorded |= {"impacts": tuple(results), "estimate": Estimate(**figures, predict=predict)}
        return Findings(**recorded)
    if isinstance(simulator, StoredOnly):
        raise Cancelled
    findings = _run(project, arrivals, simulator, run)
    store._put_record("adaptive", key, _record_of(findings))
    return findings


def _run(project: Project, arrivals: Arrivals, simulator: Simulator, run: RunBatch) -> Findings:
    estimator = cast(Adaptive, new_estimator(project.study.plan, arrivals))
    held = _starting_impacts(project, arrivals, simulator)
    total = len(held) + project.study.plan.max_impacts
    batches = [np.empty((0, arrivals.law.dimension))]
    results: list[ImpactResult] = []
    if held:
        batches.append(arrivals.points(held))
        results = run(held, total, None)
        values, outcomes = answers_of(results)
        estimator.start_from(batches[-1], values, outcomes=outcomes)
    while len(points := estimator.ask()):
        batch = run(arrivals.impacts(points), total, estimator.estimate() if results else None)
        values, outcomes = answers_of(batch)
        estimator.tell(points, values, outcomes=outcomes)
        batches.append(points)
        results += batch
    return Findings.of(estimator.estimate(), arrivals.law, np.concatenate(batches), results)


def _starting_impacts(project: Project, arrivals: Arrivals, simulator: Simulator) -> list[Impact]:
    """Return the stored impacts that this loading could give, as they were when the run first began.

    With the same start, a resumed run asks for the same batches, and finds them in the store.
    """
    store, key = simulator.store, project.result_key
    earlier = store._record("adaptive start", key, lambda rows: [Impact(**row) for row in rows])
    held = [item.impact for item in store.impacts(arrivals.setup)] if earlier is None else earlier
    if held:
        usable = np.isfinite(arrivals.points(held)).all(axis=1) & bool(arrivals.law.dimension)
        held = [impact for impact, use in zip(held, usable, strict=True) if use]
    if earlier is None:
        store._put_record("adaptive start", key, [impact.model_dump() for impact in held])
    return held


def _model(
    project: Project, arrivals: Arrivals, points: np.ndarray, results: Sequence[ImpactResult]
) -> Callable[[np.ndarray], np.ndarray]:
    """Return the surrogate of a recorded run, which is fitted again only if a chart asks for it."""

    @cache
    def fitted() -> Any:
        estimator = cast(Adaptive, new_estimator(project.study.plan, arrivals))
        values, outcomes = answers_of(results)
        estimator.start_from(points, values, outcomes=outcomes)
        return estimator.estimate().predict

    return lambda at: fitted()(at)


def _record_of(findings: Findings) -> dict[str, Any]:
    estimate = findings.estimate
    figures = {item.name: getattr(estimate, item.name) for item in fields(estimate)}
    return {
        "impacts": [item.impact.model_dump() for item in findings.impacts],
        "points": findings.points,
        "critical": [asdict(item) for item in findings.critical],
        "median_critical": findings.median_critical and asdict(findings.median_critical),
        "figures": figures | {"history": list(map(asdict, estimate.history)), "predict": bool(estimate.predict)},
    }


def _parse(record: dict[str, Any], arrivals: Arrivals) -> dict[str, Any] | None:
    """Undo `_record_of`; None if the run had other variables, as it may if another version fitted the laws."""
    impacts, figures = [Impact(**row) for row in record["impacts"]], record["figures"]
    points = np.array(record["points"], float)
    if points.size != len(impacts) * arrivals.law.dimension:
        return None
    figures |= {name: tuple(figures[name]) for name in ("interval", "warnings", "importance")}
    figures["history"] = tuple(Progress(**step | {"interval": tuple(step["interval"])}) for step in figures["history"])
    figures["distribution"] = tuple(np.array(axis, float) for axis in figures["distribution"])
    return {
        "impacts": impacts,
        "points": points.reshape(len(impacts), arrivals.law.dimension),
        "critical": tuple(CriticalSpeed(**item) for item in record["critical"]),
        "median_critical": record["median_critical"] and CriticalSpeed(**record["median_critical"]),
        "figures": figures,
    }
