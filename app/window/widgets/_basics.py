"""Labels, buttons, layouts and cards in the house style."""

import html
from collections.abc import Callable, Iterable
from typing import Any

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QPainter, QPaintEvent, QWheelEvent
from PySide6.QtWidgets import (
    QBoxLayout,
    QComboBox,
    QFrame,
    QHBoxLayout,
    QLabel,
    QLayout,
    QPushButton,
    QScrollArea,
    QSizePolicy,
    QVBoxLayout,
    QWidget,
)


class _Label(QLabel):
    """Never breaks a line between a number and its per cent sign."""

    def setText(self, text: str) -> None:
        super().setText(text.replace(" %", "\N{NO-BREAK SPACE}%"))

    def text(self) -> str:
        return super().text().replace("\N{NO-BREAK SPACE}%", " %")


def label(text: str = "", role: str = "body", wrap: bool = True) -> QLabel:
    """Return a label that never reads its text as markup."""
    widget = _Label()
    widget.setTextFormat(Qt.TextFormat.PlainText)
    widget.setText(text)
    widget.setProperty("role", role)
    widget.setWordWrap(wrap)
    return widget


def tooltip(*paragraphs: str) -> str:
    """Return plain text as a tooltip that wraps."""
    return "".join(f"<p>{html.escape(text)}</p>" for text in paragraphs if text)


def button(
    text: str, on_click: Callable[[], object] | None = None, primary: bool = False, tip: str = "", quiet: bool = False
) -> QPushButton:
    """Return a button. A `quiet` one has no frame."""
    widget = QPushButton(text)
    widget.setProperty("role", "primary" if primary else "quiet" if quiet else "plain")
    widget.setToolTip(tooltip(tip))
    widget.setAutoDefault(False)
    if on_click:
        widget.clicked.connect(lambda: on_click())
    return widget


def restyle(widget: QWidget, name: str, value: object) -> None:
    """Set a property that the style sheet selects on."""
    if widget.property(name) != value:
        widget.setProperty(name, value)
        widget.style().unpolish(widget)
        widget.style().polish(widget)


def row(*items: QWidget | QLayout | None, spacing: int = 8) -> QWidget:
    """Return the items side by side; None is a stretch."""
    return _box(QHBoxLayout, items, spacing)


def column(*items: QWidget | QLayout | None, spacing: int = 8) -> QWidget:
    """Return the items one above the other; None is a stretch."""
    return _box(QVBoxLayout, items, spacing)


def _box(kind: type[QHBoxLayout | QVBoxLayout], items: Iterable[QWidget | QLayout | None], spacing: int) -> QWidget:
    widget = QWidget()
    fill(kind(widget), *items, spacing=spacing)
    return widget


def fill(layout: QBoxLayout, *items: QWidget | QLayout | None, spacing: int = 8, margin: int = 0) -> QBoxLayout:
    """Put the items into `layout`, and return it."""
    layout.setContentsMargins(margin, margin, margin, margin)
    layout.setSpacing(spacing)
    for item in items:
        if item is None:
            layout.addStretch(1)
        elif isinstance(item, QLayout):
            layout.addLayout(item)
        else:
            layout.addWidget(item)
    return layout


def empty(layout: QLayout) -> None:
    """Delete every widget in `layout`."""
    while item := layout.takeAt(0):
        if widget := item.widget():
            widget.hide()
            widget.deleteLater()


def scrolled(widget: QWidget) -> QScrollArea:
    """Return `widget` in a frameless area that scrolls when it does not fit."""
    area = QScrollArea()
    area.setWidgetResizable(True)
    area.setFrameShape(QFrame.Shape.NoFrame)
    area.setWidget(widget)
    widget.setAutoFillBackground(False)
    area.viewport().setAutoFillBackground(False)
    return area


class ElidedLabel(QLabel):
    """One line of plain text that shortens itself rather than widen its parent."""

    def __init__(self, text: str = "", role: str = "body", mode: Qt.TextElideMode = Qt.TextElideMode.ElideRight):
        super().__init__()
        self._mode = mode
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setProperty("role", role)
        self.setText(text)

    def minimumSizeHint(self) -> QSize:
        return QSize(0, super().minimumSizeHint().height())

    def paintEvent(self, event: QPaintEvent) -> None:
        text = self.fontMetrics().elidedText(self.text(), self._mode, self.contentsRect().width() + 1)
        with QPainter(self) as painter:
            painter.drawText(self.contentsRect(), self.alignment() | Qt.TextFlag.TextSingleLine, text)


