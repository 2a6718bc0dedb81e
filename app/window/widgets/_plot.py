"""A chart in the colours of the theme, which copies and exports."""

import html
import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np
import pyqtgraph as pg
from numpy.typing import ArrayLike
from PySide6.QtCore import QBuffer, QPoint, QSize, Qt
from PySide6.QtGui import QColor, QGuiApplication, QImage, QPainter
from PySide6.QtWidgets import QMenu, QVBoxLayout, QWidget

from talusnet.app.window.widgets._basics import Card, button, fill, label
from talusnet.app.window.widgets._dialogs import ask_save_path, showing_problems
from talusnet.app.window.widgets._legend import Key, Legend
from talusnet.app.window.widgets._theme import font_of, theme
from talusnet.app.window.widgets._translate import tr
from talusnet.core._export import delimited, write_rows, write_whole

Colour = int | str | QColor

pg.setConfigOptions(antialias=True, imageAxisOrder="row-major")


def _tint(colour: Colour, alpha: float) -> QColor:
    tinted = theme.colour(colour)
    tinted.setAlphaF(alpha)
    return tinted


def _pen(colour: Colour, width: float, dashed: bool) -> Any:
    return pg.mkPen(theme.colour(colour), width=width, style=Qt.PenStyle.DashLine if dashed else Qt.PenStyle.SolidLine)


class _Axis(pg.AxisItem):
    def resizeEvent(self, event: Any = None) -> None:
        super().resizeEvent(event)
        if self.label is not None and self.orientation == "left":
            self.label.moveBy(-3, 0)  # clear of the numbers

    def logTickValues(self, low: float, high: float, size: float, standard: Any) -> list[tuple[Any, list[float]]]:
        """Tick at round values, as thinly as the room demands."""
        decades = range(math.floor(low), math.ceil(high) + 1)
        room = size / max(high - low, 1e-9) / (1.6 if self.orientation == "bottom" else 1)
        steps = range(1, 10) if room > 420 else (1, 2, 5) if room > 80 else (1,)
        kept = [decade for decade in decades if decade % math.ceil(22 / max(room, 1e-3)) == 0]
        ticks = [decade + math.log10(step) for decade in kept for step in steps]
        return [(1.0, [tick for tick in ticks if low <= tick <= high])]

    def logTickStrings(self, values: Sequence[float], scale: float, spacing: float) -> list[str]:
        texts = [f"{10.0**v:.6g}" if -3.01 < v < 5.01 else f"{10.0 ** min(v, 300):.0e}" for v in values]
        return [text.replace("e-0", "e-").replace("e+0", "e") for text in texts]


class _Canvas(pg.PlotWidget):
    def sizeHint(self) -> QSize:
        return QSize(320, 200)

    def wheelEvent(self, event: Any) -> None:
        # The plain wheel scrolls the page that the chart is on.
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            super().wheelEvent(event)
        else:
            event.ignore()


