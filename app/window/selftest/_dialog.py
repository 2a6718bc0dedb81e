"""Runs the self-test, shows each check as it ends, and saves the record."""

from PySide6.QtWidgets import QDialog, QProgressBar, QVBoxLayout, QWidget

from talusnet.app._self_test import SUBJECTS
from talusnet.app.window import Job, report_error
from talusnet.app.window.widgets import (
    Column,
    Notices,
    Table,
    ask_save_path,
    button,
    fill,
    label,
    row,
    showing_problems,
    tr,
    write_whole,
)
from talusnet.core.selftest import Check, Record, Verdict, run_checks


class SelfTestDialog(QDialog):
    def __init__(self, parent: QWidget | None) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("Self-test"))
        self.resize(1040, 640)
        self.record: Record | None = None
        self._checks: list[Check] = []
        self.headline = label(tr("Running the checks…"), "heading")
        self.machine = label(tr("They compare this copy of Talusnet, on this machine, with known answers."), "muted")
        self.bar = QProgressBar(maximum=len(SUBJECTS), textVisible=False)
        self.bar.setValue(0)
        self.notices = Notices()
        titles = (tr("Subject"), tr("Check"), tr("Expected"), tr("Found"), tr("Tolerance"), tr("Verdict"))
        self.table = Table([Column(title) for title in titles], name="self-test")
        self.save = button(tr("Save the record…"), self._save, primary=True)
        self.save.setEnabled(False)
        buttons = row(None, self.save, button(tr("Close"), self.reject))
        layout = QVBoxLayout(self)
        fill(layout, self.headline, self.machine, self.bar, self.notices, self.table, buttons, spacing=10, margin=16)
        layout.setStretchFactor(self.table, 1)
        self.job = Job(self)
        self.finished.connect(self.job.cancel)
        self.job.start(
            lambda task: run_checks(SUBJECTS, cancelled=task.cancelled, progress=task.report),
            self._finish,
            self._give_up,
            self._add,
        )

    def _add(self, check: Check) -> None:
        self._checks.append(check)
        self.bar.setValue(list(SUBJECTS).index(check.subject))
        # What did not pass comes first, where it cannot be missed.
        checks = sorted(self._checks, key=lambda check: check.verdict is Verdict.PASSED)
        self.table.set_rows((check.subject, *check.cells) for check in checks)

    def _finish(self, record: Record) -> None:
        self.record = record
        self.bar.hide()
        self.headline.setText(record.headline)
        self.machine.setText(
            tr("Talusnet {version} on {system}; {processor}; instruction set {chosen}.").format(
                version=record.version, chosen=record.instruction_set, **record.machine
            )
        )
        self.notices.set_notices(record.notes, "error" if record.verdict == "failed" else "warning")
        self.save.setEnabled(True)

    def _give_up(self, error: BaseException) -> None:
        self.bar.hide()
        self.headline.setText(tr("The self-test could not run."))
        report_error(self, error)

    def _save(self) -> None:
        assert self.record
        name = f"talusnet-self-test-{self.record.date[:10]}.txt"
        if path := ask_save_path(self, tr("Save the record"), tr("Text (*.txt)"), name):
            with showing_problems(self):
                write_whole(path, self.record.to_text().encode())
