"""Opening and saving, through the window's own commands."""

import sqlite3
import sys
from contextlib import closing, contextmanager

import pytest

from talusnet.app.window._files import recent_paths
from talusnet.app.window._folders import state_folder
from talusnet.app.window._storage import find_recoveries
from talusnet.core.study import StudyStore, read_project


@pytest.fixture
def window(window):
    window.document.opened.disconnect()  # these tests need no panel
    return window


@pytest.fixture
def saved(small_project, tmp_path):
    path = tmp_path / "forêt km 3.2.talus"
    StudyStore.create(path, small_project).close()
    return path


def truncate(path):
    path.write_bytes(path.read_bytes()[:5000])


def make_foreign(path):
    path.write_text("speed;angle\n1;2\n")


def make_newer(path):
    with closing(sqlite3.connect(path)) as database:
        database.execute("PRAGMA user_version = 999")


@contextmanager
def full_disk():
    """No file may grow beyond one byte."""
    import resource

    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (1, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)


@pytest.mark.parametrize(
    ("spoil", "complaint"), [(truncate, "cut short"), (make_foreign, "not a Talusnet study"), (make_newer, "newer")]
)
def test_a_bad_file_is_explained_and_both_studies_stay_whole(window, saved, problems, spoil, complaint):
    spoil(saved)
    content = saved.read_bytes()
    window.document.edit("title", "Mine")
    problems.answer("Don't save")
    window.open_path(saved)
    assert complaint in problems[-1] and saved.name in problems[-1]
    assert (saved.read_bytes(), window.document.study.title) == (content, "Mine")


def test_a_read_only_file_opens_as_a_copy(window, saved, problems):
    saved.chmod(0o444)
    content = saved.read_bytes()
    problems.answer("Open a copy")
    window.open_path(saved)
    assert "read-only" in problems[0]
    assert (window.document.study.title, window.document.path, saved.read_bytes()) == ("Small fence", None, content)


def test_a_file_open_elsewhere_is_neither_opened_nor_overwritten(window, saved, problems, answer_path):
    with StudyStore.open(saved):
        window.open_path(saved)
        answer_path(saved)
        assert not window.files.save_as()
    assert ["open in another window" in text for text in problems] == [True, True]
    assert read_project(saved).study.title == "Small fence"


@pytest.mark.skipif(sys.platform == "win32", reason="limits the size of files as POSIX does")
def test_a_full_disk_leaves_the_file_whole_and_the_edit_open(window, saved, problems, wait_for_jobs):
    window.open_path(saved)
    wait_for_jobs()
    window.document.edit("title", "Edited")
    with full_disk():
        went_through = window.files.save()
    assert not went_through and "disk is full" in problems[0]
    assert read_project(saved).study.title == "Small fence" and window.isWindowModified()
    assert window.files.save() and read_project(saved).study.title == "Edited"


def test_saving_restores_a_file_that_was_deleted_while_open(window, saved):
    window.open_path(saved)
    if sys.platform != "win32":  # which does not let it happen
        saved.unlink()
    assert window.files.save() and read_project(saved).study.title == "Small fence"


def test_save_as_frees_the_first_file_and_leaves_it_unchanged(window, saved, answer_path, tmp_path, wait_for_jobs):
    window.open_path(saved)
    window.document.edit("title", "Variant")
    answer_path(tmp_path / "km 3.4")
    window.menus.actions["save_as"].trigger()
    wait_for_jobs()
    with StudyStore.open(saved) as first:
        assert first.project().study.title == "Small fence"
    assert [path.name for path in recent_paths()] == ["km 3.4.talus", saved.name]
    assert read_project(tmp_path / "km 3.4.talus").study.title == "Variant" and not window.isWindowModified()


def test_closing_asks_about_unsaved_work_and_leaves_no_recovery_file(window, saved, problems):
    window.open_path(saved)
    window.document.edit("title", "Edited")
    assert not window.close()
    problems.answer("Save")
    assert window.close()
    assert read_project(saved).study.title == "Edited"
    assert list(state_folder("recovery").iterdir()) == []


def test_the_unsaved_work_of_a_running_window_is_not_offered_to_another(window, qtbot):
    window.document.edit("title", "In progress")
    qtbot.waitUntil(lambda: any(state_folder("recovery").glob("*.json")))
    assert find_recoveries() == []


def test_an_exported_study_imports_as_the_same_study(window, answer_path, tmp_path):
    window.open_example("talus")
    key = window.document.project.result_key
    answer_path(path := tmp_path / "talus.toml")
    window.menus.actions["export_toml"].trigger()
    window.menus.actions["new"].trigger()
    assert window.document.crossings is None
    answer_path(path)
    window.menus.actions["import_toml"].trigger()
    assert window.document.project.result_key == key


def test_a_recent_study_that_has_gone_is_explained_and_forgotten(window, saved, problems):
    window.open_path(saved)
    window.files.new()
    saved.unlink()
    window.open_path(saved)
    assert "moved or deleted" in problems[0] and recent_paths() == []
