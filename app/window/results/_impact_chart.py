"""Impacts drawn over the blocks that arrive, on any two of the variables."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
import pyqtgraph as pg
from numpy.typing import ArrayLike
from PySide6.QtCore import QRectF, Signal

from talusnet.app.window import tr
from talusnet.app.window.results._words import axis_title, outcome_name, variable_name
from talusnet.app.window.widgets import Choice, Plot, label, theme
from talusnet.core.impact import Mode
from talusnet.core.loading import FailureMap, JointLaw

_BLOCKS_DRAWN = 1200
# Shapes as well as colours tell outcomes apart.
_SYMBOLS = {Mode.THROUGH: "d", Mode.UNDER: "t", Mode.OVER: "t1", Mode.COLLAPSE: "star", Mode.UNDECIDED: "x"}


@dataclass(frozen=True, kw_only=True, eq=False)
class Scatter:
    """What an `ImpactChart` draws. Columns go by the names of the variables."""

    variables: tuple[str, ...]  # the random ones
    blocks: Mapping[str, np.ndarray]
    blocks_name: str
    impacts: Mapping[str, np.ndarray]
    modes: Sequence[Mode | None]  # None for an impact that is only planned


def arriving_blocks(law: JointLaw, rows: Mapping[str, np.ndarray]) -> tuple[dict[str, np.ndarray], str]:
    """Return blocks to draw and their name: the imported `rows` if they give all that varies, or else the law's."""
    if law.variables and set(law.variables) <= rows.keys():
        step = -(len(rows[law.variables[0]]) // -_BLOCKS_DRAWN)
        columns = {name: rows[name][::step] for name in law.variables}
        count = len(columns[law.variables[0]])
        return columns | {name: np.full(count, value) for name, value in law.fixed.items()}, tr("Trajectories")
    points = np.random.default_rng(0).standard_normal((_BLOCKS_DRAWN, law.dimension))
    return law.to_physical(points), tr("Blocks drawn from the loading")


def draw_outcomes(
    plot: Plot, x: ArrayLike, y: ArrayLike, modes: Sequence[Mode | None], on_click: Callable[[int], object]
) -> None:
    """Draw a dot for each impact, by its outcome. `on_click` gets the impact's place among them all."""
    groups: dict[tuple[str, str, str], list[int]] = {}
    for place, mode in enumerate(modes):
        if mode is None:
            style = (tr("Planned"), "text", "o")
        elif mode.failed is False:
            style = (tr("Stopped"), "safe", "o")
        else:
            style = (outcome_name(mode), "failed" if mode.failed else "undecided", _SYMBOLS.get(mode, "s"))
        groups.setdefault(style, []).append(place)

    def clicked(places: list[int], index: int) -> None:
        on_click(places[index])

    size = 9 if len(modes) <= 120 else 7 if len(modes) <= 400 else 5
    order = ("text", "safe", "failed", "undecided")
    for (name, colour, symbol), places in sorted(groups.items(), key=lambda item: (order.index(item[0][1]), item[0])):
        plot.points(
            np.take(x, places),
            np.take(y, places),
            name,
            colour,
            size=size if symbol in ("o", "s") else size + 2,
            symbol=symbol,
            hollow=colour == "text",
            on_click=partial(clicked, places),
        )


class ImpactChart(Plot):
    """With more than two random variables, the user chooses the axes."""

    axes_changed = Signal()
    picked = Signal(int)

    def __init__(self, title: str) -> None:
        super().__init__(title)
        self.y_choice, self.x_choice, self._against = Choice(), Choice(), label(tr(" against "), "muted", False)
        self._variables: tuple[str, ...] | None = None
        self.axes = ("speed", "angle")
        for widget in (self.y_choice, self._against, self.x_choice):
            self.add_action(widget)
            widget.hide()
        self.x_choice.setAccessibleName(tr("Horizontal axis"))
        self.y_choice.setAccessibleName(tr("Vertical axis"))
        self.x_choice.committed.connect(self._choose_x)
        self.y_choice.committed.connect(self._choose_y)

    def offer(self, variables: tuple[str, ...]) -> None:
        """Offer these variables as axes, keeping the present ones if they are among them."""
        if variables != self._variables:
            self._variables = variables
            for choice in (self.x_choice, self.y_choice):
                choice.set_options((name, variable_name(name)) for name in variables)
            for widget in (self.y_choice, self._against, self.x_choice):
                widget.setVisible(len(variables) > 2)
            x, y, *_ = dict.fromkeys((*variables, "speed", "angle"))
            self._set_axes(*(self.axes if len(variables) > 2 and set(self.axes) <= set(variables) else (x, y)))

    def show_scatter(self, scatter: Scatter, failures: FailureMap | None = None) -> None:
        self.offer(scatter.variables)
        x, y = self.axes
        self.clear()
        self.set_labels(axis_title(x), axis_title(y))
        if failures is not None:
            self._shade(failures)
        self.points(scatter.blocks[x], scatter.blocks[y], scatter.blocks_name, "data", size=3, alpha=0.45)
        if failures is not None and failures.boundary:
            lines = np.vstack([np.vstack([line, [np.nan, np.nan]]) for line in failures.boundary])
            name = tr("Failure boundary") if len(scatter.variables) == 2 else tr("Half of the blocks fail")
            self.line(lines[:, 0], lines[:, 1], name, "failed")
        draw_outcomes(self, scatter.impacts[x], scatter.impacts[y], scatter.modes, self.picked.emit)

    def _shade(self, failures: FailureMap) -> None:
        share = np.nan_to_num(failures.share)
        if not share.any():
            return
        tint = theme.colour("failed")
        pixels = np.empty((*share.shape, 4), np.uint8)
        pixels[..., :3] = (tint.red(), tint.green(), tint.blue())
        pixels[..., 3] = 64 * np.sqrt(share)
        image = pg.ImageItem(pixels, levels=(0, 255))
        image.setRect(QRectF(failures.x[0], failures.y[0], np.ptp(failures.x), np.ptp(failures.y)))
        image.setZValue(-10)
        self.item.addItem(image)
        tint.setAlpha(64)
        self.add_key(
            tr("Fails, as far as was simulated")
            if len(self._variables or ()) == 2
            else tr("Shaded by the share that fails"),
            tint,
        )

    def _set_axes(self, x: str, y: str) -> None:
        self.axes = (x, y)
        self.x_choice.set_value(x)
        self.y_choice.set_value(y)
        self.item.enableAutoRange()

    def _choose_x(self, name: str) -> None:
        self._set_axes(name, self.axes[name != self.axes[1]])
        self.axes_changed.emit()

    def _choose_y(self, name: str) -> None:
        self._set_axes(self.axes[name == self.axes[0]], name)
        self.axes_changed.emit()
