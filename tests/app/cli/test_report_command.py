import json

import docx
import pytest
from pypdf import PdfReader

from talusnet.app.cli import main
from talusnet.app.view3d import opengl_problem
from talusnet.core.study import StudyStore

SMALL = """
loading = { speed = { law = "lognormal", mean = 14, cov = 0.7 }, angle = 10, mass = 150 }
fence = { tree_spacing = 4, bar_offset = 0.5, height = 1.5 }
plan = { points = 3 }
"""
RATED = """
rating = { energy_kj = 500, height = 4 }
[site]
event_rate = 0.1
threshold_mass = 300
pareto_shape = 2
speed = { p95 = 14, p99 = 17 }
height = { p95 = 1, p99 = 1.5 }
"""


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    """A study that `report` itself has simulated, from text."""
    folder = tmp_path_factory.mktemp("report")
    (folder / "small.toml").write_text(SMALL)
    options = ["--out", str(folder / "impacts.csv"), "--table", "impacts", "--save", str(folder / "small.talus")]
    assert main(["report", str(folder / "small.toml"), *options]) == 0
    return folder / "small.talus"


def test_a_study_in_text_is_simulated_first(saved):
    header, *rows = saved.with_name("impacts.csv").read_text("utf-8-sig").splitlines()
    assert header.startswith("No.,Speed (m/s)") and len(rows) == 3


def test_a_saved_study_gives_stills_and_frames_and_is_left_as_it_was(saved, tmp_path, capsys):
    before, files = saved.read_bytes(), [str(tmp_path / "report.pdf"), str(tmp_path / "impact.pvd")]
    assert main(["report", str(saved), "--out", files[0], "--out", files[1], "--json"]) == 0
    printed = json.loads(capsys.readouterr().out)
    assert printed["files"] == files and "The governing impact" in printed["sections"]
    assert sum(len(page.images) for page in PdfReader(files[0]).pages) == (0 if opengl_problem() else 2)
    assert list((tmp_path / "impact_frames").glob("fence_*.vtp"))
    assert saved.read_bytes() == before


def test_with_no_opengl_the_report_says_why_it_has_no_stills(saved, tmp_path, monkeypatch):
    monkeypatch.setattr("talusnet.app.view3d._stills.opengl_problem", lambda: "This computer has no OpenGL.")
    assert main(["report", str(saved), "--out", str(tmp_path / "report.docx")]) == 0
    paragraphs = [item.text for item in docx.Document(tmp_path / "report.docx").paragraphs]
    assert "There are no 3D pictures. This computer has no OpenGL." in paragraphs


def test_a_saved_study_that_has_changed_is_refused(saved, tmp_path, capsys):
    changed = tmp_path / "changed.talus"
    with StudyStore.open(saved, read_only=True) as store:
        store.save(store.project().changed("fence.height", 2))
        store.copy_to(changed)
    assert main(["report", str(changed), "--out", str(tmp_path / "report.pdf")]) == 2
    message = capsys.readouterr().err
    assert all(words in message for words in ("changed.talus", "out of date", "talusnet run"))
    assert not (tmp_path / "report.pdf").exists()


def test_a_site_and_a_rating_need_no_simulation(tmp_path, capsys):
    (tmp_path / "kit.toml").write_text(RATED)
    assert main(["report", str(tmp_path / "kit.toml"), "--out", str(tmp_path / "tables.xlsx")]) == 0
    assert "Simulating" not in capsys.readouterr().err
    assert main(["report", str(tmp_path / "kit.toml"), "--out", str(tmp_path / "impact.pvd")]) == 2
    assert "There are no frames" in capsys.readouterr().err


@pytest.mark.parametrize(("name", "words"), [("report.txt", ".pdf, .docx"), ("none/report.pdf", "no folder")])
def test_a_bad_target_is_refused_before_any_simulation(tmp_path, capsys, name, words):
    assert main(["report", "--example", "vaujany", "--out", str(tmp_path / name)]) == 2
    message = capsys.readouterr().err
    assert words in message and "Simulating" not in message
