"""Reads the output of trajectory programs into the blocks that cross one fence line."""

from talusnet.core.trajectories._columns import NumericColumns, read_columns
from talusnet.core.trajectories._crossings import Crossings, Statistics
from talusnet.core.trajectories._read import Preview, preview_crossings, read_crossings
from talusnet.core.trajectories._saved import mapping_names, save_mapping
from talusnet.core.trajectories._source import Columns, TrajectorySource, Units

__all__ = [
    "Columns",
    "Crossings",
    "NumericColumns",
    "Preview",
    "Statistics",
    "TrajectorySource",
    "Units",
    "mapping_names",
    "preview_crossings",
    "read_columns",
    "read_crossings",
    "save_mapping",
]
