"""The Playback panel."""

from PySide6.QtWidgets import QHBoxLayout, QTabWidget

from talusnet.app.view3d import Subject
from talusnet.app.window import Document, Job, Panel, StepState
from talusnet.app.window.playback._figures import figure_rows, figure_table
from talusnet.app.window.playback._histories import Histories
from talusnet.app.window.playback._memory import trimmed
from talusnet.app.window.playback._picker import ImpactPicker
from talusnet.app.window.playback._player import Player
from talusnet.app.window.widgets import (
    AngleSketch,
    Card,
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
        self.job, self._resting_job = Job(self), Job(self)

        self.notices = Notices()
        self.stale = Notice(tr("Out of date: the fence, block, ground or solver has changed since this was simulated."))
        self.stale.line.addWidget(button(tr("Simulate again"), self.play_again, primary=True))
        self.player = Player(document, self.stale, self.notices)
        self.viewport, self.transport = self.player.viewport, self.player.transport
        self.picker, self.histories = ImpactPicker(document), Histories()
        self.figures = figure_table(tr("impact figures"), tr("Value"))
        self.form = ValueForm(_FIRST_GUESS)
        self.simulate_button = button(tr("Simulate and play"), self._play_typed, primary=True)
        self.tabs, self._typing = QTabWidget(), Card()
        self._lay_out()

        self.picker.committed.connect(self.play)
        self.picker.listed.connect(self._offer_an_impact)
        self.player.cancel_asked.connect(self.cancel)
        self.transport.time_changed.connect(self.histories.set_time)
        self.histories.time_picked.connect(self.transport.seek)
        document.opened.connect(self._start_afresh)
        document.study_changed.connect(self._mark_state)
        self._start_afresh()

    def play(self, impact: Impact) -> None:
        """Simulate `impact` on the study's fence, and play it."""
        setup = self.document.study.setup
        self._clear(tr("Simulating…"), busy=True)
        self._impact = impact
        self.picker.choose(impact)
        self.form.set_value(impact)
        self._show_at_rest(setup)
        self.job.start(
            lambda task: trimmed(simulate_impact(setup, impact, cancelled=task.cancelled, record=True)),
            self._show_result,
            self._show_error,
        )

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
        elif self.result is None:
            self._show_at_rest(setup)
        self._offer_an_impact()

    def shutdown(self) -> None:
        self.player.shutdown()

    def _lay_out(self) -> None:
        note = label(tr("Across and up give the point first touched, from the centre of the net."), "muted")
        self._typing.add(scrolled(column(self.form, AngleSketch(), note, None)), 1)
        self._typing.add(row(None, self.simulate_button))
        self.tabs.addTab(self.histories, tr("Histories"))
        self.tabs.addTab(self.figures, tr("Figures"))
        self.tabs.addTab(self._typing, tr("Impact"))
        self.tabs.setMinimumWidth(400)
        self.tabs.setMaximumWidth(560)
        type_in = button(tr("Type one in"), lambda: self.tabs.setCurrentWidget(self._typing))
        layout = fill(QHBoxLayout(self), spacing=12)
        layout.addWidget(column(row(label(tr("Impact"), wrap=False), self.picker, type_in), self.player, spacing=6), 7)
        layout.addWidget(self.tabs, 3)

    def _start_afresh(self) -> None:
        self._impact = self._setup = None
        self.picker.choose(None)
        self._clear(tr("Choose an impact, or type one in"))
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
                speed, mass = (float(f"{value:.3g}") for value in (middle.speed, middle.mass))
                self.form.set_value(Impact(speed=speed, angle=int(middle.angle), mass=mass))

    def _play_typed(self) -> None:
        if not self.form.errors:
            self.play(self.form.value)

    def _clear(self, status: str, *, busy: bool = False) -> None:
        self.result = None
        self.player.clear(status, busy=busy)
        self.histories.load(None)
        self.figures.set_rows([])
        self.notices.set_notices([])
        self._mark_state()

    def _show_at_rest(self, setup: Setup) -> None:
        if setup != self._setup:
            self._setup = setup
            self._resting_job.start(
                lambda task: Subject(scene=fence_scene(setup)), self.viewport.show_subject, self._show_error
            )

    def _show_result(self, result: ImpactResult) -> None:
        self.result = result
        notices = list(result.warnings)
        listed = self.picker.impacts.get(result.impact)
        if listed and listed.mode.failed != result.mode.failed:
            notices.append(tr("The study holds another outcome for this impact. This replay is by Talusnet's solver."))
        if result.frames:
            self._resting_job.cancel()
        else:
            notices.append(tr("The block does not touch the fence, so there is nothing to play."))
        self.notices.set_notices(notices)
        self.figures.set_rows(figure_rows(result))
        self.histories.load(result.history)
        self.player.play(result)
        if self.tabs.currentWidget() is self._typing:
            self.tabs.setCurrentWidget(self.histories)
        self._mark_state()

    def _show_error(self, error: BaseException) -> None:
        self._clear(tr("This impact cannot be simulated"))
        if not isinstance(error, InputError):
            raise error
        self.notices.set_notices([error.message], "error")

    def _mark_state(self) -> None:
        stale = self.result is not None and self._setup != self.document.study.setup
        self.stale.setVisible(stale)
        state = StepState.EMPTY if self.result is None else StepState.STALE if stale else StepState.READY
        self.document.set_state("playback", state)
