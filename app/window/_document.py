"""The open study: its edits, its results and its file."""

from collections.abc import Callable, Mapping
from contextlib import ExitStack, suppress
from dataclasses import replace
from enum import Enum
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from talusnet.app.window._errors import reporter
from talusnet.app.window._jobs import Job, after_current_jobs, stop_all_jobs
from talusnet.app.window._run import Run
from talusnet.app.window._storage import Recovery, Storage
from talusnet.app.window.widgets import describe, tr
from talusnet.core import InputError
from talusnet.core._schema import Section
from talusnet.core.impact import Impact
from talusnet.core.study import KeptResult, Project, Study, StudyResult, StudyStore, stored_result
from talusnet.core.trajectories import Crossings

_KEEP: Any = object()
_BACKUP_DELAY_MS = 400
_RESULTS_AT_HAND = 8  # so that undoing an edit brings its result back at once


def new_project() -> Project:
    """Return an empty study, planned by the recommended method."""
    return Project().changed("plan.method", "adaptive")


class StepState(Enum):
    EMPTY = "empty"
    READY = "ready"
    STALE = "out of date"


class _Change(QUndoCommand):
    def __init__(self, document: "Document", after: Project, text: str) -> None:
        super().__init__(text)
        self._document, self._before, self._after = document, document.project, after

    def redo(self) -> None:
        self._document._become(self._after)

    def undo(self) -> None:
        self._document._become(self._before)


