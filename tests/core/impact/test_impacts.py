import json
import math
import pickle
from concurrent.futures import ThreadPoolExecutor
from threading import Event, Timer

import numpy as np
import pytest

from talusnet.core import InputError
from talusnet.core.impact import (
    Block,
    Impact,
    ImpactResult,
    Mode,
    Setup,
    _recorder,
    _run,
    export_case,
    impact_key,
    simulate_impact,
)
from talusnet.core.impact._launch import _projectile
from talusnet.core.solver import instruction_sets, solve_case

SMALL = Setup(fence={"tree_spacing": 5, "bar_offset": 0.5, "height": 1.5})
CAUGHT, THROUGH = Impact(speed=5, angle=10, mass=150), Impact(speed=25, angle=10, mass=150)


def figures(result):
    return {key: value for key, value in result.to_dict().items() if key != "solver_cpu_seconds"}


@pytest.fixture(scope="module")
def caught():
    return simulate_impact(SMALL, CAUGHT)


def test_a_slow_block_is_stopped_and_its_figures_agree_with_its_history(caught):
    history = caught.history
    assert caught.mode.failed is False and not caught.broken
    assert pytest.approx(history.velocity[:, 2].min() / history.velocity[0, 2]) == caught.G
    assert caught.elongation == pytest.approx(np.ptp(history.position[:, 2]), abs=0.05)
    assert abs(np.interp(caught.braking_time, history.time, history.velocity[:, 2])) < 0.3
    impulse = 1000 * history.force_kn.sum(axis=0) * history.time[1]
    gained = 150 * (history.velocity[-1] - history.velocity[0] + (0, 9.81 * history.time[-1], 0))
    assert impulse == pytest.approx(gained, abs=1e-3)
    assert 0.8 < caught.peak_force_kn / np.linalg.norm(history.force_kn, axis=1).max() <= 1


def test_the_energy_terms_add_up_to_what_the_block_brought(caught):
    assert sum(caught.energy_kj.values()) == pytest.approx(CAUGHT.energy_kj, rel=0.01)
    assert abs(caught.energy_error) < 0.01


def test_tails_slip_at_their_force_and_the_trees_carry_them():
    result = simulate_impact(SMALL.changed("fence.tail.slip_force_kn", 5), CAUGHT)
    assert list(result.brake_forces_kn.values()) == pytest.approx([5] * 4, rel=1e-3)
    assert list(result.support_forces_kn.values()) == pytest.approx([10, 10], rel=0.03)
    assert 0.5 < 5 * sum(result.brake_strokes.values()) / result.energy_kj["plastic"] <= 1


@pytest.mark.parametrize("instruction_set", instruction_sets())
def test_a_fast_block_goes_through_on_every_path(instruction_set, monkeypatch):
    monkeypatch.setenv("TALUSNET_SIMD", instruction_set)
    result = simulate_impact(SMALL, THROUGH)
    assert result.mode is Mode.THROUGH and sum(result.broken.values()) > 3
    assert pytest.approx(result.history.velocity[-1, 2] / result.history.velocity[0, 2]) == result.G
    assert 0.5 < result.G < 1 and result.simulated_seconds < 0.3


@pytest.mark.parametrize(
    ("setup", "impact", "mode"),
    [
        (SMALL, Impact(speed=8, angle=60, mass=150, up=-0.9), Mode.UNDER),
        (SMALL, Impact(speed=8, angle=-20, mass=300, up=0.75), Mode.OVER),
        (SMALL, Impact(speed=8, angle=0, mass=150, up=1.5), Mode.FLEW_OVER),
        (SMALL, Impact(speed=8, angle=0, mass=150, across=6), Mode.BESIDE),
        (SMALL, Impact(speed=8, angle=0, mass=0.05, across=0.035, up=0.01), Mode.THROUGH),
        (SMALL.changed("fence.tail", {"slip_force_kn": 5, "slip_length": 0.02}), CAUGHT, Mode.COLLAPSE),
        (SMALL.changed("fence.cable.breaking_load_kn", 6), CAUGHT, Mode.COLLAPSE),
        (SMALL.changed("ground", {"gap": 0.9}), Impact(speed=6, angle=30, mass=150, up=-1.2), Mode.UNDER),
        (SMALL.changed("ground", {"gap": 0.6}), Impact(speed=3, angle=0, mass=20), Mode.UNDER),
    ],
    ids=["under", "over", "flies", "beside", "pebble", "tail", "cable", "gap", "sent back, then rolls out"],
)
def test_each_way_of_failing_is_named(setup, impact, mode):
    result = simulate_impact(setup, impact)
    assert result.mode is mode and result.G > 0


