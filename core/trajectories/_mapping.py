"""Decides which column holds what, in which unit, and reads them into a `Sample`."""

import re

import numpy as np

from talusnet.core.errors import InputError
from talusnet.core.trajectories._names import mentions
from talusnet.core.trajectories._numbers import Cell, parse
from talusnet.core.trajectories._open import listed
from talusnet.core.trajectories._programs import Program, recognise_program
from talusnet.core.trajectories._sample import Sample, words
from talusnet.core.trajectories._source import Columns
from talusnet.core.trajectories._table import Cells, Table
from talusnet.core.trajectories._units import KIND_OF, plain, size_of, unit_named, units_of

_NEVER_1000 = ("speed", "vx", "vy", "vz", "angle", "plan_angle")
_NO_DATA = (-9999.0, -99999.0)
_NEEDED = "Talusnet needs the blocks as they cross the fence line: one row a block, with its speed or its energy."


def read_table(table: Table, sample: Sample) -> None:
    """Fill `sample` with every row of the columns that matter."""
    program = recognise_program(table)
    sample.program = program.name
    for key, value in program.conventions.items():
        if getattr(sample.source, key) is None and not (key.startswith("height") and sample.source.columns.height):
            sample.source = sample.source.changed(key, value)
    if table.note:
        sample.assumptions.append(table.note)
    columns = _choose_columns(table, sample, program)
    _require_motion(table, columns)
    _choose_units(table, sample, columns, program)

    labels = [columns[role] for role in ("line", "block") if role in columns]
    labels = [i for i in labels if i == columns.get("line") or not table.holds_numbers(i)]
    numbers = [index for index in columns.values() if index not in labels]
    if sample.source.decimal:
        marks: dict[int, str] = dict.fromkeys(numbers, sample.source.decimal)
    else:
        marks, warning = table.decimal_marks(numbers, small=[columns[r] for r in _NEVER_1000 if r in columns])
        sample.warnings += filter(None, [warning])
    cells = table.read(marks, labels)
    if not len(cells.lines):
        raise InputError(f"The table has no rows of numbers. {_NEEDED}")

    sample.file_lines = cells.lines
    for role, index in columns.items():
        values = cells.values[index]
        if index in cells.unreadable and role not in ("block", "time"):
            line, text = cells.unreadable[index]
            message = f"{text!r} in {sample.name(role)} is not a number."
            if 2 * np.isnan(values).sum() > len(values):
                raise InputError(f"{message} Keep units in the header, or choose another column.", line=line)
            sample.warnings.append(f"Line {line}: {message}")
        if np.isnan(values).all():
            sample.warnings += [f"Column {table.names[index]!r} is empty, and is not used."] * (role in KIND_OF)
            sample.columns.pop(role, None)
            continue
        if role in KIND_OF:
            values[np.isin(values, _NO_DATA) | (np.abs(values) > 1e30)] = np.nan
        sample.values[role] = values * size_of(sample.units[role]) if role in sample.units else values
    if sample.has("line"):
        sample.line_names = _line_names(list(cells.labels[columns["line"]]))
    for reason, lines in cells.skipped.items():
        if reason != "a repeated header":
            sample.report(lines, len(lines), reason)
    _use_captions(table, sample, cells)
    _drop_unlabelled_summary(sample)


def _choose_columns(table: Table, sample: Sample, program: Program) -> dict[str, int]:
    stated = sample.source.columns.model_dump(exclude_none=True)
    columns: dict[str, int] = {}
    for role, name in stated.items():
        if name == "":
            continue
        index = table.find(name)
        if index is None:
            message = f"There is no column {name!r}, or more than one. The columns are {listed(table.names)}."
            raise InputError(message, field=f"columns.{role}")
        if index in columns.values():
            message = f"Column {table.names[index]!r} is given for two quantities. Choose one."
            raise InputError(message, field=f"columns.{role}")
        columns[role] = index
    for role, name in program.columns.items():
        if role not in stated and name and (index := table.find(name)) is not None and index not in columns.values():
            columns[role] = index
    questions = []
    for role in (role for role in Columns.model_fields if role not in stated and role not in program.columns):
        found = [i for i, heading in enumerate(table.headings) if heading.role == role and i not in columns.values()]
        found = _narrowed(table, role, found)
        if len(found) == 1:
            columns[role] = found[0]
        elif found:
            names = listed([table.names[index] for index in found])
            message = f"Columns {names} could each be the {words(role)}. State which one is."
            questions.append(InputError(message, field=f"columns.{role}"))
    sample.columns = {role: table.names[index] for role, index in columns.items() if role in Columns.model_fields}
    if questions:
        raise questions[0]
    unused = [name for i, name in enumerate(table.names) if i not in columns.values() and not table.is_blank(i)]
    if unused and not program.name:
        sample.unused = unused
        sample.assumptions.append(f"Not used: {listed(unused)}.")
    return columns


def _narrowed(table: Table, role: str, found: list[int]) -> list[int]:
    """Drop the candidates that cannot be the quantity, or between which the choice makes no difference."""
    if role == "block":
        return ([index for index in found if mentions(table.names[index], "block")] or found)[:1]
    if role == "time":
        return [index for index in found if table.holds_numbers(index)][:1]
    if role == "inertia":  # there is no stating its unit
        return [index for index in found if unit_named(table.headings[index].unit, "inertia")]
    if role in ("position", "x", "y", "z", "ground"):  # a "location" or a "terrain" is often a word
        found = [index for index in found if table.holds_numbers(index)]
    if len(found) > 1:
        found = [index for index in found if not table.is_blank(index)]
    return found


