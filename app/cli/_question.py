"""What the commands for design questions share: options made from a question's fields, and the printed answer."""

import argparse
from typing import get_args, get_origin

from talusnet.app.cli._output import print_json, print_warnings
from talusnet.app.cli._progress import progress_bar
from talusnet.app.cli._study_argument import add_study_argument, add_work_arguments, work_on_study
from talusnet.core import InputError
from talusnet.core.study import FaceQuestion, SizeQuestion, SweepQuestion, ZoneQuestion, answer_question

_Kind = type[FaceQuestion | SizeQuestion | SweepQuestion | ZoneQuestion]


def add_question_arguments(parser: argparse.ArgumentParser, kind: _Kind) -> None:
    add_study_argument(parser)
    for name, field in kind.model_fields.items():
        facts = kind.facts(name)
        unit = f" In {facts.unit}." if facts.unit else ""
        default = "" if field.is_required() or field.default is None else f" Default: {field.default}."
        parser.add_argument(
            _option(name),
            required=field.is_required(),
            nargs="+" if get_origin(field.annotation) is tuple else None,
            choices=[word for word in get_args(field.annotation) if isinstance(word, str)] or None,
            help=f"{facts.explanation}{unit}{default}".replace("%", "%%"),
        )
    add_work_arguments(parser)


def ask(arguments: argparse.Namespace, kind: _Kind) -> int:
    try:
        stated = {name: value for name, value in vars(arguments).items() if name in kind.model_fields}
        question = kind(**{name: value for name, value in stated.items() if value is not None})
        with work_on_study(arguments) as (project, store), progress_bar(store) as show:
            answer = answer_question(
                project, question, store, workers=arguments.workers, scheduler=arguments.scheduler, progress=show
            )
    except InputError as error:
        if error.field in kind.model_fields:
            error.field = _option(error.field)
        raise
    assert answer is not None  # nothing cancels it but Ctrl-C, which raises

    if arguments.json:
        print_json(answer.to_dict())
        return 0
    table = answer.table()
    widths = [max(map(len, column)) for column in zip(table.columns, *table.rows, strict=True)]
    print(answer.headline, end="\n\n")
    for row in (table.columns, *table.rows):
        print("".join(cell.rjust(width + 2) for cell, width in zip(row, widths, strict=True)))
    print()
    print_warnings(answer.warnings)
    return 0


def _option(name: str) -> str:
    return f"--{name.replace('_', '-')}"
