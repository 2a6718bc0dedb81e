"""`talusnet export`: an impact as a case for another solver."""

import argparse
from pathlib import Path

from talusnet.app.cli._impact import add_impact_arguments, impact_of
from talusnet.app.cli._output import print_json, print_warnings
from talusnet.app.cli._study_argument import open_study
from talusnet.core.impact import export_case


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_impact_arguments(parser)
    parser.add_argument("--out", type=Path, required=True, metavar="DIR", help="the folder to write the case in")
    parser.add_argument(
        "--duration", type=float, default=1.0, metavar="S", help="seconds that the case runs (default: 1)"
    )


def execute(arguments: argparse.Namespace) -> int:
    with open_study(arguments) as (project, _):
        warnings = export_case(
            project.study.setup, impact_of(arguments, project), arguments.out, duration=arguments.duration
        )
    if arguments.json:
        print_json({"folder": str(arguments.out), "warnings": warnings})
    else:
        print(f"Wrote case.json, nodes.csv and links.csv in {arguments.out}.")
        print_warnings(warnings)
    return 0
