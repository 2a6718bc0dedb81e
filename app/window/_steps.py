"""The steps of a study, and the list of them down the side of the window."""

import importlib
from dataclasses import dataclass

from PySide6.QtCore import QPointF, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QAbstractButton, QFrame, QVBoxLayout

from talusnet.app.window._document import Document, StepState
from talusnet.app.window._panel import Panel
from talusnet.app.window.widgets import fill, font_of, icon, theme, tooltip, tr

START = "start"


@dataclass(frozen=True)
class Step:
    """`name` is also that of the subpackage, which exports the class `NamePanel`."""

    name: str
    title: str
    purpose: str

    @property
    def module(self) -> str:
        return f"talusnet.app.window.{self.name}"

    def build(self, document: Document) -> Panel:
        return getattr(importlib.import_module(self.module), f"{self.name.title()}Panel")(document)


def all_steps() -> dict[str, Step]:
    steps = (
        Step("trajectories", tr("Trajectories"), tr("How fast, how steep and how heavy the blocks arrive")),
        Step("fence", tr("Fence"), tr("The structure, the ground and the block")),
        Step("plan", tr("Plan"), tr("Which impacts to simulate")),
        Step("results", tr("Results"), tr("How likely a block is to get through")),
        Step("playback", tr("Playback"), tr("Watch one impact")),
        Step("questions", tr("Questions"), tr("What the fence can take, and what would make it good enough")),
        Step("design", tr("Design"), tr("The yearly risk and the code checks")),
        Step("report", tr("Report"), tr("The study as a document for the client")),
    )
    return {step.name: step for step in steps}


class _Entry(QAbstractButton):
    def __init__(self, title: str, tip: str) -> None:
        super().__init__()
        self.setText(title)
        self.setToolTip(tooltip(tip))
        self.setCheckable(True)
        self.setAutoExclusive(True)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setAttribute(Qt.WidgetAttribute.WA_Hover)

    def sizeHint(self) -> QSize:
        return QSize(170, 48)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            if self.isChecked() or self.underMouse() or self.hasFocus():
                painter.setPen(QPen(theme.colour("accent")) if self.hasFocus() else Qt.PenStyle.NoPen)
                painter.setBrush(theme.colour("selection" if self.isChecked() else "hover"))
                painter.drawRoundedRect(QRectF(self.rect()).adjusted(0.5, 0.5, -0.5, -0.5), 7, 7)
            self._paint_badge(painter)
            caption, role = self._caption()
            painter.setPen(theme.colour("text"))
            painter.setFont(font_of(13, bold=True))
            painter.drawText(QPointF(46, 21), self.text())
            painter.setPen(theme.colour(role))
            painter.setFont(font_of(11))
            painter.drawText(QPointF(46, 36), caption)

    def _paint_badge(self, painter: QPainter) -> None:
        icon("talusnet").paint(painter, 8, 9, 30, 30)

    def _caption(self) -> tuple[str, str]:
        return tr("Start page"), "muted"


class _StepEntry(_Entry):
    def __init__(self, step: Step, number: int) -> None:
        super().__init__(step.title, f"{step.purpose} (Ctrl+{number})")
        self._number = number
        self.state = StepState.EMPTY

    def set_state(self, state: StepState) -> None:
        self.state = state
        self.setAccessibleDescription(self._caption()[0])
        self.update()

    def _paint_badge(self, painter: QPainter) -> None:
        colour, is_ready = theme.colour(self._caption()[1]), self.state is StepState.READY
        circle = QRectF(11, 12, 24, 24)
        ring = theme.colour("outline") if self.state is StepState.EMPTY else colour
        painter.setPen(
            QPen(ring, 1.5, Qt.PenStyle.DashLine if self.state is StepState.STALE else Qt.PenStyle.SolidLine)
        )
        painter.setBrush(colour if is_ready else Qt.BrushStyle.NoBrush)
        painter.drawEllipse(circle)
        painter.setPen(theme.colour("surface") if is_ready else colour)
        painter.setFont(font_of(12, bold=True))
        painter.drawText(circle, Qt.AlignmentFlag.AlignCenter, str(self._number))

    def _caption(self) -> tuple[str, str]:
        return {
            StepState.EMPTY: (tr("Empty"), "muted"),
            StepState.READY: (tr("Ready"), "ready"),
            StepState.STALE: (tr("Out of date"), "warning"),
        }[self.state]


class StepList(QFrame):
    chosen = Signal(str)

    def __init__(self, document: Document, steps: dict[str, Step]) -> None:
        super().__init__()
        self._document = document
        self.setProperty("role", "sidebar")
        self.setFixedWidth(184)
        self._steps = {name: _StepEntry(step, number) for number, (name, step) in enumerate(steps.items(), 1)}
        self.entries = {START: _Entry("Talusnet", tr("Examples and recent studies (Ctrl+0)")), **self._steps}
        layout = fill(QVBoxLayout(self), *self.entries.values(), None, spacing=2, margin=8)
        layout.insertSpacing(1, 10)
        for name, entry in self.entries.items():
            entry.clicked.connect(lambda _=False, name=name: self.chosen.emit(name))
        document.status_changed.connect(self._follow)
        self._follow()

    def _follow(self) -> None:
        for name, entry in self._steps.items():
            entry.set_state(self._document.state(name))