def test_a_skirt_stops_what_the_gap_lets_through():
    bare = SMALL.changed("ground", {"slope": 20, "gap": 0.5})
    rolling = Impact(speed=3, angle=20, mass=60, up=bare.up_at(0, 60, 20))
    assert simulate_impact(bare, rolling).mode is Mode.UNDER
    assert simulate_impact(bare.changed("ground.skirt", 1.0), rolling).mode.failed is False


def test_a_small_rolling_block_meets_the_skirt_rather_than_starting_under_it():
    setup = SMALL.changed("ground", {"slope": 30, "gap": 0.6, "skirt": 1.5}).changed("solver.max_duration", 0.6)
    result = simulate_impact(setup, Impact(speed=4, angle=30, mass=15, up=setup.up_at(0, 15, 30)))
    assert result.history.position[0, 2] < -0.5 and result.peak_force_kn > 0


def test_a_block_a_little_wider_than_the_gap_is_followed_until_it_rolls_out():
    setup = (
        SMALL.changed("fence.tree_spacing", 4)
        .changed("ground", {"slope": 35, "gap": 0.3})
        .changed("block.friction", 0.5)
    )
    result = simulate_impact(setup, Impact(speed=9, angle=30, mass=60))
    assert result.history.velocity[:, 2].min() < -1 and result.mode is Mode.UNDER


def test_a_small_block_bears_on_the_wires_between_the_nodes():
    # 12 cm across: wider than an opening, but it could pass between nodes that have been pushed apart.
    assert simulate_impact(SMALL, Impact(speed=10, angle=0, mass=2.2, across=0.035)).mode.failed is False


def test_spin_matters_only_with_friction(caught):
    spinning, rough = CAUGHT.changed("spin", 30), SMALL.changed("block.friction", 0.4)
    assert simulate_impact(SMALL, spinning).G == caught.G
    # Rolling forwards, a block climbs the net.
    heights = [simulate_impact(rough, impact).history.position[100, 1] for impact in (CAUGHT, spinning)]
    assert heights[1] > heights[0] + 0.03


def test_results_do_not_depend_on_threads_or_recording(caught):
    with ThreadPoolExecutor(3) as pool:
        results = list(pool.map(lambda record: simulate_impact(SMALL, CAUGHT, record=record), [False, True, False]))
    assert [figures(result) for result in results] == [figures(caught)] * 3


def test_frames_show_the_tear():
    result = simulate_impact(SMALL, THROUGH, record=True)
    frames = result.frames
    assert frames.time[0] == 0 and frames.time[-1] == result.simulated_seconds and (np.diff(frames.time) > 0).all()
    assert frames.positions.shape[1:] == frames.scene.positions.shape
    assert (frames.broken[0].sum(), frames.broken[-1].sum()) == (0, sum(result.broken.values()))
    assert not frames.force[frames.broken].any() and frames.plastic_strain[-1].max() > 0.1


def test_a_long_recording_is_thinned_evenly(monkeypatch):
    every = simulate_impact(SMALL, CAUGHT, record=True).frames
    monkeypatch.setattr(_recorder, "_MOST_FRAMES", 16)
    thinned = simulate_impact(SMALL, CAUGHT, record=True).frames
    kept = np.searchsorted(every.time, thinned.time)
    assert len(every.time) > 32 and 8 < len(kept) <= 16 and kept[-1] == len(every.time) - 1
    assert len(set(np.diff(kept[:-1]))) == 1
    assert np.array_equal(thinned.positions, every.positions[kept]) and np.array_equal(thinned.force, every.force[kept])


def test_a_run_ends_as_soon_as_the_block_is_clear():
    history = simulate_impact(SMALL, Impact(speed=8, angle=-20, mass=300, up=0.75)).history
    # It must be free for 20 ms, and is looked at every 6 ms.
    assert history.time[-1] - history.time[history.force_kn.any(axis=1)][-1] < 0.0261


