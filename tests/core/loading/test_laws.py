import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from talusnet.core.errors import InputError
from talusnet.core.loading import Law, Loading, fit_law, rank_laws

BY_MOMENTS = ["normal", "lognormal", "gamma", "weibull", "uniform"]


@given(st.sampled_from(BY_MOMENTS), st.floats(0.1, 1e4), st.floats(0.01, 1.0))
def test_a_law_has_its_stated_mean_and_cov_and_inverts(name, mean, cov):
    law = Law(law=name, mean=mean, cov=cov).marginal()
    scores, weights = np.polynomial.hermite_e.hermegauss(60)
    values, weights = law.from_standard(scores), weights / weights.sum()
    assert weights @ values == pytest.approx(mean, rel=1e-6)
    assert np.sqrt(weights @ (values - mean) ** 2) == pytest.approx(cov * mean, rel=1e-5)
    middle = np.linspace(-4, 4, 9)
    assert law.to_standard(law.from_standard(middle)) == pytest.approx(middle, abs=1e-6)


def test_density_and_quantiles_match_scipy():
    law, oracle = Law(law="gamma", mean=6, std=3).marginal(), stats.gamma(4, scale=1.5)
    assert law.pdf([1, 6, 20]) == pytest.approx(oracle.pdf([1, 6, 20]), rel=1e-6)
    assert law.quantile(0.99) == pytest.approx(oracle.ppf(0.99))


@pytest.mark.parametrize(
    ("name", "source"),
    [
        ("normal", stats.norm(20, 4)),
        ("lognormal", stats.lognorm(0.5, scale=6)),
        ("gamma", stats.gamma(3, scale=2)),
        ("weibull", stats.weibull_min(2.5, scale=8)),
        ("uniform", stats.uniform(3, 5)),
    ],
)
def test_the_default_finds_the_law_that_made_the_sample(name, source):
    assert fit_law(source.rvs(20_000, random_state=1)).law == name


def test_negative_and_repeated_angles_rule_out_the_lognormal(rows):
    assert rows["angle"].min() < 0
    assert [law.law for law in rank_laws(rows["angle"])] == ["empirical", "normal", "uniform"]
    with pytest.raises(InputError, match="zero or negative") as refusal:
        Loading(angle="lognormal").resolve(rows)
    assert refusal.value.field == "loading.angle"


def test_a_repeated_value_keeps_its_share(rows):
    drawn = fit_law(rows["angle"], "empirical").quantile((np.arange(10_000) + 0.5) / 10_000)
    assert np.mean(drawn == 38) == pytest.approx(np.mean(rows["angle"] == 38), abs=1e-3)


def test_rounding_noise_is_not_a_random_variable(rows):
    joint = Loading().resolve(rows)
    assert joint.variables == ("speed", "angle")
    assert joint.fixed["mass"] == pytest.approx(476)


def test_a_few_fast_blocks_are_not_fitted_away():
    rng = np.random.default_rng(2)
    speeds = np.concatenate([rng.normal(8, 1, 1960), rng.normal(14, 1, 40)])
    assert fit_law(speeds).quantile(0.99) == pytest.approx(np.quantile(speeds, 0.99), rel=0.02)
    warnings = Loading(speed="normal").resolve({"speed": speeds}).warnings
    assert any("flatters the fence" in text for text in warnings)


def test_a_small_sample_gets_a_law_with_a_tail_and_a_warning():
    joint = Loading().resolve({"speed": [5.0, 6.0, np.nan, 7.0, 8.0, 9.0]})
    assert joint.marginals["speed"].quantile(0.999) > 9
    assert any("only 5 rows" in text for text in joint.warnings)


def test_a_tail_outside_the_physical_range_is_truncated_and_said():
    joint = Loading(speed={"law": "normal", "mean": 5, "cov": 0.5}, angle=0, mass=100).resolve()
    scores = np.array([-6.0, -2.0, 0.0, 3.0])
    expected = stats.truncnorm((0.01 - 5) / 2.5, np.inf, 5, 2.5).ppf(stats.norm.cdf(scores))
    assert joint.to_physical(scores[:, None])["speed"] == pytest.approx(expected)
    assert len(joint.warnings) == 1
    assert "2.3 %" in joint.warnings[0] and "truncated" in joint.warnings[0]


@pytest.mark.parametrize(
    ("values", "field"),
    [
        ({"mass": -476}, "mass"),
        ({"mass": {"law": "normal", "mean": -476, "cov": 0.1}}, "mass"),
        ({"mass": {"law": "lognormal", "mean": -476, "cov": 0.1}}, "mass.mean"),
        ({"mass": {"law": "normal", "mean": 100, "cov": 3}}, "mass"),
        ({"speed": 0}, "speed"),
        ({"angle": 90}, "angle"),
        ({"speed": "lognorml"}, "speed"),
        ({"speed": {"law": "gamma", "mean": 6}}, "speed.cov"),
        ({"speed": {"law": "gamma", "mean": 6, "cov": -0.2}}, "speed.cov"),
        ({"speed": {"mean": 6, "cov": 0.2}}, "speed.law"),
        ({"across": {"law": "normal", "mean": 0, "cov": 0.2}}, "across.cov"),
        ({"across": {"law": "uniform", "low": 2, "high": -2}}, "across.low"),
        ({"up": 0, "height": 1}, "height"),
        ({"correlation": 1.2}, "correlation"),
        ({"speed": "rows", "correlation": 0.2}, "correlation"),
    ],
)
def test_an_impossible_loading_is_refused_by_its_field(values, field):
    with pytest.raises(InputError) as refusal:
        Loading(**values)
    assert refusal.value.field == field


def test_a_variable_with_neither_law_nor_data_is_refused():
    for loading, field in [(Loading(), "loading.speed"), (Loading(speed=5, spin="rows"), "loading.spin")]:
        with pytest.raises(InputError) as refusal:
            loading.resolve()
        assert refusal.value.field == field


def test_a_loading_survives_being_written_out():
    loading = Loading(speed="weibull", angle={"law": "empirical", "values": [1, 2, 4]}, height="rows", mass=3)
    assert Loading(**loading.model_dump(mode="json")) == loading
