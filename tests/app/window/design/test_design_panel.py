import threading

import numpy as np
import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication, QLabel

from talusnet.app.window._jobs import jobs_running
from talusnet.core.risk import Rating, Site, read_kits, user_kits_path, write_kits

# Case C1/9 of Marchelli et al. (2021) with its partial-factor fence: F_e = 0.00212 and F_h = 0.01503 a year.
SITE = Site(
    event_rate=0.5,
    threshold_mass=1350,
    pareto_shape=1.1,
    surveyed_blocks=400,
    max_return_period=500,
    speed={"p95": 14.27, "p99": 17.67},
    height={"p95": 0.43, "p99": 2.18},
)
KIT = Rating(energy_kj=4046.2, height=1.741)


@pytest.fixture
def settle(qtbot):
    def wait():
        for _ in range(2):
            qtbot.wait(10)
            qtbot.waitUntil(lambda: not jobs_running(), timeout=20_000)

    return wait


@pytest.fixture
def panel(window, settle):
    window.document.edit_many({"site": SITE, "rating": KIT})
    shown = window.show_step("design")
    settle()
    return shown


def rows(page, key):
    return {row[0]: row[1:] for row in page.tables[key].table.rows}


def drop(window, path):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(path))])
    how = Qt.DropAction.CopyAction, data, Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
    QApplication.sendEvent(window.windowHandle(), QDragEnterEvent(QPointF(800, 400), *how))
    QApplication.sendEvent(window.windowHandle(), QDropEvent(QPointF(800, 400), *how))


def test_an_empty_study_is_led_field_by_field_to_the_required_fence(window, settle, type_in):
    panel = window.show_step("design")
    settle()
    assert "how often blocks fall" in panel.problem.texts[0] and not panel.summary.isVisible()
    for name in ("event_rate", "threshold_mass", "pareto_shape", "surveyed_blocks"):
        type_in(panel.site.law.editor(name), str(getattr(SITE, name)))
    settle()
    assert "speed at the fence is missing" in panel.problem.texts[0] and panel.site.charts["mass"].series
    for name in ("speed", "height"):
        panel.site.kinematics.editor(name).click()
        for percentile, value in getattr(SITE, name):
            type_in(panel.site.kinematics.editor(f"{name}.{percentile}"), str(value))
    settle()
    assert not panel.problem.texts
    assert panel.summary.required.value.text() == "8,867 kJ, 4.89 m"
    assert panel.summary.failure.value.text() == "–"


def test_figures_follow_the_typing_and_escape_takes_it_back(window, panel, qtbot):
    panel.tabs.setCurrentWidget(panel.capacity)
    figure, field = panel.summary.failure, panel.capacity.rating.editor("height")
    before = figure.value.text()
    assert float(before) == pytest.approx(0.01715, abs=1e-4) and "Misses" in figure.note.text()
    field.setFocus()
    field.selectAll()
    qtbot.keyClicks(field, "40")
    qtbot.waitUntil(lambda: figure.value.text() == "2.12e-3", timeout=20_000)
    assert window.document.study.rating == KIT
    qtbot.keyClick(field, Qt.Key.Key_Escape)
    qtbot.waitUntil(lambda: figure.value.text() == before, timeout=20_000)


def test_the_assessment_runs_off_the_event_loop(window, panel, settle, monkeypatch):
    from talusnet.app.window.design import _panel

    threads, real = [], _panel.assess_study
    monkeypatch.setattr(
        _panel, "assess_study", lambda *a, **k: threads.append(threading.current_thread()) or real(*a, **k)
    )
    window.document.edit("design.target", 0.05)
    settle()
    assert threads and threading.main_thread() not in threads
    assert "Meets" in panel.summary.failure.note.text()


def test_p99_below_p95_is_refused_at_the_field(window, panel, type_in):
    type_in(panel.site.kinematics.editor("speed.p99"), "3")
    assert "below p95" in panel.site.kinematics.errors["speed.p99"]
    assert window.document.study.site == SITE


def test_no_figure_outlives_the_input_it_came_from(window, panel, settle):
    panel.tabs.setCurrentWidget(panel.capacity)
    window.document.edit("site.event_rate", None)
    settle()
    assert not panel.summary.isVisible() and not panel.capacity.tables["failure"].isVisible()
    assert not panel.capacity.charts["energy"].series and "event rate" in panel.problem.texts[0]


