"""Draws shots on a thread of its own. Loading VTK and compiling its shaders would freeze the window for seconds."""

import atexit
import time
from dataclasses import dataclass
from typing import Any

from PySide6.QtCore import QObject, Qt, QThread, Signal, Slot
from PySide6.QtGui import QImage

from talusnet.app.view3d import Shot, open_stage


@dataclass(frozen=True)
class Picture:
    """A finished shot, and how long it took."""

    image: QImage
    smooth: bool
    seconds: float


class Renderer(QObject):
    """Takes one shot at a time, and answers with `drawn` or `failed` on the main thread."""

    drawn = Signal(object)  # a Picture
    failed = Signal(object)  # the exception
    _asked = Signal(object)
    _rest_asked = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._running: tuple[QThread, _Worker] | None = None

    def draw(self, shot: Shot) -> None:
        """Start on `shot`."""
        if self._running is None:
            # A QThread, since on Windows the hidden window that holds the context needs an event loop.
            thread, worker = self._running = QThread(), _Worker()
            worker.moveToThread(thread)
            self._asked.connect(worker.draw)
            self._rest_asked.connect(worker.rest)
            worker.drawn.connect(self.drawn)
            worker.failed.connect(self.failed)
            thread.finished.connect(worker.close, Qt.ConnectionType.DirectConnection)
            thread.start()
            atexit.register(self.stop)
        self._asked.emit(shot)

    def rest(self) -> None:
        """Free what memory can be freed until the next shot."""
        self._rest_asked.emit()

    def stop(self) -> None:
        """Free the graphics memory and end the thread."""
        if self._running:
            thread, _ = self._running
            thread.quit()
            thread.wait()
            self._running = None
            atexit.unregister(self.stop)


class _Worker(QObject):
    drawn = Signal(object)
    failed = Signal(object)
    _stage: Any = None

    @Slot(object)
    def draw(self, shot: Shot) -> None:
        try:
            self._stage = self._stage or open_stage()
            started = time.perf_counter()
            picture = self._stage.draw(shot)
            pixels = picture.tobytes("raw", "BGRX")
            image = QImage(pixels, picture.width, picture.height, QImage.Format.Format_ARGB32)
            image = image.convertToFormat(QImage.Format.Format_RGB32)  # copies, and sets the unused byte
        except Exception as error:
            self.failed.emit(error)
        else:
            self.drawn.emit(Picture(image, shot.smooth, time.perf_counter() - started))

    @Slot()
    def rest(self) -> None:
        if self._stage:
            self._stage.rest()

    @Slot()
    def close(self) -> None:
        if self._stage:
            self._stage.close()
            self._stage = None
