"""The widgets that the panels are made of."""

from typing import TYPE_CHECKING, Any

from talusnet.app.window.widgets._basics import (
    Card,
    Choice,
    ElidedLabel,
    EmptyState,
    Figure,
    button,
    column,
    empty,
    fill,
    label,
    restyle,
    row,
    scrolled,
    tooltip,
)
from talusnet.app.window.widgets._dialogs import (
    ask_open_path,
    ask_save_path,
    ask_trajectory_file,
    confirm,
    describe,
    show_problem,
    showing_problems,
)
from talusnet.app.window.widgets._editors import NumberField, Switch, TextField, parse_number, parse_numbers
from talusnet.app.window.widgets._form import SectionForm, StudyForm, ValueForm
from talusnet.app.window.widgets._notices import Notice, Notices
from talusnet.app.window.widgets._run_bar import RunBar, StaleBanner
from talusnet.app.window.widgets._sketches import AngleSketch, DropZone
from talusnet.app.window.widgets._table import Column, Table
from talusnet.app.window.widgets._theme import font_of, icon, theme
from talusnet.app.window.widgets._translate import tr
from talusnet.core._export import write_rows, write_whole

if TYPE_CHECKING:
    from talusnet.app.window.widgets._plot import Plot

__all__ = [
    "AngleSketch",
    "Card",
    "Choice",
    "Column",
    "DropZone",
    "ElidedLabel",
    "EmptyState",
    "Figure",
    "Notice",
    "Notices",
    "NumberField",
    "Plot",
    "RunBar",
    "SectionForm",
    "StaleBanner",
    "StudyForm",
    "Switch",
    "Table",
    "TextField",
    "ValueForm",
    "ask_open_path",
    "ask_save_path",
    "ask_trajectory_file",
    "button",
    "column",
    "confirm",
    "describe",
    "empty",
    "fill",
    "font_of",
    "icon",
    "label",
    "parse_number",
    "parse_numbers",
    "restyle",
    "row",
    "scrolled",
    "show_problem",
    "showing_problems",
    "theme",
    "tooltip",
    "tr",
    "write_rows",
    "write_whole",
]


def __getattr__(name: str) -> Any:
    # pyqtgraph is slow to import, and the start page has no chart.
    if name == "Plot":
        from talusnet.app.window.widgets._plot import Plot

        return Plot
    raise AttributeError(name)
