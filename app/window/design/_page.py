"""What the tabs of the Design step share."""

from dataclasses import dataclass, field
from typing import Any

from PySide6.QtWidgets import QHBoxLayout, QWidget

from talusnet.app.window import Document
from talusnet.app.window.design._views import ChartCard, TableCard
from talusnet.app.window.widgets import Card, StudyForm, column, fill, scrolled, tr
from talusnet.core.risk import Chart, MassLaw, Rating, RiskAssessment, Table

_FORM_WIDTH = 392


@dataclass(frozen=True, kw_only=True)
class Findings:
    """As much as can be said of the study: the mass law alone needs no speed or height."""

    result: RiskAssessment | None = None
    law: MassLaw | None = None
    tables: dict[str, Table] = field(default_factory=dict)
    charts: dict[str, Chart] = field(default_factory=dict)
    problem: str = ""
    kits: tuple[Rating, ...] = ()
    kits_problem: str = ""


class Page(QWidget):
    """Inputs on the left, and what follows from them on the right."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.tables: dict[str, TableCard] = {}
        self.charts: dict[str, ChartCard] = {}

    def build(self) -> None:
        """Make the widgets. Called on the first visit, since making all six tabs at once would stall the window."""
        raise NotImplementedError

    def form(self, path: str, **options: Any) -> StudyForm:
        return StudyForm(self.document, path, **options)

    def table(self, key: str) -> TableCard:
        return self.tables.setdefault(key, TableCard(key))

    def chart(self, key: str, title: str) -> ChartCard:
        return self.charts.setdefault(key, ChartCard(title))

    def lay_out(self, inputs: list[Card], outputs: list[QWidget]) -> None:
        left, right = column(*inputs, None), column()
        layout: Any = right.layout()
        for widget in outputs:
            layout.addWidget(widget, int(bool(self.charts) and not isinstance(widget, TableCard)))
        layout.addStretch(0 if self.charts else 1)
        form = scrolled(left)
        form.setFixedWidth(_FORM_WIDTH)
        fill(QHBoxLayout(self), form, scrolled(right), spacing=10)

    def show_findings(self, findings: Findings) -> None:
        for key, card in self.tables.items():
            card.show_table(findings.tables.get(key))
        for key, chart in self.charts.items():
            chart.show_chart(findings.charts.get(key), self.why_no_chart(findings))

    def why_no_chart(self, findings: Findings) -> str:
        return tr("Complete the site to see this chart.")


def card(title: str, *widgets: QWidget) -> Card:
    box = Card(title)
    for widget in widgets:
        box.add(widget)
    return box
