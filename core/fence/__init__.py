"""Fences as the user describes them. Each builds a model for the solver."""

from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from talusnet.core.fence._assembly import GRAVITY as GRAVITY
from talusnet.core.fence._assembly import Structure as Structure
from talusnet.core.fence._build import build_structure as build_structure
from talusnet.core.fence._ground import Ground
from talusnet.core.fence._parts import Brake, Cable, HexagonalMesh, RingNet
from talusnet.core.fence._post import Anchors, Post, PostFence
from talusnet.core.fence._scene import Dimension, Part, Scene, Support
from talusnet.core.fence._tree import Bar, Tail, TreeFence


def _tree_by_default(value: Any) -> Any:
    return {"type": "tree"} | value if isinstance(value, dict) else value


Fence = Annotated[TreeFence | PostFence, Field(discriminator="type"), BeforeValidator(_tree_by_default)]

__all__ = [
    "Anchors",
    "Bar",
    "Brake",
    "Cable",
    "Dimension",
    "Fence",
    "Ground",
    "HexagonalMesh",
    "Part",
    "Post",
    "PostFence",
    "RingNet",
    "Scene",
    "Support",
    "Tail",
    "TreeFence",
]
