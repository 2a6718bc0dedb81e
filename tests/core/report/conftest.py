import io

import docx
import pytest
from pypdf import PdfReader

from talusnet.core import impact as impacts
from talusnet.core.impact import ImpactResult, Mode
from talusnet.core.report import write_report
from talusnet.core.study import Project, Study, StudyStore, run_study

# So rare beyond its largest block that those left out cannot tip a verdict.
SITE = {"event_rate": 0.1, "threshold_mass": 300, "pareto_shape": 12, "largest_mass": 600}


@pytest.fixture
def limit(monkeypatch):
    """Replaces the solver by a fence that stops blocks up to `limit["speed"]`, with 10 kN on a tree for each m/s."""
    state = {"speed": 9.7}

    def solve(setup, impact, *, cancelled=None, record=False):
        margin = (impact.speed - state["speed"]) / 10
        mode, forces = Mode.THROUGH if margin > 0 else Mode.SENT_BACK, {"left tree": 10 * impact.speed}
        return ImpactResult(impact=impact, mode=mode, G=margin, peak_force_kn=impact.speed, support_forces_kn=forces)

    monkeypatch.setattr(impacts, "simulate_impact", solve)
    return state


@pytest.fixture
def project():
    loading = {"speed": {"law": "lognormal", "mean": 6.42, "cov": 0.25}, "angle": 30, "mass": 600, "height": 1.0}
    return Project(Study(loading=loading, site=SITE, fence={"tree_spacing": 8, "bar_offset": 1}))


@pytest.fixture
def rated():
    site = SITE | {"speed": {"p95": 14, "p99": 17}, "height": {"p95": 1, "p99": 1.5}}
    return Project(Study(site=site, rating={"energy_kj": 500, "height": 4}))


@pytest.fixture
def finished(limit):
    """Call it with a project for a store that holds its result."""
    stores = []

    def run(project):
        stores.append(StudyStore())
        run_study(project, stores[-1], workers=1)
        return stores[-1]

    yield run
    for store in stores:
        store.close()


@pytest.fixture
def text_of():
    """Call it with a PDF or a DOCX file for its text on one line; `pages` picks some of a PDF's."""

    def read(path, pages=slice(None)):
        if path.suffix == ".pdf":
            parts = [page.extract_text() for page in PdfReader(io.BytesIO(path.read_bytes())).pages[pages]]
        else:
            parts = [item.text for item in docx.Document(path).element.xpath("//w:p")]
        return " ".join(" ".join(parts).split())

    return read


@pytest.fixture
def table_of(tmp_path):
    """Call it with a project, a store and a key for the rows of that table, as exported."""
    from python_calamine import CalamineWorkbook

    def export(project, store, key):
        write_report(project, store, tmp_path / "table.xlsx", table=key)
        return CalamineWorkbook.from_path(tmp_path / "table.xlsx").get_sheet_by_name(key).to_python()

    return export
