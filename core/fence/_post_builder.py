"""Builds the model of a post-supported barrier."""

import numpy as np

from talusnet.core.fence._assembly import Assembly, Member, Structure
from talusnet.core.fence._face import Face
from talusnet.core.fence._members import brake_member, cable_member
from talusnet.core.fence._nets import Net, clipped, weave
from talusnet.core.fence._parts import Brake, RingNet
from talusnet.core.fence._post import PostFence
from talusnet.core.fence._scene import Dimension, Point

_BRAKE_LENGTH = 0.8  # m before it runs; it only places the brake's mass and its picture
_EDGE_SLACK = 0.05  # of the height, in the rope that holds each end of the net
_POST_PIECES = 8  # its mass is lumped at their ends, which overstates its inertia by under 1 %
_STAY_SLACK = 0.002  # of its length: the stay only keeps a post from falling upslope


def build_post_fence(fence: PostFence, face: Face) -> Structure:
    return _Builder(fence, face).build()


class _Builder:
    def __init__(self, fence: PostFence, face: Face) -> None:
        self.fence, self.face, self.assembly = fence, face, Assembly()
        self.half = fence.net_length / 2
        self.places: list[float] = np.linspace(-self.half, self.half, fence.modules + 1).tolist()
        self.rope = cable_member("rope", fence.rope)
        self.retaining = cable_member("retaining rope", fence.retaining_rope)

    def build(self) -> Structure:
        fence, face, assembly = self.fence, self.face, self.assembly
        net = weave(assembly, face, fence.mesh, fence.net_length, fence.height, fence.net_slack)
        feet, heads = zip(*(self._post(number, x) for number, x in enumerate(self.places, 1)), strict=True)
        top, bottom = self._main_rope("top", net.top, heads), self._main_rope("bottom", net.bottom, feet)
        self._upslope_ropes(heads)
        self._ends(net, feet, heads)
        first, height = self.places[0], fence.height
        assembly.dimensions += [
            Dimension(label="Net", start=face.point(first, 0), end=face.point(self.half, 0)),
            Dimension(label="Post spacing", start=face.point(first, height), end=face.point(self.places[1], height)),
            Dimension(label="Height", start=face.point(self.half, 0), end=face.point(self.half, height)),
            Dimension(label="Upslope anchors", start=(first, 0, 0), end=(first, 0, -fence.anchors.upslope_distance)),
        ]
        return assembly.finish(
            ground=face.ground,
            net_centre=face.point(0, height / 2),
            net_nodes=net.nodes,
            opening=net.opening,
            top=top,
            bottom=bottom,
            anchor_capacity=1000 * fence.anchors.capacity_kn,
        )

    def _post(self, number: int, x: float) -> tuple[int, int]:
        """Stand a post, and return the nodes of its two rope guides."""
        fence, assembly, base = self.fence, self.assembly, self.face.on_ground(x, 0)
        nodes = assembly.add_nodes(self.face.points(x, np.linspace(0, fence.height, _POST_PIECES + 1))).tolist()
        below = [assembly.add_node(base)] if self.face.gap > 0.01 else []
        post = Member(name="post", role="rigid", diameter=fence.post.width, mass_per_metre=fence.post.mass_per_metre)
        body = assembly.add_rigid(post, below + nodes, pivot=base)
        # A hinge has a stop that keeps the post from falling upslope. Here it is a short stay, loading the same base.
        stop = assembly.add_node(self.face.on_ground(x, fence.height / 4), fixed=True)
        stay = Member(name="hinge stop", role="hidden", diameter=0, law=self.retaining.law)
        ends = np.array([[nodes[-1], stop]])
        assembly.add_links(stay, ends, assembly.lengths(ends) * (1 + _STAY_SLACK))
        assembly.support(f"post {number}", "post base", base, [body, stop])
        return nodes[0], nodes[-1]

    def _anchor(self, name: str, place: Point) -> int:
        node = self.assembly.add_node(place, fixed=True)
        self.assembly.support(name, "anchor", place, [node])
        return node

    def _braked(self, name: str, anchor: int, towards: int, brake: Brake | None) -> int:
        """Return the node that a rope ends at: its anchor, or the free end of the brake there."""
        if brake is None:
            return anchor
        start, span = self.assembly.positions[anchor], np.diff(self.assembly.positions[[anchor, towards]], axis=0)[0]
        end = self.assembly.add_node(start + _BRAKE_LENGTH * span / np.linalg.norm(span))
        self.assembly.brakes[name] = self.assembly.add_links(brake_member(brake, _BRAKE_LENGTH), [anchor, end])[0]
        return end

    def _main_rope(self, level: str, edge: np.ndarray, guides: tuple[int, ...]) -> list[int]:
        """Run a rope through the posts' guides and the net's edge, and return the nodes between the end posts."""
        fence, assembly = self.fence, self.assembly
        if not isinstance(fence.mesh, RingNet):
            edge = clipped(assembly, edge, -self.half, self.half, fence.clip_spacing)
            assembly.mark(Member(name="shackle", role="clip", diameter=2 * self.rope.diameter), edge)
        x = assembly.positions[edge, 0]
        threaded = np.abs(x) < self.half - 0.1
        for post in self.places[1:-1]:
            (passing,) = np.nonzero(np.abs(x - post) < fence.bypass_length)
            threaded[passing] = False
            if len(passing) and passing[0] > 0 and passing[-1] + 1 < len(edge):
                assembly.add_rope(self.rope, edge[passing[0] - 1 : passing[-1] + 2].tolist())
        route = sorted([*edge[threaded].tolist(), *guides], key=lambda node: assembly.positions[node, 0])

        ends = []
        for side, sign, guide in (("left", -1, guides[0]), ("right", 1, guides[-1])):
            place = self.face.on_ground(sign * (self.half + fence.anchors.side_distance), 0)
            ends.append(
                self._braked(f"{level} {side}", self._anchor(f"{level} {side} anchor", place), guide, fence.brake)
            )
        assembly.cables[f"{level} rope"] = [assembly.add_rope(self.rope, [ends[0], *route, ends[1]], fence.rope_slack)]
        return route

    def _upslope_ropes(self, heads: tuple[int, ...]) -> None:
        fence, assembly = self.fence, self.assembly
        places = [x - fence.post_spacing / 2 for x in (*self.places, self.half + fence.post_spacing)]
        anchors = [
            self._anchor(f"upslope anchor {number}", self.face.on_ground(x, -fence.anchors.upslope_distance))
            for number, x in enumerate(places, 1)
        ]
        for number in range(2 * len(heads)):
            name, head = f"upslope {number + 1}", heads[number // 2]
            end = self._braked(name, anchors[(number + 1) // 2], head, fence.upslope_brake)
            assembly.cables[name] = assembly.add_links(self.retaining, [end, head]).tolist()

    def _ends(self, net: Net, feet: tuple[int, ...], heads: tuple[int, ...]) -> None:
        """Hang each end of the net on a rope down its post, and stay that post sideways."""
        assembly = self.assembly
        for side, sign, edge, post in (("left", -1, net.left, 0), ("right", 1, net.right, -1)):
            assembly.cables[f"{side} edge rope"] = [
                assembly.add_rope(self.rope, [feet[post], *edge, heads[post]], _EDGE_SLACK * self.fence.height)
            ]
            place = self.face.on_ground(sign * (self.half + 0.8 * self.fence.anchors.side_distance), 0)
            anchor = self._anchor(f"{side} side anchor", place)
            assembly.cables[f"{side} side rope"] = assembly.add_links(self.retaining, [anchor, heads[post]]).tolist()
