"""Weaves a net, of hexagonal mesh or of rings, into an assembly."""

import math
from dataclasses import dataclass
from itertools import product

import numpy as np

from talusnet.core.fence._assembly import Assembly, Member, chain
from talusnet.core.fence._face import Face
from talusnet.core.fence._members import ring_members, wire_members
from talusnet.core.fence._parts import HexagonalMesh, RingNet

_NODE_RADIUS = 4  # wire diameters, as in Yade's wire model


@dataclass(frozen=True, kw_only=True, eq=False)
class Net:
    """The nodes of a net. Its edges run from left to right and from bottom to top, and leave out the skirt."""

    nodes: np.ndarray
    top: np.ndarray
    bottom: np.ndarray
    left: np.ndarray
    right: np.ndarray
    opening: float  # m


def weave(
    assembly: Assembly, face: Face, mesh: HexagonalMesh | RingNet, length: float, height: float, slack: float = 0
) -> Net:
    """Hang a net that is wider than `height` by the share `slack`, with its skirt pinned to the ground."""
    size = (length, height * (1 + slack), face.skirt)
    pattern = _hexagons(mesh, *size) if isinstance(mesh, HexagonalMesh) else _rings(mesh, *size)
    x, s, rows = pattern.x, pattern.s, pattern.rows
    hung = np.where(rows < 0, rows / min(rows.min(), -1) * -face.skirt, s / s.max() * height)
    nodes = assembly.add_nodes(face.points(x, hung), radius=pattern.node_radius, grid=pattern.grid)
    for member, pairs, rest in pattern.links:
        assembly.add_links(member, nodes[pairs], rest)
    for member, routes, rest_length in pattern.loops:
        assembly.add_ropes(member, nodes[routes], rest_length)
    if rows.min() < 0:
        assembly.fixed[nodes[rows == rows.min()]] = True

    def edge(mask: np.ndarray, order: np.ndarray) -> np.ndarray:
        return nodes[mask][np.argsort(order[mask], kind="stable")]

    return Net(
        nodes=nodes,
        top=edge(rows == rows.max(), x),
        bottom=edge(rows == 0, x),
        left=edge((x == x.min()) & (rows >= 0), s),
        right=edge((x == x.max()) & (rows >= 0), s),
        opening=mesh.opening,
    )


@dataclass(frozen=True, kw_only=True, eq=False)
class _Pattern:
    """A net laid flat."""

    x: np.ndarray
    s: np.ndarray
    rows: np.ndarray  # 0 at the bottom cable, negative in the skirt
    node_radius: float
    links: list[tuple[Member, np.ndarray, np.ndarray | float]]
    loops: list[tuple[Member, np.ndarray, float]]
    grid: np.ndarray | None = None


def _hexagons(mesh: HexagonalMesh, length: float, height: float, skirt: float) -> _Pattern:
    """Whole hexagons are fitted to the exact size, which changes their sides by half a hexagon over the net at most."""
    period = mesh.twist_length + mesh.diagonal_run
    columns, top = round((length + mesh.diagonal_run) / period), round(2 * height / mesh.opening)
    lowest = -max(2, round(skirt * top / height)) if skirt else 0
    column, row = np.meshgrid(np.arange(columns), np.arange(lowest, top + 1), indexing="ij")
    has_twist = (column + row) % 2 == 0
    twist_at = np.full((columns + 1, top - lowest + 3), -1)
    twist_at[:-1, 1:-1][has_twist] = np.arange(has_twist.sum())
    column, row = column[has_twist], row[has_twist]

    # Twist n has the nodes 2n and 2n + 1.
    along, rows = np.column_stack([2 * column, 2 * column + 1]).ravel(), np.repeat(row, 2)
    x = along // 2 * period + along % 2 * mesh.twist_length
    x = (x / x.max() - 0.5) * length
    twists = np.arange(len(x)).reshape(-1, 2)
    ahead = np.stack([twist_at[column + 1, row - lowest + 1 + side] for side in (-1, 1)], axis=1)
    singles = np.column_stack([np.repeat(twists[:, 1], 2), 2 * ahead.ravel()])[ahead.ravel() >= 0]
    grid = np.column_stack([along, rows - lowest])

    # A selvedge runs from corner to corner, whether or not a twist falls there.
    for edge, end in product((0, top), (x.min(), x.max())):
        if not ((rows == edge) & (x == end)).any():
            x, rows, grid = np.append(x, end), np.append(rows, edge), np.vstack([grid, [-1, -1]])
    s = rows * height / top
    edges = np.vstack([chain(np.flatnonzero(rows == edge)[np.argsort(x[rows == edge])]) for edge in (0, top)])

    single, twist, selvedge = wire_members(mesh)
    links = [(single, singles), (twist, twists[(row != 0) & (row != top)]), (selvedge, edges)]
    return _Pattern(
        x=x,
        s=s,
        rows=rows,
        node_radius=_NODE_RADIUS * mesh.wire_diameter_mm / 1000,
        links=[(member, ends, np.hypot(np.diff(x[ends]), np.diff(s[ends])).ravel()) for member, ends in links],
        loops=[],
        grid=grid,
    )


def _rings(mesh: RingNet, length: float, height: float, skirt: float) -> _Pattern:
    """Each ring has a node at each of its four contacts: the rings are the black squares of a chessboard of nodes."""
    pitch = mesh.ring_diameter / math.sqrt(2)
    # An odd number of squares puts a ring in each corner; rounding up leaves the net slack rather than stretched.
    columns, top = (math.ceil(size / pitch) // 2 * 2 + 1 for size in (length, height))
    lowest = -2 * math.ceil(skirt / pitch / 2)
    column, rows = np.meshgrid(np.arange(columns + 1), np.arange(lowest, top + 1), indexing="ij")
    node = np.arange(column.size).reshape(column.shape)
    black = ((column + rows) % 2 == 0)[:-1, :-1]
    corners = np.stack([node[:-1, :-1], node[1:, :-1], node[1:, 1:], node[:-1, 1:], node[:-1, :-1]], axis=2)[black]

    hoop, bending = ring_members(mesh)
    return _Pattern(
        x=(column.ravel() / columns - 0.5) * length,
        s=rows.ravel() * pitch,
        rows=rows.ravel(),
        node_radius=hoop.diameter,
        links=[(bending, np.vstack([corners[:, [0, 2]], corners[:, [1, 3]]]), mesh.ring_diameter)],
        loops=[(hoop, corners, mesh.taut_perimeter)],
    )


def clipped(assembly: Assembly, edge: np.ndarray, left: float, right: float, spacing: float) -> np.ndarray:
    """Return the nodes of `edge` nearest to even steps of about `spacing` between `left` and `right`."""
    x = assembly.positions[edge, 0]
    places = np.linspace(left, right, max(1, round((right - left) / spacing)) + 1)[1:-1]
    inner = (x > left + 1e-9) & (x < right - 1e-9)
    after = np.clip(np.searchsorted(x[inner], places), 1, inner.sum() - 1)
    return edge[inner][np.unique(after - (places - x[inner][after - 1] <= x[inner][after] - places))]
