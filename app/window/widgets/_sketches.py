"""Painted widgets: what angle and height mean, and where to drop a file."""

import math

from PySide6.QtCore import QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QPainter, QPaintEvent, QPen, QPolygonF
from PySide6.QtWidgets import QAbstractButton, QSizePolicy, QWidget

from talusnet.app.window.widgets._basics import tooltip
from talusnet.app.window.widgets._theme import font_of, theme
from talusnet.app.window.widgets._translate import tr

_WIDTH, _HEIGHT = 240, 124
_PATH_ANGLE = 32.0


def _ray(origin: QPointF, degrees: float, length: float) -> QPointF:
    """Return the point `length` from `origin`, anticlockwise from the right as seen on screen."""
    return origin + QPointF(math.cos(math.radians(degrees)), -math.sin(math.radians(degrees))) * length


def _arrow(painter: QPainter, start: QPointF, end: QPointF, head: float = 6) -> None:
    back = math.degrees(math.atan2(end.y() - start.y(), start.x() - end.x()))
    painter.drawLine(start, end)
    painter.drawPolyline([_ray(end, back - 25, head), end, _ray(end, back + 25, head)])


def _round_pen(role: str, width: float, style: Qt.PenStyle = Qt.PenStyle.SolidLine) -> QPen:
    return QPen(theme.colour(role), width, style, Qt.PenCapStyle.RoundCap, Qt.PenJoinStyle.RoundJoin)


class AngleSketch(QWidget):
    """A block about to hit the fence, with its angle and its height marked."""

    def __init__(self, convention: str = "horizontal") -> None:
        super().__init__()
        self.setMinimumSize(_WIDTH * 4 // 5, _HEIGHT * 4 // 5)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
        self.set_convention(convention)

    def set_convention(self, convention: str) -> None:
        """Measure from "horizontal", "fence_normal" or "fence_plane"."""
        self.convention = convention
        self._caption = {
            "horizontal": tr("Angle: below the horizontal"),
            "fence_normal": tr("Angle: from the fence's normal"),
            "fence_plane": tr("Angle: from the fence's plane"),
        }[convention]
        height = tr("Height: of the block's centre, vertically above the ground at the fence")
        self.setToolTip(tooltip(self._caption, height))
        self.setAccessibleName(f"{self._caption}. {height}")
        self.update()

    def sizeHint(self) -> QSize:
        return QSize(_WIDTH, _HEIGHT)

    def paintEvent(self, event: QPaintEvent) -> None:
        scale = min(self.width() / _WIDTH, self.height() / _HEIGHT)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.translate((self.width() - _WIDTH * scale) / 2, 0)
            painter.scale(scale, scale)
            painter.setFont(font_of(11))
            self._draw(painter)

    def _draw(self, painter: QPainter) -> None:
        lean = 0.0 if self.convention == "horizontal" else 10.0
        foot = QPointF(160, 92)
        hit = _ray(foot, 90 - lean, 38)
        block = _ray(hit, 180 - _PATH_ANGLE, 82)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(theme.colour("border"))
        painter.drawPolygon(QPolygonF([QPointF(8, 64), QPointF(232, 105), QPointF(8, 105)]))
        painter.setPen(_round_pen("text", 2.5))
        painter.drawLine(foot, _ray(foot, 90 - lean, 86))

        reference = {"horizontal": 180.0, "fence_normal": 180 - lean, "fence_plane": 90 - lean}[self.convention]
        painter.setPen(_round_pen("muted", 1, Qt.PenStyle.DashLine))
        if self.convention != "fence_plane":
            painter.drawLine(hit, _ray(hit, reference, 100))
        painter.drawLine(hit, QPointF(190, hit.y()))
        painter.drawLine(foot, QPointF(190, foot.y()))
        painter.setPen(_round_pen("text", 1.3))
        _arrow(painter, block, _ray(hit, 180 - _PATH_ANGLE, 3))
        painter.setBrush(theme.colour("data"))
        painter.drawPolygon(QPolygonF([_ray(block, 20 + 60 * k, (9, 10, 8)[k % 3]) for k in range(6)]))

        sweep = 180 - _PATH_ANGLE - reference
        radius = 26 if self.convention == "fence_plane" else 42
        painter.setPen(_round_pen("accent", 1.5))
        painter.drawArc(
            QRectF(hit.x() - radius, hit.y() - radius, 2 * radius, 2 * radius), int(reference * 16), int(sweep * 16)
        )
        middle = _ray(hit, reference + sweep / 2, radius + (14 if self.convention == "fence_plane" else 22))
        painter.drawText(QRectF(middle.x() - 30, middle.y() - 8, 54, 16), Qt.AlignmentFlag.AlignCenter, tr("angle"))
        _arrow(painter, QPointF(186, foot.y()), QPointF(186, hit.y() + 1), 5)
        painter.drawText(QPointF(193, 77), tr("height"))
        painter.setPen(theme.colour("muted"))
        painter.drawText(_ray(foot, 90 - lean, 76) + QPointF(7, 0), tr("fence"))
        painter.drawText(QRectF(0, 107, _WIDTH, 16), Qt.AlignmentFlag.AlignCenter, self._caption)


class DropZone(QAbstractButton):
    """Invites a file. The window takes the drop, wherever it lands; a click here asks for the file instead."""

    def __init__(self, text: str, note: str = "") -> None:
        super().__init__()
        self._note = note
        self.setText(text)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setAttribute(Qt.WidgetAttribute.WA_Hover)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self.setMinimumHeight(140)

    def sizeHint(self) -> QSize:
        return QSize(420, 170)

    def paintEvent(self, event: QPaintEvent) -> None:
        lit = self.underMouse() or self.hasFocus() or self.isDown()
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(_round_pen("accent" if lit else "faint", 1.4, Qt.PenStyle.DashLine))
            painter.setBrush(theme.colour("selection" if lit else "surface"))
            painter.drawRoundedRect(QRectF(self.rect()).adjusted(1, 1, -1, -1), 10, 10)
            centre = QPointF(self.width() / 2, self.height() / 2 - (24 if self._note else 14))
            painter.setPen(_round_pen("accent", 2.2))
            _arrow(painter, centre + QPointF(0, -16), centre + QPointF(0, 4), 9)
            painter.drawPolyline([centre + QPointF(x, y) for x, y in ((-15, 3), (-15, 13), (15, 13), (15, 3))])
            area = QRectF(20, centre.y() + 26, self.width() - 40, self.height())
            flags = Qt.AlignmentFlag.AlignHCenter | Qt.TextFlag.TextWordWrap
            for text, font, role in ((self.text(), font_of(15, bold=True), "text"), (self._note, font_of(13), "muted")):
                painter.setFont(font)
                painter.setPen(theme.colour(role))
                painter.drawText(area, flags, text)
                area.setTop(painter.boundingRect(area, flags, text).bottom() + 5)
