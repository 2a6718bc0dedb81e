"""The Plan step: how the impacts are chosen, what they are, and their run."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QSplitter, QVBoxLayout

from talusnet.app.window import Document, Job, Panel, StepState, tr
from talusnet.app.window.plan._outlook import Outlook, describe_cost, look_ahead
from talusnet.app.window.plan._settings import ComputersCard, MethodCard, VariablesCard
from talusnet.app.window.results import ImpactChart, ImpactTable, Scatter
from talusnet.app.window.widgets import (
    Card,
    EmptyState,
    Notices,
    RunBar,
    ask_open_path,
    ask_save_path,
    button,
    column,
    fill,
    label,
    row,
    scrolled,
    tooltip,
    write_whole,
)
from talusnet.core._words import percent
from talusnet.core.impact import Impact, ImpactResult
from talusnet.core.study import StudyResult, import_responses, plan_csv

_SETTINGS_WIDTH = 372


class PlanPanel(Panel):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.outlook = Outlook()
        self._job, self._exchange = Job(self), Job(self)
        self._asked: object = None
        self.empty = EmptyState(
            tr("No blocks yet"),
            tr("Import trajectories, or type in the laws of speed and angle. The impacts are planned from them."),
            tr("Go to the trajectories"),
            lambda: document.show_step("trajectories"),
        )
        self.method, self.variables = MethodCard(document), VariablesCard(document)
        self.computers, self.warnings = ComputersCard(document), Notices()
        settings = scrolled(column(self.method, self.variables, self.computers, self.warnings, None))
        settings.setFixedWidth(_SETTINGS_WIDTH)
        settings.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)

        self.cost, self.so_far, self.problem = label("", "heading"), label("", "muted"), Notices()
        self.run_bar = RunBar(document)
        self.see_results = button(tr("See the results"), lambda: document.show_step("results"))
        run = Card()
        self._run_line = line = fill(QHBoxLayout(), spacing=16)
        line.addLayout(fill(QVBoxLayout(), self.cost, self.so_far, spacing=2), 1)
        line.addWidget(self.run_bar, 1)
        line.addWidget(self.see_results)
        fill(run.body, line, self.problem)

        self.chart = ImpactChart(tr("Impacts over the arriving blocks"))
        self.table = ImpactTable(document, tr("planned impacts"), detailed=False)
        self.export, self.take = (
            button(tr("Export for another solver…"), self._export),
            button(tr("Import its G…"), self._import),
        )
        self.table.add_button(row(self.export, self.take, spacing=4))
        views = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        for view, share in ((self.chart, 3), (self.table, 2)):
            views.addWidget(view)
            views.setStretchFactor(views.count() - 1, share)
        views.setSizes([600, 380])
        right = fill(QVBoxLayout(), run)
        right.addWidget(views, 1)
        self._content = row(settings, right, spacing=12)
        fill(QVBoxLayout(self), self.empty, self._content)
        self.chart.axes_changed.connect(self._show_impacts)
        self.chart.picked.connect(self.table.select_row)
        self.computers.changed.connect(self.refresh_soon)

    def refresh(self) -> None:
        document = self.document
        has_blocks = document.state("plan") is not StepState.EMPTY
        self.empty.setVisible(not has_blocks)
        self._content.setVisible(has_blocks)
        if not has_blocks:
            return
        self.method.follow()
        self.computers.follow()
        project, store, options = document.project, document.store, document.run.options
        # The store gains impacts during a run, so the cost is looked at again when one ends.
        asked = (project.result_key, store, options, document.run.running or document.run.done)
        if asked != self._asked:
            is_same_plan = isinstance(self._asked, tuple) and self._asked[0] == project.result_key
            if not is_same_plan:
                self.outlook = Outlook()
            self._asked = asked
            self._job.start(lambda task: look_ahead(project, store, options["workers"]), self._take_outlook)
        self._show_run()
        self._show_impacts()

    def _take_outlook(self, outlook: Outlook) -> None:
        self.outlook = outlook
        self.variables.show_variables(outlook.variables)
        self.warnings.set_notices(outlook.variables.law.warnings if outlook.variables else ())
        self.refresh_soon()

    def _show_run(self) -> None:
        document, outlook = self.document, self.outlook
        run, is_adaptive = document.run, document.study.plan.method == "adaptive"
        self.problem.set_notices([outlook.problem], "error")
        self._run_line.setStretchFactor(self.run_bar, int(bool(run.status or run.error)))
        self.run_bar.setEnabled(not outlook.problem)
        self.see_results.setVisible(document.result_is_current and not run.running)
        if outlook.cost:
            self.cost.setText(describe_cost(outlook.cost, on_cluster=bool(run.options["scheduler"])))
        else:
            self.cost.setText(tr("This plan cannot be run") if outlook.problem else tr("Planning…"))
        text = ""
        if (result := document.result) and document.result_is_current and not run.running:
            text = "" if result.source == "solver" else tr("G comes from {file}").format(file=result.source)
        elif run.estimate is not None and not np.isnan(run.estimate.probability):
            low, high = map(percent, run.estimate.interval)
            text = tr("Failure probability so far: {low} to {high}").format(low=low, high=high)
        elif is_adaptive and outlook.cost:
            text = tr("Only the first batch is known in advance.")
        self.so_far.setText(text)
        self.so_far.setVisible(bool(text))
        why_not = tr("An adaptive plan chooses its impacts as it goes. Take collocation or Monte Carlo.")
        for action, tip in (
            (self.export, tr("Save the impacts as CSV, to simulate them with another solver")),
            (self.take, tr("Read that CSV back, with a column G added")),
        ):
            action.setEnabled(bool(outlook.cost) and not is_adaptive and not run.running)
            action.setToolTip(tooltip(why_not if is_adaptive else tip))

    def _impacts(self) -> tuple[Sequence[Impact], Sequence[ImpactResult | None]]:
        """Return the impacts to show, and the result of each that has one."""
        document, run = self.document, self.document.run
        if document.result and document.result_is_current and not run.running:
            return [item.impact for item in document.result.impacts], document.result.impacts
        impacts = run.planned or self.outlook.impacts
        finished = {**(self.outlook.stored or {}), **{item.impact: item for item in run.finished_impacts}}
        return impacts, [finished.get(impact) for impact in impacts]

    def _show_impacts(self) -> None:
        outlook = self.outlook
        impacts, results = self._impacts()
        self.table.show_impacts(impacts, results)
        if outlook.variables is None or outlook.blocks is None:
            self.chart.clear()
            self.chart.set_message(
                tr("Nothing to draw until the plan is mended.") if outlook.problem else tr("Planning…")
            )
            return
        scatter = Scatter(
            variables=tuple("up" if name == "height" else name for name in outlook.variables.law.variables),
            blocks=outlook.blocks[0],
            blocks_name=outlook.blocks[1],
            impacts={name: np.array([getattr(item, name) for item in impacts]) for name in Impact.model_fields},
            modes=[item.mode if item else None for item in results],
        )
        self.chart.show_scatter(scatter)

    def _export(self) -> None:
        if path := ask_save_path(self, tr("Export the plan"), tr("CSV (*.csv)"), tr("plan")):
            project, saved = self.document.project, tr("Saved {name}. Add a column G to it, then import it.")
            self._exchange.start(
                lambda task: write_whole(path, plan_csv(project).encode()),
                lambda _: self.document.notify(saved.format(name=path.name)),
            )

    def _import(self) -> None:
        if path := ask_open_path(self, tr("Import G from another solver"), tr("Tables (*.csv *.txt *.xlsx *.ods)")):
            project, store = self.document.project, self.document.store
            self._exchange.start(lambda task: import_responses(project, path, store), self._take_result)

    def _take_result(self, result: StudyResult) -> None:
        self.document.set_result(result)
        self.document.show_step("results")
