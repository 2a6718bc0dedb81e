"""What the window asks of the page of each step."""

import time
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from talusnet.app.window._document import Document
from talusnet.app.window.widgets import theme

_RUN_PAUSE_MS = 250  # between redraws during a run


class Panel(QWidget):
    """One step of the study. It is built on the first visit, and redraws itself from the document in `refresh`."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.__behind = True
        self.__cost_ms = 0
        self.__timer = QTimer(self, singleShot=True)
        self.__timer.timeout.connect(self.catch_up)
        for signal in (document.study_changed, document.result_changed, document.run.state_changed, theme.changed):
            signal.connect(self.refresh_soon)
        document.run.progressed.connect(self._refresh_during_run)

    def refresh(self) -> None:
        """Redraw. Called while the panel is visible, once for any number of changes."""

    def take_file(self, path: Path) -> bool:
        """Use a file dropped while this panel is visible, or return False to leave it to the window."""
        return False

    def finish(self) -> bool:
        """Complete what is pending as the user presses Next, and say whether the window may move on."""
        return True

    def prepare(self) -> None:
        """Build whatever the first visit would otherwise have to wait for."""

    def shutdown(self) -> None:
        """Stop timers and free what Qt does not own. Jobs have already been stopped."""

    def refresh_soon(self) -> None:
        self.__schedule(0)

    def catch_up(self) -> None:
        """Do now the refresh that is due, if any."""
        if self.__behind and self.isVisible():
            self.__behind = False
            start = time.perf_counter()
            self.refresh()
            self.__cost_ms = int(1000 * (time.perf_counter() - start))

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self.catch_up()

    def _refresh_during_run(self) -> None:
        self.__schedule(max(_RUN_PAUSE_MS, 10 * self.__cost_ms))

    def __schedule(self, delay_ms: int) -> None:
        self.__behind = True
        if self.isVisible() and (not self.__timer.isActive() or delay_ms == 0):
            self.__timer.start(delay_ms)
