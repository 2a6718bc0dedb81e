"""Keeps one replay after another from growing the process."""

import ctypes
import sys
from typing import TypeVar

_Result = TypeVar("_Result")


def trimmed(result: _Result) -> _Result:
    """Return `result`, having handed back to the system what its recording left free.

    glibc keeps each thread's freed snapshots in an arena of its own, which came to 200 to 400 MB after a few replays.
    """
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)
    return result
