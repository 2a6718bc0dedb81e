"""Leaves out the rows that cannot be blocks, and warns of what looks wrong in the rest."""

import numpy as np

from talusnet.core.errors import InputError
from talusnet.core.trajectories._crossings import is_constant
from talusnet.core.trajectories._names import mentions, read_heading
from talusnet.core.trajectories._open import listed
from talusnet.core.trajectories._sample import Sample, counted, words
from talusnet.core.trajectories._units import KIND_OF

_ESSENTIAL = ("speed", "angle", "mass", "energy", "height")
_EXTRA = ("total_energy", "plan_angle", "spin", "position")
_AT_REST = "These look like stop points. Talusnet needs the blocks as they cross the fence line, with their speeds."
_TAIL_ROWS = 500  # five blocks then lie beyond the 99th percentile


def leave_out_blocks_at_rest(sample: Sample) -> None:
    """Drop the rows that no mass or speed can be derived from."""
    if sample.has("speed"):
        sample.leave_out(sample.values["speed"] == 0, "zero speed", cure=_AT_REST)
        sample.leave_out(sample.values["speed"] < 0, "a negative speed")
    for role in ("mass", "volume"):
        if sample.has(role):
            sample.leave_out(sample.values[role] == 0, f"zero {role}")
            sample.leave_out(sample.values[role] < 0, f"a negative {role}")
            break
    if sample.has("energy") and not sample.has("speed", "mass"):
        sample.leave_out(sample.values["energy"] == 0, "zero energy", cure=_AT_REST)
        sample.leave_out(sample.values["energy"] < 0, "a negative energy")


def leave_out_incomplete(sample: Sample) -> None:
    if not sample.has("speed") and not sample.has("energy"):
        raise InputError("The file gives neither a speed nor an energy. State their columns.", field="columns.speed")
    for role in filter(sample.has, _ESSENTIAL):
        cure = "Fill them in, or state that there is no such column."
        sample.leave_out(~(np.abs(sample.values[role]) < 1e30), f"no {words(role)}", cure=cure)
    if sample.has("mass"):
        sample.leave_out(sample.values["mass"] <= 0, "zero mass")
    if sample.has("angle"):
        cure = "Check the angle's unit and what it is measured from."
        sample.leave_out(np.abs(sample.values["angle"]) > 90, "an angle beyond 90° from the horizontal", cure=cure)
    for role in filter(sample.has, _EXTRA):
        if gaps := int((~(np.abs(sample.values[role]) < 1e30)).sum()):
            del sample.values[role]
            sample.warnings.append(f"The {words(role)} is missing in {counted(gaps, 'row')}, so it is not used.")


def review(sample: Sample) -> None:
    """Add the notes and warnings about the finished sample."""
    assumed = [
        f"{sample.columns[role]!r} in {sample.units[role]}"
        for role in sample.columns
        if role in sample.unitless and role in sample.units and KIND_OF[role] not in ("energy", "time")
    ]
    if assumed:
        sample.assumptions.append(f"With no unit in the header, these are assumed: {', '.join(assumed)}.")
    _review_columns(sample)
    _review_magnitudes(sample)
    if sample.has("height"):
        _review_heights(sample)
    for role in ("mass", "angle"):
        if sample.has(role) and len(sample) > 1 and is_constant(sample.values[role]):
            sample.assumptions.append(f"Every block has the same {role}.")
    if sample.has("line_length") and (length := sample.values["line_length"][0]) > 0:
        sample.warnings.append(
            f"The line is only {length:g} m high, and PlatRock omits the blocks that fly over it. "
            "Run it again with an unlimited line, or the highest blocks are missed."
        )
    if not sample.has("speed"):
        sample.warnings.append("The file gives no speed: it serves for checks of energy and height, not for impacts.")
    if len(sample) < _TAIL_ROWS:
        sample.warnings.append(
            f"The sample is small, {counted(len(sample), 'block')}, so its upper tail is uncertain: the 99th "
            f"percentile needs about {_TAIL_ROWS} or more."
        )


def _review_columns(sample: Sample) -> None:
    for role in ("angle", "height", "mass"):
        alike = [name for name in sample.unused if mentions(read_heading(name).stem, role)]
        if alike and not sample.has(role) and getattr(sample.source.columns, role) is None:
            sample.warnings.append(f"No column is recognised as the {role}. If it is {listed(alike)}, state that.")
    if sample.has("x") and sample.line is None and not sample.has("position"):
        x = sample.values["x"][np.isfinite(sample.values["x"])]
        if x.size and np.ptp(x) > 5:
            sample.warnings.append(
                f"The rows are spread over {np.ptp(x):.3g} m in {sample.name('x')}. Check that they cross one fence "
                "line, and are not points all along the slope."
            )


def _review_magnitudes(sample: Sample) -> None:
    def doubt(role: str, wrong: np.ndarray, what: str) -> None:
        if wrong.any():
            sample.warnings.append(
                f"Implausible {words(role)}: {counted(int(wrong.sum()), 'block')} {what}. "
                "Check the column, its unit and the decimal mark."
            )

    def mostly(wrong: np.ndarray) -> np.ndarray:
        return wrong & (wrong.mean() > 0.5)

    values, guessed = sample.values, sample.unitless
    if sample.has("speed"):
        speed = values["speed"]
        limit = 35 if {"speed", "vx"} & guessed and (speed > 35).mean() > 0.5 else 70
        doubt("speed", speed > limit, f"above {limit} m/s")
        doubt("speed", mostly(speed < 0.3), "below 0.3 m/s")
    if sample.has("mass"):
        limit = 10 if "mass" in guessed else 1
        doubt("mass", mostly(values["mass"] < limit), f"below {limit} kg")
        doubt("mass", values["mass"] > 3e5, "above 300 t")
    elif sample.has("energy"):
        doubt("energy", values["energy"] > 1e5, "above 100,000 kJ")
    if sample.has("height"):
        doubt("height", values["height"] > 50, "above 50 m, as if it were an elevation")
    if sample.has("spin"):
        doubt("spin", values["spin"] > 300, "above 300 rad/s")
    if sample.has("angle") and (rising := values["angle"] < 0).mean() > 0.5:
        sample.warnings.append(
            f"{rising.mean():.0%} of the blocks rise as they cross the line. Check the sign of the angle, and which "
            "axis points upwards."
        )


def _review_heights(sample: Sample) -> None:
    height = sample.values["height"]
    if rolling := int((height == 0).sum()):
        sample.assumptions.append(f"Blocks that roll or slide, at zero height: {rolling:,} of {len(sample):,}.")
    if below := int((height < 0).sum()):
        sample.warnings.append(
            f"Heights are below ground in {below} of {len(sample)} rows, by up to {-height.min():.3g} m. "
            "They are kept; check the ground level, and that blocks did not fall through the terrain."
        )
