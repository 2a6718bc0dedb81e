"""Starts an installed Talusnet. The first argument is `console`, or `window` where there is no console to print to."""

import ctypes
import io
import os
import sys
import traceback
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path


def run_program() -> int:
    from talusnet.app.cli import main

    return main()


def run_without_console() -> int:
    """Show in a box what the command line would have printed, such as why a file did not open."""
    printed = io.StringIO()
    with redirect_stdout(printed), redirect_stderr(printed):
        try:
            code = run_program()
        except SystemExit as stop:
            code = int(bool(stop.code))
        except Exception:
            traceback.print_exc()
            code = 1
    if code and sys.platform == "win32":
        ctypes.windll.user32.MessageBoxW(None, printed.getvalue()[-2000:], "Talusnet", 0x10)
    return code


if __name__ == "__main__":
    has_console = sys.argv.pop(1) == "console"
    # Other programs, GIS above all, point these at their own Qt, whose plug-ins would not load into ours.
    for name in ("QT_PLUGIN_PATH", "QT_QPA_PLATFORM_PLUGIN_PATH"):
        os.environ.pop(name, None)
    if sys.platform == "win32":
        # The launcher holds Python in its own process. Child processes need a real one, which must open no console.
        sys.executable = str(Path(sys.prefix, "python.exe" if has_console else "pythonw.exe"))
    sys.exit(run_program() if has_console else run_without_console())
