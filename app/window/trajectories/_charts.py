"""The histogram, the Q-Q plot, speed against angle, and the percentiles."""

import numpy as np
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QGridLayout, QWidget

from talusnet.app.window.trajectories._figures import FiguresTable
from talusnet.app.window.trajectories._fit import Distribution, Fit
from talusnet.app.window.trajectories._laws import law_names
from talusnet.app.window.trajectories._quantities import heading_of, name_of, short, unit_of
from talusnet.app.window.widgets import Card, Choice, Plot, tooltip, tr
from talusnet.core.loading import Marginal

_LAW, _RIVAL = "accent", "warning"


class Charts(QWidget):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self._fit = Fit()
        self._wanted = "speed"
        self._angle_heading = ""
        # All three charts in one go would hold up the event loop for a tenth of a second.
        self._later = QTimer(self, singleShot=True, interval=10)
        self._later.timeout.connect(self._draw_dependence)
        self.quantity = Choice()
        self.quantity.setAccessibleName(tr("Quantity shown"))
        self.quantity.setToolTip(tooltip(tr("The quantity that the histogram and the Q-Q plot show")))
        self.quantity.committed.connect(self.show_quantity)
        self.histogram = Plot(tr("Distribution"))
        self.histogram.add_action(self.quantity)
        self.quantiles = Plot(tr("Q-Q plot"))
        self.quantiles.canvas.setToolTip(
            tooltip(tr("Points above the diagonal are blocks that the law understates. The upper end matters most."))
        )
        self.dependence = Plot(tr("Speed against angle"), tr("Angle below the horizontal (°)"), heading_of("speed"))
        self.figures = FiguresTable()
        self._figures_card = Card()
        self._figures_card.add(self.figures, 1)
        self._grid = grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setSpacing(8)
        for place, card in enumerate((self.histogram, self.quantiles, self.dependence, self._figures_card)):
            grid.addWidget(card, place // 2, place % 2)
            grid.setColumnStretch(place % 2, 1)
            grid.setRowStretch(place // 2, 1)
            grid.setRowMinimumHeight(place // 2, 228)

    def show_fit(self, fit: Fit, angle_from: str) -> None:
        self._fit = fit
        self._angle_heading = {
            "horizontal": tr("Angle below the horizontal (°)"),
            "fence_normal": tr("Angle from the fence's normal (°)"),
            "fence_plane": tr("Angle from the fence's plane (°)"),
        }[angle_from if fit.joint else "horizontal"]
        self.quantity.set_options((name, name_of(name)) for name in fit.distributions)
        self.quantity.setVisible(bool(fit.distributions))
        self._figures_card.set_title(tr("Imported blocks") if fit.imported else tr("Figures of the laws"))
        self.quantiles.setVisible(bool(fit.imported))
        self._grid.addWidget(self.histogram, 0, 0, 1, 1 if fit.imported else 2)
        self.figures.show_figures(fit.figures)
        self._later.start()
        self.show_quantity(self._wanted)

    def show_quantity(self, name: str) -> None:
        """Show `name` in the histogram and the Q-Q plot, now or as soon as there is something to show."""
        self._wanted = name
        shown = self._fit.distributions
        self.histogram.clear()
        self.quantiles.clear()
        if not shown:
            self.histogram.set_message(tr("The laws appear here.") if self._fit.error else tr("Fitting the laws…"))
            return
        name = name if name in shown else next(iter(shown))
        self.quantity.set_value(name)
        self._draw_histogram(name, shown[name])
        self._draw_quantiles(name, shown[name])

    def _draw_histogram(self, name: str, item: Distribution) -> None:
        plot, law = self.histogram, item.law
        plot.set_labels(self._angle_heading if name == "angle" else heading_of(name), tr("Probability density"))
        if item.only_value is not None and not (law and law.std):
            value = f"{short(item.only_value)} {unit_of(name)}"
            plot.set_message(tr("The same for every block: {value}").format(value=value))
            return
        if item.edges is not None and item.density is not None:
            plot.bars(item.edges, item.density, tr("Blocks"))
        if law and law.std and law.law == "empirical":
            edges = _span(law, 0, 21) if item.edges is None else item.edges
            shares = np.diff(np.r_[0, law.cdf(edges[1:-1]), 1]) / np.diff(edges)
            plot.line(np.repeat(edges, 2), np.r_[0, np.repeat(shares, 2), 0], _in_use(law), _LAW, width=1.5)
        elif law and law.std:
            plot.line(*_curve(law), _in_use(law), _LAW)
        elif law and name != "height":
            plot.marker(x=law.mean, label=tr("in use"), colour=_LAW, dashed=False, position=0.6)
        if item.rival:
            plot.line(*_curve(item.rival), law_names()[item.rival.law], _RIVAL, dashed=True, width=1.5)
        for place, text, side in zip(item.percentiles, (tr("95 %"), tr("99 %")), (1, 0), strict=True):
            caption = plot.marker(x=place, label=text).label
            caption.anchors = [(side, 0.5)] * 2  # back to back, as the two lines are often close
            caption.setAnchor(caption.anchors[0])
        plot.item.enableAutoRange()

    def _draw_quantiles(self, name: str, item: Distribution) -> None:
        plot, unit = self.quantiles, unit_of(name)
        plot.set_title(tr("Q-Q plot: {quantity}").format(quantity=name_of(name).lower()))
        plot.set_labels(tr("Law ({unit})").format(unit=unit), tr("Blocks ({unit})").format(unit=unit))
        if item.levels is None or item.quantiles is None:
            plot.set_message(tr("Compares a law with imported values that vary."))
        elif not item.law or not item.law.std:
            plot.set_message(tr("This quantity has no law to compare with the blocks."))
        else:
            ends = item.quantiles[[0, -1]]
            plot.line(ends, ends, colour="muted", width=1)
            if item.rival:
                rival = law_names()[item.rival.law]
                plot.points(item.rival.quantile(item.levels), item.quantiles, rival, _RIVAL, size=5, hollow=True)
            plot.points(item.law.quantile(item.levels), item.quantiles, _in_use(item.law), _LAW, size=5)
            plot.item.enableAutoRange()

    def _draw_dependence(self) -> None:
        plot, fit = self.dependence, self._fit
        plot.clear()
        for rows, key, text, colour in (
            (fit.drawn, "drawn", tr("Drawn from laws"), _LAW),
            (fit.imported, "imported", tr("Blocks"), "text"),
        ):
            if "speed" in rows and "angle" in rows:
                correlation = fit.correlations.get(key)
                name = text if correlation is None else f"{text}, r = {correlation + 0:.2f}"
                plot.points(rows["angle"], rows["speed"], name, colour, size=4 if key == "drawn" else 2.5, alpha=0.4)
        plot.set_message("" if plot.series else tr("Shows the speeds and angles, once there are both."))
        plot.item.enableAutoRange()


def _span(law: Marginal, tail: float, count: int) -> np.ndarray:
    low, high = law.quantile([tail, 1 - tail])
    return np.linspace(low, high, count)


def _curve(law: Marginal) -> tuple[np.ndarray, np.ndarray]:
    values = _span(law, 0.001, 160)
    return values, law.pdf(values)


def _in_use(law: Marginal) -> str:
    return tr("{law}, in use").format(law=law_names().get(law.law, law.law))
