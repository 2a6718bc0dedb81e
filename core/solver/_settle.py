"""Finds where a structure hangs under its own weight."""

import math
from dataclasses import replace
from threading import Event

import numpy as np

from talusnet.core.solver._model import Contact, Law, Model
from talusnet.core.solver._simulation import Simulation
from talusnet.core.solver._step import linear_bound, squared_frequencies

# Its own weight barely stretches a fence's wires, so they can be made softer, and the step longer, until it has almost
# come to rest. Each stage is (step aimed at, longest duration, damping rate in 1/s); the last has the true stiffness.
_STAGES = ((8e-5, 8.0, 9.0), (2.5e-5, 0.06, 150.0), (0.0, 0.02, 500.0))
_SHARE_OF_BOUND = 0.8  # the damping takes out what this longer step puts in
_AT_REST = 0.004  # m/s, root mean square
_LINEAR = Law(table=((0.0, 0.0), (1.0, 1.0)), unload_stiffness=1.0, breaks=True)


def settle(model: Model, cancelled: Event | None = None) -> Model | None:
    """Return the model with its nodes at rest, or None if cancelled. Nothing yields or breaks on the way."""
    resting = replace(model, block=None)
    states = Simulation(resting, 1.0, vectorised=False).tie_states()
    stiffnesses = resting.stiffnesses([law.unload_stiffness for law in model.laws])
    lengths = model.rest_lengths + states.plastic
    elastic = replace(
        resting,
        laws=(_LINEAR,),
        tie_laws=np.zeros(model.tie_count, dtype=np.int64),
        rest_lengths=lengths,
        strengths=stiffnesses * lengths,
        reached=np.where(states.broken, np.inf, 0.0),
        gauged_ties=model.gauged_ties[:0],
    )
    for step, duration, rate in _STAGES:
        moved = _relax(_softened(elastic, step), duration, rate, cancelled)
        if moved is None:
            return None
        elastic = replace(elastic, positions=moved)
    return replace(model, positions=elastic.positions)


def _softened(model: Model, step: float) -> Model:
    if step == 0:
        return model
    allowed = (2 * _SHARE_OF_BOUND / step) ** 2
    contact = model.contact.normal_stiffness
    shares = allowed / np.maximum(squared_frequencies(model, contact * (model.floor is not None)), allowed)
    # Ropes keep their stiffness: it sets their sag, and they are never what limits the step.
    scale = np.concatenate([shares[model.links].min(axis=1), np.ones(len(model.ropes))])
    assert model.strengths is not None
    return replace(model, strengths=model.strengths * scale, contact=Contact(normal_stiffness=contact * shares.min()))


def _relax(model: Model, duration: float, rate: float, cancelled: Event | None) -> np.ndarray | None:
    simulation = Simulation(model, _SHARE_OF_BOUND * linear_bound(model))
    steps = max(1, round(0.1 / rate / simulation.dt))
    mass = model.masses[~model.fixed].sum()
    for batch in range(1, math.ceil(duration / (steps * simulation.dt)) + 1):
        if cancelled is not None and cancelled.is_set():
            return None
        simulation.advance(1, steps)
        simulation.slow_down(math.exp(-rate * steps * simulation.dt))
        if batch % 10 == 0 and batch >= 50 and simulation.energies()["fence_motion"] < 0.5 * mass * _AT_REST**2:
            break
    return simulation.positions()
