"""The Plan and Results steps, on a made-up fence whose limit is known exactly."""

import csv
import math
import threading

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication
from scipy.stats import norm

from talusnet.app.window import ComputersDialog
from talusnet.core import impact as impacts
from talusnet.core.impact import ImpactResult, Mode
from talusnet.core.study import example_project

LIMIT = 9.7  # m/s
# The paper's lognormal speed, of median 6.228 m/s and log-deviation 0.24622, exceeds it this often.
TRUTH = norm.sf(math.log(LIMIT / 6.2283) / 0.24622)
MAP, RESPONSE, CAUSES, CONVERGENCE, IMPACTS, COMPARE = range(6)


class MadeUpFence:
    def __init__(self):
        self.limit, self.calls, self.pause_after, self.go_on = LIMIT, 0, math.inf, threading.Event()

    def __call__(self, setup, impact, *, cancelled=None, record=False):
        self.calls += 1
        if self.calls > self.pause_after:
            while not self.go_on.wait(0.01):
                if cancelled.is_set():
                    return None
        G = math.log(impact.speed / self.limit) / 3
        return ImpactResult(impact=impact, mode=Mode.THROUGH if G > 0 else Mode.SENT_BACK, G=G)


@pytest.fixture
def fence(monkeypatch):
    monkeypatch.setattr(impacts, "simulate_impact", made_up := MadeUpFence())
    return made_up


@pytest.fixture
def visit(window, wait_for_jobs):
    """Call it with a step, and for Results a tab, to get the panel or page once it has drawn."""

    def go(step, tab=None):
        wait_for_jobs()  # a run that ends turns the page
        panel = window.show_step(step)
        page = panel if tab is None else panel.show_page(tab)
        for _ in range(2):  # the answer of a job asks for one more drawing
            wait_for_jobs()
            panel.catch_up()
        return page

    return go


@pytest.fixture
def plan(window, fence, visit):
    window.document.start(example_project("vaujany").changed("loading.angle_from", "horizontal"))
    return visit("plan")


@pytest.fixture
def run(window, visit, press):
    def go():
        press(visit("plan").run_bar, "Run")
        visit("plan")
        assert window.document.result_is_current

    return go


def series(plot):
    return {name: (x, y) for name, x, y in plot.series}


def cells(table, title):
    place = [column.title for column in table.columns].index(title)
    return [row[place] for row in table.rows]


def test_an_empty_study_points_the_way(window, visit, press):
    window.document.start(type(window.document.project)())
    results = visit("results")
    assert not results.summary.isVisible()
    press(results, "Go to the plan")
    assert visit("plan").empty.isVisible() and not visit("plan").run_bar.isVisible()


def test_the_plan_follows_its_settings(window, plan, visit, qtbot, type_in):
    assert len(plan.table.rows) == len(series(plan.chart)["Planned"][0]) == 25
    assert plan.cost.text().startswith("25 impacts, about")
    type_in(plan.method.forms["collocation"].editor("points"), "3")
    qtbot.keyClick(plan.variables.switches["angle"], Qt.Key.Key_Space)
    visit("plan")
    assert cells(plan.table, "Speed") == pytest.approx(6.2283 * np.exp(0.24622 * np.sqrt(3) * np.r_[-1:2]), rel=1e-4)
    assert plan.variables.laws["angle"].text() == "held at 34.83°"
    assert any("held at its median" in text for text in plan.warnings.texts)
    assert not plan.variables.switches["spin"].isEnabled()
    qtbot.keyClick(plan.variables.switches["angle"], Qt.Key.Key_Space)
    assert window.document.study.plan.variables is None


def test_a_plan_that_cannot_be_run_says_why(window, plan, visit):
    window.document.edit("loading.correlation", -0.99)
    visit("plan")
    assert "can only be correlated" in plan.problem.texts[0]
    assert not plan.run_bar.button.isEnabled() and not plan.table.rows


def test_points_take_their_colour_as_they_finish_and_a_cancelled_run_resumes(window, fence, plan, visit, press, qtbot):
    fence.pause_after = 10
    press(plan, "Run")
    qtbot.waitUntil(lambda: cells(plan.table, "Outcome").count("Sent back") == 10)
    assert [len(series(plan.chart)[name][0]) for name in ("Stopped", "Planned")] == [10, 15]
    press(plan, "Cancel")
    assert "15 still to simulate" in visit("plan").cost.text()
    fence.go_on.set()
    fence.calls = 0
    press(plan, "Resume")
    visit("plan")
    assert fence.calls == 15
    assert cells(plan.table, "Outcome") == ["Sent back"] * 20 + ["Through the net"] * 5


def test_collocation_shows_the_known_limit_in_every_view(window, plan, run, visit):
    run()
    results = visit("results")
    assert results.summary.probability.value.text() == f"{100 * TRUTH:.2g} %" == "3.6 %"
    assert (results.summary.speed.value.text(), results.summary.energy.value.text()) == ("9.7 m/s", "22.4 kJ")
    assert {*results.warnings.texts, *results.assumptions.texts} == set(window.document.result.warnings)
    limits = visit("results", MAP)
    assert np.nanmax(np.abs(series(limits.map)["Failure boundary"][0] - LIMIT)) < 0.01
    assert series(limits.energy)["This result"][1] == pytest.approx(476 * LIMIT**2 / 2000, rel=1e-3)
    response = visit("results", RESPONSE)
    values, above = series(response.distribution)["This result"]
    assert np.interp(0, values, above) == pytest.approx(100 * TRUTH, rel=0.1)
    speeds, values = series(response.against_speed)["Interpolant at 35°"]
    assert values == pytest.approx(np.log(speeds / LIMIT) / 3, abs=1e-5)


