import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.polynomial.hermite_e import hermegauss
from scipy.stats import norm, qmc

from talusnet.core.errors import InputError
from talusnet.core.impact import Impact
from talusnet.core.loading import VARIABLES, Loading, failure_map
from talusnet.core.reliability import Collocation

PAPER = Loading(
    speed={"law": "lognormal", "mean": 6.42, "cov": 0.25},
    angle={"law": "lognormal", "mean": 35.39, "cov": 0.18},
    correlation=-0.477,
    mass=476,
)
laws = st.sampled_from(["normal", "lognormal", "gamma", "weibull", "uniform"])


def sample(joint, power=15):
    return joint.to_physical(norm.ppf(qmc.Sobol(joint.dimension, rng=0).random_base2(power)))


def pearson(values, first="speed", second="angle"):
    return np.corrcoef(values[first], values[second])[0, 1]


def test_two_lognormals_give_the_factors_of_the_papers_second_appendix():
    values = PAPER.resolve().to_physical([[0, 0], [1, 0], [0, 1]])
    speed, angle = (np.log(values[name][1:] / values[name][0]) for name in ("speed", "angle"))
    assert [*speed, *angle] == pytest.approx([0.246221, 0, -0.088127, 0.155305], abs=1e-6)


def test_the_plan_is_that_of_the_papers_third_table():
    nodes = hermegauss(5)[0]
    values = PAPER.resolve(correlated=False).to_physical(np.column_stack([nodes, nodes]))
    # Recomputed from the printed means and CoVs, whose rounding moves the printed table by up to 1 %.
    assert values["speed"] == pytest.approx([3.082, 4.461, 6.228, 8.696, 12.586], abs=1e-3)
    assert values["angle"] == pytest.approx([20.912, 27.342, 34.830, 44.370, 58.012], abs=1e-3)


def test_the_papers_fourth_table_gives_its_critical_speed():
    joint, method = PAPER.resolve(variables=["speed"]), Collocation(1)
    points = method.ask()
    estimate = method.run(lambda _: [-0.495, -0.516, -0.438, -0.258, 0.529])
    (critical,) = joint.critical_speeds(estimate.predict, points)
    assert (round(critical.speed, 3), round(critical.energy_kj, 1)) == (10.413, 25.8)
    assert not critical.extrapolated


def test_critical_speed_follows_the_angle_under_correlation():
    joint, method = PAPER.resolve(), Collocation(2)
    points = method.ask()
    values = joint.to_physical(points)
    estimate = method.run(lambda _: np.log(values["speed"] / (2 * np.sqrt(values["angle"]))))
    found = joint.critical_speeds(estimate.predict, points, angles=[25, 35, 45])
    assert [critical.speed for critical in found] == pytest.approx(2 * np.sqrt([25, 35, 45]), rel=1e-4)
    assert [critical.extrapolated for critical in found] == [False, False, True]
    assert joint.critical_speed(lambda x: -np.ones(len(x)), points).speed is None


@pytest.mark.parametrize("mass", [476, {"law": "lognormal", "mean": 476, "cov": 0.3}])
def test_the_map_draws_the_limit_where_half_the_blocks_fail(mass):
    joint = PAPER.changed("mass", mass).resolve()

    def response(points):
        values = joint.to_physical(points)
        return values["mass"] * values["speed"] ** 2 / 2000 - 15

    found = failure_map(joint, response, Collocation(joint.dimension).ask(), x="speed", y="angle")
    limit = np.sqrt(30_000 / joint.marginals["mass"].quantile(0.5))
    assert np.median(np.vstack(found.boundary)[:, 0]) == pytest.approx(limit, rel=0.02)
    assert np.nanmax(found.share[:, found.x < 5]) < 0.05 and np.nanmin(found.share[:, found.x > 11.5]) > 0.9
    assert np.isnan(found.share[-1, -1])  # fast and steep: the correlation keeps blocks and impacts away


@pytest.mark.parametrize(("first", "second"), [("lognormal", "lognormal"), ("gamma", "normal"), ("weibull", "uniform")])
def test_transform_and_correlation_agree_with_openturns(first, second):
    ot = pytest.importorskip("openturns")

    def marginal(name, mean, std):
        if name in ("normal", "uniform"):
            return ot.Normal(mean, std) if name == "normal" else ot.Uniform(mean - 3**0.5 * std, mean + 3**0.5 * std)
        kind = {"lognormal": ot.LogNormalMuSigma, "gamma": ot.GammaMuSigma, "weibull": ot.WeibullMinMuSigma}[name]
        return kind(mean, std, 0.0).getDistribution()

    speed, angle = {"law": first, "mean": 8, "std": 3}, {"law": second, "mean": 30, "std": 6}
    joint = Loading(speed=speed, angle=angle, correlation=0.6).resolve()
    gaussian = float(joint.marginals["angle"].to_standard(joint.to_physical([[1, 0]])["angle"])[0])
    copula = ot.NormalCopula(ot.CorrelationMatrix(2, [1, gaussian, gaussian, 1]))
    oracle = ot.JointDistribution([marginal(first, 8, 3), marginal(second, 30, 6)], copula)
    points = np.random.default_rng(0).normal(size=(50, 2))
    expected = np.array(oracle.getInverseIsoProbabilisticTransformation()(points))
    values = joint.to_physical(points)
    assert np.column_stack([values["speed"], values["angle"]]) == pytest.approx(expected, rel=1e-6)
    drawn = ot.LowDiscrepancyExperiment(ot.SobolSequence(), oracle, 2**15, False).generate()
    assert np.corrcoef(np.array(drawn).T)[0, 1] == pytest.approx(0.6, abs=1e-3)


