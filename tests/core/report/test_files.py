"""The files themselves, read back by other libraries."""

import csv
import datetime
import hashlib
import io
import zipfile
from dataclasses import replace
from threading import Event

import docx
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image
from pypdf import PdfReader
from python_calamine import CalamineWorkbook

from talusnet.core import InputError, __version__
from talusnet.core.impact import evidence
from talusnet.core.report import outline_report, write_report
from talusnet.core.report._content import Table
from talusnet.core.study import (
    Attachment,
    FaceQuestion,
    SizeQuestion,
    SweepQuestion,
    ZoneQuestion,
    answer_question,
    assess_study,
    stored_result,
)
from talusnet.core.trajectories import read_crossings

MARKUP = '#panic("x") *b* _i_ $x^2$ <w:p/> &amp; @ref \\ // M_x'


def test_both_formats_hold_the_whole_study(project, finished, tmp_path, text_of):
    source = tmp_path / "line.csv"
    rows = [f"{5 + n % 7 * 0.7:.1f},{20 + n % 11 * 2},600" for n in range(60)]
    source.write_text("\n".join(["speed [m/s],angle [deg],mass [kg]", *rows, ",30,600"]))
    project = project.with_crossings(read_crossings(source)).changed("loading", {"height": 1.0})
    project = project.changed("plan", {"method": "monte_carlo", "samples": 64, "seed": 4711})
    project = project.changed("report", {"project": "P-17", "client": "Commune de Vaujany", "author": "The office"})
    store = finished(project)
    for question in (
        FaceQuestion(rows=1, columns=3),
        SizeQuestion(steps=2),
        ZoneQuestion(rows=1),
        SweepQuestion(field="fence.height", low=3, high=4, steps=2),
    ):
        answer_question(project, question, store, workers=1)
    paths = [tmp_path / "report.pdf", tmp_path / "report.docx"]
    assert write_report(project, store, *paths, date=datetime.date(2031, 5, 4))

    outline, result, risk = outline_report(project, store), stored_result(project, store), assess_study(project, store)
    checks = evidence(project.study.setup)
    assert not outline.left_out
    for words in (
        outline.verdict,
        "P-17",
        "Commune de Vaujany",
        "2031-05-04",
        "90 % interval",
        "UNI 11211-4",
        "Page 1 of",
    ):
        assert words in text_of(paths[0], slice(1))
    for path in paths:
        text = text_of(path).replace(" ", "")  # lines break at hyphens
        for words in (
            *(f"{number} {title}" for number, title in enumerate(outline.sections, 1)),
            *result.warnings,
            *risk.warnings,
            *risk.assumptions,
            *checks.checked,
            *checks.not_checked,
            *(f"Rows left out 1: {reason}" for reason in project.crossings.left_out),
            hashlib.sha256(source.read_bytes()).hexdigest(),
            f"Talusnet {__version__}",
            "Seed 4711",
            "There are no 3D pictures",
        ):
            assert words.replace(" ", "") in text
    assert len(docx.Document(paths[1]).inline_shapes) == text_of(paths[0]).count("Figure ")


def test_the_users_text_stays_text(rated, tmp_path, text_of):
    rated = rated.changed("title", MARKUP).changed("report.client", "Grüße\x00\x1b aus\u202e Łódź")
    rated = rated.changed("rating.name", "=1+1").changed(
        "rating.zones", [{"name": "@SUM(A1)", "capacity": 1, "area": 1}]
    )
    paths = [tmp_path / f"report.{suffix}" for suffix in ("pdf", "docx", "xlsx", "csv")]
    write_report(rated, None, *paths)
    for path in paths[:2]:
        assert all(words in text_of(path) for words in (MARKUP, "Grüße aus Łódź", "=1+1", "@SUM(A1)"))
    book = CalamineWorkbook.from_path(paths[2])
    assert ["Rating", "=1+1: MEL 500 kJ, height 4 m."] in book.get_sheet_by_name("summary").to_python()
    with zipfile.ZipFile(paths[2]) as archive:
        assert not any(b"<f>" in archive.read(name) for name in archive.namelist())
    cells = [cell for row in csv.reader(paths[3].read_text("utf-8-sig").splitlines()) for cell in row]
    assert "'@SUM(A1)" in cells
    assert not [cell for cell in cells if cell.startswith(("=", "@"))]


def test_a_logo_is_printed_and_a_damaged_one_is_named(rated, tmp_path):
    logo = io.BytesIO()
    Image.new("CMYK", (3000, 300)).save(logo, "JPEG")
    rated = replace(rated, files={"logo": Attachment("logo.jpg", logo.getvalue())})
    write_report(rated, None, tmp_path / "report.pdf")
    assert len(PdfReader(tmp_path / "report.pdf").pages[0].images) == 1
    damaged = replace(rated, files={"logo": Attachment("logo.jpg", logo.getvalue()[:300])})
    with pytest.raises(InputError, match="logo.jpg is damaged") as caught:
        write_report(damaged, None, tmp_path / "report.pdf")
    assert caught.value.field == "report.logo"


def test_a_spreadsheet_holds_every_impact_unrounded(project, finished, table_of):
    project = project.changed("plan", {"method": "monte_carlo", "samples": 500})
    store = finished(project)
    header, *rows = table_of(project, store, "impacts")
    speeds = [item.impact.speed for item in stored_result(project, store).impacts]
    assert [row[header.index("Speed (m/s)")] for row in rows] == pytest.approx(speeds, rel=1e-14)


def test_nothing_is_written_for_a_wrong_name_or_once_cancelled(rated, tmp_path):
    with pytest.raises(InputError, match=r"\.pdf, \.docx"):
        write_report(rated, None, tmp_path / "tables.csv", tmp_path / "report.odt")
    with pytest.raises(InputError, match="no table 'impact'. Its tables are summary, site"):
        write_report(rated, None, tmp_path / "tables.csv", table="impact")
    cancelled = Event()
    cancelled.set()
    assert not write_report(rated, None, tmp_path / "tables.csv", cancelled=cancelled)
    assert not list(tmp_path.iterdir())


@given(st.lists(st.tuples(st.text(), st.text(max_size=300), st.text()), max_size=5))
def test_any_table_fills_the_page_with_text_that_xml_takes(rows):
    table = Table("key", "Caption", ("A", "B", "C"), rows, formulas=(1,))
    assert sum(table.widths()) == pytest.approx(1) and min(table.widths()) > 0.02
    paragraph = docx.oxml.OxmlElement("w:t")
    for row in rows:
        assert len(table.runs(row[0], 0)) == 1
        paragraph.text = "".join(table.runs(row[1], 1))


def test_symbols_get_subscripts_but_study_keys_do_not():
    table = Table("key", "Caption", ("Rule",), [], formulas=(0,))
    assert table.runs("E_d ≤ MEL / γ_E,MEL of rating.energy_kj", 0) == [
        "E",
        "d",
        " ≤ MEL / γ",
        "E,MEL",
        " of rating.energy_kj",
    ]
