"""The parts of archives that are not tables: pyrockfall's arrays, and the terrain in PlatRock's results."""

import io
import math

import numpy as np

from talusnet.core.errors import InputError
from talusnet.core.trajectories._files import Archive, check_size, damaged
from talusnet.core.trajectories._programs import PYROCKFALL
from talusnet.core.trajectories._sample import Sample

_NOT_PYROCKFALL = "These NumPy arrays are not the trajectories that pyrockfall writes. Save them as a CSV table."


def read_pyrockfall(archive: Archive, sample: Sample) -> None:
    """Fill `sample` with one row for each block and event."""
    time = _array(archive, "time_history")
    if time is None or time.ndim != 2 or not time.size:
        raise InputError(_NOT_PYROCKFALL)
    events, blocks = time.shape
    # A block that has stopped repeats its last event to the end.
    used = np.vstack([np.ones(blocks, bool), np.diff(time, axis=0) != 0]).T
    block = np.nonzero(used)[0]
    values = {"time": time.T[used], "block": block.astype(float)}
    for name, prefix in (("position", ""), ("velocity", "v"), ("acceleration", "a"), ("angular_velocity", "spin_")):
        array = _array(archive, f"{name}_history")
        if array is not None and array.ndim == 3 and array.shape[1:] == (events, blocks):
            values |= {prefix + axis: part.T[used] for axis, part in zip("xyz", array, strict=False)}
    if not {"x", "y", "vx", "vy"} <= values.keys():
        raise InputError(_NOT_PYROCKFALL)
    for name in ("mass", "inertia"):
        array = _array(archive, name)
        if array is not None and array.shape == (blocks,):
            values[name] = array[block]
    if "spin_x" in values and "spin_y" not in values:
        values["spin"] = values.pop("spin_x")
    sample.program, sample.whole_trajectories = PYROCKFALL, True
    sample.values, sample.file_lines = values, np.zeros(len(block), int)


def _array(archive: Archive, name: str) -> np.ndarray | None:
    if f"{name}.npy" not in archive.members:
        return None
    stream = io.BytesIO(archive.read(f"{name}.npy"))
    with damaged("archive"):
        version = np.lib.format.read_magic(stream)
        header = np.lib.format.read_array_header_1_0 if version == (1, 0) else np.lib.format.read_array_header_2_0
        shape, _, kind = header(stream)
        check_size(8 * math.prod(shape))
        if kind.kind not in "fiu":
            raise InputError(_NOT_PYROCKFALL)
        stream.seek(0)
        return np.load(stream, allow_pickle=False).astype(float, copy=False)


def add_platrock_terrain(archive: Archive, sample: Sample) -> None:
    """Give each block the ground elevation of the archive's Z.asc, whose first value lies at x = 0 on the last row."""
    members = archive.named("Z.asc")
    if len(members) != 1 or not sample.has("x", "y", "z"):
        return
    try:
        words = archive.read(members[0]).split()
        header = {words[i].lower().decode(): float(words[i + 1]) for i in range(0, 12, 2)}
        grid = np.array(words[12:], dtype=float).reshape(int(header["nrows"]), int(header["ncols"]))[::-1]
        grid[grid == header["nodata_value"]] = np.nan
        places = [sample.values[axis] / header["cellsize"] for axis in "yx"]
    except (ValueError, KeyError, IndexError, OverflowError):
        sample.warnings.append("The terrain Z.asc in the archive cannot be read, and is not used.")
        return
    from scipy.ndimage import map_coordinates

    ground = map_coordinates(grid, places, order=1, cval=np.nan)
    clearance = sample.values["z"] - ground
    if not np.isfinite(clearance).all() or (clearance < 0).mean() > 0.01:
        sample.warnings.append("The terrain Z.asc in the archive does not lie below the blocks, and is not used.")
        return
    sample.values["ground"] = ground
    sample.warnings.append(
        f"Heights are measured from the terrain Z.asc, interpolated between nodes {header['cellsize']:g} m apart. "
        f"The lowest centre is {clearance.min():.2f} m above it: if that is not about a block's radius, state the "
        "ground level."
    )