def test_a_dropped_survey_is_fitted_plotted_and_undone(window, panel, settle, tmp_path):
    masses = 1350 * np.exp([0.25, 0.5, 0.75] * 20)  # the mean of ln(m / M_th) is 0.5, so α is 2
    (tmp_path / "blocks.csv").write_text("mass\n" + "\n".join(f"{mass:.3f}" for mass in masses))
    drop(window, tmp_path / "blocks.csv")
    settle()
    assert rows(panel.site, "site")["Pareto shape α"] == ("2 ± 0.26", "from the survey")
    assert panel.site.law.editor("surveyed_blocks").placeholderText() == "60"
    assert "Survey" in [series[0] for series in panel.site.charts["mass"].series]
    window.document.history.undo()
    assert window.document.study.site == SITE


def test_a_bare_column_is_asked_about_and_a_bad_one_changes_nothing(window, panel, settle, tmp_path, problems):
    (tmp_path / "bad.csv").write_text("mass\n2000\n-1\n")
    panel.take_file(tmp_path / "bad.csv")
    settle()
    assert "line 3" in problems[-1] and window.document.study.site == SITE
    (tmp_path / "bare.txt").write_text("0.5\n1.0\n2.0\n")
    problems.answer("Volume, m³")
    panel.take_file(tmp_path / "bare.txt")
    settle()
    assert window.document.study.site.survey.masses == (1350, 2700, 5400)


def test_published_zones_can_be_applied_and_edited(window, panel, settle):
    page = panel.capacity
    panel.tabs.setCurrentWidget(page)
    page.preset.click()
    settle()
    assert rows(page, "zones")["far lateral"][0] == "0.5 (unconfirmed)"
    page.zones.editor("zones").grid.item(3, 1).setText("0.25")
    settle()
    assert rows(page, "zones")["far lateral"][1] == "1,012 kJ"


def test_a_code_factor_shows_its_shipped_value_and_can_be_replaced(panel, settle, type_in):
    page = panel.codes
    panel.tabs.setCurrentWidget(page)
    field = page.forms["uni"].editor("gamma_mel")
    assert field.placeholderText() == "1.2" and rows(page, "uni_checks")["Energy at MEL"][3] == "1.000"
    type_in(field, "1.8")
    settle()
    assert rows(page, "uni_checks")["Energy at MEL"][3:] == ("1.500", "FAILS")
    page.code.set_value("onr")
    page.code.committed.emit("onr")
    assert page.tables["onr_steps"].isVisible() and not page.tables["uni_steps"].isVisible()
    page.own_classes.click()
    assert page.classes.editor("energy_classes").grid.rowCount() == 8


def test_kits_are_added_compared_used_and_removed(window, panel, settle, problems):
    page, name = panel.kits, "<b>Big</b>"
    write_kits([Rating(name=name, energy_kj=10_000, height=6)])
    panel.tabs.setCurrentWidget(page)
    window.document.edit("rating.name", "Small")
    page.add.click()
    settle()
    assert {kit: cells[3] for kit, cells in rows(page, "kits").items()} == {"Small": "MISSES", name: "meets"}
    page.list.select_row(1)
    page.use.click()
    settle()
    assert window.document.study.rating.energy_kj == 10_000
    showing = [label for label in panel.findChildren(QLabel) if name in label.text()]
    assert showing and all(label.textFormat() == Qt.TextFormat.PlainText for label in showing)
    problems.answer("Remove")
    page.remove.click()
    assert [kit.name for kit in read_kits()] == ["Small"]


def test_a_broken_catalogue_is_reported_and_never_overwritten(window, panel, settle, problems):
    user_kits_path().write_text("[[kit")
    panel.tabs.setCurrentWidget(panel.kits)
    window.document.edit("rating.name", "Mine")
    settle()
    assert "not a TOML" in panel.kits.problem.texts[0] and panel.summary.isVisible()
    panel.kits.add.click()
    assert problems and user_kits_path().read_text() == "[[kit"


def test_exposure_brings_the_residual_risk_and_warnings_are_listed(panel, settle, type_in):
    page = panel.residual
    panel.tabs.setCurrentWidget(page)
    assert not page.charts["residual"].series and page.charts["contours"].series
    type_in(page.element.editor("exposure"), "0.01")
    settle()
    assert rows(page, "residual")["Without the fence"] == ("4.98e-3", "NOT ACCEPTABLE")  # (0.5 − 1/500) × 0.01
    assert page.charts["residual"].series
    panel.tabs.setCurrentWidget(panel.notes)
    assert "left out" in panel.notes.warnings.texts[0] and "left out" in panel.summary.warning.text()
