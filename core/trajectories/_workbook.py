"""Reads xlsx, xls and ods workbooks."""

import io
import re
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from itertools import islice
from typing import Any

from talusnet.core.errors import InputError
from talusnet.core.trajectories._files import Archive, damaged
from talusnet.core.trajectories._layout import Row, grid_layout
from talusnet.core.trajectories._numbers import Cell
from talusnet.core.trajectories._table import Table

_MAX_CELLS = 30_000_000


def is_workbook(data: bytes, archive: Archive | None) -> bool:
    if archive is None:
        return data.startswith(b"\xd0\xcf\x11\xe0")
    return any(name.startswith("xl/") or name == "content.xml" for name in archive.members)


def workbook_tables(data: bytes, archive: Archive | None) -> dict[str, Table]:
    """Return the table of each sheet that holds one."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum

    if archive:
        _refuse_sprawling_sheets(archive)
    with _unreadable():
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        names = [sheet.name for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        sheets = {name: book.get_sheet_by_name(name) for name in names}
    tables = {name: _table(sheet) for name, sheet in sheets.items() if sheet.height}
    return {name: table for name, table in tables.items() if table}


def _table(sheet: Any) -> Table | None:
    head = next(_batches(sheet), [])
    if sheet.width == 1 and head and all(re.search(r"[,;\t]", str(cells[0])) for _, cells in head):
        # A CSV file that the spreadsheet did not split into columns.
        lines = [str(cells[0]) for batch in _batches(sheet) for _, cells in batch]
        return Table.from_text("\n".join(lines).encode(), "utf-8")
    layout = grid_layout(head[:400])
    return Table(layout, partial(_batches, sheet)) if layout else None


def _batches(sheet: Any) -> Iterator[list[Row]]:
    rows = enumerate(sheet.iter_rows(), start=1)
    while True:
        with _unreadable():
            batch = list(islice(rows, 1000))
        if not batch:
            return
        if filled := [(line, [_cell(value) for value in row]) for line, row in batch if row.count("") < len(row)]:
            yield list(filled)


def _cell(value: Any) -> Cell:
    return float(value) if type(value) in (int, float) else str(value).strip()


@contextmanager
def _unreadable() -> Iterator[None]:
    try:
        yield
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in the library's Rust code is not an Exception
        raise InputError("The workbook is damaged or locked by a password. Save it again, or as CSV.") from error


def _refuse_sprawling_sheets(archive: Archive) -> None:
    """The library fills the rectangle around all cells, so one stray cell far away would exhaust the memory."""
    for name in archive.members:
        if not (name.startswith("xl/") and name.endswith(".xml") and "sheet" in name):
            continue
        rows, columns, tail = 1, 26, b""
        with damaged("workbook"), archive.zipped.open(name) as stream:
            while part := stream.read(1 << 20):
                text, tail = tail + part, part[-40:]
                rows = max([rows, *map(int, re.findall(rb'row r="(\d{1,9})"', text))])
                for letters in set(re.findall(rb' r="([A-Z]{2,3})\d+"[^>/]*>', text)):
                    columns = max(columns, sum((c - 64) * 26**i for i, c in enumerate(reversed(letters))))
        if rows * columns > _MAX_CELLS:
            raise InputError(
                f"A sheet spans {rows:,} rows and {columns:,} columns, past the limit of {_MAX_CELLS:,} cells. "
                "Delete stray cells far from the table, or save the table as CSV."
            )
