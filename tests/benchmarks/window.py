"""Start-up time, stalls of the event loop and memory of the window. It needs a display: `xvfb-run -a python ...`.

`playback.py` measures the frame rate, and the memory over many playbacks.
"""

import os
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

STARTS = 5
LARGE_FILE_ROWS = 200_000

UNTIL_FIRST_PAINT = """
import os
from talusnet.app.cli import main
from talusnet.app.window._main_window import MainWindow
from PySide6.QtCore import QTimer

MainWindow.paintEvent = lambda self, event: QTimer.singleShot(0, lambda: os._exit(0))
main([])
"""


def start_up() -> None:
    seconds, used = [], []
    for _ in range(STARTS + 1):
        start = time.perf_counter()
        subprocess.run([sys.executable, "-c", UNTIL_FIRST_PAINT], check=True)
        seconds.append(time.perf_counter() - start)
        used.append(sum(os.times()[2:4]))
    warm = seconds[1:]
    print(f"Warm start to first paint: median {statistics.median(warm):.2f} s, worst of {STARTS} {max(warm):.2f} s")
    print(f"  of which CPU time: {(used[-1] - used[0]) / STARTS:.2f} s; load average {os.getloadavg()[0]:.1f}")


def longest_stall(title: str, action: Callable[[], object], at_least: float = 0.5) -> None:
    """Do `action` in the event loop, wait for the work that it starts, and print the longest time between ticks."""
    from PySide6.QtCore import QEventLoop, Qt, QTimer

    from talusnet.app.window._jobs import jobs_running

    loop, timer = QEventLoop(), QTimer(interval=2, timerType=Qt.TimerType.PreciseTimer)
    start = busy = last = time.perf_counter()
    longest = computing = 0.0
    used, idle_ticks = time.thread_time(), 0

    def tick() -> None:
        nonlocal busy, last, longest, computing, used, idle_ticks
        now = time.perf_counter()
        longest, last = max(longest, now - last), now
        computing, used = max(computing, time.thread_time() - used), time.thread_time()
        busy, idle_ticks = (now, 0) if jobs_running() else (busy, idle_ticks + 1)
        if idle_ticks > 300 and now - start > at_least:
            loop.quit()

    timer.timeout.connect(tick)
    timer.start()
    QTimer.singleShot(0, action)
    loop.exec()
    timer.stop()
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(
        f"  {title:<44}{1000 * longest:5.0f} ms {1000 * computing:5.0f} ms {busy - start:6.1f} s {peak:5.0f} MB",
        flush=True,
    )


def stalls(folder: Path) -> None:
    from talusnet.app.window._application import launch
    from talusnet.resources import resource_path

    example = resource_path("examples", "talus38_checkpoints.csv")
    header, *rows = example.read_text().splitlines()
    cells = (rows[number % len(rows)].split(";", 1)[1] for number in range(LARGE_FILE_ROWS))
    large = folder / "large.csv"
    large.write_text("\n".join([header, *(f"{number};{rest}" for number, rest in enumerate(cells))]))

    window = launch()
    window.showNormal()
    window.resize(1366, 700)
    document = window.document

    def run(method: str) -> None:
        document.edit_many({"plan.method": method, "plan.max_impacts": 12})
        window.start_run()

    print("Longest stall of the event loop by the clock, and in CPU time of the main thread; duration; peak memory:")
    longest_stall("start page, while the rest loads", lambda: None, at_least=3)
    for path, count in ((example, len(rows)), (large, LARGE_FILE_ROWS)):
        longest_stall(f"import, {count:,} rows", lambda path=path: window.open_path(path))
        longest_stall("confirm and fit", window.panels["trajectories"].importing.confirm.click)
        assert len(document.crossings) == count
    document.history.undo()
    for step in ("fence", "plan"):
        longest_stall(f"first visit to {step}", lambda step=step: window.show_step(step), at_least=3)
    longest_stall("collocation run on the paper's fence", lambda: run("collocation"))
    window.show_step("plan")
    longest_stall("adaptive run, 12 more impacts", lambda: run("adaptive"))
    assert document.result_is_current, document.run.error
    for step in ("playback", "questions", "design", "report"):
        longest_stall(f"first visit to {step}", lambda step=step: window.show_step(step), at_least=3)
    window.shut_down()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        os.environ["TALUSNET_HOME"] = home
        os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # an installed program is compiled already
        start_up()
        stalls(Path(home))
