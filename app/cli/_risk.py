"""`talusnet risk`: the yearly failure probability, the fence that meets the target, and the code checks."""

import argparse
import textwrap
from collections.abc import Iterator
from pathlib import Path

from talusnet.app.cli._output import print_json, print_warnings
from talusnet.app.cli._study_argument import add_study_argument, open_study
from talusnet.core.risk import Table, read_kits, read_survey
from talusnet.core.study import assess_study

_WIDTH = 110


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_study_argument(parser)
    parser.add_argument(
        "--survey", type=Path, metavar="FILE", help="fit what [site] leaves out of the mass law to this block survey"
    )
    parser.add_argument("--kits", type=Path, metavar="FILE.toml", help="compare these kits instead of your own")


def execute(arguments: argparse.Namespace) -> int:
    kits = read_kits(arguments.kits)
    with open_study(arguments) as (project, store):
        if arguments.survey:
            survey = read_survey(arguments.survey, density=project.study.site.density)
            project = project.changed("site.survey", survey)
        result = assess_study(project, store, kits=kits)
    if arguments.json:
        print_json(result.as_dict())
        return 0
    print(textwrap.fill(result.headline, _WIDTH))
    for table in result.tables():
        print("", *_lines(table), sep="\n")
    print("", "Assumptions", *map(_note, result.assumptions), "", sep="\n")
    print_warnings(result.warnings)
    return 0


def _lines(table: Table) -> Iterator[str]:
    yield _one_line(table.title)
    rows = [[_one_line(cell) for cell in row] for row in (table.columns, *table.rows)]
    widths = [max(map(len, cells)) for cells in zip(*rows, strict=True)]
    for row in (rows[0], ["-" * width for width in widths], *rows[1:]):
        yield "  " + "  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip()
    yield from map(_note, table.notes)


def _note(text: str) -> str:
    return textwrap.fill(_one_line(text), _WIDTH, initial_indent="  ", subsequent_indent="    ", break_on_hyphens=False)


def _one_line(text: str) -> str:
    """Return text, which may be the user's own, without line breaks or terminal codes."""
    return "".join(character if character.isprintable() else " " for character in text)
