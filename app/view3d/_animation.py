"""An impact as a GIF, which slides and web pages show, or as an Ogg Theora video. Neither needs a patented codec."""

import threading
from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from talusnet.app.view3d._files import draft_folder
from talusnet.app.view3d._shot import Shot
from talusnet.app.view3d._stills import open_stage
from talusnet.core import InputError

if TYPE_CHECKING:
    from PIL.Image import Image

ANIMATION_SUFFIXES = (".gif", ".ogv")
_RATE = 25  # pictures a second; a GIF counts in hundredths of a second
_MOST_PICTURES = 300  # a GIF is held in memory until it is whole


def save_animation(
    shot: Shot,
    path: str | PathLike[str],
    *,
    speed: float = 0.25,
    cancelled: threading.Event | None = None,
    progress: Callable[[float], None] | None = None,
) -> bool:
    """Write the whole impact of `shot`, at `speed` times real time, or faster where that would last over 12 s.

    `progress` is told the share done. Return False if cancelled.
    A file already at `path` is replaced only by a finished animation.
    """
    target, frames = Path(path), shot.subject.frames
    if target.suffix.lower() not in ANIMATION_SUFFIXES:
        raise InputError(f"End the name of an animation in {' or '.join(ANIMATION_SUFFIXES)}.", path=target)
    if frames is None:
        raise ValueError("A fence at rest has no animation.")
    start, end = frames.time[0], frames.time[-1]
    times = np.linspace(start, end, int(np.clip(round((end - start) / speed * _RATE) + 1, 2, _MOST_PICTURES)))
    stop = cancelled or threading.Event()
    # Theora works in blocks of 16 pixels.
    shot = replace(shot, size=(max(shot.size[0] // 16, 1) * 16, max(shot.size[1] // 16, 1) * 16))

    with draft_folder(target) as folder, closing(open_stage()) as stage:

        def pictures() -> Iterator["Image"]:
            for done, time in enumerate(times, start=1):
                yield stage.draw(replace(shot, time=float(time)))
                if progress:
                    progress(done / len(times))
                if stop.is_set():
                    return

        draft = Path(folder, "draft" + target.suffix.lower())
        (_write_gif if draft.suffix == ".gif" else _write_theora)(pictures(), draft)
        if stop.is_set():
            return False
        draft.replace(target)
    return True


def _write_gif(pictures: Iterator["Image"], path: Path) -> None:
    from PIL import Image

    indexed = (picture.quantize(255, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE) for picture in pictures)
    next(indexed).save(path, save_all=True, append_images=indexed, duration=1000 // _RATE, loop=0, optimize=False)


def _write_theora(pictures: Iterator["Image"], path: Path) -> None:
    from vtkmodules.util.numpy_support import numpy_to_vtk
    from vtkmodules.vtkCommonDataModel import vtkImageData
    from vtkmodules.vtkIOOggTheora import vtkOggTheoraWriter

    image, writer = vtkImageData(), vtkOggTheoraWriter()
    writer.SetFileName(str(path))
    writer.SetRate(_RATE)
    writer.SetQuality(2)
    writer.SetInputData(image)
    try:
        for index, picture in enumerate(pictures):
            image.SetDimensions(*picture.size, 1)
            image.GetPointData().SetScalars(numpy_to_vtk(np.asarray(picture)[::-1].reshape(-1, 3), deep=True))
            if index == 0:
                writer.Start()
            writer.Write()
    finally:
        writer.End()
    if writer.GetError() or not _ends_stream(path):
        raise OSError("The video could not be written in full")


def _ends_stream(path: Path) -> bool:
    """Whether the last Ogg page is whole and marked as the last; the writer does not report a full disk."""
    data = path.read_bytes()
    page = data[data.rfind(b"OggS\0") :]
    return len(page) > 26 and bool(page[5] & 4) and len(page) == 27 + page[26] + sum(page[27 : 27 + page[26]])
