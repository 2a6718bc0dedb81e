from pathlib import Path

import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDragMoveEvent, QDropEvent
from PySide6.QtWidgets import QAbstractButton, QApplication

from talusnet.app.window._jobs import jobs_running
from talusnet.core.study import Project, study_from_toml

SMALL_STUDY = """
title = "Small fence"

[loading]
speed = { law = "lognormal", mean = 6, cov = 0.3 }
angle = 20
mass = 200

[fence]
tree_spacing = 4
bar_offset = 0.5
height = 1.5

[plan]
method = "collocation"
points = 3
"""


@pytest.fixture
def small_project():
    """Three quick impacts."""
    return Project(study_from_toml(SMALL_STUDY))


@pytest.fixture
def wait_for_jobs(qtbot):
    """Call it to let the window finish what it has begun."""

    def wait():
        qtbot.wait(1)
        qtbot.waitUntil(lambda: not jobs_running(), timeout=180_000)

    return wait


@pytest.fixture
def drop_on(qtbot):
    """Call it with a window and paths or text, to drop them as a file manager would, at a point or in the middle."""

    def drop(window, *items, at=None):
        data = QMimeData()
        if isinstance(items[0], Path):
            data.setUrls([QUrl.fromLocalFile(path) for path in items])
        else:
            data.setText(items[0])
        point = QPointF(at or window.rect().center())
        rest = (Qt.DropAction.CopyAction, data, Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier)
        for kind in (QDragEnterEvent, QDragMoveEvent, QDropEvent):
            QApplication.sendEvent(window.windowHandle(), kind(point, *rest))
        qtbot.wait(1)

    return drop


@pytest.fixture
def press(qtbot):
    """Call it with a widget and the start of a text, to click the one such button that the user can see in it."""

    def find(widget, text):
        buttons = widget.findChildren(QAbstractButton)
        return [item for item in buttons if item.text().startswith(text) and item.isVisible() and item.isEnabled()]

    def click(widget, text):
        qtbot.waitUntil(lambda: bool(find(widget, text)), timeout=60_000)
        qtbot.mouseClick(find(widget, text)[0], Qt.MouseButton.LeftButton)

    return click
