"""The Report step: who it is from, what it will hold, and its export."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QGridLayout, QHBoxLayout, QProgressBar, QVBoxLayout

from talusnet.app._reporting import export
from talusnet.app.window import Document, Job, Panel, report_error, tr
from talusnet.app.window.report._cover import LOGO_SUFFIXES, Cover
from talusnet.app.window.widgets import (
    Card,
    ElidedLabel,
    Notices,
    StaleBanner,
    Switch,
    ask_save_path,
    button,
    column,
    fill,
    label,
    scrolled,
)
from talusnet.core import InputError
from talusnet.core.report import Outline, governing_impact, outline_report
from talusnet.core.risk import read_kits

_SIDE_WIDTH = 480


class ReportPanel(Panel):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.outline: Outline | None = None  # None while there is nothing to report
        self.job, self._survey = Job(self), Job(self)
        self._saved: Path | None = None
        self.cover, self.problem = Cover(document), Notices()
        side = scrolled(column(self.cover, self._export_card(), None))
        side.setFixedWidth(_SIDE_WIDTH)
        both = fill(QHBoxLayout(), side, spacing=12)
        both.addWidget(scrolled(column(self._contents_card(), None)), 1)
        fill(QVBoxLayout(self), StaleBanner(document), self.problem).addLayout(both, 1)
        self.job.running_changed.connect(self._offer)
        document.opened.connect(self._forget)
        self._forget()

    def _export_card(self) -> Card:
        card, grid = Card(tr("Export")), QGridLayout()
        self.buttons = {}
        kinds = {
            "pdf": (tr("Report as PDF…"), tr("To sign and send"), tr("PDF (*.pdf)")),
            "docx": (tr("Report for Word…"), tr("The same report, to edit"), tr("Word document (*.docx)")),
            "xlsx": (tr("Tables…"), tr("Every table of the report"), tr("Workbook (*.xlsx);;CSV (*.csv)")),
            "pvd": (tr("Frames for ParaView…"), tr("The governing impact"), tr("ParaView collection (*.pvd)")),
        }
        for place, (kind, (text, tip, filters)) in enumerate(kinds.items()):
            self.buttons[kind] = button(text, partial(self._export, kind, filters), primary=kind == "pdf", tip=tip)
            grid.addWidget(self.buttons[kind], *divmod(place, 2))
        self.with_kits = Switch(tr("Compare the kits of my catalogue"))
        self.status, self._bar = ElidedLabel("", "muted"), QProgressBar(minimum=0, maximum=0, textVisible=False)
        self.cancel, self.open = button(tr("Cancel"), self.job.cancel), button(tr("Open"), self._open)
        card.body.addLayout(grid)
        last = fill(QHBoxLayout(), self.cancel, self.open)
        last.insertWidget(0, self.status, 1)
        fill(card.body, self.with_kits, self._bar, last)
        return card

    def _contents_card(self) -> Card:
        self.contents = Card(tr("What the report will hold"))
        self.verdict, self.sections, self.left_out = label("", "headline"), label(), label("", "muted")
        self._left_out_title = label(tr("Left out"), "heading")
        self.blanks = Notices()
        for widget in (self.verdict, self.blanks, self.sections, self._left_out_title, self.left_out):
            self.contents.add(widget)
        return self.contents

    def refresh(self) -> None:
        self.cover.refresh()
        document = self.document
        project, store = document.project, document.store
        if document.run.running or (document.result is not None and not document.result_is_current):
            self._survey.cancel()
            # The banner speaks for results that are out of date.
            self._show(None, tr("The report can be written when the run ends.") if document.run.running else "")
        else:
            self._survey.start(lambda task: outline_report(project, store), self._show, self._refuse)

    def take_file(self, path: Path) -> bool:
        if is_picture := path.suffix.lower() in LOGO_SUFFIXES:
            self.cover.set_logo(path)
        return is_picture

    def _forget(self) -> None:
        self._saved = None
        self._show(None)

    def _refuse(self, error: BaseException) -> None:
        self._show(None, error.message if isinstance(error, InputError) else "")
        if not isinstance(error, InputError):
            report_error(self, error)

    def _show(self, outline: Outline | None, problem: str = "") -> None:
        self.outline = outline
        self.problem.set_notices([problem], "info")
        self.contents.setVisible(outline is not None)
        if outline:
            details = self.document.study.report
            blank = [tr(details.facts(name).label).lower() for name, text in details if name != "logo" and not text]
            self.blanks.set_notices([tr("Not yet named: {}.").format(", ".join(blank))] if blank else [], "info")
            self.verdict.setText(tr(outline.verdict))
            self.sections.setText(
                "\n".join(f"{place}.  {tr(title)}" for place, title in enumerate(outline.sections, 1))
            )
            self.left_out.setText("\n".join(f"{tr(title)}. {tr(why)}" for title, why in outline.left_out.items()))
            self._left_out_title.setVisible(bool(outline.left_out))
        self._offer()

    def _offer(self) -> None:
        busy, result = self.job.running, self.document.result
        has_frames = result is not None and governing_impact(result) is not None
        for kind, item in self.buttons.items():
            item.setEnabled(self.outline is not None and not busy and (kind != "pvd" or has_frames))
        self.with_kits.setVisible(self.document.study.site.is_described)
        self._bar.setVisible(busy)
        self.cancel.setVisible(busy)
        self.open.setVisible(self._saved is not None and not busy)
        saved = tr("Saved {name}").format(name=self._saved.name) if self._saved else ""
        self.status.setText(tr("Writing…") if busy else saved)

    def _export(self, kind: str, filters: str) -> None:
        self.buttons[kind].setFocus()  # enters a name that is still being typed
        name = f"{self.document.study.title or self.document.name}.{kind}"
        if path := ask_save_path(self, tr("Export"), filters, name):
            project, store, with_kits = self.document.project, self.document.store, self.with_kits.isChecked()
            self._saved = None
            self.job.start(
                lambda task: export(
                    project, store, [path], kits=read_kits() if with_kits else (), cancelled=task.cancelled
                ),
                lambda _: self._note_saved(path),
            )

    def _note_saved(self, path: Path) -> None:
        self._saved = path
        self._offer()
        self.document.notify(self.status.text())

    def _open(self) -> None:
        if self._saved:
            QDesktopServices.openUrl(QUrl.fromLocalFile(self._saved))
