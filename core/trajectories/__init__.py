"""Reads the output of trajectory programs into the blocks that cross one fence line."""

from talusnet.core.trajectories._crossings import Crossings, Statistics
from talusnet.core.trajectories._source import Columns, TrajectorySource, Units

__all__ = ["Columns", "Crossings", "Statistics", "TrajectorySource", "Units"]
