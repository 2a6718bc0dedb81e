"""Rows as CSV, as a workbook and as clipboard text. Text stays text, whatever it starts with."""

import csv
import io
import math
import numbers
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

Rows = Iterable[Sequence[Any]]


def delimited(rows: Rows, delimiter: str = ",") -> str:
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, lineterminator="\n").writerows([_inert(cell) for cell in row] for row in rows)
    return text.getvalue()


def write_rows(path: Path, rows: Rows) -> None:
    """Write a workbook if `path` ends in .xlsx and CSV otherwise. The first row is the header."""
    # Excel needs the byte-order mark to read "°" in a CSV file.
    write_whole(path, _workbook(rows) if path.suffix.lower() == ".xlsx" else delimited(rows).encode("utf-8-sig"))


def write_whole(path: Path, data: bytes) -> None:
    """Write a file so that a failure leaves an earlier one of that name as it was."""
    partial = path.with_name(f".{path.name}.partial")
    try:
        partial.write_bytes(data)
        partial.replace(path)
    except OSError as error:
        partial.unlink(missing_ok=True)
        raise OSError(error.errno, error.strerror, str(path)) from None


def _plain(cell: Any) -> str | float:
    if isinstance(cell, numbers.Integral):
        return int(cell)
    if isinstance(cell, numbers.Real):
        return "" if math.isnan(cell) else float(cell) if math.isfinite(cell) else str(cell)
    return "" if cell is None else str(cell)


def _inert(cell: Any) -> str | float:
    """Keep a spreadsheet from running text as a formula."""
    value = _plain(cell)
    if isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@")):
        try:
            float(value)
        except ValueError:
            return f"'{value}"
    return value


def _workbook(rows: Rows) -> bytes:
    import xlsxwriter

    data = io.BytesIO()
    with xlsxwriter.Workbook(data, {"in_memory": True}) as book:
        sheet, bold = book.add_worksheet(), book.add_format({"bold": True})
        for line, cells in enumerate(rows):
            for place, value in enumerate(map(_plain, cells)):
                if value != "":
                    write = sheet.write_string if isinstance(value, str) else sheet.write_number
                    write(line, place, value, None if line else bold)
        sheet.freeze_panes(1, 0)
        sheet.autofit()
    return data.getvalue()
