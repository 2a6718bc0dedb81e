"""What the tabs of all questions share: a form, a run, and an answer that knows when it is out of date."""

from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QHBoxLayout, QProgressBar, QVBoxLayout, QWidget

from talusnet.app.window import Document, Job, report_error, tr
from talusnet.app.window.widgets import (
    Card,
    ElidedLabel,
    Notices,
    Plot,
    Table,
    ValueForm,
    button,
    describe,
    fill,
    label,
    restyle,
    scrolled,
    theme,
)
from talusnet.core import InputError
from talusnet.core._schema import Section
from talusnet.core.study import Progress, answer_question, stored_answer

_FORM_WIDTH = 370


class QuestionPage(QWidget):
    """Subclasses fill in `draw`, which shows an answer on `plot` and `table`."""

    answer_changed = Signal()

    def __init__(self, document: Document, question: Section, purpose: str, plot: Plot, table: Table, **form: Any):
        super().__init__()
        self.document, self.plot, self.table = document, plot, table
        self.answer: Any = None
        self._first_question = question
        self._answer_key = self._looked_key = self._run_key = ""  # each a `Project.result_key`
        self._drawn: tuple[Any, ...] = ()
        self._job, self._lookup = Job(self), Job(self)

        self.form = ValueForm(question, **form)
        self.run_button = button("", self.toggle, tip=tr("Finished impacts are kept when you cancel"))
        self._progress, self._status, self.problem = QProgressBar(), ElidedLabel("", "muted"), Notices()
        self._settings = QWidget()
        self._settings_layout = fill(QVBoxLayout(self._settings), label(purpose, "muted"), self.form, None)
        card = Card()
        card.setFixedWidth(_FORM_WIDTH)
        card.add(scrolled(self._settings), 1)
        for widget in (self.problem, self._status, self._progress, self.run_button):
            card.add(widget)

        self.stale, self.headline, self.warnings = Notices(), label("", "heading"), Notices()
        self.headline.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        table.setFixedHeight(180)
        self._first_warning = Notices()  # they come gravest first, and the rest are below the fold
        answer = QWidget()
        parts = (self.stale, self.headline, self._first_warning, plot, table, self.warnings)
        fill(QVBoxLayout(answer), *parts).setStretchFactor(plot, 1)
        fill(QHBoxLayout(self), card, scrolled(answer), spacing=12).setContentsMargins(0, 10, 0, 0)

        self._job.running_changed.connect(self._show_run)
        document.opened.connect(self._start_afresh)
        document.study_changed.connect(self._stop_if_edited)
        self._show_run()

    @property
    def running(self) -> bool:
        return self._job.running

    @property
    def is_current(self) -> bool:
        return self.answer is not None and self._answer_key == self.document.project.result_key

    def draw(self, answer: Any) -> None:
        raise NotImplementedError

    def add_setting(self, widget: QWidget, place: int) -> None:
        """Put `widget` among the settings, where the purpose is at 0 and the form at 1."""
        self._settings_layout.insertWidget(place, widget)

    def show_question(self, question: Section) -> None:
        self.form.set_value(question)

    def toggle(self) -> None:
        """Start or resume the simulations, or cancel them."""
        if self.running:
            self._job.cancel()
            self._status.setText(tr("Stopped; the finished impacts are kept"))
            return
        if self.form.errors:
            self.problem.set_notices([tr("Correct the marked field first.")], "error")
            return
        project, question, store = self.document.project, self.form.value, self.document.store
        options = self.document.run.options
        self._run_key = project.result_key
        self._lookup.cancel()
        self.problem.set_notices([])
        self._progress.setRange(0, 0)
        self._status.setText(tr("Starting…"))
        self.document.note_work()
        self._job.start(
            lambda task: answer_question(
                project, question, store, cancelled=task.cancelled, progress=task.report, **options
            ),
            self._finish,
            self._fail,
            self._advance,
        )

    def look_for_answer(self) -> None:
        """Take up the answer that the store holds for the study as it now is, if any."""
        project, store, kind = self.document.project, self.document.store, type(self._first_question)
        if self.is_current or self.running or self._looked_key == project.result_key:
            return
        self._looked_key = project.result_key

        def found(answer: Any) -> None:
            if answer is not None:
                self.show_question(answer.question)
                self._take(answer, project.result_key)

        self._lookup.start(lambda task: stored_answer(project, kind, store), found)  # type: ignore[arg-type]

    def refresh(self) -> None:
        answer = self.answer
        is_stale = answer is not None and not self.is_current
        self.stale.set_notices([tr("Out of date: the study has changed since this was computed.")] * is_stale)
        for widget in (self.headline, self.table):
            widget.setVisible(answer is not None)
            widget.setEnabled(not is_stale)
        if self._drawn == (answer, theme.is_dark):
            return
        self._drawn = (answer, theme.is_dark)
        self.plot.clear()
        self._first_warning.set_notices(answer.warnings[:1] if answer else ())
        self.warnings.set_notices(answer.warnings[1:] if answer else ())
        if answer is None:
            self.plot.set_message(tr("Nothing has been simulated yet. Check the settings and press Run."))
        else:
            self.headline.setText(answer.headline)
            self.draw(answer)

    def resizeEvent(self, event: QResizeEvent) -> None:
        # The warnings below make the page scroll, so the chart would otherwise stay at its smallest.
        self.plot.setMinimumHeight(max(260, self.height() // 2))
        super().resizeEvent(event)

    def _take(self, answer: Any, key: str) -> None:
        self.answer, self._answer_key, self._looked_key = answer, key, ""
        self.answer_changed.emit()

    def _advance(self, progress: Progress) -> None:
        self._progress.setRange(0, progress.total)
        self._progress.setValue(progress.done)
        self._status.setText(tr("{done} of about {total} impacts").format(done=progress.done, total=progress.total))

    def _finish(self, answer: Any) -> None:
        self._status.setText("")
        if answer is not None:
            self._take(answer, self._run_key)
            self.document.note_work()
            self.document.result_changed.emit()  # the yearly figures draw on maps and zones

    def _fail(self, error: BaseException) -> None:
        self._status.setText("")
        if isinstance(error, InputError | OSError):
            self.problem.set_notices([describe(error)], "error")
        else:
            report_error(self, error)

    def _show_run(self) -> None:
        self.run_button.setText(tr("Cancel") if self.running else tr("Run"))
        restyle(self.run_button, "role", "plain" if self.running else "primary")
        self._progress.setVisible(self.running)
        self._settings.setEnabled(not self.running)

    def _stop_if_edited(self) -> None:
        if self.running and self._run_key != self.document.project.result_key:
            self._job.cancel()
            self._status.setText(tr("Stopped because the study changed"))

    def _start_afresh(self) -> None:
        self._job.cancel()
        self._lookup.cancel()
        self._status.setText("")
        self.problem.set_notices([])
        self.show_question(self._first_question)
        self._take(None, "")
