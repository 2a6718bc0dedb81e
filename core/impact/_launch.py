"""Puts the block against a settled fence, ready to run."""

import math
from dataclasses import replace
from itertools import product

import numpy as np

from talusnet.core.fence import Structure
from talusnet.core.impact._setup import Block, Impact, Setup
from talusnet.core.solver import Contact, Model, Projectile

# N/m at each touching point. From 1e7 to 2.7e9 the results agree, and the softer contact allows the longer step.
CONTACT_STIFFNESS = 1e7
_SMALL_BLOCK = 4  # openings across; a smaller block bears on the wires themselves, a larger one on their nodes
_CLEARANCE = 0.001  # m


def launch(setup: Setup, structure: Structure, impact: Impact) -> tuple[Model, list[str]]:
    """Return the model of the impact, and what the user should know about how the block was placed."""
    model = structure.model
    if is_small(setup, structure, impact):
        model = replace(
            model,
            radii=np.zeros_like(model.radii),
            capsules=np.vstack([model.capsules, structure.wire_capsules]),
            capsule_radii=np.concatenate([model.capsule_radii, structure.wire_radii]),
        )
    radius, lean = setup.block.radius(impact.mass), math.radians(setup.fence.lean)
    angle, plan = math.radians(impact.angle), math.radians(impact.plan_angle)
    heading = np.array([math.cos(angle) * math.sin(plan), -math.sin(angle), math.cos(angle) * math.cos(plan)])
    up, normal = np.array([0, math.cos(lean), math.sin(lean)]), np.array([0, -math.sin(lean), math.cos(lean)])
    touch = np.array(structure.scene.net_centre) + (impact.across, 0, 0) + impact.up * up
    block = _projectile(setup.block, impact.mass)

    position, warnings = touch - radius * normal, []
    if model.floor:
        lift = _depth_in(np.array(model.floor.normal), block, position) + model.floor.cover
        position = position + max(lift, 0) * up / (up @ model.floor.normal)
        if lift > 0.5 * radius + model.floor.cover:
            warnings.append(f"The block would have started {lift:.2f} m in the ground, so it was raised to rest on it.")
        # A rising block would back into the ground, so it backs off along the slope.
        retreat = heading - max(heading @ model.floor.normal, 0) * np.array(model.floor.normal)
    else:
        retreat = heading
    # A skirt, or a net that hangs upslope of its plane, lies between a small block and where it comes from.
    enter, leave = _crossings(
        block, structure.model.positions[structure.net_nodes] - position, structure.opening / 2, retreat
    )
    position = position - leave[enter > 0].max(initial=0) * retreat
    position = position - _overshoot(model, block, position, retreat, radius) * retreat

    friction = setup.block.friction
    return replace(
        model,
        contact=Contact(
            normal_stiffness=CONTACT_STIFFNESS, shear_stiffness=2 / 7 * CONTACT_STIFFNESS, friction=friction
        ),
        block=replace(
            block,
            position=tuple(position.tolist()),
            velocity=tuple((impact.speed * heading).tolist()),
            spin=(impact.spin * math.cos(plan), 0.0, -impact.spin * math.sin(plan)),
        ),
    ), warnings


def is_small(setup: Setup, structure: Structure, impact: Impact) -> bool:
    return 2 * setup.block.radius(impact.mass) < _SMALL_BLOCK * structure.opening


def _projectile(block: Block, mass: float) -> Projectile:
    radius, corners, origin = block.radius(mass), block.vertices(mass), (0.0, 0.0, 0.0)
    if corners is None:
        return Projectile(mass=mass, inertia=0.4 * mass * radius**2, radius=radius, position=origin, velocity=origin)
    normals = np.array([normal for normal in product((-1.0, 0.0, 1.0), repeat=3) if any(normal)])
    normals /= np.linalg.norm(normals, axis=1, keepdims=True)
    return Projectile(
        mass=mass,
        inertia=21 / 170 * mass * (2 * radius) ** 2,
        radius=float(np.linalg.norm(corners[0])),
        position=origin,
        velocity=origin,
        faces=np.column_stack([normals, (normals @ corners.T).max(axis=1)]),
        corners=corners,
    )


def _depth_in(ground_normal: np.ndarray, block: Projectile, position: np.ndarray) -> float:
    reach = (block.corners @ -ground_normal).max() if len(block.corners) else block.radius
    return float(reach - position @ ground_normal)


def _overshoot(model: Model, block: Projectile, position: np.ndarray, heading: np.ndarray, radius: float) -> float:
    """Return how far the block must back off to touch nothing: the fence sags, and its cables stand proud."""
    ends = model.positions[model.capsules[:, :2]]
    spans = np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1)
    near = np.linalg.norm(ends.mean(axis=1) - position, axis=1) < spans / 2 + 3 * block.radius + 1
    samples = int(np.clip(8 * spans[near].max(initial=0) / radius, 8, 200))
    shares = np.linspace(0, 1, samples)[:, None, None]
    on_capsules = (ends[near, 0] + shares * (ends[near, 1] - ends[near, 0])).reshape(-1, 3)
    points = np.vstack([model.positions[model.radii > 0], on_capsules]) - position
    radii = np.concatenate([model.radii[model.radii > 0], np.tile(model.capsule_radii[near] + radius / 100, samples)])

    (enter, leave), back = _crossings(block, points, radii + _CLEARANCE / 2, heading), 0.0
    while (inside := (enter < back) & (leave > back)).any():
        back = float(leave[inside].max()) + _CLEARANCE / 2
    return back


def _crossings(
    block: Projectile, points: np.ndarray, radii: np.ndarray | float, heading: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Return how far the block has backed off when it starts and when it ceases to touch each sphere on its path."""
    if len(block.faces):
        rates = block.faces[:, :3] @ heading
        room = block.faces[:, 3] + np.reshape(radii, (-1, 1)) - points @ block.faces[:, :3].T
        limits = room / np.where(np.abs(rates) < 1e-12, 1e-12, rates)
        enter, leave = limits[:, rates <= -1e-12].max(axis=1), limits[:, rates > -1e-12].min(axis=1)
    else:
        squared, ahead = heading @ heading, points @ heading
        half = np.sqrt(np.maximum(ahead**2 - squared * ((points**2).sum(axis=1) - (block.radius + radii) ** 2), 0))
        enter, leave = (-ahead - half) / squared, (-ahead + half) / squared
    return enter[leave > enter], leave[leave > enter]
