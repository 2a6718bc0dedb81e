import threading

import pytest

from talusnet.app.window import StepState
from talusnet.core import InputError
from talusnet.core.study import StudyStore, run_study


@pytest.fixture
def finished(document, small_project, wait_for_jobs):
    document.start(small_project)
    document.run.start()
    wait_for_jobs()
    return document


def test_a_bad_edit_changes_nothing(document):
    before = document.project
    with pytest.raises(InputError) as raised:
        document.edit_many({"fence.lean": 5, "fence.height": -1})
    assert raised.value.field == "fence.height"
    assert document.project is before and not document.history.canUndo()


def test_undoing_every_edit_leaves_nothing_to_save(document):
    document.edit("fence.height", 4)
    document.edit("fence.height", 4)
    assert document.is_modified and document.history.count() == 1
    document.history.undo()
    assert not document.is_modified
    document.history.redo()
    assert document.study.fence.height == 4


def test_steps_fill_in_as_the_study_does(document, small_project):
    assert {document.state(step) for step in ("trajectories", "plan", "results")} == {StepState.EMPTY}
    document.start(small_project)
    assert [document.state(step).value for step in ("trajectories", "plan", "results")] == ["ready", "ready", "empty"]


def test_an_edit_puts_the_result_out_of_date_until_it_is_undone(finished, wait_for_jobs):
    finished.edit("title", "Another name")
    assert finished.state("results") is StepState.READY
    finished.edit("fence.height", 1.6)
    wait_for_jobs()
    assert not finished.result_is_current and finished.state("results") is StepState.STALE
    finished.history.undo()
    assert finished.result_is_current


def test_an_edit_in_mid_run_stops_it_and_no_result_appears(document, small_project, wait_for_jobs):
    document.start(small_project)
    document.run.start()
    document.edit("fence.height", 1.6)
    wait_for_jobs()
    assert not document.run.running and document.result is None


def test_a_study_that_cannot_run_says_why(document, wait_for_jobs):
    document.run.start()
    wait_for_jobs()
    assert "speed" in document.run.error and not document.run.running


def test_a_kept_result_outlasts_edits_and_reopening(finished, tmp_path, small_project):
    probability = finished.result.failure_probability
    finished.keep_result("First")
    finished.edit("fence.height", 1.6)
    finished.save(path := tmp_path / "kept.talus")
    finished.start(small_project)
    assert finished.kept == {}
    finished.open(path)
    assert finished.kept["First"].failure_probability == probability


def test_saving_in_mid_run_loses_none_of_its_impacts(document, small_project, wait_for_jobs, tmp_path, monkeypatch):
    saved = threading.Event()
    monkeypatch.setattr("talusnet.app.window._run.run_study", lambda *a, **k: saved.wait() and run_study(*a, **k))
    document.start(small_project)
    document.run.start()
    document.save(path := tmp_path / "early.talus")
    saved.set()
    wait_for_jobs()
    with StudyStore.open(path, read_only=True) as store:
        assert len(store.impacts()) == len(document.result.impacts) == 3
