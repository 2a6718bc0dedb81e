"""Whole fences against the two papers. docs/verification.md says which of these figures were calibrated."""

import pytest

from talusnet.core.impact import Impact, Mode, ead_test, simulate_impact
from talusnet.core.study import example_project

STANDARD = Impact(speed=25, angle=0, mass=3200)
KIT = {"type": "post", "modules": 1, "post_spacing": 5, "height": 3}


@pytest.fixture(scope="module")
def barrier():
    return example_project("barrier").study.setup


def test_tree_fence_has_its_critical_speed_within_15_percent_of_the_papers():
    setup = example_project("vaujany").study.setup
    held, failed = (simulate_impact(setup, Impact(speed=9.7 * share, angle=90 - 34.8)) for share in (0.85, 1.15))
    assert (held.mode.failed, failed.mode) == (False, Mode.THROUGH)


def test_barrier_repeats_the_centred_impact_within_15_percent(barrier):
    result = simulate_impact(barrier, STANDARD)
    assert (result.braking_time, result.elongation, result.peak_force_kn) == pytest.approx((0.323, 6.69, 661), rel=0.15)
    assert result.mode is Mode.SENT_BACK and abs(result.energy_error) < 0.02
    assert result.support_forces_kn["top left anchor"] == pytest.approx(result.brake_forces_kn["top left"], rel=0.01)
    assert result.support_forces_kn["left side anchor"] > 10


@pytest.mark.parametrize(
    ("weak", "broken"),
    [
        ({"anchors": {"capacity_kn": 60}}, set()),
        ({"rope": {"breaking_load_kn": 60}}, {"rope"}),
        ({"brake": {"curve_kn": [[0.02, 30]], "breaking_load_kn": 60}}, {"brake"}),
    ],
    ids=["anchor", "rope", "brake"],
)
def test_a_failed_support_is_its_own_outcome(barrier, weak, broken):
    result = simulate_impact(barrier.changed("fence", KIT | weak), Impact(speed=25, angle=0, mass=800))
    assert result.mode is Mode.COLLAPSE and result.G > 0 and set(result.broken) == broken


def test_a_block_that_cuts_an_upslope_rope_is_a_failure_with_its_energy_accounted_for(barrier):
    small = barrier.changed("fence", KIT | {"post_spacing": 4, "height": 2.5})
    result = simulate_impact(small, Impact(speed=22.59, angle=0, mass=1000, across=1.9, up=0.833))
    assert result.mode is Mode.COLLAPSE and "retaining rope" in result.broken and abs(result.energy_error) < 0.02


def test_the_second_service_impact_meets_the_brakes_as_the_first_left_them(barrier):
    test = ead_test(barrier.changed("fence", KIT), mel_kj=750, level="SEL")
    first, second = test.impacts
    assert test.stopped and (first.impact.energy_kj, second.impact.speed) == pytest.approx((250, 25))
    assert sum(second.brake_strokes.values()) > 1.3 * sum(first.brake_strokes.values()) > 0
    assert test.nominal_height > test.heights_after[0] > test.heights_after[1]
    assert "not a certificate" in test.notes[0]
