"""An ordinary widget that paints what VTK draws off screen, and moves the camera."""

from dataclasses import replace
from typing import Any

from PySide6.QtCore import QEvent, QPointF, Qt, QTimer, Signal
from PySide6.QtGui import QImage, QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QResizeEvent, QShowEvent, QWheelEvent
from PySide6.QtWidgets import QComboBox, QSizePolicy, QWidget

from talusnet.app.view3d import Camera, NoOpenGLError, Shot, Subject, Wording
from talusnet.app.window import tr
from talusnet.app.window.viewport._renderer import Picture, Renderer
from talusnet.app.window.widgets import theme

_DEGREES_PER_PIXEL = 0.35
_ZOOM_PER_NOTCH = 1.2
_SMOOTH_IN_MOTION = 0.035  # s; a machine that draws a smooth picture faster than this draws no rough ones
_REST_MS = 160
_ARROWS = {Qt.Key.Key_Left: (-1, 0), Qt.Key.Key_Right: (1, 0), Qt.Key.Key_Up: (0, -1), Qt.Key.Key_Down: (0, 1)}


class Viewport(QWidget):
    """Shows a subject. While one picture is being drawn, only the latest change waits for the next."""

    picture_shown = Signal()
    problem_found = Signal()

    def __init__(self, view: str = "oblique") -> None:
        super().__init__()
        self.problem = ""  # why there is no 3D
        self._subject: Subject | None = None
        self._settings: dict[str, Any] = {"view": view}
        self._image: QImage | None = None
        self._busy = self._outdated = self._closed = False
        self._smooth_seconds = 1.0
        self._grabbed_at = QPointF()
        self._renderer = Renderer(self)
        self._renderer.drawn.connect(self._show_picture)
        self._renderer.failed.connect(self._show_failure)
        self._rest = QTimer(self, singleShot=True, interval=_REST_MS)
        self._rest.timeout.connect(self._draw_smooth)
        self.view_choice = _view_choice(view)
        self.view_choice.activated.connect(self.reset_view)
        self._standard_view = view
        theme.changed.connect(self._redraw)
        self.setMinimumSize(240, 140)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setCursor(Qt.CursorShape.OpenHandCursor)
        self.setAccessibleName(tr("3D view"))
        self.setStatusTip(self.view_choice.toolTip())

    @property
    def shot(self) -> Shot | None:
        """What is shown, or is about to be."""
        if self._subject is None:
            return None
        ratio = self.devicePixelRatioF()
        size = round(self.width() * ratio), round(self.height() * ratio)
        return Shot(
            subject=self._subject, size=size, scale=ratio, dark=theme.is_dark, wording=_wording(), **self._settings
        )

    @property
    def is_settled(self) -> bool:
        """Whether the picture on screen is the final one."""
        return bool(self.problem) or (self._image is not None and not self._busy and not self._rest.isActive())

    def show_subject(self, subject: Subject) -> None:
        """Show something else, from the same place."""
        self._subject = subject
        self._redraw()

    def adjust(self, **settings: Any) -> None:
        """Change fields of the shot, such as `time` or `colouring`."""
        self._settings |= settings
        self._redraw()

    def reset_view(self) -> None:
        """Go to the chosen standard view, or back to the last one."""
        self._standard_view = self.view_choice.currentData() or self._standard_view
        self.view_choice.setCurrentIndex(self.view_choice.findData(self._standard_view))
        self.adjust(view=self._standard_view)

    def shutdown(self) -> None:
        """Stop drawing for good."""
        self._closed = True
        self._rest.stop()
        self._renderer.stop()

    def _redraw(self) -> None:
        self._outdated = True
        self._rest.stop()
        self._draw(smooth=self._smooth_seconds < _SMOOTH_IN_MOTION)

    def _draw_smooth(self) -> None:
        self._draw(smooth=True)

    def _draw(self, *, smooth: bool) -> None:
        if not (self._busy or self._closed or self.problem) and self.isVisible() and (shot := self.shot):
            self._busy, self._outdated = True, False
            self._renderer.draw(replace(shot, smooth=smooth))

    def _show_picture(self, picture: Picture) -> None:
        self._busy, self._image = False, picture.image
        if picture.smooth:
            self._smooth_seconds = picture.seconds
        if self._outdated:
            self._redraw()
        elif not picture.smooth:
            self._rest.start()
        self.update()
        self.picture_shown.emit()

    def _show_failure(self, error: Exception) -> None:
        self._busy, self._image = False, None
        if not isinstance(error, NoOpenGLError):
            self._subject = None  # or each tick of a replay would fail again
            self.update()
            raise error
        self.problem = tr(str(error))
        self.view_choice.setEnabled(False)
        self.unsetCursor()
        self.update()
        self.problem_found.emit()

    def _move_camera(self, camera: Camera) -> None:
        self.view_choice.setCurrentIndex(-1)
        self.adjust(view=camera)

    def _drag(self, shift: QPointF, *, pan: bool) -> None:
        if shot := self.shot:
            if pan:
                self._move_camera(shot.camera.panned(-shift.x() / self.height(), shift.y() / self.height()))
            else:
                self._move_camera(shot.camera.orbited(-shift.x() * _DEGREES_PER_PIXEL, shift.y() * _DEGREES_PER_PIXEL))

    def _zoom(self, notches: float, offset: QPointF) -> None:
        if shot := self.shot:
            place = offset / self.height()
            self._move_camera(shot.camera.zoomed(_ZOOM_PER_NOTCH**notches, place.x(), -place.y()))

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            if self._image:
                painter.drawImage(self.rect(), self._image)
            else:
                painter.fillRect(self.rect(), theme.colour("surface"))
                painter.setPen(theme.colour("muted"))
                text = tr("Preparing the 3D view…")
                if self.problem:
                    text = "\n\n".join([tr("There is no 3D view."), self.problem, tr("Everything else works.")])
                flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
                painter.drawText(self.rect().adjusted(24, 4, -24, -4), flags, text)
            painter.setPen(theme.colour("border"))
            painter.drawRect(self.rect().adjusted(0, 0, -1, -1))

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.DevicePixelRatioChange:
            self._redraw()
        return super().event(event)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._redraw()

    def showEvent(self, event: QShowEvent) -> None:
        self._redraw()

    def hideEvent(self, event: QEvent) -> None:
        self._renderer.rest()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._grabbed_at = event.position()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if event.buttons():
            shifted = bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier)
            self._drag(event.position() - self._grabbed_at, pan=shifted or event.buttons() != Qt.MouseButton.LeftButton)
            self._grabbed_at = event.position()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.reset_view()

    def wheelEvent(self, event: QWheelEvent) -> None:
        self._zoom(event.angleDelta().y() / 120, event.position() - self.rect().toRectF().center())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = Qt.Key(event.key())
        if key in _ARROWS:
            self._drag(QPointF(*_ARROWS[key]) * 20, pan=bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier))
        elif key in (Qt.Key.Key_Plus, Qt.Key.Key_Equal, Qt.Key.Key_Minus):
            self._zoom(-1 if key == Qt.Key.Key_Minus else 1, QPointF())
        elif key == Qt.Key.Key_Home:
            self.reset_view()
        else:
            super().keyPressEvent(event)


def _view_choice(view: str) -> QComboBox:
    choice = QComboBox(placeholderText=tr("Your own view"))
    names = {
        "oblique": tr("Whole fence"),
        "close": tr("Close up"),
        "upslope": tr("From upslope"),
        "front": tr("Front"),
        "side": tr("Side"),
        "top": tr("Top"),
    }
    for key, name in names.items():
        choice.addItem(name, key)
    choice.setCurrentIndex(choice.findData(view))
    choice.setAccessibleName(tr("View"))
    choice.setToolTip(
        tr("Drag to orbit, drag with Shift or the right button to pan, scroll to zoom, double-click to reset.")
    )
    return choice


def _wording() -> Wording:
    return Wording(
        net_force=tr("Force in the net (kN)"),
        ropes_force=tr("Force in cables (kN)"),
        net_plastic_strain=tr("Plastic strain in the net (%)"),
        ropes_plastic_strain=tr("Plastic strain in cables (%)"),
        broken=tr("{count} broken"),
        grid=tr("Grid {spacing} m"),
        no_ground=tr("Grid {spacing} m; the ground is not modelled"),
    )
