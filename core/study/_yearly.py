"""Hands what a study knows to the yearly calculation."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np

from talusnet.core.impact import Setup, lowest_top
from talusnet.core.loading import JointLaw
from talusnet.core.risk import Rating, RiskAssessment, SimulatedCapacity, SimulatedProbability, assess_risk
from talusnet.core.study._answers import stored_answer
from talusnet.core.study._maps import CapacityMap
from talusnet.core.study._project import Project
from talusnet.core.study._questions import FaceQuestion, ZoneQuestion
from talusnet.core.study._result import SOLVER, StudyResult
from talusnet.core.study._run import stored_result
from talusnet.core.study._store import StudyStore

_DRAWS = 20_000
_METHODS = {"collocation": "Collocation", "adaptive": "Adaptive estimate", "monte_carlo": "Monte Carlo estimate"}


def assess_study(project: Project, store: StudyStore | None = None, *, kits: Sequence[Rating] = ()) -> RiskAssessment:
    """Return the yearly figures of a project. Nothing is simulated; results in `store` count only if current.

    Speeds and heights are the site's percentiles, else what `[loading]` states, else the trajectories. A rating with no
    zones of its own takes simulated ones. With no rating, the worse of the map of the net's face and the
    simulated probability counts.
    """
    study, notes = project.study, []
    rating, wanted = study.rating, study.design.capacity
    result = stored_result(project, store) if store and wanted != "simulated_capacity" else None
    columns = _columns(project)

    def assess(more_notes: Sequence[str], **simulated: Any) -> RiskAssessment:
        arrivals: dict[str, Any] = {
            "speeds": columns.get("speed"),
            "heights": columns.get("height"),
            "across": columns.get("across"),
        }
        assessment = assess_risk(study.site, rating, study.design, kits=kits, **arrivals, **simulated)
        imported = (
            project.crossings.warnings if project.crossings and None in (study.site.speed, study.site.height) else ()
        )
        return replace(assessment, warnings=tuple(dict.fromkeys((*assessment.warnings, *more_notes, *imported))))

    if store is None or (wanted in ("auto", "rating") and rating.energy_kj is not None):
        if store and not rating.zones and (factors := stored_answer(project, ZoneQuestion, store)):
            rating = rating.changed("zones", factors.zones).changed("module_width", max(factors.module_width, 1))
            notes.append("The rating's zones are those simulated on this study's fence, which must stand for the kit.")
            notes += factors.warnings
        if result and result.failure_probability > 0.01:
            notes.append(
                f"The rating is used, although the simulated fence lets {100 * result.failure_probability:.0f} % of "
                "the blocks past. If that fence stands for the kit, choose the simulated probability as the capacity."
            )
        return assess(notes)

    assessments = []
    if wanted != "simulated_probability" and (face := stored_answer(project, FaceQuestion, store)):
        assessments.append(assess(_map_caveats(study.setup, face), simulated_capacity=_capacity(study.setup, face)))
    if result is not None and not math.isnan(result.failure_probability):
        assessments.append(assess(_caveats(result), simulated_probability=_probability(project, result)))
    # A map does not see the blocks that pass under or beside the net, so it never overrules a worse probability. A
    # bare upper bound, though, says less than a map does.
    return max(assessments, key=_severity) if assessments else assess(notes)


def _severity(assessment: RiskAssessment) -> tuple[bool, float]:
    return not assessment.is_bound, assessment.annual_failure.total if assessment.annual_failure else 0.0


def _columns(project: Project) -> dict[str, np.ndarray]:
    """Return the speeds, heights and positions: the rows, or draws from the laws where the study states some."""
    rows, loading = project.rows, project.study.loading
    if project.crossings and project.crossings.position is not None:
        rows["across"] = project.crossings.position  # the rating places its modules in the file's own positions
    stated = [name for name in ("speed", "height", "across") if getattr(loading, name) not in (None, "rows")]
    if not stated or (loading.speed is None and "speed" not in rows):
        return rows
    draws = _draws(project.changed("plan.variables", None).loading)  # a plan may hold some at their medians
    return rows | {name: draws[name] for name in stated}


@lru_cache(maxsize=2)
def _draws(law: JointLaw) -> dict[str, np.ndarray]:
    """Return a Latin hypercube, which gives each variable its exact quantiles."""
    from scipy.special import ndtri

    scores = ndtri((np.arange(_DRAWS) + 0.5) / _DRAWS)
    return law.to_physical(np.random.default_rng(0).permuted(np.tile(scores, (law.dimension, 1)), axis=1).T)


def _above_ground(setup: Setup, up: float) -> float:
    """Return the vertical height above the ground of the point `up` m up the fence from the centre of the net."""
    slope, gap = (math.radians(setup.ground.slope), setup.ground.gap) if setup.ground else (0.0, 0.0)
    return (gap + setup.fence.height / 2 + up) * math.cos(slope - math.radians(setup.fence.lean)) / math.cos(slope)


def _top(setup: Setup) -> float:
    return _above_ground(setup, lowest_top(setup))


def _open_gap(setup: Setup) -> bool:
    return bool(setup.ground and setup.ground.gap and not setup.ground.skirt)


def _capacity(setup: Setup, face: CapacityMap) -> SimulatedCapacity:
    points = [
        (point.energy_kj, place.across, _above_ground(setup, place.up))
        for point, place in zip(face.points, face.places, strict=True)
    ]
    if _open_gap(setup):
        points += [(0.0, across, 0.0) for across in sorted({place.across for place in face.places})]
    energies, across, above_ground = zip(*points, strict=True)
    return SimulatedCapacity(
        energy_kj=energies,
        height=_top(setup),
        across=across,
        above_ground=above_ground,
        block_mass=face.places[0].mass,
        description=f"Critical energies at {len(face.points)} points of the net, at {face.places[0].angle:g}°.",
    )


def _probability(project: Project, result: StudyResult) -> SimulatedProbability:
    masses = _draws(result.loading)["mass"]
    origin = "simulated impacts" if result.source == SOLVER else f"responses in {result.source}"
    # With no failure seen there is only a bound, and a yearly figure of zero would be a false promise.
    probability = result.failure_probability
    if not result.estimate.failures:
        probability = result.interval[1]
    return SimulatedProbability(
        probability=probability,
        interval=result.interval,
        is_bound=not result.estimate.failures,
        over=min(result.height_failure, probability) if {"up", "height"} & set(result.variables) else None,
        height=_top(project.study.setup),
        median_mass=float(np.median(masses)),
        largest_mass=float(masses.max()),
        description=f"{_METHODS[result.method]} from {len(result.impacts)} {origin}.",
    )


def _map_caveats(setup: Setup, face: CapacityMap) -> list[str]:
    caveats = list(face.warnings)
    if _open_gap(setup):
        caveats.append("The map covers the net alone, so the lowest blocks are taken to pass through the gap under it.")
    if irregular := sum(bool(point.warnings) for point in face.points):
        caveats.append(
            f"At {irregular} points of the capacity map failure does not simply follow speed, so one critical energy "
            "may flatter the fence there."
        )
    return caveats


def _caveats(result: StudyResult) -> list[str]:
    caveats = list(result.warnings)
    if not result.estimate.failures:
        caveats.append("No simulated impact failed, so the yearly figure uses the upper bound of the probability.")
    return caveats
