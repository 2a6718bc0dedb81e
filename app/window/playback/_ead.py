"""The virtual EAD test: its impacts in 3D, beside their figures."""

from typing import Literal

from PySide6.QtWidgets import QDialog, QHBoxLayout, QVBoxLayout, QWidget

from talusnet.app.view3d import Subject
from talusnet.app.window import Document, Job, Task
from talusnet.app.window.playback._figures import figure_columns, figure_rows, figure_table
from talusnet.app.window.playback._memory import trimmed
from talusnet.app.window.playback._player import Player
from talusnet.app.window.widgets import Choice, Notice, Notices, NumberField, button, column, fill, label, row, tr
from talusnet.core import InputError
from talusnet.core.impact import EadTest, ead_test, fence_scene


class EadDialog(QDialog):
    """Open it window-modal, so that the fence cannot change under its figures."""

    def __init__(self, document: Document, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("Virtual EAD test"))
        self.test: EadTest | None = None
        self._setup = setup = document.study.setup
        self.job, self._resting_job = Job(self), Job(self)
        self.energy = NumberField(document.study.rating.energy_kj or 1000.0, unit="kJ", lowest=1, highest=50_000)
        self.energy.setAccessibleName(tr("Maximum energy level"))
        self.mel_button = button(
            tr("Run the MEL impact"), lambda: self.run("MEL"), primary=True, tip=tr("One block at that energy")
        )
        self.sel_button = button(
            tr("Run the two SEL impacts"),
            lambda: self.run("SEL"),
            tip=tr("Two blocks at the service energy level, with no repair between them"),
        )
        self.impact_choice = Choice([(0, tr("First impact")), (1, tr("Second impact"))])
        self.impact_choice.setAccessibleName(tr("Impact shown"))
        self.notices, self.verdict, self.notes = Notices(), label(role="heading"), label(role="small")
        self.player = Player(document, self.notices)
        self.figures = figure_table(tr("virtual EAD test (simulation)"), tr("Value"))
        self._lay_out()
        self.resize(parent.window().size() * 0.94)

        self.energy.refused.connect(self._complain)
        self.energy.committed.connect(self._forgive)
        self.energy.reverted.connect(self._forgive)
        self.impact_choice.committed.connect(self._play)
        self.player.cancel_asked.connect(self.cancel)
        self._clear(tr("Give the kit's energy, then run a test"))
        self._resting_job.start(lambda task: Subject(scene=fence_scene(setup)), self.player.viewport.show_subject)

    def run(self, level: Literal["MEL", "SEL"]) -> None:
        """Simulate the test at that level, and play it."""
        if self.energy.property("invalid"):
            return
        setup, mel_kj = self._setup, self.energy.value

        def work(task: Task) -> EadTest | None:
            return trimmed(ead_test(setup, mel_kj=mel_kj, level=level, cancelled=task.cancelled, record=True))

        self._clear(tr("Simulating…"), busy=True)
        self.job.start(work, self._show_test, self._show_error)

    def cancel(self) -> None:
        self.job.cancel()
        self._clear(tr("Cancelled"))

    def done(self, code: int) -> None:
        self._resting_job.cancel()
        self.cancel()
        self.player.shutdown()
        super().done(code)

    def _lay_out(self) -> None:
        caveat = tr(
            "This is a simulation, not a certificate. The model is compared with another simulation, not with "
            "physical tests."
        )
        caption = label(tr("Maximum energy level (MEL)"), wrap=False)
        controls = row(caption, self.energy, self.mel_button, self.sel_button, None, self.impact_choice)
        findings = column(self.verdict, self.figures, self.notes, row(None, button(tr("Close"), self.reject)))
        findings.setFixedWidth(456)
        body = fill(QHBoxLayout(), column(controls, self.player, spacing=6), findings, spacing=12)
        fill(QVBoxLayout(self), Notice(caveat), body, margin=12)

    def _clear(self, status: str, *, busy: bool = False) -> None:
        self.test = None
        self.player.clear(status, busy=busy)
        self.figures.set_rows([])
        self.notices.set_notices([])
        self.impact_choice.hide()
        self.verdict.setText(tr("No figures yet"))
        self.notes.setText(tr("The test sends the standard block square into the middle of the fence, with no ground."))

    def _show_test(self, test: EadTest) -> None:
        self.test = test
        self._resting_job.cancel()
        if test.stopped:
            outcome = tr("the block is stopped") if len(test.impacts) == 1 else tr("both blocks are stopped")
        else:
            outcome = tr("no outcome") if test.impacts[-1].mode.failed is None else tr("the fence fails")
        heading = tr("Simulated {level}, {energy:.0f} kJ: {outcome}")
        self.verdict.setText(heading.format(level=test.level, energy=test.energy_kj, outcome=outcome))
        self.notes.setText(" ".join(tr(note) for note in test.notes if "certificate" not in note))
        twice = len(test.impacts) > 1
        headings = [tr("First"), tr("Second")] if twice else [tr("Value")]
        self.figures.set_columns(figure_columns(*headings))
        self.figures.set_rows(_rows(test))
        self.impact_choice.setVisible(twice)
        self.impact_choice.set_value(0)
        self._play(0)

    def _play(self, index: int) -> None:
        if self.test:
            self.notices.set_notices(self.test.impacts[index].warnings)
            self.player.play(self.test.impacts[index], tr("a simulation, not a certificate"))

    def _show_error(self, error: BaseException) -> None:
        self._clear(tr("This test cannot be simulated"))
        if not isinstance(error, InputError):
            raise error
        self._complain(error.message)

    def _complain(self, text: str) -> None:
        self.notices.set_notices([text], "error")

    def _forgive(self) -> None:
        self.notices.set_notices(self.test.impacts[self.impact_choice.value].warnings if self.test else [])


def _rows(test: EadTest) -> list[tuple]:
    """Return each figure's name, its value for each impact, and its unit."""
    columns = []
    for result, height in zip(test.impacts, test.heights_after, strict=True):
        heights = [
            (tr("Height before the test"), test.nominal_height, "m"),
            (tr("Residual height, at rest"), height, "m"),
            (tr("Share of the height left"), None if height is None else 100 * height / test.nominal_height, "%"),
        ]
        columns.append({(name, unit): value for name, value, unit in figure_rows(result, heights)})
    names = dict.fromkeys(key for values in columns for key in values)
    return [(name, *(values.get((name, unit)) for values in columns), unit) for name, unit in names]
