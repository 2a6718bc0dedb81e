"""Starts Qt and the window."""

import gc
import importlib
import signal
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path

from PySide6.QtCore import QLibraryInfo, QLocale, QSettings, QTimer, QTranslator
from PySide6.QtWidgets import QApplication

from talusnet.app.window._errors import catch_errors
from talusnet.app.window._folders import state_folder
from talusnet.app.window._main_window import MainWindow
from talusnet.app.window.widgets import theme
from talusnet.core import __version__
from talusnet.resources import resource_path


def prepare(application: QApplication) -> None:
    """Give the application its name, settings, language and look."""
    application.setOrganizationName("Talusnet")
    application.setApplicationName("Talusnet")
    application.setApplicationVersion(__version__)
    application.setDesktopFileName("talusnet")
    QSettings.setDefaultFormat(QSettings.Format.IniFormat)
    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, str(state_folder()))
    _translate(application)
    theme.apply(str(QSettings().value("theme", "system")))


def _translate(application: QApplication) -> None:
    """Load our catalogue for the user's language, if there is one; only then Qt's, so that languages never mix."""
    qt_folder = QLibraryInfo.path(QLibraryInfo.LibraryPath.TranslationsPath)
    for name, folder in (("talusnet", str(resource_path("translations"))), ("qtbase", qt_folder)):
        translator = QTranslator(application)
        if not translator.load(QLocale(), name, "_", folder):
            return
        application.installTranslator(translator)


def collect_garbage_on_main_thread(application: QApplication) -> None:
    """Python would otherwise collect on whichever thread is running, and Qt crashes if a widget dies on another."""

    def collect() -> None:
        counts, thresholds = gc.get_count(), gc.get_threshold()
        if counts[0] > thresholds[0]:
            gc.collect(2 if counts[2] > thresholds[2] else 1 if counts[1] > thresholds[1] else 0)

    gc.disable()
    timer = QTimer(application, interval=200)
    timer.timeout.connect(collect)
    timer.start()


def load_ahead(window: MainWindow) -> None:
    """Get the panels ready one by one while the user reads the start page, so that no import or run waits for them."""
    modules = ["pyqtgraph", *(step.module for step in window.steps.values())]
    chores: list[Callable[[], object]] = [partial(importlib.import_module, module) for module in modules]
    chores += [partial(window.prepare_step, name) for name in ("trajectories", "plan", "results")]

    def load_next() -> None:
        with suppress(Exception):  # the visit to that step will report it
            chores.pop(0)()
        gc.freeze()  # these live for ever, and walking through them makes each full collection a stall
        if chores:
            QTimer.singleShot(20, window, load_next)

    QTimer.singleShot(150, window, load_next)


def launch(path: Path | None = None) -> MainWindow:
    """Show the window, and open `path` in it once the event loop runs."""
    application = QApplication.instance() or QApplication(sys.argv[:1])
    assert isinstance(application, QApplication)
    collect_garbage_on_main_thread(application)
    # The main thread gives up the interpreter at each call into Qt, and waits this long for a busy worker to yield it.
    sys.setswitchinterval(0.0002)
    prepare(application)
    catch_errors()
    window = MainWindow()
    window.show()
    load_ahead(window)
    if path:
        QTimer.singleShot(100, window, lambda: window.open_path(path))
    return window


def run(path: Path | None = None) -> int:
    window = launch(path)
    signal.signal(signal.SIGINT, lambda *_: QTimer.singleShot(0, window, window.close))
    return QApplication.exec()
