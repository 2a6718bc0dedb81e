"""`talusnet inspect`: what a trajectory file holds, and how it was read."""

import argparse
import re
from dataclasses import asdict
from typing import Any, get_args

from talusnet.app.cli._output import print_json, print_warnings
from talusnet.core import InputError
from talusnet.core.trajectories import Columns, Crossings, Preview, TrajectorySource, preview_crossings, save_mapping

_LABELS = {
    "speed": "speed, m/s",
    "angle": "angle below horizontal, deg",
    "height": "height, m",
    "mass": "mass, kg",
    "energy_kj": "translational energy, kJ",
    "total_energy_kj": "total energy, kJ",
    "plan_angle": "angle in plan, deg",
    "spin": "spin, rad/s",
    "position": "position along the line, m",
}
_TABLES = {"columns": "--column", "units": "--unit"}
_OPTIONS = [name for name in TrajectorySource.model_fields if name not in ("file", *_TABLES)]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a table, a workbook, or an archive of a trajectory program")
    parser.add_argument(
        "--column",
        action="append",
        default=[],
        metavar="QUANTITY=NAME",
        help=f"the column of a quantity, by name or number; no name for none. One of {', '.join(Columns.model_fields)}",
    )
    parser.add_argument(
        "--unit", action="append", default=[], metavar="KIND=UNIT", help="such as speed=km/h, energy=J or length=ft"
    )
    for name in _OPTIONS:
        facts = TrajectorySource.facts(name)
        choices = _choices(name)
        unit = f" In {facts.unit.replace('°', 'degrees').replace('³', '3')}." if facts.unit else ""
        parser.add_argument(
            _flag(name),
            type=float if facts.unit else str,
            choices=choices,
            metavar="MARK" if name == "decimal" else None if choices else "VALUE",
            help=facts.explanation + unit,
        )
    parser.add_argument("--save-mapping", metavar="NAME", help="keep these columns, units and conventions by name")


def execute(arguments: argparse.Namespace) -> int:
    try:
        preview = preview_crossings(_source(arguments))
        only_needs_a_line = len(preview.lines) > 1 and arguments.line is None
        if preview.problem and (not only_needs_a_line or arguments.save_mapping):
            raise preview.problem
    except InputError as error:
        raise _with_flag(error) from None
    crossings = preview.crossings
    if crossings and arguments.save_mapping:
        save_mapping(arguments.save_mapping, crossings.source)
    if arguments.json:
        print_json(_document(preview))
    elif crossings:
        _print(crossings)
    else:
        print(f"{arguments.file} holds {len(preview.lines)} fence lines. Choose one:")
        for name, rows in list(preview.lines.items())[:100]:
            print(f"  --line {name if re.fullmatch(r'[-.0-9A-Za-z]+', name) else repr(name):<12} {rows:>9,} rows")
    return 0


def _choices(name: str) -> tuple[str, ...] | None:
    literal = get_args(TrajectorySource.model_fields[name].annotation)[0]
    return get_args(literal) or None


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def _source(arguments: argparse.Namespace) -> TrajectorySource:
    values = {name: value for name in _OPTIONS if (value := getattr(arguments, name)) is not None}
    for table, flag in _TABLES.items():
        pairs = [text.partition("=") for text in getattr(arguments, flag[2:])]
        if not all(sign for _, sign, _ in pairs):
            raise InputError(f"{flag} takes two parts joined by '=', as in --column speed=V1 or --unit speed=km/h.")
        values[table] = {key.strip(): value.strip() for key, _, value in pairs}
    return TrajectorySource(file=arguments.file, **values)


def _with_flag(error: InputError) -> InputError:
    """Name the option that answers the error, in place of the study's key."""
    table, _, key = (error.field or "").partition(".")
    if table in _TABLES:
        error.message += f" Use {_TABLES[table]} {key if key.isidentifier() else 'NAME'}=..."
    elif table in _OPTIONS:
        error.message += f" Use {_flag(table)}."
    error.field = None
    return error


def _document(preview: Preview) -> dict[str, Any]:
    crossings = preview.crossings
    unread = [f"{preview.problem.message} Use --line."] if preview.problem else []
    return {
        "rows": len(crossings) if crossings else sum(preview.lines.values()),
        "lines": [_number_or_text(name) for name in preview.lines],
        "line_rows": list(preview.lines.values()),
        "line": _number_or_text(crossings.source.line) if crossings and crossings.source.line else None,
        "program": preview.program or None,
        "columns": preview.columns,
        "units": preview.units,
        "quantities": {name: asdict(item) for name, item in crossings.statistics().items()} if crossings else {},
        "correlation": crossings.correlation if crossings else None,
        "left_out": crossings.left_out if crossings else {},
        "assumptions": crossings.assumptions if crossings else [],
        "warnings": crossings.warnings if crossings else unread,
    }


def _number_or_text(name: str) -> float | str:
    if not re.fullmatch(r"-?(0|[1-9][0-9]{0,14})(\.[0-9]+)?", name):
        return name
    return float(name) if "." in name else int(name)


def _print(crossings: Crossings) -> None:
    line = f" at line {crossings.source.line}" if crossings.source.line else ""
    program = f" ({crossings.program})" if crossings.program else ""
    print(f"{crossings.origin}{program}: {len(crossings):,} blocks{line}\n")
    print(f"{'':<28}" + "".join(f"{title:>10}" for title in ("mean", "CoV", "p95", "p99", "min", "max")))
    for name, item in crossings.statistics().items():
        cov = "-" if item.cov is None else f"{item.cov:.3f}"
        others = "".join(f"{value:>10.5g}" for value in (item.p95, item.p99, item.min, item.max))
        print(f"{_LABELS[name]:<28}{item.mean:>10.5g}{cov:>10}{others}")
    if crossings.correlation is not None:
        print(f"\nCorrelation of speed and angle: {crossings.correlation:+.3f}")
    columns = {role: name for role, name in crossings.source.columns.model_dump().items() if name}
    print("\nHow it was read:")
    if columns:
        print("  Columns: " + ", ".join(f"{role} = {name!r}" for role, name in columns.items()))
    for assumption in crossings.assumptions:
        print(f"  {assumption}")
    print_warnings(crossings.warnings)
