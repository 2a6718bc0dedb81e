"""The chapters on what went in: the trajectories, the laws and the fence."""

from collections.abc import Callable, Iterator, Mapping
from functools import partial
from itertools import groupby

import numpy as np

from talusnet.core._values import as_text, values_of
from talusnet.core.drawing import Drawing, draw_elevation, draw_plan, draw_section
from talusnet.core.impact import fence_scene
from talusnet.core.loading import JointLaw, Loading
from talusnet.core.report import _charts
from talusnet.core.report._basis import Basis
from talusnet.core.report._content import (
    TEXT_WIDTH,
    Block,
    Bullets,
    Number,
    Paragraph,
    Picture,
    Row,
    Table,
    sentence_case,
)
from talusnet.core.report._wording import ANGLES, describe_fence, heading
from talusnet.core.study import Project
from talusnet.core.trajectories import Crossings

_FEWEST_TO_DRAW = 20  # rows


def data(basis: Basis) -> Iterator[Block]:
    crossings = basis.project.crossings
    assert crossings
    yield Paragraph(
        "The blocks that cross the fence line were computed outside Talusnet, which has not checked that they "
        "represent the site. The checksum identifies the file as it was read."
    )
    yield Table("origin", "Origin of the data", ("Item", "Value"), list(_origin(crossings)))
    if mapping := list(_mapping(crossings)):
        width = 3 if any(unit for *_, unit in mapping) else 2
        columns = ("Quantity", "Column", "Stated unit")[:width]
        yield Table("mapping", "Columns of the file, as they were read", columns, [row[:width] for row in mapping])
    if crossings.assumptions:
        yield Paragraph("In reading the file, the following was assumed.")
        yield Bullets(crossings.assumptions)
    rows: list[Row] = [
        (
            heading(name),
            *(
                Number(value)
                for value in (item.mean, item.cov and round(item.cov, 4), item.min, item.p95, item.p99, item.max)
            ),
        )
        for name, item in crossings.statistics().items()
    ]
    notes = ["CoV is the standard deviation over the mean."]
    if crossings.correlation is not None:
        notes.append(f"Speed and angle have a correlation of {Number(crossings.correlation, '.2f')}.")
    figures = ("Quantity", "Mean", "CoV", "Least", "95 %", "99 %", "Greatest")
    yield Table("statistics", "Statistics of the blocks at the fence line", figures, rows, [" ".join(notes)])


def _origin(crossings: Crossings) -> Iterator[Row]:
    source = crossings.source
    yield "File", crossings.origin or "none: the rows were pasted or given directly"
    for name, text in (("SHA-256", crossings.sha256), ("Layout", crossings.program)):
        if text:
            yield name, text
    for name, value in source:
        if name not in ("file", "columns", "units") and value is not None:
            facts = source.facts(name)
            yield facts.label, as_text(value, facts.unit)
    if len(crossings.lines) > 1:
        yield "Fence lines in the file", f"{len(crossings.lines):,}, of which one is used"
    yield "Rows used", f"{len(crossings):,}"
    for reason, count in crossings.left_out.items():
        yield "Rows left out", f"{count:,}: {reason}"
    if not crossings.left_out:
        yield "Rows left out", "none"


def _mapping(crossings: Crossings) -> Iterator[Row]:
    columns, units = crossings.source.columns, crossings.source.units
    for name, column in columns:
        if column:
            kind = units.kind_of(name)
            unit = (kind and getattr(units, kind)) or ""
            yield columns.facts(name).label, column if isinstance(column, str) else f"number {column}", unit


