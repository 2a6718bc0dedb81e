"""What the solver is given: nodes, ties, rigid bodies and a block, in SI units.

A *tie* is a link between two nodes or a rope through several. Ties are numbered links first, then ropes.
"""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

Vector = tuple[float, float, float]
GATHERING = 0.05  # m: nodes on a rope bunch within this distance, about the width of a shackle


def rope_length(pieces: np.ndarray) -> float:
    """Return the length of rope that straight pieces take up. Bunched nodes still take some, as shackles do."""
    counted = np.maximum(pieces, GATHERING)
    return float((counted + pieces**2 / counted).sum() / 2)


@dataclass(frozen=True, kw_only=True)
class Law:
    """Tension against strain. Loading follows the table, unloading and reloading are elastic, and nothing pushes."""

    table: tuple[tuple[float, float], ...]  # (strain, N), from (0, 0)
    unload_stiffness: float  # N per unit strain
    breaks: bool  # beyond the last point the tie is gone; otherwise its force stays level

    def __post_init__(self) -> None:
        table = np.array(self.table, dtype=float)
        if table.ndim != 2 or table.shape[1] != 2 or len(table) < 2 or not np.isfinite(table).all() or table[0].any():
            raise ValueError("A law's table needs two or more [strain, force] points, starting with [0, 0].")
        if (np.diff(table[:, 0]) <= 0).any() or (table[:, 1] < 0).any():
            raise ValueError("In a law's table the strain must rise from point to point, and no force may be negative.")
        if not 0 < self.unload_stiffness < np.inf:
            raise ValueError("A law's unloading stiffness must be a positive number.")

    @classmethod
    def through(cls, *points: tuple[float, float], breaks: bool = True) -> "Law":
        """Return the law from the origin through `points` that unloads along its steepest segment."""
        table = ((0.0, 0.0), *((float(strain), float(force)) for strain, force in points))
        return cls(table=table, unload_stiffness=_steepest(table), breaks=breaks)

    @property
    def steepest(self) -> float:
        """The largest stiffness that the law can show, in N per unit strain."""
        return max(self.unload_stiffness, _steepest(self.table))

    @property
    def elastic_strain(self) -> float:
        """The strain up to which loading and unloading follow one line."""
        strain, force = self.table[1]
        return strain if abs(force / (strain * self.unload_stiffness) - 1) < 1e-6 else 0.0


def _steepest(table: tuple[tuple[float, float], ...]) -> float:
    steps = np.diff(np.array(table, dtype=float), axis=0)
    return float((steps[:, 1] / steps[:, 0]).max())


@dataclass(frozen=True, kw_only=True, eq=False)
class RigidBody:
    """Nodes that move as one: freely, or about a pivot that passes no moment."""

    nodes: np.ndarray
    pivot: Vector | None = None


@dataclass(frozen=True, kw_only=True, eq=False)
class Projectile:
    """The block: a sphere of `radius`, or the convex solid of `faces` and `corners`. Its inertia is isotropic."""

    mass: float
    inertia: float
    radius: float  # of a faceted block, the radius that encloses it
    position: Vector
    velocity: Vector
    spin: Vector = (0.0, 0.0, 0.0)
    faces: np.ndarray = field(default_factory=lambda: np.zeros((0, 4)))  # outward unit normal, distance from the centre
    corners: np.ndarray = field(default_factory=lambda: np.zeros((0, 3)))


@dataclass(frozen=True, kw_only=True)
class Contact:
    """Linear springs at each point where the block touches the structure, in N/m."""

    normal_stiffness: float
    shear_stiffness: float = 0.0
    friction: float = 0.0


@dataclass(frozen=True, kw_only=True)
class Floor:
    """A plane through the origin that the block and every node bear on."""

    normal: Vector
    friction: float
    restitution: float
    # m by which the block bears above the nodes. It then rolls over a net on the ground as if that were
    # pressed into the
    # soil; otherwise each node would be a rigid pebble, passing the ground's force on as the fence's.
    cover: float = 0.025


def _no_indices(*shape: int) -> np.ndarray:
    return np.zeros((0, *shape), dtype=np.int64)


