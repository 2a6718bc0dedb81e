"""Numbers as people write them: either decimal mark, thousands separators and the usual signs for "no value"."""

import math
import re
import unicodedata

from talusnet.core.trajectories._units import unit_named

Cell = str | float  # workbooks give numbers as numbers

OTHER_MARK = {".": ",", ",": "."}
MARK_NAMES = {".": "point", ",": "comma"}
_EXPONENT = r"(?:[eEdD][+-]?[0-9]{1,3})?"


def _pattern(mark: str, other: str) -> re.Pattern[str]:
    grouped = rf"[1-9][0-9]{{0,2}}([{other} '’])[0-9]{{3}}(?:\1[0-9]{{3}})*"
    return re.compile(rf"[+-]?(?:(?:[0-9]+|{grouped})(?:[{mark}][0-9]*)?|[{mark}][0-9]+){_EXPONENT}")


_NUMBER = {mark: _pattern(mark, other) for mark, other in OTHER_MARK.items()}
_COMMON: dict[str, str | None] = {"d": "e", "D": "e"} | dict.fromkeys(" '’")
_TO_PYTHON = {".": str.maketrans(_COMMON | {",": None}), ",": str.maketrans(_COMMON | {".": None, ",": "."})}
_MISSING = re.compile(r"[-–—?.*]*|n[./]?[adv]\.?|k\.a\.|nan|null|none|[+-]?inf(inity)?|#[a-z/0]+[!?]?", re.IGNORECASE)
_DRESSED = re.compile(r"'?(?:\((?P<bracketed>[0-9.,' ]+)\)|(?P<trailed>[0-9.,' ]+)-|(?P<number>.*?[0-9]))")
_WITH_UNIT = re.compile(r"([-+0-9.,' ]*[0-9]) ?([^\W\d_]\S{0,7}|°)")


def parse(cell: Cell, mark: str, unit: str = "") -> float | None:
    """Return the number in a cell whose decimal mark is `mark`, NaN if it says there is none, None if it is text.

    A unit after the number is accepted only if it is the column's own, `unit`.
    """
    if isinstance(cell, float):
        return cell
    if _NUMBER[mark].fullmatch(cell):
        return float(cell.translate(_TO_PYTHON[mark]))
    text, written = undressed(cell)
    if _NUMBER[mark].fullmatch(text) and (not written or unit_named(written) == unit_named(unit)):
        return float(text.translate(_TO_PYTHON[mark]))
    return math.nan if _MISSING.fullmatch(cell) else None


def undressed(cell: str) -> tuple[str, str]:
    """Return the plain number of a cell such as "(1.5)", "1.5-" or "1.5 kg", and the unit written after it."""
    if len(cell) > 60:
        return "", ""
    if not cell.isascii():
        cell = unicodedata.normalize("NFKC", cell.replace("º", "°")).replace("−", "-").replace("–", "-")
    if (match := _WITH_UNIT.fullmatch(cell)) and unit_named(match[2]):
        return match[1], match[2]
    match = _DRESSED.fullmatch(cell)
    return ("" if not match else match["number"] or f"-{match['bracketed'] or match['trailed']}"), ""


def is_number(cell: Cell) -> bool:
    if isinstance(cell, float) or _NUMBER["."].fullmatch(cell) or _NUMBER[","].fullmatch(cell):
        return True
    return bool(cell and _marks(cell))


def is_word(cell: Cell) -> bool:
    """Whether the cell holds something other than a number or a sign for no value."""
    return not is_number(cell) and not is_missing(cell)


def is_missing(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(_MISSING.fullmatch(cell))


def mark_shown(cell: Cell) -> str | None:
    """Return the decimal mark that a cell proves, "?" if it can be read both ways (1,234), otherwise None."""
    if isinstance(cell, float) or ("." not in cell and "," not in cell):
        return None
    marks = _marks(cell)
    return "?" if len(marks) == 2 else marks[0] if marks else None


def _marks(cell: str) -> list[str]:
    text = undressed(cell)[0]
    return [mark for mark, pattern in _NUMBER.items() if pattern.fullmatch(text)]
