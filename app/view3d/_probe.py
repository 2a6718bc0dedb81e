"""Finds out whether OpenGL works. Without it VTK's first picture kills the process, so a child process tries first."""

import functools
import os
import subprocess
import sys
import tempfile
import threading
from pathlib import Path

_PATIENCE = 30  # s; a first start behind a virus scanner is slow
_CHILD = Path(__file__).with_name("_canvas.py")  # run as a script, it loads nothing of the rest of the program
_ONE_AT_A_TIME = threading.Lock()


class NoOpenGLError(RuntimeError):
    """3D pictures cannot be drawn on this machine. The message says why, and what to do."""


def opengl_problem() -> str | None:
    """Return why 3D pictures cannot be drawn, or None if they can. The first call takes about a second."""
    if os.environ.get("TALUSNET_NO_3D"):
        return "3D is switched off by the environment variable TALUSNET_NO_3D. Remove it and start Talusnet again."
    with _ONE_AT_A_TIME:
        return _ask_child()


@functools.cache
def _ask_child() -> str | None:
    try:
        # A file, not a pipe: a process that the driver starts could hold a pipe open long after the time is up.
        with tempfile.TemporaryFile() as errors:
            child = subprocess.run(
                [sys.executable, "-P", str(_CHILD)],  # -P keeps the script's folder off the import path
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=errors,
                timeout=_PATIENCE,
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )
            errors.seek(0)
            complaint = errors.read()
    except subprocess.TimeoutExpired:
        return f"The graphics driver did not draw a test picture within {_PATIENCE} s. {_cure()}"
    except OSError as error:
        return f"The test of the graphics driver could not start: {error.strerror or error}."
    if child.returncode == 0:
        return None
    last_line = complaint.decode(errors="replace").strip().rpartition("\n")[2]
    if last_line.startswith(("ImportError", "ModuleNotFoundError")):
        return f"The 3D library could not be loaded ({last_line}). Install Talusnet again."
    return f"3D needs OpenGL 3.2, and this machine could not draw a test picture with it. {_cure()}"


def _cure() -> str:
    if sys.platform == "linux":
        return "Install the graphics drivers; on Debian and Ubuntu: libgl1, libegl1 and libgl1-mesa-dri."
    return "Update the graphics driver. Over a remote desktop or in a virtual machine, turn on 3D acceleration."
