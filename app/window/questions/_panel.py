"""The step that asks what the fence can take, and what would make it good enough."""

from PySide6.QtWidgets import QTabWidget, QVBoxLayout

from talusnet.app.window import Document, Panel, StepState, tr
from talusnet.app.window.questions._capacity_pages import FacePage, SizePage, ZonePage
from talusnet.app.window.questions._page import QuestionPage
from talusnet.app.window.questions._sweep_page import SweepPage
from talusnet.app.window.widgets import fill


class QuestionsPanel(Panel):
    """A tab for each question."""

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.face, self.sizes = FacePage(document), SizePage(document)
        self.zones, self.sweep = ZonePage(document), SweepPage(document)
        self._pages: dict[str, QuestionPage] = {
            tr("Capacity over the net"): self.face,
            tr("Capacity by block size"): self.sizes,
            tr("Zones"): self.zones,
            tr("Meet a target"): self.sweep,
        }
        self.tabs = QTabWidget()
        for title, page in self._pages.items():
            self.tabs.addTab(page, title)
            page.answer_changed.connect(self.refresh_soon)
        self.tabs.currentChanged.connect(self.refresh_soon)
        fill(QVBoxLayout(self), self.tabs)

    def refresh(self) -> None:
        for page in self._pages.values():
            page.look_for_answer()
            if page is self.tabs.currentWidget():
                page.refresh()
        answered = [page.is_current for page in self._pages.values() if page.answer is not None]
        state = StepState.READY if all(answered) else StepState.STALE
        self.document.set_state("questions", state if answered else StepState.EMPTY)
