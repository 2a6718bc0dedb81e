"""Paints a dimensioned drawing in the colours of the theme."""

from PySide6.QtCore import QPointF, QSize, Qt, Signal
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen, QPolygonF, QResizeEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from talusnet.app.window.widgets import font_of, theme
from talusnet.core.drawing import Drawing

FONT_SIZE = 11

_PENS: dict[str, str | int] = {
    "net": "faint",
    "net_fill": "hover",
    "cable": "text",
    "clip": 0,
    "brake": 1,
    "rigid": "muted",
    "support": "text",
    "tree": "#a5876a",
    "ground": "#938c6c",
    "block": "outline",
    "path": "accent",
    "dimension": "muted",
    "text": "text",
    "paper": "surface",
}
_ANCHORS = {"start": 0.0, "middle": 0.5, "end": 1.0}


class DrawingView(QWidget):
    """Shows a drawing laid out for its own size, and until one arrives, the last one scaled to fit."""

    resized = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.drawing: Drawing | None = None
        self.setMinimumSize(160, 110)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)

    def show_drawing(self, drawing: Drawing | None) -> None:
        self.drawing = drawing
        self.setAccessibleName(drawing.title if drawing else "")
        self.setAccessibleDescription(", ".join(label.text for label in drawing.labels) if drawing else "")
        self.update()

    def sizeHint(self) -> QSize:
        return QSize(240, 160)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.resized.emit()

    def paintEvent(self, event: QPaintEvent) -> None:
        if (drawing := self.drawing) is None:
            return
        scale = min(self.width() / drawing.width, self.height() / drawing.height)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.translate((self.width() - scale * drawing.width) / 2, (self.height() - scale * drawing.height) / 2)
            painter.scale(scale, scale)
            inks = {pen: theme.colour(role) for pen, role in _PENS.items()}
            _paint_shapes(painter, drawing, inks)
            _paint_labels(painter, drawing, inks)


def _paint_shapes(painter: QPainter, drawing: Drawing, inks: dict[str, QColor]) -> None:
    for shape in drawing.shapes:
        points = QPolygonF([QPointF(*point) for point in shape.points])
        if shape.filled:
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(inks[shape.pen])
            painter.drawPolygon(points)
        else:
            style = Qt.PenStyle.DashLine if shape.dashed else Qt.PenStyle.SolidLine
            painter.setPen(QPen(inks[shape.pen], shape.width, style, Qt.PenCapStyle.FlatCap))
            painter.drawPolyline(points)


def _paint_labels(painter: QPainter, drawing: Drawing, inks: dict[str, QColor]) -> None:
    painter.setFont(font_of(FONT_SIZE))
    for label in drawing.labels:
        painter.save()
        painter.translate(label.x, label.y)
        painter.rotate(label.rotation)
        painter.scale(drawing.font_size / FONT_SIZE, drawing.font_size / FONT_SIZE)
        painter.setPen(inks[label.pen])
        shift = _ANCHORS[label.anchor] * painter.fontMetrics().horizontalAdvance(label.text)
        painter.drawText(QPointF(-shift, 0), label.text)
        painter.restore()
