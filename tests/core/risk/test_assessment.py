import json
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.special import ndtr

from talusnet.core import InputError
from talusnet.core.risk import Design, Element, Rating, SimulatedCapacity, SimulatedProbability, Site, assess_risk

KIT = Rating(energy_kj=3000, height=5)


@pytest.mark.parametrize("name", ["speed", "height"])
def test_p99_below_p95_is_refused_by_name(make_site, name):
    with pytest.raises(InputError, match=r"p99 \(9\) is below p95 \(10\)") as caught:
        make_site(**{name: (10, 9)})
    assert caught.value.field == f"{name}.p99"


@pytest.mark.parametrize(
    ("changes", "field"),
    [
        ({"event_rate": None}, "site.event_rate"),
        ({"threshold_mass": None}, "site.threshold_mass"),
        ({"pareto_shape": None}, "site.pareto_shape"),
        ({"speed": None}, "site.speed"),
        ({"height": None}, "site.height"),
        ({"max_return_period": 2}, "site.max_return_period"),
        ({"max_return_period": None, "largest_mass": 1000}, "site.largest_mass"),
        ({"largest_mass": 1e5}, "largest_mass"),
    ],
)
def test_an_incomplete_site_names_the_field(make_site, changes, field):
    with pytest.raises(InputError) as caught:
        assess_risk(make_site(**changes))
    assert caught.value.field == field


@pytest.mark.parametrize("bad", [math.nan, math.inf, -1, 1e6])
def test_impossible_rows_are_refused(make_site, bad):
    with pytest.raises(InputError, match="speed"):
        assess_risk(make_site(None), speeds=[10, bad])


def test_rolling_blocks_fail_by_their_size_alone(make_site, warned):
    result = assess_risk(make_site(height=(0.1, 0.1), surveyed_blocks=None), Rating(energy_kj=1e6, height=1.6))
    overtopping = 4 / 3 * math.pi * 2700 * 1.5**3
    assert result.annual_failure.height == pytest.approx(-math.expm1(-0.5 * ((1350 / overtopping) ** 1.1 - 1 / 250)))
    assert warned(result, "rolling")


def test_a_fence_below_the_path_fails_at_every_counted_block(make_site):
    failure = assess_risk(make_site(height=(6, 6)), KIT).annual_failure
    assert failure.height == pytest.approx(-math.expm1(-(0.5 - 1 / 500)))


def test_blocks_at_rest_need_no_energy(make_site):
    for variant in ("design", "published"):
        result = assess_risk(make_site((0, 0), (0, 0)), KIT, Design(variant=variant))
        assert (result.annual_failure.energy, result.required.energy_kj, result.required.energy_factor) == (0, 0, None)


def test_largest_mass_and_return_period_are_the_same_cut_off(make_site, warned):
    by_mass = assess_risk(make_site(max_return_period=None, largest_mass=1350 * 250 ** (1 / 1.1)), KIT)
    by_default = assess_risk(make_site(max_return_period=None), KIT)
    assert by_mass.annual_failure.total == pytest.approx(by_default.annual_failure.total)
    assert by_mass.larger_blocks_rate == pytest.approx(1 / 500)
    assert warned(by_default, "No largest block is stated") and not warned(by_mass, "No largest block")
    assert warned(by_mass, "2.00e-3 a year") and "2.00e-3 a year" in by_mass.headline


def test_reach_thins_the_arrivals_once_and_leaves_the_mass_law(make_site):
    whole, tenth = (assess_risk(make_site(reach=reach), KIT) for reach in (1, 0.1))
    assert math.log1p(-tenth.annual_failure.energy) == pytest.approx(0.1 * math.log1p(-whole.annual_failure.energy))
    assert (tenth.largest_mass, tenth.larger_blocks_rate) == pytest.approx((whole.largest_mass, 2e-4))


def test_working_life_compounds_each_mode(make_site):
    result = assess_risk(make_site(), KIT, Design(working_life=30))
    assert result.working_life_failure.energy == pytest.approx(1 - (1 - result.annual_failure.energy) ** 30)


def test_the_required_fence_meets_a_lifetime_target_with_zones(make_site):
    design = Design(target=0.02, target_over="working_life", working_life=50, energy_share=0.3)
    required = assess_risk(make_site(), Rating(zones="published"), design).required
    fence = Rating(energy_kj=required.energy_kj, height=required.height, zones="published")
    result = assess_risk(make_site(), fence, design)
    failure = result.working_life_failure
    assert (failure.energy, failure.height) == pytest.approx((0.006, 0.014), rel=1e-5)
    assert result.meets_target
    assert not assess_risk(make_site(), fence.changed("energy_kj", 0.99 * required.energy_kj), design).meets_target


