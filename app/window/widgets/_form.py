"""Forms generated from the tables of a study."""

from collections.abc import Collection, Mapping
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QSizePolicy, QVBoxLayout, QWidget

from talusnet.app.window.widgets._basics import empty, fill
from talusnet.app.window.widgets._field_types import alternatives
from talusnet.app.window.widgets._form_parts import Field, Group, Options, joined, nearest
from talusnet.app.window.widgets._translate import tr
from talusnet.core import InputError
from talusnet.core._schema import FieldFacts, Section

if TYPE_CHECKING:
    from talusnet.app.window._document import Document


class SectionForm(QWidget):
    """Shows a table and signals each edit as a dotted path and a value; it changes nothing itself.

    `only`, `hide`, `collapsed` and the keys of `choices` are dotted paths. `choices` renames a field's options.
    """

    edited = Signal(str, object)

    def __init__(
        self,
        *,
        only: Collection[str] | None = None,
        hide: Collection[str] = (),
        collapsed: Collection[str] = (),
        choices: Mapping[str, Mapping[Any, str]] | None = None,
        root: str = "",
    ) -> None:
        super().__init__()
        self._options = Options(root=root, only=only, hide=hide, collapsed=collapsed, choices=choices or {})
        self._top: Group | None = None
        self._kinds: list[Any] = []
        self._layout = fill(QVBoxLayout(self))
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Preferred)

    def show_section(self, section: Section) -> None:
        self._show(section, [type(section)], None)

    def show_error(self, path: str | None, text: str) -> None:
        """Put `text` beside the field at `path`, or beside the nearest thing shown."""
        if self._top:
            nearest(self._top, joined(self._options.root, path)).show_error(text)

    def editor(self, path: str) -> Any:
        """Return the widget that edits `path`; for an optional table or a union, the one that chooses."""
        assert self._top
        part = nearest(self._top, joined(self._options.root, path))
        assert isinstance(part, Field | Group)
        return part.editor if isinstance(part, Field) else part.selector

    @property
    def errors(self) -> dict[str, str]:
        """The messages on show, by path."""
        parts = self._top.walk() if self._top else ()
        return {self._options.local(part.path): part.error.text() for part in parts if part.error.text()}

    def _show(self, value: Any, kinds: list[Any], facts: FieldFacts | None) -> None:
        if self._top is None or kinds != self._kinds:
            empty(self._layout)
            self._kinds = kinds
            self._top = Group(self._options.root, kinds, facts, self._options, self._submit, bare=True)
            fill(self._layout, self._top, None, spacing=0)
        self._top.set_value(value)

    def _submit(self, path: str, value: Any) -> None:
        self.edited.emit(self._options.local(path), value)


class _LiveForm(SectionForm):
    """A form that applies its edits. One that another field forbids is tried again once that field has changed."""

    _waiting: tuple[str, Any] | None = None

    def _apply(self, path: str, value: Any) -> None:
        raise NotImplementedError

    def _submit(self, path: str, value: Any) -> None:
        waiting, self._waiting = self._waiting, None
        try:
            self._apply(path, value)
        except InputError as error:
            inside = error.field and error.field.startswith(path)
            self._waiting = None if inside else (path, value)
            self.show_error(self._options.local(error.field or path if inside else path), tr(error.message))
            return
        super()._submit(path, value)
        if waiting and waiting[0] != path:
            self._submit(*waiting)


class ValueForm(_LiveForm):
    """Edits a table that is no part of the study, and holds it as `value`."""

    changed = Signal(object)

    def __init__(self, section: Section, **options: Any) -> None:
        super().__init__(**options)
        self.value: Any = section
        self.show_section(section)

    def show_section(self, section: Section) -> None:
        self.value, self._waiting = section, None
        super().show_section(section)

    set_value = show_section

    def _apply(self, path: str, value: Any) -> None:
        self.show_section(self.value.changed(path, value))
        self.changed.emit(self.value)


class StudyForm(_LiveForm):
    """Edits the document's study at a dotted path, and follows it."""

    def __init__(self, document: "Document", path: str = "", **options: Any) -> None:
        super().__init__(root=path, **options)
        self._document = document
        document.study_changed.connect(self._follow)
        document.opened.connect(self._start_afresh)
        self._follow()

    def _start_afresh(self) -> None:
        self._top = None
        self._follow()

    def _follow(self) -> None:
        self._waiting = None
        value: Any = self._document.study
        kinds, facts = [type(value)], None
        for name in filter(None, self._options.root.split(".")):
            if not isinstance(value, Section) or name not in type(value).model_fields:
                self.setEnabled(False)
                return
            kinds, facts = alternatives(type(value).model_fields[name].annotation), value.facts(name)
            value = getattr(value, name)
        self.setEnabled(True)
        self._show(value, kinds, facts)

    def _apply(self, path: str, value: Any) -> None:
        before = self._document.study
        self._document.edit(path, value)
        if self._document.study is before:
            self._follow()
