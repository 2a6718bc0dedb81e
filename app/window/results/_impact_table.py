"""Impacts as a table, planned or finished."""

from collections.abc import Sequence

from talusnet.app.window import Document, tr
from talusnet.app.window.results._words import outcome_name
from talusnet.app.window.widgets import Column, Table, button
from talusnet.core.impact import Impact, ImpactResult

_FORMATS = {"angle": ".1f", "plan_angle": ".1f", "spin": ".1f", "mass": ".5g"}


class ImpactTable(Table):
    """A row for each impact, which a double click plays. Only the inputs that differ between impacts get a column."""

    def __init__(self, document: Document, name: str, *, detailed: bool) -> None:
        super().__init__(name=name)
        self._document, self._detailed = document, detailed
        self.playable = True  # false while the rows are of a fence that has since changed
        self._impacts: Sequence[Impact] = ()
        self.play = button(tr("Play in 3D"), self._play_current, tip=tr("Simulate the selected impact and watch it"))
        self.play.setEnabled(False)
        self.add_button(self.play)
        self.activated.connect(self._play_current)
        self.selected.connect(self._offer_play)

    def show_impacts(self, impacts: Sequence[Impact], results: Sequence[ImpactResult | None]) -> None:
        """Show `impacts`, each with its result, or None while it awaits one."""
        self._impacts = impacts
        names = [
            name
            for name in Impact.model_fields
            if name in ("speed", "angle") or any(getattr(item, name) != getattr(impacts[0], name) for item in impacts)
        ]
        columns = [Column("#")]
        for name in names:
            facts = Impact.facts(name)
            columns.append(Column(tr(facts.label), facts.unit, _FORMATS.get(name, ".2f"), tr(facts.explanation)))
        columns += [
            Column(tr("Energy"), "kJ", ".1f", tr("Translational energy.")),
            Column("G", "", "+.3f", tr("Horizontal speed after the fence over that before it. Above 0 is a failure.")),
            Column(tr("Outcome")),
        ]
        if self._detailed:
            columns += [
                Column(tr("Peak force"), "kN", ".1f", tr("Of the fence on the block.")),
                Column(tr("Elongation"), "m", ".2f", tr("The block's greatest travel across the fence while held.")),
            ]
        self.set_columns(columns)
        self.set_rows(
            (number, *(getattr(impact, name) for name in names), impact.energy_kj, *self._findings(result))
            for number, (impact, result) in enumerate(zip(impacts, results, strict=True), 1)
        )
        self._offer_play()

    def _findings(self, result: ImpactResult | None) -> tuple[float | str | None, ...]:
        outcome = (result.G, outcome_name(result.mode)) if result else (None, tr("Planned"))
        if not self._detailed:
            return outcome
        # A value of G from another solver, or a block that missed the net, comes with no forces.
        return (*outcome, *((result.peak_force_kn, result.elongation) if result and result.steps else (None, None)))

    def _offer_play(self) -> None:
        self.play.setEnabled(self.playable and self.current_row is not None)

    def _play_current(self) -> None:
        if self.playable and self.current_row is not None:
            self._document.play(self._impacts[self.current_row])
