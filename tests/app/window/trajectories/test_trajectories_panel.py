"""The Trajectories step, driven as a user would."""

import threading

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication

from talusnet.app.window._jobs import jobs_running
from talusnet.app.window.trajectories import _import_page
from talusnet.core.loading import Law, Loading
from talusnet.core.trajectories import read_crossings

RNG = np.random.default_rng(4)
SPEEDS, ANGLES = RNG.lognormal(2, 0.2, 600).round(2), RNG.normal(30, 15, 600).round(1)
CELLS = "Vitesse\tAngle\tMasse\tHauteur\n" + "".join(
    f"{v}\t{a}\t500\t{v / 10:.2f}\n" for v, a in zip(SPEEDS, ANGLES, strict=True)
)


@pytest.fixture
def panel(window, tmp_path, monkeypatch):
    monkeypatch.setattr("platformdirs.user_config_path", lambda *_, **__: tmp_path)
    return window.show_step("trajectories")


@pytest.fixture
def settle(qtbot, panel):
    def wait():
        for _ in range(2):  # an edit starts the fit only once the panel has refreshed
            qtbot.wait(1)
            panel.catch_up()
            qtbot.waitUntil(lambda: not jobs_running(), timeout=60_000)

    return wait


@pytest.fixture
def pick(settle):
    """Choose the option of a drop-down list whose text starts so."""

    def choose(choice, text):
        assert choice.isVisible()
        index = choice.findText(text, Qt.MatchFlag.MatchStartsWith)
        assert index >= 0
        choice.setCurrentIndex(index)
        choice.activated.emit(index)
        settle()

    return choose


@pytest.fixture
def paste(window, panel, settle):
    def paste_cells(text, confirm=False):
        QGuiApplication.clipboard().setText(text)
        window.paste()
        settle()
        if confirm:
            panel.importing.confirm.click()
            settle()
        return panel.importing

    return paste_cells


def test_a_file_enters_the_study_only_once_confirmed_and_can_be_undone(window, panel, settle, answer_path, tmp_path):
    file = tmp_path / "blocks & rocks.txt"
    file.write_text(CELLS, encoding="utf-16")
    answer_path(file)
    panel.drop_zone.click()
    settle()
    page, document = panel.importing, window.document
    assert (page.form.columns["speed"].value, page.form.units["speed"].value) == ("Vitesse", "m/s")
    assert (page.confirm.text(), document.crossings) == ("Use 600 blocks", None)
    page.confirm.click()
    settle()
    assert document.crossings == read_crossings(file)
    charts = panel.loading.charts
    assert charts.figures.rows[0][3:] == pytest.approx(np.percentile(SPEEDS, [95, 99]), rel=1e-3)
    _, centres, density = charts.histogram.series[0]
    assert density.sum() * np.diff(centres)[0] == pytest.approx(1)
    _, law, blocks = charts.quantiles.series[-1]
    assert law == pytest.approx(blocks, rel=0.15)  # the speeds were drawn from a lognormal law
    document.history.undo()
    settle()
    assert document.crossings is None and panel.invitation.isVisible()


def test_each_question_is_put_in_turn_and_blocks_the_import(window, paste, pick, type_in, settle):
    page = paste(
        "Netz\tv\tspeed\tangle\tmass\nA\t1\t36\t10\t1,234\nB\t2\t72\t20\t850\nB\t2\t54\t30\t1,500\nA\t1\t9\t5\t7"
    )
    window.step_by(1)
    assert window.step == "trajectories"
    for cause, field, answer in (
        ("could each be the speed", page.form.columns["speed"], "speed"),
        ("'1,234'", page.form.dialect.editor("decimal"), "Point"),
        ("2 fence lines", page.form.line, "B"),
    ):
        assert cause in page.problem.texts[0] and not page.confirm.isEnabled()
        pick(field, answer)
    pick(page.form.units["speed"], "km/h")
    pick(page.form.conventions.editor("angle_from"), "Slope")
    assert "state the slope" in page.problem.texts[0]
    type_in(page.form.conventions.editor("slope"), "25")
    settle()
    window.step_by(1)  # "Next" confirms too
    assert window.step == "fence"
    crossings = window.document.crossings
    assert np.array([crossings.speed, crossings.angle, crossings.mass]) == pytest.approx(
        np.array([[20, 15], [45, 55], [850, 1500]])
    )


def test_whole_trajectories_are_cut_at_a_typed_line(paste, type_in, settle):
    steps = [f"{block};{t};{5 * t};{50 - 3 * t};5;-3" for block in (1, 2) for t in range(6)]
    page = paste("\n".join(["block;time;x;y;vx;vy", *steps]))
    assert "time series" in page.problem.texts[0]
    type_in(page.form.cut, "x=12")
    settle()
    assert page.confirm.text() == "Use 2 blocks"


