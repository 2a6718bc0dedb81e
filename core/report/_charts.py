"""Charts for paper. Matplotlib is imported only when one is drawn."""

import io
import threading
from collections.abc import Callable, Sequence
from functools import cache, partial
from typing import TYPE_CHECKING, Any

import numpy as np

from talusnet.core.loading import Marginal
from talusnet.core.report._content import TEXT_WIDTH, Picture
from talusnet.core.risk import Chart
from talusnet.resources import resource_path

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.axis import Axis

Painter = Callable[["Axes"], None]

# Okabe and Ito's colours, which stay apart for colour-blind readers.
BLUE, RED, GREEN, ORANGE, GREY, INK = "#0072b2", "#d55e00", "#009e73", "#e69f00", "#9aa5b1", "#1f2730"
_STYLE: dict[Any, Any] = {
    "font.family": "Inter",
    "font.size": 8,
    "text.color": INK,
    "text.parse_math": False,
    "axes.titlesize": 8.5,
    "axes.edgecolor": "#6b7783",
    "axes.linewidth": 0.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "grid.color": "#e3e8ed",
    "grid.linewidth": 0.5,
    "lines.linewidth": 1.4,
    "legend.fontsize": 7.5,
    "legend.edgecolor": "none",
    "legend.framealpha": 0.85,
    "svg.fonttype": "none",
}
_drawing = threading.Lock()  # Matplotlib's settings are shared by all threads


def figure(caption: str, painters: Sequence[Painter], *, height: float, shared_legend: bool = False) -> Picture:
    """Return panels side by side, in rows `height` points tall."""
    return Picture(caption, partial(_draw, painters, height, shared_legend))


@cache
def _load_font() -> None:
    from matplotlib.font_manager import fontManager

    fontManager.addfont(resource_path("fonts", "Inter-Regular.ttf"))


def _draw(painters: Sequence[Painter], height: float, shared_legend: bool) -> str:
    from matplotlib import style
    from matplotlib.figure import Figure

    columns = 2 if len(painters) == 4 else min(len(painters), 3)
    rows = -(-len(painters) // columns)
    text = io.StringIO()
    with _drawing, style.context(["default", _STYLE]):
        _load_font()
        page = Figure(figsize=(TEXT_WIDTH / 72, rows * height / 72), layout="constrained")
        keys: dict[str, Any] = {}
        for place, paint in enumerate(painters, 1):
            axes = page.add_subplot(rows, columns, place)
            paint(axes)
            handles, names = axes.get_legend_handles_labels()
            keys |= dict(zip(names, handles, strict=True))
            if len(names) > 1 and not shared_legend:
                axes.legend()
        if keys and shared_legend:
            page.legend(
                list(keys.values()), list(keys), loc="outside lower center", ncols=len(keys) if len(keys) <= 5 else 4
            )
        page.savefig(text, format="svg", metadata={"Date": None})
    return text.getvalue()


def label_log_axis(axis: "Axis") -> None:
    """Write plain numbers along a logarithmic axis, with more of them where it spans few decades."""
    from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter

    low, high = axis.get_view_interval()
    decades = np.log10(high / low)
    axis.set_major_locator(
        MaxNLocator(5) if decades < 0.7 else LogLocator(subs=(1, 2, 5) if decades < 2.3 else (1,), numticks=8)
    )
    axis.set_major_formatter(FuncFormatter(lambda value, _: _tick(value)))
    axis.set_minor_formatter(NullFormatter())


def _tick(value: float) -> str:
    mantissa, exponent = f"{value:.1e}".split("e")
    return f"{value:,g}" if 0.01 <= value < 1e6 else f"{float(mantissa):g}e{int(exponent)}"


def paint_chart(axes: "Axes", chart: Chart) -> None:
    """Draw a chart of the yearly calculation."""
    dashes, marks = iter(("--", ":", "-.")), {"This fence": (RED, "D"), "Survey": (GREY, ".")}
    for series in chart.series:
        if series.style == "points":
            colour, marker = marks.get(series.name, (INK, "o"))
            axes.plot(series.x, series.y, marker, color=colour, markersize=4.5, label=series.name)
        elif series.style == "dashed":
            axes.plot(series.x, series.y, next(dashes, "--"), color="#6b7783", linewidth=1, label=series.name)
        else:
            axes.plot(series.x, series.y, color=BLUE, label=series.name)
    axes.set(title=chart.title, xlabel=chart.x_label, ylabel=chart.y_label)
    for is_log, scale, axis in ((chart.log_x, axes.set_xscale, axes.xaxis), (chart.log_y, axes.set_yscale, axes.yaxis)):
        if is_log:
            scale("log")
            label_log_axis(axis)


def paint_law(axes: "Axes", law: Marginal, values: np.ndarray | None, label: str) -> None:
    low, high = law.quantile([0.0005, 0.9995])
    if values is not None:
        low, high = min(low, values.min()), max(high, values.max())
        bins = int(np.clip(np.sqrt(len(values)), 5, 40))
        axes.hist(values, bins, range=(low, high), density=True, histtype="stepfilled", color="#cfd7df")
    margin = 0.03 * (high - low)
    points = np.linspace(low - margin, high + margin, 240)
    axes.plot(points, law.pdf(points), color=BLUE)
    axes.set(xlabel=label, yticks=[], ylim=(0, None))
    axes.spines["left"].set_visible(False)
