import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QApplication, QLabel

from talusnet.app.view3d import opengl_problem
from talusnet.app.window.fence._presets import presets
from talusnet.app.window.widgets import theme
from talusnet.core._schema import Section
from talusnet.core.fence import Ground, PostFence, TreeFence
from talusnet.core.impact import Setup, fence_scene

SMALL = TreeFence(tree_spacing=4, bar_offset=0.5, height=1.5)


@pytest.fixture
def panel(window):
    window.document.edit("fence", SMALL)
    return window.show_step("fence")


@pytest.fixture
def drawn(panel, qtbot):
    """Call it to wait for the preview; it returns every text of the drawings."""

    def wait():
        panel.catch_up()
        preview = panel.preview
        qtbot.waitUntil(lambda: preview.is_current, timeout=60_000)
        return [label.text for view in (preview.long_view, preview.section) for label in view.drawing.labels]

    return wait


@pytest.fixture
def picture(panel, drawn, qtbot):
    """Call it to wait for the 3D view; it returns the picture on screen."""
    if problem := opengl_problem():
        pytest.skip(problem)

    def wait():
        drawn()
        qtbot.waitUntil(lambda: panel.preview.viewport.is_settled, timeout=60_000)
        return panel.preview.viewport.grab().toImage()

    return wait


def pick(choice, text):
    choice.setCurrentIndex(choice.findText(text, Qt.MatchFlag.MatchContains))
    choice.activated.emit(choice.currentIndex())


def leaves(section, prefix):
    for name, value in section:
        if isinstance(value, Section):
            yield from leaves(value, f"{prefix}.{name}")
        elif name != "type":
            yield f"{prefix}.{name}"


@pytest.mark.parametrize("fence", [SMALL, PostFence(modules=1)], ids=["tree", "post"])
def test_every_input_of_the_setup_has_an_editor(panel, fence):
    panel.document.edit_many({"fence": fence, "ground": Ground()})
    for table, section in panel.document.study.setup:
        for path in leaves(section, table):
            assert panel.form(table).editor(path.partition(".")[2]).objectName() == path


def test_drawing_and_3d_follow_an_edit_and_its_undoing(panel, drawn, picture, type_in):
    before = picture()
    type_in(panel.form("fence").editor("height"), "2.25")
    assert "Height 2.25 m" in drawn() and picture() != before
    panel.document.history.undo()
    assert "Height 1.5 m" in drawn() and picture() == before


def test_impossible_value_is_explained_and_leaves_the_drawing(panel, drawn, type_in):
    type_in(panel.form("fence").editor("bar_offset"), "1.9")
    assert "no room for the mesh" in panel.form("fence").errors["bar_offset"]
    assert "Tree to bar 0.5 m" in drawn()


def test_ground_appears_in_the_section(panel, drawn):
    assert "no ground modelled" in drawn()
    panel.form("ground").editor("").click()
    assert "Slope 30°" in drawn()


def test_preset_is_one_step_to_undo_and_a_post_fence_says_what_it_was_compared_with(panel, drawn):
    assert panel.preset_choice.value is None and not panel.caveat.isVisible()
    pick(panel.preset_choice, "3 × 10 m")
    assert "Post spacing 10 m" in drawn()
    assert panel.document.study.block.shape == "ead"
    assert panel.caveat.isVisible() and "not with physical tests" in panel.caveat.text.text()
    panel.document.history.undo()
    assert (panel.document.study.fence, panel.document.study.block.shape) == (SMALL, "sphere")


def test_every_preset_builds_and_differs_from_the_others(desktop):
    assert len({preset.fence for preset in presets()}) == len(presets())
    assert all(len(fence_scene(Setup(fence=preset.fence)).segments) > 1000 for preset in presets())


def test_mouse_orbits_pans_and_zooms_and_a_double_click_goes_back(panel, picture, qtbot):
    view, first = panel.preview.viewport, picture()
    start = view.shot.camera

    def drag(button):
        qtbot.mousePress(view, button, pos=QPoint(50, 50))
        qtbot.mouseMove(view, QPoint(150, 50))
        qtbot.mouseRelease(view, button, pos=QPoint(150, 50))

    drag(Qt.MouseButton.LeftButton)
    assert view.shot.camera.azimuth < start.azimuth - 20 and view.shot.camera.target == start.target
    drag(Qt.MouseButton.RightButton)
    assert view.shot.camera.target != start.target
    at, keys, phase = QPointF(9, 9), Qt.KeyboardModifier.NoModifier, Qt.ScrollPhase.NoScrollPhase
    QApplication.sendEvent(
        view, QWheelEvent(at, at, QPoint(), QPoint(0, 240), Qt.MouseButton.NoButton, keys, phase, False)
    )
    assert view.shot.camera.half_height < 0.8 * start.half_height
    assert picture() != first and view.view_choice.currentIndex() == -1
    qtbot.mouseDClick(view, Qt.MouseButton.LeftButton)
    assert picture() == first


def test_3d_view_follows_the_theme(picture):
    def brightness():
        return picture().pixelColor(200, 4).lightness()

    try:
        theme.apply("dark")
        assert brightness() < 60
    finally:
        theme.apply("light")
    assert brightness() > 200


def test_ead_test_shows_the_figures_of_both_sel_impacts_as_a_simulation(panel, qtbot, type_in):
    panel.document.edit("fence", PostFence(modules=1, post_spacing=4, height=2.5))
    panel.catch_up()
    panel.ead_button.click()
    dialog = panel.ead_dialog
    assert any("not a certificate" in text.text() for text in dialog.findChildren(QLabel) if text.isVisible())
    type_in(dialog.energy, "0")
    dialog.sel_button.click()
    assert dialog.notices.texts and not dialog.job.running

    type_in(dialog.energy, "150")
    dialog.sel_button.click()
    qtbot.waitUntil(lambda: dialog.test is not None, timeout=120_000)
    assert dialog.verdict.text() == "Simulated SEL, 50 kJ: both blocks are stopped"
    figures = {name: values for name, *values, _ in dialog.figures.rows}
    assert figures["Energy of the block"] == pytest.approx([50, 50])
    assert figures["Elongation"] == [result.elongation for result in dialog.test.impacts]
    assert figures["Residual height, at rest"] == list(dialog.test.heights_after)
    pick(dialog.impact_choice, "Second")
    assert dialog.player.viewport.shot.subject.frames is dialog.test.impacts[1].frames

    dialog.mel_button.click()
    qtbot.keyClick(dialog, Qt.Key.Key_Escape)
    assert panel.ead_dialog is None and not dialog.job.running
