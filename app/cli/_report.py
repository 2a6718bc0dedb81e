"""`talusnet report`: the design report, its tables, and the frames of its governing impact."""

import argparse
from pathlib import Path

from talusnet.app._reporting import FRAMES_SUFFIX, export
from talusnet.app.cli._output import print_json
from talusnet.app.cli._progress import progress_bar
from talusnet.app.cli._study_argument import add_study_argument, add_work_arguments, open_study, work_on_study
from talusnet.core import InputError
from talusnet.core.report import REPORT_SUFFIXES, needs_simulation, outline_report
from talusnet.core.risk import read_kits
from talusnet.core.study import is_study_file, run_study, stored_result

_SUFFIXES = (*REPORT_SUFFIXES, FRAMES_SUFFIX)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_study_argument(parser)
    parser.add_argument(
        "--out",
        type=Path,
        action="append",
        required=True,
        metavar="FILE",
        help="the report (.pdf, .docx), its tables (.xlsx, .csv) or frames for ParaView (.pvd); may be repeated",
    )
    parser.add_argument("--table", metavar="KEY", help="export only this table, such as impacts or anchor_forces")
    parser.add_argument("--kits", type=Path, metavar="FILE.toml", help="compare these kits at the site")
    add_work_arguments(parser)


def execute(arguments: argparse.Namespace) -> int:
    _check_targets(arguments)
    kits = read_kits(arguments.kits) if arguments.kits else ()
    is_saved = arguments.study is not None and is_study_file(arguments.study)
    with (work_on_study if arguments.save else open_study)(arguments) as (project, store):
        if not is_saved and needs_simulation(project) and stored_result(project, store) is None:
            with progress_bar(store) as show:
                run_study(project, store, workers=arguments.workers, scheduler=arguments.scheduler, progress=show)
        try:
            outline = outline_report(project, store, kits=kits)
        except InputError as error:
            error.path = error.path or arguments.study
            raise
        export(project, store, arguments.out, kits=kits, table=arguments.table)

    files = [str(path) for path in arguments.out]
    if arguments.json:
        print_json({"files": files} | vars(outline))
        return 0
    print(f"{outline.verdict}.")
    for title, reason in outline.left_out.items():
        print(f"Left out: {title}. {reason}")
    print(f"Wrote {', '.join(files)}.")
    return 0


def _check_targets(arguments: argparse.Namespace) -> None:
    """Refuse what cannot be written before any time goes into simulating."""
    for path in arguments.out:
        if path.suffix.lower() not in _SUFFIXES:
            raise InputError(f"End the file's name in one of {', '.join(_SUFFIXES)}.", path=path)
        if path.is_dir():
            raise InputError("This is a folder. Give the name of a file.", path=path)
        if not path.parent.is_dir():
            raise InputError(f"There is no folder {path.parent}. Create it, or choose another.", path=path)
    if arguments.table and not any(path.suffix.lower() in (".csv", ".xlsx") for path in arguments.out):
        raise InputError("--table picks a table for a spreadsheet. Add --out FILE.csv or FILE.xlsx.")