def test_rows_are_used_as_they_are_unless_percentiles_are_stated_or_asked_for(make_site, warned):
    speeds = np.repeat([5.0, 20.0], [97, 3])
    site = make_site(None, surveyed_blocks=None, max_return_period=1e12)
    result = assess_risk(site, KIT, speeds=speeds)
    per_block = 0.97 * (1350 * 5**2 / 6e6) ** 1.1 + 0.03 * (1350 * 20**2 / 6e6) ** 1.1
    assert result.annual_failure.energy == pytest.approx(-math.expm1(-0.5 * per_block))
    assert warned(result, "100 trajectories are few") and not warned(result, "1.414")

    stated = assess_risk(site.changed("speed", {"p95": 5, "p99": 20}), KIT, speeds=speeds + 1)
    fitted = assess_risk(site.changed("trajectories_as", "percentiles"), KIT, speeds=speeds)
    assert fitted.annual_failure == stated.annual_failure != result.annual_failure
    assert assess_risk(site, KIT, Design(variant="published"), speeds=speeds).speed.source == "trajectory_percentiles"


def test_zones_are_weighted_by_where_the_impacts_fall_in_any_module(make_site):
    kit = Rating(energy_kj=3000, height=5, zones="published", zone_weights="impacts", module_offset=100)
    # The bands of a 10 m module end 2.25, 3.6, 4.5 and 5 m from its centre.
    across = 100 + np.array([0, -2.2, 10, 21, 2.3, -13.5, 4.4, 4.6, 5, -25.2])
    assert assess_risk(make_site(), kit, across=across).capacity.weights == pytest.approx((0.4, 0.2, 0.1, 0.3))
    with pytest.raises(InputError, match="no position") as caught:
        assess_risk(make_site(), kit)
    assert caught.value.field == "rating.zone_weights"


@pytest.mark.parametrize("zones", ["paper", [{"capacity": 1, "area": 0.5}]])
def test_bad_zones_are_refused(zones):
    with pytest.raises(InputError) as caught:
        Rating(zones=zones)
    assert caught.value.field == "zones"


def test_a_fence_that_the_threshold_block_breaks_is_flagged(make_site, warned):
    assert warned(assess_risk(make_site(), Rating(energy_kj=100, height=5)), "Even the threshold block")
    assert not warned(assess_risk(make_site(), KIT), "Even the threshold block")


def test_one_simulated_energy_acts_as_a_rating_and_says_so(make_site, warned):
    simulated = SimulatedCapacity(energy_kj=(3000,), height=5, block_mass=476, description="At 35°.")
    result = assess_risk(make_site(), simulated_capacity=simulated)
    assert result.annual_failure == assess_risk(make_site(), KIT).annual_failure
    assert result.capacity.source == "simulated_capacity" and "At 35°." in result.capacity.assumptions
    assert warned(result, "simulated with 476 kg")


def test_a_capacity_map_is_weighted_by_the_heights_of_the_blocks(make_site):
    cells = SimulatedCapacity(energy_kj=(500, 0, 3000, 2000), above_ground=(1, 1, 3, 3), across=(0, 4, 0, 4), height=4)
    result = assess_risk(make_site(height=(3, 3.681494)), simulated_capacity=cells)
    low = ndtr(2 - (3 - 1.644854))  # the normal law of height has a deviation of 1 m
    assert result.capacity.weights == pytest.approx(np.array([low, low, 1 - low, 1 - low]) / 2, rel=0.005)
    assert result.capacity.fractions == pytest.approx((1 / 6, 0, 1, 2 / 3))


def test_simulated_probability_and_its_interval_become_yearly(make_site, warned):
    simulated = SimulatedProbability(
        probability=0.03, interval=(0.02, 0.05), over=0.01, height=3, median_mass=2500, largest_mass=13_500
    )
    result = assess_risk(make_site(), design=Design(element=Element(exposure=0.1)), simulated_probability=simulated)
    failure, over = result.annual_failure, -math.expm1(-0.005)
    assert (failure.energy, failure.height) == pytest.approx((-math.expm1(-0.01), over))
    assert failure.interval == pytest.approx((over - math.expm1(-0.005), over - math.expm1(-0.02)))
    assert result.larger_blocks_rate == pytest.approx(0.5 * 10**-1.1)
    assert result.residual.with_fence == pytest.approx(0.5 * 0.1 * 0.03)
    assert not warned(result, "simulated blocks")


