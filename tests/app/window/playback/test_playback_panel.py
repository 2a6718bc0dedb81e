import threading

import numpy as np
import pytest
from PIL import Image
from PySide6.QtCore import QPoint, Qt

from talusnet.app.view3d import opengl_problem
from talusnet.app.window import StepState
from talusnet.app.window._jobs import jobs_running
from talusnet.core.fence import TreeFence
from talusnet.core.impact import Impact, simulate_impact
from talusnet.core.loading import Law, Loading

SMALL = TreeFence(tree_spacing=4, bar_offset=0.5, height=1.5)
BREACH = Impact(speed=30, angle=0, mass=200)
PATIENCE = 120_000


@pytest.fixture
def panel(window):
    window.document.edit("fence", SMALL)
    return window.show_step("playback")


@pytest.fixture
def simulated(panel, qtbot):
    def wait():
        qtbot.waitUntil(lambda: panel.result is not None, timeout=PATIENCE)
        return panel.result

    return wait


@pytest.fixture
def paused(panel, simulated):
    """The panel at the start of a replay."""
    panel.document.play(BREACH)
    simulated()
    panel.transport.seek(0)
    return panel


@pytest.fixture
def opengl():
    if problem := opengl_problem():
        pytest.skip(problem)


def test_typed_impact_gives_the_solvers_figures_and_plays_to_its_end(opengl, panel, simulated, type_in, qtbot):
    for name in ("speed", "angle", "mass"):
        type_in(panel.form.editor(name), str(getattr(BREACH, name)))
    panel.transport.speed.set_value(1)
    panel.simulate_button.click()
    result, expected = simulated(), simulate_impact(panel.document.study.setup, BREACH)
    assert panel.player.outcome.text() == "Not stopped: through the net"
    figures = {name: value for name, value, _ in panel.figures.rows}
    assert figures["G, speed after over before"] == expected.G
    assert figures["Braking time"] == 1000 * expected.braking_time
    assert figures["Broken, single wire"] == expected.broken["single wire"]
    assert {f"Peak load, {name}" for name in expected.support_forces_kn} <= set(figures)
    assert panel.histories.velocity.series[0][2] == pytest.approx(np.linalg.norm(expected.history.velocity, axis=1))
    qtbot.waitUntil(
        lambda: panel.transport.time == result.frames.time[-1] and not panel.transport.playing, timeout=PATIENCE
    )


