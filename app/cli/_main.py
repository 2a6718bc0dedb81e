"""Chooses the command, and turns errors into messages and exit codes."""

import argparse
import atexit
import gc
import importlib
import io
import os
import sys
from collections.abc import Sequence

from talusnet.core import InputError, __version__

# Each command is a module `_NAME` with `add_arguments(parser)` and `execute(arguments) -> int`.
# Only the chosen one is imported, which keeps start-up short.
_COMMANDS = {
    "inspect": "show the statistics of a trajectory file",
    "plan": "print the impacts to simulate, as CSV",
    "run": "simulate a study and give its failure probability",
    "impact": "simulate one impact",
    "ead": "simulate the MEL or SEL impact test of a barrier",
    "solve": "solve a model given as nodes and links",
    "export": "write an impact as nodes and links, for another solver",
    "map": "map the critical energy over the face of the net",
    "sizes": "give the critical energy against the size of the block",
    "zones": "give the capacity factor of each zone of a module",
    "sweep": "vary one input of the fence, and find the value that meets a target",
    "risk": "give the yearly failure probability and the design-code checks",
    "report": "write the design report as PDF or DOCX, or export its tables",
    "selftest": "check this copy on this machine against known answers",
}


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command line and return its exit code: 2 for bad input, 130 after Ctrl-C."""
    words = list(sys.argv[1:] if argv is None else argv)
    for stream in (sys.stdout, sys.stderr):
        # Redirected output takes the system's code page, which may have no Greek letters or accents.
        if isinstance(stream, io.TextIOWrapper) and stream.encoding.lower() != "utf-8":
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    try:
        return _dispatch(words)
    except InputError as error:
        print(f"talusnet: {error}", file=sys.stderr)
        return 2
    except BrokenPipeError:
        # The reader has gone, as with `| head`; keep the interpreter from complaining again as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        print(
            f"talusnet: {place}{error.strerror or error}. Check the path, its permissions and the free space.",
            file=sys.stderr,
        )
        return 2
    except KeyboardInterrupt:
        print("\ntalusnet: stopped.", file=sys.stderr)
        return 130


def _dispatch(words: list[str]) -> int:
    if words and words[0] in _COMMANDS:
        name = words.pop(0)
        parser = argparse.ArgumentParser(prog=f"talusnet {name}", description=_COMMANDS[name], allow_abbrev=False)
        parser.add_argument("--json", action="store_true", help="print one JSON document")
        atexit.register(gc.freeze)  # a last collection of every module's objects would add 80 ms to each command
    else:
        name = "window"
        parser = argparse.ArgumentParser(
            prog="talusnet",
            usage="talusnet [FILE]\n       talusnet COMMAND [--help] ...",
            description="Design rockfall fences. With no command, opens the window.",
            epilog="commands:\n" + "\n".join(f"  {key:<10}{text}" for key, text in _COMMANDS.items()),
            formatter_class=argparse.RawDescriptionHelpFormatter,
            allow_abbrev=False,
        )
        parser.add_argument("--version", action="version", version=f"Talusnet {__version__}")
    command = importlib.import_module(f"talusnet.app.cli._{name}")
    command.add_arguments(parser)
    return command.execute(parser.parse_args(words))
