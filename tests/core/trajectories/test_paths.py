"""Whole trajectories, cut at a line. The blocks are in free flight, so the answers are those of a parabola."""

import gzip
import io
import zipfile

import numpy as np
import pytest

G = 9.80665
SPEEDS = np.array([6.0, 8.0, 10.0])  # thrown level from x = 0, 50 m up
FALL = G * 7 / SPEEDS  # downward speed at x = 7


def steps(vx, step=0.16):
    return [(t, vx * t, 50 - G * t * t / 2, vx, -G * t) for t in np.arange(0, 2, step).tolist()]


def assert_cut_at_7(crossings, rel=1e-9):
    assert crossings.speed == pytest.approx(np.hypot(SPEEDS, FALL), rel=rel)
    assert crossings.angle == pytest.approx(np.degrees(np.arctan(FALL / SPEEDS)), rel=rel)


def table(rows, header):
    return "\n".join([header, *(",".join(map(str, row)) for row in rows)])


@pytest.mark.parametrize("order", ["block", "time", "unnamed"])
def test_a_table_of_steps_is_cut_on_the_parabola(read, refusal, order):
    rows = [(name, *step) for name, vx in zip("ABC", SPEEDS.tolist(), strict=True) for step in steps(vx)]
    rows = sorted(rows, key=lambda row: row[1]) if order == "time" else rows
    text = table(rows, f"{'label' if order == 'unnamed' else 'block'},time,x,y,vx,vy")
    error = refusal(text)
    assert (error.field, "time series" in error.message) == ("line", True)
    crossings = read(text, line="x=7", ground_level=40)
    assert_cut_at_7(crossings)
    assert crossings.height == pytest.approx(10 - FALL**2 / (2 * G))
    assert len(read(text, line=13)) == 2  # the slowest block ends at 11.5 m
    assert "No block crosses" in refusal(text, line=99).message


def test_rockfall3d_is_cut_between_two_ends_in_plan(read):
    lines = ["# rockfall3d text trajectory shard", "# fields time x y z vx vy vz ekin_trans jumph"]
    for index, (vx, y) in enumerate(zip([*SPEEDS.tolist(), 9.0], (3, 4, 5, 30), strict=True)):
        lines.append(f'# trajectory run_index={index} rock_index=1 case_name="a b"')
        lines += [f"{t} {x} {y} {z} {vx} 0 {vz} {250 * (vx**2 + vz**2)} {z - 30}" for t, x, z, _, vz in steps(vx, 0.02)]
    crossings = read("\n".join(lines), line=[7, 1, 7, 11], density=2500)
    assert_cut_at_7(crossings)
    assert (crossings.program, crossings.mass) == ("rockfall3d", pytest.approx(500))
    assert (crossings.position, crossings.plan_angle) == (pytest.approx([2, 3, 4]), pytest.approx(0))
    assert crossings.height == pytest.approx(20 - FALL**2 / (2 * G) + 0.36278, rel=1e-5)  # plus the radius


def test_the_velocity_after_a_bounce_is_not_mixed_into_the_flight_before_it(read):
    # Events only: the release, and a contact that is written with the velocity of the rebound.
    rows = [row for i, vx in enumerate(SPEEDS) for row in ((i, 0, 0, 50, vx, 0), (i, 2, 2 * vx, 50 - 2 * G, 3, 4))]
    assert_cut_at_7(read(table(rows, "block,time,x,y,vx,vy"), line=7))


def test_pyrockfall_texts_in_an_archive_are_cut_together(read):
    header = "time, position x, position y, velocity x, velocity y, acceleration x, acceleration y, bounce height"
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for vx in SPEEDS.tolist():
            text = table([(*step, 0, -G, 0) for step in steps(vx, 0.9)], header)
            text = f"PyRockfall Results File:\n  version: 2.1\n  rock mass: 476\nNOTES:\n{text}\n"
            archive.writestr(f"{vx}.txt.gz", gzip.compress(text.encode()))
    crossings = read(stream.getvalue(), line=7)
    assert_cut_at_7(crossings)
    assert crossings.height is None


def test_steps_with_no_components_take_their_direction_from_the_path(read):
    rows = [
        (x, 2, z, np.hypot(vx, vz), 0.2, 1, i, 0.25 * (vx**2 + vz**2), t)
        for i, vx in enumerate(SPEEDS)
        for t, x, z, _, vz in steps(vx, 0.01)
    ]
    crossings = read(table(rows, "x,y,z,velocity,volume,h2g,id,energy,t"), line=7)
    assert_cut_at_7(crossings, rel=0.01)  # a chord of 0.01 s
    assert crossings.mass == pytest.approx(500)


def test_a_series_with_no_positions_is_refused_but_a_log_of_events_is_not(read, refusal):
    times = np.arange(200) * 0.01
    assert "time series" in refusal(table(zip(times, 1 + G * times, strict=True), "time,speed")).message
    events = np.random.default_rng(1).uniform(3, 15, 200)
    assert len(read(table(zip(times, events, strict=True), "time,speed"))) == 200


def test_platrock_3d_takes_its_ground_from_the_terrain_in_the_archive(read):
    grid = "ncols 3\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 2\nNODATA_value -9999\n11 10 9\n10 9 8\n"
    rows = [(0, 4, 0, -3, 3, y, 8.5 + y / 2 + 0.6, 5000) for y in (0.5, 1.0, 1.5)]
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        archive.writestr("Z.asc", grid)
        archive.writestr("checkpoints.csv", table(rows, "checkpoint_id,vx,vy,vz,x,y,z,Ec_t"))
    assert read(stream.getvalue()).height == pytest.approx(0.6)


def test_arrays_that_are_not_numbers_are_never_loaded(refusal):
    stream = io.BytesIO()
    np.savez(stream, time_history=np.array([[{}]], dtype=object))
    assert "not the trajectories" in refusal(stream.getvalue()).message
