"""The two papers, and the same cases as computed by a separate program."""

import csv
import math
import statistics
from pathlib import Path
from types import SimpleNamespace

import pytest

from talusnet.core.risk import Design, Rating, Zone, assess_risk, event_failure_probability, failure_within, mass_law

PUBLISHED = Design(variant="published")


def read(name):
    return list(csv.DictReader((Path(__file__).parent / "data" / name).read_text().splitlines()))


@pytest.fixture(scope="module")
def cases(make_site):
    """Each printed case, assessed in both variants with the fence that the partial factors give."""
    found = {}
    for text, again in zip(read("marchelli2021.csv"), read("marchelli2021_recomputed.csv"), strict=True):
        printed = {key: float(value) for key, value in text.items() if key not in ("profile", "collector")}
        site = make_site((printed["v95"], printed["v99"]), (printed["h95"], printed["h99"]))
        uni = assess_risk(site).codes[0]
        fence = Rating(energy_kj=uni.required_energy_kj, height=uni.required_height)
        found[f"{text['collector']}/{text['row']}"] = SimpleNamespace(
            printed=printed,
            again=again,
            uni=uni,
            published=assess_risk(site, fence, PUBLISHED),
            design=assess_risk(site, fence),
        )
    assert len(found) == 43
    return found


def test_all_partial_factor_energies_and_heights_match_to_the_printed_digit(cases):
    for name, case in cases.items():
        assert round(case.uni.required_energy_kj) == case.printed["E_psfa_kJ"], name
        # The heights of C2 are printed as 1.20, 1.30 and so on, but were rounded to one decimal like the rest.
        assert round(case.uni.required_height, 1) == case.printed["h_psfa_m"], name


def test_the_41_sound_design_energies_match_within_2_percent(cases):
    sound = [case for case in cases.values() if case.printed["v99"] > case.printed["v95"]]
    assert len(sound) == 41
    for case in sound:
        assert case.published.required.energy_kj == pytest.approx(case.printed["E_tira_kJ"], rel=0.02)


def test_the_14_sound_design_heights_match_within_1_percent(cases):
    sound = [case for case in cases.values() if case.printed["h99"] > case.printed["h95"]]
    assert len(sound) == 14
    for case in sound:
        assert case.published.required.height == pytest.approx(case.printed["h_tira_m"], rel=0.01)


def test_the_13_sound_failure_probabilities_match(cases):
    sound = [c for c in cases.values() if c.printed["h99"] > c.printed["h95"] and c.printed["v99"] > c.printed["v95"]]
    assert len(sound) == 13
    for case in sound:
        assert case.published.annual_failure.total == pytest.approx(case.printed["pf_psfa"], abs=0.0015)


def test_every_case_agrees_with_the_separate_program_within_half_a_percent(cases):
    for name, case in cases.items():
        ours = {
            "Fe_form": case.published.annual_failure.energy,
            "Fe_exact": case.design.annual_failure.energy,
            "Fh": case.design.annual_failure.height,
            "E_form_kJ": case.published.required.energy_kj,
            "E_exact_kJ": case.design.required.energy_kj,
            "h_tira_m": case.design.required.height,
        }
        assert ours == pytest.approx({key: float(case.again[key]) for key in ours}, rel=0.005), name


def test_warnings_follow_the_flags_of_each_case(cases, warned):
    words = {"sv0": "speed has zero spread", "sh0": "rolling", "mv_neg": "1.414"}
    for name, case in cases.items():
        for result in (case.design, case.published):
            assert {flag for flag in words if warned(result, words[flag])} == set(case.again["flags"].split()), name


@pytest.mark.parametrize(("collector", "printed"), [("C1", 6.25), ("C2", 5.58)])
def test_median_equivalent_energy_factor_is_the_papers(cases, collector, printed):
    factors = [case.published.required.energy_factor for name, case in cases.items() if name.startswith(collector)]
    assert statistics.median(factors) == pytest.approx(printed, rel=0.02)  # as for the energies themselves


