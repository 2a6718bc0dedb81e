"""The whole self-test: the core's checks, and a 3D picture."""

import io
from collections.abc import Iterator, Mapping
from pathlib import Path

import numpy as np

from talusnet.app.view3d import opengl_problem, render_scene
from talusnet.core import selftest
from talusnet.core.impact import Setup, fence_scene
from talusnet.core.selftest import Check, Verdict, equal

_SIZE = (480, 300)


def _picture(folder: Path) -> Iterator[Check]:
    from PIL import Image

    if problem := opengl_problem():
        yield Check(quantity="a fence is drawn", expected="yes", found="no 3D", verdict=Verdict.NOT_RUN, note=problem)
        return
    scene = fence_scene(Setup(fence=selftest.SMALL_FENCE))
    picture = Image.open(io.BytesIO(render_scene(scene, size=_SIZE)))
    yield equal("size, pixels", "{} x {}".format(*_SIZE), "{} x {}".format(*picture.size))
    # A blank or shaded background has no sharp step from one pixel to the next; a net has thousands.
    steps = int((np.abs(np.diff(np.asarray(picture.convert("L"), dtype=int))) > 12).sum())
    verdict = Verdict.PASSED if steps >= 2000 else Verdict.FAILED
    yield Check(
        quantity="pixels on the edge of a wire", expected=2000, found=steps, tolerance="or more", verdict=verdict
    )


SUBJECTS: Mapping[str, selftest.Subject] = {**selftest.SUBJECTS, "3D picture": _picture}
