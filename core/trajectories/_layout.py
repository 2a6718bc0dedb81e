"""Finds the table in the first rows of a file: the separator, the header, the units row and where the data start."""

import csv
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice

from talusnet.core.trajectories._names import read_heading
from talusnet.core.trajectories._numbers import Cell, is_number, is_word
from talusnet.core.trajectories._units import unit_named

Row = tuple[int, Sequence[Cell]]  # the line in the file, from 1, and its cells
SPACES, WIDE_SPACES = " ", "  "
COMMENT = re.compile(r"\s*(#(?![A-Z/0]+[!?]|N/[AD]\b|NV\b|\d+[,;\t])|//|%)")
_COMMENT_START = re.compile(r"^\s*(#+|//|%)\s*(fields\b:?|columns:)?\s*(?=[^\s,;|])")
_TORN = re.compile(r"\d[;\t|]|[;\t|]\d")  # numbers that another separator would have parted
_WORD = re.compile(r'"[^"]*"|[^ \t]+')
_WORD_AND_UNIT = re.compile(r'"[^"]*"|[^ \t]+(?: ?[\[(][^\])]*[\])])?')
_PHRASE = re.compile(r"[^ \t]+(?: [^ \t]+)*")


@dataclass(frozen=True)
class Splitter:
    """Parts a line into cells. `spans` are where the columns of space-aligned text lie, if they line up."""

    delimiter: str
    spans: tuple[tuple[int, int], ...] = ()

    def cells(self, line: str) -> list[str]:
        if self.delimiter in (SPACES, WIDE_SPACES):
            words = list((_WORD if self.delimiter == SPACES else _PHRASE).finditer(line))
            return self.placed(words) or [word[0].strip('"') for word in words]
        cells = line.split(self.delimiter)
        if '"' in line and len(line) < csv.field_size_limit():
            cells = next(csv.reader([line], delimiter=self.delimiter, skipinitialspace=True))
        return [cell.strip() for cell in cells]

    def placed(self, words: list[re.Match[str]]) -> list[str] | None:
        """Put the words of a row with blank cells under their columns, if each lies under just one."""
        if len(words) >= len(self.spans):
            return None
        cells = [""] * len(self.spans)
        for word in words:
            under = [i for i, (start, end) in enumerate(self.spans) if word.start() < end and word.end() > start]
            if len(under) != 1 or cells[under[0]]:
                return None
            cells[under[0]] = word[0]
        return cells


@dataclass(frozen=True, kw_only=True)
class Layout:
    """`names` and `units` are as written, one for each column; a table with no header has empty names."""

    names: tuple[str, ...]
    units: tuple[str, ...]
    first_line: int  # the first line that may hold data
    width: int  # cells in a usual row
    numeric: frozenset[int]  # the columns that usually hold numbers
    header_width: int = 0
    title: str = ""  # the nearest text above the header
    splitter: Splitter | None = None
    fits: bool = True  # whether the header names every column of numbers


def records(lines: Sequence[str], first: int) -> Iterator[tuple[int, str]]:
    """Number the lines, joining those that a quoted cell runs across."""
    index = 0
    while index < len(lines):
        text, count = lines[index], 1
        if text.count('"') % 2 and re.search(r'(^|[,;\t|])"[^"]*$', text.replace('""', "")):
            closing = next((i for i in range(1, 8) if '"' in "".join(lines[index + i : index + i + 1])), 0)
            if closing and lines[index + closing].count('"') % 2:
                text, count = " ".join(lines[index : index + closing + 1]), closing + 1
        yield first + index, text
        index += count


def text_layout(lines: Sequence[str]) -> Layout | None:
    """Try each separator on the first lines of a text, and keep the one that gives the best table."""
    sample = list(islice((record for record in records(lines, 1) if record[1].strip(" \t,;")), 400))
    best: tuple[tuple[bool, bool, int], Layout] | None = None
    for delimiter in ("\t", ";", "|", ",", SPACES, WIDE_SPACES):
        if delimiter != "\t" and not any(delimiter in text or "\t" in text for _, text in sample):
            continue  # it would give the one column that the tab has given
        splitter = Splitter(delimiter)
        rows: list[Row] = [(n, splitter.cells(text)) for n, text in sample if not COMMENT.match(text)]
        body = _usual_rows(rows)
        if not body:
            continue
        texts = dict(sample)
        if delimiter in (SPACES, WIDE_SPACES):
            splitter = replace(splitter, spans=_spans([texts[n] for n, _ in body], delimiter))
        width, data = len(body[0][1]), {n for n, _ in body}
        others = [(n, _header_cells(text, splitter, width)) for n, text in sample if n not in data]
        layout = replace(_locate(others, body), splitter=splitter)
        cells = [cell for _, row in body for cell in row]
        torn = sum(bool(_TORN.search(str(cell))) for cell in cells)
        rank = (layout.fits and not torn, delimiter in "\t;|" and width > 1, len(body) * len(layout.numeric) - torn)
        if best is None or rank > best[0]:
            best = rank, layout
    return best[1] if best else None


