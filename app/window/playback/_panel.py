"""The Playback panel."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QHideEvent, QKeySequence, QShortcut
from PySide6.QtWidgets import QHBoxLayout, QProgressBar, QTabWidget, QVBoxLayout, QWidget

from talusnet.app.view3d import Subject
from talusnet.app.window import Document, Job, Panel, StepState, Task
from talusnet.app.window.playback._figures import (
    describe_impact,
    describe_outcome,
    figure_rows,
    figure_table,
    key_figures,
)
from talusnet.app.window.playback._histories import Histories
from talusnet.app.window.playback._picker import ImpactPicker
from talusnet.app.window.playback._transport import Transport
from talusnet.app.window.viewport import SaveButton, Viewport
from talusnet.app.window.widgets import (
    AngleSketch,
    Card,
    Choice,
    ElidedLabel,
    Notice,
    Notices,
    ValueForm,
    button,
    column,
    fill,
    label,
    row,
    scrolled,
    tr,
)
from talusnet.core import InputError
from talusnet.core.impact import Impact, ImpactResult, Setup, fence_scene, simulate_impact

_FIRST_GUESS = Impact(speed=10, angle=30)


class PlaybackPanel(Panel):
    """Frames are not stored with a study: the solver is deterministic, so each replay simulates its impact again."""

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.result: ImpactResult | None = None
        self._impact: Impact | None = None  # the one asked for last
        self._setup: Setup | None = None  # of what the view shows
        self._starts_when_drawn = False
        self.job, self._resting_job = Job(self), Job(self)

        self.viewport, self.transport, self.histories = Viewport("close"), Transport(), Histories()
        self.picker = ImpactPicker(document)
        self.colouring = Choice(
            {"force": tr("Force"), "plastic_strain": tr("Plastic strain"), "part": tr("Part")}.items()
        )
        self.colouring.setAccessibleName(tr("Colour"))
        self.save_button = SaveButton(document, self.viewport, lambda: self.transport.speed.value)
        self.outcome, self._key_figures = label(role="heading", wrap=False), ElidedLabel(role="muted")
        self._busy = QProgressBar(maximum=0)
        self._busy.setMaximumWidth(140)
        self.cancel_button = button(tr("Cancel"), self.cancel, quiet=True)
        self.notices = Notices()
        self.stale = Notice(tr("Out of date: the fence, block, ground or solver has changed since this was simulated."))
        self.stale.line.addWidget(button(tr("Simulate again"), self.play_again, primary=True))
        self.figures = figure_table(tr("impact figures"), tr("Value"))
        self.form = ValueForm(_FIRST_GUESS)
        self.simulate_button = button(tr("Simulate and play"), self._play_typed, primary=True)
        self.tabs = QTabWidget()
        self._typing = self._typing_page()
        self._lay_out()
        self._connect()
        self._start_afresh()

    def play(self, impact: Impact) -> None:
        """Simulate `impact` on the study's fence, and play it."""
        setup = self.document.study.setup
        self._clear(tr("Simulating…"))
        self._impact = impact
        self.picker.choose(impact)
        self.form.set_value(impact)
        self._show_at_rest(setup)

        def record(task: Task) -> tuple[ImpactResult | None, Subject | None]:
            result = simulate_impact(setup, impact, cancelled=task.cancelled, record=True)
            return result, Subject.of_impact(result.frames) if result and result.frames else None

        self.job.start(record, self._show_result, self._show_error)

    def play_again(self) -> None:
        if self._impact:
            self.play(self._impact)

    def cancel(self) -> None:
        """Stop the simulation under way."""
        self.job.cancel()
        self._clear(tr("Cancelled"))
        self.picker.choose(None)

    def refresh(self) -> None:
        self.picker.follow()
        setup = self.document.study.setup
        if self.job.running and setup != self._setup:
            self.play_again()
        elif self.result is None and setup != self._setup:
            self._show_at_rest(setup)
        self._offer_an_impact()

    def shutdown(self) -> None:
        self.transport.pause()
        self.viewport.shutdown()

    def hideEvent(self, event: QHideEvent) -> None:
        self.transport.pause()
        super().hideEvent(event)

    def _lay_out(self) -> None:
        type_in = button(tr("Type one in"), lambda: self.tabs.setCurrentWidget(self._typing))
        status = fill(QHBoxLayout(), self.outcome, self._busy, self.cancel_button, spacing=12)
        status.addWidget(self._key_figures, 1)
        self._key_figures.setMinimumHeight(self.cancel_button.sizeHint().height())
        looks = (label(tr("View")), self.viewport.view_choice, label(tr("Colour")), self.colouring)
        stage = column(
            row(label(tr("Impact"), wrap=False), self.picker, type_in),
            status,
            self.stale,
            self.notices,
            self.viewport,
            self.transport,
            row(*looks, None, self.save_button),
            spacing=6,
        )
        self.tabs.addTab(self.histories, tr("Histories"))
        self.tabs.addTab(self.figures, tr("Figures"))
        self.tabs.addTab(self._typing, tr("Impact"))
        self.tabs.setMinimumWidth(400)
        self.tabs.setMaximumWidth(560)
        layout = fill(QHBoxLayout(self), spacing=12)
        layout.addWidget(stage, 7)
        layout.addWidget(self.tabs, 3)
        keys = {
            "Space": self.transport.toggle,
            ",": lambda: self.transport.step(-1),
            ".": lambda: self.transport.step(1),
        }
        for owner in (self.viewport, self.transport):
            for key, action in keys.items():
                if key != "Space" or owner is self.viewport:  # on a button, Space presses the button
                    QShortcut(QKeySequence(key), owner, action, context=Qt.ShortcutContext.WidgetWithChildrenShortcut)

    def _typing_page(self) -> QWidget:
        card = Card()
        note = label(tr("Across and up give the point first touched, from the centre of the net."), "muted")
        card.add(scrolled(column(self.form, AngleSketch(), note, None)), 1)
        card.add(row(None, self.simulate_button))
        page = QWidget()
        fill(QVBoxLayout(page), card)
        return page

    def _connect(self) -> None:
        self.picker.committed.connect(self.play)
        self.picker.listed.connect(self._offer_an_impact)
        self.colouring.committed.connect(self._recolour)
        self.transport.time_changed.connect(self._show_time)
        self.histories.time_picked.connect(self.transport.seek)
        self.viewport.picture_shown.connect(self._start_if_due)
        self.job.running_changed.connect(self._show_busy)
        self.document.opened.connect(self._start_afresh)
        self.document.study_changed.connect(self._mark_state)

    def _start_afresh(self) -> None:
        self.job.cancel()
        self._resting_job.cancel()
        self._impact = self._setup = None
        self.picker.choose(None)
        self._clear(tr("Choose an impact, or type one in"))
        self._show_busy(False)
        self.viewport.reset_view()
        self.form.set_value(_FIRST_GUESS)
        self.tabs.setCurrentWidget(self._typing)

    def _offer_an_impact(self) -> None:
        """On a first visit, play the impact that decides the result; with no result, suggest one to type over."""
        if self._impact is None and self.isVisible() and not self.document.run.running:
            if governing := self.picker.governing:
                self.play(governing)
            elif self.picker.impacts and self.form.value is _FIRST_GUESS:
                middle = list(self.picker.impacts)[len(self.picker.impacts) // 2]
                self.form.set_value(
                    Impact(
                        speed=float(f"{middle.speed:.3g}"), angle=int(middle.angle), mass=float(f"{middle.mass:.3g}")
                    )
                )

    def _play_typed(self) -> None:
        if not self.form.errors:
            self.play(self.form.value)

    def _clear(self, status: str) -> None:
        if self.result and self.result.frames:
            self.viewport.show_subject(Subject(scene=self.result.frames.scene))
        self.result, self._starts_when_drawn = None, False
        self.transport.load(None)
        self.histories.load(None)
        self.figures.set_rows([])
        self.notices.set_notices([])
        self.outcome.setText(status)
        self._key_figures.setText("")
        self.save_button.setEnabled(self.save_button.job.running)
        self._mark_state()

    def _show_at_rest(self, setup: Setup) -> None:
        if setup != self._setup:
            self._setup = setup
            self._resting_job.start(
                lambda task: Subject(scene=fence_scene(setup)), self.viewport.show_subject, self._show_error
            )

    def _show_result(self, recording: tuple[ImpactResult, Subject | None]) -> None:
        result, subject = self.result, _ = recording
        self.outcome.setText(describe_outcome(result))
        self._key_figures.setText(key_figures(result))
        self.figures.set_rows(figure_rows(result))
        self.histories.load(result.history if subject else None)
        notices = list(result.warnings)
        listed = self.picker.impacts.get(result.impact)
        if listed and listed.mode.failed != result.mode.failed:
            notices.append(
                tr("The study holds another outcome for this impact. The replay is by Talusnet's own solver.")
            )
        if subject and subject.frames:
            self._resting_job.cancel()
            self.viewport.show_subject(subject)
            self.transport.load(subject.frames.time)
            self.save_button.caption = describe_impact(result.impact)
            self.save_button.setEnabled(True)
            self._starts_when_drawn = True
            if self.tabs.currentWidget() is self._typing:
                self.tabs.setCurrentWidget(self.histories)
        else:
            notices.append(tr("The block does not touch the fence, so there is nothing to play."))
        self.notices.set_notices(notices)
        self._mark_state()

    def _show_error(self, error: BaseException) -> None:
        self._clear(tr("This impact cannot be simulated"))
        if not isinstance(error, InputError):
            raise error
        self.notices.set_notices([error.message], "error")

    def _start_if_due(self) -> None:
        # The first picture can take seconds, by when a replay that had started at once would be over.
        if self._starts_when_drawn and self.isVisible():
            self._starts_when_drawn = False
            self.transport.play()

    def _show_time(self, time: float) -> None:
        self._starts_when_drawn = False
        self.viewport.adjust(time=time)
        self.histories.set_time(time)

    def _recolour(self, colouring: str) -> None:
        self.viewport.adjust(colouring=colouring)

    def _show_busy(self, busy: bool) -> None:
        self._busy.setVisible(busy)
        self.cancel_button.setVisible(busy)

    def _mark_state(self) -> None:
        stale = self.result is not None and self._setup != self.document.study.setup
        self.stale.setVisible(stale)
        state = StepState.EMPTY if self.result is None else StepState.STALE if stale else StepState.READY
        self.document.set_state("playback", state)
