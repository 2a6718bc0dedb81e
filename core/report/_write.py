"""Writes a study's report to files."""

import datetime
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import cache
from os import PathLike
from pathlib import Path
from threading import Event

from talusnet.core import impact as impacts
from talusnet.core._export import csv_file, workbook, write_whole
from talusnet.core.errors import InputError
from talusnet.core.report._basis import Basis, NoStillsError, StillDrawer, gather
from talusnet.core.report._compose import compose
from talusnet.core.report._content import Block, Number, Picture, Report, Table, printable
from talusnet.core.risk import Rating
from talusnet.core.study import Project, StudyStore

REPORT_SUFFIXES = (".pdf", ".docx", ".xlsx", ".csv")
_DOCUMENTS = (".pdf", ".docx")


def write_report(
    project: Project,
    store: StudyStore | None,
    *paths: str | PathLike[str],
    stills: StillDrawer | None = None,
    kits: Sequence[Rating] = (),
    table: str | None = None,
    date: datetime.date | None = None,
    cancelled: Event | None = None,
) -> bool:
    """Write the report to each path: the document as .pdf or .docx, and its tables as .xlsx or .csv.

    Only results that are current for `project` are used; a store that holds others and none of those is refused. The
    governing impact alone is simulated again, and `stills` turns its frames into pictures. `table` picks one table
    by its key, to export with no caption. Returns False, with nothing written, if `cancelled` was set.
    """
    targets = [Path(path) for path in paths]
    for target in targets:
        if target.suffix.lower() not in REPORT_SUFFIXES:
            raise InputError(f"End the file's name in one of {', '.join(REPORT_SUFFIXES)}.", path=target)
    cancelled = cancelled or Event()
    basis, date = gather(project, store, kits), date or datetime.date.today()
    report = compose(basis, date)
    if any(target.suffix.lower() in _DOCUMENTS for target in targets):
        drawn: dict[str, Picture] = {}
        # The solver and the 3D pictures leave the interpreter free, so the charts are drawn meanwhile.
        with ThreadPoolExecutor(1) as pool:
            illustrated = pool.submit(_illustrated, basis, stills, cancelled)
            try:
                _drawn(report, drawn, cancelled)
                report = _drawn(compose(illustrated.result(), date), drawn, cancelled)
            except BaseException:
                cancelled.set()
                raise
    files = {target: _render(report, target.suffix.lower(), table) for target in targets if not cancelled.is_set()}
    if cancelled.is_set():
        return False
    for target, data in files.items():
        write_whole(target, data)
    return True


def _illustrated(basis: Basis, stills: StillDrawer | None, cancelled: Event) -> Basis:
    governing = basis.governing
    if governing is None:
        return basis
    setup = basis.project.study.setup
    replay = impacts.simulate_impact(setup, governing.impact, cancelled=cancelled, record=stills is not None)
    basis = replace(basis, replay=replay, no_stills="This report was written without them.")
    if stills is None or replay is None or replay.frames is None:
        return basis
    try:
        return replace(basis, stills=stills(replay.frames), no_stills="")
    except NoStillsError as error:
        return replace(basis, no_stills=str(error))


def _drawn(report: Report, drawn: dict[str, Picture], cancelled: Event) -> Report:
    """Return the report with every picture drawn. `drawn` keeps them by caption, so that none is drawn twice."""

    def kept(block: Block) -> Block:
        if not isinstance(block, Picture) or cancelled.is_set():
            return block
        picture = drawn.setdefault(block.caption, replace(block, draw=cache(block.draw)))
        picture.draw()
        return replace(picture, label=block.label)

    chapters = [replace(chapter, blocks=[*map(kept, chapter.blocks)]) for chapter in report.chapters]
    return replace(report, chapters=chapters)


def _render(report: Report, suffix: str, key: str | None) -> bytes:
    # The writers are imported here, since their libraries would slow the window's start.
    if suffix == ".pdf":
        from talusnet.core.report._pdf import as_pdf

        return as_pdf(report)
    if suffix == ".docx":
        from talusnet.core.report._docx import as_docx

        return as_docx(report)
    sheets = {table.key: list(_sheet(table, titled=key is None)) for table in report.tables}
    if key is not None:
        if key not in sheets:
            raise InputError(f"This report has no table {key!r}. Its tables are {', '.join(sheets)}.")
        sheets = {key: sheets[key]}
    if suffix == ".xlsx":
        return workbook(sheets, heading_rows=2 if key is None else 1)
    return csv_file([row for rows in sheets.values() for row in (*rows, ())][:-1])


def _sheet(table: Table, *, titled: bool) -> Iterator[Sequence[str | float | None]]:
    if titled:
        yield [printable(f"{table.label}. {table.caption}" if table.caption else "Summary")]
    for row in (table.columns, *(table.all_rows or table.rows)):
        yield [cell.value if isinstance(cell, Number) else printable(cell) for cell in row]
    if titled:
        yield from ([printable(note)] for note in table.notes)