def test_simulated_blocks_lighter_than_the_sites_are_flagged(make_site, warned):
    simulated = SimulatedProbability(probability=0.0, height=5, median_mass=476, largest_mass=476)
    result = assess_risk(make_site(), simulated_probability=simulated)
    assert warned(result, "too low") and warned(result, "no interval")
    assert result.larger_blocks_rate == 0.5  # every block of the site is heavier than those simulated
    assert result.meets_target is None and "not shown to meet" in result.headline
    assert result.annual_failure.height == assess_risk(make_site(), KIT).annual_failure.height


@pytest.mark.parametrize(
    ("probability", "upper", "largest", "meets"),
    [(0.001, 0.0015, 3e5, True), (0.001, 0.003, 3e5, None), (0.001, 0.0015, 2e4, None), (0.003, 0.004, 3e5, False)],
)
def test_a_simulation_meets_the_target_only_beyond_its_doubts(make_site, probability, upper, largest, meets):
    simulated = SimulatedProbability(
        probability=probability, interval=(0, upper), over=0, height=30, median_mass=2500, largest_mass=largest
    )
    design = Design(element=Element(exposure=0.01))
    result = assess_risk(make_site(), design=design, simulated_probability=simulated)
    assert result.meets_target is result.residual.is_acceptable is meets


def test_the_chosen_capacity_is_used_or_none_at_all(make_site, warned):
    simulated = SimulatedCapacity(energy_kj=(50,), height=3)
    for choice, source in [("auto", "rating"), ("simulated_capacity", "simulated_capacity")]:
        result = assess_risk(make_site(), KIT, Design(capacity=choice), simulated_capacity=simulated)
        assert result.capacity.source == source
    result = assess_risk(make_site(), KIT, Design(capacity="simulated_probability"), simulated_capacity=simulated)
    assert result.as_dict()["annual_failure"]["total"] is None and warned(result, "Run the study")


def test_charts_pass_through_the_result(make_site):
    result = assess_risk(make_site(), KIT, Design(element=Element(exposure=0.01)))

    def read(chart, name, x):
        series = next(item for item in result.charts[chart].series if item.name.startswith(name))
        return math.exp(np.interp(math.log(x), np.log(series.x), np.log(series.y)))

    assert read("energy", "Failure", 3000) == pytest.approx(result.annual_failure.energy, rel=0.01)
    assert read("height", "Failure", 5) == pytest.approx(result.annual_failure.height, rel=0.01)
    assert read("contours", "1.00e-3", result.required.energy_kj) == pytest.approx(result.required.height, rel=0.01)
    assert read("residual", "With a", 3000) == pytest.approx(result.residual.with_fence)
    assert read("mass", "Median", 40) == pytest.approx(20_563, rel=1e-4)


def decades(low, high):
    return st.floats(low, high).map(lambda power: 10**power)


pairs = st.tuples(st.floats(0, 60), st.just(0) | st.floats(0, 30)).map(lambda x: {"p95": x[0], "p99": x[0] + x[1]})


@settings(max_examples=40)
@given(
    law=st.fixed_dictionaries(
        {
            "event_rate": decades(-2, 5),
            "threshold_mass": decades(-2, 8),
            "pareto_shape": decades(-0.69, 1.69),
            "surveyed_blocks": st.none() | decades(0.31, 17).map(int),
            "max_return_period": decades(2.01, 15),
            "speed": pairs,
            "height": pairs,
        }
    ),
    energy=decades(-2, 8),
    variant=st.sampled_from(["design", "published"]),
    full_damage=st.none() | decades(-3, 7),
)
@pytest.mark.filterwarnings("error")
def test_any_site_gives_finite_figures_and_a_stronger_fence_is_no_worse(law, energy, variant, full_damage):
    design = Design(variant=variant, element=Element(exposure=1, full_damage_energy_kj=full_damage))
    weak, strong = (assess_risk(Site(**law), Rating(energy_kj=k * energy, height=2 * k), design) for k in (1, 2))
    json.dumps(weak.as_dict(), allow_nan=False)
    assert all(len(row) == len(table.columns) for table in weak.tables() for row in table.rows)
    assert all(np.isfinite([item.x, item.y]).all() for chart in weak.charts.values() for item in chart.series)
    assert 0 <= strong.annual_failure.total <= weak.annual_failure.total * (1 + 1e-6) + 1e-15
    assert weak.annual_failure.total <= weak.annual_failure.with_larger_blocks <= 1
    assert 0 <= strong.residual.with_fence <= 1.001 * weak.residual.with_fence + 1e-15
    assert weak.residual.with_fence <= 1.001 * weak.residual.without_fence
