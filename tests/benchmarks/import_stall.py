"""The longest pause of the window's event loop while a million rows are previewed, confirmed and fitted."""

import gc
import os
import sys
import tempfile
import time
from pathlib import Path

from import_speed import write_table
from PySide6.QtCore import QEventLoop, Qt, QTimer
from PySide6.QtWidgets import QApplication

from talusnet.app.window._application import prepare
from talusnet.app.window._jobs import jobs_running
from talusnet.app.window._main_window import MainWindow


def watch(title, action):
    """Do `action` inside the event loop, and keep the loop going until it has been idle for half a second."""
    loop, timer = QEventLoop(), QTimer(interval=2, timerType=Qt.TimerType.PreciseTimer)
    start = last = busy = time.perf_counter()
    longest, own, last_own = 0.0, 0.0, time.thread_time()

    def tick():
        nonlocal last, busy, longest, own, last_own
        own, last_own = max(own, time.thread_time() - last_own), time.thread_time()
        now = time.perf_counter()
        longest, last, busy = max(longest, now - last), now, now if jobs_running() else busy
        if now - busy > 0.5:
            loop.quit()

    timer.timeout.connect(tick)
    timer.start()
    QTimer.singleShot(0, action)
    loop.exec()
    timer.stop()
    if title:
        print(f"{title}: {busy - start:.1f} s, longest pause {1000 * longest:.0f} ms ({1000 * own:.0f} ms of own CPU)")


def main():
    with tempfile.TemporaryDirectory() as folder:
        os.environ["TALUSNET_HOME"] = folder
        path = Path(folder) / "checkpoints.csv"
        write_table(path, int(sys.argv[1]) if sys.argv[1:] else 1_000_000)
        application = QApplication([])
        prepare(application)
        gc.disable()  # these two as in the program
        sys.setswitchinterval(0.0002)
        window = MainWindow()
        window.show()
        watch("", lambda: None)
        watch("open the step", lambda: window.show_step("trajectories"))
        panel = window.show_step("trajectories")
        watch("preview", lambda: panel.open_file(path))
        watch("confirm and fit", panel.importing.confirm.click)
        watch("another law", lambda: window.document.edit("loading.speed", "gamma"))
        window.shut_down()


if __name__ == "__main__":
    main()
