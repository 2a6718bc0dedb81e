from functools import partial

import numpy as np
import pytest
from scipy.optimize import approx_fprime
from scipy.stats import norm

from talusnet.core.errors import InputError
from talusnet.core.reliability import Adaptive, adaptive_failure_probability
from talusnet.core.reliability._classifier import Classifier
from talusnet.core.reliability._regression import Regression

JUMP = 3.0456e-2  # by quadrature


def jump(x):
    margin = x[:, 0] - (2.1 + 0.35 * x[:, 1] - 0.08 * x[:, 1] ** 2)
    return np.where(margin > 0, 0.25 + 0.5 * np.tanh(margin), -0.25 + 0.25 * np.tanh(margin / 2))


def four_branch(x):
    along, across = (x[:, 0] + x[:, 1]) / np.sqrt(2), x[:, 0] - x[:, 1]
    return -np.minimum(3 + 0.1 * across**2 - np.abs(along), 6 / np.sqrt(2) - np.abs(across))


def holds(estimate, truth):
    return estimate.interval[0] <= truth <= estimate.interval[1]


def drive(method, response, *, batches=99, rng=None, outcome=lambda x: ["failure"] * len(x)):
    asked = []
    while len(asked) < batches and len(points := method.ask()):
        asked.append(points)
        points = rng.permutation(points) if rng else points
        method.tell(points, response(points), outcomes=outcome(points))
    return np.vstack(asked)


@pytest.mark.parametrize(("response", "truth", "budget"), [(four_branch, 4.45733e-3, 200), (jump, JUMP, 60)])
def test_the_benchmarks_are_met(response, truth, budget):
    sizes = []
    estimate = adaptive_failure_probability(lambda x: sizes.append(len(x)) or response(x), 2, seed=0, max_calls=budget)
    assert estimate.probability == pytest.approx(truth, rel=0.06)
    assert holds(estimate, truth) and estimate.converged and not estimate.warnings
    assert estimate.calls == sum(sizes) == estimate.history[-1].calls <= min(budget, 90)


def test_a_rare_failure_among_six_variables():
    estimate = adaptive_failure_probability(lambda x: x[:, :4].sum(axis=1) / 2 - 3.719, 6, seed=0, max_calls=70)
    assert estimate.probability == pytest.approx(1e-4, rel=0.1) and holds(estimate, 1e-4)
    assert min(estimate.importance[:4]) > 5 * max(estimate.importance[4:])


def test_separate_regions_that_the_values_do_not_foretell_are_found_and_named():
    def under(x):
        return (x[:, 0] < -0.8) & (x[:, 1] > 1.2)

    method = Adaptive(2, max_calls=80)
    drive(
        method,
        lambda x: np.where(under(x) | (x[:, 0] > 2), 0.4, -0.3),
        outcome=lambda x: np.where(under(x), "under", "through"),
    )
    estimate, expected = method.estimate(), {"under": norm.cdf(-0.8) * norm.sf(1.2), "through": norm.sf(2)}
    assert estimate.by_outcome == pytest.approx(expected, rel=0.15)
    assert sum(estimate.by_outcome.values()) == pytest.approx(estimate.probability)
    assert holds(estimate, sum(expected.values()))
    assert np.sign(estimate.predict([[-1.5, 1.8], [0, 0], [2.5, 0]])).tolist() == [1, -1, 1]


def test_noise_near_the_limit_is_averaged_and_widens_the_interval():
    rng = np.random.default_rng(0)

    def noisy(x):
        return np.sign(x[:, 0] - 2 + 0.25 * rng.normal(size=len(x)))

    runs = [Adaptive(2, seed=seed, max_calls=60).run(noisy) for seed in range(5)]
    # True 90 % intervals miss three times in five with a probability under 1 %.
    assert sum(holds(run, norm.sf(2 / np.hypot(1, 0.25))) for run in runs) >= 3
    assert sum(not run.converged and "short of" in run.warnings[0] for run in runs) >= 3


def test_a_replay_in_another_order_asks_for_the_same_points():
    first, second = Adaptive(2, seed=3), Adaptive(2, seed=3)
    assert np.array_equal(drive(first, jump, batches=4), drive(second, jump, batches=4, rng=np.random.default_rng(0)))
    assert first.estimate().history == second.estimate().history


