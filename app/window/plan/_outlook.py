"""What a study's plan comes to. It is worked out on another thread."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from talusnet.app.window import tr
from talusnet.app.window.results import arriving_blocks
from talusnet.app.window.widgets import describe
from talusnet.core import InputError
from talusnet.core.impact import Impact, ImpactResult
from talusnet.core.loading import JointLaw
from talusnet.core.study import PlanCost, Project, StudyStore, plan_cost, plan_impacts


@dataclass(frozen=True, kw_only=True, eq=False)
class Variables:
    law: JointLaw  # as the plan has it
    available: Mapping[str, str]  # those that can be random, with their laws in words
    usual: tuple[str, ...]  # those that are random when the plan does not say


@dataclass(frozen=True, kw_only=True, eq=False)
class Outlook:
    variables: Variables | None = None
    blocks: tuple[dict[str, np.ndarray], str] | None = None  # to draw under the impacts, and their name
    impacts: tuple[Impact, ...] = ()
    stored: Mapping[Impact, ImpactResult] | None = None
    cost: PlanCost | None = None
    problem: str = ""  # why the plan cannot be run


def look_ahead(project: Project, store: StudyStore, workers: int | None) -> Outlook:
    outlook = Outlook()
    try:
        outlook = Outlook(variables=_variables(project))
        setup = project.study.setup
        blocks, name = arriving_blocks(project.loading, project.rows)
        if "height" in blocks:
            blocks["up"] = np.vectorize(setup.up_at)(blocks["height"], blocks["mass"], blocks["angle"])
        return replace(
            outlook,
            blocks=(blocks, name),
            impacts=plan_impacts(project),
            stored={item.impact: item for item in store.impacts(setup)},
            cost=plan_cost(project, store, workers),
        )
    except InputError as error:
        return replace(outlook, problem=describe(error))


def _variables(project: Project) -> Variables:
    def law_with(variables: str | None) -> JointLaw:
        with suppress(InputError):
            return project.changed("plan.variables", variables).loading
        return project.loading

    widest, law = law_with("all"), project.loading
    laws = widest.describe() | {name: text for name, text in law.describe().items() if name in law.variables}
    return Variables(law=law, available={name: laws[name] for name in widest.variables}, usual=law_with(None).variables)


def describe_cost(cost: PlanCost, *, on_cluster: bool) -> str:
    """Return the size of a run and its expected time, as a sentence."""
    left = cost.impacts - cost.stored
    size = tr("1 impact") if cost.impacts == 1 else tr("{count:,} impacts").format(count=cost.impacts)
    if not left:
        return tr("{size}, all simulated").format(size=size)
    if cost.seconds < 55:
        time = tr("{count} s").format(count=max(5, 5 * round(cost.seconds / 5)))
    elif cost.seconds < 5400:
        time = tr("{count} min").format(count=round(cost.seconds / 60))
    else:
        time = tr("{count:.1f} h").format(count=cost.seconds / 3600)
    if on_cluster:
        time = tr("{time} on this computer alone").format(time=time)
    if not cost.exact:
        return tr("Up to {size}, about {time} at most").format(size=size, time=time)
    if cost.stored:
        return tr("{size}, {left:,} still to simulate: about {time}").format(size=size, left=left, time=time)
    return tr("{size}, about {time}").format(size=size, time=time)
