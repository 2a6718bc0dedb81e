"""Work on other threads. Answers arrive on the main thread, and no thread outlives its owner."""

import threading
from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import dataclass, field
from typing import Any, TypeVar

from PySide6.QtCore import QEventLoop, QObject, Qt, Signal
from PySide6.QtWidgets import QApplication
from shiboken6 import isValid

from talusnet.app.window._errors import report_error

T = TypeVar("T")


@dataclass(eq=False)
class Task:
    """What a piece of work sees: whether to stop, and a way to say how far it is."""

    _job: "Job"
    _work: Callable[["Task"], Any]
    _handlers: dict[str, Callable[[Any], object] | None]
    cancelled: threading.Event = field(default_factory=threading.Event)

    def __post_init__(self) -> None:
        self._thread = threading.Thread(target=self._run, name="talusnet-job")

    def report(self, progress: Any) -> None:
        _post.arrived.emit(self, "progress", progress)

    def _run(self) -> None:
        try:
            _post.arrived.emit(self, "done", self._work(self))
        except BaseException as error:
            _post.arrived.emit(self, "error", error)


class _Post(QObject):
    """Carries messages to the main thread. It outlives every job, so a thread never signals a deleted object."""

    arrived = Signal(object, str, object)

    def __init__(self) -> None:
        super().__init__()
        self.tasks: set[Task] = set()
        self.waiters: list[tuple[set[Task], Callable[[], object]]] = []
        self.arrived.connect(self._deliver, Qt.ConnectionType.QueuedConnection)

    def forget(self, task: Task) -> None:
        task._thread.join()
        self.tasks.discard(task)
        ready = [callback for tasks, callback in self.waiters if not tasks & self.tasks]
        self.waiters = [(tasks, callback) for tasks, callback in self.waiters if tasks & self.tasks]
        for callback in ready:
            callback()

    def _deliver(self, task: Task, kind: str, value: Any) -> None:
        if kind != "progress":
            self.forget(task)
        if isValid(task._job):
            task._job._receive(task, kind, value)


_post = _Post()


class Job(QObject):
    """A slot for one piece of background work at a time. Starting another cancels and silences the one before."""

    running_changed = Signal(bool)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._task: Task | None = None

    @property
    def running(self) -> bool:
        return self._task is not None

    def start(
        self,
        work: Callable[[Task], Any],
        on_done: Callable[[Any], object] | None = None,
        on_error: Callable[[Any], object] | None = None,
        on_progress: Callable[[Any], object] | None = None,
    ) -> None:
        """Run `work(task)` on a thread. The three handlers are called on the main thread."""
        task = Task(self, work, {"done": on_done, "error": on_error or self._complain, "progress": on_progress})
        _post.tasks.add(task)
        task._thread.start()
        self._replace(task)

    def cancel(self) -> None:
        """Ask the work to stop. Nothing more is heard from it."""
        self._replace(None)

    def _replace(self, task: Task | None) -> None:
        before, self._task = self._task, task
        if before:
            before.cancelled.set()
        if (before is None) != (task is None):
            self.running_changed.emit(task is not None)

    def _receive(self, task: Task, kind: str, value: Any) -> None:
        if task is not self._task:
            return
        if kind != "progress":
            self._task = None
            self.running_changed.emit(False)
        if handler := task._handlers[kind]:
            handler(value)

    def _complain(self, error: BaseException) -> None:
        report_error(QApplication.activeWindow(), error)


def wait_for(work: Callable[[], T]) -> T:
    """Return `work()`, done on a thread. Meanwhile the window goes on painting, but takes no input."""
    job, loop = Job(), QEventLoop()
    outcome: Future[T] = Future()
    job.running_changed.connect(loop.quit)
    job.start(lambda task: work(), outcome.set_result, outcome.set_exception)
    QApplication.setOverrideCursor(Qt.CursorShape.WaitCursor)
    loop.exec(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)
    QApplication.restoreOverrideCursor()
    return outcome.result(timeout=0)


def jobs_running() -> bool:
    return bool(_post.tasks)


def after_current_jobs(callback: Callable[[], object]) -> None:
    """Call `callback` once the work that is under way now has ended."""
    if _post.tasks:
        _post.waiters.append((set(_post.tasks), callback))
    else:
        callback()


def stop_all_jobs() -> None:
    """Cancel every job, and wait for its thread."""
    while tasks := list(_post.tasks):
        for task in tasks:
            task.cancelled.set()
            if isValid(task._job):
                task._job.cancel()
        for task in tasks:
            _post.forget(task)
