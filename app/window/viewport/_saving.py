"""Saves a replay as a picture, an animation or files for ParaView."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from PySide6.QtGui import QGuiApplication, QImage
from PySide6.QtWidgets import QMenu, QPushButton

from talusnet.app.view3d import Shot, export_frames, render_png, save_animation
from talusnet.app.window import Document, Job, Task
from talusnet.app.window.viewport._viewport import Viewport
from talusnet.app.window.widgets import ask_save_path, tr, write_whole

_PICTURE_WIDTH, _ANIMATION_WIDTH = 1920, 960  # pixels


class SaveButton(QPushButton):
    """Saves what `viewport` shows, on a worker. While that runs, it shows the progress and offers to cancel."""

    def __init__(self, document: Document, viewport: Viewport, speed: Callable[[], float] | None = None) -> None:
        """Without `speed`, which gives that of the replay, it offers only pictures."""
        super().__init__()
        self._document, self._viewport, self._speed = document, viewport, speed
        self.caption = ""  # written on saved pictures
        self.job = Job(self)
        self.job.running_changed.connect(self._follow)
        viewport.problem_found.connect(self._follow)
        menu = QMenu(self)
        self._drawn = [
            menu.addAction(tr("Copy picture"), self.copy_picture),
            menu.addAction(tr("Save picture…"), self.save_picture),
        ]
        self._others = []
        if speed:
            self._drawn.append(menu.addAction(tr("Save animation…"), self.save_animation))
            self._others.append(menu.addAction(tr("Save frames for ParaView…"), self.save_frames))
        self._cancel = menu.addAction(tr("Cancel saving"), self.job.cancel)
        self.setMenu(menu)
        self._follow()

    def copy_picture(self) -> None:
        shot = self._shot(_PICTURE_WIDTH)
        self.job.start(lambda task: QImage.fromData(render_png(shot)), QGuiApplication.clipboard().setImage)

    def save_picture(self) -> None:
        shot = self._shot(_PICTURE_WIDTH)
        self._save(tr("Save the picture"), tr("Picture (*.png)"), lambda path, _: write_whole(path, render_png(shot)))

    def save_animation(self) -> None:
        assert self._speed
        shot, speed = self._shot(_ANIMATION_WIDTH), self._speed()

        def write(path: Path, task: Task) -> None:
            save_animation(shot, path, speed=speed, cancelled=task.cancelled, progress=task.report)

        self._save(tr("Save the animation"), tr("Animated GIF (*.gif);;Ogg Theora video (*.ogv)"), write)

    def save_frames(self) -> None:
        frames = self._shot(_PICTURE_WIDTH).subject.frames
        assert frames

        def write(path: Path, task: Task) -> None:
            export_frames(frames, path, cancelled=task.cancelled, progress=task.report)

        self._save(tr("Save the frames"), tr("ParaView collection (*.pvd)"), write)

    def _shot(self, width: int) -> Shot:
        """Return the view on screen, with its longer side `width` pixels long."""
        shot = self._viewport.shot
        assert shot
        factor = width / max(shot.size)
        size = round(shot.size[0] * factor), round(shot.size[1] * factor)
        return replace(shot, size=size, scale=max(shot.scale * factor, 1.0), caption=self.caption)

    def _save(self, title: str, filters: str, write: Callable[[Path, Task], None]) -> None:
        if path := ask_save_path(self, title, filters, tr("impact") if self._speed else tr("fence")):
            self.job.start(
                lambda task: write(path, task),
                lambda _: self._document.notify(tr("Saved {name}").format(name=path.name)),
                on_progress=self._show_progress,
            )

    def _show_progress(self, share: float) -> None:
        self.setText(tr("Saving {:.0%}").format(share))

    def _follow(self) -> None:
        busy = self.job.running
        self.setText(tr("Saving…") if busy else tr("Export"))
        self._cancel.setVisible(busy)
        for action in self._drawn:
            action.setEnabled(not busy and not self._viewport.problem)
        for action in self._others:
            action.setEnabled(not busy)
