"""Gathers what a report rests on, and refuses results that are out of date."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from talusnet.core.errors import InputError
from talusnet.core.impact import Frames, ImpactResult
from talusnet.core.loading import JointLaw
from talusnet.core.risk import Rating, RiskAssessment
from talusnet.core.study import (
    CapacityMap,
    FaceQuestion,
    Project,
    SizeQuestion,
    StudyResult,
    StudyStore,
    Sweep,
    SweepQuestion,
    ZoneFactors,
    ZoneQuestion,
    assess_study,
    stored_answer,
    stored_result,
)

_RUN = "with Run in the window or with `talusnet run`"


@dataclass(frozen=True, kw_only=True)
class Still:
    """A 3D picture of the governing impact."""

    caption: str
    png: bytes


class NoStillsError(RuntimeError):
    """Raised by the function that draws stills if it cannot. The report gives the message in their place."""


Answer = CapacityMap | ZoneFactors | Sweep
StillDrawer = Callable[[Frames], Sequence[Still]]


@dataclass(frozen=True, kw_only=True, eq=False)
class Basis:
    """A project with its current results."""

    project: Project
    result: StudyResult | None
    face: CapacityMap | None
    sizes: CapacityMap | None
    zones: ZoneFactors | None
    sweep: Sweep | None
    risk: RiskAssessment | None
    no_risk: str  # why there is none
    replay: ImpactResult | None = None  # the governing impact again, with its history
    stills: Sequence[Still] = ()
    no_stills: str = ""

    @property
    def answers(self) -> list[Answer]:
        return [answer for answer in (self.face, self.sizes, self.zones, self.sweep) if answer]

    @property
    def has_fence(self) -> bool:
        """Whether any figure rests on the study's own fence, rather than on a rating alone."""
        return bool(self.result or self.answers)

    @property
    def used_solver(self) -> bool:
        return bool(self.answers or (self.result and self.result.source == "solver"))

    @property
    def law(self) -> JointLaw | None:
        """The loading, if any figure rests on it."""
        if self.result:
            return self.result.loading
        return self.project.loading if self.sweep or self.project.study.loading.speed not in (None, "rows") else None

    @property
    def yearly_source(self) -> StudyResult | None:
        """The result per block, if the yearly figure rests on it."""
        capacity = self.risk.capacity if self.risk else None
        return self.result if capacity and capacity.source == "simulated_probability" else None

    @property
    def governing(self) -> ImpactResult | None:
        return governing_impact(self.result) if self.result else None

    @property
    def loaded(self) -> list[tuple[int, ImpactResult]]:
        """The impacts in which our solver loaded the fence and reached an outcome, each with its number."""
        impacts = self.result.impacts if self.result else ()
        return [(number, item) for number, item in enumerate(impacts, 1) if _is_loaded(item)]


def needs_simulation(project: Project) -> bool:
    """Return whether a study read from text is about a fence to simulate, rather than about a site or a rated kit."""
    study = project.study
    if not study.site.is_described:
        return True
    has_loading = study.loading.speed is not None or (project.crossings and project.crossings.speed is not None)
    is_rated = study.rating.energy_kj is not None and study.design.capacity in ("auto", "rating")
    return bool(has_loading) and (not is_rated or bool({"fence", "plan"} & study.model_fields_set))


def governing_impact(result: StudyResult) -> ImpactResult | None:
    """Return the likeliest simulated failure or, if there is none, the stopped block of the greatest energy.

    The likeliest is the nearest to the origin of standard normal space. None if no impact loaded the fence.
    """
    loaded = [(item, point) for item, point in zip(result.impacts, result.points, strict=True) if _is_loaded(item)]
    if failed := [(item, point) for item, point in loaded if item.mode.failed]:
        return min(failed, key=lambda pair: (round(float(np.linalg.norm(pair[1])), 9), pair[0].impact.energy_kj))[0]
    return max((item for item, _ in loaded), key=lambda item: item.impact.energy_kj, default=None)


def _is_loaded(result: ImpactResult) -> bool:
    return result.peak_force_kn > 0 and result.mode.failed is not None


def gather(project: Project, store: StudyStore | None, kits: Sequence[Rating]) -> Basis:
    """Return all that `store` settles for the project as it stands. Nothing is simulated."""
    if store is None:
        with StudyStore() as empty:
            return gather(project, empty, kits)
    result = stored_result(project, store)
    face, sizes = stored_answer(project, FaceQuestion, store), stored_answer(project, SizeQuestion, store)
    zones, sweep = stored_answer(project, ZoneQuestion, store), stored_answer(project, SweepQuestion, store)
    has_results = any((result, face, sizes, zones, sweep))
    if not has_results and store.impacts():
        raise InputError(
            "The results are out of date: the study or the solver has changed since they were computed, or the run "
            f"did not finish. Run it again, {_RUN}; the impacts that still apply are reused."
        )
    risk, no_risk = None, "The study does not say how often blocks fall."
    if project.study.site.is_described:
        try:
            risk, no_risk = assess_study(project, store, kits=kits), ""
        except InputError as error:
            if not has_results:
                raise
            no_risk = f"The site is incomplete. {error.message}"
    elif not has_results:
        raise InputError(f"There is nothing to report yet. Simulate the study, {_RUN}, or describe its site.")
    return Basis(
        project=project, result=result, face=face, sizes=sizes, zones=zones, sweep=sweep, risk=risk, no_risk=no_risk
    )
