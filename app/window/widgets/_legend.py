"""A legend below its chart, where it hides no data."""

from collections.abc import Iterator
from dataclasses import dataclass

from pyqtgraph.graphicsItems.ScatterPlotItem import drawSymbol
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QPainter, QPaintEvent, QPen, QResizeEvent
from PySide6.QtWidgets import QWidget

from talusnet.app.window.widgets._theme import font_of, theme

_LINE, _SWATCH, _GAP = 17, 21, 12


@dataclass(frozen=True)
class Key:
    name: str
    colour: QColor
    symbol: str  # "line", "dashed", "area", or one of pyqtgraph's point symbols
    hollow: bool = False


class Legend(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.keys: dict[str, Key] = {}
        self.setFont(font_of(11))
        self.setFixedHeight(0)

    def add(self, key: Key) -> None:
        self.keys.setdefault(key.name, key)
        self._fit()

    def clear(self) -> None:
        self.keys.clear()
        self._fit()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for key, x, y in self._places():
                painter.setPen(theme.colour("muted"))
                painter.drawText(QRectF(x + _SWATCH, y, self.width(), _LINE), Qt.AlignmentFlag.AlignVCenter, key.name)
                painter.save()
                painter.translate(x + 8, y + _LINE / 2)
                _draw_swatch(painter, key)
                painter.restore()

    def _places(self) -> Iterator[tuple[Key, int, int]]:
        x = y = 0
        for key in self.keys.values():
            width = _SWATCH + self.fontMetrics().horizontalAdvance(key.name)
            if x and x + width > self.width():
                x, y = 0, y + _LINE
            yield key, x, y
            x += width + _GAP

    def _fit(self) -> None:
        self.setFixedHeight(max((y + _LINE for _, _, y in self._places()), default=0))
        self.update()


def _draw_swatch(painter: QPainter, key: Key) -> None:
    if key.symbol == "area":
        painter.fillRect(QRectF(-7, -5, 14, 10), key.colour)
    elif key.symbol in ("line", "dashed"):
        painter.setPen(QPen(key.colour, 2, Qt.PenStyle.DotLine if key.symbol == "dashed" else Qt.PenStyle.SolidLine))
        painter.drawLine(QPointF(-7, 0), QPointF(8, 0))
    else:
        pen = QPen(key.colour, 1.2)
        pen.setCosmetic(True)
        drawSymbol(painter, key.symbol, 8, pen, QBrush() if key.hollow else QBrush(key.colour))
