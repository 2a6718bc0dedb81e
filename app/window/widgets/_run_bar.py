"""Strips that start, cancel and resume the study's run."""

from typing import TYPE_CHECKING

from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QHBoxLayout, QProgressBar, QVBoxLayout, QWidget

from talusnet.app.window.widgets._basics import ElidedLabel, button, fill, restyle
from talusnet.app.window.widgets._notices import Notice, Notices
from talusnet.app.window.widgets._translate import tr

if TYPE_CHECKING:
    from talusnet.app.window._document import Document


class RunBar(QWidget):
    """Run, Cancel or Resume, with the progress and what stopped the last run."""

    def __init__(self, document: "Document") -> None:
        super().__init__()
        self._document, self._run = document, document.run
        self.button = button("", self._run.toggle, primary=True, tip=tr("Finished impacts are kept when you cancel"))
        self.button.setMinimumWidth(96)
        self._status, self._progress, self._error = ElidedLabel("", "muted"), QProgressBar(), Notices()
        line = fill(QHBoxLayout(), self.button, spacing=12)
        line.addLayout(fill(QVBoxLayout(), self._status, self._progress, spacing=3), 1)
        fill(QVBoxLayout(self), line, self._error)
        for signal in (self._run.state_changed, self._run.progressed, document.result_changed):
            signal.connect(self._follow)
        self._follow()

    def _follow(self) -> None:
        run = self._run
        self.button.setText(tr("Cancel") if run.running else tr("Resume") if run.interrupted else tr("Run"))
        restyle(self.button, "role", "plain" if run.running or self._document.result_is_current else "primary")
        self._status.setText(run.status)
        self._progress.setRange(0, run.total)
        self._progress.setValue(run.done)
        self._progress.setVisible(run.running or (run.interrupted and run.total > 0))
        self._error.set_notices([run.error], "error")


class StaleBanner(Notice):
    """Shown while the document's result belongs to an earlier state of the study."""

    def __init__(self, document: "Document") -> None:
        super().__init__(tr("Out of date: the study has changed since this result was computed."))
        self._document = document
        self.button = button(tr("Run again"), document.run.start, primary=True)
        self.line.addWidget(self.button)
        for signal in (document.result_changed, document.run.state_changed):
            signal.connect(self._follow)
        self.hide()

    def event(self, event: QEvent) -> bool:
        # Showing itself before it has a parent would open it as a window.
        if event.type() == QEvent.Type.ParentChange:
            self._follow()
        return super().event(event)

    def _follow(self) -> None:
        running = self._document.run.running
        self.button.setEnabled(not running)
        self.button.setText(tr("Running…") if running else tr("Run again"))
        if self.parentWidget():
            self.setVisible(self._document.result is not None and not self._document.result_is_current)
