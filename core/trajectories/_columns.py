"""Reads numbers from any table, for block surveys and other solvers' results."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Literal

import numpy as np

from talusnet.core.errors import InputError
from talusnet.core.trajectories._open import Opened, listed, naming
from talusnet.core.trajectories._table import NO_TABLE, Table
from talusnet.core.trajectories._units import KIND_OF, size_of, unit_named


@dataclass(frozen=True, kw_only=True, eq=False)
class NumericColumns:
    """Columns of numbers as the file writes them, with NaN for an empty cell."""

    names: tuple[str, ...]  # of all the table's columns; "column 1" and so on where it has no header
    values: Mapping[str, np.ndarray]
    units: Mapping[str, str | None]  # as in `Units`, or as written if unknown; None if the header gives none
    lines: np.ndarray  # the line of each row in the file

    def si(self, name: str) -> np.ndarray:
        """Return a column in SI units, degrees or kJ, going by the unit in its header, if it has one."""
        unit = self.units[name]
        if unit and not unit_named(unit):
            raise InputError(f"The unit {unit!r} of column {name!r} is not known. Give the column in SI units.")
        return self.values[name] * (size_of(unit) if unit else 1.0)


def read_columns(
    path: str | PathLike[str] | None,
    names: Sequence[str] | None = None,
    *,
    optional: Collection[str] = (),
    sheet: str | None = None,
    decimal: Literal[".", ","] | None = None,
    content: bytes | str | None = None,
) -> NumericColumns:
    """Read the named columns, or all that hold numbers, from a table in any form that `read_crossings` takes.

    A name matches whatever the case and the unit, and the fields of `Columns` match in all four languages. Names in
    `optional` are read if present. `content` stands in for what the file holds.
    """
    file = None if path is None else Path(path)
    with naming(file):
        opened = Opened()
        opened.load(file, content, sheet=sheet)
        table = opened.table
        if table is None:
            raise InputError(NO_TABLE)
        if names is None:
            names = [name for index, name in enumerate(table.names) if table.holds_numbers(index)]
        found = {name: _find(table, name, name in optional) for name in (*names, *optional)}
        columns = {name: index for name, index in found.items() if index is not None}
        if not columns:
            raise InputError(NO_TABLE)
        indices = set(columns.values())
        small = [index for index in indices if table.headings[index].role in ("speed", "angle")]
        marks = dict.fromkeys(indices, decimal) if decimal else table.decimal_marks(indices, small=small)[0]
        cells = table.read(marks)
        for index, (line, text) in cells.unreadable.items():
            raise InputError(f"{text!r} in column {table.names[index]!r} is not a number. Correct it.", line=line)
        for line in cells.skipped.get("too few or too many cells", []):
            raise InputError("This row has too few or too many cells. Correct it.", line=line)
    headings = {name: table.headings[index] for name, index in columns.items()}
    return NumericColumns(
        names=tuple(table.names),
        values={name: cells.values[index] for name, index in columns.items()},
        units={n: unit_named(h.unit, KIND_OF.get(h.role or "")) or h.unit or None for n, h in headings.items()},
        lines=cells.lines,
    )


def _find(table: Table, name: str, optional: bool) -> int | None:
    index = table.find(name)
    alike = [i for i, heading in enumerate(table.headings) if heading.role == name]
    if index is None and len(alike) > 1:
        raise InputError(f"{listed([table.names[i] for i in alike])} could each be the {name}. Keep one of them.")
    if index is None and not alike and not optional:
        raise InputError(f"There is no column {name!r}. The columns are {listed(table.names)}.")
    return index if index is not None else alike[0] if alike else None
