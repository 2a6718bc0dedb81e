"""Places the nodes of a hexagonal mesh in the kernel's vectorised lattice (see ext/lattice.h)."""

import math
from typing import NamedTuple

import numpy as np

from talusnet.core.solver._model import Model

_LONGEST_LINK = 0.6  # m at rupture; longer links would coarsen the lattice's unit for all the others


class Layout(NamedTuple):
    slots: np.ndarray  # twice each node's cell, plus 1 for the second node of a twist; -1 outside the lattice
    pitch: int
    unit: float  # m
    eligible: np.ndarray  # the links that may be vectorised


def lay_out(model: Model, *, vectorised: bool) -> Layout:
    """Return the layout. Whatever does not fit the lattice is left to the double-precision loops."""
    slots = np.full(len(model.positions), -1, dtype=np.int64)
    links = len(model.links)
    nothing = Layout(slots.copy(), 1, 1.0, np.zeros(links, dtype=np.uint8))
    if not vectorised or model.grid is None or model.damping:
        return nothing
    inside = (model.grid[:, 0] >= 0) & ~model.fixed
    inside[model.body_nodes] = False
    if not inside.any():
        return nothing

    along, across = model.grid[inside].T
    across = across - across.min()
    across += np.bincount((along // 2 + across) % 2, minlength=2).argmax()  # twists stand where this sum is even
    pitch = max(1, int(across.max() + 1) // 2)
    cells = (along // 2 * (2 * pitch + 1) + across) // 2
    if cells.max() > 4 * inside.sum() + 1000 or pitch > 10_000:
        return nothing
    distinct, first = np.unique(2 * cells + along % 2, return_index=True)
    slots[np.flatnonzero(inside)[first]] = distinct

    # A link that slips without end could outgrow the range of the lattice's integers.
    bounded = [law.table[-1][0] if law.breaks or law.table[-1][0] >= 0.5 else np.inf for law in model.laws]
    longest = (model.rest_lengths * (1 + np.minimum(model.of_ties(bounded), 1e9)))[:links]
    eligible = longest < _LONGEST_LINK
    eligible[model.gauged_ties[model.gauged_ties < links]] = False
    reach = max(0.25, longest[eligible & (slots[model.links] >= 0).all(axis=1)].max(initial=0))
    return Layout(slots, pitch, 2.0 ** (math.ceil(math.log2(reach)) - 30), eligible.astype(np.uint8))


def find_grid(positions: np.ndarray, links: np.ndarray) -> np.ndarray:
    """Return `Model.grid` for a roughly flat, upright mesh whose twists run along x, by walking its links."""
    spans = positions[links[:, 1]] - positions[links[:, 0]]
    lengths = np.linalg.norm(spans, axis=1)
    is_twist = np.abs(spans[:, 1]) < 0.35 * np.abs(spans[:, 0])
    # Along an edge, the links that bridge two twists are longer than any wire.
    in_mesh = lengths < 1.4 * np.median(lengths) if len(links) else np.zeros(0, dtype=bool)
    moves = np.column_stack([np.sign(spans[:, 0]), np.sign(spans[:, 1]) * ~is_twist]).astype(int)
    neighbours: dict[int, list[tuple[int, int, int]]] = {}
    for (i, j), (along, across) in zip(links[in_mesh].tolist(), moves[in_mesh].tolist(), strict=True):
        neighbours.setdefault(i, []).append((j, along, across))
        neighbours.setdefault(j, []).append((i, -along, -across))

    grid = np.full((len(positions), 2), -1, dtype=np.int64)
    twists = np.flatnonzero(in_mesh & is_twist)
    if len(twists):
        seed = twists[len(twists) // 2]
        queue = [int(links[seed, int(spans[seed, 0] < 0)])]
        places = {queue[0]: (0, 0)}
        for node in queue:
            for other, along, across in neighbours[node]:
                if other not in places:
                    places[other] = (places[node][0] + along, places[node][1] + across)
                    queue.append(other)
        found = np.array([places[node] for node in queue])
        grid[queue] = found - found.min(axis=0) // 2 * 2
    return grid
