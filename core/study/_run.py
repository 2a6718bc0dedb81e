"""Runs a study, or rebuilds its result from what a store holds."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path
from threading import Event
from typing import Any

import numpy as np

from talusnet.core.errors import InputError
from talusnet.core.impact import Impact, ImpactResult, Mode, Setup
from talusnet.core.reliability import Estimate
from talusnet.core.study import _adaptive
from talusnet.core.study._arrivals import Arrivals
from talusnet.core.study._plan import new_estimator, planned_points
from talusnet.core.study._project import Project, digest
from talusnet.core.study._responses import read_responses
from talusnet.core.study._result import SOLVER, Findings, StudyResult, answers_of
from talusnet.core.study._simulator import Cancelled, Simulator, StoredOnly
from talusnet.core.study._store import StudyStore
from talusnet.core.study._warnings import impact_warnings, loading_assumptions, model_assumptions, rotation_assumptions


@dataclass(frozen=True, kw_only=True)
class Progress:
    """How far a run has come. One is sent as each batch starts, and one as each impact ends."""

    done: int  # impacts, including those found in the store
    total: int  # an upper limit or a guess, where impacts are chosen as the run goes
    planned: tuple[Impact, ...] = ()  # all those asked for so far
    result: ImpactResult | None = None  # the one that has just ended
    estimate: Estimate | None = None  # of an adaptive run, after the batch before


Listener = Callable[[Progress], None]


def run_study(
    project: Project,
    store: StudyStore | None = None,
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    cancelled: Event | None = None,
    progress: Listener | None = None,
) -> StudyResult | None:
    """Simulate the impacts that `store` lacks and return the result, or None if `cancelled` was set first.

    Each impact is committed to the store as it ends, so another call resumes. They run on `workers` threads, every
    core by default, or on the Dask cluster at `scheduler`; the result is the same. `progress` is called on this thread.
    """
    store = store or StudyStore()
    with Simulator(store, workers, scheduler, cancelled) as simulator:
        try:
            result = simulate_study(project, simulator, progress)
        except Cancelled:
            return None
    for record, _ in _imported(project, store):
        store._put_record("responses", record["key"], record | {"in_use": False})
    store._latest = replace(result, simulated=0)
    return result


def stored_result(project: Project, store: StudyStore) -> StudyResult | None:
    """Return the project's result with no simulation, or None if the store lacks any part of it.

    A result for another fence, loading, plan or solver version is never returned. Imported responses stand in for the
    solver until `run_study` finishes.
    """
    latest = store._latest
    if latest is not None and latest.key == project.result_key:
        return replace(latest, study=project.study)
    try:
        new_estimator(project.study.plan, Arrivals(project))
    except InputError:  # a study that cannot be run has no result
        return None
    if imported := _imported(project, store):
        record, responses = imported[-1]
        result = _from_responses(project, responses, record["source"], record["warnings"])
    else:
        try:
            result = simulate_study(project, StoredOnly(store), None)
        except Cancelled:
            return None
    store._latest = result
    return result


def import_responses(project: Project, path: str | PathLike[str], store: StudyStore | None = None) -> StudyResult:
    """Return the result for the values of G in a table: the plan's CSV with a column G added.

    Rows are matched to impacts by their values, in any order. An empty G is an undecided impact.
    """
    plan, arrivals = project.study.plan, Arrivals(project)
    if plan.method == "adaptive":
        raise InputError(
            "An adaptive plan chooses its impacts as it goes, so it cannot take them from a file. "
            'Use "collocation" or "monte_carlo".',
            field="plan.method",
        )
    planned = arrivals.impacts(planned_points(plan, arrivals))
    if not planned:
        raise InputError("Every block misses the net, so there is no impact to give G for.", field="loading")
    responses, warnings = read_responses(path, planned)
    result = _from_responses(project, responses, Path(path).name, warnings)
    if store is not None:
        # The set-up itself is kept, not its key: responses from outside outlive a change of our solver's version.
        record: dict[str, Any] = {
            "setup": arrivals.setup.model_dump(),
            "impacts": [impact.model_dump() for impact in planned],
        }
        key = digest(record)
        record |= {"key": key, "G": responses, "source": Path(path).name, "warnings": warnings, "in_use": True}
        store._put_record("responses", key, record)
        store._latest = result
    return result


def simulate_study(project: Project, simulator: Simulator, listener: Listener | None) -> StudyResult:
    """Return the solver's result. Raises `Cancelled`."""
    plan, arrivals = project.study.plan, Arrivals(project)
    before = simulator.simulated
    state = Progress(done=0, total=0)

    def report(**changes: Any) -> None:
        nonlocal state
        state = replace(state, **changes)
        if listener:
            listener(state)

    def run(batch: Sequence[Impact], total: int, estimate: Estimate | None = None) -> list[ImpactResult]:
        planned = (*state.planned, *batch)
        report(total=max(total, len(planned)), planned=planned, result=None, estimate=estimate)
        jobs = [(arrivals.setup, impact) for impact in batch]
        return simulator.run(jobs, lambda result: report(done=state.done + 1, result=result))

    if plan.method == "adaptive":
        findings = _adaptive.find(project, arrivals, simulator, run)
    else:
        batch = arrivals.impacts(planned_points(plan, arrivals))
        findings = _estimate(project, arrivals, run(batch, len(batch)))
    result = _result(project, findings, SOLVER, [*impact_warnings(findings.impacts)])
    return replace(result, simulated=simulator.simulated - before)


