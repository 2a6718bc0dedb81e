"""The tabs that say why the fence fails, how the estimate settled, and what was simulated."""

from collections.abc import Sequence

import numpy as np
import pyqtgraph as pg
from PySide6.QtGui import QResizeEvent

from talusnet.app.window import Document, tr
from talusnet.app.window.results._impact_table import ImpactTable
from talusnet.app.window.results._page import Page
from talusnet.app.window.results._words import outcome_name, variable_name
from talusnet.app.window.widgets import Plot, font_of, label, theme
from talusnet.core._words import percent
from talusnet.core.impact import Mode
from talusnet.core.study import StudyResult

_TALLEST_ROW = 80  # pixels, so that a lone bar does not fill the chart
_LONGEST_NAME = 26
_FEWEST_TO_RANK = 20  # failures; with fewer, chance alone gives a variable an effect of 0.3


class RowChart(Plot):
    """A chart with a named row for each thing, from the top down."""

    def __init__(self, title: str, x_label: str, note: str = "") -> None:
        super().__init__(title, x_label, legend=False)
        self._count = 0
        self.item.showGrid(x=True, y=False)
        self.item.setMouseEnabled(x=False, y=False)
        if note:
            self.add(label(note, "small"))

    def set_rows(self, names: Sequence[str], largest: float) -> None:
        self.clear()
        short = [name if len(name) <= _LONGEST_NAME else f"{name[: _LONGEST_NAME - 1]}…" for name in names]
        axis = self.item.getAxis("left")
        axis.setTicks([[(-row, name) for row, name in enumerate(short)]])
        axis.setWidth(14 + max(map(self.fontMetrics().horizontalAdvance, short), default=0))
        self._count = len(names)
        self._fit_rows()
        right = 1.3 * largest or 1.0
        self.item.setXRange(0, right, padding=0)
        # The room for the texts may reach past 100 %, where no tick belongs.
        self.item.getAxis("bottom").setTicks([[(at, str(at)) for at in range(0, 101, 20)]] if right > 110 else None)

    def _fit_rows(self) -> None:
        self.item.setYRange(0.5 - max(self._count, 3, self.height() // _TALLEST_ROW), 0.5, padding=0)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit_rows()

    def annotate(self, row: int, x: float, text: str) -> None:
        note = pg.TextItem(text, color=theme.colour("text"), anchor=(0, 0.5))
        note.setFont(font_of(11))
        note.setPos(x, -row)
        self.item.addItem(note, ignoreBounds=True)

    def show_bars(self, bars: Sequence[tuple[str, float, str, str]]) -> None:
        """Draw bars, each a name, a length, the text at its end and a colour."""
        self.set_rows([name for name, *_ in bars], max((length for _, length, *_ in bars), default=0))
        for row, (name, length, text, colour) in enumerate(bars):
            bar = pg.BarGraphItem(x0=[0], x1=[length], y=[-row], height=0.5, brush=theme.colour(colour), pen=None)
            self.item.addItem(bar)
            self.annotate(row, length, text)
            self.series.append((name, np.array([length]), np.array([row + 1])))


class CausesPage(Page):
    """The failure probability by outcome, and the variables by their effect on it."""

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.outcomes = RowChart(
            tr("How blocks get past"),
            tr("Share of all blocks (%)"),
            tr("Blocks that fly over or pass beside never touch the net: they call for a higher or a longer fence."),
        )
        self.ranking = RowChart(
            tr("Which variables matter"),
            tr("Effect on the failure probability"),
            tr("0: it tells nothing of which blocks fail. 1: it alone decides. Correlated variables share an effect."),
        )
        self.side_by_side((self.outcomes, 1), (self.ranking, 1))

    def show_result(self, result: StudyResult) -> None:
        missed = (Mode.FLEW_OVER, Mode.BESIDE)
        shares = sorted(result.by_outcome.items(), key=lambda item: (item[0] in missed, -item[1]))
        self.outcomes.show_bars(
            [
                (outcome_name(Mode(letter)), 100 * share, percent(share), "data" if letter in missed else "failed")
                for letter, share in shares
            ]
        )
        effects = sorted(zip(result.estimate.importance, result.variables, strict=False), reverse=True)
        self.ranking.show_bars([(variable_name(name), effect, f"{effect:.2f}", "accent") for effect, name in effects])
        self.ranking.item.setXRange(0, 1.15, padding=0)
        if not shares:
            self.outcomes.set_message(tr("No block was seen to get past."))
        if not shares or not any(result.estimate.importance):
            self.ranking.set_message(tr("A ranking needs both catches and failures."))
        elif result.method == "monte_carlo" and result.failure_probability * len(result.impacts) < _FEWEST_TO_RANK:
            self.ranking.set_message(tr("Too few blocks failed to rank the variables. Take more samples."))


class ConvergencePage(Page):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.plot = Plot(tr("The estimate as impacts were added"), tr("Impacts"), tr("Failure probability (%)"))
        self.side_by_side((self.plot, 1))

    def show_result(self, result: StudyResult) -> None:
        plot, history = self.plot, result.estimate.history
        plot.clear()
        if len(history) < 2:
            text = tr("Collocation is a single step, with no convergence to show. The adaptive method has one.")
            plot.set_message(text if result.method == "collocation" else tr("The estimate took a single step."))
            return
        calls = [step.calls for step in history]
        middle, low, high = 100 * np.array([(step.probability, *step.interval) for step in history]).T
        plot.band(calls, low, high, tr("90 % interval"), "accent")
        plot.line(calls, middle, tr("Estimate"), "accent")
        plot.points(calls, middle, "", "accent", size=5)
        # The first intervals are so wide that they would flatten the rest.
        plot.item.setYRange(0, min(high.max(), max(3 * high[-1], 1.1 * middle[len(high) // 3 :].max())), padding=0.02)


class ImpactsPage(Page):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.table = ImpactTable(document, tr("impacts"), detailed=True)
        self.side_by_side((self.table, 1))

    def show_result(self, result: StudyResult) -> None:
        self.table.playable = self.document.result_is_current
        self.table.show_impacts([item.impact for item in result.impacts], result.impacts)
