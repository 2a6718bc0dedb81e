"""What the user puts on the report's first page."""

from pathlib import Path

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QPixmap
from PySide6.QtWidgets import QLabel

from talusnet.app.window import Document, tr
from talusnet.app.window.widgets import Card, ElidedLabel, StudyForm, ask_open_path, button, row, showing_problems
from talusnet.core.study import Attachment

LOGO_SUFFIXES = (".png", ".jpg", ".jpeg")
_PREVIEW = QSize(220, 64)


class Cover(Card):
    def __init__(self, document: Document) -> None:
        super().__init__(tr("First page"))
        self._document = document
        self._shown: Attachment | None = None
        self.form = StudyForm(document, "", only=["title", "report"], hide=["report.logo"])
        self.preview, self.logo_name = QLabel(), ElidedLabel("", "muted")
        self.preview.setAccessibleName(tr("Logo"))
        self.choose = button(
            tr("Choose a logo…"), self._choose, tip=tr("A PNG or JPEG file. You can also drop it here.")
        )
        self.remove = button(tr("Remove"), lambda: self.set_logo(None))
        for widget in (self.form, row(self.choose, self.remove, None), self.preview, self.logo_name):
            self.add(widget)

    def refresh(self) -> None:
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

    def _choose(self) -> None:
        patterns = " ".join(f"*{suffix}" for suffix in LOGO_SUFFIXES)
        if path := ask_open_path(self, tr("Choose a logo"), f"{tr('Pictures')} ({patterns})"):
            self.set_logo(path)
