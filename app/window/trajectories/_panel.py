"""The Trajectories step: an invitation to import, then the preview to confirm, then the laws."""

from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtGui import QGuiApplication, QHideEvent
from PySide6.QtWidgets import QStackedLayout, QWidget

from talusnet.app.window import Document, Panel
from talusnet.app.window.trajectories._charts import Charts
from talusnet.app.window.trajectories._import_page import ImportPage
from talusnet.app.window.trajectories._loading_page import LoadingPage
from talusnet.app.window.widgets import (
    AngleSketch,
    DropZone,
    ask_trajectory_file,
    button,
    column,
    label,
    row,
    show_problem,
    tr,
)
from talusnet.core.loading import Loading
from talusnet.core.trajectories import TrajectorySource
from talusnet.resources import resource_path


class TrajectoriesPanel(Panel):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._is_importing = self._wants_laws = False
        self._pasted: tuple[str, str] = ("", "")  # the checksum and the text, so that it can be read again
        self._text: str | None = None
        self._importing: ImportPage | None = None
        self._loading: LoadingPage | None = None
        self._charts: Charts | None = None
        self._pages = QStackedLayout(self)
        self.drop_zone = DropZone(
            tr("Drop a trajectory file here, or click to choose one"),
            tr("CSV or text, Excel or OpenDocument, PlatRock's results.zip, or whole trajectories"),
        )
        self.drop_zone.clicked.connect(self._browse)
        self.type_laws = button(tr("Type the laws instead"), self._show_laws)
        self.invitation = self._invitation()
        self._pages.addWidget(self.invitation)
        document.opened.connect(self._start_afresh)

    @property
    def importing(self) -> ImportPage:
        if self._importing is None:
            self._importing = ImportPage(self.document)
            self._importing.finished.connect(self._end_import)
            self._importing.previewed.connect(self._prepare_loading_page)
            self._pages.addWidget(self._importing)
        return self._importing

    @property
    def loading(self) -> LoadingPage:
        if self._loading is None:
            self._loading = LoadingPage(self.document, self._built_charts(), browse=self._browse, review=self._review)
            self._pages.addWidget(self._loading)
        return self._loading

    def open_file(self, path: Path) -> None:
        self._import(TrajectorySource(file=str(path.absolute())))

    def paste(self, text: str) -> None:
        self._import(TrajectorySource(), text)

    def refresh(self) -> None:
        if self._is_importing:
            self._pages.setCurrentWidget(self.importing)
        elif self._wants_laws or self.document.crossings or self.document.study.loading != Loading():
            self.loading.refresh()
            self._pages.setCurrentWidget(self.loading)
        else:
            self._pages.setCurrentWidget(self.invitation)

    def finish(self) -> bool:
        if self._is_importing:
            self.importing.confirm.click()
        if self._is_importing:
            self.document.notify(tr("These blocks cannot be used yet. Answer the question above, or cancel."))
        return not self._is_importing

    def hideEvent(self, event: QHideEvent) -> None:
        super().hideEvent(event)
        if self._is_importing and not event.spontaneous():
            self.document.notify(tr("The blocks are not in the study yet. Confirm them under Trajectories."))

    def _built_charts(self) -> Charts:
        if self._charts is None:
            self._charts = Charts(self)
            self._charts.hide()  # until its page takes it
        return self._charts

    def _prepare_loading_page(self) -> None:
        """While the user reads the preview, build the next page in steps too short to notice."""
        QTimer.singleShot(100, self, self._built_charts)
        QTimer.singleShot(300, self, lambda: self.loading)

    def _invitation(self) -> QWidget:
        needs = tr(
            "Talusnet needs the blocks as they cross the fence line: one row a block, with its speed and angle (or "
            "the components of its velocity), its mass or volume, and its height if you have it. You confirm the "
            "columns and units before anything is used."
        )
        paste = button(tr("Paste from a spreadsheet"), lambda: self.paste(QGuiApplication.clipboard().text()))
        self.drop_zone.setFixedHeight(210)
        words = column(label(needs, "muted"), row(paste, self.type_laws, None), None, spacing=14)
        middle = column(None, self.drop_zone, row(words, column(AngleSketch(), None), spacing=20), None, spacing=20)
        middle.setFixedWidth(760)
        return row(None, middle, None)

    def _import(self, source: TrajectorySource, text: str | None = None) -> None:
        self._is_importing, self._text = True, text
        self.importing.begin(source, text)
        self.refresh()

    def _end_import(self, confirmed: bool) -> None:
        crossings = self.document.crossings
        if confirmed and self._text and crossings:
            self._pasted = (crossings.sha256, self._text)
        self._is_importing, self._text = False, None
        self.refresh_soon()

    def _browse(self) -> None:
        if path := ask_trajectory_file(self):
            self.open_file(path)

    def _review(self) -> None:
        crossings = self.document.crossings
        assert crossings
        source = self.document.study.trajectories or crossings.source
        if source.file:
            folders = [*([self.document.path.parent] if self.document.path else []), resource_path("examples")]
            found = next((folder / source.file for folder in folders if (folder / source.file).is_file()), source.file)
            self._import(source.changed("file", str(found)))
        elif self._pasted[0] == crossings.sha256:
            self._import(source, self._pasted[1])
        else:
            show_problem(self, tr("The study holds the blocks, but not the cells that were pasted. Paste them again."))

    def _show_laws(self) -> None:
        self._wants_laws = True
        self.refresh()

    def _start_afresh(self) -> None:
        self._wants_laws = False
        if self._loading:
            self._loading.forget()
        if self._is_importing:
            self.importing.leave()
