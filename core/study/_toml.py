"""A study as text."""

import re
import tomllib
from os import PathLike

import tomli_w

from talusnet.core.errors import InputError
from talusnet.core.study._study import Study

_PLACE = re.compile(r" \(at (?:line (\d+), column \d+|end of document)\)$")
_HEADER = re.compile(r"\s*\[+([^\]=]+)\]+\s*(?:#.*)?$")
_KEY = re.compile(r"""\s*([\w."' -]+?)\s*=""")
_CURES = (
    ("[“”„‘’«»]", 'Use straight quotes ("), not typographic ones.'),
    (r'"[^"]*\\', "In a path, write / in place of \\, or put it in single quotes."),
    (r"=\s*-?\d+,\d", "Write decimals with a point."),
    (r"=\s*-?(\.\d|\d+\.(?!\d))", "Write a digit on both sides of the decimal point."),
    (r"=\s*-?[\d.]+\s*[^\d\s.,#}\]]", "Write the number alone, in the unit that the key takes."),
    (r"=\s*(True|False|TRUE|FALSE)\b", "Write true and false in small letters."),
    (r"=\s*(?!true|false)[A-Za-z]", "Put text in double quotes."),
    ("[\u00a0\u2212\u2013]", "Retype its spaces and minus signs, which came from a word processor."),
)


def study_from_toml(text: str, *, path: str | PathLike[str] | None = None) -> Study:
    """Return the study that `text` states. Reads no file; `path` only names the text in errors."""
    lines = text.split("\n")
    try:
        return Study(**tomllib.loads(text))
    except tomllib.TOMLDecodeError as error:
        place = _PLACE.search(str(error))
        line = int(place[1]) if place and place[1] else len(text.rstrip().split("\n"))
        found = lines[line - 1].strip()
        cure = next((cure for sign, cure in _CURES if re.search(sign, found)), "A line is [table] or key = value.")
        problem = _PLACE.sub("", str(error))
        if "twice" in problem or "overwrite" in problem:
            cure = "State each table and each key once."
        raise InputError(f"This is not valid TOML ({problem}): {found[:80]!r}. {cure}", path=path, line=line) from None
    except InputError as error:
        error.path, error.line = path, line_of(error.field or "", lines)
        raise
    except (RecursionError, ValueError):
        raise InputError("A value is too long or too deeply nested to be part of a study.", path=path) from None


def study_to_toml(study: Study) -> str:
    """Return text that states every value, so that it means the same if a default changes."""
    return tomli_w.dumps(_without_empty_columns(study.model_dump(exclude_none=True)))


def line_of(field: str, lines: list[str]) -> int | None:
    """Return the number of the line that states the dotted `field`, or the inline table that holds it."""
    wanted = field.split(".")
    table: list[str] = []
    for number, line in enumerate(lines, 1):
        if header := _HEADER.match(line):
            table = _parts(header[1])
            if table == wanted:
                return number
        elif (key := _KEY.match(line)) and (name := table + _parts(key[1])) == wanted[: len(name)]:
            return number
    return None


def _parts(key: str) -> list[str]:
    return [part.strip(" \"'") for part in key.split(".")]


def _without_empty_columns(tables: dict) -> dict:
    if "trajectories" in tables:
        tables["trajectories"] = {key: value for key, value in tables["trajectories"].items() if value != {}}
    return tables
