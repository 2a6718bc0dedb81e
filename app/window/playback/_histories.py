"""Force, velocity and cable tensions against time, under one cursor."""

from typing import Any

import numpy as np
from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QGraphicsItem, QVBoxLayout, QWidget

from talusnet.app.window.widgets import Choice, Plot, fill, theme, tr
from talusnet.core.impact import History

_MOST_LOADED = 3  # cables drawn unless the user chooses
_SERIES_COLOURS = 7


class Histories(QWidget):
    """A click on a chart, or a drag of its cursor, asks for that instant."""

    time_picked = Signal(float)

    def __init__(self) -> None:
        super().__init__()
        self._history: History | None = None
        self._time = 0.0
        self._cursors: dict[Plot, Any] = {}
        self.force = Plot(tr("Force on the block"), "", tr("kN"), legend=False)
        self.velocity = Plot(tr("Velocity of the block"), "", tr("m/s"))
        self.cables = Plot(tr("Cable tension"), tr("Time (s)"), tr("kN"))
        self.cable_choice = Choice()
        self.cable_choice.setAccessibleName(tr("Cables shown"))
        self.cable_choice.setMaximumWidth(130)
        self.cable_choice.committed.connect(self._draw)
        self.cables.add_action(self.cable_choice)
        layout = fill(QVBoxLayout(self), spacing=6)
        for plot, share in ((self.force, 4), (self.velocity, 5), (self.cables, 6)):
            plot.canvas.setMinimumHeight(70)
            plot.item.getAxis("left").setWidth(48)
            plot.item.setMouseEnabled(x=True, y=False)
            plot.canvas.scene().sigMouseClicked.connect(self._clicked)
            if plot is not self.force:
                plot.item.setXLink(self.force.item)
            layout.addWidget(plot, share)
        theme.changed.connect(self._draw)
        self.load(None)

    def load(self, history: History | None) -> None:
        """Show another impact, or none."""
        self._history = history
        names = list(history.cable_forces_kn) if history else []
        chosen = self.cable_choice.value
        options = {"most": tr("Most loaded"), "all": tr("All")} | {f"={name}": tr(name) for name in names}
        self.cable_choice.set_options(options.items())
        self.cable_choice.set_value(chosen if chosen in options else "most")
        self.cable_choice.setVisible(len(names) > _MOST_LOADED)
        self._draw()

    def set_time(self, time: float) -> None:
        self._time = time
        for cursor in self._cursors.values():
            cursor.setValue(time)

    @property
    def cursor_times(self) -> list[float]:
        return [cursor.value() for cursor in self._cursors.values()]

    def _draw(self) -> None:
        history, plots = self._history, (self.force, self.velocity, self.cables)
        self._cursors = {}
        for plot in plots:
            plot.clear()
            plot.set_message("" if history else tr("No impact to show"))
        if history is None:
            return
        velocity = history.velocity
        self._curve(self.force, np.linalg.norm(history.force_kn, axis=1), tr("Force"), 0)
        self._curve(self.velocity, np.linalg.norm(velocity, axis=1), tr("Speed"), 0)
        self._curve(self.velocity, velocity[:, 2], tr("Horizontal, downslope"), 1)
        self._curve(self.velocity, velocity[:, 1], tr("Upward"), 2)
        tensions, choice = history.cable_forces_kn, self.cable_choice.value
        names = sorted(tensions, key=lambda name: -tensions[name].max())
        for index, name in enumerate({"most": names[:_MOST_LOADED], "all": names}.get(choice, [choice[1:]])):
            self._curve(self.cables, tensions[name], tr(name), index)
        for plot in plots:
            cursor = self._cursors[plot] = plot.marker(x=self._time, colour="text", dashed=False)
            cursor.setMovable(True)
            cursor.setBounds((history.time[0], history.time[-1]))
            cursor.setCursor(Qt.CursorShape.SplitHCursor)
            cursor.sigDragged.connect(self._dragged)
            # A fixed range, or every move of the cursor would have the chart measure its curves again.
            values = np.concatenate([[0.0], *(curve[np.isfinite(curve)] for _, _, curve in plot.series)])
            plot.item.setYRange(values.min(), max(values.max(), 1.0), padding=0.14)
        self.force.item.setXRange(history.time[0], history.time[-1], padding=0.02)

    def _curve(self, plot: Plot, values: np.ndarray, name: str, index: int) -> None:
        assert self._history
        line = plot.line(self._history.time, values, name, index, dashed=index >= _SERIES_COLOURS, width=1.5)
        # Kept as a picture, or every move of the cursor would stroke the whole curve again.
        line.curve.setCacheMode(QGraphicsItem.CacheMode.DeviceCoordinateCache)

    def _dragged(self, cursor: Any) -> None:
        self.time_picked.emit(cursor.value())

    def _clicked(self, event: Any) -> None:
        for plot in self._cursors:
            if plot.canvas.scene() is self.sender() and plot.item.vb.sceneBoundingRect().contains(event.scenePos()):
                self.time_picked.emit(plot.item.vb.mapSceneToView(event.scenePos()).x())