def _estimate(project: Project, arrivals: Arrivals, results: Sequence[ImpactResult]) -> Findings:
    """Return what a fixed plan gives, from the results of all its impacts in their order."""
    estimator = new_estimator(project.study.plan, arrivals)
    told = 0
    batches = [np.empty((0, arrivals.law.dimension))]
    while len(points := estimator.ask()):
        values, outcomes = answers_of(results[told : told + len(points)])
        estimator.tell(points, values, outcomes=outcomes)
        batches.append(points)
        told += len(points)
    return Findings.of(estimator.estimate(), arrivals.law, np.concatenate(batches), results)


def _result(project: Project, findings: Findings, source: str, notes: Sequence[str]) -> StudyResult:
    warnings = list(findings.estimate.warnings)
    is_quick_look = project.study.plan.method == "collocation" and project.loading.dimension
    if is_quick_look and not any("adaptive" in warning for warning in warnings):
        warnings.append(
            "Collocation is a quick look: on the published fence it has given half, and even a ninth, of the direct "
            "probability. Use the adaptive method for a figure to report."
        )
    limit = findings.median_critical
    if limit and limit.extrapolated:
        warnings.append(
            f"The critical speed, {limit.speed:.3g} m/s, lies outside the simulated impacts. Do not rely on it."
        )
    warnings += [*notes, *(project.crossings.warnings if project.crossings else ()), *project.loading.warnings]
    assumptions = [*loading_assumptions(project)]
    if source == SOLVER:
        assumptions += [*rotation_assumptions(project), *model_assumptions(project.study.setup)]
    else:
        warnings.insert(0, f"The values of G come from {source}. Talusnet did not simulate or check them.")
    return StudyResult(
        key=project.result_key,
        study=project.study,
        loading=project.loading,
        source=source,
        warnings=tuple(dict.fromkeys(warnings + assumptions)),
        assumptions=tuple(assumptions),
        **vars(findings),
    )


def _from_responses(
    project: Project, responses: Sequence[float | None], source: str, warnings: Sequence[str]
) -> StudyResult:
    arrivals = Arrivals(project)
    planned = arrivals.impacts(planned_points(project.study.plan, arrivals))
    results = [
        ImpactResult(impact=impact, G=G, mode=Mode.UNDECIDED if G is None else Mode.PASSED if G > 0 else Mode.STOPPED)
        for impact, G in zip(planned, responses, strict=True)
    ]
    # A file may be called anything, even what stands for our own solver.
    return _result(project, _estimate(project, arrivals, results), source + " (file)" * (source == SOLVER), warnings)


def _imported(project: Project, store: StudyStore) -> list[tuple[dict[str, Any], list[float | None]]]:
    """Return the imported responses in use that cover the project's plan, oldest first, each with G in plan order."""

    def parse(record: dict[str, Any]) -> tuple[dict[str, Any], dict[Impact, float | None]]:
        if not record["in_use"] or Setup(**record["setup"]) != project.study.setup:
            return record, {}
        return record, dict(zip((Impact(**values) for values in record["impacts"]), record["G"], strict=True))

    tables = [(record, table) for record, table in store._records("responses", parse) if table]
    if not tables or project.study.plan.method == "adaptive":
        return []
    arrivals = Arrivals(project)
    planned = arrivals.impacts(planned_points(project.study.plan, arrivals))
    return [(record, [table[item] for item in planned]) for record, table in tables if table.keys() >= set(planned)]