def laws(basis: Basis) -> Iterator[Block]:
    law, project = basis.law, basis.project
    assert law
    loading, rows = project.study.loading, _as_stated(project)
    names = {name: heading(name) for name in law.marginals} | {"angle": f"{ANGLES[loading.angle_from]} (°)"}
    yield Paragraph(f"Each block is drawn from the laws below. {_dependence(project, law)}".strip())

    def row(name: str, text: str) -> Row:
        is_random = name in law.variables
        tail = [Number(float(value) if is_random else None) for value in law.marginals[name].quantile([0.95, 0.99])]
        seen = Number(float(np.quantile(rows[name], 0.99)) if name in rows else None)
        return names[name], sentence_case(text), _source(loading, name, rows, is_random), *tail, *[seen] * bool(rows)

    columns = ("Variable", "Law", "Source", "95 %", "99 %", *["99 % in the data"] * bool(rows))
    yield Table("laws", "Laws of the variables", columns, [row(*item) for item in law.describe().items()])
    panels = [
        partial(_charts.paint_law, law=law.marginals[name], values=_enough(rows.get(name)), label=names[name])
        for name in law.variables
    ]
    if panels:
        over = ", over the histograms of the trajectories" if any(name in rows for name in law.variables) else ""
        yield _charts.figure(f"Densities of the random variables{over}.", panels, height=135)


def _enough(values: np.ndarray | None) -> np.ndarray | None:
    return values if values is not None and len(values) >= _FEWEST_TO_DRAW else None


def _as_stated(project: Project) -> dict[str, np.ndarray]:
    """Return the imported rows, with the angle measured as its law has it."""
    rows, study = project.rows, project.study
    if "angle" in rows:
        laws = (Loading(speed=1.0, angle=angle, angle_from=study.loading.angle_from) for angle in (50.0, 51.0))
        first, second = (law.resolve(lean=study.fence.lean).fixed["angle"] for law in laws)
        rows["angle"] = 50 + (rows["angle"] - first) / (second - first)
    return rows


def _source(loading: Loading, name: str, rows: Mapping[str, np.ndarray], is_random: bool) -> str:
    stated = getattr(loading, name)
    if isinstance(stated, int | float) or any(
        getattr(stated, key, None) is not None for key in ("mean", "low", "values")
    ):
        return "stated"
    uses_rows = name in rows and (is_random or stated is not None or name in ("speed", "angle", "mass"))
    return "trajectories" if uses_rows else "default"


def _dependence(project: Project, law: JointLaw) -> str:
    if law.dimension < 2:
        return ""
    if not project.study.plan.correlated:
        return "The variables are taken as independent."
    if any(value == "rows" for _, value in project.study.loading):
        return "The variables that the trajectories give keep the dependence that they have there."
    text = "The laws are joined by a Gaussian copula"
    if {"speed", "angle"} <= set(law.variables):
        text += f", in which speed and angle have a correlation of {Number(law.correlation, '.3f')}"
    return f"{text}."


def fence(basis: Basis) -> Iterator[Block]:
    setup = basis.project.study.setup
    ground = f"It stands on a slope of {setup.ground.slope:g}°." if setup.ground else "No ground is modelled."
    outside = (
        "" if basis.used_solver else " Whether the supplied responses are those of this fence has not been checked."
    )
    yield Paragraph(f"{describe_fence(setup.fence)} {ground}{outside}")

    def view(caption: str, draw: Callable[..., Drawing], height: float) -> Picture:
        size = {"width": TEXT_WIDTH, "height": height, "font_size": 8}
        return Picture(caption, lambda: draw(fence_scene(setup), **size).to_svg(font_family="Inter"))

    yield view("Elevation, from downslope.", draw_elevation, 140)
    if setup.fence.type == "post":
        yield view("Plan.", draw_plan, 140)
    yield view("Section, with the angle of a block below the horizontal.", draw_section, 170)
    rows: list[Row] = []
    for table, values in groupby(values_of(setup), lambda value: value.table):
        if table:
            rows += [(table,), *((value.label, value.text, value.basis) for value in values)]
    note = (
        "Entered: differs from the default. Unconfirmed: a default that no source confirms. Calibrated: a default that "
        "was fitted to published results, not measured on this fence."
    )
    yield Table("inputs", "Inputs of the model", ("Input", "Value", "Basis"), rows, [note])
