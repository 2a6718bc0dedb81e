"""The step that asks what the fence can take, and what would make it good enough."""

from collections.abc import Callable

from PySide6.QtWidgets import QTabWidget, QVBoxLayout, QWidget

from talusnet.app.window import Document, Panel, StepState, tr
from talusnet.app.window.questions._capacity_pages import FacePage, SizePage, ZonePage
from talusnet.app.window.questions._page import QuestionPage
from talusnet.app.window.questions._sweep_page import SweepPage
from talusnet.app.window.widgets import fill


class QuestionsPanel(Panel):
    """A tab for each question, built when it is first shown."""

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._kinds: dict[str, tuple[str, Callable[[Document], QuestionPage]]] = {
            "face": (tr("Capacity over the net"), FacePage),
            "sizes": (tr("Capacity by block size"), SizePage),
            "zones": (tr("Zones"), ZonePage),
            "sweep": (tr("Meet a target"), SweepPage),
        }
        self._pages: dict[str, QuestionPage] = {}
        self.tabs = QTabWidget()
        for title, _ in self._kinds.values():
            self.tabs.addTab(QWidget(), title)
        self.tabs.currentChanged.connect(self.refresh_soon)
        fill(QVBoxLayout(self), self.tabs)

    def show_page(self, name: str) -> QuestionPage:
        """Bring the tab "face", "sizes", "zones" or "sweep" to the front."""
        self.tabs.setCurrentIndex(list(self._kinds).index(name))
        if name not in self._pages:
            page = self._pages[name] = self._kinds[name][1](self.document)
            page.answer_changed.connect(self.refresh_soon)
            fill(QVBoxLayout(self.tabs.currentWidget()), page)
        return self._pages[name]

    def refresh(self) -> None:
        self.show_page(list(self._kinds)[self.tabs.currentIndex()]).refresh()
        for page in self._pages.values():
            page.look_for_answer()
        answered = [page.is_current for page in self._pages.values() if page.answer is not None]
        state = StepState.READY if all(answered) else StepState.STALE
        self.document.set_state("questions", state if answered else StepState.EMPTY)
