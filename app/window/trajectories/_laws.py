"""Chooses or types the law of each variable of the loading."""

from itertools import pairwise
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QGridLayout, QHBoxLayout, QSizePolicy, QVBoxLayout, QWidget

from talusnet.app.window import Document
from talusnet.app.window.trajectories._quantities import heading_of, name_of, short, unit_of
from talusnet.app.window.widgets import (
    Choice,
    TextField,
    empty,
    fill,
    label,
    parse_number,
    parse_numbers,
    row,
    tooltip,
    tr,
)
from talusnet.core import InputError
from talusnet.core.loading import Law, Loading, Marginal

_FITTED_UNLESS_STATED = ("speed", "angle", "mass")
_OTHER_PLACE = {"up": "height", "height": "up"}


def law_names() -> dict[str, str]:
    return {
        "fixed": tr("Fixed value"),
        "normal": tr("Normal"),
        "lognormal": tr("Lognormal"),
        "gamma": tr("Gamma"),
        "weibull": tr("Weibull"),
        "uniform": tr("Uniform"),
        "empirical": tr("Empirical"),
    }


class LawEditor(QWidget):
    """One variable: its law, and the parameters that the law takes. Empty parameters are fitted to the blocks."""

    touched = Signal(str)

    def __init__(self, document: Document, name: str) -> None:
        super().__init__()
        self._document, self._name = document, name
        self._shown: tuple[Any, ...] = ()
        self._kind: str | None = None
        self._law: Marginal | None = None
        self._has_data = False
        self._keys: tuple[str, ...] = ()
        self.choice = Choice()
        self.choice.setAccessibleName(name_of(name))
        self.choice.committed.connect(self._choose)
        title = label(heading_of(name), wrap=False)
        for widget in (title, self.choice):
            widget.setToolTip(tooltip(tr(Loading.facts(name).explanation)))
        self.fields: dict[str, TextField] = {}
        self._parameters = fill(QHBoxLayout(), spacing=10)
        self.summary, self.error = label("", "small"), label("", "error")
        head = QGridLayout()
        head.addWidget(title, 0, 0)
        head.addWidget(self.choice, 0, 1)
        head.setColumnMinimumWidth(0, 142)
        head.setColumnStretch(1, 1)
        fill(QVBoxLayout(self), head, self._parameters, self.summary, self.error, spacing=3)
        self.show_error("")

    def follow(self, has_data: bool) -> None:
        """Show what the study states. Half-typed parameters stay for as long as that is unchanged."""
        stated = getattr(self._document.study.loading, self._name)
        self._has_data = has_data
        shown = (stated, has_data, self._if_unstated())
        if shown == self._shown:
            return
        self._shown = shown
        law = Law(law="fixed", mean=stated) if isinstance(stated, float) else stated
        self.show_error("")
        self._kind = kind = law.law if isinstance(law, Law) else law
        self.choice.set_options(self._options(kind))
        self.choice.set_value(kind)
        given = law.model_dump(exclude_none=True, exclude={"law"}) if isinstance(law, Law) else {}
        keys = tuple(given) or self._keys_of(kind)
        if keys != self._keys:
            self._keys, self.fields = keys, {}
            empty(self._parameters)
            fill(self._parameters, *map(self._parameter, keys), spacing=10)
            for first, second in pairwise([self.choice, *self.fields.values()]):
                self.setTabOrder(first, second)
        for key, field in self.fields.items():
            field.set_value(given.get(key))

    def show_law(self, law: Marginal | None, description: str) -> None:
        """Show the law that the study comes to, once it has been fitted."""
        self._law = law
        fitted = self._numbers(law) if law and self._has_data else {}
        for key, field in self.fields.items():
            field.setPlaceholderText(short(fitted[key]) if key in fitted else "")
        typed = any(self.fields[key].value is not None for key in self._keys)
        if self._keys:
            description = tr("fitted to the blocks; type to replace") if fitted and not typed else ""
        elif law is None or not (law.std or self._name in _FITTED_UNLESS_STATED and self._has_data):
            description = ""
        self.summary.setText(description[:1].upper() + description[1:])
        self.summary.setVisible(bool(description))

    def show_error(self, text: str) -> None:
        self.error.setText(text)
        self.error.setVisible(bool(text))

    def _parameter(self, key: str) -> QWidget:
        facts = Law.facts(key)
        unit = "" if key == "cov" else unit_of(self._name)
        field = TextField(parse_numbers if key == "values" else parse_number, unit=unit, optional=True)
        caption = tr("Value") if self._keys == ("mean",) else tr("Std. dev.") if key == "std" else tr(facts.label)
        field.setAccessibleName(f"{name_of(self._name)}: {tr(facts.label)}")
        field.setToolTip(tooltip(tr(facts.explanation)))
        field.committed.connect(lambda value: self._type(key, value))
        field.refused.connect(self.show_error)
        self.fields[key] = field
        pair = row(label(caption, "muted", wrap=False), field, spacing=5)
        pair.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)  # equal shares of the width
        return pair

    def _if_unstated(self) -> str:
        """Return what becomes of the variable while the study gives it no law."""
        study = self._document.study
        planned = study.plan.variables or ()
        heights = self._document.crossings and self._document.crossings.height is not None
        by_height = study.loading.height is not None or (study.loading.up is None and heights and "height" in planned)
        if self._name == ("up" if by_height else "height"):
            return tr("Not used")
        if self._has_data and self._name in _FITTED_UNLESS_STATED:
            return tr("Best fit")
        if self._has_data and self._name in planned:
            return tr("Rows, by the plan")
        return {
            "speed": tr("Not given yet"),
            "angle": tr("Not given: horizontal"),
            "mass": tr("Not given: 476 kg"),
            "up": tr("Mid-height of the net"),
            "across": tr("Centre of the net"),
            "plan_angle": tr("Square on"),
        }.get(self._name, tr("None"))

    def _options(self, current: str | None) -> list[tuple[str | None, str]]:
        options: list[tuple[str | None, str]] = [(None, self._if_unstated())]
        if (self._has_data and self._name not in _FITTED_UNLESS_STATED) or current == "best":
            options.append(("best", tr("Best fit")))
        if self._has_data or current == "rows":
            options.append(("rows", tr("Imported rows")))
        return [*options, *law_names().items()]

    def _keys_of(self, kind: str | None) -> tuple[str, ...]:
        if kind in (None, "best", "rows") or (kind == "empirical" and self._has_data):
            return ()
        spread = "cov" if self._name in _FITTED_UNLESS_STATED else "std"
        special = {"fixed": ("mean",), "uniform": ("low", "high"), "empirical": ("values",)}
        return special.get(kind or "", ("mean", spread))

    @staticmethod
    def _numbers(law: Marginal) -> dict[str, float]:
        low, high = law.quantile([0, 1]).tolist()
        numbers = {"mean": law.mean, "std": law.std} | ({"low": low, "high": high} if law.law == "uniform" else {})
        return numbers | ({"cov": law.std / abs(law.mean)} if law.mean else {})

    def _choose(self, kind: str | None) -> None:
        if kind in (None, "rows"):
            self._state(kind)
            return
        # Parameters that were typed carry over to another law that takes them.
        typed = {key: self.fields[key].value for key in self._keys}
        keys = ("mean",) if kind == "fixed" else self._keys if "mean" in self._keys_of(kind) else ()
        carried = {key: typed.get(key) for key in keys}
        usable = None not in carried.values() and "mean" in carried and (kind == "fixed" or len(carried) == 2)
        if not self._state({"law": kind} | (carried if usable else {})):
            self.choice.set_value(self._kind)

    def _type(self, key: str, value: Any) -> None:
        if key not in self.fields:  # a field of the law before, committing as it loses the focus
            return
        was_stated = all(self.fields[other].value is not None for other in self._keys)
        self.fields[key].set_value(value)
        fitted = self._numbers(self._law) if self._law and self._has_data else {}
        values = {other: self.fields[other].value for other in self._keys}
        if value is None:
            if was_stated:
                self._state({"law": self.choice.value})
            return
        for other in (other for other in values if values[other] is None and other in fitted):
            values[other] = float(f"{fitted[other]:.4g}")
        if None not in values.values():
            self._state(values["mean"] if self.choice.value == "fixed" else {"law": self.choice.value, **values})

    def _state(self, value: Any) -> bool:
        edits = {f"loading.{self._name}": value}
        if self._name in _OTHER_PLACE and value is not None:
            edits = {f"loading.{_OTHER_PLACE[self._name]}": None} | edits
        try:
            self._document.edit_many(edits, tr("Change {field}").format(field=name_of(self._name)))
        except InputError as error:
            self.show_error(tr(error.message))
            return False
        self.show_error("")
        self.touched.emit(self._name)
        return True
