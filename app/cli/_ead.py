"""`talusnet ead`: a simulation of the standard impact tests."""

import argparse

from talusnet.app.cli._impact import describe, impact_document
from talusnet.app.cli._output import print_json, print_warnings
from talusnet.app.cli._study_argument import add_study_argument, open_study
from talusnet.core import InputError
from talusnet.core.impact import ead_test


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_study_argument(parser)
    parser.add_argument(
        "--level", type=str.upper, choices=["MEL", "SEL"], default="MEL", help="one impact, or two at a third"
    )
    parser.add_argument(
        "--mel-kj", type=float, metavar="E", help="the maximum energy level (default: the study's rating)"
    )


def execute(arguments: argparse.Namespace) -> int:
    with open_study(arguments) as (project, _):
        energy = project.study.rating.energy_kj if arguments.mel_kj is None else arguments.mel_kj
        if energy is None:
            raise InputError("The study states no rating. Give the maximum energy level here.", field="--mel-kj")
        test = ead_test(project.study.setup, mel_kj=energy, level=arguments.level)
    assert test is not None  # nothing cancels it but Ctrl-C, which raises
    if arguments.json:
        print_json(
            vars(test) | {"stopped": test.stopped, "impacts": [impact_document(result) for result in test.impacts]}
        )
        return 0
    print(f"Simulated {test.level} test at {test.energy_kj:.4g} kJ: {'stopped' if test.stopped else 'not stopped'}.")
    for result, height in zip(test.impacts, test.heights_after, strict=True):
        print("", *describe(result), sep="\n")
        if height is not None:
            print(
                f"  Once emptied      {height:.2f} m high, {height / test.nominal_height:.0%} of its height "
                "before the test"
            )
        print_warnings(result.warnings)
    print("", *test.notes, sep="\n")
    return 0
