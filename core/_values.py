"""A table of the study as rows of labels and values, each with where it comes from."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from talusnet.core._schema import Section

_NAMES = {"ead": "EAD test block"}


@dataclass(frozen=True)
class Value:
    table: str  # the labels of the tables that hold it
    label: str
    text: str
    basis: str  # "entered", "default", "unconfirmed" or "calibrated"


def values_of(section: Section, default: Section | None = None, table: str = "") -> Iterator[Value]:
    """Yield each table's own values, then those of the tables within it.

    `default` is what the enclosing table gives in place of `section`, which may differ from the defaults of its class.
    """
    fields, inner = type(section).model_fields, []
    for name, value in section:
        facts = section.facts(name)
        usual = getattr(default, name) if type(default) is type(section) else fields[name].default
        if isinstance(value, Section):
            inner.append(
                (value, usual, f"{table}: {facts.label.lower()}" if table and table != "Fence" else facts.label)
            )
        elif name != "type":
            basis = (facts.basis or "default") if value == usual else "entered"
            yield Value(table, facts.label, as_text(value, facts.unit), basis)
    for value, usual, label in inner:
        yield from values_of(value, usual, label)


def _with_unit(figure: str, unit: str) -> str:
    return f"{figure}{' ' * (unit != '°')}{unit}".strip()


def as_text(value: Any, unit: str = "") -> str:
    if value is None or isinstance(value, bool):
        return {None: "none", True: "yes", False: "no"}[value]
    if isinstance(value, str):
        return _NAMES.get(value, value)
    if isinstance(value, tuple):
        items = (f"({as_text(item)})" if isinstance(item, tuple) else f"{item:.6g}" for item in value)
        return _with_unit(", ".join(items), unit)
    return _with_unit(f"{value:.10g}", unit)
