"""`talusnet solve`: a model given as nodes and links."""

import argparse
from pathlib import Path

from talusnet.app.cli._output import print_json, print_warnings
from talusnet.core.solver import solve_case


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("case", type=Path, metavar="CASE", help="a folder with case.json, nodes.csv and links.csv")
    parser.add_argument(
        "--out", type=Path, required=True, metavar="DIR", help="where to write result.json and history.csv"
    )
    parser.add_argument("--double", action="store_true", help="use plain double precision, which is much slower")


def execute(arguments: argparse.Namespace) -> int:
    result = solve_case(arguments.case, arguments.out, double=arguments.double)
    if arguments.json:
        print_json(result)
        return 0
    if "G" in result:
        print(
            f"G = {result['G']:.4f}, peak force {result['peak_force'] / 1000:.2f} kN, penetration "
            f"{result['max_penetration']:.4f} m."
        )
    print(f"Broken links: {result['broken_links']}. Wrote result.json and history.csv in {arguments.out}.")
    print_warnings(result.get("warnings", ()))
    return 0
