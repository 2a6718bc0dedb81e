import threading

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from scipy import stats

from talusnet.core import InputError
from talusnet.core.impact import Impact, ImpactResult, Mode, Setup, simulate_impact
from talusnet.core.study import (
    FaceQuestion,
    Project,
    SizeQuestion,
    StudyStore,
    SweepQuestion,
    ZoneQuestion,
    answer_question,
    assess_study,
    critical_speed,
    stored_answer,
)

BLOCK = Impact(speed=1, angle=30)


def by_speed(*bands):
    """Return an outcome that is each band's mode up to its speed, and a torn net above the last."""
    return lambda setup, impact: next((mode for top, mode in bands if impact.speed <= top), Mode.THROUGH)


@settings(max_examples=40, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.floats(1.0, 80), st.floats(0.001, 0.2))
def test_the_search_brackets_any_limit_within_the_tolerance(toy, limit, tolerance):
    toy.outcome = by_speed((limit, Mode.POCKETED))
    found = critical_speed(Setup(), BLOCK, tolerance=tolerance)
    assert found.speed <= limit < found.failed_speed <= found.speed * (1 + tolerance)
    assert found.energy_kj == pytest.approx(476 * found.speed**2 / 2000) and not found.warnings


def test_slow_blocks_that_slip_under_are_reported_and_do_not_hide_the_limit(toy):
    toy.outcome = by_speed((5, Mode.UNDER), (12, Mode.POCKETED))
    found = critical_speed(Setup(), BLOCK)
    assert found.speed == pytest.approx(12, rel=0.02) and "under the fence" in found.warnings[0]


def test_the_first_failure_counts_although_a_faster_block_is_stopped(toy):
    toy.outcome = by_speed((5, Mode.POCKETED), (7, Mode.UNDER), (12, Mode.POCKETED))
    found = critical_speed(Setup(), BLOCK)
    assert found.speed == pytest.approx(5, rel=0.02) and "was stopped" in found.warnings[0]
    assert critical_speed(Setup(), BLOCK, failures=[Mode.THROUGH]).speed == pytest.approx(12, rel=0.02)


def test_a_limit_at_which_the_net_is_already_torn_says_so(toy):
    def outcome(setup, impact):
        torn = ImpactResult(impact=impact, mode=Mode.POCKETED, G=-0.3, broken={"single wire": 7})
        return Mode.POCKETED if impact.speed < 9 else torn if impact.speed < 11 else Mode.THROUGH

    toy.outcome = outcome
    found = critical_speed(Setup(), BLOCK)
    assert found.speed == pytest.approx(11, rel=0.02)
    assert "tore the net" in found.warnings[0] and "8.23 m/s" in found.warnings[0]


def test_an_undecided_impact_is_never_taken_for_a_catch(toy):
    toy.outcome = by_speed((7, Mode.POCKETED), (12, Mode.UNDECIDED))
    assert critical_speed(Setup(), BLOCK).speed <= 7


def test_a_fence_that_always_or_never_holds_says_so(toy):
    toy.outcome = by_speed((150, Mode.POCKETED))
    assert critical_speed(Setup(), BLOCK).failed_speed is None
    toy.outcome = by_speed()
    found = critical_speed(Setup(), BLOCK)
    assert found.energy_kj == 0 and "No block was stopped" in found.warnings[0]


def test_the_real_solver_holds_at_the_critical_speed_and_fails_just_above(small):
    setup, block = small.study.setup, Impact(speed=1, angle=10, mass=476)
    found = critical_speed(setup, block, tolerance=0.1)
    outcomes = [
        simulate_impact(setup, block.changed("speed", v)).mode.failed for v in (found.speed, found.failed_speed)
    ]
    assert outcomes == [False, True]


def falling_off(setup, impact):
    """Holds 30 kJ at the centre, 2 kJ less for each metre along and 3 kJ less for each metre down."""
    return impact.energy_kj - (30 - 2 * abs(impact.across) + 3 * min(impact.up, 0))


