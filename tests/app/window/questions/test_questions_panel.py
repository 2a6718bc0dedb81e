import pytest

from talusnet.app.window import StepState
from talusnet.app.window.questions import QuestionsPanel
from talusnet.core import impact as impacts
from talusnet.core.impact import ImpactResult, Mode
from talusnet.core.study import example_project


@pytest.fixture
def panel(document, qtbot, monkeypatch):
    """The panel on the paper's study, with a fence whose limit is known: 4 m/s for each metre of its height."""

    def simulate(setup, impact, *, cancelled=None, record=False):
        G = (impact.speed - 4 * setup.fence.height) / 10
        return ImpactResult(impact=impact, G=G, mode=Mode.THROUGH if G > 0 else Mode.POCKETED)

    monkeypatch.setattr(impacts, "simulate_impact", simulate)
    document.start(example_project("vaujany"))
    panel = QuestionsPanel(document)
    qtbot.addWidget(panel)
    panel.show()
    return panel


def run(qtbot, page):
    page.run_button.click()
    qtbot.waitUntil(lambda: page.is_current and page.headline.isVisible(), timeout=30_000)


def test_a_map_goes_out_of_date_with_an_edit_and_returns_with_the_file(qtbot, document, panel, type_in, tmp_path):
    page = panel.show_page("face")
    type_in(page.form.editor("columns"), "2")
    run(qtbot, page)
    assert [row[3] for row in page.table.rows] == pytest.approx([12] * 6, rel=0.03)
    assert document.state("questions") is StepState.READY
    document.save(tmp_path / "map.talus")

    document.edit("fence.height", 4.0)
    qtbot.waitUntil(page.stale.isVisible)
    assert document.state("questions") is StepState.STALE

    document.start(document.project)
    qtbot.waitUntil(lambda: not page.headline.isVisible())
    document.open(tmp_path / "map.talus")
    qtbot.waitUntil(lambda: page.is_current and page.headline.isVisible(), timeout=30_000)
    assert page.form.value.columns == 2 and not page.stale.isVisible()


def test_sizes_and_zones_are_tabulated(qtbot, panel):
    run(qtbot, sizes := panel.show_page("sizes"))
    assert [row[4] / row[2] for row in sizes.table.rows] == pytest.approx([12**2 / 2000] * 6, rel=0.06)
    run(qtbot, zones := panel.show_page("zones"))
    assert [row[-1] for row in zones.table.rows] == [1, 1, 1, 1]


def test_the_value_that_a_sweep_finds_can_be_put_into_the_study(qtbot, document, panel):
    page = panel.show_page("sweep")
    page.input.committed.emit("fence.height")
    run(qtbot, page)
    page.use_button.click()
    # One block in a hundred is faster than 11.04 m/s, and three halvings of a 0.75 m step leave 0.094 m.
    assert 0 <= document.study.fence.height - 11.04 / 4 < 0.1


def test_an_impossible_question_is_explained_in_the_page(qtbot, panel, type_in):
    page = panel.show_page("sizes")
    type_in(page.form.editor("lightest"), "9000")
    page.run_button.click()
    qtbot.waitUntil(lambda: bool(page.problem.texts))
    assert "lightest block" in page.problem.texts[0]


def test_an_edit_stops_the_simulations(qtbot, document, panel, monkeypatch):
    monkeypatch.setattr(impacts, "simulate_impact", lambda *_, cancelled: cancelled.wait(30) and None)
    page = panel.show_page("face")
    page.run_button.click()
    assert page.run_button.text() == "Cancel"
    document.edit("fence.height", 4.0)
    assert not page.running and page.answer is None
