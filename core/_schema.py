"""Frozen, self-checking inputs. Each field carries the label, unit, range and help that forms and reports show."""

import difflib
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self, get_args

from pydantic import BaseModel, ConfigDict, Field, ValidationError, model_validator
from pydantic_core import ErrorDetails

from talusnet.core.errors import InputError


def entry(default: Any, label: str, explanation: str, *, unit: str = "", basis: str = "", **limits: Any) -> Any:
    """Declare a field. Pass `...` for no default; `limits` are pydantic's (`ge`, `gt`, `le`, `discriminator`).

    `basis` marks a default that no source confirms: "unconfirmed" or "calibrated".
    """
    return Field(
        default, title=label, description=explanation, json_schema_extra={"unit": unit, "basis": basis}, **limits
    )


@dataclass(frozen=True, kw_only=True)
class FieldFacts:
    """What `entry` declared about a field."""

    label: str
    explanation: str
    unit: str
    basis: str
    lowest: float | None
    highest: float | None


class Section(BaseModel):
    """A table of the study. Bad values raise `InputError` with the dotted path of the field.

    A check across fields is an after-validator that raises `InputError(..., field="name")`, named from its own table.
    """

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)

    def __init__(self, /, **values: Any) -> None:
        # A custom __init__ makes pydantic call it for nested tables too, so each level adds its part of the path.
        try:
            super().__init__(**values)
        except ValidationError as error:
            raise _explain(type(self), values, error.errors()) from None

    @model_validator(mode="before")
    @classmethod
    def _refuse_true_as_one(cls, values: Any) -> Any:
        for name, value in values.items() if isinstance(values, dict) else ():
            if isinstance(value, bool) and name in cls.model_fields:
                kind = cls.model_fields[name].annotation
                if bool not in (kind, *get_args(kind)):
                    raise InputError("This field does not take true or false.", field=name)
        return values

    def changed(self, path: str, value: Any) -> Self:
        """Return a checked copy with the field at the dotted `path` set to `value`."""
        name, _, rest = path.partition(".")
        if rest:
            inner = getattr(self, name, None)
            if not isinstance(inner, Section):
                raise InputError("There is no such table.", field=name)
            try:
                value = inner.changed(rest, value)
            except InputError as error:
                error.field = ".".join(filter(None, (name, error.field)))
                raise
        return type(self)(**{key: getattr(self, key) for key in self.model_fields_set} | {name: value})

    @classmethod
    def facts(cls, name: str) -> FieldFacts:
        """Return the label, unit, range and help of the field `name`."""
        field = cls.model_fields[name]
        extra = field.json_schema_extra if isinstance(field.json_schema_extra, dict) else {}
        limits = {key: getattr(item, key) for item in field.metadata for key in _LIMITS if hasattr(item, key)}
        return FieldFacts(
            label=field.title or name,
            explanation=field.description or "",
            unit=str(extra.get("unit", "")),
            basis=str(extra.get("basis", "")),
            lowest=limits.get("ge", limits.get("gt")),
            highest=limits.get("le", limits.get("lt")),
        )


_LIMITS = {"gt": "above", "ge": "at least", "lt": "below", "le": "at most"}


def _explain(section: type[Section], values: Mapping[str, Any], errors: list[ErrorDetails]) -> InputError:
    # Each branch of a union reports its own error; a table's own complaint, or a misspelt key, says the most.
    error = max(errors, key=lambda item: {"value_error": 2, "extra_forbidden": 1}.get(item["type"], 0))
    path = _path_in(values, error["loc"])
    cause = error.get("ctx", {}).get("error")
    if isinstance(cause, InputError):
        cause.field = ".".join(filter(None, (*path, cause.field))) or None
        return cause
    return InputError(_message(section, error), field=".".join(path) or None)


def _path_in(values: Any, location: tuple[int | str, ...]) -> list[str]:
    """Return the keys of `location` that the user wrote, without the names that pydantic gives to union branches."""
    path = []
    for key in location:
        is_row = isinstance(values, list | tuple) and isinstance(key, int) and key < len(values)
        if is_row or (isinstance(values, Mapping) and key in values):
            path.append(str(key))
            values = values[key]
    return path or [str(key) for key in location[:1]]


def _message(section: type[Section], error: ErrorDetails) -> str:
    name = str(error["loc"][0]) if error["loc"] else ""
    found = repr(error["input"])[:60]
    if error["type"] == "extra_forbidden":
        nearest = difflib.get_close_matches(name.lower(), section.model_fields, n=1, cutoff=0.5)
        cure = f"Did you mean '{nearest[0]}'?" if nearest else f"The keys here are {', '.join(section.model_fields)}."
        return f"Unknown key '{name}'. {cure}"
    if error["type"] == "missing":
        return "This value is required; add it."
    if error["type"] in ("model_type", "model_attributes_type"):
        return f"This must be a table of keys and values; got {found}."
    text = error["msg"].removeprefix("Value error, ").replace("Input should", "It must").rstrip(".")
    if error["type"].startswith(("greater", "less")) and len(error["loc"]) == 1:
        facts, field = section.facts(name), section.model_fields[name]
        limits = [
            f"{word} {getattr(m, key):g}" for key, word in _LIMITS.items() for m in field.metadata if hasattr(m, key)
        ]
        if limits:
            text = f"{facts.label} must be {' and '.join(limits)} {facts.unit}".rstrip()
    return f"{text}." if error["type"] == "value_error" else f"{text}; got {found}."
