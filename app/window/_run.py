"""Runs the study's impacts on worker threads."""

from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QObject, QSettings, Signal
from PySide6.QtWidgets import QApplication

from talusnet.app.window._errors import report_error
from talusnet.app.window._jobs import Job, Task
from talusnet.app.window.widgets import describe, tr
from talusnet.core import InputError
from talusnet.core._schema import Section, entry
from talusnet.core.impact import Impact, ImpactResult
from talusnet.core.study import Progress, StudyResult, run_study

if TYPE_CHECKING:
    from talusnet.app.window._document import Document


class Computers(Section):
    """Where impacts are computed: a setting of the program, since it has no bearing on results."""

    workers: int | None = entry(None, "Impacts at once", "How many of this computer's cores to use.", ge=1, le=1024)
    scheduler: str | None = entry(None, "Dask scheduler", "The address of a cluster to send the impacts to.")


def chosen_computers() -> Computers:
    try:
        return Computers(**{key: QSettings().value(key) or None for key in Computers.model_fields})
    except InputError:
        return Computers()


class Run(QObject):
    """The run of a document's study. Each impact is stored as it ends, so starting again resumes."""

    progressed = Signal()
    impact_finished = Signal(object)
    state_changed = Signal()
    completed = Signal()

    def __init__(self, document: "Document") -> None:
        super().__init__(document)
        self._document = document
        self._job = Job(self)
        self._forget()

    @property
    def running(self) -> bool:
        return self._job.running

    @property
    def options(self) -> dict[str, Any]:
        """Where to compute, as the keywords `workers` and `scheduler`."""
        return dict(chosen_computers())

    @property
    def status(self) -> str:
        """Where the run stands, in a few words."""
        counts = {"done": self.done, "total": self.total}
        if self.running and not self.total:
            return tr("Starting…")
        if self.running and self._document.study.plan.method == "adaptive":
            return tr("{done} impacts simulated, of {total} at most").format(**counts)
        if self.running:
            return tr("{done} of {total} impacts simulated").format(**counts)
        if self.interrupted:
            return tr("Stopped; the {done} finished impacts are kept").format(**counts)
        return tr("The result is up to date") if self._document.result_is_current else ""

    def start(self) -> None:
        if self.running:
            return
        self._forget()
        project, store, options = self._document.project, self._document.store, self.options

        def work(task: Task) -> StudyResult | None:
            return run_study(project, store, cancelled=task.cancelled, progress=task.report, **options)

        self._document.note_work()
        self._job.start(work, self._finish, self._fail, self._advance)
        self.state_changed.emit()

    def cancel(self) -> None:
        if self.running:
            self._job.cancel()
            self.interrupted = True
            self.state_changed.emit()

    def toggle(self) -> None:
        self.cancel() if self.running else self.start()

    def reset(self) -> None:
        """Stop, and forget the progress: it belongs to a study that is no longer the current one."""
        self._job.cancel()
        self._forget()
        self.state_changed.emit()

    def _forget(self) -> None:
        self.done = self.total = 0
        self.planned: tuple[Impact, ...] = ()
        self.finished_impacts: list[ImpactResult] = []
        self.estimate: Any = None
        self.interrupted = False
        self.error = ""

    def _advance(self, progress: Progress) -> None:
        self.done, self.total, self.planned = progress.done, progress.total, progress.planned
        self.estimate = progress.estimate or self.estimate
        if progress.result is not None:
            self.finished_impacts.append(progress.result)
            self.impact_finished.emit(progress.result)
        self.progressed.emit()

    def _finish(self, result: StudyResult | None) -> None:
        self.interrupted = result is None
        if result is not None:
            self._document.set_result(result)
        self.state_changed.emit()
        if result is not None:
            self.completed.emit()

    def _fail(self, error: BaseException) -> None:
        expected = isinstance(error, InputError | OSError)
        self.error = describe(error) if expected else tr("The run met an unexpected error. Finished impacts are kept.")
        self.interrupted = self.done > 0
        self.state_changed.emit()
        if not expected:
            report_error(QApplication.activeWindow(), error)