def test_the_face_map_gives_the_energy_at_the_centre_of_each_cell_and_feeds_the_yearly_figure(toy, talus):
    toy.outcome, store = falling_off, StudyStore()
    face = answer_question(talus, FaceQuestion(columns=4, rows=2, tolerance=0.005), store)
    assert [(at.across, at.up) for at in face.places] == [(x, y) for y in (-0.75, 0.75) for x in (-6, -2, 2, 6)]
    expected = [15.75, 23.75, 23.75, 15.75, 18, 26, 26, 18]
    assert [point.energy_kj for point in face.points] == pytest.approx(expected, rel=0.011)

    toy.calls.clear()
    assert stored_answer(talus, FaceQuestion, store).to_dict() == face.to_dict() and not toy.calls
    assert assess_study(talus, store).capacity.source == "simulated_capacity"
    assert stored_answer(talus.changed("fence.cable.diameter_mm", 16), FaceQuestion, store) is None
    assert stored_answer(talus.changed("loading.mass", 900), FaceQuestion, store) is None


def test_the_size_curve_needs_no_loading(toy):
    toy.outcome = lambda setup, impact: impact.energy_kj - impact.mass ** (1 / 2)
    curve = answer_question(Project(), SizeQuestion(lightest=100, heaviest=1600, steps=3, tolerance=0.005))
    assert [point.energy_kj for point in curve.points] == pytest.approx([10, 20, 40], rel=0.011)


def test_a_zone_takes_the_lower_of_its_two_factors_and_lowers_the_rating(toy, talus):
    def with_ropes(setup, impact):
        G = falling_off(setup, impact) / 100
        ropes = {"upslope 1": impact.speed * (1 + abs(impact.across) ** 2 / 36), "top": 999}
        return ImpactResult(impact=impact, G=G, mode=Mode.THROUGH if G > 0 else Mode.POCKETED, cable_forces_kn=ropes)

    toy.outcome, store = with_ropes, StudyStore()
    project = talus.changed("rating", {"energy_kj": 30, "height": 3})
    uniform = assess_study(project, store).annual_failure.energy
    factors = answer_question(project, ZoneQuestion(areas=(0.5, 0.5), rows=1, tolerance=0.002), store)
    # The bands' centres are 2 m and 6 m from that of the 16 m net.
    assert factors.by_failure == pytest.approx((26 / 30, 18 / 30), rel=0.005)
    assert factors.by_rope_force == pytest.approx((0.9, 0.5))
    assert [zone.capacity for zone in factors.zones] == pytest.approx([26 / 30, 0.5], rel=0.005)
    by_hand = assess_study(project.changed("rating.zones", factors.zones)).annual_failure.energy
    assert assess_study(project, store).annual_failure.energy == by_hand > uniform


@pytest.mark.parametrize("rising", [True, False])
def test_a_sweep_finds_the_value_that_meets_the_target(toy, speed_only, rising):
    def limit(height):
        return 3 * (height if rising else 7 - height)

    toy.outcome, store = lambda setup, impact: np.log(impact.speed / limit(setup.fence.height)), StudyStore()
    question = SweepQuestion(field="height", low=2, high=5, steps=4, target=0.01, refinements=6)
    sweep = answer_question(speed_only, question, store)
    sigma = np.sqrt(np.log(1 + 0.25**2))
    needed = stats.lognorm(sigma, scale=6.42 * np.exp(-(sigma**2) / 2)).isf(0.01)
    assert needed <= limit(sweep.value) <= needed + 3 / 2**6 + 0.01
    assert stored_answer(speed_only, SweepQuestion, store).to_dict() == sweep.to_dict()


def test_a_sweep_says_when_no_value_will_do(toy, speed_only):
    sweep = answer_question(speed_only, SweepQuestion(field="mesh.wire_diameter_mm", low=2, high=3, target=1e-3))
    assert sweep.value is None and "no value" in sweep.headline


@pytest.mark.parametrize(("field", "words"), [("clip_spacng", "fence.clip_spacing"), ("height", "at most 10")])
def test_an_impossible_sweep_is_refused_before_any_impact(toy, speed_only, field, words):
    with pytest.raises(InputError, match=words):
        answer_question(speed_only, SweepQuestion(field=field, low=2, high=20))
    assert not toy.calls


def test_a_cancelled_map_resumes(toy, paper):
    store, cancelled = StudyStore(), threading.Event()

    def stop(progress):
        if progress.done == 30:
            cancelled.set()

    assert answer_question(paper, FaceQuestion(), store, workers=1, cancelled=cancelled, progress=stop) is None
    held = {item.impact for item in store.impacts()}
    assert stored_answer(paper, FaceQuestion, store) is None
    toy.calls.clear()
    assert len(answer_question(paper, FaceQuestion(), store).points) == 15
    assert len(held) >= 30 and not held & set(toy.calls)
