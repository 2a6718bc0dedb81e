"""Fences as the user describes them. Each builds a model for the solver."""

from talusnet.core.fence._ground import Ground
from talusnet.core.fence._parts import Cable, HexagonalMesh
from talusnet.core.fence._scene import Dimension, Part, Scene, Support
from talusnet.core.fence._tree import Bar, Tail, TreeFence

Fence = TreeFence

__all__ = [
    "Bar",
    "Cable",
    "Dimension",
    "Fence",
    "Ground",
    "HexagonalMesh",
    "Part",
    "Scene",
    "Support",
    "Tail",
    "TreeFence",
]
