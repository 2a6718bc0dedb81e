"""Rows as CSV, as a workbook and as clipboard text. Text stays text, whatever it starts with."""

import csv
import io
import math
import numbers
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

Rows = Iterable[Sequence[Any]]
_WIDEST_COLUMN = 420  # pixels


def delimited(rows: Rows, delimiter: str = ",") -> str:
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, lineterminator="\n").writerows([_inert(cell) for cell in row] for row in rows)
    return text.getvalue()


def write_rows(path: Path, rows: Rows) -> None:
    """Write a workbook if `path` ends in .xlsx and CSV otherwise. The first row is the header."""
    write_whole(path, workbook({"Sheet1": rows}) if path.suffix.lower() == ".xlsx" else csv_file(rows))


def csv_file(rows: Rows) -> bytes:
    # Excel needs the byte-order mark to read "°" in a CSV file.
    return delimited(rows).encode("utf-8-sig")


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


def workbook(sheets: Mapping[str, Rows], *, heading_rows: int = 1) -> bytes:
    """Return an xlsx file with a sheet of each name, whose first rows are bold and stay in view."""
    import xlsxwriter

    data = io.BytesIO()
    with xlsxwriter.Workbook(data, {"in_memory": True}) as book:
        bold = book.add_format({"bold": True})
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for line, cells in enumerate(rows):
                for place, value in enumerate(map(_plain, cells)):
                    if value != "":
                        write = sheet.write_string if isinstance(value, str) else sheet.write_number
                        write(line, place, value, bold if line < heading_rows else None)
            sheet.freeze_panes(heading_rows, 0)
            sheet.autofit(_WIDEST_COLUMN)
    return data.getvalue()
