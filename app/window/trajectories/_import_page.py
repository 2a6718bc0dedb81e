"""The page on which a file is previewed, its questions are answered, and its blocks are taken into the study."""

from pathlib import Path
from typing import Any

from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QHBoxLayout, QProgressBar, QVBoxLayout, QWidget

from talusnet.app.window import Document, Job
from talusnet.app.window.trajectories._figures import FiguresTable
from talusnet.app.window.trajectories._mapping import MappingForm
from talusnet.app.window.trajectories._quantities import blocks_in, name_of
from talusnet.app.window.widgets import (
    Card,
    Column,
    ElidedLabel,
    Notices,
    Switch,
    Table,
    ask_trajectory_file,
    button,
    column,
    fill,
    label,
    restyle,
    row,
    scrolled,
    showing_problems,
    tr,
)
from talusnet.core import InputError
from talusnet.core.loading import VARIABLES, Law
from talusnet.core.study import Project
from talusnet.core.trajectories import (
    Columns,
    Crossings,
    Preview,
    Statistics,
    TrajectorySource,
    preview_crossings,
    save_mapping,
)


class ImportPage(QWidget):
    """The study stays as it is until `confirm` is pressed."""

    previewed = Signal()
    finished = Signal(bool)  # whether the blocks were taken

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._job = Job(self)
        self._job.running_changed.connect(self._show_busy)
        # The page is laid out before reading starts: beside a busy thread, that takes several times as long.
        self._starter = QTimer(self, singleShot=True, interval=0)
        self._starter.timeout.connect(self._read)
        self._content: str | None = None
        self._marked: QWidget | None = None
        self.source = TrajectorySource()
        self.preview: Preview | None = None

        self.origin, self.program = ElidedLabel("", "heading"), label("", "muted", wrap=False)
        self._busy = QProgressBar(minimum=0, maximum=0, textVisible=False)
        self._busy.setFixedWidth(110)
        self._busy.setAccessibleName(tr("Reading the file"))
        self.locate = button(tr("Find the file…"), self._locate, tip=tr("Read another file with these settings"))
        self.cancel = button(tr("Cancel"), self.leave)
        self.confirm = button("", self._confirm, primary=True)
        top = row(self.origin, self.program, None, self._busy, self.locate, self.cancel, self.confirm)

        self.form = MappingForm()
        self.form.edited.connect(self._edit)
        self.form.save_asked.connect(self._save_mapping)
        self._left = scrolled(self.form)
        self._left.setFixedWidth(400)

        self.problem, self.warnings, self.refit = Notices(), Notices(), Switch()
        self.rows = Table(name=tr("first rows"))
        self.rows.view.setSortingEnabled(False)
        self.figures, self.assumptions = FiguresTable(), label("", "muted")
        self._rows_card, self._result_card = Card(tr("First rows, as written")), Card(tr("What Talusnet reads"))
        self._rows_card.add(self.rows, 1)
        self._rows_card.setMinimumHeight(190)
        result = fill(QHBoxLayout(), spacing=14)
        result.addWidget(self.figures, 1)
        result.addWidget(column(self.assumptions, None), 1)
        self._result_card.body.addLayout(result)
        right = column(self.problem, self.warnings, self.refit, self._rows_card, self._result_card, None)
        layout: Any = right.layout()
        layout.setStretchFactor(self._rows_card, 1000)
        page = fill(QVBoxLayout(self), top)
        page.addLayout(fill(QHBoxLayout(), self._left, scrolled(right)), 1)

    def begin(self, source: TrajectorySource, content: str | None = None) -> None:
        self.source, self._content, self.preview = source, content, None
        self.origin.setText(Path(source.file).name or tr("Pasted cells"))
        self.program.setText("")
        self.confirm.setText(tr("Use these blocks"))
        self.refit.setChecked(True)
        self.problem.set_notices([tr("Reading the file…")], "info")
        for widget in (self.warnings, self.refit, self._left, self._rows_card, self._result_card, self.locate):
            widget.hide()
        self._left.verticalScrollBar().setValue(0)
        self._job.cancel()
        self._show_busy(True)
        self._starter.start()

    def leave(self, *, confirmed: bool = False) -> None:
        self._starter.stop()
        self._job.cancel()
        self.preview = self._content = None
        self.finished.emit(confirmed)

    def _read(self) -> None:
        source, content = self.source, self._content

        def work(task: Any) -> tuple[Preview, dict[str, Statistics]]:
            preview = preview_crossings(source, content=content, cancelled=task.cancelled)
            if preview.crossings is None:
                return preview, {}
            _ = Project(crossings=preview.crossings).result_key  # hashes the rows here, and not on confirming
            return preview, preview.crossings.statistics()

        self._job.start(work, self._show)

    def _show_busy(self, busy: bool) -> None:
        self._busy.setVisible(busy)
        self.confirm.setEnabled(False)

    def _show(self, outcome: tuple[Preview, dict[str, Statistics]]) -> None:
        self.preview = preview = outcome[0]
        crossings, problem = preview.crossings, preview.problem
        self.form.show_preview(self.source, preview)
        self.program.setText(tr("recognised as {program}").format(program=preview.program) if preview.program else "")
        self._show_problem(problem)
        is_lost = problem is not None and problem.field == "file"
        self.locate.setVisible(is_lost or bool(problem and not problem.field))
        self.locate.setText(tr("Find the file…") if is_lost else tr("Choose another file…"))
        self._left.setVisible(problem is None or self._marked is not None or bool(preview.names and problem.line))
        self._show_rows(preview)
        self.warnings.set_notices([*self._changes(crossings), *crossings.warnings] if crossings else [])
        self._result_card.setVisible(crossings is not None)
        self.confirm.setEnabled(crossings is not None)
        typed = self._typed_laws(crossings) if crossings else []
        self.refit.setVisible(bool(typed))
        if crossings:
            names = ", ".join(name_of(name).lower() for name in typed if name != "correlation") or tr("correlation")
            self.refit.setText(tr("Let these blocks replace what is typed in: {names}").format(names=names))
            self.confirm.setText(tr("Use {blocks}").format(blocks=blocks_in(crossings)))
            self.figures.show_figures(outcome[1])
            self.assumptions.setText("\n\n".join(crossings.assumptions))
            self.previewed.emit()

    def _show_rows(self, preview: Preview) -> None:
        roles = {name: tr(Columns.facts(role).label) for role, name in preview.columns.items()}
        self.rows.set_columns(Column(name, tip=roles.get(name, tr("Not used"))) for name in preview.names)
        self.rows.set_rows((*cells, *[""] * (len(preview.names) - len(cells))) for cells in preview.rows)
        self._rows_card.setVisible(bool(preview.names))

    def _show_problem(self, problem: InputError | None) -> None:
        """Say what is wrong, and mark the field that answers it."""
        editor = self.form.editor(problem.field) if problem and problem.field else None
        for widget, marked in ((self._marked, False), (editor, True)):
            if widget:
                restyle(widget, "invalid", marked)
        self._marked = editor
        text = tr(problem.message) if problem else ""
        if problem and problem.line:
            text = tr("Line {line}: {problem}").format(line=problem.line, problem=text)
        self.problem.set_notices([text], "warning" if editor else "error")
        if editor:
            editor.setFocus()
            QTimer.singleShot(0, editor, lambda: self._left.ensureWidgetVisible(editor, 0, 90))

    def _changes(self, crossings: Crossings) -> list[str]:
        held = self._document.crossings
        if held and held.origin == crossings.origin and held.sha256 != crossings.sha256 and self.source.file:
            return [tr("This file differs from the one of the same name that the study holds.")]
        return []

    def _edit(self, path: str, value: Any) -> None:
        source = self.source
        try:
            if path in ("sheet", "mapping"):  # columns that were stated belong to the table or the mapping before
                source = source.changed("columns", Columns())
            if path in ("sheet", "columns.line"):
                source = source.changed("line", None)
            if path.startswith("columns.") and value and self.preview:
                for role in (role for role, name in self.preview.columns.items() if name == value):
                    source = source.changed(f"columns.{role}", "")
            self.source = source.changed(path, value)
        except InputError as error:
            self.form.conventions.show_error(path, tr(error.message))
        else:
            self._read()

    def _locate(self) -> None:
        if path := ask_trajectory_file(self):
            is_lost = bool(self.preview and self.preview.problem and self.preview.problem.field == "file")
            self.begin((self.source if is_lost else TrajectorySource()).changed("file", str(path)))

    def _save_mapping(self, name: str) -> None:
        if self.preview and self.preview.crossings:
            with showing_problems(self):
                save_mapping(name, self.preview.crossings.source)
                self.form.show_preview(self.source, self.preview)
                self._document.notify(tr("The mapping {name} is saved.").format(name=name))

    def _typed_laws(self, crossings: Crossings) -> list[str]:
        """Return the loading's fields that would win over these blocks, leaving the import with no effect on them."""
        loading = self._document.study.loading
        stated = {name: getattr(loading, name) for name in VARIABLES if name in crossings.quantities}
        names = [n for n, law in stated.items() if isinstance(law, float) or (isinstance(law, Law) and law.marginal())]
        return names + ["correlation"] * (loading.correlation is not None and crossings.correlation is not None)

    def _confirm(self) -> None:
        if self.preview is None or (crossings := self.preview.crossings) is None:
            return
        project = self._document.project.with_crossings(crossings)
        for name in self._typed_laws(crossings) if self.refit.isChecked() else ():
            is_fitted_anyway = name in ("speed", "angle", "mass", "correlation")
            project = project.changed(f"loading.{name}", None if is_fitted_anyway else "best")
        self._document.set_project(project, tr("Import trajectories"))
        self.leave(confirmed=True)
