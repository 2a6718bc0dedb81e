"""Opening, saving, importing and exporting, with the questions that keep work from being lost."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, QSettings, Signal
from PySide6.QtWidgets import QApplication, QWidget

from talusnet.app.window._document import Document, new_project
from talusnet.app.window._jobs import wait_for
from talusnet.app.window._storage import Recovery, find_recoveries
from talusnet.app.window.widgets import (
    ask_open_path,
    ask_save_path,
    ask_trajectory_file,
    confirm,
    describe,
    show_problem,
    showing_problems,
    tr,
)
from talusnet.core import InputError
from talusnet.core.study import StudyInUseError, StudyReadOnlyError, example_project, read_project, write_toml

_RECENT_KEPT = 10


def is_study(path: Path) -> bool:
    return path.suffix.lower() in (".talus", ".toml")


def recent_paths() -> list[Path]:
    stored = QSettings().value("recent") or []
    return [Path(text) for text in (stored if isinstance(stored, list) else [stored]) if isinstance(text, str)]


def finish_typing() -> None:
    """Commit the field that is being typed in, which a shortcut or a menu does not do by itself."""
    if widget := QApplication.focusWidget():
        widget.clearFocus()
        widget.setFocus()


class Files(QObject):
    """The File menu's commands. Those that return a bool say whether they went through."""

    lists_changed = Signal()
    trajectories_chosen = Signal(object)

    def __init__(self, window: QWidget, document: Document) -> None:
        super().__init__(window)
        self._window, self._document = window, document

    def new(self) -> None:
        if self.may_leave():
            self._document.start(new_project())

    def open_example(self, name: str) -> None:
        with showing_problems(self._window):
            project = wait_for(partial(example_project, name))
            if self.may_leave():
                self._document.start(project, name)

    def choose_study(self) -> None:
        self._choose(tr("Open a study"), tr("Talusnet studies (*.talus *.toml);;All files (*)"))

    def import_toml(self) -> None:
        self._choose(tr("Import a study"), tr("Studies as text (*.toml)"))

    def choose_trajectories(self) -> None:
        if path := ask_trajectory_file(self._window):
            self.trajectories_chosen.emit(path)

    def open(self, path: Path) -> None:
        path = path.resolve()
        if not path.exists():
            self._remember(path, keep=False)
            show_problem(self._window, tr("{path} is not there. It may have been moved or deleted.").format(path=path))
            return
        if self._is_open(path):
            self._document.show_step("trajectories" if self._document.result is None else "results")
            return
        with showing_problems(self._window):
            if path.suffix.lower() == ".toml":
                project = wait_for(partial(read_project, path))
                if not self.may_leave():
                    return
                self._document.start(project, path.stem)
            elif not (self.may_leave() and self._open_talus(path)):
                return
            self._remember(path)

    def recover(self, recovery: Recovery) -> None:
        if self.may_leave():
            with showing_problems(self._window):
                self._document.recover(recovery)
                self._document.notify(tr("Recovered. Save the study to keep it."))
        self.lists_changed.emit()

    def discard(self, recovery: Recovery) -> None:
        text = tr("Delete the unsaved work on “{name}” for good?").format(name=recovery.name)
        if confirm(self._window, tr("Discard"), text, tr("Delete"), tr("Keep")) == 0:
            recovery.discard()
            self.lists_changed.emit()

    def save(self) -> bool:
        finish_typing()
        return self._write(self._document.path) if self._document.path else self.save_as()

    def save_as(self) -> bool:
        finish_typing()
        filters = tr("Talusnet studies (*.talus)")
        path = ask_save_path(self._window, tr("Save the study"), filters, f"{self._document.name}.talus")
        if path and path.suffix.lower() != ".talus":
            # "Road km 3.2" has a suffix as far as the dialog can tell, so it has not asked about the full name.
            path = path.with_name(f"{path.name}.talus")
            text = tr("{path} already exists. Replace it?").format(path=path)
            if path.exists() and confirm(self._window, tr("Save the study"), text, tr("Replace"), tr("Cancel")):
                return False
        return path is not None and self._write(path)

    def export_toml(self) -> None:
        finish_typing()
        filters = tr("Studies as text (*.toml)")
        if path := ask_save_path(self._window, tr("Export the study"), filters, f"{self._document.name}.toml"):
            with showing_problems(self._window):
                wait_for(partial(write_toml, self._document.project, path))
                self._document.notify(tr("Exported {name}, without its results").format(name=path.name))

    def may_leave(self) -> bool:
        """Offer to save what closing the study would lose."""
        finish_typing()
        if not self._document.is_modified:
            return True
        text = tr("“{name}” has unsaved work. Save it?").format(name=self._document.name)
        answer = confirm(self._window, tr("Unsaved work"), text, tr("Save"), tr("Don't save"), tr("Cancel"))
        return self.save() if answer == 0 else answer == 1

    def _choose(self, title: str, filters: str) -> None:
        if path := ask_open_path(self._window, title, filters):
            self.open(path)

    def _is_open(self, path: Path) -> bool:
        return self._document.path is not None and self._document.path.resolve() == path

    def _open_talus(self, path: Path) -> bool:
        if recovery := next((item for item in find_recoveries() if item.origin == path), None):
            text = tr("Talusnet did not close properly, and kept unsaved changes to “{name}”.").format(name=path.stem)
            answer = confirm(self._window, tr("Unsaved work"), text, tr("Recover them"), tr("Open as saved"))
            if answer == 0:
                self._document.recover(recovery)
                return True
        try:
            self._document.open(path)
        except (StudyInUseError, StudyReadOnlyError) as error:
            text = f"{error}\n\n" + tr("You can work on a copy, and save that under another name.")
            if confirm(self._window, tr("Open a study"), text, tr("Open a copy"), tr("Cancel")):
                return False
            self._document.open(path, as_copy=True)
        return True

    def _write(self, path: Path) -> bool:
        try:
            self._document.save(path.resolve())
        except (InputError, OSError) as error:
            text = describe(error) + "\n\n" + tr("The study is still open, with all its changes.")
            return (
                confirm(self._window, tr("Not saved"), text, tr("Save elsewhere…"), tr("Close")) == 0 and self.save_as()
            )
        self._remember(path.resolve())
        self._document.notify(tr("Saved {name}").format(name=path.name))
        return True

    def _remember(self, path: Path, *, keep: bool = True) -> None:
        paths = [path] * keep + [other for other in recent_paths() if other != path]
        if keep:
            QSettings().setValue("folder", str(path.parent))
        QSettings().setValue("recent", [str(item) for item in paths[:_RECENT_KEPT]])
        self.lists_changed.emit()
