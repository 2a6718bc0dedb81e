"""The clock of a replay, and the buttons that drive it."""

from time import monotonic

import numpy as np
from PySide6.QtCore import QPoint, Qt, QTimer, Signal
from PySide6.QtGui import QIcon, QMouseEvent, QPainter, QPixmap, QPolygon
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QSlider, QStyle, QWidget

from talusnet.app.window.widgets import Choice, Switch, button, fill, label, theme, tr

_TICK_MS = 25
_SLIDER_STEPS = 1000
_SLOWDOWNS = (1, 2, 4, 10, 25)

# Each symbol is a list of polygons on a grid of 16 by 16.
_SYMBOLS: dict[str, list[tuple[tuple[int, int], ...]]] = {
    "play": [((4, 2), (14, 8), (4, 14))],
    "pause": [((3, 2), (7, 2), (7, 14), (3, 14)), ((9, 2), (13, 2), (13, 14), (9, 14))],
    "back": [((13, 3), (6, 8), (13, 13)), ((3, 3), (5, 3), (5, 13), (3, 13))],
    "forward": [((3, 3), (10, 8), (3, 13)), ((11, 3), (13, 3), (13, 13), (11, 13))],
}


class _Scrubber(QSlider):
    def mousePressEvent(self, event: QMouseEvent) -> None:
        # Go to the place clicked, where a slider would move by a page.
        self.setValue(
            QStyle.sliderValueFromPosition(0, self.maximum(), int(event.position().x()) - 7, self.width() - 14)
        )
        super().mousePressEvent(event)


class Transport(QWidget):
    """Time runs by the wall clock, so a slow machine skips pictures and keeps the chosen speed."""

    time_changed = Signal(float)

    def __init__(self) -> None:
        super().__init__()
        self.time = 0.0
        self._times = np.zeros(1)
        self._ticked_at = 0.0
        self._timer = QTimer(self, interval=_TICK_MS, timerType=Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(self._tick)
        self.play_button = button("", self.toggle, primary=True, tip=tr("Play or pause (Space)"))
        self.back_button = button("", lambda: self.step(-1), tip=tr("One frame back (,)"))
        self.forward_button = button("", lambda: self.step(1), tip=tr("One frame forward (.)"))
        self.slider = _Scrubber(Qt.Orientation.Horizontal)
        self.slider.setMaximum(_SLIDER_STEPS)
        self.slider.setSingleStep(5)
        self.slider.setPageStep(100)
        self.slider.valueChanged.connect(self._scrub)
        self._readout = label(role="muted", wrap=False)
        self._readout.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self._readout.setFixedWidth(self.fontMetrics().horizontalAdvance("00.000 s"))
        self.speed = Choice((1 / n, tr("{n} × slower").format(n=n) if n > 1 else tr("Real time")) for n in _SLOWDOWNS)
        self.speed.set_value(1 / 4)
        self.repeat = Switch(tr("Repeat"))
        names = {
            self.back_button: tr("One frame back"),
            self.play_button: tr("Play or pause"),
            self.forward_button: tr("One frame forward"),
            self.slider: tr("Time"),
            self.speed: tr("Speed of the replay"),
        }
        for widget, name in names.items():
            widget.setAccessibleName(name)
        for control in (self.back_button, self.forward_button):
            control.setFixedWidth(34)
        buttons = fill(QHBoxLayout(), self.back_button, self.play_button, self.forward_button, spacing=4)
        fill(QHBoxLayout(self), buttons, self.slider, self._readout, self.speed, self.repeat)
        theme.changed.connect(self._dress)
        self._dress()
        self.load(None)

    @property
    def playing(self) -> bool:
        return self._timer.isActive()

    def load(self, times: np.ndarray | None) -> None:
        """Stand at the first of these frames; with None there is nothing to play."""
        self._times = np.zeros(1) if times is None else np.asarray(times, float)
        self.setEnabled(len(self._times) > 1)
        self.seek(self._times[0])

    def play(self) -> None:
        if len(self._times) > 1:
            if self.time >= self._times[-1]:
                self._move(self._times[0])
            self._ticked_at = monotonic()
            self._timer.start()
            self._dress()

    def pause(self) -> None:
        if self.playing:
            self._timer.stop()
            self._dress()

    def toggle(self) -> None:
        if self.playing:
            self.pause()
        else:
            self.play()

    def seek(self, instant: float) -> None:
        """Pause at `instant`."""
        self.pause()
        self._move(instant)

    def step(self, direction: int) -> None:
        """Pause at the next recorded frame, or with -1 at the one before."""
        index = np.searchsorted(self._times, self.time, "right" if direction > 0 else "left") - (direction < 0)
        self.seek(self._times[np.clip(index, 0, len(self._times) - 1)])

    def _tick(self) -> None:
        before, self._ticked_at = self._ticked_at, monotonic()
        if self.time < self._times[-1]:
            self._move(self.time + (self._ticked_at - before) * self.speed.value)
        elif self.repeat.isChecked():
            self._move(self._times[0])
        else:
            self.pause()

    def _scrub(self, value: int) -> None:
        self.seek(float(np.interp(value, (0, _SLIDER_STEPS), self._times[[0, -1]])))

    def _move(self, instant: float) -> None:
        start, end = float(self._times[0]), float(self._times[-1])
        self.time = min(max(float(instant), start), end)
        self.slider.blockSignals(True)
        self.slider.setValue(round(_SLIDER_STEPS * (self.time - start) / (end - start or 1)))
        self.slider.blockSignals(False)
        self._readout.setText(f"{self.time:.3f} s")
        self.time_changed.emit(self.time)

    def _dress(self) -> None:
        _draw_symbol(self.play_button, "pause" if self.playing else "play", "white")
        _draw_symbol(self.back_button, "back", "text")
        _draw_symbol(self.forward_button, "forward", "text")


def _draw_symbol(control: QPushButton, name: str, colour: str) -> None:
    icon = QIcon()
    for mode, ink in ((QIcon.Mode.Normal, colour), (QIcon.Mode.Disabled, "faint")):
        pixmap = QPixmap(64, 64)
        pixmap.fill(Qt.GlobalColor.transparent)
        with QPainter(pixmap) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.scale(4, 4)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(theme.colour(ink))
            for corners in _SYMBOLS[name]:
                painter.drawPolygon(QPolygon([QPoint(*corner) for corner in corners]))
        icon.addPixmap(pixmap, mode)
    control.setIcon(icon)
