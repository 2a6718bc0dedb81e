"""Numbers as people write them: either decimal mark, thousands separators and the usual signs for "no value"."""

import math
import re

Cell = str | float  # workbooks give numbers as numbers

_SPACES = " '’\u00a0\u202f\u2009"
_EXPONENT = r"(?:[eEdD][+-]?[0-9]{1,3})?"


def _pattern(mark: str, other: str) -> re.Pattern[str]:
    grouped = rf"[1-9][0-9]{{0,2}}([{other}{_SPACES}])[0-9]{{3}}(?:\1[0-9]{{3}})*"
    return re.compile(rf"[+\-−–]?(?:(?:[0-9]+|{grouped})(?:[{mark}][0-9]*)?|[{mark}][0-9]+){_EXPONENT}")


_NUMBER = {".": _pattern(".", ","), ",": _pattern(",", ".")}
_COMMON: dict[str, str | None] = {"−": "-", "–": "-", "d": "e", "D": "e"} | dict.fromkeys(_SPACES)
_TO_PYTHON = {".": str.maketrans(_COMMON | {",": None}), ",": str.maketrans(_COMMON | {".": None, ",": "."})}
_MISSING = re.compile(r"[-–—?.*]*|n[./]?[adv]\.?|k\.a\.|nan|null|none|[+-]?inf|#[a-z/0]+[!?]?", re.IGNORECASE)
OTHER_MARK = {".": ",", ",": "."}
MARK_NAMES = {".": "point", ",": "comma"}


def parse(cell: Cell, mark: str) -> float | None:
    """Return the number in a cell whose decimal mark is `mark`, NaN if it says there is none, None if it is text."""
    if isinstance(cell, float):
        return cell
    if _NUMBER[mark].fullmatch(cell):
        return float(cell.translate(_TO_PYTHON[mark]))
    return math.nan if _MISSING.fullmatch(cell) else None


def is_number(cell: Cell) -> bool:
    return isinstance(cell, float) or bool(_NUMBER["."].fullmatch(cell) or _NUMBER[","].fullmatch(cell))


def is_word(cell: Cell) -> bool:
    """Whether the cell holds something other than a number or a sign for no value."""
    return not is_number(cell) and parse(cell, ".") is None


def mark_shown(cell: Cell) -> str | None:
    """Return the decimal mark that a cell proves, "?" if it can be read both ways (1,234), otherwise None."""
    if isinstance(cell, float) or ("." not in cell and "," not in cell):
        return None
    marks = [mark for mark, pattern in _NUMBER.items() if pattern.fullmatch(cell)]
    return "?" if len(marks) == 2 else marks[0] if marks else None
