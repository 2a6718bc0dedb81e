"""`talusnet plan`: the impacts that a study asks for."""

import argparse
import sys

from talusnet.app.cli._output import print_json
from talusnet.app.cli._study_argument import add_study_argument, open_study
from talusnet.core.study import plan_csv, plan_impacts


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_study_argument(parser)


def execute(arguments: argparse.Namespace) -> int:
    with open_study(arguments) as (project, _):
        method, law = project.study.plan.method, project.loading
        warnings = [*(project.crossings.warnings if project.crossings else ()), *law.warnings]
        if method == "adaptive":
            warnings.append("An adaptive plan chooses its impacts as it goes; these are only its first.")
        if arguments.json:
            impacts = [impact.model_dump() for impact in plan_impacts(project)]
            print_json({"method": method, "loading": law.describe(), "impacts": impacts, "warnings": warnings})
        else:
            print(plan_csv(project), end="")
            for warning in warnings:
                print(f"Warning: {warning}", file=sys.stderr)  # standard output is the table alone
    return 0
