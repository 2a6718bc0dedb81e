import numpy as np
import pytest

from talusnet.core.solver import instruction_sets, solve_case, verify_cases
from talusnet.resources import resource_path

CASES = sorted(path.name for path in resource_path("verification").iterdir() if path.is_dir())


@pytest.mark.parametrize("case", CASES)
@pytest.mark.parametrize("instruction_set", instruction_sets())
def test_case_agrees_with_yade(case, instruction_set, monkeypatch):
    monkeypatch.setenv("TALUSNET_SIMD", instruction_set)
    checks = list(verify_cases([case]))
    assert len(checks) >= 3
    assert [check for check in checks if not check.passed] == []


def test_double_precision_agrees_with_yade():
    result = solve_case(resource_path("verification", "panel-perforate-large"), double=True)
    assert result["vectorised_links"] == 0
    assert result["G"] == pytest.approx(0.8087, abs=0.015)
    assert result["peak_force"] == pytest.approx(39740, rel=0.03)


def test_tails_slip_as_far_as_in_yade():
    result = solve_case(resource_path("verification", "fence-stop"))
    assert result["laws"]["tail"]["max_permanent_elongation"] == pytest.approx(0.06259, rel=0.01)
    assert result["vectorised_links"] > 0.95 * result["links"]


def test_wire_follows_yade_through_slack_reloading_and_rupture(tmp_path):
    folder = resource_path("verification", "link-cycle")
    solve_case(folder, tmp_path)
    ours, theirs = (np.loadtxt(place / "history.csv", delimiter=",", skiprows=1) for place in (tmp_path, folder))
    assert ours == pytest.approx(theirs, abs=1e-4)


def test_start_of_the_full_fence_agrees_with_yade(shared):
    result = solve_case(shared / "data" / "yade" / "full-fence-timing")
    assert result["G"] == pytest.approx(0.99981326, abs=1e-6)
    assert result["peak_force"] == pytest.approx(362.42, rel=0.01)
