import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import chi2, norm

from talusnet.core.errors import InputError
from talusnet.core.reliability import Collocation

TABLE_4 = [-0.495, -0.516, -0.438, -0.258, 0.529]


def said(estimate, words):
    return any(words in text for text in estimate.warnings)


def test_the_points_are_the_roots_for_a_unit_normal():
    assert Collocation(1).ask().ravel() == pytest.approx([-2.85697, -1.35563, 0, 1.35563, 2.85697], abs=1e-5)
    assert Collocation(2, points=3).ask()[:3, 0] == pytest.approx([-np.sqrt(3)] * 3)


def test_the_papers_fourth_table_gives_its_probability_with_both_warnings():
    estimate = Collocation(1).run(lambda _: TABLE_4)
    assert estimate.probability == pytest.approx(0.01844, abs=5e-6)
    assert said(estimate, "jump") and said(estimate, "outside the simulated range")
    # The paper's direct simulations put the limit at 9.7 m/s, which is 3.6 %.
    assert estimate.interval[0] < 0.036 < estimate.interval[1]


def test_the_jump_problem_is_underestimated_but_within_the_interval():
    def response(x):
        margin = x[:, 0] - (2.1 + 0.35 * x[:, 1] - 0.08 * x[:, 1] ** 2)
        return np.where(margin > 0, 0.25 + 0.5 * np.tanh(margin), -0.25 + 0.25 * np.tanh(margin / 2))

    estimate = Collocation(2).run(response)
    # The same interpolant from scipy's BarycentricInterpolator, summed on a 3001 x 3001 grid, gives 1.7667e-2.
    assert estimate.probability == pytest.approx(1.7667e-2, rel=1e-3)
    assert estimate.interval[0] < 3.0456e-2 < estimate.interval[1]
    assert said(estimate, "jump")


@settings(max_examples=12)
@given(st.integers(1, 4), st.integers(3, 9), st.floats(-2, 2.5))
def test_a_plane_is_integrated_exactly(dimension, points, distance):
    estimate = Collocation(dimension, points=points).run(lambda x: x.sum(axis=1) / np.sqrt(dimension) - distance)
    assert estimate.probability == pytest.approx(norm.sf(distance), rel=0.01)
    values, cumulative = estimate.distribution
    assert cumulative == pytest.approx(norm.cdf(values + distance), abs=0.015)
    assert not said(estimate, "jump")


def test_failure_on_every_side_follows_chi_squared():
    estimate = Collocation(3).run(lambda x: (x**2).sum(axis=1) - 7)
    assert estimate.probability == pytest.approx(chi2.sf(7, 3), rel=2e-3)


def test_a_limit_in_the_last_variable_alone_is_integrated_and_ranked():
    estimate = Collocation(2).run(lambda x: x[:, 1] - 2.01)
    assert estimate.probability == pytest.approx(norm.sf(2.01), rel=3e-3)
    assert estimate.importance == pytest.approx([0, 1], abs=1e-6)


def test_no_failure_gives_a_bound_and_no_catch_gives_one():
    outside = 1 - (1 - 2 * norm.sf(2.85697)) ** 2
    safe, lost = (Collocation(2).run(lambda x, g=g: np.full(len(x), g)) for g in (-0.3, 0.3))
    assert (safe.probability, safe.failures, lost.probability) == (0, 0, 1)
    assert safe.interval == pytest.approx((0, outside), rel=1e-4)
    assert lost.interval == pytest.approx((1 - outside, 1), rel=1e-4)
    assert said(safe, "as high as 0.85 %")


@pytest.mark.parametrize(("value", "expected"), [(-0.2, 0), (0.0, 0), (0.2, 1)])
def test_constant_inputs_take_one_impact(value, expected):
    estimate = Collocation(0).run(lambda x: np.full(len(x), value))
    assert (estimate.calls, estimate.probability, estimate.interval) == (1, expected, (expected, expected))


def test_an_undecided_impact_is_counted_and_widens_the_interval():
    sure = Collocation(1).run(lambda _: TABLE_4)
    unsure = Collocation(1).run(lambda _: [*TABLE_4[:3], np.nan, TABLE_4[4]])
    assert unsure.undecided == 1 and said(unsure, "neither")
    assert unsure.interval[0] <= sure.interval[0] and unsure.interval[1] == pytest.approx(0.5)
    nothing = Collocation(1).run(lambda _: [np.nan] * 5)
    assert np.isnan(nothing.probability) and nothing.interval == (0, 1)


def test_responses_may_come_in_any_order_and_are_split_by_outcome():
    method = Collocation(1)
    points = method.ask()[::-1]
    x = points[:, 0]
    method.tell(points, (x - 2) * (x + 1.5), outcomes=np.where(x > 0, "through", "under"))
    assert len(method.ask()) == 0
    assert method.estimate().by_outcome == pytest.approx({"under": norm.cdf(-1.5), "through": norm.sf(2)}, rel=0.01)


@pytest.mark.parametrize(("dimension", "points"), [(1, 2), (1, 10), (7, 9)])
def test_an_impossible_plan_is_refused(dimension, points):
    with pytest.raises(InputError) as refusal:
        Collocation(dimension, points=points)
    assert refusal.value.field == "points"
