"""Cancelling, closing and being killed in mid-run, on the real solver."""

import os
import subprocess
import sys
import threading

import pytest
from PySide6.QtCore import QSettings

from talusnet.app.window._storage import find_recoveries
from talusnet.core.study import StudyStore, write_toml

IMPACTS = 9

KILLED_IN_MID_RUN = """
import faulthandler, os, signal, sys
from pathlib import Path
from PySide6.QtWidgets import QApplication
from talusnet.app.window._application import launch
from talusnet.app.window._folders import state_folder

def die_after_two(result):
    if document.run.done >= 2 and any(state_folder("recovery").glob("*.json")):
        print(document.run.done, flush=True)
        os.kill(os.getpid(), getattr(signal, "SIGKILL", signal.SIGTERM))

def give_up():
    if not document.run.running:
        os.write(2, f"The run ended first. {document.run.error}".encode())
        os._exit(1)

faulthandler.dump_traceback_later(90, exit=True)
window = launch()
document = window.document
document.opened.disconnect()
window.open_path(Path(sys.argv[1]))
document.edit("title", "Edited, never saved")
document.run.impact_finished.connect(die_after_two)
document.run.start()
document.run.state_changed.connect(give_up)
QApplication.exec()
"""


@pytest.fixture
def project(small_project, desktop):
    settings = QSettings()
    settings.setValue("workers", 1)  # so that the run is still under way when the first impacts end
    settings.sync()
    return small_project.changed("plan.points", IMPACTS)


def test_cancelling_keeps_the_finished_impacts_and_resuming_does_the_rest(window, project, press, qtbot, wait_for_jobs):
    threads, document = set(threading.enumerate()), window.document
    document.start(project)
    plan = window.show_step("plan")
    with qtbot.waitSignal(document.run.impact_finished, timeout=60_000):
        press(plan, "Run")
    press(plan, "Cancel")
    wait_for_jobs()
    kept = len(document.store.impacts())
    assert 0 < kept < IMPACTS and document.result is None
    assert set(threading.enumerate()) <= threads
    press(plan, "Resume")
    wait_for_jobs()
    assert (document.result.simulated, window.step) == (IMPACTS - kept, "results")


def test_closing_in_mid_run_leaves_no_thread_and_saves_the_impacts(
    window, project, qtbot, problems, answer_path, tmp_path
):
    threads = set(threading.enumerate())
    window.document.start(project)
    with qtbot.waitSignal(window.document.run.impact_finished, timeout=60_000):
        window.menus.actions["run"].trigger()
    problems.answer("Save")
    answer_path(path := tmp_path / "half.talus")
    assert window.close()
    assert set(threading.enumerate()) <= threads
    with StudyStore.open(path) as store:
        assert 0 < len(store.impacts()) < IMPACTS


@pytest.mark.parametrize("suffix", [".toml", ".talus"], ids=["never saved", "saved before"])
def test_a_killed_run_reopens_with_its_impacts_and_resumes(
    project, open_window, press, problems, wait_for_jobs, tmp_path, suffix
):
    path = tmp_path / f"study{suffix}"
    write_toml(project, path) if suffix == ".toml" else StudyStore.create(path, project).close()
    child = subprocess.run([sys.executable, "-c", KILLED_IN_MID_RUN, path], capture_output=True, text=True, timeout=120)
    assert child.returncode == (-9 if os.name == "posix" else 15), child.stderr

    window = open_window()
    if suffix == ".toml":
        press(window.start_page, "Recover")
    else:
        problems.answer("Recover them")
        window.open_path(path)
    document = window.document
    assert (document.study.title, document.path) == ("Edited, never saved", path if suffix == ".talus" else None)
    kept = len(document.store.impacts())
    assert int(child.stdout) <= kept < IMPACTS and window.isWindowModified()
    document.run.start()
    wait_for_jobs()
    assert (document.result.simulated, len(document.result.impacts)) == (IMPACTS - kept, IMPACTS)
    window.shut_down()
    assert find_recoveries() == []
