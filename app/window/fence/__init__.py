"""The Fence step: the structure, the block, the ground and the solver, with a drawing and a 3D preview."""

from talusnet.app.window.fence._panel import FencePanel

__all__ = ["FencePanel"]
