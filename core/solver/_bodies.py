"""The inertia of rigid bodies."""

import numpy as np

from talusnet.core.solver._model import Model, RigidBody


def inertia_of(model: Model, body: RigidBody) -> tuple[np.ndarray, float, np.ndarray]:
    """Return the point that the body turns about, its mass (0 if pivoted) and its inverse inertia about that point.

    Each node is a solid sphere.
    """
    masses, positions = model.masses[body.nodes], model.positions[body.nodes]
    centre = (masses[:, None] * positions).sum(axis=0) / masses.sum() if body.pivot is None else np.array(body.pivot)
    arms = positions - centre
    moments = np.einsum("n,ni,nj->ij", masses, arms, arms)
    of_points = np.trace(moments) * np.eye(3) - moments
    of_spheres = 0.4 * float((masses * model.radii[body.nodes] ** 2).sum())
    # Nothing can turn a straight bar about its own axis, and that tiny inertia would only magnify rounding errors.
    values, axes = np.linalg.eigh(of_points)
    turns = values > 1e-9 * values[-1] + 1e-30
    mass = float(masses.sum()) if body.pivot is None else 0.0
    return centre, mass, (axes[:, turns] / (values[turns] + of_spheres)) @ axes[:, turns].T
