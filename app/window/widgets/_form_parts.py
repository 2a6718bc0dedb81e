"""The tree of widgets behind a form: a `Field` for each value and a `Group` for each table."""

from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass
from types import NoneType
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QVBoxLayout, QWidget

from talusnet.app.window.widgets._basics import Choice, ElidedLabel, empty, fill, label, tooltip
from talusnet.app.window.widgets._editors import Switch, TextField, range_text
from talusnet.app.window.widgets._field_types import alternatives, editor_for, is_section, kind_name, tags_of
from talusnet.app.window.widgets._rows_editor import RowsEditor
from talusnet.app.window.widgets._theme import icon
from talusnet.app.window.widgets._translate import tr
from talusnet.core import InputError
from talusnet.core._schema import FieldFacts, Section

_EDITOR_WIDTH, _RANGE_WIDTH, _SPACING = 104, 76, 8
_BASES = {
    "unconfirmed": "No source confirms the default. Check it against your own fence or site.",
    "calibrated": "The default was fitted to published results, not measured.",
}

Submit = Callable[[str, Any], None]


@dataclass(frozen=True, kw_only=True)
class Options:
    """What a form shows. Paths are dotted, from `root`."""

    root: str
    only: Collection[str] | None
    hide: Collection[str]
    collapsed: Collection[str]
    choices: Mapping[str, Mapping[Any, str]]

    def local(self, path: str) -> str:
        return path.removeprefix(self.root).lstrip(".")

    def shows(self, path: str) -> bool:
        path = self.local(path)
        wanted = self.only is None or any(within(path, item) or within(item, path) for item in self.only)
        return wanted and path not in self.hide

    def names(self, path: str) -> Mapping[Any, str]:
        return self.choices.get(self.local(path), {})


def within(path: str, table: str) -> bool:
    """Whether `path` is `table` or lies inside it."""
    return not table or path == table or path.startswith(f"{table}.")


def joined(*parts: str | None) -> str:
    return ".".join(filter(None, parts))


def _practical_range(facts: FieldFacts) -> str:
    """Return the range without the limits that only guard against absurdity; the tooltip has those too."""
    return range_text(*(None if abs(limit or 0) >= 1e6 else limit for limit in (facts.lowest, facts.highest)))


class Part(QWidget):
    """A piece of a form, with a line for what is wrong with it."""

    def __init__(self, path: str, submit: Submit) -> None:
        super().__init__()
        self.path, self._submit = path, submit
        self.error = label("", "error")
        self.error.hide()

    def set_value(self, value: Any) -> None:
        raise NotImplementedError

    def show_error(self, text: str) -> None:
        self.error.setText(text)
        self.error.setVisible(bool(text))

    def walk(self) -> Iterator["Part"]:
        yield self


class Field(Part):
    """One value, with its label, unit, range and mark."""

    def __init__(self, path: str, kinds: list[Any], facts: FieldFacts, options: Options, submit: Submit) -> None:
        super().__init__(path, submit)
        self.editor = editor = editor_for(kinds, facts, options.names(path))
        limits = range_text(facts.lowest, facts.highest)
        span = tr("Range: {limits} {unit}").format(limits=limits, unit=tr(facts.unit)) if limits else ""
        self.setToolTip(tooltip(tr(facts.explanation), span, tr(_BASES.get(facts.basis, ""))))
        editor.setObjectName(path)
        editor.setAccessibleName(tr(facts.label))
        editor.setAccessibleDescription(tr(facts.explanation))
        editor.committed.connect(self._commit)
        if isinstance(editor, TextField | RowsEditor):
            editor.refused.connect(self.show_error)
        if isinstance(editor, TextField):
            editor.reverted.connect(self._forgive)
            editor.setPlaceholderText(options.names(path).get(None) or (tr("not set") if NoneType in kinds else ""))

        caption = fill(QVBoxLayout(), label(tr(facts.label)), spacing=0)
        if facts.basis:
            caption.addWidget(label(tr(facts.basis), "mark"))
        line = fill(QHBoxLayout(), spacing=_SPACING)
        line.addLayout(caption, 1)
        layout = fill(QVBoxLayout(self), line, spacing=2)
        if isinstance(editor, RowsEditor):
            layout.addWidget(editor)
        elif isinstance(editor, TextField) and {float, int} & set(kinds):
            hint = ElidedLabel(_practical_range(facts), "small")
            hint.setFixedWidth(_RANGE_WIDTH)
            editor.setFixedWidth(_EDITOR_WIDTH)
            fill(line, editor, hint, spacing=_SPACING)
        else:
            editor.setFixedWidth(_EDITOR_WIDTH + _SPACING + _RANGE_WIDTH)
            line.addWidget(editor)
        layout.addWidget(self.error)

    def set_value(self, value: Any) -> None:
        self.editor.set_value(value)
        self.show_error("")

    def show_error(self, text: str) -> None:
        super().show_error(text)
        if isinstance(self.editor, TextField):
            self.editor.mark_invalid(bool(text))

    def _forgive(self) -> None:
        self.show_error("")

    def _commit(self, value: Any) -> None:
        self._submit(self.path, value)


