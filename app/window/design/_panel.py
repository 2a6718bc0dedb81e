"""The Design step, which assesses the study on another thread after every change, and while a number is typed."""

from contextlib import suppress
from pathlib import Path

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QTabWidget, QVBoxLayout

from talusnet.app.window import Document, Job, Panel
from talusnet.app.window._errors import report_error
from talusnet.app.window.design._kits import KitsPage, users_kits
from talusnet.app.window.design._page import Findings, Page
from talusnet.app.window.design._pages import CapacityPage, CodesPage, NotesPage, ResidualPage
from talusnet.app.window.design._site import SitePage
from talusnet.app.window.design._summary import Summary
from talusnet.app.window.widgets import Notices, TextField, fill, parse_number, tr
from talusnet.core import InputError
from talusnet.core.risk import mass_chart, mass_law
from talusnet.core.study import Project, StudyStore, assess_study

_TYPING_PAUSE_MS = 150
_TABLE_SUFFIXES = (".csv", ".txt", ".tsv", ".dat", ".xlsx", ".xls", ".ods")


class DesignPanel(Panel):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.job, self.findings = Job(self), Findings()
        self.summary, self.problem, self.tabs = Summary(), Notices(), QTabWidget()
        self.site, self.capacity, self.codes = SitePage(document), CapacityPage(document), CodesPage(document)
        self.kits, self.residual, self.notes = KitsPage(document), ResidualPage(document), NotesPage(document)
        for page, title in (
            (self.site, tr("Site")),
            (self.capacity, tr("Capacity and target")),
            (self.codes, tr("Codes")),
            (self.kits, tr("Kits")),
            (self.residual, tr("Residual risk")),
            (self.notes, tr("Assumptions")),
        ):
            self.tabs.addTab(page, title)
        fill(QVBoxLayout(self), self.summary, self.problem, spacing=6).addWidget(self.tabs, 1)
        self.tabs.currentChanged.connect(self._show_page)
        self.kits.catalogue_changed.connect(self.refresh_soon)
        self._typing = QTimer(self, singleShot=True, interval=_TYPING_PAUSE_MS)
        self._typing.timeout.connect(self.refresh_soon)
        document.opened.connect(self._forget)
        self._forget()

    def refresh(self) -> None:
        self._follow_typing()
        project, store = self._as_typed(), self.document.store
        self.job.start(lambda task: _assess(project, store), self._show, self._fail)

    def take_file(self, path: Path) -> bool:
        if self.tabs.currentWidget() is not self.site or path.suffix.lower() not in _TABLE_SUFFIXES:
            return False
        self.site.open_survey(path)
        return True

    def shutdown(self) -> None:
        self._typing.stop()

    def _follow_typing(self) -> None:
        for field in self.findChildren(TextField):
            for signal in (field.textEdited, field.reverted, field.editingFinished):
                signal.connect(self._wait_for_pause, Qt.ConnectionType.UniqueConnection)

    def _wait_for_pause(self) -> None:
        self._typing.start()

    def _as_typed(self) -> Project:
        """Return the project with the number that is being typed, which joins the study only once it is entered."""
        field = self.focusWidget()
        if isinstance(field, TextField) and field.isModified():
            with suppress(InputError):
                return self.document.project.changed(field.objectName(), parse_number(field.text()))
        return self.document.project

    def _forget(self) -> None:
        self._show(Findings())

    def _fail(self, error: BaseException) -> None:
        self._show(Findings(problem=tr("The figures could not be computed.")))
        report_error(self, error)

    def _show(self, findings: Findings) -> None:
        self.findings = findings
        result = findings.result
        self.summary.setVisible(result is not None)
        if result:
            self.summary.show_result(result)
        if findings.problem and not self.document.study.site.is_described:
            self.problem.set_notices(
                [tr("Say how often blocks fall, and how heavy they are, for a yearly figure.")], "info"
            )
        else:
            self.problem.set_notices([findings.problem])
        count = len(result.warnings) if result else 0
        title = tr("Warnings ({count}) and assumptions").format(count=count) if count else tr("Assumptions")
        self.tabs.setTabText(self.tabs.indexOf(self.notes), title)
        self._show_page()

    def _show_page(self) -> None:
        page = self.tabs.currentWidget()
        assert isinstance(page, Page)
        if page.layout() is None:
            page.build()
            self._follow_typing()
        page.show_findings(self.findings)


def _assess(project: Project, store: StudyStore) -> Findings:
    kits, kits_problem = users_kits()
    law, charts = None, {}
    try:
        law, charts = mass_law(project.study.site), {"mass": mass_chart(project.study.site)}
        result = assess_study(project, store, kits=kits)
    except InputError as error:
        return Findings(law=law, charts=charts, problem=error.message, kits=kits, kits_problem=kits_problem)
    tables = {table.key: table for table in result.tables()}
    return Findings(result=result, law=law, tables=tables, charts=result.charts, kits=kits, kits_problem=kits_problem)
