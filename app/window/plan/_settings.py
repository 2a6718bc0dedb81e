"""The cards in which the plan is set."""

from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QGridLayout, QHBoxLayout, QRadioButton

from talusnet.app.window import ComputersDialog, Document, tr
from talusnet.app.window.plan._outlook import Variables
from talusnet.app.window.results import method_name, variable_name
from talusnet.app.window.widgets import Card, ElidedLabel, StudyForm, Switch, button, fill, label, tooltip
from talusnet.core.loading import VARIABLES, Loading
from talusnet.core.study import Plan

_FIELDS = {
    "adaptive": ("precision", "max_impacts", "seed"),
    "collocation": ("points",),
    "monte_carlo": ("samples", "seed"),
}


class MethodCard(Card):
    def __init__(self, document: Document) -> None:
        super().__init__(tr("Method"))
        self._document = document
        self._notes = {
            "adaptive": (
                tr("recommended"),
                tr("Simulates where the outcome is in doubt, until the probability is precise enough for a report."),
            ),
            "collocation": (
                tr("published; a quick look"),
                tr("A fixed grid of impacts. It can be several times too low, which is the unsafe side."),
            ),
            "monte_carlo": (
                tr("slow; a check"),
                tr("Counts the failures among many blocks. It assumes nothing, and so checks the other two."),
            ),
        }
        self.buttons = {method: QRadioButton(method_name(method), self) for method in _FIELDS}
        self.forms = {method: StudyForm(document, "plan", only=fields) for method, fields in _FIELDS.items()}
        self._note = label("", "muted")
        self.body.setSpacing(6)
        for method, choice in self.buttons.items():
            choice.setToolTip(tooltip(self._notes[method][1]))
            choice.clicked.connect(partial(self._choose, method))
            self.body.addLayout(fill(QHBoxLayout(), choice, label(self._notes[method][0], "small", False), None))
        for widget in (self._note, *self.forms.values()):
            self.add(widget)

    def _choose(self, method: str, *_: object) -> None:
        self._document.edit("plan.method", method)

    def follow(self) -> None:
        chosen = self._document.study.plan.method
        self.buttons[chosen].setChecked(True)
        self._note.setText(self._notes[chosen][1])
        for method, form in self.forms.items():
            form.setVisible(method == chosen)


class VariablesCard(Card):
    """A switch for each variable, beside its law or the value at which it is held."""

    def __init__(self, document: Document) -> None:
        super().__init__(tr("Random variables"))
        self._document = document
        self._usual: tuple[str, ...] = ()
        self.switches = {name: Switch(variable_name(name)) for name in VARIABLES}
        self.laws = {name: label("", "small") for name in VARIABLES}
        grid = QGridLayout()
        grid.setVerticalSpacing(4)
        grid.setColumnStretch(1, 1)
        for place, name in enumerate(VARIABLES):
            self.switches[name].committed.connect(self._choose)
            grid.addWidget(self.switches[name], place, 0)
            grid.addWidget(self.laws[name], place, 1)
        self.correlated, self._dependence = Switch(tr(Plan.facts("correlated").label)), ElidedLabel("", "small")
        self.correlated.setToolTip(tooltip(tr(Plan.facts("correlated").explanation)))
        self.correlated.committed.connect(partial(document.edit, "plan.correlated"))
        grid.setRowMinimumHeight(len(VARIABLES), 4)
        grid.addWidget(self.correlated, len(VARIABLES) + 1, 0)
        grid.addWidget(self._dependence, len(VARIABLES) + 1, 1)
        self.body.addLayout(grid)
        self.add_action(button(tr("Laws…"), lambda: document.show_step("trajectories"), quiet=True))

    def _choose(self) -> None:
        chosen = tuple(name for name, switch in self.switches.items() if switch.isChecked())
        self._document.edit("plan.variables", None if chosen == self._usual else chosen)

    def show_variables(self, variables: Variables | None) -> None:
        self.correlated.set_value(self._document.study.plan.correlated)
        law, available = (variables.law, variables.available) if variables else (None, {})
        self._usual = variables.usual if variables else ()
        by_height = law is not None and ("height" in law.marginals or "height" in available)
        references = {"fence_normal": tr("from the normal"), "fence_plane": tr("from the plane")}
        reference = references.get(self._document.study.loading.angle_from)
        for name, switch in self.switches.items():
            is_random = law is not None and name in law.variables
            text = ""
            if law is not None:
                value = law.fixed.get(name)
                held = tr("held at {value:.4g} {unit}").format(value=value or 0, unit=Loading.facts(name).unit)
                text = law.describe()[name] if is_random else tr("mid-height of the net") if value is None else held
            if name == "angle" and is_random and reference:
                text = f"{text}\n{reference}"
            cure = "" if name in available else tr("To make it random, give it a law under Trajectories.")
            switch.set_value(is_random)
            switch.setEnabled(is_random or name in available)
            switch.setToolTip(tooltip(tr(Loading.facts(name).explanation), cure))
            self.laws[name].setText(text.replace(" °", "°"))
            self.laws[name].setToolTip(tooltip(available.get(name, cure)))
            for widget in (switch, self.laws[name]):
                widget.setVisible(name != ("up" if by_height else "height"))
        pair = " ".join(filter(None, (tr("speed and angle"), reference)))
        self._dependence.setText(f"{pair}: {law.correlation:+.2f}" if law and law.correlation else "")


class ComputersCard(Card):
    changed = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__(tr("Computers"))
        self._run = document.run
        self.where = label("", "muted")
        self.change = button(tr("Change…"), self._ask, quiet=True, tip=tr("Use fewer cores, or a Dask cluster"))
        self.add_action(self.change)
        self.add(self.where)

    def _ask(self) -> None:
        dialog = ComputersDialog(self)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.accepted.connect(self.changed)
        dialog.open()

    def follow(self) -> None:
        options = self._run.options
        if options["scheduler"]:
            self.where.setText(tr("The Dask cluster at {scheduler}").format(**options))
        elif options["workers"]:
            self.where.setText(tr("This computer, {workers} impacts at once").format(**options))
        else:
            self.where.setText(tr("This computer, on every core"))
