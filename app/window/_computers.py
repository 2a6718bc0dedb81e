"""The setting that says where impacts are computed."""

from PySide6.QtCore import QSettings
from PySide6.QtWidgets import QDialog, QVBoxLayout, QWidget

from talusnet.app.window._files import finish_typing
from talusnet.app.window._run import chosen_computers
from talusnet.app.window.widgets import ValueForm, button, fill, label, row, tr


class ComputersDialog(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("Computers"))
        self.setMinimumWidth(440)
        blanks = {"workers": {None: tr("every core")}, "scheduler": {None: tr("this computer")}}
        self.form = ValueForm(chosen_computers(), choices=blanks)
        note = tr(
            "Results are the same wherever they are computed. A Dask scheduler, such as tcp://cluster:8786, needs the "
            "same version of Talusnet on its workers, and belongs on a network that you trust."
        )
        buttons = row(None, button(tr("OK"), self.accept, primary=True), button(tr("Cancel"), self.reject))
        fill(QVBoxLayout(self), self.form, label(note, "muted"), buttons, spacing=12, margin=16)

    def accept(self) -> None:
        finish_typing()
        if not self.form.errors:
            for key, value in self.form.value:
                QSettings().setValue(key, "" if value is None else value)
            super().accept()
