"""A table in any dialect, and the reading of its columns into arrays."""

import math
import re
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice
from threading import Event

import numpy as np

from talusnet.core._text import detect_encoding, text_pieces
from talusnet.core.errors import InputError
from talusnet.core.trajectories._layout import COMMENT, SPACES, WIDE_SPACES, Layout, Row, records, text_layout
from talusnet.core.trajectories._names import Heading, read_heading
from talusnet.core.trajectories._numbers import (
    MARK_NAMES,
    OTHER_MARK,
    Cell,
    is_missing,
    is_number,
    is_word,
    mark_shown,
    parse,
    undressed,
)
from talusnet.core.trajectories._units import plain

MAX_COLUMNS = 1000
NO_TABLE = "No table of numbers was found. It needs a row of column names, then a row of numbers for each block."
_SUMMARY = re.compile(
    r"\W*(grand |sub)?(mean|average|avg|median[ae]?|min(imum|imo)?|max(imum)?|massimo|sum(me|mary)?|somm[ae]|total[e]?"
    r"|count|st(an)?d(ard)?\.? ?(dev\w*|abw\w*)?|sd|cov|variance|moyenne|ecart.type|mittel(wert)?|durchschnitt|gesamt"
    r"|anzahl|media|dev\w*\.? ?st\w*|[pq]\d\d|(\d\d\w* ?%? ?)?(percentile|quantile?|perzentil)|\d\d ?%)(?![\w-]).{0,30}"
)


@dataclass(frozen=True)
class Piece:
    """Consecutive lines of a text."""

    first: int
    lines: list[str]
    is_ended: bool = True  # whether the last line has its line end


@dataclass
class Cells:
    """The columns that were asked for. NaN stands for an empty or unreadable cell, and a code for each label."""

    values: dict[int, np.ndarray] = field(default_factory=dict)
    labels: dict[int, dict[Cell, int]] = field(default_factory=dict)
    lines: np.ndarray = field(default_factory=lambda: np.zeros(0, int))
    unreadable: dict[int, tuple[int, str]] = field(default_factory=dict)  # the first such cell of a column
    skipped: dict[str, list[int]] = field(default_factory=dict)  # lines, by reason
    captions: list[tuple[int, str]] = field(default_factory=list)  # comments and titles among the data