def test_slider_charts_and_3d_share_one_clock(paused, qtbot):
    transport, times = paused.transport, paused.result.frames.time
    transport.slider.setValue(transport.slider.maximum() // 2)
    assert [paused.viewport.shot.time, *paused.histories.cursor_times] == pytest.approx([times[-1] / 2] * 4)
    transport.seek(times[3])
    transport.forward_button.click()
    assert transport.time == times[4]
    transport.back_button.click()
    transport.back_button.click()
    assert transport.time == times[2]

    plot = paused.histories.velocity
    qtbot.wait(20)
    at = plot.canvas.mapFromScene(plot.item.vb.sceneBoundingRect().center())
    qtbot.mouseClick(plot.canvas.viewport(), Qt.MouseButton.LeftButton, pos=at)
    assert transport.time == pytest.approx(times[-1] / 2, rel=0.05)
    slider = transport.slider
    qtbot.mouseClick(slider, Qt.MouseButton.LeftButton, pos=QPoint(slider.width() * 3 // 4, slider.height() // 2))
    assert transport.time == pytest.approx(0.75 * times[-1], rel=0.05)


def test_slow_motion_scales_the_wall_clock(paused, monkeypatch):
    readings = iter([100.0, 100.5])
    monkeypatch.setattr("talusnet.app.window.playback._transport.monotonic", lambda: next(readings))
    paused.transport.speed.set_value(1 / 25)
    paused.transport.play()
    paused.transport._tick()
    paused.transport.pause()
    assert paused.transport.time == pytest.approx(0.02)


def test_edit_marks_the_replay_out_of_date_until_it_is_undone(paused):
    document = paused.document
    document.edit("title", "No bearing on it")
    assert not paused.stale.isVisible()
    document.edit("fence.height", 2)
    assert paused.stale.isVisible() and document.state("playback") is StepState.STALE
    document.history.undo()
    assert not paused.stale.isVisible() and document.state("playback") is StepState.READY


def test_first_visit_after_a_run_plays_the_weakest_breach(window, qtbot):
    document = window.document
    loading = Loading(speed=Law(law="lognormal", mean=40, cov=0.1), angle=0, mass=200)
    document.edit_many({"fence": SMALL, "loading": loading, "plan.method": "collocation", "plan.points": 3})
    document.run.start()
    qtbot.waitUntil(lambda: document.result_is_current, timeout=PATIENCE)
    panel = window.show_step("playback")
    qtbot.waitUntil(lambda: panel.result is not None, timeout=PATIENCE)
    slowest, _, fastest = sorted(document.result.impacts, key=lambda result: result.impact.speed)
    assert (panel.picker.count(), panel.picker.value, panel.result.G) == (3, slowest.impact, slowest.G)

    panel.picker.set_value(fastest.impact)
    panel.picker.activated.emit(panel.picker.currentIndex())
    qtbot.waitUntil(lambda: panel.result is not None, timeout=PATIENCE)
    assert panel.result.G == fastest.G


def test_cancelling_and_closing_leave_no_thread(window, panel, qtbot):
    threads = set(threading.enumerate())
    panel.document.edit("solver.step_factor", 0.05)
    panel.play(Impact(speed=3, angle=0))
    panel.player.cancel_button.click()
    qtbot.waitUntil(lambda: not jobs_running(), timeout=PATIENCE)
    assert (panel.result, panel.player.outcome.text()) == (None, "Cancelled")
    panel.play(Impact(speed=3, angle=0))
    window.shut_down()
    assert set(threading.enumerate()) <= threads and panel.viewport._renderer._running is None


def test_another_study_clears_the_replay(window, paused):
    window.document.start(type(window.document.project)())
    assert paused.result is None and not paused.figures.rows and not paused.transport.isEnabled()


def test_picture_animation_and_frames_are_saved(opengl, paused, answer_path, tmp_path, qtbot, problems):
    saver = paused.player.save_button
    paused.transport.speed.set_value(1)
    for name, save in {"a.png": saver.save_picture, "a.gif": saver.save_animation, "a.pvd": saver.save_frames}.items():
        answer_path(tmp_path / name)
        save()
        qtbot.waitUntil(lambda: not saver.job.running, timeout=PATIENCE)
    assert not problems
    with Image.open(tmp_path / "a.png") as picture, Image.open(tmp_path / "a.gif") as movie:
        assert picture.width == 1920 and movie.n_frames > 1
    assert len(list(tmp_path.glob("a_frames/*.vtp"))) == 2 * len(paused.result.frames.time)

    answer_path(tmp_path / "missing" / "a.gif")
    saver.save_animation()
    qtbot.waitUntil(lambda: bool(problems), timeout=PATIENCE)
    assert "a.gif" in problems[0]


def test_without_opengl_the_view_says_why_and_the_rest_works(monkeypatch, request, qtbot):
    monkeypatch.setenv("TALUSNET_NO_3D", "1")
    panel = request.getfixturevalue("paused")
    qtbot.waitUntil(lambda: "TALUSNET_NO_3D" in panel.viewport.problem, timeout=PATIENCE)
    panel.transport.play_button.click()
    qtbot.waitUntil(lambda: panel.histories.cursor_times[0] > 0)
    enabled = [
        action.text()
        for action in panel.player.save_button.menu().actions()
        if action.isEnabled() and action.isVisible()
    ]
    assert enabled == ["Save frames for ParaView…"] and panel.figures.rows