def test_equivalent_height_factors_follow_equations_2_and_3(cases):
    required = cases["C1/9"].published.required
    assert required.height_factor == pytest.approx(4.885 / (0.43 + 1.2205), rel=1e-3)
    assert required.trajectory_height_factor == pytest.approx((4.885 - 1.2205) / 0.43, rel=1e-3)


def test_mass_law_and_normal_law_give_the_check_values(make_site):
    law = mass_law(make_site())
    assert law.median([40, 100, 500]) == pytest.approx([20_563, 47_299, 204_305], rel=1e-4)
    assert law.scatter([40, 100, 500]) == pytest.approx([0.1308, 0.1722, 0.2790], rel=1e-3)
    speed = assess_risk(make_site((20, 22))).speed
    assert (speed.mean, speed.deviation) == pytest.approx((15.1728, 2.9347), rel=1e-4)


@pytest.mark.parametrize(("years", "energy"), [(100, 5447), (500, 17_888), (1000, 27_377), (10_000, 58_957)])
def test_required_energy_grows_with_the_largest_block(make_site, years, energy):
    result = assess_risk(make_site((16.53, 17.55), (5.05, 6.05), max_return_period=years))
    assert result.required.energy_kj == pytest.approx(energy, rel=0.005)
    assert result.larger_blocks_rate == pytest.approx(1 / years)


def test_printed_design_misses_its_target_without_the_cut_off(make_site):
    site = make_site((16.53, 17.55), (5.05, 6.05), max_return_period=1e9)
    failure = assess_risk(site, Rating(energy_kj=17_985, height=7.98)).annual_failure
    assert failure.energy == pytest.approx(2.2e-3, abs=0.05e-3)


@pytest.mark.parametrize("surveyed_blocks", [None, 10**15])
@pytest.mark.parametrize("design", [Design(), PUBLISHED])
def test_no_scatter_and_no_cut_off_give_the_closed_form(make_site, surveyed_blocks, design):
    site = make_site((20, 20), surveyed_blocks=surveyed_blocks, max_return_period=1e12)
    exact = 0.5 * 20**2 * 1350 * (0.5 / -math.log(1 - 5e-4)) ** (1 / 1.1) / 1000
    assert exact == pytest.approx(144_058, abs=1)
    assert assess_risk(site, design=design).required.energy_kj == pytest.approx(exact, rel=0.001)


@pytest.mark.parametrize(("zones", "expected"), [((), 4.382e-4), ("published", 6.524e-4)])
def test_zones_give_the_check_values(make_site, zones, expected):
    law = {"threshold_mass": 270, "pareto_shape": 1.6, "event_rate": 0.1, "surveyed_blocks": None}
    site = make_site((20, 22), max_return_period=1e12, **law)
    result = assess_risk(site, Rating(energy_kj=1000, height=4, zones=zones))
    assert result.annual_failure.energy == pytest.approx(expected, rel=0.005)


@pytest.mark.parametrize(
    ("zones", "per_event", "yearly"),
    [
        ("published", 0.0921, 6.1e-3),  # as printed by De Biagi, Marchelli and Pimpinella
        ((), 0.03, 2.0e-3),
        ([Zone(capacity=k, area=w) for k, w in [(1, 0.4), (0.8, 0.3), (0.66, 0.2), (0.5, 0.1)]], 0.096, 6.4e-3),
    ],
)
def test_example_on_impact_position(zones, per_event, yearly):
    kit = Rating(energy_kj=1000, zones=zones)
    probability = event_failure_probability(kit, [500, 660, 800, 1000, 1100], weights=[0.70, 0.15, 0.07, 0.05, 0.03])
    assert probability == pytest.approx(per_event, rel=1e-9)
    assert failure_within(1, event_rate=1 / 15, probability=probability) == pytest.approx(yearly, abs=0.05e-3)
