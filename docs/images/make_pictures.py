"""Makes the pictures of the manual by going through the talus example in the real window.

Run it from the checkout: xvfb-run -a -s "-screen 0 1920x1080x24" python docs/images/make_pictures.py
"""

import os
import tempfile
from collections.abc import Callable
from pathlib import Path

from PIL import Image
from PySide6.QtCore import QEventLoop, QTimer

from talusnet.app.view3d import deepest_frame
from talusnet.app.window._application import launch
from talusnet.app.window._jobs import jobs_running
from talusnet.app.window._main_window import MainWindow
from talusnet.app.window.viewport import Viewport
from talusnet.app.window.widgets import theme
from talusnet.resources import resource_path

SIZE = (1280, 720)


def settle(window: MainWindow, is_ready: Callable[[], object] = lambda: True) -> None:
    """Run the event loop until the window has been ready and idle for a second."""
    loop, idle = QEventLoop(), 0
    while idle < 10:
        QTimer.singleShot(100, loop.quit)
        loop.exec()
        is_drawn = all(view.is_settled for view in window.findChildren(Viewport) if view.isVisible())
        idle = idle + 1 if is_drawn and is_ready() and not jobs_running() else 0


def picture(window: MainWindow, name: str) -> None:
    settle(window)
    window.statusBar().clearMessage()
    path = Path(__file__).with_name(f"{name}.png")
    window.grab().save(str(path))
    if name != "window":  # whose fine colours a palette would spoil
        Image.open(path).convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE, kmeans=2).save(path, optimize=True)
    print(path.name)


def main() -> None:
    window = launch()
    theme.apply("light")
    window.showNormal()
    window.resize(*SIZE)
    window.open_path(resource_path("examples", "talus38_checkpoints.csv"))
    picture(window, "walkthrough-import")
    window.open_example("talus")
    picture(window, "walkthrough-laws")
    window.show_step("fence")
    picture(window, "walkthrough-fence")
    window.start_run()
    picture(window, "walkthrough-results")
    playback = window.show_step("playback")
    settle(window, lambda: playback.result and not playback.transport.playing)
    frames = playback.result.frames
    playback.transport.seek(frames.time[deepest_frame(frames)])
    picture(window, "window")
    window.shut_down()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        os.environ["TALUSNET_HOME"] = home
        main()
