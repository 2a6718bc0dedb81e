"""`talusnet impact`: one block against a study's fence."""

import argparse
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from talusnet.app.cli._output import print_json, print_warnings
from talusnet.app.cli._study_argument import add_study_argument, open_study
from talusnet.core import InputError
from talusnet.core.impact import History, Impact, ImpactResult, simulate_impact
from talusnet.core.study import Project


def add_impact_arguments(parser: argparse.ArgumentParser) -> None:
    add_study_argument(parser)
    add = parser.add_argument
    add("--speed", type=float, required=True, metavar="V", help="m/s")
    add("--angle", type=float, required=True, metavar="A", help="degrees below the horizontal, as `plan` prints it")
    add("--mass", type=float, metavar="M", help="kg (default: the study's median)")
    add("--across", type=float, metavar="X", help="m along the fence from the centre of the net")
    add("--up", type=float, metavar="Y", help="m up the fence from the centre of the net")
    add("--plan-angle", type=float, metavar="B", help="degrees from the fence's normal, seen from above")
    add("--spin", type=float, metavar="W", help="rad/s, positive as when rolling downslope")


def impact_of(arguments: argparse.Namespace, project: Project) -> Impact:
    values = {name: value for name in Impact.model_fields if (value := getattr(arguments, name)) is not None}
    if "mass" not in values:
        # The speed is given here, so a study need not state one.
        law = (
            project.changed("loading.speed", 1.0)
            .changed("loading.correlation", None)
            .changed("plan.variables", None)
            .loading
        )
        values["mass"] = round(float(law.to_physical(np.zeros((1, law.dimension)))["mass"][0]), 6)
    try:
        return Impact(**values)
    except InputError as error:
        raise InputError(error.message, field=f"--{error.field}".replace("_", "-")) from None


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_impact_arguments(parser)
    parser.add_argument("--history", type=Path, metavar="FILE.csv", help="write the motion and the forces against time")


def execute(arguments: argparse.Namespace) -> int:
    with open_study(arguments) as (project, _):
        result = simulate_impact(project.study.setup, impact_of(arguments, project))
    assert result is not None  # nothing cancels it but Ctrl-C, which raises
    if arguments.history:
        if result.history is None:
            raise InputError("This block flies clear of the fence, so it has no history. Lower it.", field="--up")
        _write_history(result.history, arguments.history)
    if arguments.json:
        print_json(impact_document(result))
    else:
        print(*describe(result), sep="\n")
        print_warnings(result.warnings)
    return 0


def impact_document(result: ImpactResult) -> dict[str, Any]:
    return {"outcome": result.mode.label} | result.to_dict()


def describe(result: ImpactResult) -> Iterator[str]:
    impact = result.impact
    yield (
        f"{impact.mass:g} kg at {impact.speed:g} m/s ({impact.energy_kj:.4g} kJ), {impact.angle:g}° below the "
        "horizontal: "
        f"{result.mode.label} ({result.mode.value})" + ("" if result.G is None else f", G = {result.G:.3f}")
    )
    if not result.steps:
        return
    strokes = result.brake_strokes
    groups = {
        "Peak force": [f"{result.peak_force_kn:.1f} kN"],
        "Elongation": [f"{result.elongation:.2f} m after {result.braking_time:.3f} s"],
        "Residual height": [] if result.residual_height is None else [f"{result.residual_height:.2f} m"],
        "Supports": [f"{name}: {force:.1f} kN" for name, force in result.support_forces_kn.items()],
        "Cables": [f"{name}: {force:.1f} kN" for name, force in result.cable_forces_kn.items()],
        "Brakes and tails": [
            f"{name}: {force:.1f} kN, {strokes[name]:.3f} m" for name, force in result.brake_forces_kn.items()
        ],
        "Broken": [f"{name}: {count}" for name, count in result.broken.items()] or ["nothing"],
        "Energy balance": [f"{result.energy_error:+.2%}"],
        "Solver": [
            f"{result.simulated_seconds:.2f} s in {result.steps:,} steps, {result.solver_cpu_seconds:.1f} s of CPU"
        ],
    }
    for label, lines in groups.items():
        for place, line in enumerate(lines):
            yield f"  {'' if place else label:<18}{line}"


def _write_history(history: History, path: Path) -> None:
    names = ["time", *"xyz", "vx", "vy", "vz", "fx_kn", "fy_kn", "fz_kn"]
    names += [f"{name.replace(' ', '_')}_kn" for name in history.cable_forces_kn]
    columns = [history.time, history.position, history.velocity, history.force_kn, *history.cable_forces_kn.values()]
    np.savetxt(path, np.column_stack(columns), "%.7g", ",", header=",".join(names), comments="")
