"""The window: the steps down one side, and the chosen step's panel beside them."""

from pathlib import Path
from typing import Any

from PySide6.QtCore import QByteArray, QMimeData, QSettings, QSize, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDragLeaveEvent, QDropEvent, QGuiApplication
from PySide6.QtWidgets import (
    QApplication,
    QFrame,
    QHBoxLayout,
    QMainWindow,
    QProgressBar,
    QSplitter,
    QStackedWidget,
    QVBoxLayout,
    QWidget,
)

from talusnet.app.window._document import Document, StepState
from talusnet.app.window._files import Files, finish_typing, is_study
from talusnet.app.window._menus import Menus
from talusnet.app.window._panel import Panel
from talusnet.app.window._start_page import StartPage
from talusnet.app.window._steps import START, StepList, all_steps
from talusnet.app.window.widgets import ElidedLabel, StudyForm, button, fill, label, restyle, row, show_problem, tr
from talusnet.core.impact import Impact

_NOTICE_MS = 10_000


class _Pages(QStackedWidget):
    def minimumSizeHint(self) -> QSize:
        # A panel out of sight must not push the window beyond a small screen.
        return QSize(0, 0)

    def hasHeightForWidth(self) -> bool:
        return False


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.document = Document(self)
        self.files = Files(self, self.document)
        self.steps = all_steps()
        self.panels: dict[str, Panel] = {}
        self.step = START
        self._closed = False
        self._build()
        self._build_status_bar()
        self.menus = Menus(self)
        self.setAcceptDrops(True)
        self.setMinimumSize(1120, 600)
        self._restore_geometry()

        document = self.document
        self.step_list.chosen.connect(self.show_step)
        self.files.trajectories_chosen.connect(self.open_path)
        document.step_asked.connect(self.show_step)
        document.play_asked.connect(self._play)
        document.opened.connect(self._show_first_step)
        document.reopened_result.connect(self._show_reopened_result)
        document.notified.connect(self._notify)
        document.status_changed.connect(self._show_status)
        document.run.state_changed.connect(self._show_run)
        document.run.progressed.connect(self._show_run)
        document.run.completed.connect(self._announce_result)
        self.show_step(START)
        self._show_run()

    def show_step(self, name: str) -> Any:
        """Go to a step, building its panel on the first visit, and return the panel."""
        finish_typing()
        try:
            page = self.start_page if name == START else self._panel(name)
            self.step = name
        finally:
            self.step_list.entries[self.step].setChecked(True)
        self._frame.setCurrentWidget(self.start_page if name == START else self._step_page)
        if name != START:
            self._pages.setCurrentWidget(page)
        if not self.step_list.entries[name].hasFocus():
            self._frame.setFocus()  # or the first field of the page would take Ctrl+V and Ctrl+Z
        self._show_status()
        return page

    def prepare_step(self, name: str) -> None:
        """Build a step's panel ahead of the first visit."""
        panel = self._panel(name)
        panel.prepare()
        panel.ensurePolished()

    def step_by(self, offset: int) -> None:
        if (offset < 0 or self._finish_step()) and (name := self._neighbour(offset)):
            self.show_step(name)

    def open_path(self, path: Path) -> None:
        """Open a study, or import anything else as trajectories."""
        if is_study(path):
            self.files.open(path)
        else:
            self.show_step("trajectories").open_file(path)

    def open_example(self, name: str) -> None:
        self.files.open_example(name)

    def paste(self) -> None:
        data = QGuiApplication.clipboard().mimeData()
        if data and _is_usable(data):
            self._take(_paths_in(data), data.text())
        else:
            self._notify(tr("There is no table to paste. Copy the cells in your spreadsheet, with their headings."))

    def start_run(self) -> None:
        if not self._finish_step():
            return
        if self.step not in ("plan", "results"):
            self.show_step("plan")
        self.document.run.start()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if _is_usable(event.mimeData()):
            event.setDropAction(Qt.DropAction.CopyAction)
            event.accept()
            self._drop_outline.setGeometry(self._frame.rect().adjusted(5, 5, -5, -5))
            self._drop_outline.raise_()
            self._drop_outline.show()

    def dragLeaveEvent(self, event: QDragLeaveEvent) -> None:
        self._drop_outline.hide()

    def dropEvent(self, event: QDropEvent) -> None:
        self._drop_outline.hide()
        paths, text = _paths_in(event.mimeData()), event.mimeData().text()
        event.setDropAction(Qt.DropAction.CopyAction)
        event.accept()
        # The program that the file came from is frozen until this returns, so any question must come after.
        QTimer.singleShot(0, self, lambda: self._take(paths, text))

    def closeEvent(self, event: QCloseEvent) -> None:
        if self._closed or self.files.may_leave():
            self.shut_down()
        else:
            event.ignore()

    def shut_down(self) -> None:
        """Remember the layout, stop all work and let go of the study, without asking."""
        if self._closed:
            return
        self._closed = True
        settings = QSettings()
        settings.setValue("geometry", self.saveGeometry())
        for name, panel in self.panels.items():
            for key, splitter in _splitters(name, panel):
                settings.setValue(key, splitter.saveState())
        self.hide()
        self.document.close()
        for panel in self.panels.values():
            panel.shutdown()

    def _build(self) -> None:
        self.step_list = StepList(self.document, self.steps)
        self.start_page = StartPage(self.files)
        self._title, self._purpose = label("", "title", False), ElidedLabel("", "muted")
        self._purpose.setContentsMargins(6, 4, 0, 0)
        self.back_button = button(tr("Back"), lambda: self.step_by(-1))
        self.next_button = button("", lambda: self.step_by(1))
        header = fill(QHBoxLayout(), self._title, self._purpose, self.back_button, self.next_button)
        header.setStretch(1, 1)
        self._pages, self._step_page, self._frame = _Pages(), QWidget(), _Pages()
        layout = fill(QVBoxLayout(self._step_page), header, self._pages, spacing=10)
        layout.setContentsMargins(16, 10, 16, 12)
        layout.setStretch(1, 1)
        self._frame.addWidget(self.start_page)
        self._frame.addWidget(self._step_page)
        self._drop_outline = QFrame(self._frame)
        self._drop_outline.hide()
        self._drop_outline.setProperty("role", "drop")
        self._drop_outline.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.setCentralWidget(row(self.step_list, self._frame, spacing=0))

    def _build_status_bar(self) -> None:
        self._run_text, self._run_progress = label("", "muted", False), QProgressBar()
        self._run_progress.setFixedWidth(160)
        cancel = button(tr("Cancel"), self.document.run.cancel, quiet=True)
        self._run_strip = row(self._run_text, self._run_progress, cancel)
        self.statusBar().addPermanentWidget(self._run_strip)
        self.statusBar().setSizeGripEnabled(False)
        self.statusBar().setFixedHeight(27)

    def _restore_geometry(self) -> None:
        geometry, screen = QSettings().value("geometry"), self.screen().availableSize()
        if not (isinstance(geometry, QByteArray) and self.restoreGeometry(geometry)):
            self.resize(QSize(1500, 900).boundedTo(screen))
            if screen.width() < 1500 or screen.height() < 940:
                self.setWindowState(Qt.WindowState.WindowMaximized)

    def _panel(self, name: str) -> Panel:
        if name not in self.panels:
            panel = self.panels[name] = self.steps[name].build(self.document)
            for key, splitter in _splitters(name, panel):
                if isinstance(state := QSettings().value(key), QByteArray):
                    splitter.restoreState(state)
            # A text field or a chart would take a dropped file for itself.
            for child in panel.findChildren(QWidget):
                child.setAcceptDrops(False)
            self._pages.addWidget(panel)
        return self.panels[name]

    def _finish_step(self) -> bool:
        """Complete the step on show. A refused value holds the user back, or the old one would be used unnoticed."""
        finish_typing()
        if self.step == START:
            return True
        panel = self.panels[self.step]
        if any(form.errors and form.isVisible() for form in panel.findChildren(StudyForm)):
            self._notify(tr("Correct the value in red first, or press Escape in its field to take it back."))
            return False
        return panel.finish()

    def _neighbour(self, offset: int) -> str | None:
        order = [START, *self.steps]
        place = order.index(self.step) + offset
        return order[place] if 0 <= place < len(order) else None

    def _take(self, paths: list[Path], text: str) -> None:
        if len(paths) > 1:
            show_problem(self, tr("Drop one file at a time: a study, or the trajectories at one fence."))
        elif not paths:
            self.show_step("trajectories").paste(text)
        elif is_study(paths[0]) or self.step == START or not self.panels[self.step].take_file(paths[0]):
            self.open_path(paths[0])

    def _play(self, impact: Impact) -> None:
        self.show_step("playback").play(impact)

    def _show_first_step(self) -> None:
        self.show_step("trajectories")

    def _show_reopened_result(self) -> None:
        if self.step == "trajectories":
            self.show_step("results")

    def _announce_result(self) -> None:
        if self.step == "plan":
            self.show_step("results")
        self._notify(tr("The run has finished."))
        QApplication.alert(self)

    def _notify(self, text: str) -> None:
        self.statusBar().showMessage(text, _NOTICE_MS)

    def _show_status(self) -> None:
        self.setWindowTitle(f"{self.document.name.replace('[*]', '[*][*]')}[*] – Talusnet")
        self.setWindowModified(self.document.is_modified)
        if self.step != START:
            self._title.setText(self.steps[self.step].title)
            self._purpose.setText(self.steps[self.step].purpose)
            following = self._neighbour(1)
            self.next_button.setVisible(following is not None)
            if following:
                self.next_button.setText(tr("Next: {step}").format(step=self.steps[following].title))
            # On the plan, Run is the way on until there is a result.
            is_way_on = self.document.state(self.step) is StepState.READY and (
                self.step != "plan" or self.document.result_is_current
            )
            restyle(self.next_button, "role", "primary" if is_way_on else "plain")

    def _show_run(self) -> None:
        run = self.document.run
        self._run_strip.setVisible(run.running)
        self._run_text.setText(run.status)
        self._run_progress.setRange(0, run.total)
        self._run_progress.setValue(run.done)
        if run.error:
            self._notify(run.error)


def _splitters(step: str, panel: Panel) -> list[tuple[str, QSplitter]]:
    return [(f"layout/{step}-{index}", splitter) for index, splitter in enumerate(panel.findChildren(QSplitter))]


def _paths_in(data: QMimeData) -> list[Path]:
    return [Path(url.toLocalFile()) for url in data.urls() if url.isLocalFile()]


def _is_usable(data: QMimeData) -> bool:
    """Whether this is a file, or text of several lines."""
    return bool(_paths_in(data)) or "\n" in data.text().strip()
