"""What the user puts on the report's first page."""

from functools import partial
from operator import attrgetter
from pathlib import Path

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QPixmap
from PySide6.QtWidgets import QFormLayout, QLabel

from talusnet.app.window import Document, tr
from talusnet.app.window.widgets import (
    Card,
    ElidedLabel,
    TextField,
    ask_open_path,
    button,
    label,
    row,
    showing_problems,
)
from talusnet.core.study import Attachment, ReportDetails, Study

LOGO_SUFFIXES = (".png", ".jpg", ".jpeg")
_PREVIEW = QSize(220, 64)


class Cover(Card):
    def __init__(self, document: Document) -> None:
        super().__init__(tr("First page"))
        self._document = document
        self._shown: Attachment | None = None
        self.fields = {path: TextField() for path in ("title", "report.project", "report.client", "report.author")}
        form = QFormLayout()  # not the generated form, whose fields are only wide enough for numbers
        for path, field in self.fields.items():
            facts = (Study if path == "title" else ReportDetails).facts(path.removeprefix("report."))
            field.setAccessibleName(tr(facts.label))
            field.setPlaceholderText(tr(facts.explanation))
            field.committed.connect(partial(self._edit, path))
            form.addRow(label(tr(facts.label), wrap=False), field)
        self.body.addLayout(form)
        self.preview, self.logo_name = QLabel(), ElidedLabel("", "muted")
        self.preview.setAccessibleName(tr("Logo"))
        self.choose = button(
            tr("Choose a logo…"), self._choose, tip=tr("A PNG or JPEG file. You can also drop it here.")
        )
        self.remove = button(tr("Remove"), lambda: self.set_logo(None))
        for widget in (row(self.choose, self.remove, None), self.preview, self.logo_name):
            self.add(widget)

    def refresh(self) -> None:
        for path, field in self.fields.items():
            field.set_value(attrgetter(path)(self._document.study))
        logo = self._document.project.files.get("logo")
        for widget in (self.preview, self.logo_name, self.remove):
            widget.setVisible(logo is not None)
        if logo and logo is not self._shown:
            picture, ratio = QPixmap(), self.devicePixelRatioF()
            if picture.loadFromData(logo.data):
                smooth = Qt.TransformationMode.SmoothTransformation
                picture = picture.scaled(_PREVIEW * ratio, Qt.AspectRatioMode.KeepAspectRatio, smooth)
                picture.setDevicePixelRatio(ratio)
            self.preview.setPixmap(picture)
            self.logo_name.setText(tr("{name} is damaged").format(name=logo.name) if picture.isNull() else logo.name)
        self._shown = logo

    def set_logo(self, path: Path | None) -> None:
        with showing_problems(self):
            self._document.set_project(self._document.project.with_file("logo", path), tr("Change the logo"))

    def _edit(self, path: str, text: str) -> None:
        with showing_problems(self):
            self._document.edit(path, text)

    def _choose(self) -> None:
        patterns = " ".join(f"*{suffix}" for suffix in LOGO_SUFFIXES)
        if path := ask_open_path(self, tr("Choose a logo"), f"{tr('Pictures')} ({patterns})"):
            self.set_logo(path)
