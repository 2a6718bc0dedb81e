"""The result in a sentence and a few figures."""

import math

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout

from talusnet.app.window import tr
from talusnet.app.window.results._words import method_name
from talusnet.app.window.widgets import Card, Figure, button, fill, label, tooltip
from talusnet.core._words import percent
from talusnet.core.study import StudyResult


def quoted_probability(probability: float, interval: tuple[float, float], is_bound: bool) -> str:
    """Return the probability, or its bound where no failure was seen."""
    if math.isnan(probability):
        return "–"
    return f"< {percent(interval[1])}" if is_bound and interval[1] else percent(probability)


def quoted_interval(interval: tuple[float, float]) -> str:
    low, high = map(percent, interval)
    return tr("{low} to {high}").format(low=low.removesuffix(" %") if low[0].isdigit() else "0", high=high)


class Summary(Card):
    def __init__(self) -> None:
        super().__init__()
        self.headline = label("", "headline")
        self.headline.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.keep = button(tr("Keep to compare"), tip=tr("Put this result by, to set it beside the next one"))
        self.probability, self.interval = Figure(tr("Failure probability")), Figure(tr("Interval"))
        self.speed, self.energy = Figure(tr("Critical speed")), Figure(tr("Critical energy"))
        self.interval.setToolTip(tooltip(tr("It does not cover errors of the fence's model or of the loading.")))
        self.impacts = Figure(tr("Impacts"))
        top = fill(QHBoxLayout(), spacing=16)
        top.addWidget(self.headline, 1)
        top.addWidget(self.keep, 0, Qt.AlignmentFlag.AlignTop)
        self._figures = (self.probability, self.interval, self.speed, self.energy, self.impacts)
        figures = fill(QHBoxLayout(), spacing=16)
        for figure in self._figures:
            figures.addWidget(figure, 1)
        fill(self.body, top, figures, spacing=6)

    def show_result(self, result: StudyResult, *, current: bool) -> None:
        estimate = result.estimate
        self.headline.setText(result.headline if current else tr("Before the last change: ") + result.headline)
        for widget in (self.headline, *self._figures):
            widget.setEnabled(current)
        is_bound = not estimate.failures and not estimate.by_outcome
        note = tr("a bound: no failure was seen") if is_bound else tr("per block that reaches the fence")
        if result.height_failure:
            note = tr("per block; {share} of blocks fly over").format(share=percent(result.height_failure))
        self.probability.set_value(quoted_probability(estimate.probability, estimate.interval, is_bound), note)
        meaning = (
            tr("from the gaps in the grid") if result.method == "collocation" else tr("90 %, for the method's error")
        )
        self.interval.set_value(quoted_interval(estimate.interval), meaning)
        self._show_limit(result)
        counts = [method_name(result.method), tr("{count} failed").format(count=estimate.failures)]
        if result.undecided:
            counts.append(tr("{count} undecided").format(count=result.undecided))
        self.impacts.set_value(str(len(result.impacts)), ", ".join(counts))

    def _show_limit(self, result: StudyResult) -> None:
        limit = result.median_critical
        if limit is None or limit.speed is None:
            why = tr("not given by this method") if limit is None else tr("no limit found at the median angle")
            self.speed.set_value("–", why if "speed" in result.variables else tr("the speed does not vary"))
            self.energy.set_value("–")
            return
        where = tr("at {angle:.0f}° below the horizontal").format(angle=limit.angle)
        self.speed.set_value(
            f"{limit.speed:.1f} m/s", tr("extrapolated: do not rely on it") if limit.extrapolated else where
        )
        energy = f"{limit.energy_kj:,.{int((limit.energy_kj or 0) < 100)}f} kJ"
        note = tr("other variables at their medians") if len(result.variables) > 2 else tr("translational")
        self.energy.set_value(energy, tr("a quick look: may be too high") if result.method == "collocation" else note)
