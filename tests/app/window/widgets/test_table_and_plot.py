import csv
import zipfile

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QImage
from python_calamine import CalamineWorkbook

from talusnet.app.window.widgets import Column, Plot, Table, label, theme

ROWS = [(10.0, "=1+1"), (None, "sent back"), (-9.123456, "<b>over</b>")]


@pytest.fixture
def table(desktop, qtbot):
    table = Table([Column("Speed", unit="m/s", format=".1f"), Column("Outcome")], name="impacts")
    qtbot.addWidget(table)
    table.set_rows(ROWS)
    table.show()
    return table


@pytest.fixture
def plot(desktop, qtbot):
    plot = Plot("Chance", "Speed (m/s)", "Probability", log_y=True)
    qtbot.addWidget(plot)
    plot.line([1, 2], [0.01, 0.1], name="fitted")
    plot.show()
    return plot


def test_numbers_sort_as_numbers_with_gaps_last_and_rows_keep_their_own_numbers(table, qtbot):
    table.view.sortByColumn(0, Qt.SortOrder.AscendingOrder)
    model = table.view.model()
    assert [model.index(row, 0).data() for row in range(3)] == ["-9.1", "10.0", "–"]
    table.view.selectRow(0)
    with qtbot.waitSignal(table.activated) as signal:
        qtbot.keyClick(table.view, Qt.Key.Key_Return)
    assert signal.args == [2]
    table.set_rows([*ROWS, (-20.0, "")])
    assert table.current_row == 2


def test_a_copy_has_every_digit_and_no_formula(table, desktop, qtbot):
    qtbot.keyClick(table.view, Qt.Key.Key_C, Qt.KeyboardModifier.ControlModifier)
    assert desktop.clipboard().text() == "Speed (m/s)\tOutcome\n10.0\t'=1+1\n\tsent back\n-9.123456\t<b>over</b>\n"


def test_a_workbook_holds_numbers_and_text_but_no_formula(table, answer_path, tmp_path):
    answer_path(path := tmp_path / "impacts.xlsx")
    table.export()
    assert CalamineWorkbook.from_path(path).get_sheet_by_index(0).to_python()[1] == [10, "=1+1"]
    with zipfile.ZipFile(path) as book:
        assert b"<f>" not in book.read("xl/worksheets/sheet1.xml")


def test_a_failed_export_is_explained(table, answer_path, problems, tmp_path):
    answer_path(tmp_path / "missing" / "impacts.csv")
    table.export()
    assert "impacts.csv: No such file" in problems[0]


def test_a_chart_exports_its_picture_and_its_numbers(plot, answer_path, tmp_path):
    for name in ("chart.png", "chart.csv"):
        answer_path(tmp_path / name)
        plot.export()
    assert QImage(str(tmp_path / "chart.png")).size() == plot.size() * 2
    rows = list(csv.reader((tmp_path / "chart.csv").read_text("utf-8-sig").splitlines()))
    assert rows == [["Series", "Speed (m/s)", "Probability"], ["fitted", "1.0", "0.01"], ["fitted", "2.0", "0.1"]]


def test_points_and_markers_take_data_units_on_a_logarithmic_axis(plot):
    assert plot.marker(y=0.01, label="{target}").value() == pytest.approx(-2)
    assert plot.points([1], [0.001]).getData()[1] == pytest.approx([-3])


def test_labels_show_markup_as_typed(desktop):
    assert label("<b>Road</b>").textFormat() == Qt.TextFormat.PlainText


@pytest.mark.parametrize("dark", [False, True])
def test_text_has_the_contrast_that_wcag_asks_for(desktop, monkeypatch, dark):
    monkeypatch.setattr(theme, "is_dark", dark)

    def luminance(role):
        channels = np.array(theme.colour(role).getRgbF()[:3])
        linear = np.where(channels <= 0.04045, channels / 12.92, ((channels + 0.055) / 1.055) ** 2.4)
        return linear @ [0.2126, 0.7152, 0.0722] + 0.05

    for ink in ("text", "muted", "accent", "ready", "warning", "error"):
        for paper in ("window", "surface", "selection"):
            low, high = sorted((luminance(ink), luminance(paper)))
            assert high / low >= 4.5, (ink, paper)
