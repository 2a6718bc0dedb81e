"""An impact in words and figures."""

from talusnet.app.window.widgets import Column, Table, tr
from talusnet.core.impact import Impact, ImpactResult

Row = tuple[str, float | None, str]


def describe_impact(impact: Impact) -> str:
    """Return the block's arrival in one line, leaving out what is zero."""
    words = [
        tr("{speed:.2f} m/s at {angle:.1f}°").format(speed=impact.speed, angle=impact.angle),
        f"{_rounded(impact.mass):g} kg",
        f"{_rounded(impact.energy_kj):g} kJ",
    ]
    extras = (
        (impact.across, tr("{:+.2f} m across")),
        (impact.up, tr("{:+.2f} m up")),
        (impact.plan_angle, tr("{:.0f}° in plan")),
        (impact.spin, tr("spin {:.1f} rad/s")),
    )
    return ", ".join(words + [text.format(value) for value, text in extras if abs(value) >= 0.005])


def describe_outcome(result: ImpactResult) -> str:
    """Return whether the fence held, and how."""
    verdicts = {
        False: tr("Stopped: {how}"),
        True: tr("Not stopped: {how}"),
        None: tr("Neither a catch nor a breach: {how}"),
    }
    return verdicts[result.mode.failed].format(how=tr(result.mode.label))


def key_figures(result: ImpactResult) -> str:
    """Return the few figures that stand beside the outcome."""
    words = [] if result.G is None else [f"G {result.G:+.2f}".replace("-", "−")]
    if result.peak_force_kn:
        words.append(tr("peak force {:g} kN").format(_rounded(result.peak_force_kn)))
        words.append(tr("elongation {:.2f} m").format(result.elongation))
    return "  ·  ".join(words)


def figure_rows(result: ImpactResult, heights: list[Row] | None = None) -> list[Row]:
    """Return every figure of an impact as its name, value and unit. `heights` stand in for its residual height."""
    rows: list[Row] = [
        (tr("G, speed after over before"), result.G, ""),
        (tr("Energy of the block"), result.impact.energy_kj, "kJ"),
        (tr("Peak force on the block, over 10 ms"), result.peak_force_kn, "kN"),
        (tr("Elongation"), result.elongation, "m"),
        (tr("Braking time"), 1000 * result.braking_time, "ms"),
        *(heights or [(tr("Residual height"), result.residual_height, "m")]),
    ]
    groups = (
        (tr("Peak load, {}"), result.support_forces_kn, "kN"),
        (tr("Peak tension, {}"), result.cable_forces_kn, "kN"),
        (tr("Peak force, {}"), result.brake_forces_kn, "kN"),
        (tr("Stroke, {}"), result.brake_strokes, "m"),
        (tr("Broken, {}"), result.broken or {"all parts": 0}, ""),
        (tr("Energy, {}"), result.energy_kj, "kJ"),
    )
    for text, values, unit in groups:
        rows += [(text.format(tr(name.replace("_", " "))), value, unit) for name, value in values.items()]
    return [*rows, (tr("Error in the energy balance"), 100 * result.energy_error, "%")]


class _Value(Column):
    def text(self, value: object) -> str:
        return f"{_rounded(round(value, 3)) + 0:g}" if isinstance(value, float) else super().text(value)


def figure_table(name: str, *headings: str) -> Table:
    """Return an empty table for rows of a name, one value for each of `headings`, and a unit."""
    return Table(figure_columns(*headings), name)


def figure_columns(*headings: str) -> list[Column]:
    return [Column(tr("Simulated figure")), *map(_Value, headings), Column(tr("Unit"))]


def _rounded(value: float) -> float:
    """Return `value` to three figures, which is all that a simulation deserves, but to no less than whole units."""
    return float(round(value) if abs(value) >= 1000 else f"{value:.3g}")
