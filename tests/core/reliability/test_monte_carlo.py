import numpy as np
import pytest
from scipy.stats import norm

from talusnet.core.reliability import MonteCarlo


def plane(x):
    return (x[:, 0] + x[:, 1]) / np.sqrt(2) - 1.5


def test_the_interval_holds_the_truth():
    runs = [MonteCarlo(3, seed=seed, max_calls=512).run(plane) for seed in range(20)]
    assert sum(run.interval[0] < norm.sf(1.5) < run.interval[1] for run in runs) >= 18
    assert np.mean([run.probability for run in runs]) == pytest.approx(norm.sf(1.5), rel=0.05)
    assert runs[0].importance[2] < min(runs[0].importance[:2]) / 2


def test_a_longer_run_asks_only_for_what_a_shorter_one_lacks():
    asked = []
    MonteCarlo(2, max_calls=100).run(lambda x: asked.append(x) or plane(x))
    resumed, done = MonteCarlo(2, max_calls=300), np.vstack(asked)[::-1]
    resumed.tell(done, plane(done))
    estimate = resumed.run(lambda x: asked.append(x) or plane(x))
    assert len(np.vstack(asked)) == 300
    assert estimate.history == MonteCarlo(2, max_calls=300).run(plane).history


def test_no_failure_gives_the_exact_binomial_bound():
    estimate = MonteCarlo(2, max_calls=200).run(lambda x: -np.ones(len(x)))
    assert estimate.interval == pytest.approx((0, 1 - 0.05 ** (1 / 200)))
    assert "None of the 200" in estimate.warnings[0]


def test_undecided_runs_count_on_both_sides():
    estimate = MonteCarlo(2, max_calls=256).run(lambda x: np.where(x[:, 0] < -1, np.nan, plane(x)))
    assert estimate.undecided == pytest.approx(256 * norm.cdf(-1), abs=1)
    assert estimate.interval[0] < norm.sf(1.5) < norm.sf(1.5) + norm.cdf(-1) < estimate.interval[1]


def test_known_failures_cost_no_calls():
    method = MonteCarlo(2, max_calls=256, known_outcome=lambda x: np.where(x[:, 1] > 0, "over", ""))
    estimate = method.run(lambda x: x[:, 0])
    assert estimate.calls == 128
    assert estimate.by_outcome == {"over": 0.5, "failure": 0.25}


def test_it_stops_at_the_precision():
    estimate = MonteCarlo(2, max_calls=10_000, precision=0.2).run(plane)
    # A half-width of 1.645 standard errors needs about 1.645² (1 - p) / (0.2² p) = 945 points.
    assert estimate.converged and 850 < estimate.calls < 1200
