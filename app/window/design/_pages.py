"""The tabs on capacity, design codes, residual risk and warnings."""

from PySide6.QtWidgets import QVBoxLayout

from talusnet.app.window.design._page import Findings, Page, card
from talusnet.app.window.design._views import bullets
from talusnet.app.window.widgets import Choice, Notices, button, column, fill, label, row, scrolled, tr
from talusnet.core.risk import PUBLISHED_ZONES, energy_classes

KIT_FIELDS = ("name", "energy_kj", "height", "service_energy_kj", "elongation")


class CapacityPage(Page):
    def build(self) -> None:
        sources = {
            "auto": tr("First available"),
            "rating": tr("Certified rating"),
            "simulated_probability": tr("Simulated Pf"),
        }
        self.source = self.form("design", only=("capacity",), choices={"capacity": sources})
        self.rating = self.form("rating", only=KIT_FIELDS[:3])
        self.target = self.form("design", only=("target", "target_over", "working_life", "energy_share", "variant"))
        self.zones = self.form("rating", only=("zones", "zone_weights"))
        self.modules = self.form("rating", only=("module_width", "module_offset"))
        self.preset = button(tr("Use the published zones"), lambda: self.document.edit("rating.zones", PUBLISHED_ZONES))
        self.uniform = button(tr("No zones"), lambda: self.document.edit("rating.zones", ()))
        self.lay_out(
            [
                card(tr("Fence"), self.source, self.rating),
                card(tr("Target"), self.target),
                card(tr("Capacity by impact position"), row(self.preset, self.uniform, None), self.zones, self.modules),
            ],
            [
                row(self.chart("energy", tr("Failure by energy")), self.chart("height", tr("Failure by height"))),
                *map(self.table, ("failure", "required", "zones")),
            ],
        )

    def show_findings(self, findings: Findings) -> None:
        super().show_findings(findings)
        rating = self.document.study.rating
        self.preset.setEnabled(rating.zones != PUBLISHED_ZONES)
        self.uniform.setEnabled(bool(rating.zones))
        self.zones.setVisible(bool(rating.zones))
        self.modules.setVisible(bool(rating.zones) and rating.zone_weights == "impacts")


class CodesPage(Page):
    def build(self) -> None:
        self._findings = Findings()
        self.code = Choice([("uni", "UNI 11211-4"), ("onr", "ONR 24810")])
        self.code.setAccessibleName(tr("Design code"))
        self.code.committed.connect(self._show_again)
        layouts = {
            "full": tr("Three modules or more"),
            "end_modules_hit": tr("End modules can be hit"),
            "short_one_row": tr("Under three, one row"),
            "short_two_rows": tr("Under three, two rows"),
        }
        self.forms = {"uni": self.form("design.uni", choices={"layout": layouts}), "onr": self.form("design.onr")}
        self.classes = self.form("design", only=("energy_classes",))
        self.own_classes = button("", self._swap_classes)
        parts = [f"{code}_{part}" for code in self.forms for part in ("checks", "steps", "factors")]
        self.lay_out(
            [
                card(
                    tr("Kit"), self.form("rating", only=KIT_FIELDS[1:]), self.form("design", only=("clear_distance",))
                ),
                card("", row(label(tr("Code"), "heading"), None, self.code), *self.forms.values()),
                card(tr("Energy classes"), self.classes, row(self.own_classes, None)),
            ],
            [*map(self.table, ("compliant", *parts))],
        )

    def show_findings(self, findings: Findings) -> None:
        self._findings = findings
        hidden = tuple(code for code in self.forms if code != self.code.value)
        super().show_findings(Findings(tables={k: t for k, t in findings.tables.items() if not k.startswith(hidden)}))
        for code, form in self.forms.items():
            form.setVisible(code not in hidden)
        for check in findings.result.codes if findings.result else ():
            for factor in check.factors:
                _, code, name = factor.field.split(".")
                self.forms[code].editor(name).setPlaceholderText(
                    "" if factor.status == "entered" else f"{factor.value:g}"
                )
        own = bool(self.document.study.design.energy_classes)
        self.classes.setVisible(own)
        self.own_classes.setText(tr("Go back to the shipped table") if own else tr("Edit the unconfirmed EAD table"))

    def _show_again(self) -> None:
        self.show_findings(self._findings)

    def _swap_classes(self) -> None:
        design = self.document.study.design
        self.document.edit("design.energy_classes", () if design.energy_classes else energy_classes(design))


class ResidualPage(Page):
    def build(self) -> None:
        self.element = self.form("design.element")
        charts = self.chart("residual", tr("Risk behind the fence")), self.chart("contours", tr("Capacity and height"))
        self.lay_out([card(tr("Element at risk"), self.element)], [row(*charts), self.table("residual")])

    def why_no_chart(self, findings: Findings) -> str:
        if findings.result is None:
            return super().why_no_chart(findings)
        if not self.document.study.design.element.exposure:
            return tr("Enter the exposure to see the risk.")
        return tr("This chart needs a rating or a simulated capacity.")


class NotesPage(Page):
    def build(self) -> None:
        self.warnings, self.assumptions = Notices(), label()
        self._card = card(tr("Assumptions"), self.assumptions)
        fill(QVBoxLayout(self), scrolled(column(self.warnings, self._card, None)))

    def show_findings(self, findings: Findings) -> None:
        result = findings.result
        self.warnings.set_notices(result.warnings if result else ())
        self._card.setVisible(result is not None)
        if result:
            self.assumptions.setText(
                bullets((*(result.capacity.assumptions if result.capacity else ()), *result.assumptions))
            )
