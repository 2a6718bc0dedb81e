"""The time step that a model allows."""

from dataclasses import replace

import numpy as np

from talusnet.core.solver._bodies import inertia_of
from talusnet.core.solver._model import GATHERING, Model

# Undamped ties that switch on and off gain energy well below the linear bound. A little damping takes that away, and
# the step can then come close to the bound. docs/solver.md has the measurements.
_UNDAMPED_SHARE, _DAMPED_SHARE, _ENOUGH_DAMPING = 0.55, 0.97, 0.04
_CONTACTS_ON_BLOCK = 20  # that a block light enough to limit the step can have at once
_MOST_ROPE_STRAIN = 0.03


def with_damping(model: Model, ratio: float) -> Model:
    """Return the model with its highest frequency damped by `ratio` of critical, and lower ones in proportion."""
    return replace(model, retardation=ratio * linear_bound(model))


def safe_step(model: Model) -> float:
    """Return the longest time step, in s, that keeps the energy balance."""
    bound = linear_bound(model)
    share = np.interp(model.retardation / bound, [0, _ENOUGH_DAMPING], [_UNDAMPED_SHARE, _DAMPED_SHARE])
    return float(share * (np.hypot(bound, model.retardation) - model.retardation))


def linear_bound(model: Model) -> float:
    """Return 2 over an upper bound (Gershgorin's) of the highest frequency, with every tie and contact engaged."""
    contact = model.contact
    touch = max(contact.normal_stiffness, contact.shear_stiffness if contact.friction else 0)
    surfaces = (model.block is not None) + (model.floor is not None)
    highest = float(squared_frequencies(model, touch * surfaces).max(initial=0))
    if model.block is not None:
        mobility = 1 / model.block.mass + model.block.radius**2 / model.block.inertia
        highest += _CONTACTS_ON_BLOCK * touch * mobility
    return 2 / np.sqrt(highest) if highest else 1.0


def squared_frequencies(model: Model, contact_stiffness: float) -> np.ndarray:
    """Return a bound of the squared angular frequency at each node."""
    count, links = len(model.positions), len(model.links)
    stiffnesses = model.stiffnesses([law.steepest for law in model.laws])
    total = np.bincount(model.links.ravel(), np.repeat(2 * stiffnesses[:links], 2), count) + contact_stiffness
    if model.ropes:
        # A rope pulls a node by its change of direction there, and all its changes of direction add up to about 8 on a
        # ring and 16 on a long rope. Bunched nodes add the tension over the gathering distance.
        sizes = np.array([len(rope) for rope in model.ropes])
        strongest = model.stiffnesses([min(law.table[-1][1], _MOST_ROPE_STRAIN * law.steepest) for law in model.laws])
        strongest *= model.rest_lengths
        weights = np.where(sizes <= 5, 8, 16) * stiffnesses[links:] + 4 * strongest[links:] / GATHERING
        ends = np.cumsum(sizes) - 1
        counted = np.ones(sizes.sum(), dtype=bool)
        counted[ends] = model.rope_nodes[ends] != model.rope_nodes[ends - sizes + 1]
        total += np.bincount(model.rope_nodes[counted], np.repeat(weights, sizes)[counted], count)
    squared = np.divide(total, model.masses, out=np.zeros(count), where=~model.fixed)
    for body in model.bodies:
        centre, mass, inverse_inertia = inertia_of(model, body)
        arms = ((model.positions[body.nodes] - centre) ** 2).sum(axis=1)
        mobilities = (1 / mass if mass else 0) + arms * np.linalg.eigvalsh(inverse_inertia)[-1]
        squared[body.nodes] = (total[body.nodes] * mobilities).sum()
    return squared
