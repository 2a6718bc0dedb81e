"""A tab of the Results step."""

from PySide6.QtWidgets import QHBoxLayout, QWidget

from talusnet.app.window import Document
from talusnet.app.window.widgets import fill
from talusnet.core.study import StudyResult


class Page(QWidget):
    """It is drawn only while it is the one on show."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document

    def side_by_side(self, *shares: tuple[QWidget, int]) -> None:
        layout = fill(QHBoxLayout(self))
        for widget, share in shares:
            layout.addWidget(widget, share)

    def show_result(self, result: StudyResult) -> None:
        raise NotImplementedError

    def play(self, place: int) -> None:
        """Play an impact of the result. One that is out of date would be played on another fence, and is not."""
        if self.document.result and self.document.result_is_current:
            self.document.play(self.document.result.impacts[place].impact)
