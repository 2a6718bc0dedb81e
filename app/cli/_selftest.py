"""`talusnet selftest`: check this copy on this machine against known answers."""

import argparse
import sys

from talusnet.app._self_test import SUBJECTS
from talusnet.app.cli._output import print_json
from talusnet.core.selftest import run_checks


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "Exits with 1 if a check fails. A check that cannot run, as 3D without OpenGL, is reported as such."


def execute(arguments: argparse.Namespace) -> int:
    if sys.stderr.isatty():
        print("Running the checks...", file=sys.stderr)
    record = run_checks(SUBJECTS)
    assert record  # nothing can cancel it
    if arguments.json:
        print_json(record.to_dict())
    else:
        print(record.to_text(), end="")
    return int(record.verdict == "failed")
