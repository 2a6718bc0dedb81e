"""Shows the tables and charts of an assessment."""

from collections.abc import Iterable

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent

from talusnet.app.window.widgets import Card, Column, Plot, Table, label, tr
from talusnet.core import risk

_LINE_COLOURS: dict[str, int | str] = {
    "Target": "muted",
    "95 % bound": "muted",
    "5 % bound": "muted",
    "Acceptable": 2,
    "Without a fence": "failed",
}
_POINTS: dict[str, tuple[int | str, str, int]] = {
    "This fence": ("text", "d", 12),
    "Required": (2, "o", 10),
    "Largest counted": ("failed", "s", 9),
}


class TableCard(Card):
    """A table at its full height, with its notes; hidden while there is none."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self.table, self.notes = Table(name=name), label("", "small")
        self._shown: risk.Table | None = None
        self.table.view.setSortingEnabled(False)
        self.table.view.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.add(self.table)
        self.add(self.notes)
        self.hide()

    def show_table(self, table: risk.Table | None) -> None:
        self.setVisible(table is not None)
        if table is not None and table != self._shown:
            self._shown = table
            self.set_title(tr(table.title))
            self.table.set_columns(Column(tr(title)) for title in table.columns)
            self.table.set_rows(table.rows)
            self.notes.setText("\n".join(table.notes))
            self.notes.setVisible(bool(table.notes))
            self._fit()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit()

    def _fit(self) -> None:
        view = self.table.view
        bar = view.horizontalScrollBar().sizeHint().height() if sum(view.widths) > self.width() - 28 else 0
        view.setFixedHeight(view.horizontalHeader().sizeHint().height() + view.verticalHeader().length() + bar + 4)


class ChartCard(Plot):
    def __init__(self, title: str) -> None:
        super().__init__(title)
        self.setMinimumHeight(270)

    def show_chart(self, chart: risk.Chart | None, why_not: str) -> None:
        self.clear()
        if chart is None:
            self.set_message(why_not)
            return
        self.set_title(tr(chart.title))
        self.set_labels(tr(chart.x_label), tr(chart.y_label))
        self.set_log(x=chart.log_x, y=chart.log_y)
        for index, series in enumerate(chart.series):
            if series.style == "points":
                colour, symbol, size = _POINTS.get(series.name, ("data", "o", 6))
                self.points(series.x, series.y, tr(series.name), colour, size, symbol)
            else:
                dashed = series.style == "dashed"
                tint = _LINE_COLOURS.get(series.name, index + 1 if dashed else "accent")
                self.line(series.x, series.y, tr(series.name), tint, dashed, 1.4 if dashed else 2)
        self.item.enableAutoRange()


def bullets(sentences: Iterable[str]) -> str:
    return "\n".join(f"•  {tr(sentence)}" for sentence in sentences)
