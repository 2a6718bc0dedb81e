"""The impacts that a study asks for, and what they will cost."""

from dataclasses import dataclass

import numpy as np

from talusnet.core import impact as impacts
from talusnet.core.errors import InputError
from talusnet.core.impact import Impact
from talusnet.core.reliability import Adaptive, Collocation, Estimator, MonteCarlo
from talusnet.core.study._arrivals import Arrivals
from talusnet.core.study._project import Project
from talusnet.core.study._simulator import worker_count
from talusnet.core.study._store import StudyStore
from talusnet.core.study._study import MOST_IMPACTS, Plan


@dataclass(frozen=True, kw_only=True)
class PlanCost:
    """How much work a run is."""

    impacts: int
    stored: int  # of those, how many need no simulation
    seconds: float  # rough time on the clock for the others
    exact: bool  # False if these are upper limits, since an adaptive run stops once it is precise enough


def new_estimator(plan: Plan, arrivals: Arrivals) -> Estimator:
    law = arrivals.law
    if plan.method == "adaptive":
        return Adaptive(
            law.dimension,
            seed=plan.seed,
            max_calls=plan.max_impacts,
            precision=plan.precision,
            known_outcome=arrivals.known_outcome,
            coordinates=law.coordinates,
        )
    if plan.method == "monte_carlo":
        return MonteCarlo(
            law.dimension,
            seed=plan.seed,
            max_calls=plan.samples,
            known_outcome=arrivals.known_outcome,
            coordinates=law.coordinates,
        )
    if (count := plan.points**law.dimension) > MOST_IMPACTS:
        raise InputError(
            f"{plan.points} points on {law.dimension} random variables ({', '.join(law.variables)}) make {count:,} "
            f'impacts; the most is {MOST_IMPACTS:,}. Use method = "adaptive", fewer points or fewer variables.',
            field="plan.points",
        )
    return Collocation(law.dimension, points=plan.points, coordinates=law.coordinates)


def planned_points(plan: Plan, arrivals: Arrivals) -> np.ndarray:
    """Return the points that can be told in advance: all of them, or for an adaptive plan its first batch."""
    estimator = new_estimator(plan, arrivals)
    batches = [estimator.ask()]
    while plan.method == "monte_carlo" and len(batches[-1]):
        # The sequence does not depend on the answers, so any will do to draw it out.
        estimator.tell(batches[-1], np.full(len(batches[-1]), -1.0))
        batches.append(estimator.ask())
    return np.concatenate(batches)


def plan_impacts(project: Project) -> tuple[Impact, ...]:
    """Return the impacts to simulate. An adaptive plan knows only the first batch of a run that starts afresh."""
    arrivals = Arrivals(project)
    return tuple(arrivals.impacts(planned_points(project.study.plan, arrivals)))


def plan_csv(project: Project) -> str:
    """Return the plan as CSV, in the units of `Impact`. With a column G added, `import_responses` reads it."""
    rows = [",".join(f"{value:.12g}" for _, value in impact) for impact in plan_impacts(project)]
    return "\n".join([",".join(Impact.model_fields), *rows]) + "\n"


def plan_cost(project: Project, store: StudyStore | None = None, workers: int | None = None) -> PlanCost:
    """Return the size of a run, and how long it should take on this machine."""
    plan, setup = project.study.plan, project.study.setup
    exact = plan.method != "adaptive" or not project.loading.dimension
    if exact:
        planned = plan_impacts(project)
        held = {item.impact for item in store.impacts(setup)} if store else set()
        count, stored = len(planned), sum(impact in held for impact in planned)
    else:
        done = store and store._record("adaptive", project.result_key, lambda record: len(record["impacts"]))
        count, stored, exact = done or plan.max_impacts, done or 0, bool(done)
    rounds = -((stored - count) // worker_count(workers))
    return PlanCost(impacts=count, stored=stored, seconds=rounds * impacts.expected_seconds(setup), exact=exact)
