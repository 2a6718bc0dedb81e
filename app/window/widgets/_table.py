"""A table that sorts, copies and exports."""

import math
import numbers
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QGuiApplication, QKeyEvent, QKeySequence, QResizeEvent
from PySide6.QtWidgets import QHBoxLayout, QTableView, QVBoxLayout, QWidget

from talusnet.app.window.widgets._basics import button, fill, tooltip
from talusnet.app.window.widgets._dialogs import ask_save_path, showing_problems
from talusnet.app.window.widgets._translate import tr
from talusnet.core._export import delimited, write_rows

_Index = QModelIndex | QPersistentModelIndex
_ROOT = QModelIndex()
_Role = Qt.ItemDataRole
# Qt asks for seven roles of every cell that it paints, and comparing plain integers is much the quickest.
_DISPLAY, _ALIGNMENT, _TIP = int(_Role.DisplayRole), int(_Role.TextAlignmentRole), int(_Role.ToolTipRole)
_LEFT = int(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
_RIGHT = int(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)


@dataclass(frozen=True)
class Column:
    """`format` is applied to numbers on screen; copies and exports keep every digit."""

    title: str
    unit: str = ""
    format: str = ""
    tip: str = ""

    @property
    def heading(self) -> str:
        return f"{self.title} ({self.unit})" if self.unit else self.title

    def text(self, value: Any) -> str:
        if _is_missing(value):
            return "–"
        if isinstance(value, numbers.Real) and not isinstance(value, bool):
            return format(value, self.format or ("d" if isinstance(value, numbers.Integral) else ".4g"))
        return str(value)


def _is_missing(value: Any) -> bool:
    return value is None or (isinstance(value, numbers.Real) and math.isnan(value))


class _Model(QAbstractTableModel):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.columns: list[Column] = []
        self.rows: list[Sequence[Any]] = []
        self.order: list[int] = []
        self._alignments: list[int] = []
        self._sorting = (-1, Qt.SortOrder.AscendingOrder)

    def load(self, columns: list[Column], rows: list[Sequence[Any]]) -> None:
        self.beginResetModel()
        self.columns, self.rows, self.order = columns, rows, list(range(len(rows)))
        self._alignments = [
            _LEFT if any(isinstance(row[place], str) for row in rows[:50]) else _RIGHT for place in range(len(columns))
        ]
        place, direction = self._sorting
        if 0 <= place < len(columns):
            known = [line for line in self.order if not _is_missing(rows[line][place])]
            known.sort(
                key=lambda line: (isinstance(rows[line][place], str), rows[line][place]),
                reverse=direction == Qt.SortOrder.DescendingOrder,
            )
            self.order = known + [line for line in self.order if _is_missing(rows[line][place])]
        self.endResetModel()

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self._sorting = (column, order)
        self.load(self.columns, self.rows)

    def rowCount(self, parent: _Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def columnCount(self, parent: _Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.columns)

    def data(self, index: _Index, role: int = _DISPLAY) -> Any:
        if role in (_DISPLAY, _TIP):
            text = self.columns[index.column()].text(self.rows[self.order[index.row()]][index.column()])
            return text if role == _DISPLAY else tooltip(text) if len(text) > 24 else None
        return self._alignments[index.column()] if role == _ALIGNMENT else None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _DISPLAY) -> Any:
        if role not in (_DISPLAY, _TIP, _ALIGNMENT) or orientation == Qt.Orientation.Vertical:
            return None
        if section >= len(self.columns):
            return None
        column = self.columns[section]
        return {_DISPLAY: column.heading, _TIP: tooltip(column.tip) or None}.get(role, self._alignments[section])


class _View(QTableView):
    copy_asked = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.widths: list[int] = []

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            self.copy_asked.emit()
        else:
            super().keyPressEvent(event)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.share_width()

    def share_width(self) -> None:
        spare = max(0, self.viewport().width() - sum(self.widths))
        each, last = min(spare // max(1, len(self.widths)), 160), len(self.widths) - 1
        for place, width in enumerate(self.widths):
            self.setColumnWidth(place, width + (each if place < last else spare - each * last))


class Table(QWidget):
    """Rows of numbers and text. Row numbers in signals count as given to `set_rows`, however the view is sorted."""

    activated = Signal(int)
    selected = Signal(int)

    def __init__(self, columns: Iterable[Column] = (), name: str = "table") -> None:
        super().__init__()
        self._name = name
        self._restoring = False
        self._model = _Model(self)
        self.view = _View()
        self.view.setModel(self._model)
        self.view.setAccessibleName(name)
        self.view.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.view.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.view.setAlternatingRowColors(True)
        self.view.setShowGrid(False)
        self.view.setWordWrap(False)
        self.view.setTabKeyNavigation(False)
        self.view.verticalHeader().hide()
        self.view.verticalHeader().setDefaultSectionSize(24)
        header = self.view.horizontalHeader()
        header.setHighlightSections(False)
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        header.setSortIndicatorClearable(True)
        self.view.setSortingEnabled(True)
        self.view.activated.connect(self._activate)
        self.view.copy_asked.connect(self.copy)
        self.view.selectionModel().currentRowChanged.connect(self._select)
        copy = button(tr("Copy"), self.copy, tip=tr("Copy the table, or the selected rows if several"), quiet=True)
        export = button(tr("Export…"), self.export, tip=tr("Save the table as CSV or as a workbook"), quiet=True)
        self._buttons = fill(QHBoxLayout(), None, copy, export, spacing=4)
        fill(QVBoxLayout(self), self.view, self._buttons, spacing=4)
        self.set_columns(columns)

    @property
    def rows(self) -> list[Sequence[Any]]:
        return self._model.rows

    @property
    def columns(self) -> list[Column]:
        return self._model.columns

    @property
    def current_row(self) -> int | None:
        index = self.view.currentIndex()
        return self._model.order[index.row()] if index.isValid() else None

    def select_row(self, row: int) -> None:
        self.view.selectRow(self._model.order.index(row))

    def add_button(self, widget: QWidget) -> None:
        self._buttons.insertWidget(self._buttons.count() - 3, widget)

    def set_columns(self, columns: Iterable[Column]) -> None:
        """Change the columns, which empties the table."""
        if (columns := list(columns)) != self.columns:
            self._model.load(columns, [])
            self._measure()

    def set_rows(self, rows: Iterable[Sequence[Any]]) -> None:
        """Show these rows, keeping the sorting, the current row and the scroll position."""
        current, scroll = self.current_row, self.view.verticalScrollBar().value()
        self._model.load(self.columns, list(rows))
        self._measure()
        if current is not None and current < len(self.rows):
            self._restoring = True
            self.select_row(current)
            self._restoring = False
        self.view.verticalScrollBar().setValue(scroll)

    def copy(self) -> None:
        chosen = sorted(index.row() for index in self.view.selectionModel().selectedRows())
        order = [self._model.order[line] for line in chosen] if len(chosen) > 1 else self._model.order
        QGuiApplication.clipboard().setText(delimited(self._with_header(order), "\t"))

    def export(self) -> None:
        filters = tr("CSV (*.csv);;Excel workbook (*.xlsx)")
        if path := ask_save_path(self, tr("Export the table"), filters, self._name):
            with showing_problems(self):
                write_rows(path, self._with_header(self._model.order))

    def _with_header(self, order: Iterable[int]) -> list[Sequence[Any]]:
        return [[column.heading for column in self.columns], *(self.rows[line] for line in order)]

    def _measure(self) -> None:
        advance, sample = self.view.fontMetrics().horizontalAdvance, self.rows[:: max(1, len(self.rows) // 60)]
        self.view.widths = [
            min(420, 22 + max(map(advance, {column.heading, *(column.text(row[place]) for row in sample)})))
            for place, column in enumerate(self.columns)
        ]
        self.view.share_width()

    def _activate(self, index: QModelIndex) -> None:
        self.activated.emit(self._model.order[index.row()])

    def _select(self, index: QModelIndex) -> None:
        if index.isValid() and not self._restoring:
            self.selected.emit(self._model.order[index.row()])