@pytest.mark.parametrize("solver", [{"precision": "double", "step_factor": 0.5}, {"damping": 0}])
def test_the_default_path_agrees_with_the_plain_ones(caught, solver):
    plain = simulate_impact(SMALL.changed("solver", solver), CAUGHT)
    assert pytest.approx(plain.G, abs=0.03) == caught.G
    assert (caught.peak_force_kn, caught.elongation) == pytest.approx((plain.peak_force_kn, plain.elongation), rel=0.03)


def test_too_long_a_step_is_run_again_and_never_reported_as_a_breach(caught, monkeypatch):
    safe_step = _run.safe_step
    monkeypatch.setattr(_run, "safe_step", lambda model: 1.9 * safe_step(model))
    again = simulate_impact(SMALL, CAUGHT)
    assert again.mode is caught.mode and again.time_step < 1.01 * caught.time_step
    monkeypatch.setattr(_run, "safe_step", lambda model: 8 * safe_step(model))
    hopeless = simulate_impact(SMALL, CAUGHT)
    assert (hopeless.mode, hopeless.G) == (Mode.UNDECIDED, None) and "not conserved" in hopeless.warnings[0]
    json.dumps(hopeless.to_dict(), allow_nan=False)


def test_running_out_of_time_is_undecided():
    result = simulate_impact(SMALL.changed("solver.max_duration", 0.02), CAUGHT)
    assert result.mode.failed is None and "max_duration" in result.warnings[0]


def test_cancelling_in_mid_run_gives_none(caught):
    cancelled = Event()
    Timer(0.05, cancelled.set).start()
    assert simulate_impact(SMALL.changed("solver.step_factor", 0.05), CAUGHT, cancelled=cancelled) is None


def test_a_fence_that_cannot_carry_itself_is_refused():
    with pytest.raises(InputError, match="own weight"):
        simulate_impact(SMALL.changed("fence.cable_slack", -0.1), CAUGHT)


def test_a_result_survives_json_and_pickle(caught):
    assert ImpactResult.from_dict(json.loads(json.dumps(caught.to_dict()))).to_dict() == caught.to_dict()
    assert pickle.loads(pickle.dumps(caught)).to_dict() == caught.to_dict()


def test_the_key_follows_values_not_how_they_were_written():
    key = impact_key(SMALL, CAUGHT)
    assert impact_key(SMALL.changed("fence.lean", 0), CAUGHT.changed("speed", 5.0)) == key
    assert key not in {impact_key(SMALL.changed("fence.clip_spacing", 0.3), CAUGHT), impact_key(SMALL, THROUGH)}


@pytest.mark.parametrize(("lean", "angle"), [(0, 10), (0, 38), (20, 50), (-10, 15)])
def test_a_block_placed_by_its_height_would_pass_at_that_height(lean, angle):
    setup = (
        SMALL.changed("fence.lean", lean)
        .changed("ground", {"slope": 10, "gap": 0.1})
        .changed("solver.max_duration", 0.01)
    )
    start = simulate_impact(
        setup, Impact(speed=5, angle=angle, mass=50, up=setup.up_at(0.9, 50, angle))
    ).history.position[0]
    assert start[1] + start[2] * math.tan(math.radians(angle)) == pytest.approx(0.9)


def test_the_faceted_block_has_the_volume_and_inertia_of_the_standard():
    block = _projectile(Block(shape="ead", density=2700), 3200)
    points = np.random.default_rng(0).uniform(-0.6, 0.6, (400_000, 3))
    inside = points[(points @ block.faces[:, :3].T <= block.faces[:, 3]).all(axis=1)]
    assert 2700 * 1.2**3 * len(inside) / len(points) == pytest.approx(3200, rel=0.01)
    assert 3200 * (inside[:, :2] ** 2).sum(axis=1).mean() == pytest.approx(block.inertia, rel=0.01)
    assert block.inertia == pytest.approx(557, abs=1)


def test_an_exported_case_repeats_the_impact(caught, tmp_path):
    export_case(SMALL, CAUGHT, tmp_path, duration=0.3)
    result = solve_case(tmp_path)
    assert result["max_penetration"] == pytest.approx(caught.elongation, rel=0.03)
    assert result["vectorised_links"] > 0.9 * result["links"]


def test_export_names_what_the_format_cannot_hold(tmp_path):
    with pytest.raises(InputError) as error:
        export_case(SMALL.changed("ground", {}), CAUGHT, tmp_path)
    assert error.value.field == "ground"
