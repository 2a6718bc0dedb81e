"""The chapters on design: the answers to design questions, the yearly figures and the code checks."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from talusnet.core.report import _charts, _result_charts
from talusnet.core.report._basis import Answer, Basis
from talusnet.core.report._content import Block, Paragraph, Table
from talusnet.core.report._wording import describe_rating, is_bound, is_quick_look
from talusnet.core.risk import RiskAssessment
from talusnet.core.study import StudyResult

_CODE_TABLES = ("_factors", "_steps", "_checks")
_ZERO = "A probability of 0 means that no block in the data or the laws fails in that way, not that none can."


def questions(basis: Basis) -> Iterator[Block]:
    if face := basis.face:
        chart = partial(_result_charts.paint_face, answer=face)
        yield from _answer("face", "Over the face of the net", face, chart, "Energy stopped at each point, in kJ.")
    if sizes := basis.sizes:
        chart = partial(_result_charts.paint_sizes, answer=sizes)
        yield from _answer("sizes", "By size of block", sizes, chart, "Energy stopped against the block's mass.")
    if basis.zones:
        yield from _answer("zone_factors", "By zone of a module", basis.zones)
    if sweep := basis.sweep:
        title = "With one input changed" + ": a quick look, by collocation" * is_quick_look(sweep.results[0])
        chart = partial(_result_charts.paint_sweep, answer=sweep)
        yield from _answer("sweep", title, sweep, chart, "Failure probability per block at each value tried.")


def _answer(
    key: str, title: str, answer: Answer, chart: _charts.Painter | None = None, caption: str = ""
) -> Iterator[Block]:
    yield Paragraph(title, "heading")
    yield Paragraph(answer.headline)
    if chart:
        yield _charts.figure(caption, [chart], height=170)
    yield Table.of(answer.table(), key=key)


def _tables(risk: RiskAssessment) -> dict[str, Table]:
    """Return the assessment's tables by key, with subscripts wherever no name of the user's can stand."""
    formulas = {"site": (0,), "required": (0, 2)}
    tables = {}
    for table in risk.tables():
        columns = range(4) if table.key.endswith(_CODE_TABLES) else formulas.get(table.key, ())
        has_zero = table.key in ("failure", "compliant", "kits", "residual") and any("0" in row for row in table.rows)
        tables[table.key] = Table.of(replace(table, notes=(*table.notes, *[_ZERO] * has_zero)), formulas=columns)
    return tables


def _charted(risk: RiskAssessment, caption: str, *names: str) -> Iterator[Block]:
    charts = [risk.charts[name] for name in names if name in risk.charts and risk.charts[name].series]
    if charts:
        yield _charts.figure(caption, [partial(_charts.paint_chart, chart=chart) for chart in charts], height=205)


def yearly(basis: Basis) -> Iterator[Block]:
    risk = basis.risk
    assert risk
    tables = _tables(risk)
    yield Paragraph(
        "The method is that of Marchelli, Peila and De Biagi (2021). Blocks fall at a steady rate, with masses that "
        "follow a Pareto law. A block gets past by energy if it is more than the fence can stop, and by height if it "
        "passes above it."
    )
    yield tables["site"]
    if "failure" in tables:
        yield _qualified(tables["failure"], basis.yearly_source)
    if "zones" in tables:
        yield tables["zones"]
    yield tables["required"]
    yield from _charted(risk, "Yearly probability of each way of failing, against the fence.", "energy", "height")
    yield from _charted(risk, "The site's blocks, and the fences that meet the target.", "mass", "contours")
    if "residual" in tables:
        yield tables["residual"]
        yield from _charted(risk, "Risk against the capacity of the fence.", "residual")


def _qualified(failure: Table, source: StudyResult | None) -> Table:
    """Return the table of yearly figures, saying what the simulation behind it is worth."""
    if source and is_bound(source):
        failure = replace(failure, caption=f"{failure.caption}: upper bounds, since no failure was seen")
    if source and is_quick_look(source):
        # Collocation gives a range, and no level of confidence.
        rows = [(str(row[0]).replace("90 % interval", "Range"), *row[1:]) for row in failure.rows]
        failure = replace(failure, caption=f"{failure.caption}. A quick look", rows=rows)
    return failure


def codes(basis: Basis) -> Iterator[Block]:
    risk = basis.risk
    assert risk
    tables, kit = _tables(risk), describe_rating(basis.project.study.rating)
    yield Paragraph(
        f"The codes are applied to the rating, not to a simulation. {kit}"
        if kit
        else "The codes check a certified kit, and this study states none: a simulation is not a certificate. The "
        "tables give what each code would ask of a kit at this site."
    )
    yield tables["compliant"]
    if "kits" in tables:
        yield replace(tables["kits"], caption="Other kits at this site")
    for code in risk.codes:
        yield Paragraph(code.code, "heading")
        yield from (
            table for key, table in tables.items() if key.endswith(_CODE_TABLES) and table.caption.startswith(code.code)
        )
