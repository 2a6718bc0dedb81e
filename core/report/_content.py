"""What a report says, apart from its file format. Every string is plain text, and no writer reads markup in it."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal, Self

from talusnet.core import risk

TEXT_WIDTH = 482  # points between the margins of an A4 page
Tone = Literal["good", "open", "bad"]

_LETTERS_A_LINE = 108  # of a table's type
_PADDING = 3.5  # of a cell, in letters
_LONGEST_WORD = 20  # letters that a column makes room for
_SUBSCRIPT = re.compile(r"(?<![\w.])(\w)_([^\W_]+(?:,[A-Za-z]+)?)")
_FIGURE = re.compile(r"[<+−-]? ?\d[\d,.]*(e-?\d+)?( ?[^\s\d]{1,4})?|–|")
_UNPRINTABLE = re.compile(
    "[\x00-\x09\x0b-\x1f\x7f-\x9f\ud800-\udfff\u2028\u2029\u202a-\u202e\u2066-\u2069\ufffe\uffff]"
)


def printable(text: str) -> str:
    """Return text without the control codes that XML refuses, or that would reverse the figures after it."""
    return _UNPRINTABLE.sub(" ", text)


def sentence_case(text: str) -> str:
    return text[:1].upper() + text[1:]


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


@dataclass(frozen=True)
class Number:
    """A cell that is rounded in print, and whole in a spreadsheet."""

    value: float | None
    format: str = ""  # left out, three significant figures and every whole digit

    def __str__(self) -> str:
        if self.value is None:
            return "–"
        text = format(self.value + 0, self.format or (",.0f" if abs(self.value) >= 999.5 else ".3g"))
        return "−" + text[1:] if text.startswith("-") else text


Cell = str | Number
Row = Sequence[Cell]


@dataclass(frozen=True)
class Paragraph:
    text: str
    style: Literal["body", "lead", "note", "heading"] = "body"


@dataclass(frozen=True)
class Bullets:
    items: Sequence[str]


@dataclass(frozen=True)
class Verdict:
    title: str
    text: str
    tone: Tone


@dataclass(frozen=True)
class Table:
    """`key` names its sheet in a workbook. A row of one cell is a heading for those below it."""

    key: str
    caption: str  # a table without one is not numbered, and its header is not printed
    columns: Sequence[str]
    rows: Sequence[Row]
    notes: Sequence[str] = ()
    formulas: Sequence[int] = ()  # columns that hold no words of the user's, in which "E_d" has a subscript
    all_rows: Sequence[Row] | None = None  # for a spreadsheet, where there are too many to print
    label: str = ""  # "Table 3"

    @classmethod
    def of(cls, table: risk.Table, *, key: str = "", formulas: Sequence[int] = ()) -> Self:
        return cls(key or table.key, table.title, table.columns, table.rows, table.notes, formulas)

    def runs(self, cell: Cell, column: int | None) -> list[str]:
        """Return the text of a cell, or with no column that of a note, in pieces: every second one is a subscript."""
        text = printable(str(cell))
        has_symbols = bool(self.formulas) if column is None else column in self.formulas
        return _SUBSCRIPT.sub("\\1\0\\2\0", text).split("\0") if has_symbols else [text]

    def _texts(self) -> list[tuple[str, ...]]:
        whole = [tuple(map(str, row)) for row in self.rows if len(row) == len(self.columns)]
        return list(zip(*whole, strict=True)) or [("",)] * len(self.columns)

    def right_aligned(self) -> list[bool]:
        """Return, for each column, whether it holds only figures."""
        return [
            bool(place and self.caption) and all(map(_FIGURE.fullmatch, texts))
            for place, texts in enumerate(self._texts())
        ]

    def widths(self) -> list[float]:
        """Return each column's share of the page. Where they cannot all fit on one line, the widest wrap."""
        least, texts_fit, headings_fit = [], [], []
        for heading, texts in zip(self.columns, self._texts(), strict=True):
            word = max(_length(word) for text in (heading, *texts) for word in text.split(" "))
            least.append(min(word, _LONGEST_WORD) + _PADDING)
            texts_fit.append(max(map(_length, texts)) + _PADDING)
            headings_fit.append(_length(heading) + _PADDING)
        widths = _widened(_widened(least, texts_fit), headings_fit)
        return [width / sum(widths) for width in widths]


def _widened(widths: list[float], wanted: list[float]) -> list[float]:
    """Return the columns as near their `wanted` widths as a line allows, the narrow ones first."""
    for limit in range(_LETTERS_A_LINE, 0, -1):
        wider = [max(width, min(wish, limit)) for width, wish in zip(widths, wanted, strict=True)]
        if sum(wider) <= _LETTERS_A_LINE:
            return wider
    return widths


def _length(text: str) -> float:
    """Return the width of a text in small letters, than which figures and capitals are wider."""
    return len(text) + 0.25 * sum(letter.isdigit() or letter.isupper() for letter in text)


@dataclass(frozen=True)
class Picture:
    """A figure as wide as the text. `draw` returns SVG text or the bytes of a PNG, and is called only to print it."""

    caption: str
    draw: Callable[[], str | bytes]
    label: str = ""  # "Figure 3"


Block = Paragraph | Bullets | Verdict | Table | Picture


@dataclass(frozen=True)
class Chapter:
    number: int
    title: str
    blocks: Sequence[Block]


@dataclass(frozen=True, kw_only=True)
class Report:
    title: str
    subtitle: str
    author: str
    details: Sequence[tuple[str, str]]  # under the title
    logo: bytes | None  # PNG
    footer: str
    signatures: Sequence[tuple[str, str]]  # a role and a name for each line to sign on
    chapters: Sequence[Chapter]  # the first stands on the first page, before the contents

    @property
    def tables(self) -> list[Table]:
        return [block for chapter in self.chapters for block in chapter.blocks if isinstance(block, Table)]
