import math
from threading import Event

import numpy as np
import pytest

from talusnet.core.fence import TreeFence, build_structure
from talusnet.core.solver import Law, Simulation, safe_step, settle, with_damping


def test_taut_cable_sags_as_the_elastic_parabola(make_model):
    span, rigidity, weight, count = 20.0, 1.6e7, 30.0, 40  # m, N, N/m
    x = np.linspace(0, span, count + 1)
    model = make_model(
        np.column_stack([x, 0 * x, 0 * x]),
        fixed=[0, count],
        masses=weight * span / count / 9.81,
        links=[(n, n + 1) for n in range(count)],
        law=Law.through((1, rigidity), breaks=False),
        gravity=(0, -9.81, 0),
    )
    sag = span * (3 * weight * span / (64 * rigidity)) ** (1 / 3)
    assert -settle(model).positions[:, 1].min() == pytest.approx(sag, rel=0.02)


def test_fast_route_ends_where_long_damped_dynamics_does():
    model = build_structure(TreeFence(tree_spacing=7, bar_offset=1, height=1.5), None).model
    slow = with_damping(model, 0.1)
    simulation = Simulation(slow, safe_step(slow))
    for _ in range(150):
        simulation.advance(1, round(0.01 / simulation.dt))
        simulation.slow_down(math.exp(-0.15))
    sags = [
        (positions - model.positions)[:, 1].mean() for positions in (settle(model).positions, simulation.positions())
    ]
    assert sags[1] < -0.03
    assert sags[0] == pytest.approx(sags[1], rel=0.08)  # softened wires leave the cables a little more to carry


def test_settling_can_be_cancelled():
    cancelled = Event()
    cancelled.set()
    assert settle(build_structure(TreeFence(), None).model, cancelled) is None
