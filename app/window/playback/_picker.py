"""The list of the study's impacts."""

from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QSizePolicy

from talusnet.app.window import Document, Job
from talusnet.app.window.playback._figures import describe_impact
from talusnet.app.window.widgets import Choice, tr
from talusnet.core import InputError
from talusnet.core.impact import Impact, ImpactResult
from talusnet.core.study import plan_impacts


class ImpactPicker(Choice):
    """Offers the impacts of the current result, else those of the run under way, else the planned ones."""

    listed = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._job = Job(self)
        self._source: object = None
        self._chosen: Impact | None = None
        self.impacts: dict[Impact, ImpactResult | None] = {}
        self.setAccessibleName(tr("Impact"))
        self.setMaxVisibleItems(25)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self._fill()

    @property
    def governing(self) -> Impact | None:
        """The weakest impact that beat the fence, or failing that the hardest that it stopped."""
        hits = [result for result in self.impacts.values() if result and result.peak_force_kn]
        failures = [result.impact for result in hits if result.mode.failed]
        if failures:
            return min(failures, key=lambda impact: impact.energy_kj)
        held = [result.impact for result in hits if result.mode.failed is False]
        return max(held, key=lambda impact: impact.energy_kj, default=None)

    def follow(self) -> None:
        """Bring the list up to date with the document."""
        document = self._document
        if document.result is not None and document.result_is_current:
            self._list({result.impact: result for result in document.result.impacts})
        elif document.run.running:
            self._list({result.impact: result for result in document.run.finished_impacts})
        elif (project := document.project) is not self._source:
            self._list({})
            self._source = project
            self._job.start(lambda task: plan_impacts(project), self._list_plan, self._without_plan)

    def choose(self, impact: Impact | None) -> None:
        """Show `impact` as the chosen one, whether or not it is one of the study's."""
        self._chosen = impact
        self._fill()

    def hidePopup(self) -> None:
        super().hidePopup()
        QTimer.singleShot(0, self, self.follow)  # for what changed while the list was open

    def _list_plan(self, impacts: tuple[Impact, ...]) -> None:
        self._list(dict.fromkeys(impacts), self._source)

    def _without_plan(self, error: BaseException) -> None:
        if not isinstance(error, InputError):  # a study with no loading yet simply has no impacts
            raise error

    def _list(self, impacts: dict[Impact, ImpactResult | None], source: object = None) -> None:
        self._job.cancel()
        self._source = source
        # Filling the list again would move it under the pointer of someone choosing from it.
        if impacts != self.impacts and not self.view().isVisible():
            self.impacts = impacts
            self._fill()
            self.listed.emit()

    def _fill(self) -> None:
        options = {
            impact: f"{number}.  {describe_impact(impact)}" + (f"  –  {tr(result.mode.label)}" if result else "")
            for number, (impact, result) in enumerate(self.impacts.items(), start=1)
        }
        if self._chosen and self._chosen not in options:
            options = {self._chosen: describe_impact(self._chosen)} | options
        self.setPlaceholderText(
            tr("Choose one of the study's impacts") if options else tr("The study has no impacts yet")
        )
        self.set_options(options.items())
        self.set_value(self._chosen)
        self.setEnabled(bool(options))