class Document(QObject):
    """The study that a window shows. Use it on the main thread only; `project` is frozen, and may go to any thread."""

    study_changed = Signal()
    result_changed = Signal()
    opened = Signal()
    reopened_result = Signal()  # the study just opened has turned out to hold its result
    status_changed = Signal()  # the name, the file, whether there is unsaved work, or the state of a step
    play_asked = Signal(object)
    step_asked = Signal(str)
    notified = Signal(str)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.project = new_project()
        self.result: StudyResult | None = None
        self.kept: dict[str, KeptResult] = {}
        self.history = QUndoStack(self)
        self.history.setUndoLimit(200)
        self.run = Run(self)
        self._storage = Storage()
        self._name = ""
        self._saved: Project | None = self.project
        self._has_unsaved_work = False
        self._results: dict[str, StudyResult] = {}
        self._states: dict[str, StepState] = {}
        self._lookup, self._backup = Job(self), Job(self)
        self._backup_timer = QTimer(self, singleShot=True, interval=_BACKUP_DELAY_MS)
        self._backup_timer.timeout.connect(self._back_up)
        reporter.interrupting.connect(self._back_up)

    @property
    def study(self) -> Study:
        return self.project.study

    @property
    def crossings(self) -> Crossings | None:
        return self.project.crossings

    @property
    def store(self) -> StudyStore:
        return self._storage.store

    @property
    def path(self) -> Path | None:
        return self._storage.path

    @property
    def name(self) -> str:
        return self.path.stem if self.path else " ".join(self.study.title.split()) or self._name or tr("Untitled study")

    @property
    def is_modified(self) -> bool:
        """Whether closing now would lose anything."""
        return self.project is not self._saved or self._has_unsaved_work

    @property
    def result_is_current(self) -> bool:
        return self.result is not None and self.result.key == self.project.result_key

    def edit(self, path: str, value: Any) -> None:
        """Set the field at the dotted `path`, as one step to undo. A bad value raises `InputError`."""
        self.edit_many({path: value}, tr("Change {field}").format(field=_label(self.study, path)))

    def edit_many(self, values: Mapping[str, Any], text: str = "") -> None:
        project = self.project
        for path, value in values.items():
            project = project.changed(path, value)
        if project.study != self.study:
            self.set_project(project, text)

    def replace(self, study: Study, text: str = "", crossings: Crossings | None = _KEEP) -> None:
        kept = self.crossings if crossings is _KEEP else crossings
        self.set_project(replace(self.project, study=study, crossings=kept), text)

    def set_project(self, project: Project, text: str = "") -> None:
        self.history.push(_Change(self, project, text or tr("Edit")))

    def set_result(self, result: StudyResult) -> None:
        self._lookup.cancel()
        self.note_work()
        self._show_result(result)

    def keep_result(self, name: str) -> None:
        """Put the result by under `name`, to compare with later ones."""
        if self.result is not None:
            self.store.keep(name, self.result)
            self._read_kept()

    def drop_kept(self, name: str) -> None:
        self.store.forget(name)
        self._read_kept()

    def note_work(self) -> None:
        """Say that the store is gaining something that the user would not want to lose."""
        self._has_unsaved_work = self._has_unsaved_work or self.path is None
        self.status_changed.emit()
        self._back_up()

    def play(self, impact: Impact) -> None:
        self.play_asked.emit(impact)

    def show_step(self, step: str) -> None:
        self.step_asked.emit(step)

    def notify(self, text: str) -> None:
        self.notified.emit(text)

    def state(self, step: str) -> StepState:
        if step in self._states:
            return self._states[step]
        if step in ("results", "playback", "report") and self.result is not None:
            return StepState.READY if self.result_is_current else StepState.STALE
        has_loading = self.crossings is not None or self.study.loading.speed is not None
        has_site = self.study.site is not None and self.study.site.is_described
        ready = {
            "trajectories": has_loading,
            "fence": True,
            "plan": has_loading,
            "design": has_site,
            "report": has_site,
        }
        return StepState.READY if ready.get(step) else StepState.EMPTY

    def set_state(self, step: str, state: StepState) -> None:
        """Record a state that only the step's panel knows. An edit that bears on results turns ready to out of date."""
        if self._states.get(step) != state:
            self._states[step] = state
            self.status_changed.emit()

    def start(self, project: Project, name: str = "") -> None:
        """Begin a study that has no file yet."""
        self._adopt(project, Storage(), name)

    def open(self, path: Path, *, as_copy: bool = False) -> None:
        """Open a study file, or a copy of it, which leaves the file alone. On failure the open study stays."""
        with ExitStack() as stack:
            file = stack.enter_context(StudyStore.open(path, read_only=as_copy))
            project = file.project()
            file.kept()
            storage = Storage(None if as_copy else file)
            if as_copy:
                storage.store.absorb(file)
            else:
                stack.pop_all()
        self._adopt(project, storage, path.stem)

    def recover(self, recovery: Recovery) -> None:
        """Take up the work of a window that did not close, in its own file if that can still be written."""
        with ExitStack() as stack:
            left = stack.enter_context(StudyStore.open(recovery.file))
            project, file = left.project(), None
            if recovery.origin:
                with suppress(InputError, OSError), StudyStore.open(recovery.origin, read_only=True) as original:
                    left.absorb(original)
                with suppress(InputError, OSError):
                    file = stack.enter_context(StudyStore.open(recovery.origin))
            if file:
                file.absorb(left)
            stack.pop_all()
        self._adopt(project, Storage(file, recovery=left), recovery.name, is_saved=False)

    def save(self, path: Path) -> None:
        storage = self._storage
        if left := storage.save_as(path, self.project):
            after_current_jobs(lambda: storage.retire(left))
        self._saved, self._has_unsaved_work = self.project, False
        storage.note_unsaved(None)
        with suppress(OSError):
            storage.back_up()
        self.status_changed.emit()

    def close(self) -> None:
        """Stop all work, and let go of the files. Whatever is unsaved is discarded."""
        self._backup_timer.stop()
        self.run.cancel()
        stop_all_jobs()
        self._storage.close()

    def _adopt(self, project: Project, storage: Storage, name: str, *, is_saved: bool = True) -> None:
        self.close()
        self._storage, self._name, self.project = storage, name, project
        self._saved, self._has_unsaved_work = project if is_saved else None, False
        self.result, self._results, self._states, self.kept = None, {}, {}, self.store.kept()
        self.history.clear()
        self.run.reset()
        for signal in (self.opened, self.study_changed, self.result_changed, self.status_changed):
            signal.emit()
        self._look_for_result(then=self.reopened_result.emit)
        if not storage.is_recoverable:
            self.notify(tr("No recovery file can be written, so save often."))

    def _become(self, project: Project) -> None:
        bears_on_result = project.result_key != self.project.result_key
        self.project = project
        if bears_on_result:
            if self.run.running:
                self.notify(tr("The run has stopped because the study changed. Finished impacts are kept."))
            self.result = self._results.get(project.result_key, self.result)
            self._states = {
                step: StepState.STALE if state is StepState.READY else state for step, state in self._states.items()
            }
            self.run.reset()
            self._look_for_result()
        self._backup_timer.start()
        self.study_changed.emit()
        if bears_on_result:
            self.result_changed.emit()
        self.status_changed.emit()

    def _look_for_result(self, then: Callable[[], object] = lambda: None) -> None:
        """Rebuild the result from the stored impacts, if they are all there."""
        project, store = self.project, self.store

        def found(result: StudyResult | None) -> None:
            if result is not None:
                self._show_result(result)
                then()

        self._lookup.cancel()
        if not self.result_is_current:
            self._lookup.start(lambda task: stored_result(project, store), found)

    def _show_result(self, result: StudyResult) -> None:
        self.result = result
        self._results = dict(list(self._results.items())[-_RESULTS_AT_HAND:]) | {result.key: result}
        self.result_changed.emit()
        self.status_changed.emit()

    def _read_kept(self) -> None:
        self.kept = self.store.kept()
        self.note_work()
        self.result_changed.emit()

    def _back_up(self) -> None:
        storage = self._storage
        storage.note_unsaved(self.project if self.is_modified else None, self.name)
        self._backup.start(lambda task: storage.back_up(), on_error=self._warn_of_backup)

    def _warn_of_backup(self, error: BaseException) -> None:
        self.notify(tr("The recovery file could not be written, so save now. {why}").format(why=describe(error)))


def _label(section: Any, path: str) -> str:
    """Return the label of the field at `path`, or of the nearest table that holds it."""
    text = path
    for name in path.split("."):
        if not isinstance(section, Section) or name not in type(section).model_fields:
            break
        text, section = tr(section.facts(name).label), getattr(section, name)
    return text
