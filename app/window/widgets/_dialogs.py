"""File dialogs and message boxes. All of them end in `ask_path` or `ask`."""

import errno
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from PySide6.QtCore import QSettings, QStandardPaths, Qt
from PySide6.QtWidgets import QFileDialog, QMessageBox, QWidget

from talusnet.app.window.widgets._translate import tr
from talusnet.core import InputError


def ask_open_path(parent: QWidget | None, title: str, filters: str) -> Path | None:
    return ask_path(parent, title, filters, None)


def ask_trajectory_file(parent: QWidget | None) -> Path | None:
    filters = tr("Trajectory files (*.csv *.tsv *.txt *.dat *.xlsx *.xls *.ods *.zip *.npz *.gz);;All files (*)")
    return ask_open_path(parent, tr("Import trajectories"), filters)


def ask_save_path(parent: QWidget | None, title: str, filters: str, suggested_name: str) -> Path | None:
    """Ask where to write. The answer ends in the suffix of the chosen filter unless the user typed another."""
    return ask_path(parent, title, filters, re.sub(r'[\\/:*?"<>|\x00-\x1f]+', " ", suggested_name).strip())


def ask_path(parent: QWidget | None, title: str, filters: str, name: str | None) -> Path | None:
    """Ask for a file to read, or with a suggested `name` for one to write, starting in the folder used last."""
    settings = QSettings()
    documents = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation)
    dialog = QFileDialog(parent, title, str(settings.value("folder", documents)), filters)
    dialog.setFileMode(QFileDialog.FileMode.ExistingFile if name is None else QFileDialog.FileMode.AnyFile)
    if name is not None:
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        dialog.selectFile(name)
        dialog.filterSelected.connect(lambda chosen: dialog.setDefaultSuffix(_first_suffix(chosen)))
        dialog.setDefaultSuffix(_first_suffix(filters))
    path = Path(dialog.selectedFiles()[0]) if dialog.exec() else None
    dialog.deleteLater()
    if path:
        settings.setValue("folder", str(path.parent))
    return path


def _first_suffix(filters: str) -> str:
    found = re.search(r"\*\.(\w+)", filters)
    return found[1] if found else ""


def ask(parent: QWidget | None, title: str, text: str, answers: Sequence[str], details: str = "") -> int:
    """Show a message and return the index of the chosen answer. The first is the default; Escape gives the last."""
    box = QMessageBox(parent)
    box.setWindowTitle(title)
    box.setIcon(QMessageBox.Icon.Warning)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(text)
    box.setDetailedText(details)
    box.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    buttons = [box.addButton(answer, QMessageBox.ButtonRole.ActionRole) for answer in answers]
    buttons[0].setProperty("role", "primary")
    buttons[0].style().polish(buttons[0])
    box.setDefaultButton(buttons[0])
    box.setEscapeButton(buttons[-1])
    box.exec()
    chosen = box.clickedButton()
    box.deleteLater()
    return next((index for index, item in enumerate(buttons) if item is chosen), len(buttons) - 1)


def confirm(parent: QWidget | None, title: str, text: str, *answers: str, details: str = "") -> int:
    """Put a question with these answers, the safe one last, and return the index of the chosen one."""
    return ask(parent, title, text, answers, details)


def describe(error: BaseException | str) -> str:
    """Return what went wrong and what to do, in the user's terms."""
    if not isinstance(error, OSError):
        return str(error)
    place = f"{error.filename}: " if error.filename else ""
    if error.errno == errno.ENOSPC:
        return place + tr("The disk is full. Free some space, or choose another disk.")
    return place + tr("{reason}. Check the path and its permissions, and that no other program has it open.").format(
        reason=error.strerror or error
    )


def show_problem(parent: QWidget | None, error: BaseException | str) -> None:
    ask(parent, tr("Talusnet"), describe(error), [tr("Close")])


@contextmanager
def showing_problems(parent: QWidget | None) -> Iterator[None]:
    """Turn bad input and file errors in the block into a message."""
    try:
        yield
    except (InputError, OSError) as error:
        show_problem(parent, error)
