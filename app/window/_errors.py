"""Unexpected errors: a line in the log, a dialog, and the program carries on."""

import faulthandler
import logging
import logging.handlers
import platform
import sys
import threading
import traceback
from contextlib import suppress
from pathlib import Path

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QApplication, QWidget

from talusnet.app.window._folders import state_folder
from talusnet.app.window.widgets import confirm, show_problem, tr
from talusnet.core import InputError, __version__

log = logging.getLogger("talusnet")


class _Reporter(QObject):
    raised = Signal(object)
    interrupting = Signal()  # before the dialog, so that the study can be put by first

    def __init__(self) -> None:
        super().__init__()
        self.showing = False
        self.silenced: set[str] = set()
        self.raised.connect(self._report, Qt.ConnectionType.QueuedConnection)

    def _report(self, error: BaseException) -> None:
        report_error(QApplication.activeWindow(), error)


reporter = _Reporter()


def log_path() -> Path:
    return state_folder("talusnet.log")


def report_error(parent: QWidget | None, error: BaseException) -> None:
    """Tell the user: bad input and file errors as they are, anything else as a fault of the program."""
    if isinstance(error, InputError | OSError):
        show_problem(parent, error)
        return
    details = "".join(traceback.format_exception(error))
    # A fault in painting comes back with every repaint, and so as soon as its dialog closes.
    if reporter.showing or details in reporter.silenced:
        return
    log.error("Unexpected error in Talusnet %s on %s\n%s", __version__, platform.platform(), details)
    reporter.showing = True
    try:
        reporter.interrupting.emit()
        text = tr(
            "Talusnet met an unexpected error, and the last action may not have finished. Your study is still "
            "open: save it, then carry on.\n\n{error}\n\nThe details are in {log}"
        ).format(error=f"{type(error).__name__}: {error}"[:400], log=log_path())
        if confirm(parent, tr("Unexpected error"), text, tr("Carry on"), tr("Ignore this error"), details=details):
            reporter.silenced.add(details)
    finally:
        reporter.showing = False


def catch_errors() -> None:
    """Send every uncaught error to the log and the dialog, and a crash in compiled code to the log."""
    with suppress(OSError):
        log_path().parent.mkdir(parents=True, exist_ok=True)
        handler = logging.handlers.RotatingFileHandler(log_path(), maxBytes=1_000_000, backupCount=1, encoding="utf-8")
        handler.setFormatter(logging.Formatter("%(asctime)s %(levelname)s %(message)s"))
        log.addHandler(handler)
        faulthandler.enable(handler.stream or sys.stderr)
    sys.excepthook = lambda kind, error, trace: _pass_on(error)
    threading.excepthook = lambda raised: _pass_on(raised.exc_value)


def _pass_on(error: BaseException | None) -> None:
    if sys.stderr and not isinstance(error, InputError):  # the dialog never opens if the event loop has ended
        traceback.print_exception(error)
    reporter.raised.emit(error)
