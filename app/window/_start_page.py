"""The first page: a place to drop a file, the examples, recent studies and recovered work."""

import re
import tomllib
from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QLocale, QSize, Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QGridLayout, QHBoxLayout, QLabel, QPushButton, QVBoxLayout, QWidget

from talusnet.app.window._files import Files, recent_paths
from talusnet.app.window._storage import Recovery, find_recoveries
from talusnet.app.window.widgets import (
    DropZone,
    ElidedLabel,
    Notice,
    button,
    column,
    empty,
    fill,
    icon,
    label,
    row,
    scrolled,
    tooltip,
    tr,
)
from talusnet.core.study import example_names
from talusnet.resources import resource_path

_RECENT_SHOWN = 5


def list_examples() -> list[tuple[str, str, str]]:
    """Return each example's name, title and first sentence, without reading its data. The simplest comes first."""
    examples = []
    for name in sorted(example_names(), key=lambda name: not name.startswith("talus")):
        text = resource_path("examples", f"{name}.toml").read_text("utf-8")
        sentence = re.match(r"# *(.*?\.)\s", text)
        examples.append((name, tomllib.loads(text).get("title") or name, sentence[1] if sentence else ""))
    return examples


class _Tile(QPushButton):
    def __init__(self, title: str, note: str, on_click: Callable[[], object], *, is_path: bool = False) -> None:
        super().__init__()
        self.setProperty("role", "tile")
        self.setAccessibleName(title)
        self.setToolTip(tooltip(title, note))
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        mode = Qt.TextElideMode.ElideMiddle if is_path else Qt.TextElideMode.ElideRight
        self._lines = fill(
            QVBoxLayout(self), ElidedLabel(title, "heading"), ElidedLabel(note, "muted", mode), spacing=2
        )
        self._lines.setContentsMargins(12, 8, 12, 8)
        self.clicked.connect(lambda: on_click())

    def sizeHint(self) -> QSize:
        return QSize(200, self._lines.sizeHint().height())

    def minimumSizeHint(self) -> QSize:
        return self.sizeHint()


class StartPage(QWidget):
    def __init__(self, files: Files) -> None:
        super().__init__()
        self._files = files
        logo = QLabel()
        logo.setPixmap(icon("talusnet").pixmap(QSize(56, 56), self.devicePixelRatioF()))
        purpose = tr("How likely is a block to get through your rockfall fence?")
        banner = row(
            logo,
            column(None, label("Talusnet", "figure"), label(purpose, "muted", False), None, spacing=0),
            None,
            spacing=14,
        )
        self.drop_zone = DropZone(
            tr("Drop the output of your trajectory program here"),
            tr(
                "CSV, text or a spreadsheet of the blocks at the fence line. Or click to choose a file, or paste cells."
            ),
        )
        self.drop_zone.clicked.connect(files.choose_trajectories)
        actions = row(
            button(tr("Start without a file"), files.new, tip=tr("Type in the laws of speed and angle instead")),
            button(tr("Open a study…"), files.choose_study),
            None,
        )
        self._recoveries, self._recent = fill(QVBoxLayout(), spacing=6), fill(QVBoxLayout(), spacing=6)
        examples = [_Tile(title, note, partial(files.open_example, name)) for name, title, note in list_examples()]
        lists = QGridLayout()
        lists.setHorizontalSpacing(24)
        lists.addLayout(fill(QVBoxLayout(), label(tr("Examples"), "heading"), *examples, None, spacing=6), 0, 0)
        lists.addLayout(
            fill(QVBoxLayout(), label(tr("Recent studies"), "heading"), self._recent, None, spacing=6), 0, 1
        )
        lists.setColumnStretch(0, 3)
        lists.setColumnStretch(1, 2)
        middle = column(None, banner, self._recoveries, column(self.drop_zone, actions), lists, None, None, spacing=16)
        middle.setMaximumWidth(1040)
        page = QWidget()
        centred = fill(QHBoxLayout(page), None, margin=20)
        centred.addWidget(middle, 100)
        centred.addStretch(1)
        fill(QVBoxLayout(self), scrolled(page))
        files.lists_changed.connect(self._list)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._list()

    def _list(self) -> None:
        if not self.isVisible():
            return
        empty(self._recent)
        for path in recent_paths()[:_RECENT_SHOWN]:
            self._recent.addWidget(_Tile(path.stem, _folder_of(path), partial(self._files.open, path), is_path=True))
        if not self._recent.count():
            self._recent.addWidget(label(tr("Studies that you save or open will be listed here."), "muted"))
        empty(self._recoveries)
        for recovery in find_recoveries():
            self._recoveries.addWidget(self._offer(recovery))

    def _offer(self, recovery: Recovery) -> Notice:
        when = QLocale().toString(recovery.time, QLocale.FormatType.ShortFormat)  # type: ignore[call-overload]
        text = tr("Talusnet did not close properly. Unsaved work on “{name}” from {when} was kept.")
        notice = Notice(text.format(name=recovery.name, when=when))
        notice.line.addWidget(button(tr("Recover"), partial(self._files.recover, recovery), primary=True))
        notice.line.addWidget(button(tr("Discard"), partial(self._files.discard, recovery)))
        return notice


def _folder_of(path: Path) -> str:
    home = Path.home()
    return str("~" / path.parent.relative_to(home) if path.is_relative_to(home) else path.parent)
