"""Warnings and errors shown in the page."""

from collections.abc import Iterable

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QFrame, QHBoxLayout, QSizePolicy, QVBoxLayout, QWidget

from talusnet.app.window.widgets._basics import empty, fill, label
from talusnet.app.window.widgets._theme import font_of, theme
from talusnet.app.window.widgets._translate import tr

# For each level: the frame's role in the style sheet, the badge's colour and its sign.
_LEVELS = {"info": ("info", "accent", "i"), "warning": ("warning", "warning", "!"), "error": ("problem", "error", "×")}


class _Badge(QWidget):
    def __init__(self, level: str) -> None:
        super().__init__()
        _, self._colour, self._sign = _LEVELS[level]
        self.setFixedSize(16, 16)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(theme.colour(self._colour))
            painter.drawEllipse(QRectF(1, 1, 14, 14))
            painter.setPen(theme.colour("surface"))
            painter.setFont(font_of(11, bold=True))
            painter.drawText(QRectF(self.rect()), Qt.AlignmentFlag.AlignCenter, self._sign)


class Notice(QFrame):
    """One message on a tinted strip. Buttons may be added to `line`."""

    def __init__(self, text: str, level: str = "warning") -> None:
        super().__init__()
        self.setProperty("role", _LEVELS[level][0])
        self.text = label(text)
        self.text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.line = fill(QHBoxLayout(self), _Badge(level))
        self.line.addWidget(self.text, 1)
        self.line.setContentsMargins(9, 6, 9, 6)


class Notices(QWidget):
    """A list of messages, hidden while it is empty."""

    def __init__(self) -> None:
        super().__init__()
        self.texts: list[str] = []
        self._level = ""
        self._layout = fill(QVBoxLayout(self), spacing=4)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Preferred)
        self.hide()

    def set_notices(self, texts: Iterable[str], level: str = "warning") -> None:
        texts = [text for text in texts if text]
        if (texts, level) != (self.texts, self._level):
            self.texts, self._level = texts, level
            empty(self._layout)
            for text in texts:
                self._layout.addWidget(Notice(tr(text), level))
        self.setVisible(bool(texts))
