"""Finds where a structure hangs under its own weight."""

import math
from dataclasses import replace
from threading import Event

import numpy as np

from talusnet.core.solver._model import Contact, Law, Model
from talusnet.core.solver._simulation import Simulation
from talusnet.core.solver._step import safe_step, squared_frequencies, with_damping

# Its own weight barely stretches a fence's wires, so they can be made softer, and the step longer, until it has almost
# come to rest. Each stage is (bound on the step, longest duration, damping rate in 1/s); the last has the true
# stiffness.
_STAGES = ((8.5e-5, 8.0, 9.0), (3e-5, 0.05, 150.0), (0.0, 0.016, 500.0))
_DAMPING = 0.1  # of critical, at the highest frequency
_AT_REST = 0.025  # m/s, on average, twice running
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
    """Soften the wires first, and only then whatever still limits the step, so that cables keep their true sag."""
    if step == 0:
        return model
    allowed = (2 / step) ** 2
    for far_too_stiff in (0.2, 1):
        assert model.strengths is not None
        contact = model.contact.normal_stiffness
        shares = allowed / np.maximum(squared_frequencies(model, contact * (model.floor is not None)), allowed)
        shares[shares > far_too_stiff] = 1
        scale = np.concatenate([shares[model.links].min(axis=1), np.ones(len(model.ropes))])
        model = replace(
            model, strengths=model.strengths * scale, contact=Contact(normal_stiffness=contact * shares.min())
        )
    return model


def _relax(model: Model, duration: float, rate: float, cancelled: Event | None) -> np.ndarray | None:
    model = with_damping(model, _DAMPING)
    simulation = Simulation(model, safe_step(model))
    steps = max(1, round(0.1 / rate / simulation.dt))
    positions, calm = model.positions, 0
    for _ in range(math.ceil(duration * rate)):
        for _ in range(10):
            if cancelled is not None and cancelled.is_set():
                return None
            simulation.advance(1, steps)
            simulation.slow_down(math.exp(-rate * steps * simulation.dt))
        before, positions = positions, simulation.positions()
        travel = np.average(np.linalg.norm(positions - before, axis=1), weights=model.masses)
        calm = calm + 1 if travel * rate < _AT_REST else 0
        if calm >= 2 and simulation.time > 5 / rate:
            break
    return positions
