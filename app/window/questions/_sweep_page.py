"""The tab that varies one input and finds the value that meets a target."""

import math

from PySide6.QtWidgets import QSizePolicy

from talusnet.app.window import Document, tr
from talusnet.app.window.questions._page import QuestionPage
from talusnet.app.window.widgets import Choice, Column, Plot, Table, button, label, row, showing_problems
from talusnet.core._schema import Section
from talusnet.core.study import Study, Sweep, SweepQuestion, SweptInput, sweepable_inputs

_USUAL = "fence.clip_spacing"


def _around(field: str, swept: SweptInput) -> dict[str, object]:
    """Return a first range to try: half to one and a half times the present value, within the field's limits."""
    lowest, highest = -math.inf if swept.lowest is None else swept.lowest, swept.highest or math.inf
    reach = abs(swept.value) / 2 or min((highest - lowest) / 4, 10)
    low, high = max(swept.value - reach, lowest), min(swept.value + reach, highest)
    return {"field": field, "low": float(f"{low:.3g}"), "high": float(f"{high:.3g}")}


def _first_question(study: Study) -> SweepQuestion:
    inputs = sweepable_inputs(study)
    field = _USUAL if _USUAL in inputs else "fence.height"
    return SweepQuestion(**_around(field, inputs[field]), target=0.01)  # type: ignore[arg-type]


class SweepPage(QuestionPage):
    def __init__(self, document: Document) -> None:
        purpose = tr(
            "Runs the whole study, by the method of its plan, for several values of one input, then closes in on the "
            "value at which the failure probability per block meets the target."
        )
        choices = {
            "target": {None: tr("none")},
            "judged_by": {"estimate": tr("The estimate"), "upper_bound": tr("Its upper bound")},
        }
        plot, table = Plot(tr("Failure probability against the input")), Table(name=tr("sweep"))
        question = _first_question(document.study)
        super().__init__(document, question, purpose, plot, table, hide=["field"], choices=choices)
        self._inputs: dict[str, SweptInput] = {}
        self.input, self._now = Choice(), label("", "muted")
        self.input.setAccessibleName(tr("Input to vary"))
        self.input.setToolTip(tr("The number of the fence, the block or the ground to vary"))
        self.input.committed.connect(self._choose)
        self.input.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.add_setting(row(label(tr("Vary"), wrap=False), self.input), 1)
        self.add_setting(self._now, 2)
        self.use_button = button(tr("Use this value"), self._use, tip=tr("Set the input to the selected row's value"))
        table.add_button(self.use_button)
        self._offer_inputs()

    def show_question(self, question: Section) -> None:
        super().show_question(question)
        self._offer_inputs()

    def refresh(self) -> None:
        self._offer_inputs()
        super().refresh()

    def draw(self, answer: Sweep) -> None:
        swept, target = answer.input, answer.question.target
        estimates = [100 * result.failure_probability for result in answer.results]
        lows, highs = ([100 * result.interval[end] for result in answer.results] for end in (0, 1))
        heading = Column(swept.label, swept.unit, "g")
        titles = (tr("Failure probability"), tr("At least"), tr("At most"))
        self.table.set_columns([heading, *(Column(title, "%", ".3g") for title in titles)])
        self.table.set_rows(zip(answer.values, estimates, lows, highs, strict=True))

        self.plot.set_labels(heading.heading, tr("Pf per block (%)"))
        self.plot.band(answer.values, lows, highs, tr("Interval"))
        self.plot.line(answer.values, estimates, tr("Estimate"))
        self.plot.points(answer.values, estimates, on_click=self.table.select_row)
        if target is not None:
            self.plot.marker(y=100 * target, label=tr("target"), colour="failed")
        if answer.value is not None:
            self.plot.marker(x=answer.value, label=f" {answer.value:g} {swept.unit} ", colour="safe")
            self.table.select_row(answer.values.index(answer.value))

    def _offer_inputs(self) -> None:
        inputs = sweepable_inputs(self.document.study)
        if inputs.keys() != self._inputs.keys():
            self.input.set_options((path, swept.label) for path, swept in inputs.items())
        self._inputs = inputs
        if self.form.value.field not in inputs:  # the fence is of another kind now
            self.form.set_value(_first_question(self.document.study))
        swept = inputs[self.form.value.field]
        self.input.set_value(self.form.value.field)
        now = tr("It is now {value:g} {unit}. From and To are in {unit}.") if swept.unit else tr("It is now {value:g}.")
        self._now.setText(now.format(value=swept.value, unit=swept.unit))

    def _choose(self, field: str) -> None:
        self.show_question(SweepQuestion(**dict(self.form.value) | _around(field, self._inputs[field])))

    def _use(self) -> None:
        if self.is_current and self.table.current_row is not None:
            with showing_problems(self):
                self.document.edit(self.answer.question.field, self.answer.values[self.table.current_row])
                self.document.notify(tr("The input is changed. Undo takes it back."))
