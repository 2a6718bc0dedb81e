"""Editors of single values. Each has `set_value`, and signals `committed(value)` or `refused(reason)`."""

import math
import re
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from PySide6.QtCore import QEvent, QLocale, Qt, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence, QPainter, QPaintEvent
from PySide6.QtWidgets import QCheckBox, QLineEdit, QVBoxLayout, QWidget

from talusnet.app.window.widgets._basics import fill, restyle, tooltip
from talusnet.app.window.widgets._theme import theme
from talusnet.app.window.widgets._translate import tr
from talusnet.core import InputError


def parse_number(text: str) -> float:
    """Read a number with a decimal point or comma. `1,500` could be either, so it needs a locale that says which."""
    bare = re.sub(r"[\s'’]", "", text).replace("−", "-")
    if re.fullmatch(r"[+-]?[1-9]\d{0,2},\d{3}", bare) and QLocale().decimalPoint() != ",":
        raise InputError(
            tr("Write {whole} or {decimal}; the comma could mean either.").format(
                whole=bare.replace(",", ""), decimal=bare.replace(",", ".")
            )
        )
    try:
        value = float(bare.replace(",", "."))
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise InputError(tr("Type a number, such as 2.5."))
    return value


def parse_whole(text: str) -> int:
    value = parse_number(text)
    if not value.is_integer():
        raise InputError(tr("Type a whole number."))
    return int(value)


def parse_numbers(text: str) -> tuple[float, ...]:
    """Read numbers set apart by spaces, semicolons, or commas with a space after them."""
    return tuple(parse_number(word) for word in re.split(r",\s+|[;\s]+", text.strip(" ,;")) if word)


def as_text(value: Any, *, exact: bool = False) -> str:
    """Write a value. A typed number keeps its digits; a computed one is rounded to fit, unless `exact`."""
    if isinstance(value, bool):
        return tr("yes") if value else tr("no")
    if isinstance(value, tuple | list):
        return "; ".join(as_text(item, exact=True) for item in value)
    if isinstance(value, float):
        return f"{value:.15g}" if exact or float(f"{value:.10g}") == value else f"{value:.5g}"
    return "" if value is None else str(value)


def range_text(lowest: float | None, highest: float | None) -> str:
    low, high = _short(lowest), _short(highest)
    if highest is not None and highest >= 500 and lowest == -highest:
        return f"±{high}"
    if low and high:
        return tr("{low} to {high}").format(low=low, high=high)
    return tr("from {low}").format(low=low) if low else tr("up to {high}").format(high=high) if high else ""


def _short(limit: float | None) -> str:
    if limit is None:
        return ""
    text = f"{limit:.2g}" if abs(limit) >= 1e5 or abs(limit) < 1e-3 else f"{limit:g}"
    return re.sub(r"^-", "−", re.sub(r"e\+?(-?)0*", r"e\1", text))


class TextField(QLineEdit):
    """A line of text, read by `parse` on Enter or on leaving it. Escape takes the typing back."""

    committed = Signal(object)
    refused = Signal(str)
    reverted = Signal()

    def __init__(self, parse: Callable[[str], Any] = str, *, unit: str = "", optional: bool = False) -> None:
        super().__init__()
        self.value: Any = None
        self._parse, self._unit, self._optional = parse, unit, optional
        self.setAcceptDrops(False)
        if unit:
            self.setTextMargins(0, 0, self.fontMetrics().horizontalAdvance(unit) + 5, 0)
        self.editingFinished.connect(self._commit)

    def set_value(self, value: Any) -> None:
        typing = self.hasFocus() and self.isModified() and value == self.value
        self.value = value
        if not typing:
            self.setText(as_text(value))
            self.setCursorPosition(0)
            self.mark_invalid(False)

    def mark_invalid(self, invalid: bool) -> None:
        if invalid or self.property("invalid"):
            restyle(self, "invalid", invalid)

    def event(self, event: QEvent) -> bool:
        # With no typing to take back, undo and redo belong to the study.
        if event.type() == QEvent.Type.ShortcutOverride and isinstance(event, QKeyEvent) and not self.isModified():
            keys = QKeySequence.StandardKey
            if event.matches(keys.Undo) or event.matches(keys.Redo) or event.key() == Qt.Key.Key_Y:
                return False
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape and self.text() != as_text(self.value):
            self.setModified(False)
            self.set_value(self.value)
            self.reverted.emit()
        else:
            super().keyPressEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if self._unit:
            with QPainter(self) as painter:
                painter.setPen(theme.colour("muted" if self.isEnabled() else "faint"))
                flags = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
                painter.drawText(self.rect().adjusted(0, 0, -8, 0), flags, self._unit)

    def _commit(self) -> None:
        self.setModified(False)
        text = self.text().strip()
        if text == as_text(self.value):
            self.mark_invalid(False)
            self.reverted.emit()
            return
        try:
            value = None if self._optional and not text else self._parse(text)
        except InputError as error:
            self.mark_invalid(True)
            self.refused.emit(error.message)
        else:
            self._accept(value)

    def _accept(self, value: Any) -> None:
        self.setText(as_text(value))
        self.committed.emit(value)


class NumberField(TextField):
    """A number that belongs to no study table, and so checks its own range."""

    def __init__(
        self, value: float | None = None, unit: str = "", lowest: float | None = None, highest: float | None = None
    ) -> None:
        super().__init__(self._within_range, unit=unit)
        self._limits = (lowest, highest)
        self.setFixedWidth(112)
        self.setToolTip(tooltip(self._range_sentence()))
        self.set_value(value)

    def _range_sentence(self) -> str:
        limits = range_text(*self._limits)
        return tr("Range: {limits} {unit}").format(limits=limits, unit=self._unit).strip() if limits else ""

    def _within_range(self, text: str) -> float:
        value, (lowest, highest) = parse_number(text), self._limits
        if (lowest is not None and value < lowest) or (highest is not None and value > highest):
            raise InputError(self._range_sentence())
        return value

    def _accept(self, value: Any) -> None:
        self.set_value(value)
        self.committed.emit(value)


class Switch(QCheckBox):
    committed = Signal(object)

    def __init__(self, text: str = "") -> None:
        super().__init__(text)
        self.clicked.connect(self._toggled)

    def set_value(self, value: Any) -> None:
        self.setChecked(bool(value))

    def _toggled(self) -> None:
        self.committed.emit(self.isChecked())


class CheckList(QWidget):
    """Any number of a few options."""

    committed = Signal(object)

    def __init__(self, options: Iterable[tuple[Any, str]]) -> None:
        super().__init__()
        self._boxes = {value: Switch(text) for value, text in options}
        fill(QVBoxLayout(self), *self._boxes.values(), spacing=4)
        for box in self._boxes.values():
            box.committed.connect(self._toggled)

    def set_value(self, value: Sequence[Any] | None) -> None:
        for option, box in self._boxes.items():
            box.setChecked(option in (value or ()))

    def _toggled(self) -> None:
        self.committed.emit(tuple(option for option, box in self._boxes.items() if box.isChecked()))
