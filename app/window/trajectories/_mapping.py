"""Everything that the user can state about a trajectory file: line, columns, units and conventions."""

from itertools import pairwise
from typing import Any, get_args

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QGridLayout, QVBoxLayout, QWidget

from talusnet.app.window.widgets import (
    AngleSketch,
    Card,
    Choice,
    SectionForm,
    Switch,
    TextField,
    button,
    fill,
    label,
    row,
    tooltip,
    tr,
)
from talusnet.core._schema import FieldFacts
from talusnet.core.trajectories import Columns, Preview, TrajectorySource, Units, mapping_names

_ALWAYS_SHOWN = ("speed", "angle", "height", "mass", "energy")
_MAIN = (*_ALWAYS_SHOWN, "vx", "vy", "vz")  # of a known program's columns, these are worth a look
_CONVENTIONS = ("angle_from", "angle_positive", "height_along", "height_to", "up_axis")
_SITE = ("slope", "lean", "ground_level", "density")


def _choices() -> dict[str, dict[Any, str]]:
    automatic = {None: tr("Automatic")}
    return {
        "angle_from": {
            None: tr("Horizontal (assumed)"),
            "fence_normal": tr("Fence's normal"),
            "fence_plane": tr("Fence's plane"),
        },
        "angle_positive": automatic | {"down": tr("Downwards"), "up": tr("Upwards")},
        "height_along": {
            None: tr("Vertical (assumed)"),
            "slope_normal": tr("Slope's normal"),
            "fence": tr("The fence"),
            "elevation": tr("It is an elevation"),
        },
        "height_to": {None: tr("Centre (assumed)")},
        "up_axis": automatic | {"y": "y", "z": "z"},
        "decimal": automatic | {".": tr("Point, as in 1,234.5"), ",": tr("Comma, as in 1.234,5")},
        "encoding": {None: tr("automatic")},
        **{name: {None: tr("none")} for name in _SITE},
    }


