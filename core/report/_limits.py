"""The chapters on trust: warnings and assumptions, what has been checked, and how to repeat the study."""

from collections.abc import Iterator

import numpy as np

from talusnet.core import __version__
from talusnet.core._values import values_of
from talusnet.core.impact import evidence
from talusnet.core.report._basis import Basis
from talusnet.core.report._content import Block, Bullets, Paragraph, Row, Table
from talusnet.core.report._wording import METHODS, name_and_unit
from talusnet.core.study import model_assumptions


def _unique(groups: dict[str, list[str]], said: set[str]) -> dict[str, list[str]]:
    """Return the groups with each sentence only where it first stands, and without those already `said`."""
    kept = {}
    for name, texts in groups.items():
        fresh = [text for text in dict.fromkeys(texts) if text not in said]
        fresh = [text for text in fresh if text.partition(": ")[2] not in said]  # quoted from an earlier group
        said = said | set(fresh)
        if fresh:
            kept[name] = fresh
    return kept


def loading_assumptions(basis: Basis) -> list[str]:
    """Return what the result per block assumes of the blocks, as apart from the fence."""
    of_model = set(model_assumptions(basis.project.study.setup))
    return [text for text in (basis.result.assumptions if basis.result else ()) if text not in of_model]


def _assumptions(basis: Basis) -> dict[str, list[str]]:
    result, risk = basis.result, basis.risk
    model = list(model_assumptions(basis.project.study.setup)) if basis.used_solver else []
    groups = {
        "Assumptions of the simulation": [*(result.assumptions if result else ()), *model],
        "Assumptions of the yearly figures": [*(risk.capacity.assumptions if risk.capacity else ()), *risk.assumptions]
        if risk
        else [],
    }
    return _unique(groups, set())


def findings(basis: Basis) -> dict[str, list[str]]:
    """Return the warnings that this study raised, under their headings."""
    crossings, law = basis.project.crossings, basis.law
    groups = {
        "Warnings on the data": [*(crossings.warnings if crossings else ()), *(law.warnings if law else ())],
        "Warnings on the result per block": list(basis.result.warnings if basis.result else ()),
        "Warnings on the capacity": [text for answer in basis.answers for text in answer.warnings],
        "Warnings on the yearly figures": list(basis.risk.warnings if basis.risk else ()),
    }
    if not basis.risk and basis.project.study.site.is_described:
        groups["Warnings on the yearly figures"].append(basis.no_risk)
    return _unique(groups, {text for texts in _assumptions(basis).values() for text in texts})


def limits(basis: Basis) -> Iterator[Block]:
    for title, texts in (findings(basis) | _assumptions(basis)).items():
        yield Paragraph(title, "heading")
        yield Bullets(texts)
    if rows := list(_unconfirmed(basis)):
        yield Paragraph("Values to confirm", "heading")
        yield Paragraph("The figures rest on these values. Check each against the real fence or the standard itself.")
        yield Table(
            "unconfirmed",
            "Values that no source confirms for this fence",
            ("Part", "Input", "Value", "Basis"),
            rows,
            formulas=(2,),
        )


def _unconfirmed(basis: Basis) -> Iterator[Row]:
    if basis.used_solver:
        for value in values_of(basis.project.study.setup):
            if value.basis in ("unconfirmed", "calibrated"):
                yield value.table, value.label, value.text, value.basis
    if not (risk := basis.risk):
        return
    for zone in risk.capacity.zones if risk.capacity else ():
        if not zone.confirmed:
            yield f"Zone {zone.name}".strip(), "Fraction of the rating", f"{zone.capacity:g}", "unconfirmed"
    for code in risk.codes:
        for status in ("second-hand", "unconfirmed"):
            factors = (item for item in code.factors if item.status == status)
            if text := "; ".join(f"{item.symbol} = {item.value:g} {item.unit}".strip() for item in factors):
                yield code.code, "Factors", text, status
    if not risk.design.energy_classes:
        yield "EAD 340059", "Energy classes", "the shipped table", "unconfirmed"
    if risk.residual:
        for value in values_of(risk.design.element, table="Element at risk"):
            if value.basis == "unconfirmed":
                yield value.table, value.label, value.text, value.basis


def checked(basis: Basis) -> Iterator[Block]:
    found = evidence(basis.project.study.setup)
    yield Paragraph("Checked", "heading")
    yield Bullets(found.checked)
    yield Paragraph("Not checked", "heading")
    yield Bullets(found.not_checked)


def repeat(basis: Basis) -> Iterator[Block]:
    yield Paragraph(
        "The study file (.talus) holds every input, the imported rows and each impact; keep it with this report. "
        "The same version, inputs and seed give the same figures. On another processor or system, rounding differs, "
        "which can turn an impact that lies at the fence's limit."
        if basis.used_solver
        else "The study file holds every input; keep it with this report. The same version gives the same figures."
    )
    yield Table("repeat", "What repeats the study", ("Item", "Value"), list(_record(basis)))


def _record(basis: Basis) -> Iterator[Row]:
    study, result = basis.project.study, basis.result
    yield "Program", f"Talusnet {__version__}, with NumPy {np.__version__}"
    if result or basis.sweep:
        plan = study.plan
        settings = {
            "collocation": f"{plan.points} points for each variable",
            "adaptive": f"precision {plan.precision:g}, at most {plan.max_impacts:,} new impacts",
            "monte_carlo": f"{plan.samples:,} samples",
        }
        yield "Method", f"{METHODS[plan.method]}: {settings[plan.method]}"
        yield "Seed", f"{plan.seed}, which collocation does not use" if plan.method == "collocation" else str(plan.seed)
    if result:
        yield "Random variables", ", ".join(name_and_unit(name)[0].lower() for name in result.variables) or "none"
        yield "Responses from", "Talusnet's solver" if result.source == "solver" else result.source
        yield "Key of the result", result.key
    if study.fence_position is not None:
        yield "Fence position", f"{study.fence_position:g} m"
    if basis.risk:
        yield "Yearly variant", basis.risk.design.variant
    yield "Command", "talusnet report STUDY --out report.pdf"
