"""The tab on the site: the mass law, its survey, and the speed and height of the blocks."""

from pathlib import Path
from typing import Literal

from talusnet.app.window import Job
from talusnet.app.window._errors import report_error
from talusnet.app.window.design._page import Findings, Page, card
from talusnet.app.window.widgets import AngleSketch, ask_open_path, button, confirm, label, row, tr
from talusnet.core import InputError
from talusnet.core.risk import Survey, read_survey

_FITTED = ("event_rate", "threshold_mass", "pareto_shape", "surveyed_blocks")


class SitePage(Page):
    def build(self) -> None:
        self.job = Job(self)
        self.law = self.form("site", only=(*_FITTED, "reach"))
        self.largest = self.form("site", only=("density", "max_return_period", "largest_mass"))
        self.survey_name = label("", "muted")
        self.survey_years = self.form("site.survey", only=("years",))
        self.remove = button(tr("Remove"), lambda: self.document.edit("site.survey", None), quiet=True)
        self.kinematics = self.form("site", only=("speed", "height", "trajectories_as"))
        self.kinematics.editor("speed").setText(tr("Type it in"))
        self.kinematics.editor("height").setText(tr("Type it in"))
        buttons = row(button(tr("Open a survey…"), self._ask_for_survey), self.remove, None)
        units = label(tr("In m/s and m. From the trajectories unless typed in."), "muted")
        self.lay_out(
            [
                card(tr("Rate and mass"), self.law, self.survey_years, self.survey_name, buttons),
                card(tr("Speed and height at the fence"), units, self.kinematics, AngleSketch()),
                card(tr("Rock and largest block"), self.largest),
            ],
            [self.chart("mass", tr("Block mass against return period")), self.table("site")],
        )

    def show_findings(self, findings: Findings) -> None:
        super().show_findings(findings)
        survey, law = self.document.study.site.survey, findings.law
        self.survey_name.setText(
            tr("{count} blocks from {name}").format(count=len(survey.masses), name=survey.name or tr("the study file"))
            if survey
            else tr("Or drop a survey of masses, volumes or side lengths.")
        )
        self.survey_years.setVisible(survey is not None)
        if survey:
            self.survey_years.editor("").hide()
        self.remove.setVisible(survey is not None)
        for name in _FITTED:
            fitted = law is not None and name in law.fitted
            self.law.editor(name).setPlaceholderText(f"{getattr(law, name):.4g}" if fitted else tr("not set"))

    def why_no_chart(self, findings: Findings) -> str:
        return tr("Enter the event rate, the threshold mass and the Pareto shape, or drop a block survey.")

    def open_survey(self, path: Path, quantity: Literal["mass", "volume"] | None = None) -> None:
        density = self.document.study.site.density
        self.job.start(
            lambda task: read_survey(path, density=density, quantity=quantity),
            self._adopt,
            lambda error: self._refuse(path, error),
        )

    def _ask_for_survey(self) -> None:
        filters = tr("Tables (*.csv *.txt *.tsv *.xlsx *.xls *.ods);;All files (*)")
        if path := ask_open_path(self, tr("Open a block survey"), filters):
            self.open_survey(path)

    def _adopt(self, survey: Survey) -> None:
        # What is typed wins over a survey, so the two values that only a survey should give are cleared.
        changes = {"site.survey": survey, "site.pareto_shape": None, "site.surveyed_blocks": None}
        self.document.edit_many(changes, tr("Fit a block survey"))
        self.document.notify(tr("The Pareto shape is now fitted to {name}.").format(name=survey.name))

    def _refuse(self, path: Path, error: BaseException) -> None:
        if isinstance(error, InputError) and error.field == "quantity":
            question = tr("What do the numbers in {name} measure?").format(name=path.name)
            answer = confirm(self, tr("Block survey"), question, tr("Volume, m³"), tr("Mass, kg"), tr("Cancel"))
            if answer < 2:
                self.open_survey(path, "mass" if answer else "volume")
        else:
            report_error(self, error)