class MappingForm(QWidget):
    """Shows a source and what the reader made of it. Each edit is signalled as a dotted path and a value."""

    edited = Signal(str, object)
    save_asked = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self._preview: Preview | None = None
        self.sheet, self.line, self.mapping = Choice(), Choice(), Choice()
        self.cut = TextField(optional=True)
        self.cut.setPlaceholderText(tr("x=18, or x1 y1 x2 y2"))
        self._rows: dict[str, list[QWidget]] = {}
        top = _grid()
        for key, path, editor in (
            ("sheet", "sheet", self.sheet),
            ("line", "line", self.line),
            ("cut", "line", self.cut),
            ("mapping", "mapping", self.mapping),
        ):
            self._add_row(top, len(self._rows), key, TrajectorySource.facts(path), {path: editor})

        self.columns: dict[str, Choice] = {}
        self.units: dict[str, Choice] = {}
        self._table = _grid()
        self._table.setColumnMinimumWidth(2, 74)
        self.show_all = Switch(tr("Show every quantity"))
        self.show_all.committed.connect(self._show_columns)

        self.conventions = SectionForm(only=(*_CONVENTIONS, *_SITE), choices=_choices())
        self.dialect = SectionForm(only=("decimal", "encoding"), choices=_choices())
        for form in (self.conventions, self.dialect):
            form.edited.connect(self.edited)
        self.name = TextField()
        self.name.setPlaceholderText(tr("Name"))
        self.name.setAccessibleName(tr("Name of the mapping"))
        self.save = button(tr("Save"), self._ask_to_save, tip=tr("Keep these columns, units and conventions by name"))

        converted = label(tr("Talusnet converts them to these:"), "small")
        self._table_card = _card(tr("Columns and units"), self._table, self.show_all)
        fill(
            QVBoxLayout(self),
            _card("", top),
            self._table_card,
            _card(tr("What angle and height mean in the file"), self.conventions, converted, AngleSketch()),
            _card(tr("Numbers and text"), self.dialect),
            _card(tr("Keep this mapping for other files"), row(self.name, self.save)),
            None,
        )

    def show_preview(self, source: TrajectorySource, preview: Preview) -> None:
        self._preview = preview
        self.sheet.set_options((name, name) for name in preview.sheets)
        self.sheet.set_value(preview.sheet)
        lines = list(preview.lines.items())[:500]
        self.line.set_options((name, tr("{line} ({count:,} rows)").format(line=name, count=n)) for name, n in lines)
        self.line.set_value(preview.crossings.source.line if preview.crossings else source.line)
        self.cut.set_value(source.line)
        self.mapping.set_options([(None, tr("None")), *((name, name) for name in mapping_names())])
        self.mapping.set_value(source.mapping)
        self._set_visible("sheet", len(preview.sheets) > 1 or self._asked == "sheet")
        self._set_visible("line", bool(lines) and not preview.whole_trajectories)
        self._set_visible("cut", preview.whole_trajectories or (self._asked == "line" and not lines))
        self._table_card.setVisible(bool(preview.names))
        self._show_columns()
        for form in (self.conventions, self.dialect):
            form.show_section(preview.source)
        self.save.setEnabled(preview.crossings is not None)

    def editor(self, path: str) -> QWidget | None:
        """Return the widget in which the source's field at `path` is stated, if one is shown."""
        table, _, key = path.partition(".")
        if table == "columns":
            return self.columns.get(key)
        if table == "units":
            shown = [unit for role, unit in self.units.items() if Units.kind_of(role) == key and not unit.isHidden()]
            return next((unit for unit in shown if unit.value is None), shown[0] if shown else None)
        if path in (*_CONVENTIONS, *_SITE, "decimal", "encoding"):
            return (self.dialect if path in ("decimal", "encoding") else self.conventions).editor(path)
        line = self.line if self.cut.isHidden() else self.cut
        return {"sheet": self.sheet, "line": line, "mapping": self.mapping}.get(path)

    @property
    def _asked(self) -> str:
        return (self._preview and self._preview.problem and self._preview.problem.field) or ""

    def _show_columns(self) -> None:
        preview = self._preview
        if preview is None:
            return
        given = preview.crossings.quantities if preview.crossings else {}
        for role in Columns.model_fields:
            name, is_asked = preview.columns.get(role, ""), self._asked == f"columns.{role}"
            is_routine = bool(preview.program) and role not in _MAIN
            in_play = (bool(name) and not is_routine) or getattr(preview.source.columns, role) == ""
            shown = in_play or is_asked or role in _ALWAYS_SHOWN or self.show_all.isChecked()
            if not shown and role not in self.columns:
                continue
            choice = self.columns.get(role) or self._add_column(role)
            self._set_visible(f"columns.{role}", shown)
            if shown:
                derived = not name and (role in given or f"{role}_kj" in given)
                choice.set_options(
                    [("", tr("Derived") if derived else tr("No column")), *((n, n) for n in preview.names)]
                )
                choice.set_value(None if is_asked else name)
            if role in self.units:
                is_unknown = self._asked == f"units.{Units.kind_of(role)}"
                self.units[role].setVisible(shown and bool(name))
                self.units[role].set_value(None if is_unknown else preview.units.get(role))

    def _add_column(self, role: str) -> Choice:
        self.columns[role] = Choice()
        editors: dict[str, Any] = {f"columns.{role}": self.columns[role]}
        if kind := Units.kind_of(role):
            units = get_args(get_args(Units.model_fields[kind].annotation)[0])
            self.units[role] = editors[f"units.{kind}"] = Choice((unit, unit.replace("3", "³")) for unit in units)
            self.units[role].setFixedWidth(80)
        line = list(Columns.model_fields).index(role)
        self._add_row(self._table, line, f"columns.{role}", Columns.facts(role), editors)
        # Rows are made as they are first needed, so Tab has to be told their order.
        order = [editor for name in Columns.model_fields for editor in self._rows.get(f"columns.{name}", [])[1:]]
        for first, second in pairwise([self.mapping, *order, self.show_all]):
            self.setTabOrder(first, second)
        return self.columns[role]

    def _add_row(self, grid: QGridLayout, line: int, key: str, facts: FieldFacts, editors: dict[str, Any]) -> None:
        text, explanation = facts.label, facts.explanation
        title = label(tr(text), wrap=False)
        title.setToolTip(tooltip(tr(explanation)))
        grid.addWidget(title, line, 0)
        for place, (path, editor) in enumerate(editors.items(), start=1):
            name = tr("Unit of {quantity}").format(quantity=tr(text)) if place > 1 else tr(text)
            editor.setAccessibleName(name)
            editor.setToolTip(tooltip(name if place > 1 else tr(explanation)))
            editor.committed.connect(lambda value, path=path: self.edited.emit(path, value))
            if isinstance(editor, Choice):
                editor.setPlaceholderText(tr("Unit?") if place > 1 else tr("Choose…"))
            grid.addWidget(editor, line, place)
        self._rows[key] = [title, *editors.values()]

    def _set_visible(self, key: str, visible: bool) -> None:
        for widget in self._rows[key]:
            widget.setVisible(visible)

    def _ask_to_save(self) -> None:
        self.save_asked.emit(self.name.text().strip())


def _grid() -> QGridLayout:
    grid = QGridLayout()
    grid.setVerticalSpacing(4)
    grid.setColumnMinimumWidth(0, 112)
    grid.setColumnStretch(1, 1)
    return grid


def _card(title: str, *items: QWidget | QGridLayout) -> Card:
    card = Card(title)
    fill(card.body, *items)
    return card
