"""`talusnet run`: a study's failure probability."""

import argparse
from collections.abc import Iterator
from pathlib import Path

from talusnet.app.cli._output import print_json, print_warnings
from talusnet.app.cli._progress import progress_bar
from talusnet.app.cli._study_argument import add_study_argument, add_work_arguments, work_on_study
from talusnet.core import InputError
from talusnet.core.impact import Mode
from talusnet.core.study import StudyResult, assess_study, import_responses, plan_cost, run_study, stored_result

_METHODS = {"collocation": "collocation", "adaptive": "the adaptive method", "monte_carlo": "Monte Carlo"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_study_argument(parser)
    add_work_arguments(parser)
    group = parser.add_mutually_exclusive_group()
    group.add_argument(
        "--responses", type=Path, metavar="FILE.csv", help="take G from the plan's CSV with a column G added"
    )
    group.add_argument("--simulate", action="store_true", help="use the solver although the study holds responses")


def execute(arguments: argparse.Namespace) -> int:
    with work_on_study(arguments, lambda project: plan_cost(project, workers=arguments.workers)) as (project, store):
        if arguments.responses is not None:
            result: StudyResult | None = import_responses(project, arguments.responses, store)
        else:
            result = None if arguments.simulate else stored_result(project, store)
        if result is None:
            with progress_bar(store) as show:
                result = run_study(
                    project, store, workers=arguments.workers, scheduler=arguments.scheduler, progress=show
                )
        assert result is not None  # nothing cancels it but Ctrl-C, which raises

        warnings, yearly = list(result.warnings), None
        if project.study.site.is_described:
            try:
                yearly = assess_study(project, store)
            except InputError as error:
                warnings.append(f"There is no yearly figure: {error}")

    if arguments.json:
        annual = yearly and yearly.as_dict()["annual_failure"]
        print_json(
            result.to_dict()
            | {"annual_failure": annual, "annual_headline": yearly and yearly.headline, "warnings": warnings}
        )
        return 0
    print(result.headline, "", *_details(result), sep="\n")
    if yearly is not None and yearly.capacity is not None:
        print(f"\n{yearly.headline}\nCapacity: {yearly.capacity.label}. `talusnet risk` gives the assumptions.")
    print()
    print_warnings(warning for warning in warnings if warning not in result.assumptions)
    for assumption in result.assumptions:
        print(f"Assumed: {assumption}")
    return 0


def _details(result: StudyResult) -> Iterator[str]:
    def line(label: str, text: str) -> str:
        return f"  {label:<22}{text}"

    low, high = result.interval
    kind = "the range that the points cannot tell apart" if result.method == "collocation" else "90 % interval"
    yield line("Failure probability", f"Pf = {result.failure_probability:.3g}, from {low:.3g} to {high:.3g} ({kind})")
    for letter, share in sorted(result.by_outcome.items(), key=lambda item: -item[1]):
        yield line("", f"{share:.3g} {Mode(letter).label}")
    counts = f"{result.estimate.failures} failed, {result.undecided} undecided"
    origin = f"{result.simulated} simulated now" if result.source == "solver" else f"G from {result.source}"
    yield line("Impacts", f"{len(result.impacts)} by {_METHODS[result.method]}: {counts}; {origin}")
    for place, (name, law) in enumerate(result.loading.describe().items()):
        if name in (*result.variables, "speed", "angle", "mass"):
            yield line("" if place else "Loading", f"{name}: {law}")
    if len(result.variables) > 1 and result.estimate.failures and result.estimate.importance:
        ranked = sorted(zip(result.estimate.importance, result.variables, strict=True), reverse=True)
        yield line("Effect on failure", ", ".join(f"{name} {effect:.2f}" for effect, name in ranked))
    for place, limit in enumerate(item for item in result.critical if item.speed is not None):
        text = f"{limit.speed:.3g} m/s, {limit.energy_kj:.4g} kJ at {limit.angle:.1f}° below the horizontal"
        yield line("" if place else "Critical speed", text + " (extrapolated)" * limit.extrapolated)
