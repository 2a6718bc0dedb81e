import threading

import pytest

from talusnet.app.window._jobs import jobs_running
from talusnet.app.window.selftest import SelfTestDialog, _dialog
from talusnet.core.selftest import equal


@pytest.fixture
def open_dialog(window, monkeypatch):
    def open_with(**subjects):
        monkeypatch.setattr(_dialog, "SUBJECTS", subjects)
        window.menus.actions["self_test"].trigger()
        return window.findChild(SelfTestDialog)

    return open_with


def test_the_help_menu_runs_the_checks_and_saves_the_record(open_dialog, qtbot, answer_path, tmp_path):
    dialog = open_dialog(Wires=lambda folder: [equal("count", 3, 3), equal("length", 1.5, 2.5)])
    qtbot.waitUntil(dialog.save.isEnabled)
    assert dialog.headline.text().startswith("FAILED: 1 of 2")
    assert dialog.table.rows[0] == ("Wires", "length", "1.5", "2.5", "exact", "FAILED")
    answer_path(tmp_path / "record.txt")
    dialog.save.click()
    assert (tmp_path / "record.txt").read_text("utf-8") == dialog.record.to_text()


def test_closing_the_dialog_stops_the_checks(open_dialog, qtbot):
    closed, reached = threading.Event(), []

    def slow(folder):
        closed.wait(10)
        yield equal("count", 3, 3)
        reached.append("the next check")

    dialog = open_dialog(Wires=slow)
    assert not dialog.save.isEnabled()
    dialog.reject()
    closed.set()
    qtbot.waitUntil(lambda: not jobs_running())
    assert not reached


def test_an_unusable_instruction_set_is_explained(open_dialog, qtbot, problems, monkeypatch):
    monkeypatch.setenv("TALUSNET_SIMD", "abacus")
    dialog = open_dialog(Wires=lambda folder: [])
    qtbot.waitUntil(lambda: "could not run" in dialog.headline.text())
    assert "abacus" in str(problems) and not dialog.save.isEnabled()
