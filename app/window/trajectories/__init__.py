"""The first step: import the blocks that cross the fence line, and give their laws."""

from talusnet.app.window.trajectories._panel import TrajectoriesPanel

__all__ = ["TrajectoriesPanel"]
