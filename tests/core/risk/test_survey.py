import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from talusnet.core import InputError
from talusnet.core.risk import Site, Survey, assess_risk, mass_chart, mass_law, read_survey


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("survey") / "blocks.csv"

    def write_and_read(text, **options):
        path.write_text(text, encoding="utf-8")
        return read_survey(path, **options)

    return write_and_read


def test_fit_is_the_maximum_likelihood_one_above_the_threshold():
    survey = Survey(masses=(10, 100 * math.e, 100 * math.e**2, 100), years=6)
    law = mass_law(Site(survey=survey, threshold_mass=100))
    assert (law.pareto_shape, law.surveyed_blocks, law.event_rate) == pytest.approx((1, 3, 0.5))
    stated = mass_law(Site(survey=survey, pareto_shape=2, event_rate=3))
    assert (stated.pareto_shape, stated.event_rate, stated.threshold_mass) == (2, 3, 10)
    assert set(stated.fitted) == {"threshold_mass", "surveyed_blocks"}


def test_fit_recovers_a_known_law_and_flags_another(make_site, warned):
    rng = np.random.default_rng(3)
    site = make_site(pareto_shape=None, surveyed_blocks=None, max_return_period=1e6)
    pareto = assess_risk(site.changed("survey", {"masses": (1350 * (1 + rng.pareto(1.4, 2000))).tolist()}))
    assert pareto.mass.pareto_shape == pytest.approx(1.4, abs=3 * 1.4 / 2000**0.5)  # three standard errors
    assert not warned(pareto, "does not follow")
    uniform = assess_risk(site.changed("survey", {"masses": rng.uniform(1350, 9000, 200).tolist()}))
    assert warned(uniform, "does not follow")


def test_small_survey_and_a_block_beyond_the_largest_are_flagged(make_site, warned):
    site = make_site(pareto_shape=None, max_return_period=4, survey={"masses": [1400, 2000, 3000, 90_000]})
    assert warned(assess_risk(site), "Only 4 surveyed") and warned(assess_risk(site), "block of 90,000 kg")


@pytest.mark.parametrize(
    ("site", "field"),
    [({"masses": [5, 5, 5]}, "site.pareto_shape"), ({"masses": [5, 9, 20]}, "site.event_rate")],
)
def test_a_survey_that_cannot_give_the_law_names_what_to_enter(site, field):
    with pytest.raises(InputError) as caught:
        mass_law(Site(survey=site))
    assert caught.value.field == field


def test_surveyed_blocks_are_plotted_at_their_empirical_return_periods():
    chart = mass_chart(Site(survey=Survey(masses=(100, 400, 200), years=6)))
    points = next(series for series in chart.series if series.name == "Survey")
    assert (points.x, points.y) == (pytest.approx((8, 4, 8 / 3)), (400, 200, 100))


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("id,mass\n1,1350\n2,2700\n3,\n", {}),
        ("Nr;Masse [t]\n1;1,35\n2;2,7\n", {}),
        ("Volume (m³)\n0.5\n1\n", {}),
        ("volume [l],place\n675,foot\n1350,road\n", {"density": 2000}),
        ("length [cm],width [cm],height [cm]\n100,100,50\n200,100,50\n", {}),
        ("a\tb\tc\n1\t1\t0.5\n2\t1\t0.5\n", {}),
        ("0.5\n1.0\n", {"quantity": "volume"}),
        ("block size [kg]\n1350\n2700\n", {}),
    ],
)
def test_surveys_are_read_as_mass_volume_or_sides(read, text, options):
    survey = read(text, **options)
    assert survey.masses == pytest.approx((1350, 2700)) and survey.name.startswith("blocks.csv")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("0.5\n1.0\n2.5\n", "kg or m³"),
        ("x,y\n1,2\n3,4\n", "No column gives"),
        ("mass\n10\n-3\n20\n", "line 3"),
        ("id,mass\n1,10\n2,big\n3,20\n4,30\n", "line 3"),
        ("a,b,c\n1,1,1\n1,,1\n", "line 3"),
        ("mass\n10\n", "at least two"),
        ("volume [yd3]\n10\n20\n", "yd3"),
        ("speed,mass\n5,476\n6,500\n", "as trajectories"),
        ("", ""),
    ],
)
def test_a_bad_survey_names_the_file_and_the_place(read, text, words):
    with pytest.raises(InputError, match=f"blocks.csv.*{words}"):
        read(text)


@settings(max_examples=60)
@given(st.sampled_from(["", "mass\n", "a;b;c\n", "volume,x\n"]), st.text("0123456789.,;e-\n x", max_size=40))
def test_any_text_gives_a_survey_or_a_clear_error(read, header, body):
    try:
        assert min(read(header + body).masses) > 0
    except InputError as error:
        assert error.path.name == "blocks.csv"
