"""The page of a study that has its blocks, or typed laws: what was imported, the laws, and how well they fit."""

from collections.abc import Callable
from typing import Any

from PySide6.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget

from talusnet.app.window import Document, Job
from talusnet.app.window.trajectories._charts import Charts
from talusnet.app.window.trajectories._fit import Fit, fit_project
from talusnet.app.window.trajectories._laws import LawEditor
from talusnet.app.window.trajectories._quantities import blocks_in
from talusnet.app.window.widgets import (
    AngleSketch,
    Card,
    ElidedLabel,
    Notices,
    StudyForm,
    button,
    column,
    fill,
    label,
    row,
    scrolled,
    tr,
)


class LoadingPage(QWidget):
    def __init__(
        self, document: Document, charts: Charts, *, browse: Callable[[], object], review: Callable[[], object]
    ) -> None:
        super().__init__()
        self._document = document
        self._job = Job(self)
        self._fitted_for: tuple[Any, ...] = ()
        self.fit: Fit | None = None

        self.origin, self.facts = ElidedLabel("", "heading"), label("", "muted", wrap=False)
        self.review = button(tr("Line, columns and units…"), review, tip=tr("Read the file again in another way"))
        self.remove = button(tr("Remove"), self._remove, tip=tr("Take the imported blocks out of the study"))
        top = row(self.origin, self.facts, None, self.review, self.remove, button(tr("Import a file…"), browse))

        self.charts, self.problem, self.warnings = charts, Notices(), Notices()
        self.assumptions = label("", "muted")
        self._reading = Card(tr("How the file was read"))
        self._reading.add(self.assumptions)
        right = column(self.problem, self.warnings, self.charts, self._reading)
        self.charts.show()
        right.layout().setStretchFactor(self.charts, 1)  # type: ignore[union-attr]

        self.editors: dict[str, LawEditor] = {}
        self.sketch = AngleSketch()
        self.dependence = StudyForm(
            document,
            "loading",
            only=["angle_from", "correlation"],
            choices={
                "angle_from": {
                    "horizontal": tr("Horizontal"),
                    "fence_normal": tr("Fence's normal"),
                    "fence_plane": tr("Fence's plane"),
                },
                "correlation": {None: tr("automatic")},
            },
        )
        self._position = StudyForm(document, only=["fence_position"], choices={"fence_position": {None: tr("median")}})
        left = scrolled(
            column(
                self._card(tr("How blocks arrive"), ("speed", "angle", "mass"), self.dependence, self.sketch),
                self._card(tr("Where they hit"), ("height", "up", "across"), self._position),
                self._card(tr("Direction and spin"), ("plan_angle", "spin")),
                None,
            )
        )
        left.setFixedWidth(372)
        fill(QVBoxLayout(self), top)
        self.layout().addLayout(fill(QHBoxLayout(), left, scrolled(right)), 1)  # type: ignore[union-attr]

    def refresh(self) -> None:
        project, study, crossings = self._document.project, self._document.study, self._document.crossings
        self._describe_file()
        given = set(crossings.quantities) if crossings else set()
        for name, editor in self.editors.items():
            editor.follow(("position" if name == "across" else name) in given)
        self._position.setVisible("position" in given)
        self.sketch.set_convention(study.loading.angle_from)
        inputs = (crossings, study.loading, study.fence_position, study.fence.lean, study.plan)
        if inputs != self._fitted_for:
            if inputs[:1] != self._fitted_for[:1]:
                self._show_fit(Fit())  # nothing of other blocks stays on show meanwhile
            self._fitted_for = inputs
            self._job.start(lambda task: fit_project(project), self._show_fit)
        elif self.fit and not self._job.running:
            self._show_fit(self.fit)

    def forget(self) -> None:
        """Start afresh at the next refresh, as for another study."""
        self._fitted_for = ()

    def _card(self, title: str, names: tuple[str, ...], *more: QWidget) -> Card:
        card = Card(title)
        for name in names:
            self.editors[name] = LawEditor(self._document, name)
            self.editors[name].touched.connect(self.charts.show_quantity)
        for widget in (*(self.editors[name] for name in names), *more):
            card.add(widget)
        return card

    def _describe_file(self) -> None:
        crossings = self._document.crossings
        for widget in (self.review, self.remove, self._reading):
            widget.setVisible(crossings is not None)
        if crossings is None:
            self.origin.setText(tr("No file"))
            self.facts.setText(tr("The laws are typed in."))
            return
        line = crossings.source.line
        if len(crossings.lines) > 1:
            line = tr("{line}, one of {count}").format(line=line, count=len(crossings.lines))
        facts = (blocks_in(crossings), line and tr("line {line}").format(line=line[:40]), crossings.program)
        self.origin.setText(crossings.origin)
        self.facts.setText(" · ".join(filter(None, facts)))
        columns = ", ".join(repr(name) for _, name in crossings.source.columns if name)
        used = [tr("Columns used: {names}.").format(names=columns)] if columns else []
        self.assumptions.setText("\n".join([*used, *crossings.assumptions]))

    def _show_fit(self, fit: Fit) -> None:
        self.fit, crossings = fit, self._document.crossings
        laws, described = (fit.joint.marginals, fit.joint.describe()) if fit.joint else ({}, {})
        for name, editor in self.editors.items():
            editor.show_law(laws.get(name), described.get(name, ""))
        if fit.error and crossings and crossings.speed is not None:
            self.problem.set_notices([fit.error.message], "error")
        else:
            self.problem.set_notices([self._what_is_missing(fit)], "info")
        self.warnings.set_notices(
            [*(crossings.warnings if crossings else ()), *(fit.joint.warnings if fit.joint else ())]
        )
        self.charts.show_fit(fit, self._document.study.loading.angle_from)

    def _what_is_missing(self, fit: Fit) -> str:
        if fit.error is None:
            return ""
        name = (fit.error.field or "").removeprefix("loading.")
        stated = getattr(self._document.study.loading, name, None)
        if name == "speed" and stated is None:
            return tr("To simulate impacts, choose a law for the speed and type its parameters.")
        return fit.error.message

    def _remove(self) -> None:
        self._document.set_project(self._document.project.with_crossings(None), tr("Remove the trajectories"))