@settings(max_examples=15)
@given(laws, laws, st.floats(-0.7, 0.9))
def test_any_two_laws_achieve_the_stated_pearson_correlation(first, second, correlation):
    speed, angle = {"law": first, "mean": 9, "cov": 0.45}, {"law": second, "mean": 35, "cov": 0.4}
    joint = Loading(speed=speed, angle=angle, correlation=correlation).resolve()
    assert pearson(sample(joint, 13)) == pytest.approx(correlation, abs=0.005)


def test_empirical_laws_achieve_the_correlation_of_the_rows(rows):
    joint = Loading(speed="empirical", angle="empirical").resolve(rows)
    assert pearson(sample(joint)) == pytest.approx(pearson(rows), abs=0.002)
    assert joint.correlation == pytest.approx(pearson(rows))


def test_a_dependence_that_one_correlation_misses_is_said(rows):
    def is_said(data):
        return any("One correlation" in text for text in Loading().resolve(data).warnings)

    assert is_said(rows)
    for count in (30, 300, 5000):
        assert not is_said(PAPER.resolve().to_physical(np.random.default_rng(count).normal(size=(count, 2))))


def test_an_unreachable_correlation_is_refused_with_the_reach():
    wide = {"law": "lognormal", "mean": 3, "cov": 0.6}
    with pytest.raises(InputError, match=f"{-1 / 1.36:.3f}") as refusal:  # -1 / (1 + CoV²) for two like lognormals
        Loading(speed=wide, angle=wide, correlation=-0.9).resolve()
    assert refusal.value.field == "loading.correlation"


@pytest.mark.parametrize(("angle_from", "expected"), [("horizontal", 30), ("fence_normal", 40), ("fence_plane", 70)])
def test_a_stated_angle_becomes_one_below_the_horizontal(angle_from, expected):
    assert Loading(speed=5, angle=30, angle_from=angle_from).resolve(lean=10).fixed["angle"] == pytest.approx(expected)


def test_the_correlation_is_that_of_the_angle_as_stated(rows):
    assert pearson(sample(PAPER.changed("angle_from", "fence_plane").resolve())) == pytest.approx(0.477, abs=0.002)
    values = sample(Loading(angle_from="fence_plane").resolve(rows, lean=15))
    assert pearson(values) == pytest.approx(pearson(rows), abs=0.005)
    assert values["angle"].mean() == pytest.approx(rows["angle"].mean(), abs=0.05)


def test_rows_keep_a_dependence_that_no_correlation_describes(rows):
    events = [
        lambda v: (v["angle"] > 50) & (v["height"] > 0.2),
        lambda v: (np.abs(v["angle"] - 38) < 0.5) & (v["height"] < 0.02) & (v["speed"] < 5.5),
        lambda v: (v["speed"] > 7) & (v["angle"] < 45),
        lambda v: v["speed"] > 9,
    ]
    values = sample(Loading().resolve(rows, variables=VARIABLES), 14)
    for event in events:
        seen = event(rows).mean()
        assert event(values).mean() == pytest.approx(seen, abs=3 * np.sqrt(seen / len(rows["speed"])))


def test_the_map_onto_rows_is_monotone_continuous_and_invertible(rows):
    joint = Loading(speed="rows", angle="rows", height="rows").resolve(rows)
    line = np.column_stack([np.full(2000, 1.0), np.linspace(-3, 3, 2000), np.zeros(2000)])
    steps = np.diff(joint.to_physical(line)["angle"])
    assert steps.min() >= 0 and steps.max() < 0.5
    values = joint.to_physical(np.random.default_rng(1).normal(size=(200, 3)))
    again = joint.to_physical(joint.to_standard(values))
    for name in joint.variables:
        assert again[name] == pytest.approx(values[name], abs=1e-3)


def test_an_impact_of_another_loading_has_no_point():
    points = PAPER.resolve().to_standard({"speed": [8, 8, 8], "angle": [30, 30, -5], "mass": [476, 500, 476]})
    assert np.isnan(points).any(axis=1).tolist() == [False, True, True]


def test_a_variable_that_is_not_asked_for_is_held_at_its_median_and_said():
    joint = PAPER.resolve(variables=["speed"])
    assert joint.fixed["angle"] == pytest.approx(34.830, abs=1e-3)
    assert "held at its median" in joint.warnings[0]


@given(st.lists(st.floats(-50, 50), min_size=7, max_size=7))
def test_every_point_gives_an_impact_that_can_be_simulated(point):
    wide = {"law": "normal", "mean": 20, "std": 25}
    joint = Loading(**dict.fromkeys(set(VARIABLES) - {"height"}, wide)).resolve()
    impact = Impact(**{name: value[0] for name, value in joint.to_physical([point]).items()})
    assert impact.speed > 0
    assert np.isfinite(joint.coordinates([point])).all()


@settings(max_examples=30)
@given(
    st.lists(st.tuples(*[st.sampled_from([1.0, 2.0, 2.5, 40.0, np.nan])] * 3), min_size=1, max_size=8), st.booleans()
)
def test_tiny_tied_and_gappy_files_resolve_or_are_refused(table, as_rows):
    data = dict(zip(("speed", "angle", "mass"), np.array(table).T, strict=True))
    try:
        joint = Loading(speed="rows" if as_rows else None).resolve(data)
    except InputError as refusal:
        assert refusal.field == "loading.speed"
    else:
        values = joint.to_physical(np.random.default_rng(0).normal(size=(20, joint.dimension)))
        assert all(np.isfinite(column).all() for column in values.values())