def grid_layout(rows: Sequence[Row]) -> Layout | None:
    """Find the table in the first rows of a sheet."""
    body = _usual_rows(rows)
    data = {number for number, _ in body}
    return _locate([row for row in rows if row[0] not in data], body) if body else None


def _usual_rows(rows: Sequence[Row]) -> list[Row]:
    """Return the rows that have numbers in the commonest places: titles and summaries do not."""
    shapes = [(len(cells), tuple(i for i, cell in enumerate(cells) if is_number(cell))) for _, cells in rows]
    # Weighing by the count of numbers keeps a long preamble of "key: value" lines from passing for a short table.
    weights = {shape: count * len(shape[1]) ** 2 for shape, count in Counter(shapes).items() if shape[1]}
    usual = max(reversed(weights), key=weights.__getitem__, default=None)
    return [row for row, shape in zip(rows, shapes, strict=True) if shape == usual]


def _spans(lines: list[str], delimiter: str) -> tuple[tuple[int, int], ...]:
    pattern = _WORD if delimiter == SPACES else _PHRASE
    columns = zip(*([word.span() for word in pattern.finditer(line)] for line in lines), strict=True)
    spans = [(min(start for start, _ in column), max(end for _, end in column)) for column in columns]
    aligned = all(left[1] < right[0] for left, right in zip(spans, spans[1:], strict=False))
    return tuple(spans) if aligned and any("  " in line for line in lines) else ()


def _header_cells(line: str, splitter: Splitter, width: int) -> list[str]:
    if splitter.delimiter not in (SPACES, WIDE_SPACES):
        return splitter.cells(_COMMENT_START.sub("", line))
    line = _COMMENT_START.sub(lambda mark: " " * len(mark[0]), line)
    phrases = list(_PHRASE.finditer(line))
    words = [word.strip('"') for word in _WORD_AND_UNIT.findall(line)]
    ended_by_units = re.split(r"(?<=[\])])\s+|\s\s+(?![\[(])", line.strip())
    for cells in ([phrase[0].strip('"') for phrase in phrases], ended_by_units, words, line.split()):
        if len(cells) == width:
            return cells
    # With more names than fields, only wide gaps or well-known names say where one name ends.
    if len(phrases) > width or (len(words) > width > 2 and all(read_heading(word).role for word in words[:3])):
        trusted = len(phrases) > width or not any(read_heading(word).role for word in words[width:])
        return ([phrase[0] for phrase in phrases] if len(phrases) > width else words) if trusted else [line.strip()]
    return splitter.placed(phrases) or [line.strip()]


def _locate(others: Sequence[Row], body: Sequence[Row]) -> Layout:
    start, cells = body[0]
    numeric = frozenset(i for i, cell in enumerate(cells) if is_number(cell))
    needed = (numeric - {0}) or numeric  # a column of row numbers often has no name
    texts = [(n, row) for n, row in others if n < body[-1][0] and sum(map(is_word, row)) > sum(map(is_number, row))]

    def covers(row: Sequence[Cell]) -> bool:
        return all(i < len(row) and row[i] != "" for i in needed)

    def merit(candidate: Row) -> tuple[int, bool, bool, int]:
        number, row = candidate
        known = 0 if _is_units(row) else sum(bool(read_heading(str(cell)).role) for cell in row)
        return known, covers(row), not _is_units(row), number if number < start else -number

    # A row among the data is a header only if it plainly reads as one.
    candidates = [row for row in texts if (row[0] < start and (covers(row[1]) or merit(row)[0] > 1))]
    candidates = candidates or [row for row in texts if covers(row[1]) and merit(row)[0]]
    if not candidates:
        blank = ("",) * len(cells)
        first = max((number + 1 for number, _ in texts if number < start), default=1)
        return Layout(names=blank, units=blank, first_line=first, width=len(cells), numeric=numeric, fits=first == 1)
    line, header = max(candidates, key=merit)
    below = [(n, row) for n, row in others if line < n < min(max(start, line + 2), body[-1][0])][:3]
    units_line, units = next(((n, row) for n, row in below if _is_units(row)), (line, ()))
    count = max(len(header), len(cells))

    def padded(row: Sequence[Cell]) -> tuple[str, ...]:
        return (*(" ".join(str(cell).split()) for cell in row[:count]), *[""] * (count - len(row)))

    return Layout(
        names=padded(header),
        units=padded(units),
        first_line=min(number for number, _ in (*others, *body) if number > units_line),
        width=len(cells),
        numeric=numeric,
        header_width=len(header),
        title=next((" ".join(filter(None, map(str, row))) for n, row in reversed(others) if n < line), ""),
        fits=covers(header),
    )


def _is_units(row: Sequence[Cell]) -> bool:
    filled = [str(cell) for cell in row if is_word(cell)]
    units = [cell for cell in filled if unit_named(cell) or re.fullmatch(r"\[.*\]|\(.*\)", cell)]
    # "m" and "t" are units, but also the names of a mass and a time.
    names = [cell for cell in filled if cell not in units and read_heading(cell).role]
    return bool(units) and 2 * len(units) >= len(filled) and not names and not any(map(is_number, row[1:]))
