"""The 3D view with its clock and controls, under a line that says what it shows."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QHideEvent, QKeySequence, QShortcut
from PySide6.QtWidgets import QHBoxLayout, QProgressBar, QVBoxLayout, QWidget

from talusnet.app.view3d import Subject
from talusnet.app.window import Document
from talusnet.app.window.playback._figures import describe_impact, describe_outcome, key_figures
from talusnet.app.window.playback._transport import Transport
from talusnet.app.window.viewport import SaveButton, Viewport
from talusnet.app.window.widgets import Choice, ElidedLabel, button, fill, label, row, tr
from talusnet.core.impact import ImpactResult


class Player(QWidget):
    """Plays results that hold frames. `banners` stand between the status line and the view."""

    cancel_asked = Signal()

    def __init__(self, document: Document, *banners: QWidget) -> None:
        super().__init__()
        self._starts_when_drawn = False
        self.viewport, self.transport = Viewport("close"), Transport()
        colourings = {"force": tr("Force"), "plastic_strain": tr("Plastic strain"), "part": tr("Part")}
        self.colouring = Choice(colourings.items())
        self.colouring.setAccessibleName(tr("Colour"))
        self.save_button = SaveButton(document, self.viewport, lambda: self.transport.speed.value)
        self.outcome, self._key_figures = label(role="heading", wrap=False), ElidedLabel(role="muted")
        self._busy = QProgressBar(maximum=0)
        self._busy.setMaximumWidth(140)
        self.cancel_button = button(tr("Cancel"), self.cancel_asked.emit, quiet=True)
        self._key_figures.setMinimumHeight(self.cancel_button.sizeHint().height())

        status = fill(QHBoxLayout(), self.outcome, self._busy, self.cancel_button, spacing=12)
        status.addWidget(self._key_figures, 1)
        looks = row(
            label(tr("View")), self.viewport.view_choice, label(tr("Colour")), self.colouring, None, self.save_button
        )
        fill(QVBoxLayout(self), status, *banners, self.viewport, self.transport, looks, spacing=6)

        self.colouring.committed.connect(self._recolour)
        self.transport.time_changed.connect(self._show_time)
        self.viewport.picture_shown.connect(self._start_if_due)
        keys = (
            ("Space", self.viewport, self.transport.toggle),  # on a button, Space presses the button
            (",", self, self.transport.back_button.click),
            (".", self, self.transport.forward_button.click),
        )
        for key, owner, action in keys:
            QShortcut(QKeySequence(key), owner, action, context=Qt.ShortcutContext.WidgetWithChildrenShortcut)

    def play(self, result: ImpactResult, note: str = "") -> None:
        """Show the outcome, and play the frames if there are any. `note` goes on saved pictures."""
        self.clear(describe_outcome(result))
        self._key_figures.setText(key_figures(result))
        if result.frames:
            self.viewport.show_subject(Subject.of_impact(result.frames))
            self.transport.load(result.frames.time)
            self.save_button.caption = "  ·  ".join(filter(None, (describe_impact(result.impact), note)))
            self.save_button.setEnabled(True)
            self._starts_when_drawn = True

    def clear(self, status: str, *, busy: bool = False) -> None:
        """Let go of the frames, leaving the fence at rest."""
        if (shot := self.viewport.shot) and shot.subject.frames:
            self.viewport.show_subject(Subject(scene=shot.subject.scene))
        self.transport.load(None)
        self.outcome.setText(status)
        self._key_figures.setText("")
        self._busy.setVisible(busy)
        self.cancel_button.setVisible(busy)
        self.save_button.setEnabled(self.save_button.job.running)

    def shutdown(self) -> None:
        self.transport.pause()
        self.save_button.job.cancel()
        self.viewport.shutdown()

    def hideEvent(self, event: QHideEvent) -> None:
        self.transport.pause()

    def _start_if_due(self) -> None:
        # The first picture can take seconds, by when a replay that had started at once would be over.
        if self._starts_when_drawn and self.isVisible():
            self._starts_when_drawn = False
            self.transport.play()

    def _show_time(self, time: float) -> None:
        self._starts_when_drawn = False
        self.viewport.adjust(time=time)

    def _recolour(self, colouring: str) -> None:
        self.viewport.adjust(colouring=colouring)