def test_the_adaptive_method_shows_its_convergence_and_causes(window, plan, run, visit, qtbot):
    qtbot.keyClick(plan.method.buttons["adaptive"], Qt.Key.Key_Space)
    assert visit("plan").cost.text().startswith("Up to 300") and not plan.export.isEnabled()
    run()
    calls, estimates = series(visit("results", CONVERGENCE).plot)["Estimate"]
    assert calls[-1] == len(plan.table.rows) < 100
    assert estimates[-1] == pytest.approx(100 * TRUTH, rel=0.05)
    causes = visit("results", CAUSES)
    assert list(series(causes.outcomes)) == ["Through the net"]
    assert list(series(causes.ranking)) == ["Speed", "Angle"]


def test_no_failure_is_shown_as_a_bound_in_every_tab(window, fence, plan, run, visit):
    fence.limit = 100
    window.document.edit_many({"plan.method": "monte_carlo", "plan.samples": 32})
    run()
    for tab in range(6):
        visit("results", tab)
    assert visit("results").summary.probability.value.text() == f"< {100 * (1 - 0.05 ** (1 / 32)):.2g} %"


def test_constant_inputs_draw_in_every_tab(window, plan, run, visit):
    window.document.edit_many({"loading.speed": 12, "loading.angle": 30})
    run()
    for tab in range(6):
        visit("results", tab)
    assert visit("results").summary.probability.value.text() == "100 %"


def test_imported_rows_on_many_variables_can_be_seen_on_any_two(window, fence, visit, run):
    project = example_project("talus").changed("plan.variables", "all").changed("plan.points", 3)
    window.document.start(project)
    fence.limit = 7
    assert visit("plan").variables.laws["height"].text().startswith("imported rows")
    run()
    chart = visit("results", MAP).map
    chart.y_choice.committed.emit("height")
    visit("results", MAP)
    assert series(chart)["Trajectories"][1].max() == pytest.approx(project.rows["height"].max(), rel=0.05)
    assert np.nanmedian(series(chart)["Half of the blocks fail"][0]) == pytest.approx(7, abs=0.3)


def test_g_from_another_solver_goes_out_and_comes_back(window, fence, plan, visit, press, answer_path, tmp_path):
    window.document.edit("plan.variables", ["speed"])
    answer_path(path := tmp_path / "plan.csv")
    press(visit("plan"), "Export for")
    visit("plan")
    rows = list(csv.reader(path.read_text().splitlines()))
    table_4 = ["G", "-0.495", "-0.516", "-0.438", "-0.258", "0.529"]
    path.write_text("".join(",".join([*row, G]) + "\n" for row, G in zip(rows, table_4, strict=True)))
    answer_path(path)
    press(plan, "Import its G")
    summary = visit("results").summary
    assert (summary.probability.value.text(), summary.speed.value.text(), fence.calls) == ("1.8 %", "10.4 m/s", 0)


def test_a_kept_result_stands_beside_the_next_and_a_stale_one_is_marked(window, fence, plan, run, visit, qtbot, press):
    run()
    compare = visit("results", COMPARE)
    qtbot.keyClicks(compare.name, "<b>3 m</b>")
    press(compare, "Keep this result")
    height = window.document.study.fence.height
    window.document.edit("fence.height", height + 1)
    results = visit("results")
    assert results.banner.isVisible() and results.summary.headline.text().startswith("Before the last change")
    impact_table = visit("results", IMPACTS).table
    impact_table.select_row(0)
    assert not impact_table.play.isEnabled()
    fence.limit = 11
    run()
    table = visit("results", COMPARE).table
    assert cells(table, "Name") == ["<b>3 m</b>", "This result"]
    assert cells(table, "Critical") == pytest.approx([476 * speed**2 / 2000 for speed in (LIMIT, 11)], rel=1e-3)
    assert table.rows[0][-1].endswith(f"{height:g} m")
    assert "<b>3 m</b>" in series(visit("results", MAP).energy)
    visit("results", COMPARE).table.select_row(0)
    press(compare, "Remove")
    assert not window.document.kept


def test_a_sorted_table_plays_the_impact_that_was_picked(window, plan, run, visit, press):
    run()
    played = []
    window.document.play = played.append
    table = visit("results", IMPACTS).table
    table.view.sortByColumn(1, Qt.SortOrder.DescendingOrder)
    table.view.selectRow(0)
    press(table, "Play")
    assert played[0].speed == pytest.approx(12.586, abs=1e-3)


def test_the_cluster_is_set_from_the_plan(plan, visit, press, type_in):
    press(plan.computers, "Change")
    (dialog,) = [widget for widget in QApplication.topLevelWidgets() if isinstance(widget, ComputersDialog)]
    type_in(dialog.form.editor("scheduler"), "tcp://127.0.0.1:8786")
    dialog.accept()
    assert visit("plan").computers.where.text() == "The Dask cluster at tcp://127.0.0.1:8786"
