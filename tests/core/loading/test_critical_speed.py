import numpy as np
import pytest

from talusnet.core.loading import Loading

LAW = Loading(speed={"law": "normal", "mean": 10, "std": 1}, angle=30, mass=100).resolve()
SIMULATED = np.array([[-2.0], [2.0]])


def test_a_safe_island_above_failing_speeds_is_no_critical_speed():
    assert LAW.critical_speed(lambda x: (x[:, 0] - 1) ** 2 - 0.04, SIMULATED).speed is None


def test_failure_below_the_simulated_speeds_does_not_hide_the_limit():
    assert LAW.critical_speed(lambda x: (x[:, 0] + 3) * (x[:, 0] - 1), SIMULATED).speed == pytest.approx(11, abs=0.01)
