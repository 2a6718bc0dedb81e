"""An editable table of a few rows: a load curve, or a list of zones."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QHeaderView, QTableWidget, QTableWidgetItem, QVBoxLayout, QWidget

from talusnet.app.window.widgets._basics import button, fill, row, tooltip
from talusnet.app.window.widgets._editors import as_text
from talusnet.app.window.widgets._translate import tr
from talusnet.core import InputError

_ROW_HEIGHT = 24


@dataclass(frozen=True)
class Cell:
    """One column. With a `key`, rows are tables of the study; without, they are tuples."""

    heading: str
    parse: Callable[[str], Any]
    key: str = ""
    tip: str = ""


class RowsEditor(QWidget):
    committed = Signal(object)
    refused = Signal(str)

    def __init__(self, cells: Sequence[Cell]) -> None:
        super().__init__()
        self._cells = cells
        self.grid = QTableWidget(0, len(cells))
        for place, cell in enumerate(cells):
            heading = QTableWidgetItem(cell.heading)
            heading.setToolTip(tooltip(cell.heading, cell.tip))
            self.grid.setHorizontalHeaderItem(place, heading)
        self.grid.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.grid.verticalHeader().setDefaultSectionSize(_ROW_HEIGHT)
        self.grid.verticalHeader().hide()
        self.grid.itemChanged.connect(self._commit)
        buttons = row(
            button(tr("Add row"), self.add_row, quiet=True),
            button(tr("Remove row"), self.remove_row, quiet=True),
            None,
            button(tr("Paste"), self.paste, tip=tr("Replace the rows by cells copied from a spreadsheet"), quiet=True),
            spacing=2,
        )
        fill(QVBoxLayout(self), self.grid, buttons, spacing=2)

    def set_value(self, value: Sequence[Any] | None) -> None:
        self._show([[as_text(item, exact=True) for item in self._items(line)] for line in value or ()])

    def add_row(self) -> None:
        """Add an empty row, which joins the value once it is filled in."""
        self._show([*self._texts(), []])
        self.grid.setCurrentCell(self.grid.rowCount() - 1, 0)
        self.grid.setFocus()

    def remove_row(self) -> None:
        if texts := self._texts():
            del texts[self.grid.currentRow()]
            self._show(texts)
            self._commit()

    def paste(self) -> None:
        lines = QGuiApplication.clipboard().text().strip().splitlines()[:500]
        if lines:
            self._show([line.split("\t") if "\t" in line else line.split() for line in lines])
            self._commit()

    def _items(self, line: Any) -> Sequence[Any]:
        if isinstance(line, tuple | list):
            return line
        values = dict(line)
        return [values.get(cell.key) for cell in self._cells]

    def _texts(self) -> list[list[str]]:
        items = [[self.grid.item(i, j) for j in range(len(self._cells))] for i in range(self.grid.rowCount())]
        return [[item.text().strip() if item else "" for item in line] for line in items]

    def _show(self, texts: list[list[str]]) -> None:
        if texts != self._texts():
            self.grid.blockSignals(True)
            self.grid.setRowCount(len(texts))
            for i, line in enumerate(texts):
                for j in range(len(self._cells)):
                    self.grid.setItem(i, j, QTableWidgetItem(line[j] if j < len(line) else ""))
            self.grid.blockSignals(False)
        header = self.grid.horizontalHeader().sizeHint().height()
        self.grid.setFixedHeight(header + 4 + _ROW_HEIGHT * min(max(len(texts), 1), 10))

    def _commit(self) -> None:
        rows = []
        for number, line in enumerate(self._texts(), 1):
            try:
                if any(line):
                    rows.append(self._read(line))
            except InputError as error:
                self.refused.emit(tr("Row {number}: {problem}").format(number=number, problem=error.message))
                return
        self.committed.emit(tuple(rows))

    def _read(self, line: list[str]) -> Any:
        pairs = list(zip(self._cells, line, strict=True))
        if self._cells[0].key:
            return {cell.key: cell.parse(text) for cell, text in pairs if text}
        return tuple(cell.parse(text) for cell, text in pairs)