class Plot(Card):
    """A titled chart. Coordinates are always in data units, also on logarithmic axes."""

    def __init__(
        self,
        title: str = "",
        x_label: str = "",
        y_label: str = "",
        *,
        log_x: bool = False,
        log_y: bool = False,
        legend: bool = True,
    ) -> None:
        super().__init__(title)
        self.series: list[tuple[str, np.ndarray, np.ndarray]] = []
        self._labels = (x_label, y_label)
        self._has_legend = legend
        self.canvas = _Canvas(axisItems={side: _Axis(side) for side in ("left", "bottom")}, enableMenu=False)
        self.canvas.setMinimumSize(150, 110)
        self.canvas.setAcceptDrops(False)
        self.canvas.setAccessibleName(title)
        self.item: Any = self.canvas.getPlotItem()
        self.item.layout.setContentsMargins(4, 6, 8, 2)
        self.item.showGrid(x=True, y=True, alpha=0.14)
        for side in ("left", "bottom"):
            axis = self.item.getAxis(side)
            axis.enableAutoSIPrefix(False)
            axis.setStyle(tickFont=font_of(11), maxTickLevel=0, tickTextOffset=4)
            axis.setTickDensity(1.3)
            axis.setZValue(-1000)
            axis.label.setFont(font_of(12))
        self.set_log(x=log_x, y=log_y)
        self._legend = Legend()
        self._message = label("", "muted")
        self._message.setAlignment(Qt.AlignmentFlag.AlignCenter)
        fill(QVBoxLayout(self.canvas), self._message, margin=24)
        self._message.hide()
        self.body.setSpacing(2)
        self.add(self.canvas, 1)
        self.add(self._legend)
        self._more = button(tr("Export"), self._show_menu, tip=tr("Copy or save this chart or its numbers"), quiet=True)
        super().add_action(self._more)
        theme.changed.connect(self._dress)
        self._dress()

    def add_action(self, widget: QWidget) -> None:
        self._actions.insertWidget(self._actions.count() - 1, widget)

    def clear(self) -> None:
        self.item.clear()
        self.series.clear()
        self._legend.clear()
        self.set_message("")

    def set_labels(self, x_label: str, y_label: str) -> None:
        self._labels = (x_label, y_label)
        for side, text in zip(("bottom", "left"), self._labels, strict=True):
            self.item.setLabel(side, html.escape(text), color=theme.colour("muted").name())
            self.item.showLabel(side, bool(text))

    def set_log(self, *, x: bool = False, y: bool = False) -> None:
        """Choose logarithmic axes; call it before drawing."""
        self._log = (x, y)
        self.item.setLogMode(x=x, y=y)

    def set_message(self, text: str) -> None:
        """Say why there is nothing to draw."""
        self._message.setText(text)
        self._message.setVisible(bool(text))
        self.item.setVisible(not text)
        self._more.setEnabled(not text)

    def line(
        self, x: ArrayLike, y: ArrayLike, name: str = "", colour: Colour = 0, dashed: bool = False, width: float = 2
    ) -> Any:
        xs, ys = self._record(x, y, Key(name, theme.colour(colour), "dashed" if dashed else "line"))
        return self.item.plot(xs, ys, pen=_pen(colour, width, dashed), connect="finite")

    def points(
        self,
        x: ArrayLike,
        y: ArrayLike,
        name: str = "",
        colour: Colour = 0,
        size: float = 7,
        symbol: str = "o",
        hollow: bool = False,
        alpha: float = 1,
        on_click: Callable[[int], object] | None = None,
    ) -> Any:
        xs, ys = self._record(x, y, Key(name, theme.colour(colour), symbol, hollow))
        tint = _tint(colour, alpha)
        dots = pg.ScatterPlotItem(
            x=self._placed(xs, 0),
            y=self._placed(ys, 1),
            size=size,
            symbol=symbol,
            pen=pg.mkPen(tint, width=1.4) if hollow else pg.mkPen(None),
            brush=pg.mkBrush(None if hollow else tint),
        )
        if on_click:
            dots.sigClicked.connect(lambda _, spots, *rest: on_click(int(spots[0].index())))
        self.item.addItem(dots)
        return dots

    def bars(
        self, edges: ArrayLike, heights: ArrayLike, name: str = "", colour: Colour = "data", alpha: float = 0.6
    ) -> Any:
        """Draw a histogram; there is one edge more than there are heights."""
        sides, fill_colour = np.asarray(edges, float), _tint(colour, alpha)
        _, tops = self._record((sides[1:] + sides[:-1]) / 2, heights, Key(name, fill_colour, "area"))
        sides = self._placed(sides, 0)
        item = pg.BarGraphItem(x0=sides[:-1], x1=sides[1:], height=tops, brush=fill_colour, pen=theme.colour("surface"))
        self.item.addItem(item)
        return item

    def band(
        self, x: ArrayLike, low: ArrayLike, high: ArrayLike, name: str = "", colour: Colour = 0, alpha: float = 0.2
    ) -> Any:
        """Shade between two curves."""
        tint = _tint(colour, alpha)
        sides = [self._record(x, y, Key(name, tint, "area")) for y in (low, high)]
        curves = [pg.PlotCurveItem(self._placed(xs, 0), self._placed(ys, 1), connect="finite") for xs, ys in sides]
        item = pg.FillBetweenItem(*curves, brush=tint)
        self.item.addItem(item)
        return item

    def marker(
        self,
        x: float | None = None,
        y: float | None = None,
        label: str = "",
        colour: Colour = "muted",
        dashed: bool = True,
        position: float = 0.92,
    ) -> Any:
        """Rule a line across the chart at `x` or at `y`, with its label at `position` along it."""
        upright = x is not None
        place = float(self._placed(np.asarray(x if upright else y, float), 0 if upright else 1))
        item = pg.InfiniteLine(place, angle=90 if upright else 0, pen=_pen(colour, 1.2, dashed))
        if label:
            anchors = [(0, 0.5), (1, 0.5)] if upright else [(1, 0), (1, 1)]
            item.label = pg.InfLineLabel(
                item, label.replace("{", "{{").replace("}", "}}"), position=position, anchors=anchors
            )
            item.label.setColor(theme.colour(colour))
            item.label.setFont(font_of(11))
        self.item.addItem(item)
        return item

    def add_key(self, name: str, colour: Colour, symbol: str = "area") -> None:
        """Add a line to the legend, for something drawn straight on `item`."""
        self._legend.add(Key(name, theme.colour(colour), symbol))

    def picture(self) -> QImage:
        """Return the chart at twice its size on screen."""
        self._more.hide()
        image = QImage(self.size() * 2, QImage.Format.Format_RGB32)
        image.setDevicePixelRatio(2)
        image.fill(theme.colour("surface"))
        with QPainter(image) as painter:
            self.render(painter, QPoint())
        self._more.show()
        return image

    def copy_picture(self) -> None:
        QGuiApplication.clipboard().setImage(self.picture())

    def copy_numbers(self) -> None:
        QGuiApplication.clipboard().setText(delimited(self._rows(), "\t"))

    def export(self) -> None:
        filters = tr("Picture (*.png);;Numbers as CSV (*.csv);;Numbers as an Excel workbook (*.xlsx)")
        if path := ask_save_path(self, tr("Export the chart"), filters, self.title or tr("chart")):
            with showing_problems(self):
                if path.suffix.lower() in (".csv", ".xlsx"):
                    write_rows(path, self._rows())
                else:
                    buffer = QBuffer()
                    self.picture().save(buffer, "PNG")  # type: ignore[call-overload]
                    write_whole(path, bytes(buffer.data().data()))

    def _rows(self) -> Iterator[Sequence[Any]]:
        yield (tr("Series"), *self._labels)
        for name, xs, ys in self.series:
            yield from ((name, x, y) for x, y in zip(xs, ys, strict=True))

    def _record(self, x: ArrayLike, y: ArrayLike, key: Key) -> tuple[np.ndarray, np.ndarray]:
        xs, ys = np.atleast_1d(np.asarray(x, float)), np.atleast_1d(np.asarray(y, float))
        self.series.append((key.name, xs, ys))
        if key.name and self._has_legend and len(xs):
            self._legend.add(key)
        return xs, ys

    def _placed(self, values: np.ndarray, axis: int) -> np.ndarray:
        return np.log10(np.where(values > 0, values, np.nan)) if self._log[axis] else values

    def _show_menu(self) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.addAction(tr("Copy picture"), self.copy_picture)
        menu.addAction(tr("Copy numbers"), self.copy_numbers)
        menu.addAction(tr("Save as…"), self.export)
        menu.addSeparator()
        menu.addAction(tr("Fit the view (drag pans, Ctrl+wheel zooms)"), self.item.enableAutoRange)
        menu.popup(self._more.mapToGlobal(self._more.rect().bottomLeft()))

    def _dress(self) -> None:
        self.canvas.setBackground(theme.colour("surface"))
        for side in ("left", "bottom"):
            self.item.getAxis(side).setPen(theme.colour("outline"))
            self.item.getAxis(side).setTickPen(theme.colour("muted"))
            self.item.getAxis(side).setTextPen(theme.colour("muted"))
        self.set_labels(*self._labels)
