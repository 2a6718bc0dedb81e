import docx
import pytest
from PIL import Image

from talusnet.core.study import Project, Study

SITE = {
    "event_rate": 0.1,
    "threshold_mass": 300,
    "pareto_shape": 2,
    "speed": {"p95": 14, "p99": 17},
    "height": {"p95": 1, "p99": 1.5},
}


@pytest.fixture
def panel(window, qtbot):
    window.document.start(Project(Study(site=SITE, rating={"energy_kj": 500, "height": 4})))
    panel = window.show_step("report")
    qtbot.waitUntil(panel.buttons["pdf"].isEnabled, timeout=30_000)
    return panel


def test_what_the_user_enters_reaches_the_document(panel, qtbot, type_in, answer_path, tmp_path):
    assert "Design checks" in panel.sections.text() and "has not been simulated" in panel.left_out.text()
    assert not panel.buttons["pvd"].isEnabled()
    type_in(panel.cover.fields["report.client"], "<b>The commune</b>")
    Image.new("RGB", (200, 80), "teal").save(tmp_path / "logo.png")
    assert panel.take_file(tmp_path / "logo.png")
    answer_path(tmp_path / "report.docx")
    panel.buttons["docx"].click()
    assert panel.cancel.isVisible() and not panel.buttons["pdf"].isEnabled()
    qtbot.waitUntil(panel.open.isVisible, timeout=60_000)
    document = docx.Document(tmp_path / "report.docx")
    assert "Client\t<b>The commune</b>" in [item.text for item in document.paragraphs]
    logo = document.inline_shapes[0]
    assert logo.width / logo.height == pytest.approx(2.5, rel=1e-3)


def test_a_bad_logo_or_target_gets_a_message(panel, qtbot, answer_path, problems, tmp_path):
    (tmp_path / "logo.png").write_text("not a picture")
    answer_path(tmp_path / "logo.png")
    panel.cover.choose.click()
    assert "not a PNG or JPEG" in problems[0] and not panel.document.project.files
    answer_path(tmp_path / "gone" / "tables.xlsx")
    panel.buttons["xlsx"].click()
    qtbot.waitUntil(lambda: len(problems) == 2, timeout=30_000)
    assert "tables.xlsx" in problems[1] and panel.buttons["xlsx"].isEnabled() and not panel.open.isVisible()


def test_export_waits_for_a_current_result(window, qtbot):
    loading = {"speed": 3, "angle": 10, "mass": 150}
    document, fence = window.document, {"tree_spacing": 4, "bar_offset": 0.5, "height": 1.5}
    document.start(Project(Study(loading=loading, fence=fence)))
    panel = window.show_step("report")
    qtbot.waitUntil(lambda: "nothing to report" in "".join(panel.problem.texts), timeout=30_000)
    document.run.start()
    qtbot.waitUntil(panel.buttons["pvd"].isEnabled, timeout=60_000)
    document.edit("fence.height", 2)
    qtbot.waitUntil(lambda: not any(item.isEnabled() for item in panel.buttons.values()))
