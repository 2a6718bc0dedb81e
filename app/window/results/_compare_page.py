"""Kept results beside the present one."""

import math
from collections.abc import Iterator
from itertools import count
from typing import Any

from PySide6.QtWidgets import QLineEdit, QVBoxLayout

from talusnet.app.window import Document, tr
from talusnet.app.window.results._evidence_pages import RowChart
from talusnet.app.window.results._page import Page
from talusnet.app.window.results._response_pages import others_kept
from talusnet.app.window.results._summary import quoted_interval, quoted_probability
from talusnet.app.window.results._words import method_name
from talusnet.app.window.widgets import Column, Table, button, fill, row, showing_problems
from talusnet.core._schema import Section
from talusnet.core.study import KeptResult, Study, StudyResult

_COMPARED = ("trajectories", "loading", "fence", "block", "ground", "solver", "plan")
_NAMED_DIFFERENCES = 4


class ComparePage(Page):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.chart = RowChart(tr("Results with their intervals"), tr("Failure probability (%)"))
        self.table = Table(
            [
                Column(tr("Name")),
                Column(tr("Method")),
                Column("Pf", "%", ".3g", tr("Failure probability per block.")),
                Column(tr("From"), "%", ".3g"),
                Column(tr("To"), "%", ".3g"),
                Column(tr("Critical"), "kJ", ".1f", tr("Critical energy at the median angle.")),
                Column(tr("Inputs that differ from the study now")),
            ],
            name=tr("comparison"),
        )
        self.name = QLineEdit(maxLength=80)
        self.name.setAccessibleName(tr("Name for this result"))
        self.name.setMaximumWidth(220)
        self.name.returnPressed.connect(self.keep)
        self.keep_button = button(tr("Keep this result"), self.keep)
        self.remove = button(tr("Remove"), self._remove, tip=tr("Forget the selected kept result"))
        self.table.add_button(row(self.name, self.keep_button, self.remove, spacing=4))
        self.table.selected.connect(self._offer_removal)
        layout = fill(QVBoxLayout(self))
        layout.addWidget(self.chart, 1)
        layout.addWidget(self.table, 1)
        self._names: list[str] = []

    def _free_name(self) -> str:
        names = (tr("Result {number}").format(number=number) for number in count(1))
        return next(name for name in names if name not in self.document.kept)

    def keep(self) -> None:
        """Keep the result under the typed name. A name that is taken gets a number, so that nothing is overwritten."""
        wanted = self.name.text().strip() or self._free_name()
        names = (f"{wanted} ({number})" if number > 1 else wanted for number in count(1))
        with showing_problems(self):
            self.document.keep_result(next(name for name in names if name not in self.document.kept))
        self.name.clear()

    def _selected_name(self) -> str | None:
        place = self.table.current_row
        return self._names[place] if place is not None and place < len(self._names) else None

    def _offer_removal(self) -> None:
        self.remove.setEnabled(self._selected_name() is not None)

    def _remove(self) -> None:
        if (name := self._selected_name()) is not None:
            with showing_problems(self):
                self.document.drop_kept(name)

    def show_result(self, result: StudyResult | None) -> None:
        document = self.document
        self._names = list(document.kept)
        entries: list[tuple[str, KeptResult | StudyResult, int | str]] = [
            (kept.name, kept, colour) for kept, colour in others_kept(document, None)
        ]
        if result is not None:
            entries.append((tr("This result") if document.result_is_current else tr("Out of date"), result, "accent"))
        self.name.setPlaceholderText(self._free_name())
        self.keep_button.setEnabled(result is not None)
        self.table.set_rows(
            (
                name,
                method_name(item.method),
                100 * item.failure_probability,
                *(100 * end for end in item.interval),
                item.critical_energy_kj,
                _differences(item.study, document.study),
            )
            for name, item, _ in entries
        )
        self._offer_removal()
        largest = max((100 * item.interval[1] for _, item, _ in entries), default=1.0)
        self.chart.set_rows([name for name, *_ in entries], 1.15 * largest)
        for place, (name, item, colour) in enumerate(entries):
            low, high = (100 * end for end in item.interval)
            self.chart.line([low, high], [-place, -place], name, colour, width=3)
            if not math.isnan(item.failure_probability):
                self.chart.points(100 * item.failure_probability, -place, name, colour, size=11)
            text = quoted_probability(item.failure_probability, item.interval, not item.by_outcome)
            self.chart.annotate(place, high, f" {text} ({quoted_interval(item.interval)})")
        if not document.kept:
            self.chart.set_message(tr("Keep this result, change the fence or the plan, and run again to compare."))


def _differences(then: Study, now: Study) -> str:
    found = [text for name in _COMPARED for text in _differing(then, now, name)]
    more = [tr("{count} more").format(count=len(found) - _NAMED_DIFFERENCES)] * (len(found) > _NAMED_DIFFERENCES)
    return "; ".join(found[:_NAMED_DIFFERENCES] + more) or tr("none")


def _differing(then: Section, now: Section, name: str) -> Iterator[str]:
    """Yield the label and the earlier value of each field, under `name`, that has changed."""
    old, new, facts = getattr(then, name), getattr(now, name), then.facts(name)
    if old == new or name == "method":  # the method has a column of its own
        return
    if isinstance(old, Section) and type(old) is type(new):
        for inner in type(old).model_fields:
            prefix = f"{tr(facts.label)}: " if "law" in type(old).model_fields else ""
            yield from (prefix + text for text in _differing(old, new, inner))
    else:
        yield f"{tr(facts.label)} {_value(old, facts.unit)}".strip()


def _value(value: Any, unit: str) -> str:
    if isinstance(value, bool):
        return tr("on") if value else tr("off")
    if isinstance(value, float | int):
        return f"{value:g} {unit}"
    return value if isinstance(value, str) else ""
