"""The strip of headline figures above the tabs."""

from PySide6.QtWidgets import QHBoxLayout, QSizePolicy

from talusnet.app.window.widgets import Card, ElidedLabel, Figure, fill, restyle, tooltip, tr
from talusnet.core.risk import RiskAssessment, format_probability


class Summary(Card):
    def __init__(self) -> None:
        super().__init__()
        self.failure, self.larger = Figure(tr("Failure probability a year")), Figure(tr("Larger blocks a year"))
        self.required, self.codes = Figure(tr("Fence that meets the target")), Figure(tr("Design codes"))
        self.basis = ElidedLabel("", "muted")
        figures = fill(QHBoxLayout(), spacing=16)
        for figure, stretch in ((self.failure, 5), (self.larger, 4), (self.required, 5), (self.codes, 5)):
            figures.addWidget(figure, stretch)
        self.body.addLayout(figures)
        self.body.setSpacing(3)
        self.warning = ElidedLabel("", "mark")
        self.warning.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        line = fill(QHBoxLayout(), self.basis, spacing=16)
        line.addWidget(self.warning, 1)
        self.body.addLayout(line)

    def show_result(self, result: RiskAssessment) -> None:
        failure, needed, target = result.annual_failure, result.required, format_probability(result.annual_target)
        outcome = {
            True: tr("Meets the target of {target}"),
            False: tr("Misses the target of {target}"),
            None: tr("Not shown to meet {target}") if failure else tr("Needs a capacity"),
        }[result.meets_target].format(target=target)
        is_doubtful = bool(failure and result.meets_target and failure.with_larger_blocks > result.annual_target)
        if is_doubtful:
            outcome += tr(", larger blocks apart")
        if failure and failure.total == 0:
            outcome += tr("; no counted block fails, which is not zero risk")
        if failure and failure.interval:
            outcome += tr("; 90 %: {0} to {1}").format(*map(format_probability, failure.interval))
        self.failure.set_value("< " * result.is_bound + format_probability(failure.total if failure else None), outcome)
        restyle(self.failure.note, "role", "mark" if is_doubtful or (failure and not result.meets_target) else "small")
        self.larger.set_value(
            format_probability(result.larger_blocks_rate),
            tr("Above {mass:,.0f} kg; not counted").format(mass=result.largest_mass),
        )
        self.required.set_value(
            needed.label,
            tr("{variant} variant; blocks up to {mass:,.0f} kg").format(
                variant=tr(result.design.variant.capitalize()), mass=result.mass.largest_mass
            ),
        )
        words = {True: tr("passes"), False: tr("fails"), None: tr("incomplete")}
        if all(code.passes is None for code in result.codes):
            self.codes.set_value(tr("Incomplete"), tr("The Codes tab says what is missing"))
        else:
            verdicts = ", ".join(f"{code.code.split()[0]} {words[code.passes]}" for code in result.codes)
            self.codes.set_value(verdicts, tr("For the rated kit; factors unconfirmed"))
        capacity = result.capacity
        self.basis.setText(
            tr("Capacity used. {label}").format(label=capacity.label) if capacity else tr("No capacity yet")
        )
        self.basis.setToolTip(tooltip(*capacity.assumptions) if capacity else "")
        self.warning.setText(tr("Warning: {text}").format(text=result.warnings[0]) if result.warnings else "")
        self.warning.setToolTip(tooltip(*result.warnings))
