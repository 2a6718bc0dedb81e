"""A consultant's first five minutes, on the real window and the real solver."""

import json

import numpy as np
from PySide6.QtWidgets import QLabel, QLineEdit

from talusnet.app.cli import main
from talusnet.app.view3d import opengl_problem
from talusnet.app.window import StepState
from talusnet.app.window.widgets import StudyForm

THE_SAME_AS_TEXT = """
[trajectories]
file = "blocks.csv"

[fence]
tree_spacing = 4
bar_offset = 0.5
height = 1.5

[plan]
method = "collocation"
points = 3
"""


def write_blocks(path):
    """Blocks from slow to far too fast for the fence, as a French spreadsheet writes them."""
    generator = np.random.default_rng(1)
    rows = zip(generator.lognormal(2.2, 0.45, 400), generator.normal(15, 5, 400), strict=True)
    lines = ["speed [m/s];angle [deg];mass [kg]", *(f"{speed:.3f};{angle:.2f};300" for speed, angle in rows)]
    path.write_text("\n".join(lines).replace(".", ","))


def field(panel, path):
    (editor,) = (found for form in panel.findChildren(StudyForm) if (found := form.findChild(QLineEdit, path)))
    return editor


def test_from_a_dropped_file_to_a_saved_result_with_the_numbers_of_the_command_line(
    window, open_window, drop_on, press, type_in, wait_for_jobs, answer_path, problems, qtbot, tmp_path, capsys
):
    write_blocks(tmp_path / "blocks.csv")
    drop_on(window, tmp_path / "blocks.csv")
    press(window, "Use 400 blocks")

    press(window, "Next: Fence")
    for name, value in (("bar_offset", "0.5"), ("tree_spacing", "4"), ("height", "1.5")):
        type_in(field(window.panels["fence"], f"fence.{name}"), value)

    press(window, "Next: Plan")
    press(window, "Collocation")
    qtbot.waitUntil(lambda: window.document.study.plan.method == "collocation")
    window.panels["plan"].catch_up()
    type_in(field(window.panels["plan"], "plan.points"), "3")
    with qtbot.waitSignal(window.document.run.completed, timeout=180_000):
        press(window.panels["plan"], "Run")

    (tmp_path / "study.toml").write_text(THE_SAME_AS_TEXT)
    assert main(["run", str(tmp_path / "study.toml"), "--json"]) == 0
    expected, result = json.loads(capsys.readouterr().out), window.document.result
    assert 0.01 < result.failure_probability == expected["failure_probability"] < 0.99
    assert [impact.G for impact in result.impacts] == [impact["G"] for impact in expected["impacts"]]
    assert window.step == "results"
    assert f"{100 * expected['failure_probability']:.0f} %" in texts_on(window)

    press(window, "Next: Playback")
    playback = window.panels["playback"]
    qtbot.waitUntil(lambda: playback.result is not None, timeout=60_000)
    assert {item.impact: item.G for item in result.impacts}[playback.result.impact] == playback.result.G
    if opengl_problem() is None:
        with qtbot.waitSignal(playback.transport.time_changed, check_params_cb=lambda time: time > 0, timeout=60_000):
            playback.transport.play()

    answer_path(saved := tmp_path / "road.talus")
    window.menus.actions["save"].trigger()
    assert window.close()
    (tmp_path / "blocks.csv").unlink()

    again = open_window()
    again.open_path(saved)
    wait_for_jobs()
    assert again.document.state("results") is StepState.READY and not again.isWindowModified()
    assert again.step == "results" and result.headline in texts_on(again)
    assert main(["run", str(saved), "--json"]) == 0
    reopened = json.loads(capsys.readouterr().out)
    assert (reopened["failure_probability"], reopened["simulated"]) == (expected["failure_probability"], 0)
    assert problems == []


def texts_on(window):
    return [item.text() for item in window.findChildren(QLabel) if item.isVisible()]
