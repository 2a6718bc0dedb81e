"""The menu bar and its shortcuts."""

import importlib
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, QSettings, Qt, QUrl
from PySide6.QtGui import QAction, QActionGroup, QDesktopServices, QKeySequence
from PySide6.QtWidgets import QDialog, QMenu

from talusnet.app.window._computers import ComputersDialog
from talusnet.app.window._errors import log_path
from talusnet.app.window._files import recent_paths
from talusnet.app.window._help import About, Manual
from talusnet.app.window._start_page import list_examples
from talusnet.app.window._steps import START
from talusnet.app.window.widgets import theme, tr

if TYPE_CHECKING:
    from talusnet.app.window._main_window import MainWindow

_Key = QKeySequence.StandardKey


def _literal(text: str) -> str:
    return text.replace("&", "&&")


class Menus(QObject):
    """Builds the menus of a window. `actions` holds each command under its name."""

    def __init__(self, window: "MainWindow") -> None:
        super().__init__(window)
        self._window = window
        self._manual: Manual | None = None
        self.actions: dict[str, QAction] = {}
        bar = window.menuBar()
        self._build_file(bar.addMenu(tr("&File")))
        self._build_edit(bar.addMenu(tr("&Edit")))
        self._build_view(bar.addMenu(tr("&View")))
        self._build_run(bar.addMenu(tr("&Run")))
        self._build_help(bar.addMenu(tr("&Help")))
        window.document.run.state_changed.connect(self._follow_run)
        self._follow_run()

    def _add(self, menu: QMenu, name: str, text: str, command: Callable[[], object], *keys: str | _Key) -> QAction:
        action = self.actions[name] = menu.addAction(text)
        action.setShortcuts([QKeySequence(key) for key in keys])
        action.triggered.connect(lambda: command())
        return action

    def _build_file(self, menu: QMenu) -> None:
        files = self._window.files
        self._add(menu, "new", tr("&New study"), files.new, _Key.New)
        self._add(menu, "open", tr("&Open…"), files.choose_study, _Key.Open)
        self._recent = menu.addMenu(tr("Open &recent"))
        menu.aboutToShow.connect(self._list_recent)
        examples = menu.addMenu(tr("Open an e&xample"))
        for name, title, _ in list_examples():
            self._add(examples, name, _literal(title), partial(files.open_example, name))
        menu.addSeparator()
        self._add(menu, "save", tr("&Save"), files.save, _Key.Save)
        self._add(menu, "save_as", tr("Save &as…"), files.save_as, "Ctrl+Shift+S")
        menu.addSeparator()
        self._add(menu, "import", tr("&Import trajectories…"), files.choose_trajectories, "Ctrl+I")
        self._add(menu, "import_toml", tr("Import a study from &TOML…"), files.import_toml)
        self._add(menu, "export_toml", tr("&Export the study as TOML…"), files.export_toml, "Ctrl+E")
        menu.addSeparator()
        self._add(menu, "quit", tr("&Quit"), self._window.close, "Ctrl+Q").setMenuRole(QAction.MenuRole.QuitRole)

    def _build_edit(self, menu: QMenu) -> None:
        history = self._window.document.history
        self.actions["undo"] = history.createUndoAction(self, tr("&Undo"))
        self.actions["redo"] = history.createRedoAction(self, tr("&Redo"))
        self.actions["undo"].setShortcut(_Key.Undo)
        self.actions["redo"].setShortcuts([QKeySequence("Ctrl+Y"), QKeySequence("Ctrl+Shift+Z")])
        menu.addActions([self.actions["undo"], self.actions["redo"]])
        menu.addSeparator()
        self._add(menu, "paste", tr("&Paste trajectories"), self._window.paste, _Key.Paste)

    def _build_view(self, menu: QMenu) -> None:
        window = self._window
        titles = {START: tr("Start page")} | {name: step.title for name, step in window.steps.items()}
        for number, (name, title) in enumerate(titles.items()):
            self._add(menu, name, title, partial(window.show_step, name), f"Ctrl+{number}")
        menu.addSeparator()
        self._add(menu, "back", tr("&Previous step"), partial(window.step_by, -1), "Alt+Left")
        self._add(menu, "next", tr("&Next step"), partial(window.step_by, 1), "Alt+Right")
        menu.addSeparator()
        themes, group = menu.addMenu(tr("&Theme")), QActionGroup(self)
        for mode, text in (("system", tr("As the &system")), ("light", tr("&Light")), ("dark", tr("&Dark"))):
            action = group.addAction(self._add(themes, mode, text, partial(self._choose_theme, mode)))
            action.setCheckable(True)
            action.setChecked(mode == theme.mode)
        self._add(menu, "full_screen", tr("&Full screen"), self._toggle_full_screen, "F11")

    def _build_run(self, menu: QMenu) -> None:
        self._add(menu, "run", "", self._window.start_run, "F5", "Ctrl+R")
        self._add(menu, "cancel", tr("&Cancel the run"), self._window.document.run.cancel, "Shift+F5")
        menu.addSeparator()
        self._add(menu, "computers", tr("C&omputers…"), lambda: self._open(ComputersDialog(self._window)))

    def _build_help(self, menu: QMenu) -> None:
        self._add(menu, "manual", tr("&Manual"), self._show_manual, "F1")
        self._add(menu, "self_test", tr("&Self-test…"), self._self_test)
        self._add(menu, "log", tr("Show the &log folder"), self._show_log)
        menu.addSeparator()
        about = self._add(menu, "about", tr("&About Talusnet"), lambda: self._open(About(self._window)))
        about.setMenuRole(QAction.MenuRole.AboutRole)

    def _list_recent(self) -> None:
        self._recent.clear()
        for path in recent_paths():
            self._recent.addAction(_literal(str(path)), partial(self._window.files.open, path))
        self._recent.setEnabled(not self._recent.isEmpty())

    def _follow_run(self) -> None:
        run = self._window.document.run
        self.actions["run"].setText(tr("&Resume the run") if run.interrupted else tr("&Run the study"))
        self.actions["run"].setEnabled(not run.running)
        self.actions["cancel"].setEnabled(run.running)

    def _choose_theme(self, mode: str) -> None:
        QSettings().setValue("theme", mode)
        theme.apply(mode)

    def _toggle_full_screen(self) -> None:
        self._window.setWindowState(self._window.windowState() ^ Qt.WindowState.WindowFullScreen)

    def _open(self, dialog: QDialog) -> None:
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.open()

    def _show_manual(self) -> None:
        self._manual = self._manual or Manual(self._window)
        self._manual.show()
        self._manual.raise_()

    def _self_test(self) -> None:
        self._open(importlib.import_module("talusnet.app.window.selftest").SelfTestDialog(self._window))

    def _show_log(self) -> None:
        QDesktopServices.openUrl(QUrl.fromLocalFile(log_path().parent))
