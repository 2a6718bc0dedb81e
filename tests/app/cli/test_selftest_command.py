import io
import json

import pytest
from PIL import Image

from talusnet.app import _self_test
from talusnet.app.cli import _selftest, main
from talusnet.app.view3d import opengl_problem
from talusnet.core import __version__


@pytest.fixture
def only_3d(monkeypatch):
    monkeypatch.setattr(_selftest, "SUBJECTS", {"3D picture": _self_test.SUBJECTS["3D picture"]})


def test_the_whole_self_test_passes_and_prints_one_document(capsys):
    if problem := opengl_problem():
        pytest.skip(problem)
    assert main(["selftest", "--json"]) == 0
    record = json.loads(capsys.readouterr().out)
    assert list(record) == ["verdict", "version", "date", "machine", "instruction_set", "checks"]
    assert (record["verdict"], record["version"]) == ("passed", __version__)
    assert {check["subject"] for check in record["checks"]} == set(_self_test.SUBJECTS)
    assert list(record["checks"][0]) == ["subject", "quantity", "expected", "found", "tolerance", "verdict", "note"]


def test_no_opengl_is_reported_as_such(only_3d, monkeypatch, capsys):
    monkeypatch.setenv("TALUSNET_NO_3D", "1")
    assert main(["selftest"]) == 0
    printed = capsys.readouterr().out
    assert "not run" in printed and "3D is switched off" in printed and "Passed" not in printed


def test_a_blank_picture_fails_with_exit_code_1(only_3d, monkeypatch, capsys):
    blank = io.BytesIO()
    Image.linear_gradient("L").resize((480, 300)).save(blank, "PNG")
    monkeypatch.setattr(_self_test, "opengl_problem", lambda: None)
    monkeypatch.setattr(_self_test, "render_scene", lambda scene, size: blank.getvalue())
    assert main(["selftest"]) == 1
    assert "FAILED: 1 of 2 checks" in capsys.readouterr().out
