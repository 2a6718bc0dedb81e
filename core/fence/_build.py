"""From a fence's description to its model."""

from talusnet.core.fence._assembly import Structure
from talusnet.core.fence._face import Face
from talusnet.core.fence._ground import Ground
from talusnet.core.fence._post import PostFence
from talusnet.core.fence._post_builder import build_post_fence
from talusnet.core.fence._tree import TreeFence
from talusnet.core.fence._tree_builder import build_tree_fence


def build_structure(fence: TreeFence | PostFence, ground: Ground | None) -> Structure:
    """Return the fence as built, before it has settled under its own weight."""
    face = Face(lean=fence.lean, ground=ground)
    return build_tree_fence(fence, face) if isinstance(fence, TreeFence) else build_post_fence(fence, face)
