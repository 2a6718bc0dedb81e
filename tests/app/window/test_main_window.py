import logging
import re
import sys
import threading

import pytest
from PySide6.QtCore import QPoint, QSettings, Qt, QTranslator, QUrl
from PySide6.QtWidgets import QAbstractButton, QLabel, QLineEdit

from talusnet.app.window._computers import ComputersDialog
from talusnet.app.window._errors import catch_errors, log, log_path
from talusnet.app.window._folders import state_folder
from talusnet.app.window._help import About, Manual, manual_pages
from talusnet.app.window._steps import all_steps
from talusnet.app.window.widgets import StudyForm, theme
from talusnet.resources import resource_path

TALUS = resource_path("examples", "talus38_checkpoints.csv")


def test_no_panel_is_built_before_its_first_visit(window, press):
    assert window.panels == {}
    press(window.step_list, "Fence")
    press(window, "Next: Plan")
    assert (list(window.panels), window.step) == (["fence", "plan"], "plan")


@pytest.mark.parametrize("step", list(all_steps()))
def test_every_panel_fits_a_small_screen_empty_and_with_an_example(window, wait_for_jobs, problems, step):
    panel = window.show_step(step)
    for _ in range(2):
        wait_for_jobs()
        needed = panel.minimumSizeHint()
        assert needed.width() <= 1150 and needed.height() <= 585  # what 1366 x 768 leaves
        window.open_example("talus")
        window.show_step(step)
    assert problems == []


@pytest.mark.parametrize(("step", "x", "y"), [("start", 60, 600), ("fence", 420, 200), ("plan", 1000, 300)])
def test_a_file_may_be_dropped_anywhere(window, drop_on, step, x, y):
    window.show_step(step)
    drop_on(window, TALUS, at=QPoint(x, y))
    assert window.step == "trajectories"


def test_cells_pasted_on_the_start_page_become_the_crossings(window, desktop, press, qtbot):
    desktop.clipboard().setText("speed\tangle\n" + "".join(f"{5 + n / 10}\t{20 + n % 7}\n" for n in range(40)))
    window.menus.actions["paste"].trigger()
    press(window, "Use 40 blocks")
    assert len(window.document.crossings) == 40


def test_a_refused_value_holds_back_next_and_run(window, type_in, press, qtbot):
    height = window.show_step("fence").findChild(QLineEdit, "fence.height")
    qtbot.waitUntil(height.isVisible)
    type_in(height, "99")
    press(window, "Next")
    window.menus.actions["run"].trigger()
    assert window.step == "fence" and not window.document.run.running


def test_the_undo_key_reaches_the_study_from_inside_a_field(window, type_in, qtbot):
    height = window.show_step("fence").findChild(QLineEdit, "fence.height")
    with qtbot.waitActive(window):
        window.activateWindow()
    height.setFocus()
    type_in(height, "4")
    qtbot.keyClick(window.windowHandle(), Qt.Key.Key_Z, Qt.KeyboardModifier.ControlModifier)
    assert (window.document.study.fence.height, height.text()) == (3, "3")


def test_two_files_at_once_are_refused(window, drop_on, problems):
    drop_on(window, TALUS, TALUS)
    assert "one file at a time" in problems[0]


def test_the_theme_and_the_size_are_remembered(window, open_window):
    window.resize(1100, 620)
    window.menus.actions["dark"].trigger()
    window.close()
    assert theme.is_dark and QSettings().value("theme") == "dark"
    assert QSettings().value("geometry") == window.saveGeometry()


def test_the_theme_follows_the_system_unless_one_is_chosen(desktop, monkeypatch):
    monkeypatch.setattr(type(desktop.styleHints()), "colorScheme", lambda self: Qt.ColorScheme.Dark)
    theme.apply("light")
    desktop.styleHints().colorSchemeChanged.emit(Qt.ColorScheme.Dark)
    assert not theme.is_dark
    theme.mode = "system"
    desktop.styleHints().colorSchemeChanged.emit(Qt.ColorScheme.Dark)
    assert theme.is_dark and desktop.palette().window().color().lightness() < 60


def test_no_two_commands_share_a_shortcut(window):
    keys = [key.toString() for action in window.menus.actions.values() for key in action.shortcuts()]
    assert len(keys) == len(set(keys)) and {"Ctrl+S", "Ctrl+Z", "F5"} <= set(keys)


def test_an_unexpected_error_is_shown_and_logged_and_the_study_survives(window, problems, qtbot, monkeypatch):
    monkeypatch.setattr(sys, "excepthook", sys.excepthook)
    monkeypatch.setattr(threading, "excepthook", threading.excepthook)
    monkeypatch.setattr(log, "handlers", [])
    monkeypatch.setattr("faulthandler.enable", lambda file: None)
    catch_errors()
    window.document.edit("title", "Precious")
    window.document.notified.connect(lambda text: 1 / 0)
    problems.answer("Carry on")
    window.document.notify("")
    qtbot.waitUntil(lambda: bool(problems) and any(state_folder("recovery").glob("*.json")))
    logging.shutdown([lambda: log.handlers[0]])
    assert "ZeroDivisionError" in problems.pop() and "ZeroDivisionError" in log_path().read_text()
    assert window.document.study.title == "Precious"


def test_the_computers_setting_reaches_the_run(window, type_in):
    window.menus.actions["computers"].trigger()
    dialog = window.findChild(ComputersDialog)
    type_in(dialog.form.editor("workers"), "3")
    dialog.accept()
    assert window.document.run.options == {"workers": 3, "scheduler": None}


def test_the_manual_shows_every_page_and_follows_links(window):
    window.menus.actions["manual"].trigger()
    manual, pages = window.findChild(Manual), manual_pages()
    assert pages[0].stem == "walkthrough"
    for index, page in reversed(list(enumerate(pages))):
        manual.page.anchorClicked.emit(QUrl(page.name))
        assert manual.page.toPlainText().startswith(manual.contents.item(index).text())
        for picture in re.findall(r"!\[.*?\]\((.*?)\)", page.read_text("utf-8")):
            assert not manual.page.loadResource(0, QUrl(picture)).isNull()


def test_the_frame_and_the_forms_go_through_the_translator(desktop, open_window):
    class Brackets(QTranslator):
        def translate(self, context, text, *rest):
            return f"«{text}»" if context == "Talusnet" else None

        def isEmpty(self):
            return False

    desktop.installTranslator(translator := Brackets())
    try:
        window = open_window()
        parts = (window.step_list, StudyForm(window.document, "fence"), About(window))
        texts = [
            item.text() for part in parts for kind in (QLabel, QAbstractButton) for item in part.findChildren(kind)
        ]
        texts += [action.text() for action in window.menuBar().actions()]
    finally:
        desktop.removeTranslator(translator)
    names = ("«", "Talusnet", "Python")
    assert [text for text in texts if re.search("[a-z]{2}", text) and not text.startswith(names)] == []
