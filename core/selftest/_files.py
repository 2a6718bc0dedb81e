"""Checks that files can be read and written, which rests on libraries and on child processes."""

import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from talusnet.core.report import write_report
from talusnet.core.selftest._published import published_project, published_result
from talusnet.core.selftest._record import Check, equal, near
from talusnet.core.study import StudyStore, stored_result
from talusnet.core.trajectories import read_crossings


def workbook(folder: Path) -> Iterator[Check]:
    from xlsxwriter import Workbook

    path = folder / "vitesses à la clôture.xlsx"
    with Workbook(path) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["Speed (km/h)", "Angle (deg)", "Mass (kg)"])
        for row in range(1, 40):
            sheet.write_row(row, 0, [3.6 * row, 20 + row % 7, 476])
    speeds = np.asarray(read_crossings(path).speed)
    yield equal("rows read", 39, len(speeds))
    yield near("mean speed from km/h, m/s", 20, speeds.mean(), absolute=1e-9)


def study_file(folder: Path) -> Iterator[Check]:
    path = folder / "étude.talus"
    with StudyStore.create(path, published_project()) as store:
        saved = published_result(folder, store)
    with StudyStore.open(path) as store:
        result = stored_result(store.project(), store)
    found = result.failure_probability if result else "no result"
    yield equal("failure probability, saved and reopened", saved.failure_probability, found)


def report(folder: Path) -> Iterator[Check]:
    from docx import Document

    pdf, docx = folder / "résumé.pdf", folder / "résumé.docx"
    with StudyStore() as store:
        published_result(folder, store)
        write_report(published_project(), store, pdf, docx)
    data = pdf.read_bytes()
    whole = data.startswith(b"%PDF-") and data.rstrip().endswith(b"%%EOF")
    yield equal("the PDF is whole and holds its fonts", "yes", "yes" if whole and b"/FontFile" in data else "no")
    text = " ".join(Document(str(docx)).element.xpath("//w:t/text()"))
    stated = re.search(r"\b1\.84?\s%", text)
    yield equal("the DOCX states the probability above", "yes", "yes" if stated else "no")
