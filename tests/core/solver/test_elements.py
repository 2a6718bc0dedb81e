"""Each kind of element alone, against a closed form."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.special import ellipk

from talusnet.core.fence import Brake, RingNet
from talusnet.core.fence._members import brake_member, ring_members
from talusnet.core.impact import Block
from talusnet.core.impact._launch import _projectile
from talusnet.core.solver import Contact, Floor, Law, RigidBody, Simulation, safe_step, with_damping

G = 9.81
DOWN = (0, -G, 0)


def run(model, duration, *, rows=200, dt=None):
    steps = math.ceil(duration / rows / (dt or safe_step(model)))
    simulation = Simulation(model, duration / rows / steps)
    return simulation, simulation.advance(rows, steps)


def ball(mass, position, velocity, shape="sphere", **more):
    return replace(_projectile(Block(shape=shape), mass), position=position, velocity=velocity, **more)


def test_mass_dropped_on_a_spring_doubles_its_weight(make_model):
    _, rows = run(
        make_model([(0, 0, 0), (0, -1, 0)], fixed=[0], masses=100, links=[(0, 1)], gravity=DOWN), 0.07, dt=1e-5
    )
    assert rows.tensions.max() == pytest.approx(2 * 100 * G, rel=1e-3)
    assert rows.time[rows.tensions.argmax()] == pytest.approx(math.pi * math.sqrt(100 / 1e6), abs=4e-4)


def test_slack_link_lets_a_mass_fall_freely(make_model):
    model = make_model([(0, 0, 0), (0, -1, 0)], fixed=[0], links=[(0, 1)], gravity=DOWN, rest_lengths=np.array([3.0]))
    simulation, rows = run(model, 0.5, dt=1e-5)
    assert not rows.tensions.any()
    assert simulation.positions()[1, 1] == pytest.approx(-1 - G * 0.5**2 / 2, abs=1e-4)


def test_internal_damping_decays_at_its_stated_ratio(make_model):
    # A retardation time T gives the ratio T omega / 2: here 0.02, and a swing keeps exp(-2 pi 0.02) of its size.
    model = make_model([(0, 0, 0), (0, -1, 0)], fixed=[0], masses=100, links=[(0, 1)], gravity=DOWN, retardation=4e-4)
    simulation = Simulation(model, 1e-5)
    start = simulation.energies()
    swing = simulation.advance(1400, 10).tensions[:, 0] - 100 * G
    assert swing[700:].max() / swing[:700].max() == pytest.approx(math.exp(-2 * math.pi * 0.02), rel=2e-3)
    end = simulation.energies()
    assert abs(sum(end.values()) - sum(start.values())) < 0.005 * end["damping"]


def test_cundall_damping_slows_a_fall_by_its_coefficient(make_model):
    simulation, _ = run(make_model([(0, 0, 0)], gravity=DOWN, damping=0.2), 1, dt=1e-4)
    assert simulation.positions()[0, 1] == pytest.approx(-0.8 * G / 2, rel=1e-3)


def test_rope_has_one_tension_across_a_frictionless_guide(make_model):
    # Atwood's machine: T = 2 m1 m2 g / (m1 + m2), the masses move at g (m2 - m1) / (m1 + m2), and the guide
    # carries 2 T.
    model = make_model(
        [(0, -5, 0), (0, 0, 0), (0, -5, 0)], fixed=[1], masses=[10, 1, 30], ropes=[(0, 1, 2)], gravity=DOWN
    )
    simulation, rows = run(replace(model, retardation=2e-3), 0.8, dt=2e-5)
    assert rows.tensions[-1, 0] == pytest.approx(15 * G, rel=1e-3)
    assert rows.loads[-1, 0] == pytest.approx((0, -30 * G, 0), abs=0.5)
    assert simulation.positions()[2, 1] == pytest.approx(-5 - 0.5 * G * 0.8**2 / 2, abs=0.01)


def test_weight_slides_along_a_rope_until_both_sides_slope_alike(make_model):
    law = Law.through((1, 1e8), breaks=False)
    model = make_model(
        [(0, 0, 0), (0.5, -1, 0), (4, 1, 0)], fixed=[0, 2], masses=50, ropes=[(0, 1, 2)], gravity=DOWN, law=law
    )
    simulation = Simulation(model, 2e-4)
    for _ in range(200):
        simulation.advance(1, 250)
        simulation.slow_down(0.8)
    x, y, _ = simulation.positions()[1]
    # Equal slopes make the horizontal span the rope's length times their cosine.
    cosine = 4 / model.rest_lengths[0]
    assert (x / math.hypot(x, y), (4 - x) / math.hypot(4 - x, 1 - y)) == pytest.approx((cosine, cosine), abs=1e-3)


def test_rope_breaks_at_its_breaking_load(make_model):
    def holds(mass):
        law = Law.through((0.01, 1000))
        model = make_model(
            [(0, 0, 0), (1, 0, 0), (1, -1, 0)], fixed=[0, 1], masses=mass, ropes=[(0, 1, 2)], gravity=DOWN, law=law
        )
        return not run(model, 0.3, dt=1e-4)[1].broken[-1]

    # A load applied at once doubles.
    assert holds(0.98 * 500 / G) and not holds(1.02 * 500 / G)


@pytest.mark.parametrize("weight", [70e3, 130e3])
def test_brake_runs_until_its_work_equals_that_of_the_load(make_model, weight):
    brake = Brake()
    curve = np.array([(0, 0), *brake.curve_kn]) * (1, 1000)
    model = make_model(
        [(0, 0, 0), (0, -0.8, 0)],
        fixed=[0],
        masses=weight / G,
        links=[(0, 1)],
        gravity=DOWN,
        law=brake_member(brake, 0.8).law,
    )
    simulation, _ = run(model, 2.0, dt=1e-4)
    reached = simulation.tie_states().reached[0]
    strokes = np.linspace(0, reached, 2001)
    assert np.trapezoid(np.interp(strokes, *curve.T), strokes) == pytest.approx(weight * reached, rel=2e-3)
    assert 0.09 < reached < 1.13


def test_brake_stiffens_at_its_end_stop_and_then_parts(make_model):
    simulation = Simulation(
        make_model([(0, 0, 0), (0.8, 0, 0)], fixed=[0, 1], links=[(0, 1)], law=brake_member(Brake(), 0.8).law), 1
    )

    def force(stroke):
        simulation.place(1, (0.8 + stroke, 0, 0))
        return simulation.advance(1, 1).tensions[0, 0]

    assert [force(stroke) for stroke in (0.53, 1.13, 1.15, 1.2)] == pytest.approx([139e3, 206e3, 306e3, 0])


def test_post_swings_with_the_period_of_a_compound_pendulum(make_model):
    lengths, masses, angle = np.array([1.0, 2.0, 4.0]), np.array([30.0, 50.0, 20.0]), 1.0
    positions = lengths[:, None] * (0, -math.cos(angle), math.sin(angle))
    model = make_model(positions, masses=masses, gravity=DOWN, bodies=(RigidBody(nodes=np.arange(3), pivot=(0, 0, 0)),))
    inertia, moment = masses @ lengths**2, masses @ lengths
    quarter = math.sqrt(inertia / (G * moment)) * ellipk(math.sin(angle / 2) ** 2)
    simulation, rows = run(model, quarter, rows=1000, dt=1e-4)
    assert simulation.positions()[2] == pytest.approx((0, -4, 0), abs=1e-3)
    # At the bottom the hinge carries the weight and the centripetal force.
    assert -rows.loads[-1, 0, 1] == pytest.approx(
        masses.sum() * G + moment * 2 * G * moment * (1 - math.cos(angle)) / inertia, rel=2e-3
    )


def test_struck_free_body_keeps_momentum_and_shape(make_model):
    corners = [(0, 0, 0), (1, 0, 0), (0, 0.5, 0), (0.3, 0.2, 0.4)]
    block = ball(5, (1, 0.01, -0.2), (0, 0, 4))
    model = make_model(corners, masses=[1, 2, 3, 4], radii=0.02, bodies=(RigidBody(nodes=np.arange(4)),), block=block)
    simulation = Simulation(model, 2e-6)
    start = sum(simulation.energies().values())
    rows = simulation.advance(1, 50_000)
    before = simulation.positions()
    simulation.advance(1, 1000)
    moved = simulation.positions()
    assert model.masses @ (moved - before) / 2e-3 + 5 * rows.velocity[-1] == pytest.approx((0, 0, 20), abs=1e-6)
    assert np.linalg.norm(moved - moved[0], axis=1) == pytest.approx(np.linalg.norm(corners, axis=1))
    assert sum(simulation.energies().values()) == pytest.approx(start, rel=2e-3)


@pytest.mark.parametrize("windings", [7, 12, 19])
def test_ring_bends_then_stretches_then_breaks_below_its_bound(make_model, windings):
    net = RingNet(windings=windings)
    hoop, bending = ring_members(net)
    model = make_model(
        [(-0.15, 0, 0), (0, 0.15, 0), (0.15, 0, 0), (0, -0.15, 0)],
        fixed=[0, 2],
        masses=0.2,
        links=[(0, 2), (1, 3)],
        ropes=[(0, 1, 2, 3, 0)],
        laws=(bending.law, hoop.law),
        tie_laws=np.array([0, 0, 1]),
        rest_lengths=np.array([0.3, 0.3, net.taut_perimeter]),
    )
    simulation, forces = Simulation(model, 2e-5), []
    openings = np.arange(0, 0.2, 2e-4)
    for opening in openings:
        simulation.place(2, (0.15 + opening, 0, 0))
        simulation.slow_down(0.5)
        forces.append(simulation.advance(1, 50).loads[0, 0, 0])
    area, rigidity = windings * math.pi * 0.003**2 / 4, windings * 200e9 * math.pi * 0.003**4 / 64
    assert np.interp(0.02, openings, forces) == pytest.approx(0.02 * rigidity / (0.1488 * 0.15**3), rel=0.01)
    # Two strands carry the pull, so no ring can exceed 2 n A f_u; this one breaks at its efficiency of that.
    assert max(forces) == pytest.approx(0.6 * 2 * area * 1770e6, rel=0.04)
    assert forces[-1] == 0


def on_slope(make_model, degrees, friction, shape="sphere", velocity=(0, 0, 0)):
    block = ball(500, (0, 0, 0), velocity, shape)
    return make_model(
        [(50, 50, 50)],
        fixed=[0],
        gravity=(0, -G * math.cos(math.radians(degrees)), G * math.sin(math.radians(degrees))),
        floor=Floor(normal=(0, 1, 0), friction=friction, restitution=0.3, cover=0),
        block=replace(block, position=(0, Block(shape=shape).radius(500), 0)),
    )


@pytest.mark.parametrize(
    ("shape", "friction", "acceleration"),
    [
        ("sphere", 0.5, 5 / 7 * G * math.sin(math.radians(20))),
        ("sphere", 0.05, G * (math.sin(math.radians(20)) - 0.05 * math.cos(math.radians(20)))),
        ("ead", 0.2, G * (math.sin(math.radians(20)) - 0.2 * math.cos(math.radians(20)))),
        ("ead", 0.45, 0),
    ],
    ids=["sphere rolls", "sphere slides", "faceted block slides", "faceted block stays"],
)
def test_block_on_a_slope(make_model, shape, friction, acceleration):
    _, rows = run(on_slope(make_model, 20, friction, shape), 1, dt=2e-5)
    assert rows.velocity[-1, 2] == pytest.approx(acceleration, abs=0.01)


def test_faceted_block_topples_beyond_the_edge_of_its_face(make_model):
    # It stands on a square of half its width, so it topples on a slope steeper than atan(1/2), 26.6 degrees.
    spins = [abs(run(on_slope(make_model, degrees, 1.2, "ead"), 1, dt=2e-5)[1].spin[-1, 0]) for degrees in (25, 29)]
    assert spins[0] < 0.01 and spins[1] > 0.5


def test_sliding_sphere_ends_up_rolling_at_five_sevenths_of_its_speed(make_model):
    simulation, rows = run(on_slope(make_model, 0, 0.4, velocity=(0, 0, 7)), 1, dt=2e-5)
    assert rows.velocity[-50:, 2].mean() == pytest.approx(5, rel=2e-3)
    assert simulation.energies()["friction"] == pytest.approx(2 / 7 * 500 * 7**2 / 2, rel=5e-3)


def test_block_rebounds_from_the_ground_at_about_its_restitution(make_model):
    _, rows = run(replace(on_slope(make_model, 0, 0, velocity=(0, -5, 0)), gravity=(0, 0, 0)), 0.02, dt=2e-6)
    assert rows.velocity[-1, 1] == pytest.approx(0.3 * 5, rel=0.02)


@pytest.mark.parametrize("shape", ["sphere", "ead"])
@pytest.mark.parametrize("rail", [[(-2, 0, 0), (2, 0, 0)], [(-2, -1, 0), (2, 1, 0)]], ids=["level", "skew"])
def test_block_bounces_elastically_off_a_cable_between_its_nodes(make_model, shape, rail):
    block = ball(100, (0, 0.03, -0.3), (0, 0, 3), shape, spin=(4.0, 1.0, 2.0))
    model = make_model(rail, fixed=[0, 1], capsules=np.array([[0, 1, -1]]), capsule_radii=np.array([0.01]), block=block)
    simulation = Simulation(model, 2e-6)
    start = simulation.energies()["block"]
    rows = simulation.advance(100, 500)
    assert rows.velocity[-1, 2] < 0
    assert simulation.energies()["block"] == pytest.approx(start, rel=2e-3)
    assert rows.loads.sum(axis=(0, 1)) * 1e-3 == pytest.approx(100 * ((0, 0, 3) - rows.velocity[-1]), abs=1e-6)


def test_friction_on_the_fence_trades_spin_for_speed_by_coulombs_law(make_model):
    block = ball(100, (0, 0, -0.3), (0, 0, 2), spin=(100.0, 0.0, 0.0))
    contact = Contact(normal_stiffness=1e9, shear_stiffness=1e9, friction=0.2)
    _, rows = run(make_model([(0, 0, 0)], fixed=[0], radii=0.01, block=block, contact=contact), 0.06, dt=1e-6)
    # It slides throughout, so the tangential impulse is 0.2 of the normal one, 2 m v.
    assert rows.velocity[-1] == pytest.approx((0, 0.2 * 4, -2), abs=0.02)


def test_step_follows_the_stiffest_node_and_the_damping(make_model):
    model = make_model([(0, 0, 0), (1, 0, 0)], masses=2, links=[(0, 1)])
    bound = 2 / math.sqrt(2 * 1e6 / 2)  # exact for two equal masses
    assert safe_step(model) == pytest.approx(0.55 * bound)
    assert 0.85 * bound < safe_step(with_damping(model, 0.1)) < bound * (math.sqrt(1.01) - 0.1)