def test_a_wrong_file_is_explained_and_cancelling_keeps_the_study(window, panel, paste, settle):
    paste(CELLS, confirm=True)
    held = window.document.project
    page = paste("volume;x_stop\n1.1;73.4\n")
    assert "stop points" in page.problem.texts[0] and not page.confirm.isEnabled()
    page.cancel.click()
    settle()
    assert window.document.project is held and panel.loading.isVisible()


def test_a_mapping_saved_in_the_window_reads_the_next_table(paste, pick, type_in):
    page = paste("A;B\n8;30\n")
    pick(page.form.columns["speed"], "A")
    type_in(page.form.name, "office")
    page.form.save.click()
    page = paste("B;A\n30;9\n")
    pick(page.form.mapping, "office")
    assert page.preview.crossings.speed.tolist() == [9]


def test_pasted_cells_and_examples_can_be_read_again(window, panel, paste, pick, settle):
    paste(CELLS, confirm=True)
    panel.loading.review.click()
    settle()
    pick(panel.importing.form.units["mass"], "lb")
    assert panel.importing.preview.crossings.mass[0] == pytest.approx(226.796)
    window.document.start(window.document.project.with_crossings(None))
    window.open_example("talus")
    settle()
    panel.loading.review.click()
    settle()
    assert panel.importing.confirm.text() == "Use 6,000 blocks"


def test_laws_are_typed_with_no_file(window, panel, pick, type_in, settle):
    panel.type_laws.click()
    settle()
    editors = panel.loading.editors
    for name, law, values in (
        ("speed", "Lognormal", {"mean": "6.42", "cov": "0,25"}),
        ("mass", "Fixed", {"mean": "800"}),
        ("up", "Normal", {"mean": "0", "std": "0.3"}),
        ("height", "Uniform", {"low": "0.2", "high": "2"}),
        ("spin", "Empirical", {"values": "5 10 15"}),
    ):
        pick(editors[name].choice, law)
        for key, text in values.items():
            type_in(editors[name].fields[key], text)
            settle()
    assert window.document.study.loading == Loading(
        speed=Law(law="lognormal", mean=6.42, cov=0.25),
        mass=800,
        height=Law(law="uniform", low=0.2, high=2),  # which took the place of "up"
        spin=Law(law="empirical", values=(5, 10, 15)),
    )
    # The 95th percentile of a lognormal law is its median times exp(1.645 sigma).
    assert panel.loading.charts.figures.rows[0][3] == pytest.approx(6.2283 * np.exp(1.6449 * 0.24622), rel=1e-3)
    type_in(editors["speed"].fields["mean"], "-3")
    assert "above 0" in editors["speed"].error.text()
    assert window.document.study.loading.speed.mean == 6.42


def test_a_law_is_fitted_or_overridden_and_an_impossible_one_is_explained(window, panel, paste, pick, type_in, settle):
    paste(CELLS, confirm=True)
    editors, charts = panel.loading.editors, panel.loading.charts
    pick(editors["angle"].choice, "Lognormal")
    assert "only positive values" in panel.loading.problem.texts[0]
    pick(editors["angle"].choice, "Normal")
    assert (panel.loading.problem.texts, charts.quantity.value) == ([], "angle")
    pick(panel.loading.dependence.editor("angle_from"), "Fence's plane")
    _, centres, density = charts.histogram.series[0]
    assert np.average(centres, weights=density) == pytest.approx(90 - ANGLES.mean(), abs=0.5)
    pick(editors["speed"].choice, "Gamma")
    type_in(editors["speed"].fields["mean"], "9")
    speed = window.document.study.loading.speed
    assert (speed.mean, speed.cov) == pytest.approx((9, SPEEDS.std(ddof=1) / SPEEDS.mean()), rel=1e-3)


@pytest.mark.parametrize("replace", [True, False])
def test_typed_laws_give_way_to_an_import_unless_the_user_keeps_them(window, paste, replace):
    window.document.edit("loading", Loading(speed=12.0, spin=3.0))
    page = paste(CELLS)
    assert page.refit.isVisible() and page.refit.isChecked()
    page.refit.setChecked(replace)
    page.confirm.click()
    assert window.document.study.loading == Loading(speed=None if replace else 12.0, spin=3.0)


def test_reading_runs_on_another_thread_and_stops_when_cancelled(qtbot, panel, settle, monkeypatch):
    read, threads, previews = _import_page.preview_crossings, [], []

    def held_up(source, *, content, cancelled):
        threads.append(threading.current_thread())
        cancelled.wait(30)
        previews.append(read(source, content=content, cancelled=cancelled))
        return previews[0]

    monkeypatch.setattr(_import_page, "preview_crossings", held_up)
    panel.paste(CELLS)
    qtbot.waitUntil(lambda: bool(threads))
    panel.importing.cancel.click()
    settle()
    assert threads[0] is not threading.main_thread() and "cancelled" in previews[0].problem.message
    assert panel.invitation.isVisible()