def _require_motion(table: Table, columns: dict[str, int]) -> None:
    components = sum(role in columns for role in ("vx", "vy", "vz"))
    if {"speed", "energy", "total_energy"} & columns.keys() or components > 1:
        return
    if not table.has_header:
        raise InputError(
            "The table has no header that names each column. Add one, or state the columns by number.",
            field="columns.speed",
        )
    stops = re.compile(r"stop|run.?out|deposi|end.?point|arr[eê]t|ablager|arresto", re.IGNORECASE)
    if any(map(stops.search, table.names)) and not any(mentions(name, "speed") for name in table.names):
        raise InputError(f"This lists stop points, where blocks came to rest, and gives no speed. {_NEEDED}")
    raise InputError(
        f"No column is recognised as a speed or an energy among {listed(table.names)}. {_NEEDED} "
        "If one of these is it, state which.",
        field="columns.speed",
    )


def _choose_units(table: Table, sample: Sample, columns: dict[str, int], program: Program) -> None:
    for role, index in columns.items():
        kind = KIND_OF.get(role)
        if kind is None:
            continue
        written, stated = table.headings[index].unit, getattr(sample.source.units, kind, None)
        unit = unit_named(written, kind)
        if stated and unit and stated != unit:
            sample.warnings.append(f"The header of {sample.name(role)} says {unit}; it is read in {stated}, as stated.")
        if written and not unit and not stated and kind != "time":
            raise InputError(
                f"{written!r} in the header of {sample.name(role)} is not a known unit of {kind}. "
                f"State the unit ({', '.join(units_of(kind))}), or choose another column.",
                field=f"units.{kind}",
            )
        unit = stated or unit or (program.name and (program.energy_unit if kind == "energy" else units_of(kind)[0]))
        if not unit:
            sample.unitless.add(role)
        if unit or kind != "energy":
            sample.units[role] = unit or units_of(kind)[0]


def _line_names(labels: list[Cell]) -> list[str]:
    """Return the labels with numbers written shortly ("2" for 2.000000), as far as that keeps them apart."""
    # The same name may be typed in another case or with another encoding of its accents.
    first: dict[str, Cell] = {}
    labels = [first.setdefault(plain(" ".join(str(label).split())), label) for label in labels]
    numbers = [next((n for mark in ".," if (n := parse(label, mark)) is not None), None) for label in labels]
    decimals = [float(label) for label in set(labels) if re.fullmatch(r"\d+\.\d+", str(label))]
    if len(set(decimals)) < len(decimals):  # 1.1 and 1.10 number two lines
        return [str(label) for label in labels]
    for digits in (6, 10):
        names = [str(label) if n is None else f"{n:.{digits}g}" for label, n in zip(labels, numbers, strict=True)]
        if len(set(names)) == len(set(labels)) and not any("e+" in name for name in names):
            break
    return names


def _use_captions(table: Table, sample: Sample, cells: Cells) -> None:
    """Text between the rows may begin a trajectory, or the rows of another fence line."""
    first, last = sample.file_lines[[0, -1]]
    inside = [(line, text) for line, text in cells.captions if first < line < last]
    starts = [line for line, text in inside if re.match(r"#\s*trajectory\b|PyRockfall Results", text)]
    titles = [(line, text.strip("#%/ ")) for line, text in inside if mentions(text, "line")]
    breaks = [line for line, text in inside if text[0] not in "#%/"] + cells.skipped.get("a repeated header", [])
    if starts:
        sample.values["block"] = np.searchsorted(starts, sample.file_lines).astype(float)
    elif titles and not sample.has("line"):
        above = [table.layout.title, *(text for line, text in cells.captions if line < first)]
        named = [text.strip("#%/ ") for text in above if mentions(text, "line")]
        sample.line_names = [named[-1] if named else "first part", *(text for _, text in titles)]
        sample.values["line"] = np.searchsorted([line for line, _ in titles], sample.file_lines).astype(float)
    elif breaks and not sample.has("line"):
        sample.warnings.append(
            f"Text or a second header interrupts the table at line {min(breaks)}, and the rows on both sides are "
            "taken together. If they belong to different fence lines, split the file."
        )


def _drop_unlabelled_summary(sample: Sample) -> None:
    """Leave out a last row of totals, or last rows after a gap that begin with the means."""
    roles = [role for role in sample.values if KIND_OF.get(role, "time") != "time"]
    for count in range(1, min(8, len(sample) - 3)):
        after_gap = sample.file_lines[-count] - sample.file_lines[-count - 1] > 1
        columns = [sample.values[role] for role in roles if np.isfinite(sample.values[role][-count])]
        columns = (
            [values for values in columns if np.isfinite(values[:-count]).any()] if count == 1 or after_gap else []
        )
        for summary in (np.nansum, np.nanmean)[: 1 + after_gap]:
            if columns and all(np.isclose(summary(v[:-count]), v[-count], rtol=2e-3, atol=0) for v in columns):
                sample.report(sample.file_lines[-count:].tolist(), count, "a summary")
                sample.keep(np.arange(len(sample) - count))
                return
        if after_gap:
            return
