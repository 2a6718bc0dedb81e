"""Reads xlsx, xls and ods workbooks."""

import json
import re
import subprocess
import sys
from collections.abc import Iterator
from functools import partial

from talusnet.core.errors import InputError
from talusnet.core.trajectories import _sheets
from talusnet.core.trajectories._files import Archive, damaged
from talusnet.core.trajectories._layout import Row, grid_layout
from talusnet.core.trajectories._table import Table

_MAX_CELLS = 30_000_000
_MAX_SECONDS = 300


def is_workbook(data: bytes, archive: Archive | None) -> bool:
    if archive is None:
        return data.startswith(b"\xd0\xcf\x11\xe0")
    return any(name.startswith("xl/") or name == "content.xml" for name in archive.members)


def workbook_tables(data: bytes, archive: Archive | None) -> dict[str, Table]:
    """Return the table of each sheet that holds one."""
    if archive:
        _refuse_sprawling_sheets(archive)
    sheets: dict[str, list[bytes]] = {}
    batches: list[bytes] = []
    for line in _dump(data).splitlines():
        if line.startswith(b"["):
            batches.append(line)
        else:
            batches = sheets[json.loads(line)] = []
    return {name: table for name, batches in sheets.items() if batches and (table := _table(batches))}


def _dump(data: bytes) -> bytes:
    try:
        command = [sys.executable, "-P", _sheets.__file__]
        return subprocess.run(command, input=data, capture_output=True, check=True, timeout=_MAX_SECONDS).stdout
    except Exception as error:  # whatever ended the other process
        message = "The workbook is damaged, locked by a password or too large. Save it again, or as CSV."
        raise InputError(message) from error


def _table(batches: list[bytes]) -> Table | None:
    head = next(_rows(batches))
    if all(len(cells) == 1 and re.search(r"[,;\t]", str(cells[0])) for _, cells in head):
        # A CSV file that the spreadsheet did not split into columns.
        lines = [str(cells[0]) for batch in _rows(batches) for _, cells in batch]
        return Table.from_text("\n".join(lines).encode(), "utf-8")
    layout = grid_layout(head)
    return Table(layout, partial(_rows, batches)) if layout else None


def _rows(batches: list[bytes]) -> Iterator[list[Row]]:
    return (json.loads(batch) for batch in batches)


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