@dataclass(frozen=True, kw_only=True, eq=False)
class Model:
    """A structure at rest, and the block that hits it."""

    positions: np.ndarray  # (nodes, 3)
    masses: np.ndarray
    radii: np.ndarray  # a node of radius 0 does not touch the block
    fixed: np.ndarray  # bool
    links: np.ndarray  # (links, 2)
    ropes: tuple[np.ndarray, ...] = ()  # the nodes that each slides through; a loop ends with its first
    laws: tuple[Law, ...]
    tie_laws: np.ndarray  # rows of `laws`
    rest_lengths: np.ndarray
    strengths: np.ndarray | None = None  # multiplies the forces of each tie's law
    reached: np.ndarray | None = None  # each tie's largest elongation in earlier impacts; infinite if broken
    bodies: tuple[RigidBody, ...] = ()
    # Straight pieces that the block bears on: two nodes, and the tie whose breaking removes the piece, or -1.
    capsules: np.ndarray = field(default_factory=lambda: _no_indices(3))
    capsule_radii: np.ndarray = field(default_factory=lambda: np.zeros(0))
    # Where a node stands in a hexagonal mesh, or -1: its count of nodes along the twists, and of half openings across
    # them. This is a hint for speed, and cannot change the mechanics.
    grid: np.ndarray | None = None
    gravity: Vector = (0.0, 0.0, 0.0)
    damping: float = 0.0  # Cundall's coefficient, on the structure alone
    retardation: float = 0.0  # s: a damping force of this times the rate at which the elastic force grows
    contact: Contact = Contact(normal_stiffness=1e7)
    floor: Floor | None = None
    block: Projectile | None = None
    gauged_ties: np.ndarray = field(default_factory=_no_indices)  # whose tensions go in the history
    gauged_nodes: np.ndarray = field(default_factory=_no_indices)  # fixed nodes whose loads go in the history

    def __post_init__(self) -> None:
        nodes, ties = len(self.positions), self.tie_count
        _require(self.positions.shape == (nodes, 3) and np.isfinite(self.positions).all(), "finite node positions")
        _require(self.masses.shape == self.radii.shape == self.fixed.shape == (nodes,), "one row for each node")
        _require(_positive(self.masses[~self.fixed]) and np.isfinite(self.masses).all(), "a mass on each free node")
        _require(np.isfinite(self.radii).all() and (self.radii >= 0).all(), "node radii of zero or more")
        _require(self.links.shape[1:] == (2,) and _within(self.links, nodes), "links between existing nodes")
        _require((self.links[:, 0] != self.links[:, 1]).all(), "two different nodes on each link")
        _require(all(len(rope) > 1 for rope in self.ropes) and _within(self.rope_nodes, nodes), "ropes through nodes")
        _require(self.tie_laws.shape == (ties,) and _within(self.tie_laws, len(self.laws)), "a law for each tie")
        _require(self.rest_lengths.shape == (ties,) and _positive(self.rest_lengths), "positive rest lengths")
        _require(self.grid is None or self.grid.shape == (nodes, 2), "one grid row for each node")
        members = self.body_nodes
        _require(_within(members, nodes) and len(set(members)) == len(members), "each node in one rigid body at most")
        _require(all(len(body.nodes) for body in self.bodies), "nodes in each rigid body")
        _require(not self.fixed[members].any(), "no fixed node in a rigid body")
        _require(_within(self.gauged_nodes, nodes) and self.fixed[self.gauged_nodes].all(), "gauges on fixed nodes")

    @property
    def tie_count(self) -> int:
        return len(self.links) + len(self.ropes)

    @cached_property
    def rope_nodes(self) -> np.ndarray:
        return np.concatenate([_no_indices(), *self.ropes])

    @cached_property
    def body_nodes(self) -> np.ndarray:
        return np.concatenate([_no_indices(), *(body.nodes for body in self.bodies)])

    def of_ties(self, law_values: list[float]) -> np.ndarray:
        """Return, for each tie, the value given for its law."""
        return np.array(law_values, dtype=float)[self.tie_laws]

    def stiffnesses(self, law_values: list[float]) -> np.ndarray:
        """Return each tie's stiffness in N/m, from one in N per unit strain for each law."""
        return self.of_ties(law_values) * (1 if self.strengths is None else self.strengths) / self.rest_lengths


def _require(holds: bool | np.bool_, what: str) -> None:
    if not holds:
        raise ValueError(f"The model needs {what}.")


def _within(indices: np.ndarray, count: int) -> bool:
    return indices.dtype.kind == "i" and bool(((indices >= 0) & (indices < count)).all())


def _positive(values: np.ndarray) -> bool:
    return bool(((values > 0) & np.isfinite(values)).all())
