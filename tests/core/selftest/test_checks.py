import json
import math
import shutil
import threading
from dataclasses import replace

import pytest

from talusnet.core import selftest, solver
from talusnet.core.selftest import SUBJECTS, Check, Verdict, _published, _record, _solver, equal, run_checks


def good(folder):
    yield equal("wires", 3, 3)


def absent(folder):
    yield Check(quantity="picture", expected="yes", found="no", verdict=Verdict.NOT_RUN, note="No driver.")


@pytest.mark.parametrize("subject", [name for name in SUBJECTS if SUBJECTS[name] is not _solver.against_yade])
def test_a_sound_copy_passes(subject):
    record = run_checks({subject: SUBJECTS[subject]})
    assert record.verdict == "passed", record.to_text()


def test_a_solver_that_strays_from_yade_fails(monkeypatch, tmp_path):
    from talusnet.core.solver import _verify

    case = shutil.copytree(_verify.resource_path("verification", "link-cycle"), tmp_path / "case")
    reference = json.loads((case / "result.json").read_text())
    reference["peak_force"][0] *= 1.01
    (case / "result.json").write_text(json.dumps(reference))
    monkeypatch.setattr(_verify, "resource_path", lambda *parts: case)
    monkeypatch.setattr(_solver, "verify_cases", lambda: solver.verify_cases(["link-cycle"]))
    record = run_checks({"Solver": _solver.against_yade})
    assert [check.verdict for check in record.checks] == ["failed", "passed", "passed"]
    assert record.headline.startswith("FAILED: 1 of 3")


def test_a_wrong_probability_fails(monkeypatch):
    monkeypatch.setattr(_published, "_RESPONSES", (-0.495, -0.516, -0.438, -0.258, 0.55))
    failed = [c.quantity for c in run_checks({"": _published.collocation}).checks if c.verdict is Verdict.FAILED]
    assert failed == ["failure probability, %", "critical speed, m/s"]


@pytest.mark.parametrize(("found", "passes"), [(100.9, True), (99.1, True), (101.1, False), (math.nan, False)])
def test_the_tolerance_is_the_one_printed(found, passes):
    check = _record.near("force", 100, found, relative=0.01)
    assert (check.tolerance, check.verdict is Verdict.PASSED) == ("1 %", passes)


def test_an_error_fails_its_subject_and_the_rest_still_run():
    def broken(folder):
        yield from good(folder)
        raise ImportError("DLL load failed")

    record = run_checks({"First": broken, "Second": good})
    assert [(check.subject, check.verdict) for check in record.checks] == [
        ("First", "passed"),
        ("First", "failed"),
        ("Second", "passed"),
    ]
    assert "First: ImportError: DLL load failed" in record.to_text()


def test_a_check_that_could_not_run_is_never_a_pass():
    record = run_checks({"Wires": good, "3D": absent})
    assert record.verdict == "incomplete"
    assert "3D: No driver." in record.to_text()
    assert replace(record, checks=()).verdict == "incomplete"


def test_the_record_names_the_instruction_set_that_was_used(monkeypatch):
    monkeypatch.setenv("TALUSNET_SIMD", "portable")
    assert "Instruction set  portable" in run_checks({"Wires": good}).to_text()


def test_cancelling_gives_no_record_and_leaves_no_folder():
    cancelled, folders = threading.Event(), []

    def subject(folder):
        folders.append(folder)
        yield from good(folder)

    assert (
        selftest.run_checks({"A": subject, "B": subject}, cancelled=cancelled, progress=lambda _: cancelled.set())
        is None
    )
    assert folders and not any(folder.exists() for folder in folders)
