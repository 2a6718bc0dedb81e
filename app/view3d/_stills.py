"""Single pictures as PNG files' bytes. Each raises `NoOpenGLError` on a machine that cannot draw them."""

import io
from contextlib import closing
from typing import TYPE_CHECKING

from talusnet.app.view3d._probe import NoOpenGLError, opengl_problem
from talusnet.app.view3d._shot import Shot
from talusnet.app.view3d._subject import Subject
from talusnet.core.fence import Scene
from talusnet.core.impact import Frames

if TYPE_CHECKING:
    from talusnet.app.view3d._stage import Stage

_PAGE_WIDTH = 800  # points across a still, so that its lettering keeps its size on a page at any resolution


def open_stage() -> "Stage":
    """Return a stage for this thread, to be closed after use."""
    if problem := opengl_problem():
        raise NoOpenGLError(problem)
    from talusnet.app.view3d._stage import Stage

    return Stage()


def render_png(shot: Shot) -> bytes:
    """Return the picture of `shot`."""
    with closing(open_stage()) as stage:
        picture = stage.draw(shot)
    buffer = io.BytesIO()
    picture.save(buffer, "PNG", compress_level=4)
    return buffer.getvalue()


def render_scene(
    scene: Scene, *, view: str = "oblique", size: tuple[int, int] = (1600, 1000), dark: bool = False
) -> bytes:
    """Return a picture of a fence at rest. `view` is a key of `VIEWS`."""
    return render_png(Shot(subject=Subject(scene=scene), view=view, size=size, scale=_scale(size), dark=dark))


def render_frame(
    frames: Frames,
    index: int,
    *,
    view: str = "oblique",
    colouring: str = "force",
    size: tuple[int, int] = (1600, 1000),
    dark: bool = False,
) -> bytes:
    """Return a picture of one frame of an impact, coloured by "force", "plastic_strain" or "part"."""
    subject, time = Subject.of_impact(frames), float(frames.time[index])
    return render_png(
        Shot(subject=subject, time=time, view=view, colouring=colouring, size=size, scale=_scale(size), dark=dark)
    )


def _scale(size: tuple[int, int]) -> float:
    return max(size[0] / _PAGE_WIDTH, 0.75)
