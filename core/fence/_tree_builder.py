"""Builds the model of a tree-supported fence."""

import math
from itertools import pairwise

import numpy as np

from talusnet.core.fence._assembly import Assembly, Member, Structure, chain
from talusnet.core.fence._face import Face
from talusnet.core.fence._members import cable_member
from talusnet.core.fence._nets import clipped, weave
from talusnet.core.fence._scene import Dimension
from talusnet.core.fence._tree import TreeFence

_LONGEST_PIECE = 0.5  # m of cable between two nodes, so that it can bend round a block


def build_tree_fence(fence: TreeFence, face: Face) -> Structure:
    assembly, half = Assembly(), fence.net_length / 2
    net = weave(assembly, face, fence.mesh, fence.net_length, fence.height)
    tail = cable_member(
        "tail", fence.cable, slip=(1000 * fence.tail.slip_force_kn, fence.tail.slip_length / fence.bar_offset)
    )
    bar = Member(
        name="bar", role="rigid", diameter=fence.bar.diameter_mm / 1000, mass_per_metre=fence.bar.mass_per_metre
    )

    for side, sign, edge in (("left", -1, net.left), ("right", 1, net.right)):
        trees = []
        for level, s, corner in (("top", fence.height, edge[-1]), ("bottom", 0.0, edge[0])):
            trees.append(assembly.add_node(face.point(sign * fence.tree_spacing / 2, s), fixed=True))
            (link,) = assembly.add_links(tail, [corner, trees[-1]], fence.bar_offset + fence.cable_slack / 2)
            assembly.brakes[f"{level} {side} tail"] = link
        assembly.add_rigid(bar, edge.tolist())
        assembly.support(f"{side} tree", "tree", face.on_ground(sign * fence.tree_spacing / 2, 0), trees)

    routes = {}
    for level, edge in (("top", net.top), ("bottom", net.bottom)):
        clips = clipped(assembly, edge, -half, half, fence.clip_spacing)
        routes[level] = _with_pieces(assembly, [edge[0], *clips, edge[-1]])
        links = assembly.add_links(cable_member("cable", fence.cable), chain(routes[level]))
        assembly.cables[f"{level} cable"] = links.tolist()
        assembly.mark(Member(name="clip", role="clip", diameter=2.5 * fence.cable.diameter_mm / 1000), clips)

    tree = fence.tree_spacing / 2
    assembly.dimensions += [
        Dimension(label="Tree spacing", start=face.point(-tree, 0), end=face.point(tree, 0)),
        Dimension(label="Tree to bar", start=face.point(-tree, fence.height), end=face.point(-half, fence.height)),
        Dimension(label="Net", start=face.point(-half, fence.height), end=face.point(half, fence.height)),
        Dimension(label="Height", start=face.point(half, 0), end=face.point(half, fence.height)),
    ]
    return assembly.finish(
        ground=face.ground,
        net_centre=face.point(0, fence.height / 2),
        net_nodes=net.nodes,
        opening=net.opening,
        top=routes["top"],
        bottom=routes["bottom"],
    )


def _with_pieces(assembly: Assembly, nodes: list[int]) -> list[int]:
    """Return the route through `nodes`, with more nodes wherever two are far apart."""
    route = nodes[:1]
    for start, end in pairwise(nodes):
        a, b = assembly.positions[start], assembly.positions[end]
        pieces = math.ceil(math.dist(a, b) / _LONGEST_PIECE)
        if pieces > 1:
            route += assembly.add_nodes(np.linspace(a, b, pieces + 1)[1:-1]).tolist()
        route.append(end)
    return route