class Choice(QComboBox):
    """A drop-down list of values. Only the user's own picks are signalled, and scrolling past it changes nothing."""

    committed = Signal(object)

    def __init__(self, options: Iterable[tuple[Any, str]] = ()) -> None:
        super().__init__()
        self._values: list[Any] = []
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(8)
        self.set_options(options)
        self.activated.connect(self._picked)

    def set_options(self, options: Iterable[tuple[Any, str]]) -> None:
        """Offer these pairs of value and text."""
        pairs = list(options)
        self._values = [value for value, _ in pairs]
        self.clear()
        self.addItems([text for _, text in pairs])

    @property
    def value(self) -> Any:
        return self._values[self.currentIndex()] if self.currentIndex() >= 0 else None

    def set_value(self, value: Any) -> None:
        self.setCurrentIndex(self._values.index(value) if value in self._values else -1)

    def sizeHint(self) -> QSize:
        return QSize(min(self._widest(), 260), super().sizeHint().height())

    def showPopup(self) -> None:
        self.view().setMinimumWidth(self._widest())
        super().showPopup()

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()

    def _widest(self) -> int:
        return 40 + max(
            (self.fontMetrics().horizontalAdvance(self.itemText(i)) for i in range(self.count())), default=0
        )

    def _picked(self) -> None:
        self.committed.emit(self.value)


class Card(QFrame):
    """A titled surface. Put content in `body`."""

    def __init__(self, title: str = "") -> None:
        super().__init__()
        self.setProperty("role", "card")
        self._title = ElidedLabel(title, "heading")
        self._actions = fill(QHBoxLayout(), spacing=2)
        self._actions.addWidget(self._title, 1)
        self._header = QWidget()
        self._header.setLayout(self._actions)
        self._header.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
        self.body = fill(QVBoxLayout())
        layout = fill(QVBoxLayout(self), self._header, spacing=6)
        layout.addLayout(self.body, 1)
        layout.setContentsMargins(12, 10, 12, 10)
        self.set_title(title)

    @property
    def title(self) -> str:
        return self._title.text()

    def set_title(self, title: str) -> None:
        self._title.setText(title)
        self._title.setToolTip(tooltip(title))
        self._header.setVisible(bool(title) or self._actions.count() > 1)

    def add(self, widget: QWidget, stretch: int = 0) -> None:
        self.body.addWidget(widget, stretch)

    def add_action(self, widget: QWidget) -> None:
        """Put a button at the right of the title."""
        self._actions.addWidget(widget)
        self._header.show()


class Figure(QWidget):
    """A headline number under its caption."""

    def __init__(self, caption: str) -> None:
        super().__init__()
        self.caption, self.value, self.note = label(caption, "muted"), label("–", "figure", False), label("", "small")
        self.value.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        fill(QVBoxLayout(self), self.caption, self.value, self.note, None, spacing=1)
        self.note.hide()

    def set_value(self, text: str, note: str = "") -> None:
        self.value.setText(text)
        self.note.setText(note)
        self.note.setVisible(bool(note))


class EmptyState(QWidget):
    """What a page shows before it has anything: why, and the way on."""

    def __init__(
        self, title: str, text: str, button_text: str | None = None, on_click: Callable[[], object] | None = None
    ) -> None:
        super().__init__()
        self.title, self.text = label(title, "headline"), label(text, "muted")
        self.button = button(button_text or "", on_click, primary=True)
        for line in (self.title, self.text):
            line.setAlignment(Qt.AlignmentFlag.AlignCenter)
        middle = column(None, self.title, self.text, row(None, self.button, None), None, spacing=12)
        middle.setMaximumWidth(520)
        layout = fill(QHBoxLayout(self), None)
        layout.addWidget(middle, 100)
        layout.addStretch(1)
        self.button.setVisible(bool(button_text))

    def set_text(self, title: str, text: str) -> None:
        self.title.setText(title)
        self.text.setText(text)
