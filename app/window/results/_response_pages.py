"""The tabs that show where the fence fails, and its response G."""

from collections.abc import Sequence

import numpy as np

from talusnet.app.window import Document, Job, tr
from talusnet.app.window.results._impact_chart import ImpactChart, Scatter, arriving_blocks, draw_outcomes
from talusnet.app.window.results._page import Page
from talusnet.app.window.results._words import axis_title
from talusnet.app.window.widgets import Plot
from talusnet.core.loading import CriticalSpeed, FailureMap, failure_map
from talusnet.core.study import KeptResult, StudyResult

_KEPT_COLOURS = (2, 1, 4, 6)  # places in the palette, avoiding those of this result and of failure


def others_kept(document: Document, result: StudyResult | None) -> list[tuple[KeptResult, int]]:
    """Return the kept results but `result` itself, each with its colour."""
    return [
        (kept, _KEPT_COLOURS[place % len(_KEPT_COLOURS)])
        for place, kept in enumerate(document.kept.values())
        if result is None or (kept.key, kept.source) != (result.key, result.source)
    ]


class LimitPage(Page):
    """The response map, and the critical energy against the angle."""

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.map = ImpactChart(tr("Response map"))
        self.energy = Plot(tr("Critical energy"), axis_title("angle"), tr("Translational energy (kJ)"))
        self.side_by_side((self.map, 5), (self.energy, 3))
        self._job = Job(self)
        self._asked: tuple[StudyResult, tuple[str, str]] | None = None
        self._found: tuple[Scatter, FailureMap | None] | None = None
        self.map.axes_changed.connect(self._redraw)
        self.map.picked.connect(self.play)

    def _redraw(self) -> None:
        if self._asked:
            self.show_result(self._asked[0])

    def show_result(self, result: StudyResult) -> None:
        self._show_energy(result)
        self.map.offer(result.variables)
        asked = (result, self.map.axes)
        if asked == self._asked and self._found:
            self._show_map(self._found)
        elif asked != self._asked or not self._job.running:
            self._asked, self._found = asked, None
            self.map.clear()
            self.map.set_message(tr("Drawing the map…"))
            rows = self.document.project.rows if self.document.result_is_current else {}
            self._job.start(lambda task: _survey(*asked, rows), self._show_map)

    def _show_map(self, found: tuple[Scatter, FailureMap | None]) -> None:
        self._found = found
        self.map.show_scatter(*found)

    def _show_energy(self, result: StudyResult) -> None:
        self.energy.clear()
        for kept, colour in others_kept(self.document, result):
            self._draw_limits(kept.critical, kept.name, colour)
        self._draw_limits(result.critical, tr("This result"), "accent")
        if angles := [item.angle for item in result.critical]:
            self.energy.item.setXRange(min(angles) - 3, max(angles) + 3, padding=0)
        self.energy.setVisible(bool(self.energy.series))  # the summary says why there is none

    def _draw_limits(self, limits: Sequence[CriticalSpeed], name: str, colour: int | str) -> None:
        for extrapolated in (False, True):
            found = [item for item in limits if item.energy_kj is not None and item.extrapolated == extrapolated]
            if found:
                angles, energies = [item.angle for item in found], [item.energy_kj or 0.0 for item in found]
                if not extrapolated:
                    self.energy.line(angles, energies, "", colour)
                key = tr("{name}, extrapolated").format(name=name) if extrapolated else name
                self.energy.points(angles, energies, key, colour, size=8, hollow=extrapolated)
        top = max((ys.max() for _, _, ys in self.energy.series), default=1.0)
        self.energy.item.setYRange(0, 1.1 * top, padding=0)


def _survey(
    result: StudyResult, axes: tuple[str, str], rows: dict[str, np.ndarray]
) -> tuple[Scatter, FailureMap | None]:
    law, predict = result.loading, result.estimate.predict
    blocks, name = arriving_blocks(law, rows)
    scatter = Scatter(
        variables=law.variables,
        blocks=blocks,
        blocks_name=name,
        impacts=law.to_physical(result.points),
        modes=[item.mode for item in result.impacts],
    )
    if predict is None or law.dimension < 2 or len(result.points) < 3:
        return scatter, None
    return scatter, failure_map(law, predict, result.points, x=axes[0], y=axes[1])


class ResponsePage(Page):
    """G against the speed, and the distribution of G."""

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        g_title = tr("G, speed after over speed before")
        self.against_speed = Plot(tr("G against speed"), axis_title("speed"), g_title)
        self.distribution = Plot(
            tr("Distribution of G"), g_title, tr("Share of blocks with a larger G (%)"), log_y=True
        )
        self.side_by_side((self.against_speed, 1), (self.distribution, 1))
        self._job = Job(self)

    def show_result(self, result: StudyResult) -> None:
        self._show_against_speed(result)
        plot = self.distribution
        plot.clear()
        for kept, colour in others_kept(self.document, result):
            self._draw_distribution(kept.distribution, kept.name, colour)
        self._draw_distribution(result.estimate.distribution, tr("This result"), "accent")
        if not plot.series:
            plot.set_message(tr("G takes fewer than two values, so it has no distribution to draw."))
            return
        plot.marker(x=0, label=tr("fails"), colour="failed", position=0.05)
        if result.failure_probability > 0:
            plot.points(0, 100 * result.failure_probability, tr("Failure probability"), "failed", size=9)

    def _draw_distribution(self, distribution: tuple[np.ndarray, np.ndarray], name: str, colour: int | str) -> None:
        values, below = distribution
        shown = np.abs(values) <= 1.5  # beyond, a polynomial has left what G can be
        if np.count_nonzero(shown) > 1:
            above = 100 * (1 - below[shown])
            values = values[shown]
            if np.diff(values).max() > 0.1:  # a sample, or a jump: the share holds from each value to the next
                values, above = np.repeat(values, 2)[1:], np.repeat(above, 2)[:-1]
            self.distribution.line(values, np.where(above > 1e-3, above, np.nan), name, colour)

    def _show_against_speed(self, result: StudyResult) -> None:
        plot = self.against_speed
        plot.clear()
        places = [place for place, item in enumerate(result.impacts) if item.G is not None]
        decided = [result.impacts[place] for place in places]
        speeds, values = [item.impact.speed for item in decided], [item.G or 0.0 for item in decided]
        draw_outcomes(plot, speeds, values, [item.mode for item in decided], lambda at: self.play(places[at]))
        plot.marker(y=0, colour="failed")
        if result.critical_speed and min(speeds, default=np.inf) < result.critical_speed < max(speeds):
            plot.marker(x=result.critical_speed, label=tr("critical"))
        self._job.cancel()
        if result.method == "collocation" and result.median_critical:
            self._job.start(lambda task: _interpolant(result), self._show_interpolant)

    def _show_interpolant(self, found: tuple[np.ndarray, np.ndarray, float]) -> None:
        speeds, values, angle = found
        self.against_speed.line(speeds, values, tr("Interpolant at {angle:.0f}°").format(angle=angle), "accent")


def _interpolant(result: StudyResult) -> tuple[np.ndarray, np.ndarray, float]:
    assert result.estimate.predict and result.median_critical
    angle = result.median_critical.angle
    speeds, values, simulated = result.loading.along_speed(result.estimate.predict, result.points, angle=angle)
    return speeds[simulated], values[simulated], angle