class Table:
    """Holds a file and its layout; the numbers are parsed on demand, for the columns that are wanted."""

    def __init__(self, layout: Layout, pieces: Callable[[], Iterator[Piece | list[Row]]], *, note: str = "") -> None:
        if len(layout.names) > MAX_COLUMNS:
            raise InputError(f"The table has over {MAX_COLUMNS} columns. It needs a row, not a column, for each block.")
        self.layout, self._pieces, self.note = layout, pieces, note
        self.cancelled, self._unended_line = Event(), 0
        self.sample = [cells for _, cells in islice(self._rows(), 200)]
        self.has_header = any(layout.names)
        used = [i for i, name in enumerate(layout.names) if name or any(_at(row, i) != "" for row in self.sample)]
        self.names: list[str] = []
        self.headings: list[Heading] = []
        for index in range(max(used, default=0) + 1):
            name, unit = layout.names[index], layout.units[index].strip("[]() -–")
            unit = unit or self._unit_in_cells(index)
            self.headings.append(read_heading(f"{name} [{unit}]" if unit and not read_heading(name).unit else name))
            name = name or f"column {index + 1}"
            self.names.append(f"{name} (column {index + 1})" if name in self.names else name)
        self._named = max((i + 1 for i, name in enumerate(layout.names) if name), default=layout.width)
        words = Counter(cell for row in self.sample for cell in row if is_word(cell))
        self._categories = {word for word, count in words.items() if count > 2}

    @classmethod
    def from_text(cls, data: bytes, encoding: str | None) -> "Table":
        codec = encoding or detect_encoding(data)
        head = next(text_pieces(data, codec), "")
        if not head.strip():
            raise InputError("The file is empty. Export it again.")
        # A spreadsheet that took each line for one cell saves it in quotes.
        wrapped = all(re.fullmatch(r'"([^"]|"")*"', line) for line in head.split("\n")[:50] if line)
        wrapped = wrapped and bool(re.search(r"[,;\t]", head.partition("\n")[0]))

        def pieces() -> Iterator[Piece | list[Row]]:
            first = 1
            for text in text_pieces(data, codec):
                lines = text.removesuffix("\n").split("\n")
                lines = [line[1:-1].replace('""', '"') for line in lines] if wrapped else lines
                yield Piece(first, lines, text.endswith("\n"))
                first += len(lines)

        start = next(pieces())
        assert isinstance(start, Piece)
        layout = text_layout([line[:20000] for line in start.lines[:5000]])
        if layout is None:
            raise InputError(NO_TABLE)
        guessed = not encoding and not codec.startswith("utf")
        return cls(layout, pieces, note=f"The text is not UTF-8, and is read as {codec}." if guessed else "")

    def _unit_in_cells(self, column: int) -> str:
        units = {undressed(str(cell))[1] for row in self.sample if is_number(cell := _at(row, column))}
        return units.pop() if len(units) == 1 else ""

    def find(self, name: str | int) -> int | None:
        """Return the column with this name or this number from 1. Case and unit count only where they must."""
        if isinstance(name, str):
            for found in (
                [i for i, own in enumerate(self.names) if own == name],
                [i for i, own in enumerate(self.names) if plain(own) == plain(name).strip()],
                [i for i, own in enumerate(self.headings) if plain(own.stem) == plain(name).strip()],
            ):
                if len(found) == 1:
                    return found[0]
            if not re.fullmatch(r"[0-9]{1,6}", name):
                return None
        return int(name) - 1 if 1 <= int(name) <= len(self.names) else None

    def holds_numbers(self, column: int) -> bool:
        cells = [_at(row, column) for row in self.sample]
        return sum(map(is_number, cells)) > sum(map(is_word, cells))

    def is_blank(self, column: int) -> bool:
        return not any(is_number(_at(row, column)) or is_word(_at(row, column)) for row in self.sample)

    def decimal_marks(self, columns: Collection[int], *, small: Collection[int] = ()) -> tuple[dict[int, str], str]:
        """Return each column's decimal mark, and a warning if it rests on `small` columns never reaching 1000."""
        doubts: dict[int, tuple[int, str]] = {}
        shown: dict[int, Counter[str]] = {column: Counter() for column in {*columns, *self.layout.numeric}}
        commas = self.layout.splitter is not None and self.layout.splitter.delimiter == ","
        for count, (line, cells) in enumerate(self._rows(only_with='."' if commas else ".,")):
            for column, marks in shown.items():
                mark = mark_shown(cell := _at(cells, column))
                if mark == "?" and (not commas or "," in str(cell)):
                    doubts.setdefault(column, (line, str(cell)))
                elif mark:
                    marks["." if mark == "?" else mark] += 1
            if count >= 200 and (any(shown.values()) or any(column in doubts for column in small)):
                break
        overall = sum(shown.values(), Counter())
        default, warning = max(overall, key=overall.__getitem__, default="."), ""
        undecided = [column for column in columns if column in doubts and not shown[column]]
        if undecided and len(overall) != 1:
            column = next((column for column in undecided if column in small), undecided[0])
            line, text = doubts[column]
            default = "," if "," in text else "."
            if column not in small or overall:
                raise InputError(
                    f"{text!r} in column {self.names[column]!r} is ambiguous: its {MARK_NAMES[default]} may be the "
                    "decimal mark or a thousands separator. State the decimal mark.",
                    line=line,
                    field="decimal",
                )
            if default == ",":
                warning = f"The comma in {text!r} (line {line}) is taken as a decimal mark, not a thousands separator."
        return {c: max(shown[c], key=shown[c].__getitem__, default=default) for c in columns}, warning

    def read(self, marks: Mapping[int, str], labels: Collection[int] = ()) -> Cells:
        """Read the columns of `marks` as numbers with those decimal marks, and those of `labels` as text."""
        cells = Cells(labels={column: {} for column in labels})
        columns = [*marks, *labels]
        parts = [(np.zeros(0, int), [np.zeros(0)] * len(columns))]
        for piece in self._parts():
            quick = self._read_quickly(piece, marks, cells) if isinstance(piece, Piece) else None
            parts.append(quick or self._read_rows(self._split(piece, cells), marks, cells))
        cells.lines = np.concatenate([lines for lines, _ in parts])
        for index, column in enumerate(columns):
            values = np.concatenate([arrays[index] for _, arrays in parts])
            values[np.isinf(values)] = math.nan
            cells.values[column] = values
        cells.captions.sort()
        return cells

    def _parts(self) -> Iterator[Piece | list[Row]]:
        """Yield the data. Their first and last lines come as rows, to be looked at one by one for summaries."""
        held: Piece | None = None
        for piece in self._pieces():
            if self.cancelled.is_set():
                raise InputError("Reading was cancelled.")
            if not isinstance(piece, Piece):
                yield [row for row in piece if row[0] >= self.layout.first_line]
                continue
            self._unended_line = 0 if piece.is_ended else piece.first + len(piece.lines) - 1
            skip = max(0, self.layout.first_line - piece.first)
            if held:
                yield held
            held = Piece(piece.first + skip, piece.lines[skip:])
            if piece.first == 1:
                yield _Careful(held.first, held.lines[:50])
                held = Piece(held.first + 50, held.lines[50:])
        if held:
            cut = max(0, len(held.lines) - 50)
            yield Piece(held.first, held.lines[:cut])
            yield _Careful(held.first + cut, held.lines[cut:])

    def _rows(self, only_with: str = "") -> Iterator[Row]:
        for piece in self._parts():
            if only_with and isinstance(piece, Piece):
                text = "".join(piece.lines)
                if not any(mark in text for mark in only_with):
                    continue
            yield from (row for row in self._split(piece, Cells()) if any(map(is_number, row[1])))

    def _split(self, piece: Piece | list[Row], cells: Cells) -> Iterator[Row]:
        if not isinstance(piece, Piece):
            yield from piece
            return
        assert self.layout.splitter
        for number, text in records(piece.lines, piece.first):
            if COMMENT.match(text):
                cells.captions.append((number, text.strip()))
            else:
                yield number, self.layout.splitter.cells(text)

    def _read_quickly(
        self, piece: Piece, marks: Mapping[int, str], cells: Cells
    ) -> tuple[np.ndarray, list[np.ndarray]] | None:
        """Read regular lines with NumPy; return None at anything irregular, which `_read_rows` then looks into."""
        assert self.layout.splitter
        delimiter, width, mark = self.layout.splitter.delimiter, self.layout.width, set(marks.values())
        if isinstance(piece, _Careful) or delimiter == WIDE_SPACES or max([*marks, *cells.labels]) >= width:
            return None
        lines, numbers, comments = piece.lines, piece.first + np.arange(len(piece.lines)), []
        text = "\n".join(lines)
        if "#" in text or "%" in text or "//" in text or "" in lines:
            comments = [(int(n), line.strip()) for n, line in zip(numbers, lines, strict=True) if COMMENT.match(line)]
            keep = [bool(line) and not COMMENT.match(line) for line in lines]
            lines, numbers = [line for line, kept in zip(lines, keep, strict=True) if kept], numbers[keep]
            text = "\n".join(lines)
        if not text.strip() or len(mark) > 1 or (mark == {","} and delimiter == ","):
            return None
        if mark == {","}:
            lines = text.replace(".", "\x01").replace(",", ".").replace("\x01", ",").split("\n")
        kinds = [(f"c{i}", "f8" if i in marks else "O" if i in cells.labels else "U1") for i in range(width)]
        try:
            separator = None if delimiter == SPACES else delimiter
            block = np.loadtxt(lines, dtype=kinds, delimiter=separator, comments=None, quotechar='"', ndmin=1)
        except ValueError:
            return None
        if len(block) != len(lines) or any((block[f"c{i}"] != "").any() for i in range(self._named, width)):
            return None
        if 0 in self.layout.numeric and kinds[0][1] == "U1" and np.strings.isalpha(block["c0"]).any():
            return None
        arrays = [block[f"c{i}"].copy() for i in marks]
        swap = str.maketrans(".,", ",.") if mark == {","} else {}
        for column, known in cells.labels.items():
            texts = block[f"c{column}"].tolist()
            codes = {text: _code(known, text.translate(swap).strip()) for text in dict.fromkeys(texts)}
            arrays.append(np.array([codes[text] for text in texts]))
        cells.captions += comments
        return numbers, arrays

    def _read_rows(
        self, rows: Iterable[Row], marks: Mapping[int, str], cells: Cells
    ) -> tuple[np.ndarray, list[np.ndarray]]:
        lines, values = [], []
        for line, row in rows:
            if self._is_data(line, row, cells):
                lines.append(line)
                values.append(
                    [self._number(line, _at(row, column), column, mark, cells) for column, mark in marks.items()]
                    + [_code(known, _at(row, column)) for column, known in cells.labels.items()]
                )
        table = np.array(values, dtype=float).reshape(len(lines), len(marks) + len(cells.labels))
        return np.array(lines, dtype=int), list(table.T)

    def _is_data(self, line: int, row: Sequence[Cell], cells: Cells) -> bool:
        filled = [cell for cell in row if cell != ""]
        if not filled:
            return False
        if not any(map(is_number, filled)):
            names = [" ".join(str(cell).split()) for cell in filled]
            if names in ([name for name in own if name] for own in (self.layout.names, self.layout.units)):
                cells.skipped.setdefault("a repeated header", []).append(line)
            elif len(filled) >= len(self.layout.numeric) and sum(bool(read_heading(n).role) for n in names) > 1:
                raise InputError("A second table, with other columns, starts here. Give it its own file.", line=line)
            elif any(map(is_word, filled)):
                cells.captions.append((line, " ".join(names)))
            return False
        reason, delimiter = "", self.layout.splitter.delimiter if self.layout.splitter else ""
        if any(map(self._is_summary_label, (filled[0], *row[self._named :]))):
            reason = "a summary"
        elif is_word(row[0]) and len(filled) <= 2 < len(self.layout.numeric):
            cells.captions.append((line, " ".join(f"{c:g}" if isinstance(c, float) else c for c in filled)))
            return False
        elif len(row) != self.layout.width and (delimiter in (SPACES, WIDE_SPACES) or self._is_cut_off(line, row)):
            reason = "too few or too many cells"
        elif delimiter and self.has_header and self._overflows(row, delimiter):
            raise InputError(
                f"This row has {len(row)} cells, more than the header names. If the separator also serves as the "
                "decimal mark or inside numbers, export the file again with semicolons.",
                line=line,
            )
        if reason:
            cells.skipped.setdefault(reason, []).append(line)
        return not reason

    def _is_summary_label(self, cell: Cell) -> bool:
        return is_word(cell) and cell not in self._categories and bool(_SUMMARY.fullmatch(plain(str(cell))))

    def _is_cut_off(self, line: int, row: Sequence[Cell]) -> bool:
        """Whether the file ends in the middle of this row, as when a copy was interrupted."""
        return line == self._unended_line and all(len(row) < len(other) for other in self.sample[:-1])

    def _overflows(self, row: Sequence[Cell], delimiter: str) -> bool:
        """Whether the row has cells that the header has no place for, so that its columns may have shifted."""
        if delimiter == "," and is_number(_at(row, self._named)) and is_number(_at(row, self._named - 1)):
            return True
        return any(cell != "" for cell in row[self.layout.header_width :])

    def _number(self, line: int, cell: Cell, column: int, mark: str, cells: Cells) -> float:
        value = parse(cell, mark, self.headings[column].unit)
        if value is not None:
            return value
        if parse(cell, OTHER_MARK[mark]) is not None:
            raise InputError(
                f"{cell!r} in column {self.names[column]!r} is not a number with a decimal {MARK_NAMES[mark]}. "
                "Use one decimal mark throughout, and state it if need be.",
                line=line,
                field="decimal",
            )
        cells.unreadable.setdefault(column, (line, str(cell)[:40]))
        return math.nan


class _Careful(Piece):
    """Lines that are not to be read in bulk."""


def _at(row: Sequence[Cell], column: int) -> Cell:
    return row[column] if column < len(row) else ""


def _code(known: dict[Cell, int], label: Cell) -> float:
    return math.nan if is_missing(label) else float(known.setdefault(label, len(known)))
