"""A real window with settings of its own, and stand-ins for the user at its dialogs."""

import gc

import pytest


class Problems(list):
    """The text of each message box. `answer` names the buttons to press; otherwise the last, safe one is."""

    def __init__(self):
        super().__init__()
        self._answers = []

    def answer(self, *buttons):
        self._answers.extend(buttons)

    def ask(self, parent, title, text, answers, details=""):
        self.append(f"{text}\n{details}".strip())
        return answers.index(self._answers.pop(0)) if self._answers else len(answers) - 1


@pytest.fixture
def problems(monkeypatch):
    shown = Problems()
    monkeypatch.setattr("talusnet.app.window.widgets._dialogs.ask", shown.ask)
    return shown


@pytest.fixture
def answer_path(monkeypatch):
    """Call it with the path that the next file dialog is to return. A dialog with no answer is cancelled."""
    paths = []
    monkeypatch.setattr("talusnet.app.window.widgets._dialogs.ask_path", lambda *_: paths.pop(0) if paths else None)
    return paths.append


@pytest.fixture
def desktop(qapp, tmp_path_factory, monkeypatch, problems, answer_path):
    """The application as the program sets it up, with an empty folder for its settings and recovery files."""
    from PySide6.QtCore import QEvent

    from talusnet.app.window._application import prepare
    from talusnet.app.window._jobs import stop_all_jobs

    monkeypatch.setenv("TALUSNET_HOME", str(tmp_path_factory.mktemp("home")))
    prepare(qapp)
    gc.disable()  # as in the program: no widget may be collected on a worker thread
    yield qapp
    stop_all_jobs()
    qapp.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    gc.collect(1)
    gc.enable()
    assert not [text for text in problems if "unexpected error" in text]


@pytest.fixture
def document(desktop):
    from talusnet.app.window import Document

    document = Document()
    yield document
    document.close()
    document.deleteLater()


@pytest.fixture
def open_window(desktop, qtbot):
    """Call it for each window that the test needs."""
    from talusnet.app.window._main_window import MainWindow

    windows = []

    def open_one():
        window = MainWindow()
        windows.append(window)
        with qtbot.waitExposed(window):
            window.showNormal()
        window.resize(1366, 700)
        return window

    yield open_one
    for window in windows:
        window.shut_down()
        window.deleteLater()


@pytest.fixture
def window(open_window):
    return open_window()


@pytest.fixture
def type_in(qtbot):
    """Call it with a field and some text, to type over what is there and press Enter."""
    from PySide6.QtCore import Qt

    def type_over(field, text):
        field.selectAll()
        qtbot.keyClick(field, Qt.Key.Key_Delete)
        qtbot.keyClicks(field, text)
        qtbot.keyClick(field, Qt.Key.Key_Return)

    return type_over
