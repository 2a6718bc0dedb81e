"""The Results step: the failure probability first, with its warnings, then the evidence."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QTabWidget, QVBoxLayout

from talusnet.app.window import Document, Panel, tr
from talusnet.app.window.results._compare_page import ComparePage
from talusnet.app.window.results._evidence_pages import CausesPage, ConvergencePage, ImpactsPage
from talusnet.app.window.results._page import Page
from talusnet.app.window.results._response_pages import LimitPage, ResponsePage
from talusnet.app.window.results._summary import Summary
from talusnet.app.window.widgets import EmptyState, Notices, StaleBanner, column, fill, label, scrolled
from talusnet.core.study import StudyResult

_WARNINGS_WIDTH = 290


class ResultsPanel(Panel):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.empty = EmptyState("", "", tr("Go to the plan"), lambda: document.show_step("plan"))
        self.banner, self.summary, self.tabs = StaleBanner(document), Summary(), QTabWidget()
        self.warnings, self.assumptions = Notices(), Notices()
        self._titles = (label("", "heading"), label("", "heading"))
        for title in self._titles:
            title.setContentsMargins(0, 6, 0, 6)
        self._side = scrolled(column(self._titles[0], self.warnings, self._titles[1], self.assumptions, None))
        self._side.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._side.setFixedWidth(_WARNINGS_WIDTH)
        # Each page is built when it is first shown, since a chart takes tens of milliseconds to make.
        self._kinds: dict[type[Page], str] = {
            LimitPage: tr("Where it fails"),
            ResponsePage: tr("Response G"),
            CausesPage: tr("Causes"),
            ConvergencePage: tr("Convergence"),
            ImpactsPage: tr("Impacts"),
            ComparePage: tr("Compare"),
        }
        self._pages: dict[type[Page], Page] = {}
        for name in self._kinds.values():
            self.tabs.addTab(column(), name)
        lower = fill(QHBoxLayout(), spacing=12)
        lower.addWidget(self.tabs, 1)
        lower.addWidget(self._side)
        fill(QVBoxLayout(self), self.banner, self.empty, self.summary).addLayout(lower, 1)
        self.summary.keep.clicked.connect(self._keep)
        self.tabs.currentChanged.connect(self.refresh_soon)

    def show_page(self, place: int) -> Page:
        """Turn to the tab at `place`, and return its page."""
        self.tabs.setCurrentIndex(place)
        kind = list(self._kinds)[place]
        if kind not in self._pages:
            self._pages[kind] = kind(self.document)
            self.tabs.currentWidget().layout().addWidget(self._pages[kind])  # type: ignore[union-attr]
        return self._pages[kind]

    def prepare(self) -> None:
        self.show_page(self.tabs.currentIndex())

    def _compare_page(self) -> ComparePage:
        page = self.show_page(self.tabs.count() - 1)
        assert isinstance(page, ComparePage)
        return page

    def _keep(self) -> None:
        self._compare_page().keep()

    def _show_warnings(self, result: StudyResult | None) -> None:
        standing = result.assumptions if result else ()
        found = [text for text in result.warnings if text not in standing] if result else []
        self.warnings.set_notices(found)
        self.assumptions.set_notices(standing, "info")
        headings = (tr("Warnings ({count})"), tr("Assumptions ({count})"))
        for title, heading, texts in zip(self._titles, headings, (found, standing), strict=True):
            title.setText(heading.format(count=len(texts)))
            title.setVisible(bool(texts))
        self._side.setVisible(bool(found or standing))

    def refresh(self) -> None:
        document, result, last = self.document, self.document.result, self.tabs.count() - 1
        self.empty.setVisible(result is None)
        self.summary.setVisible(result is not None)
        self.tabs.setVisible(result is not None or bool(document.kept))
        self._show_warnings(result)
        for place in range(last):
            self.tabs.setTabEnabled(place, result is not None or not document.kept)
        kept = tr("Compare ({count})").format(count=len(document.kept))
        self.tabs.setTabText(last, kept if document.kept else tr("Compare"))
        if result is not None:
            self.summary.show_result(result, current=document.result_is_current)
            self.show_page(self.tabs.currentIndex()).show_result(result)
            return
        if document.run.running:
            self.empty.set_text(tr("Simulating…"), document.run.status)
        else:
            self.empty.set_text(tr("No result yet"), tr("Run the plan to get the probability that a block gets past."))
        if document.kept:
            self._compare_page().show_result(None)
