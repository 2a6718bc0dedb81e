"""Turns a workbook into lines of JSON. It runs as a process of its own, and imports nothing of Talusnet.

On a damaged workbook the library may ask for more memory than there is, which ends the whole process.
"""

import io
import json
import sys
from contextlib import suppress
from itertools import islice

_MOST_MEMORY = 3 << 30


def dump_sheets(data: bytes) -> bytes:
    """Return, for each sheet, a line with its name and then lines that each list some [row number, cells]."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum

    if sys.platform != "win32":
        import resource

        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_AS, (_MOST_MEMORY, _MOST_MEMORY))
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    lines = []
    for name in (item.name for item in book.sheets_metadata if item.typ == SheetTypeEnum.WorkSheet):
        sheet = book.get_sheet_by_name(name)
        lines.append(json.dumps(name))
        numbered = enumerate(sheet.iter_rows() if sheet.height else (), start=1)
        rows = ((number, list(map(_cell, row))) for number, row in numbered if row.count("") < len(row))
        while batch := list(islice(rows, 500)):
            lines.append(json.dumps(batch))
    return "\n".join(lines).encode()


def _cell(value: object) -> float | str:
    return float(value) if isinstance(value, int | float) and not isinstance(value, bool) else str(value).strip()


if __name__ == "__main__":
    sys.stdout.buffer.write(dump_sheets(sys.stdin.buffer.read()))
