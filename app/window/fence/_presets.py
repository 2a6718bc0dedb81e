"""Fences to start from. None is a maker's product."""

from typing import NamedTuple

from talusnet.app.window.widgets import tr
from talusnet.core.fence import Fence, HexagonalMesh, PostFence, TreeFence
from talusnet.core.impact import Block


class Preset(NamedTuple):
    """A fence, with the kind of block that it was described with."""

    name: str
    explanation: str
    fence: Fence
    block: Block = Block()


def presets() -> list[Preset]:
    """Return the presets, in the order offered."""
    kit_block = Block(shape="ead", density=2700, friction=0.4)
    return [
        Preset(
            tr("Tree fence, 22 m × 3 m"),
            tr("The fence of Bourrier, Lambert and Baroth (2015)."),
            TreeFence(),
        ),
        Preset(
            tr("Tree fence, 22 m × 3 m, weakest wire"),
            tr("The 2015 fence with wire at the minimum of a maker's data sheet: 350 MPa, and 8 % strain at rupture."),
            TreeFence(mesh=HexagonalMesh(wire_curve_mpa=((0.0019230769, 250.0), (0.08, 350.0)))),
        ),
        Preset(
            tr("Tree fence, 10 m × 2 m"),
            tr("The parts of the 2015 fence, between closer trees."),
            TreeFence(tree_spacing=10, bar_offset=1, height=2),
        ),
        Preset(
            tr("Post barrier, 1000 kJ, 3 × 10 m"),
            tr("A generic ring-net kit, under no maker's name."),
            PostFence(),
            kit_block,
        ),
        Preset(
            tr("Post barrier, 1000 kJ, 5 × 10 m"),
            tr("The parts of the generic kit, over five modules. Only three were compared with the benchmark."),
            PostFence(modules=5),
            kit_block,
        ),
    ]
