"""`talusnet [FILE]`: open the window."""

import argparse
import ctypes
import difflib
import os
import sys
from pathlib import Path

from talusnet.app.cli._main import _COMMANDS
from talusnet.core import InputError

_USE_COMMANDS = "The command line does the same work: try 'talusnet --help', or 'talusnet run --example talus'."


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", nargs="?", metavar="FILE", help="a study (.talus, .toml) or a trajectory file to open")
    parser.add_argument("rest", nargs=argparse.REMAINDER, help=argparse.SUPPRESS)


def execute(arguments: argparse.Namespace) -> int:
    path = _file_to_open(arguments.file, arguments.rest) if arguments.file else None
    if problem := _display_problem():
        raise InputError(f"{problem} {_USE_COMMANDS}")
    try:
        from PySide6 import QtWidgets  # noqa: F401
    except ImportError as error:
        raise InputError(f"The window cannot open, as Qt did not load ({error}). {_USE_COMMANDS}") from None
    from talusnet.app.window._application import run

    return run(path)


def _file_to_open(word: str, rest: list[str]) -> Path:
    path = Path(word)
    if path.is_file() and not rest:
        return path
    if path.is_file():
        raise InputError(f"The window opens one file, with no options. A command comes first: 'talusnet run {word}'.")
    if path.suffix or path.name != word:
        raise InputError("There is no such file. Check its name and folder.", path=word)
    nearest = difflib.get_close_matches(word.lower(), _COMMANDS, n=1, cutoff=0.6)
    cure = f"Did you mean '{nearest[0]}'?" if nearest else f"The commands are {', '.join(_COMMANDS)}."
    raise InputError(f"'{word}' is neither a command nor a file. {cure}")


def _display_problem() -> str | None:
    """Say why no window can open. Qt itself would abort the program."""
    if sys.platform != "linux" or os.environ.get("QT_QPA_PLATFORM", "xcb") != "xcb":
        return None
    if os.environ.get("WAYLAND_DISPLAY"):
        return None
    display = os.environ.get("DISPLAY")
    if not display:
        return "There is no display, so the window cannot open."
    try:
        xcb = ctypes.CDLL("libxcb.so.1")
    except OSError:
        return "The window cannot open without the X11 libraries (libxcb)."
    xcb.xcb_connect.restype = ctypes.c_void_p
    connection = ctypes.c_void_p(xcb.xcb_connect(None, None))
    failed = xcb.xcb_connection_has_error(connection)
    # An X server resets when its last client leaves, so a good connection stays open for Qt to join.
    return f"The display {display} does not answer, so the window cannot open." if failed else None