class Group(Part):
    """A table of the study, or a choice between tables, a plain number and nothing.

    A table that the user has chosen but that still lacks a required value is held here as a draft.
    """

    def __init__(
        self, path: str, kinds: list[Any], facts: FieldFacts | None, options: Options, submit: Submit, *, bare: bool
    ) -> None:
        super().__init__(path, submit)
        self._kinds, self._facts, self._options = kinds, facts, options
        self._kind: Any = NoneType
        self._value: Any = None
        self._draft: dict[str, Any] | None = None
        self._earlier: dict[Any, Any] = {}
        self._parts: dict[str, Part] = {}
        self._body = QWidget()
        self._rows = fill(QVBoxLayout(self._body), spacing=5)
        self._rows.setContentsMargins(0 if bare else 12, 0, 0, 0 if bare else 6)
        self._fold: QPushButton | None = None
        self.selector: Choice | Switch | None = None
        header = fill(QHBoxLayout(), spacing=_SPACING)
        fill(QVBoxLayout(self), header, self.error, self._body, spacing=5 if bare else 2)
        if facts:
            self._build_header(header, facts, bare)

    def set_value(self, value: Any) -> None:
        if self._draft is not None and value == self._value:
            return
        self._value, self._draft = value, None
        plain = next((kind for kind in self._kinds if not is_section(kind) and kind is not NoneType), NoneType)
        self._show_kind(type(value) if value is None or isinstance(value, Section) else plain)
        self._earlier[self._kind] = value
        self.show_error("")
        for name, part in self._parts.items():
            part.set_value(getattr(value, name) if name else value)

    def walk(self) -> Iterator[Part]:
        yield self
        for part in self._parts.values():
            yield from part.walk()

    def unfold(self) -> None:
        if self._fold:
            self._fold.setChecked(True)

    def _build_header(self, header: Any, facts: FieldFacts, bare: bool) -> None:
        tip, names = tooltip(tr(facts.explanation)), self._options.names(self.path)
        if len(self._kinds) == 2 and NoneType in self._kinds:
            self.selector = Switch(tr("Include"))
            self.selector.committed.connect(self._switch)
        elif len(self._kinds) > 1 and "type" not in self._hidden_here():
            self.selector = Choice((kind, kind_name(kind, names)) for kind in self._kinds)
            self.selector.committed.connect(self._choose)
        if not bare:
            self._fold = QPushButton(tr(facts.label).replace("&", "&&"))
            self._fold.setProperty("role", "fold")
            self._fold.setCheckable(True)
            self._fold.setChecked(self._options.local(self.path) not in self._options.collapsed)
            self._fold.setToolTip(tip)
            self._fold.setFocusPolicy(Qt.FocusPolicy.TabFocus)
            self._fold.toggled.connect(self._show_body)
            header.addWidget(self._fold, 1)
        elif self.selector:
            header.addWidget(label(tr(facts.label)), 1)
        if self.selector:
            self.selector.setObjectName(self.path)
            self.selector.setAccessibleName(tr(facts.label))
            self.selector.setToolTip(tip)
            self.selector.setFixedWidth(_EDITOR_WIDTH + _SPACING + _RANGE_WIDTH)
            header.addWidget(self.selector)
        self._show_body()

    def _hidden_here(self) -> list[str]:
        here = self._options.local(self.path)
        return [item.removeprefix(here).lstrip(".") for item in self._options.hide if within(item, here)]

    def _show_body(self) -> None:
        unfolded = self._kind is not NoneType and (self._fold is None or self._fold.isChecked())
        self._body.setVisible(unfolded)
        if self._fold:
            self._fold.setIcon(icon("down" if unfolded else "right"))

    def _show_kind(self, kind: Any) -> None:
        if self.selector:
            self.selector.set_value(kind is not NoneType if isinstance(self.selector, Switch) else kind)
        if kind is self._kind:
            return
        self._kind = kind
        empty(self._rows)
        if is_section(kind):
            names = [name for name in kind.model_fields if name not in tags_of(kind)]
            self._parts = {
                name: self._part(kind, name) for name in names if self._options.shows(joined(self.path, name))
            }
        elif kind is not NoneType and self._facts:
            self._parts = {"": Field(self.path, [kind], self._facts, self._options, self._submit)}
        else:
            self._parts = {}
        for part in self._parts.values():
            self._rows.addWidget(part)
        self._show_body()

    def _part(self, section: type[Section], name: str) -> Part:
        kinds = alternatives(section.model_fields[name].annotation)
        arguments = (joined(self.path, name), kinds, section.facts(name), self._options, self._pass_on)
        return Group(*arguments, bare=False) if any(map(is_section, kinds)) else Field(*arguments)

    def _switch(self, on: bool) -> None:
        self._choose(next(kind for kind in self._kinds if (kind is not NoneType) == on))

    def _choose(self, kind: Any) -> None:
        if kind is self._kind:
            return
        self.unfold()
        self._draft = None
        if kind is NoneType or kind in self._earlier:
            self._show_kind(kind)
            self._submit(self.path, self._earlier.get(kind))
        elif is_section(kind):
            self._begin(kind)
        else:
            self._show_kind(kind)
            self._draft = {}
            if (mean := getattr(self._value, "mean", None)) is not None:
                self._submit(self.path, mean)

    def _begin(self, kind: type[Section]) -> None:
        """Start a table from its defaults, taking what it requires from the value that it replaces."""
        known = dict(self._value) if isinstance(self._value, Section) else {"mean": self._value}
        required = [name for name, field in kind.model_fields.items() if field.is_required()]
        draft = {name: known[name] for name in required if known.get(name) is not None} | tags_of(kind)
        self._show_kind(kind)
        for name, part in self._parts.items():
            default = kind.model_fields[name].get_default(call_default_factory=True)
            part.set_value(draft.get(name) if name in required else default)
        self._draft = draft
        self._offer_draft()

    def _pass_on(self, path: str, value: Any) -> None:
        if self._draft is None:
            self._submit(path, value)
            return
        name, _, rest = path.removeprefix(self.path).lstrip(".").partition(".")
        if rest:
            try:
                value = self._draft.get(name, self._kind.model_fields[name].default).changed(rest, value)
            except InputError as error:
                self._complain(joined(name, error.field), error.message)
                return
        self._draft[name] = value
        self._parts[name].set_value(value)
        self._offer_draft()

    def _offer_draft(self) -> None:
        assert self._draft is not None
        for part in self.walk():
            part.show_error("")
        try:
            table = self._kind(**self._draft)
        except InputError as error:
            self._complain(error.field, error.message)
        else:
            self._draft = None
            self._submit(self.path, table)

    def _complain(self, field: str | None, message: str) -> None:
        nearest(self, joined(self.path, field)).show_error(message)


def nearest(top: Part, path: str) -> Part:
    """Return the deepest part on the way to `path`, with the groups above it unfolded."""
    trail = [part for part in top.walk() if within(path, part.path)] or [top]
    for part in trail:
        if isinstance(part, Group):
            part.unfold()
    return trail[-1]
