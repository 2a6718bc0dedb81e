"""Answers a design question, or rebuilds the answer from what a store holds."""

from collections.abc import Callable
from threading import Event
from typing import Any, overload

from talusnet.core.errors import InputError
from talusnet.core.study._maps import CapacityMap, ZoneFactors, map_face, map_sizes, map_zones
from talusnet.core.study._project import Project, digest
from talusnet.core.study._questions import FaceQuestion, Question, SizeQuestion, SweepQuestion, ZoneQuestion
from talusnet.core.study._run import Listener
from talusnet.core.study._simulator import Cancelled, Simulator, StoredOnly
from talusnet.core.study._store import StudyStore
from talusnet.core.study._sweep import Sweep, sweep

Answer = CapacityMap | ZoneFactors | Sweep

# For each kind of question, its name in a study file and what answers it.
_KINDS: dict[type, tuple[str, Callable[[Project, Any, Simulator, Listener], Answer]]] = {
    FaceQuestion: ("face question", map_face),
    SizeQuestion: ("size question", map_sizes),
    ZoneQuestion: ("zone question", map_zones),
    SweepQuestion: ("sweep question", sweep),
}


def answer_question(
    project: Project,
    question: Question,
    store: StudyStore | None = None,
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    cancelled: Event | None = None,
    progress: Listener | None = None,
) -> Answer | None:
    """Simulate what `store` lacks and return the answer, or None if cancelled. The options are those of `run_study`.

    A `FaceQuestion` or a `SizeQuestion` gives a `CapacityMap`, a `ZoneQuestion` gives `ZoneFactors`, and a
    `SweepQuestion` gives a `Sweep`.
    """
    store = store or StudyStore()
    kind, work = _KINDS[type(question)]
    with Simulator(store, workers, scheduler, cancelled) as simulator:
        try:
            answer = work(project, question, simulator, progress or _ignore)
        except Cancelled:
            return None
    store._put_record(kind, digest(question.model_dump()), question.model_dump())
    return answer


@overload
def stored_answer(
    project: Project, kind: type[FaceQuestion] | type[SizeQuestion], store: StudyStore
) -> CapacityMap | None: ...
@overload
def stored_answer(project: Project, kind: type[ZoneQuestion], store: StudyStore) -> ZoneFactors | None: ...
@overload
def stored_answer(project: Project, kind: type[SweepQuestion], store: StudyStore) -> Sweep | None: ...
def stored_answer(project: Project, kind: type[Question], store: StudyStore) -> Answer | None:
    """Return the answer to the latest question of that kind that the stored impacts settle for this project.

    Nothing is simulated. Only the questions are kept: each answer is worked out again, so none can be out of date.
    """
    name, work = _KINDS[kind]
    for question in reversed(store._records(name, lambda values: kind(**values))):
        try:
            return work(project, question, StoredOnly(store), _ignore)
        except (Cancelled, InputError) as error:
            if getattr(error, "path", None):  # the file is at fault, rather than an edit since the question was put
                raise
    return None


def _ignore(_: object) -> None:
    pass
