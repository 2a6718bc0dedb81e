"""Reduces a sample to the blocks that cross one fence line. Lines are never pooled."""

import math
import re

import numpy as np

from talusnet.core.errors import InputError
from talusnet.core.trajectories._files import RASTER
from talusnet.core.trajectories._numbers import parse
from talusnet.core.trajectories._open import listed
from talusnet.core.trajectories._paths import cut, trajectory_order
from talusnet.core.trajectories._sample import Sample


def select_line(sample: Sample) -> None:
    wanted = sample.source.line
    if sample.has("line") and 3 < len(sample) == len(sample.line_names) and sample.source.columns.line is None:
        sample.assumptions.append(f"Column {sample.columns.pop('line')!r} differs in every row: it is no fence line.")
        del sample.values["line"]
    if not sample.has("line"):
        order = trajectory_order(sample)
        if _is_a_grid(sample):
            raise InputError(RASTER)
        if sample.source.columns.line != "" and not sample.whole_trajectories:
            _lines_from_coordinate(sample, steps=order is not None)
        if order is not None and not sample.has("line"):
            cut(sample, order)
            return
    if sample.has("line"):
        _choose(sample, wanted)
    elif wanted:
        raise InputError(
            f"The line {wanted!r} is asked for, but no column tells fence lines apart and the rows are not whole "
            "trajectories. Leave the line out, or state its column.",
            field="line",
        )
    if sample.has("block") and (repeats := int((np.diff(np.sort(sample.values["block"])) == 0).sum())):
        sample.warnings.append(
            f"{repeats:,} rows repeat a value of {sample.name('block')}, and each is taken as a block of its own. "
            "If they are crossings of several fence lines, state the column that tells the lines apart."
        )


def _is_a_grid(sample: Sample) -> bool:
    """Whether each row is one cell of a map, as when a raster is exported as a table."""
    if not sample.has("x", "y") or sample.has("block") or sample.source.columns.line == "":
        return False
    places = [np.unique(sample.values[axis]) for axis in "xy"]
    if min(map(len, places)) < 4 or not 3 * max(map(len, places)) < len(sample) <= len(places[0]) * len(places[1]):
        return False
    steps = np.concatenate([np.diff(values) for values in places])
    cells = np.unique(sample.values["x"] + 1j * sample.values["y"])
    return len(cells) == len(sample) and bool(np.isclose(steps, steps.min()).mean() > 0.9)


def _lines_from_coordinate(sample: Sample, *, steps: bool) -> None:
    """Take a coordinate that has only a few values, far apart, for the places of the fence lines."""
    # Trajectories may well keep to one y, as they follow a profile.
    for axis in ("x", "y") if sample.has("z") and not steps else ("x",):
        if not sample.has(axis):
            continue
        values = np.round(sample.values[axis], 2)
        places = np.unique(values[np.isfinite(values)])
        if steps < len(places) <= min(3 if steps else 50, max(1, len(sample) // 2)) and (np.diff(places) >= 0.5).all():
            sample.line_names = [f"{place + 0:.10g}" for place in places]
            sample.values["line"] = np.where(np.isfinite(values), np.searchsorted(places, values), np.nan)
            sample.assumptions.append(f"Fence lines are told apart by {sample.name(axis)}.")
            return


def _choose(sample: Sample, wanted: str | None) -> None:
    sample.leave_out(np.isnan(sample.values["line"]), "no fence line", cure="Fill that column in every row.")
    codes = sample.values["line"].astype(int)
    for name, count in zip(sample.line_names, np.bincount(codes).tolist(), strict=False):
        if count:
            sample.lines[name] = sample.lines.get(name, 0) + count
    names = list(sample.lines)
    if not wanted and len(names) > 1:
        message = f"The file holds {len(names):,} fence lines, which must not be pooled: {listed(names)}. Choose one."
        raise InputError(message, field="line")
    sample.line = _match(names, wanted) if wanted else names[0]
    if sample.line is None:
        raise InputError(f"There is no fence line {wanted!r}. The file holds {listed(names)}.", field="line")
    if len(names) > 1:
        sample.keep(np.isin(codes, [code for code, name in enumerate(sample.line_names) if name == sample.line]))


def _match(names: list[str], wanted: str) -> str | None:
    """Return the one line that `wanted` names: by its label, or by its number to the digits given."""
    text = re.sub(r"^\w+\s*=", "", wanted).strip()
    number = next((n for mark in ".," if (n := parse(text, mark)) is not None), math.nan)
    numbers = {name: value for name in names if (value := parse(name, ".")) is not None}
    decimals = len(re.sub(r"^[^.,]*.?", "", text))
    tolerance = max(0.0051, 0.51 * 10.0**-decimals) if decimals else 0.0
    for found in (
        [name for name in names if name == wanted],
        [name for name in names if name.casefold() in (wanted.casefold(), text.casefold())],
        [name for name, value in numbers.items() if value == number],
        [name for name, value in numbers.items() if abs(value - number) <= tolerance],
    ):
        if len(found) == 1:
            return found[0]
    return None
