import threading

from talusnet.app.window import Job
from talusnet.app.window._jobs import after_current_jobs, jobs_running, stop_all_jobs
from talusnet.core import InputError


def test_work_runs_on_another_thread_and_is_answered_on_the_main_one(desktop, qtbot):
    job, heard = Job(), []

    def work(task):
        task.report("half")
        return threading.current_thread()

    job.start(work, lambda thread: heard.append((thread, threading.current_thread())), on_progress=heard.append)
    qtbot.waitUntil(lambda: not job.running)
    progress, (worker, listener) = heard
    assert (progress, listener) == ("half", threading.main_thread())
    assert worker is not listener and not worker.is_alive()


def test_a_new_start_cancels_and_silences_the_one_before(desktop, qtbot):
    job, heard = Job(), []
    job.start(lambda task: task.cancelled.wait(), heard.append)
    job.start(lambda task: "second", heard.append)
    qtbot.waitUntil(lambda: not jobs_running())
    assert heard == ["second"]


def test_bad_input_becomes_a_message(desktop, qtbot, problems):
    def work(task):
        raise InputError("Check the decimal separator.", line=3)

    job = Job()
    job.start(work)
    qtbot.waitUntil(lambda: problems == ["line 3: Check the decimal separator."])


def test_stopping_joins_every_thread_even_of_a_deleted_job(desktop, qtbot):
    before, job, heard = set(threading.enumerate()), Job(), []
    job.start(lambda task: task.cancelled.wait(), heard.append)
    after_current_jobs(lambda: heard.append("ended"))
    with qtbot.waitSignal(job.destroyed):
        job.deleteLater()
    stop_all_jobs()
    qtbot.wait(1)
    assert (set(threading.enumerate()), heard) == (before, ["ended"])
