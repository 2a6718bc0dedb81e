"""Collects a fence's nodes and members, and turns them into a model for the solver."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from talusnet.core.fence._ground import Ground
from talusnet.core.fence._scene import Dimension, Part, Point, Scene, Support
from talusnet.core.solver import Floor, Law, Model, RigidBody, rope_length

GRAVITY = 9.81  # m/s2


@dataclass(frozen=True, kw_only=True)
class Member:
    """A kind of wire, rope or bar."""

    name: str
    role: str  # as `Part.role`; "hidden" is not drawn
    diameter: float  # m
    law: Law | None = None
    mass_per_metre: float = 0.0


@dataclass(frozen=True, kw_only=True, eq=False)
class Structure:
    """A fence's model, with the names and landmarks that turn the solver's numbers into results."""

    model: Model
    scene: Scene
    members: tuple[Member, ...]  # one for each law
    segment_ties: np.ndarray  # the tie that each segment of the scene shows, or -1
    wire_capsules: np.ndarray  # the net's own wires, which only a small block needs to bear on
    wire_radii: np.ndarray
    net_nodes: np.ndarray
    opening: float  # m
    top: np.ndarray  # nodes along the top cable, left to right
    bottom: np.ndarray
    cables: dict[str, list[int]]  # columns of `Rows.tensions`
    brakes: dict[str, int]  # the same
    supports: dict[str, list[int]]  # columns of `Rows.loads`
    anchor_capacity: float  # N


class Assembly:
    """Ties are referred to by handles: a link's number, or the bitwise complement of a rope's."""

    def __init__(self) -> None:
        self.positions = np.zeros((0, 3))
        self.masses = np.zeros(0)
        self.radii = np.zeros(0)
        self.fixed = np.zeros(0, dtype=bool)
        self.grid = np.zeros((0, 2), dtype=np.int64)
        self.cables: dict[str, Sequence[int]] = {}
        self.brakes: dict[str, int] = {}
        self.dimensions: list[Dimension] = []
        self._members: list[Member] = []
        self._links: list[tuple[np.ndarray, int, np.ndarray]] = []  # nodes, law, rest lengths
        self._ropes: list[tuple[np.ndarray, int, float]] = []
        self._pieces: list[tuple[Member, np.ndarray, np.ndarray | None]] = []  # straight pieces: nodes, handles
        self._bodies: list[RigidBody] = []
        self._supports: list[tuple[Support, list[int]]] = []  # fixed nodes, or the complement of a body's number

    def add_nodes(
        self, positions: ArrayLike, *, radius: float = 0.0, fixed: bool = False, grid: np.ndarray | None = None
    ) -> np.ndarray:
        added = np.asarray(positions, dtype=float).reshape(-1, 3)
        first, count = len(self.positions), len(added)
        self.positions = np.vstack([self.positions, added])
        self.masses = np.append(self.masses, np.zeros(count))
        self.radii = np.append(self.radii, np.full(count, radius))
        self.fixed = np.append(self.fixed, np.full(count, fixed))
        self.grid = np.vstack([self.grid, np.full((count, 2), -1) if grid is None else grid])
        return np.arange(first, first + count)

    def add_node(self, position: ArrayLike, *, fixed: bool = False) -> int:
        return int(self.add_nodes(position, fixed=fixed)[0])

    def add_links(self, member: Member, pairs: ArrayLike, rest_lengths: ArrayLike | None = None) -> np.ndarray:
        """Link each pair of nodes, at rest as they stand unless told otherwise. Each node takes half the mass."""
        ends = np.asarray(pairs, dtype=np.int64).reshape(-1, 2)
        rest = self.lengths(ends) if rest_lengths is None else np.broadcast_to(rest_lengths, len(ends)).astype(float)
        handles = sum(len(nodes) for nodes, _, _ in self._links) + np.arange(len(ends))
        self._links.append((ends, self._law_of(member), rest))
        self._add_pieces(member, ends, handles, rest)
        return handles

    def add_ropes(self, member: Member, routes: ArrayLike, rest_length: float) -> np.ndarray:
        """Thread one rope through each row of nodes."""
        rows = np.atleast_2d(np.asarray(routes, dtype=np.int64))
        handles = ~(len(self._ropes) + np.arange(len(rows)))
        law, count = self._law_of(member), rows.shape[1] - 1
        self._ropes += [(row, law, rest_length) for row in rows]
        ends = np.stack([rows[:, :-1], rows[:, 1:]], axis=2).reshape(-1, 2)
        lengths = self.lengths(ends).reshape(-1, count)
        shares = rest_length * lengths / lengths.sum(axis=1, keepdims=True)
        self._add_pieces(member, ends, np.repeat(handles, count), shares.ravel())
        return handles

    def add_rope(self, member: Member, route: Sequence[int], slack: float = 0.0) -> int:
        """Thread a rope that is `slack` m longer than its route."""
        return int(self.add_ropes(member, route, rope_length(self.lengths(chain(route))) + slack)[0])

    def add_rigid(self, member: Member, nodes: Sequence[int], *, pivot: Point | None = None) -> int:
        """Make one rigid bar of `nodes`, given in order, hinged at `pivot`; return it for `support`."""
        ends = chain(nodes)
        self._add_pieces(member, ends, None, self.lengths(ends))
        self._bodies.append(RigidBody(nodes=np.asarray(nodes, dtype=np.int64), pivot=pivot))
        return ~(len(self._bodies) - 1)

    def mark(self, member: Member, nodes: np.ndarray) -> None:
        """Draw a dot at each node."""
        self._pieces.append((member, np.column_stack([nodes, nodes]), None))

    def support(self, name: str, kind: str, position: Point, carriers: Sequence[int]) -> None:
        """Name the fixed nodes, or the hinged bar, whose loads add up to that of one support."""
        self._supports.append((Support(name=name, kind=kind, position=position), list(carriers)))

    def lengths(self, pairs: np.ndarray) -> np.ndarray:
        return np.linalg.norm(self.positions[pairs[:, 1]] - self.positions[pairs[:, 0]], axis=1)

    def _law_of(self, member: Member) -> int:
        if member not in self._members:
            self._members.append(member)
        return self._members.index(member)

    def _add_pieces(self, member: Member, ends: np.ndarray, handles: np.ndarray | None, lengths: np.ndarray) -> None:
        np.add.at(self.masses, ends.ravel(), np.repeat(member.mass_per_metre * lengths / 2, 2))
        if member.role != "hidden":
            self._pieces.append((member, ends, handles))

    def finish(
        self,
        *,
        ground: Ground | None,
        net_centre: Point,
        net_nodes: np.ndarray,
        opening: float,
        top: Sequence[int],
        bottom: Sequence[int],
        anchor_capacity: float = math.inf,
    ) -> Structure:
        links = np.vstack([ends for ends, _, _ in self._links])

        def ties(handles: ArrayLike) -> np.ndarray:
            values = np.asarray(handles, dtype=np.int64)
            return np.where(values >= 0, values, len(links) + ~values)

        segments = np.vstack([ends for _, ends, _ in self._pieces])
        segment_ties = np.concatenate([np.full(len(e), -1) if h is None else ties(h) for _, e, h in self._pieces])
        counts = [len(ends) for _, ends, _ in self._pieces]
        roles = np.repeat([member.role for member, _, _ in self._pieces], counts)
        radii = np.repeat([member.diameter / 2 for member, _, _ in self._pieces], counts)
        capsules, is_net, is_solid = (
            np.column_stack([segments, segment_ties]),
            roles == "net",
            np.isin(roles, ["cable", "rigid"]),
        )

        gauged = list(dict.fromkeys([*(h for handles in self.cables.values() for h in handles), *self.brakes.values()]))
        carriers = [node for _, nodes in self._supports for node in nodes if node >= 0]
        slope = math.radians(ground.slope if ground else 0)
        model = Model(
            positions=self.positions,
            masses=self.masses,
            radii=self.radii,
            fixed=self.fixed,
            links=links,
            ropes=tuple(nodes for nodes, _, _ in self._ropes),
            laws=tuple(member.law for member in self._members if member.law),
            tie_laws=np.array(
                [
                    *np.concatenate([np.full(len(e), law) for e, law, _ in self._links]).tolist(),
                    *(law for _, law, _ in self._ropes),
                ]
            ),
            rest_lengths=np.concatenate([*(rest for _, _, rest in self._links), [rest for _, _, rest in self._ropes]]),
            bodies=tuple(self._bodies),
            capsules=capsules[is_solid],
            capsule_radii=radii[is_solid],
            grid=self.grid,
            gravity=(0.0, -GRAVITY, 0.0),
            floor=Floor(
                normal=(0.0, math.cos(slope), math.sin(slope)), friction=ground.friction, restitution=ground.restitution
            )
            if ground
            else None,
            gauged_ties=ties(gauged),
            gauged_nodes=np.array(carriers, dtype=np.int64),
        )
        return Structure(
            model=model,
            scene=Scene(
                positions=self.positions,
                segments=segments,
                parts=self._parts(),
                supports=tuple(support for support, _ in self._supports),
                dimensions=tuple(self.dimensions),
                net_centre=net_centre,
                ground_slope=ground.slope if ground else None,
            ),
            members=tuple(self._members),
            segment_ties=segment_ties,
            wire_capsules=capsules[is_net],
            wire_radii=radii[is_net],
            net_nodes=net_nodes,
            opening=opening,
            top=np.asarray(top),
            bottom=np.asarray(bottom),
            cables={name: [gauged.index(h) for h in handles] for name, handles in self.cables.items()},
            brakes={name: gauged.index(handle) for name, handle in self.brakes.items()},
            supports={
                support.name: [carriers.index(n) if n >= 0 else len(carriers) + ~n for n in nodes]
                for support, nodes in self._supports
            },
            anchor_capacity=anchor_capacity,
        )

    def _parts(self) -> tuple[Part, ...]:
        rows: dict[tuple[str, str, float], list[np.ndarray]] = {}
        first = 0
        for member, ends, _ in self._pieces:
            rows.setdefault((member.name, member.role, member.diameter), []).append(first + np.arange(len(ends)))
            first += len(ends)
        return tuple(
            Part(name=name, role=role, diameter=diameter, segments=np.concatenate(pieces))
            for (name, role, diameter), pieces in rows.items()
        )


def chain(nodes: ArrayLike) -> np.ndarray:
    """Return each node paired with the next, shape (nodes - 1, 2)."""
    row = np.asarray(nodes, dtype=np.int64)
    return np.column_stack([row[:-1], row[1:]])
