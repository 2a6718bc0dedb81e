"""The tabs that search for critical speeds: over the net, by block size, and by zone."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtGui import QColor

from talusnet.app.window import Document, tr
from talusnet.app.window.questions._page import QuestionPage
from talusnet.app.window.widgets import AngleSketch, Column, Plot, Table, button, font_of, theme
from talusnet.core._schema import Section
from talusnet.core.study import CapacityMap, FaceQuestion, SizeQuestion, ZoneFactors, ZoneQuestion

_MOST_LABELLED_COLUMNS = 13


def _placeholders() -> dict[str, dict[None, str]]:
    median, automatic = {None: tr("median")}, {None: tr("auto")}
    return {"angle": median, "mass": median, "lightest": automatic, "heaviest": automatic}


def _figure(energy_kj: float) -> str:
    return f"{energy_kj:.0f}" if energy_kj >= 100 else f"{energy_kj:.3g}"


class _CapacityPage(QuestionPage):
    """A tab whose table lists critical speeds, each of which can be played."""

    def __init__(self, document: Document, question: Section, purpose: str, plot: Plot) -> None:
        columns = [
            Column(tr("Across"), "m", ".2f", tr("Along the fence from the centre of the net")),
            Column(tr("Up"), "m", ".2f", tr("Up the fence from the centre of the net")),
            Column(tr("Mass"), "kg", "g"),
            Column(tr("Stops"), "m/s", ".1f", tr("The fastest block stopped below the first failure")),
            Column(tr("Energy"), "kJ", ".1f"),
            Column(tr("First failure")),
        ]
        table = Table(columns, name=tr("critical speeds"))
        super().__init__(document, question, purpose, plot, table, choices=_placeholders())
        self.add_setting(AngleSketch(), 2)
        table.activated.connect(self._play)
        self.play_button = button(
            tr("Play the failure"), lambda: self._play(table.current_row), tip=tr("Watch the selected row fail in 3D")
        )
        table.add_button(self.play_button)

    def draw(self, answer: CapacityMap) -> None:
        self.table.set_rows(
            (at.across, at.up, at.mass, point.speed, point.energy_kj, tr(point.mode.label) if point.mode else None)
            for at, point in zip(answer.places, answer.points, strict=True)
        )
        self.table.select_row(int(np.argmin([point.energy_kj for point in answer.points])))

    def _play(self, row: int | None) -> None:
        if row is not None and self.is_current:
            point = self.answer.points[row]
            self.document.play(point.impact.changed("speed", point.failed_speed or point.speed))


class FacePage(_CapacityPage):
    def __init__(self, document: Document) -> None:
        purpose = tr(
            "Throws faster and faster blocks at a grid of points until the fence fails at each. The yearly figures "
            "use this map where there is no certified rating."
        )
        plot = Plot(tr("Critical energy (kJ)"), tr("Across from the centre (m)"), tr("Up from the centre (m)"))
        super().__init__(document, FaceQuestion(), purpose, plot)

    def draw(self, answer: CapacityMap) -> None:
        super().draw(answer)
        question, fence = answer.question, answer.fence
        assert isinstance(question, FaceQuestion)
        energies = np.array([point.energy_kj for point in answer.points])
        width, height = fence.net_length / question.columns, fence.height / question.rows
        rows, columns = np.divmod(np.arange(len(energies)), question.columns)
        lefts, bottoms = columns * width - fence.net_length / 2, rows * height - fence.height / 2
        scale = pg.colormap.get("viridis")
        colours = [scale.map(float(energy / (energies.max() or 1)), mode="qcolor") for energy in energies]
        self.plot.item.addItem(
            pg.BarGraphItem(
                x0=lefts, y0=bottoms, width=width, height=height, brushes=colours, pen=theme.colour("surface")
            )
        )
        for left, bottom, point, colour in zip(lefts, bottoms, answer.points, colours, strict=True):
            self.plot.series.append((f"{point.energy_kj:.4g} kJ", left[None] + width / 2, bottom[None] + height / 2))
            if question.columns <= _MOST_LABELLED_COLUMNS:
                figure = f"{'≥ ' * (point.failed_speed is None)}{_figure(point.energy_kj)}"
                ink = QColor("black" if colour.greenF() > 0.6 else "white")
                text = pg.TextItem(figure + "*" * bool(point.warnings), ink, anchor=(0.5, 0.5))
                text.setFont(font_of(12))
                text.setPos(left + width / 2, bottom + height / 2)
                self.plot.item.addItem(text, ignoreBounds=True)
        for share in (0.0, 0.5, 1.0):
            self.plot.add_key(f"{_figure(share * energies.max())} kJ", scale.map(share, mode="qcolor"))
        if any(point.warnings for point in answer.points):
            self.plot.add_key(tr("* see its warning below"), "surface")


class SizePage(_CapacityPage):
    def __init__(self, document: Document) -> None:
        purpose = tr(
            "Finds the critical energy at the centre of the net for several masses. A small, fast block can pierce a "
            "net that stops a large one of the same energy."
        )
        plot = Plot(tr("Critical energy against block size"), tr("Mass (kg)"), tr("Energy (kJ)"), log_x=True)
        super().__init__(document, SizeQuestion(), purpose, plot)

    def draw(self, answer: CapacityMap) -> None:
        super().draw(answer)
        masses, energies = [at.mass for at in answer.places], [point.energy_kj for point in answer.points]
        failed = [
            trial.impact
            for point in answer.points
            for trial in point.trials
            if trial.impact.speed == point.failed_speed
        ]
        self.plot.line(masses, energies, colour="safe")
        self.plot.points(masses, energies, tr("Fastest block stopped"), "safe", size=8)
        self.plot.points(
            [at.mass for at in failed], [at.energy_kj for at in failed], tr("First failure"), "failed", 9, "x"
        )
        self.plot.item.setYRange(0, 1.05 * max([*energies, *(at.energy_kj for at in failed)]))


class ZonePage(QuestionPage):
    def __init__(self, document: Document) -> None:
        purpose = tr(
            "Compares each zone of a module with its centre: by the energy at which it fails and, on a fence with "
            "upslope ropes, by the force in them. A certified rating with no zones of its own takes these."
        )
        plot = Plot(tr("Capacity by zone"), tr("From the centre of the module (m)"), tr("Capacity factor"))
        factors = [tr("Area"), tr("By failure"), tr("By rope force"), tr("Factor")]
        table = Table([Column(tr("Zone")), *(Column(title, format=".2f") for title in factors)], name=tr("zones"))
        super().__init__(document, ZoneQuestion(), purpose, plot, table, choices=_placeholders())
        self.add_setting(AngleSketch(), 2)

    def draw(self, answer: ZoneFactors) -> None:
        zones = answer.zones
        self.table.set_rows(
            (tr(zone.name), zone.area, failure, rope, zone.capacity)
            for zone, failure, rope in zip(
                zones, answer.by_failure, answer.by_rope_force or [None] * len(zones), strict=True
            )
        )
        edges = np.cumsum([0, *(zone.area for zone in zones)]) * answer.module_width / 2
        centres = (edges[1:] + edges[:-1]) / 2
        self.plot.bars(edges, [zone.capacity for zone in zones], tr("Factor"))
        self.plot.points(centres, answer.by_failure, tr("By failure"), 0, size=10)
        if answer.by_rope_force:
            self.plot.points(centres, answer.by_rope_force, tr("By rope force"), 1, size=10, symbol="s")
        self.plot.item.setYRange(0, 1.05)
