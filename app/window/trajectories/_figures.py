"""The table of means and percentiles."""

from collections.abc import Mapping

from talusnet.app.window.trajectories._quantities import heading_of
from talusnet.app.window.widgets import Column, Table, tr
from talusnet.core.trajectories import Statistics


class FiguresTable(Table):
    def __init__(self) -> None:
        columns = [
            Column(tr("Quantity"), tip=tr("Energy is translational; the total includes rotation.")),
            Column(tr("Mean"), format=".5g"),
            Column(tr("CoV"), format=".2f", tip=tr("Standard deviation over the mean")),
            Column(tr("95 %"), format=".5g", tip=tr("95th percentile: one block in 20 exceeds it")),
            Column(tr("99 %"), format=".5g", tip=tr("99th percentile: one block in 100 exceeds it")),
        ]
        super().__init__(columns, name=tr("percentiles"))

    def show_figures(self, figures: Mapping[str, Statistics]) -> None:
        self.set_rows(
            (heading_of(name), _rounded(item.mean), _cov(item), _rounded(item.p95), _rounded(item.p99))
            for name, item in figures.items()
        )
        # The table is short, so it is shown whole and the page scrolls.
        height = self.view.horizontalHeader().sizeHint().height() + self.view.verticalHeader().length()
        self.view.setMinimumSize(sum(self.view.widths) + 4, height + 4)


def _rounded(value: float) -> float:
    return round(float(f"{value:.4g}"), 3) + 0.0


def _cov(item: Statistics) -> float | None:
    # Around a mean of zero, as for the angle in plan, the ratio says nothing.
    return item.cov if item.cov is not None and item.cov < 10 else None
