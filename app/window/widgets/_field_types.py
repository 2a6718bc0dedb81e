"""Reads a field's annotation, and picks the editor that suits it."""

import re
from collections.abc import Callable, Mapping, Sequence
from enum import Enum
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from talusnet.app.window.widgets._basics import Choice
from talusnet.app.window.widgets._editors import (
    CheckList,
    Switch,
    TextField,
    as_text,
    parse_number,
    parse_numbers,
    parse_whole,
)
from talusnet.app.window.widgets._rows_editor import Cell, RowsEditor
from talusnet.app.window.widgets._translate import tr
from talusnet.core._schema import FieldFacts, Section

Editor = TextField | Choice | Switch | CheckList | RowsEditor

# Options whose key is not their name.
_NAMES = {"ead": "EAD test block", "monte_carlo": "Monte Carlo", "tree": "Between trees", "post": "On posts"}


def alternatives(annotation: Any) -> list[Any]:
    """Return the types that a field accepts, with unions opened up."""
    if get_origin(annotation) is Annotated:
        return alternatives(get_args(annotation)[0])
    if get_origin(annotation) in (Union, UnionType):
        return [kind for part in get_args(annotation) for kind in alternatives(part)]
    return [annotation]


def is_section(kind: Any) -> bool:
    return isinstance(kind, type) and get_origin(kind) is None and issubclass(kind, Section)


def options_of(kind: Any) -> tuple[Any, ...]:
    if get_origin(kind) is Literal:
        return get_args(kind)
    return tuple(kind) if isinstance(kind, type) and get_origin(kind) is None and issubclass(kind, Enum) else ()


def tags_of(section: type[Section]) -> dict[str, Any]:
    """Return the fields with one possible value, which tell the members of a union apart."""
    fields = {name: options_of(field.annotation) for name, field in section.model_fields.items()}
    return {name: options[0] for name, options in fields.items() if len(options) == 1}


def option_name(option: Any, names: Mapping[Any, str]) -> str:
    key = option.value if isinstance(option, Enum) else option
    words = str(key).replace("_", " ")
    return names.get(key) or tr(_NAMES.get(key) or words[:1].upper() + words[1:])


def kind_name(kind: Any, names: Mapping[Any, str]) -> str:
    """Name one member of a union."""
    if kind is NoneType:
        return names.get(None) or tr("Not stated")
    if not is_section(kind):
        return tr("Fixed value")
    words = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", kind.__name__).lower()
    return option_name(next(iter(tags_of(kind).values()), words), names)


def editor_for(kinds: Sequence[Any], facts: FieldFacts, names: Mapping[Any, str]) -> Editor:
    """Return an editor for a field that takes these types, none of them a table of the study."""
    optional = NoneType in kinds
    kinds = [kind for kind in kinds if kind is not NoneType]
    if all(options_of(kind) or kind is bool for kind in kinds):
        if kinds == [bool] and not optional:
            return Switch()
        options = [(option, option_name(option, names)) for kind in kinds for option in options_of(kind)]
        options += [(True, tr("Yes")), (False, tr("No"))] * (bool in kinds)
        return Choice([(None, kind_name(NoneType, names))] * optional + options)
    if get_origin(kinds[0]) in (tuple, list):
        return _sequence_editor(alternatives(get_args(kinds[0])[0])[0], facts, names, optional)
    return TextField(_parser(kinds), unit=tr(facts.unit), optional=optional)


def _sequence_editor(item: Any, facts: FieldFacts, names: Mapping[Any, str], optional: bool) -> Editor:
    if is_section(item):
        return RowsEditor([_cell(item, name) for name in item.model_fields if name not in tags_of(item)])
    if get_origin(item) is tuple:
        count, units = len(get_args(item)), [unit.strip() for unit in facts.unit.split(",")]
        return RowsEditor([Cell(tr(unit), parse_number) for unit in (units if len(units) == count else units * count)])
    if options_of(item):
        return CheckList((option, option_name(option, names)) for option in options_of(item))
    return TextField(_words if item is str else parse_numbers, unit=tr(facts.unit), optional=optional)


def _cell(section: type[Section], name: str) -> Cell:
    facts = section.facts(name)
    heading = tr(facts.label) + (f" ({tr(facts.unit)})" if facts.unit else "")
    return Cell(heading, _parser(alternatives(section.model_fields[name].annotation)), name, tr(facts.explanation))


def _parser(kinds: Sequence[Any]) -> Callable[[str], Any]:
    words = {str(option): option for kind in kinds for option in options_of(kind)}
    words |= {as_text(answer): answer for answer in (True, False) if bool in kinds}
    parse = str if str in kinds else parse_number if float in kinds else parse_whole if int in kinds else str
    return lambda text: words[text] if text in words else parse(text)


def _words(text: str) -> tuple[str, ...]:
    return tuple(word.strip() for word in re.split("[,;]", text) if word.strip())
