"""Plays impacts on the 2015 fence in the real window, and prints the frame rate, the longest stall and the memory.

Run it on software OpenGL: xvfb-run -a -s "-screen 0 1920x1080x24" python tests/benchmarks/playback.py
Each replay is simulated anew. The frame rate counts 3D pictures that reached the screen. Needs Linux, for the memory.
"""

import argparse
import os
import re
import statistics
import tempfile
import time
from pathlib import Path

from PySide6.QtCore import QEvent, QEventLoop, QObject, Qt, QTimer

from talusnet.app.window._application import launch
from talusnet.core.impact import Impact

IMPACTS = Impact(speed=12.55, angle=34.8), Impact(speed=9, angle=30)  # a breach, and a long swing in the pocket
WATCHED = 1.5  # s of each replay, which hold the impact itself


def megabytes(key):
    return int(re.search(rf"{key}:\s*(\d+)", Path("/proc/self/status").read_text())[1]) / 1024


def wait_until(condition):
    loop, timer = QEventLoop(), QTimer(interval=20)
    timer.timeout.connect(lambda: condition() and loop.quit())
    timer.start()
    loop.exec()
    timer.stop()


class Watch(QObject):
    """Counts new pictures painted, and times the gaps in a 5 ms heartbeat of the event loop."""

    def __init__(self, viewport):
        super().__init__()
        self.painted, self.fresh, self.stall, self.beat = 0, False, 0.0, time.perf_counter()
        viewport.picture_shown.connect(lambda: setattr(self, "fresh", True))
        viewport.installEventFilter(self)
        self.startTimer(5, Qt.TimerType.PreciseTimer)

    def eventFilter(self, watched, event):
        if event.type() == QEvent.Type.Paint and self.fresh:
            self.painted, self.fresh = self.painted + 1, False
        return False

    def timerEvent(self, event):
        before, self.beat = self.beat, time.perf_counter()
        self.stall = max(self.stall, self.beat - before)


def replay(panel, watch, impact):
    """Return the frames a second of one replay."""
    panel.play(impact)
    wait_until(lambda: panel.transport.playing or panel.viewport.problem)
    if panel.viewport.problem:
        raise SystemExit(panel.viewport.problem)
    start, watch.painted = time.perf_counter(), 0
    wait_until(lambda: time.perf_counter() > start + WATCHED or not panel.transport.playing)
    return watch.painted / (time.perf_counter() - start)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--replays", type=int, default=25)
    parser.add_argument("--size", default="1920x1080", help="of the window")
    options = parser.parse_args()
    window = launch()
    try:
        window.showNormal()
        window.resize(*map(int, options.size.split("x")))
        preview = window.show_step("fence").preview.viewport  # a user comes this way, and its 3D view stays in memory
        wait_until(lambda: preview.is_settled)
        panel = window.show_step("playback")
        watch = Watch(panel.viewport)
        rates, memory = [], []
        for number in range(options.replays):
            rates.append(replay(panel, watch, IMPACTS[number % 2]))
            memory.append(megabytes("VmRSS"))
            print(f"replay {number + 1:2}: {rates[-1]:5.1f} frames/s, {memory[-1]:4.0f} MB", flush=True)
        print(f"load average {os.getloadavg()[0]:.1f}; other work on the machine lowers the frame rate")
        print(f"3D view of {panel.viewport.width()} x {panel.viewport.height()} pixels")
        print(f"frames a second: median {statistics.median(rates):.1f}, least {min(rates):.1f} (target 15)")
        print(f"longest stall of the window, simulating included: {1000 * watch.stall:.0f} ms")
        print(f"memory: peak {megabytes('VmHWM'):.0f} MB (target 1000)")
        print(
            f"memory, most of the first six replays {max(memory[:6]):.0f} MB, of the last six {max(memory[-6:]):.0f} MB"
        )
    finally:
        window.shut_down()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        os.environ["TALUSNET_HOME"] = home
        main()