def test_points_already_held_save_calls_and_are_not_asked_again():
    held = drive(Adaptive(2, seed=1), jump, batches=8)
    warm = Adaptive(2, seed=1, max_calls=30)
    warm.start_from(held, jump(held))
    asked = drive(warm, jump)
    assert len(asked) <= 20 and not set(map(tuple, asked)) & set(map(tuple, held))
    assert warm.estimate().converged and holds(warm.estimate(), JUMP)


def test_known_failures_cost_no_calls_and_are_shown_apart():
    method = Adaptive(2, max_calls=40, known_outcome=lambda x: np.where(x[:, 1] > 1.5, "over", ""))
    assert drive(method, lambda x: x[:, 0] - 2)[:, 1].max() <= 1.5
    expected = {"over": norm.sf(1.5), "failure": norm.sf(2) * norm.cdf(1.5)}
    assert method.estimate().by_outcome == pytest.approx(expected, rel=0.03)


def test_when_everything_flies_over_nothing_is_called():
    estimate = Adaptive(2, known_outcome=lambda x: np.full(len(x), "over")).run(None)
    assert (estimate.probability, estimate.calls, estimate.by_outcome) == (1, 0, {"over": 1})


@pytest.mark.parametrize("response", [lambda x: np.full(len(x), -0.3), lambda x: -0.3 + 0.01 * np.sin(x[:, 0])])
def test_no_failure_gives_a_bound(response):
    estimate = Adaptive(2, max_calls=40).run(response)
    assert (estimate.probability, estimate.failures, estimate.interval[0]) == (0, 0, 0)
    assert 1e-5 < estimate.interval[1] < 0.05 and "None of the 40" in estimate.warnings[0]


def test_certain_failure_is_an_ordinary_result():
    estimate = Adaptive(1, max_calls=20).run(lambda x: np.full(len(x), 0.5))
    assert estimate.probability == pytest.approx(1) and 0.9 < estimate.interval[0] < 1


def test_a_lone_undecided_run_is_fenced_in():
    method = Adaptive(2, max_calls=80)
    method.start_from([[0, 0]], [np.nan])
    method.tell(method.ask(), jump(method.ask()))
    before = method.estimate().interval[1]
    assert before > 0.2 and method.run(jump).interval[1] < 1.5 * JUMP


def test_undecided_runs_widen_the_interval_by_their_share():
    estimate = Adaptive(2, max_calls=50).run(lambda x: np.where(x[:, 0] < -1.5, np.nan, jump(x)))
    assert estimate.undecided > 0 and not estimate.converged
    assert holds(estimate, JUMP) and estimate.interval[1] > JUMP + 0.6 * norm.cdf(-1.5)
    nothing = Adaptive(2).run(lambda x: np.full(len(x), np.nan))
    assert np.isnan(nothing.probability) and nothing.interval == (0, 1) and nothing.calls < 40


@pytest.mark.parametrize("budget", [1, 2, 7])
def test_a_tiny_budget_is_kept_and_gives_a_wide_interval(budget):
    estimate = adaptive_failure_probability(jump, 2, seed=0, max_calls=budget)
    assert estimate.calls == budget and holds(estimate, JUMP)


def test_no_variables_take_one_call():
    estimate = adaptive_failure_probability(lambda x: np.ones(len(x)), 0, seed=0, max_calls=9)
    assert (estimate.probability, estimate.interval, estimate.calls) == (1, (1, 1), 1)


def test_a_response_of_the_wrong_shape_and_a_bad_option_are_refused():
    with pytest.raises(InputError, match="one value"):
        adaptive_failure_probability(lambda x: x, 2, seed=0, max_calls=20)
    with pytest.raises(InputError, match="max_calls"):
        adaptive_failure_probability(jump, 2, seed=0, max_calls=0)


@pytest.mark.parametrize(
    ("kind", "step", "tolerance"), [(Regression, 1e-5, 1e-3), (partial(Classifier, blurred=True), 1e-2, 0.15)]
)
def test_the_likelihoods_have_their_stated_gradients(kind, step, tolerance):
    points = 2 * np.random.default_rng(0).normal(size=(30, 2))
    process = kind(points, jump(points), None)
    at = np.full(len(process.parameters), -0.3)
    at[:2] = 0.5
    for _ in range(3):  # lets the classifier's sites settle
        gradient = process._cost(at)[1]
    assert approx_fprime(at, lambda p: process._cost(p)[0], step) == pytest.approx(gradient, abs=tolerance)
