"""Recognises whole trajectories, and cuts them where each block first crosses the fence line."""

import math
import re

import numpy as np

from talusnet.core.errors import InputError
from talusnet.core.trajectories._programs import PYROCKFALL
from talusnet.core.trajectories._sample import Sample, counted
from talusnet.core.trajectories._units import GRAVITY

_HOW = "such as 'x=18', or its two ends in plan as 'x1 y1 x2 y2'"


def trajectory_order(sample: Sample) -> np.ndarray | None:
    """Return the rows in order of block and time if they are steps along trajectories, otherwise None."""
    values, count = sample.values, len(sample)
    if sample.has("block"):
        order = np.argsort(values["block"], kind="stable")
        same = np.diff(values["block"][order]) == 0
        if same.sum() >= (1 if sample.source.line else 0.6 * count) and (role := _first(sample, "time", "x")):
            steps = np.diff(values[role][order])[same]
            if max((steps >= 0).mean(), (steps <= 0).mean()) >= 0.85 and (steps != 0).mean() > 0.01:
                return order
        if sample.has("time", "x"):
            order = np.lexsort((values["time"], values["block"]))
            if same.sum() >= 0.6 * count and _is_smooth(values["x"][order]) and _moves(sample, order):
                return order
    elif sample.has("time") and count > 3 and (np.diff(values["time"]) >= 0).mean() >= 0.7:
        order = np.arange(count)
        if sample.program == PYROCKFALL or _moves(sample, order):
            return order
    return np.arange(count) if sample.whole_trajectories else None


def _first(sample: Sample, *roles: str) -> str | None:
    return next((role for role in roles if sample.has(role)), None)


def _is_smooth(values: np.ndarray) -> bool:
    values = values[np.isfinite(values)]
    return len(values) > 8 and bool(0 < np.median(np.abs(np.diff(values))) < 0.25 * values.std())


def _moves(sample: Sample, order: np.ndarray) -> bool:
    """Whether each row follows from the one before, as it does not in a list of events in order of time."""
    values = sample.values
    if not sample.has("x", "vx"):
        role = _first(sample, "x", "speed", "vz", "vy", "energy")
        return role is not None and _is_smooth(values[role][order])
    travel = np.diff(values["x"][order])
    expected = values["vx"][order][1:] * np.diff(values["time"][order])
    moving = expected != 0
    return bool(moving.any() and (np.abs(travel - expected) < 0.4 * np.abs(expected))[moving].mean() > 0.6)


def cut(sample: Sample, order: np.ndarray) -> None:
    """Replace the steps of whole trajectories by one row for each block that reaches the line."""
    sample.whole_trajectories = True
    sample.keep(order)
    values, up = sample.values, sample.up_axis()
    axes = [axis for axis in "xyz" if sample.has(axis)]
    plan = [axis for axis in axes if axis != up]
    for role in filter(sample.has, (*axes, "time")):
        sample.keep(np.isfinite(sample.values[role]))
    values = sample.values
    if not plan or not len(sample):
        raise InputError(
            "The rows are a time series along trajectories, not independent blocks, and have no coordinates to cut "
            "them by. Export the crossings of the fence line, or the trajectories with their positions."
        )
    new = np.diff(values["block"]) != 0 if sample.has("block") else np.zeros(len(sample) - 1, bool)
    if sample.has("time"):
        new |= np.diff(values["time"]) < 0
    block = np.concatenate([[0], np.cumsum(new)])
    extent = " and ".join(f"{axis} from {values[axis].min():.10g} to {values[axis].max():.10g} m" for axis in plan)
    if not sample.source.line:
        raise InputError(
            f"The rows are a time series along the whole trajectories of {counted(block[-1] + 1, 'block')}, not "
            f"crossings of a fence. State the fence line to cut them at, {_HOW}. They span {extent}.",
            field="line",
        )
    points = np.column_stack([values[axis] for axis in plan])
    normal, start, length = _line(sample.source.line, plan)
    distance = (points - start) @ normal
    before, after = distance[:-1], distance[1:]
    rows = np.flatnonzero(~new & (before * after <= 0) & (before != after))
    share = before[rows] / (before[rows] - after[rows])
    if math.isfinite(length):
        along = (points[rows] + share[:, None] * (points[rows + 1] - points[rows]) - start) @ [-normal[1], normal[0]]
        inside = (along >= 0) & (along <= length)
        rows, share = rows[inside], share[inside]
    first = np.unique(block[rows], return_index=True)[1]
    if not len(first):
        message = f"No block crosses the line {sample.source.line!r}. The trajectories span {extent}."
        raise InputError(message, field="line")
    ground = _ground_from_contacts(sample, new, start[0]) if sample.program == PYROCKFALL and len(plan) == 1 else None
    _interpolate(sample, rows[first], share[first], axes, dict(zip(plan, normal, strict=True)))
    if ground is not None and sample.source.ground_level is None and sample.has(up):
        sample.values["ground"] = np.full(len(sample), ground)
        sample.assumptions.append(
            f"The ground at the line is at {ground:.2f} m, going by the blocks' contacts with it."
        )
    if math.isfinite(length):
        crossing = np.column_stack([sample.values[axis] for axis in plan])
        sample.values["position"] = (crossing - start) @ [-normal[1], normal[0]]
    sample.normal = normal if len(plan) == 2 else None
    sample.line, sample.lines = sample.source.line, {sample.source.line: len(sample)}
    sample.assumptions.append(
        f"Blocks that reach the line: {len(sample):,} of {block[-1] + 1:,}. Each is taken where it first crosses."
    )


def _line(text: str, plan: list[str]) -> tuple[np.ndarray, np.ndarray, float]:
    """Return the line's normal in plan, a point on it, and its length from there."""
    named = re.fullmatch(r"\s*(?:([xyz])\w*\s*=)?\s*([+-]?\d*[.,]?\d+)\s*m?\s*", text.lower())
    if named and (named[1] or "x") in plan:
        normal = np.array([float(axis == (named[1] or "x")) for axis in plan])
        return normal, normal * float(named[2].replace(",", ".")), math.inf
    try:
        start, end = np.array(re.split(r"[\s,;]+", text.strip(" ()[]")), dtype=float).reshape(2, 2)
    except ValueError:
        start = end = np.zeros(2)
    length = math.dist(start, end)
    if len(plan) != 2 or not 0 < length < math.inf:
        example = _HOW if len(plan) == 2 else f"such as '{plan[0]}=18'"
        raise InputError(f"{text!r} is not a line across these trajectories. Give one in m, {example}.", field="line")
    return np.array([end[1] - start[1], start[0] - end[0]]) / length, start, length


def _ground_from_contacts(sample: Sample, new: np.ndarray, x: float) -> float | None:
    """An event of pyrockfall after which a block does not simply fall on is a point mass touching the profile."""
    if not sample.has("x", "y", "vy", "time"):
        return None
    spans = np.diff(sample.values["time"])
    moved = ~new & (spans > 0)
    deflected = np.abs(np.diff(sample.values["vy"]) + GRAVITY * spans) > 0.01 * GRAVITY * spans
    contacts = np.flatnonzero(moved[:-1] & moved[1:] & deflected[1:]) + 1
    places, levels = sample.values["x"][contacts], sample.values["y"][contacts]
    if not len(places) or not places.min() <= x <= places.max():
        return None
    if places[places >= x].min() - places[places <= x].max() > 2.0:  # the profile may bend in between
        return None
    order = np.argsort(places)
    return float(np.interp(x, places[order], levels[order]))


def _interpolate(
    sample: Sample, rows: np.ndarray, share: np.ndarray, axes: list[str], normal: dict[str, float]
) -> None:
    values, up = sample.values, sample.up_axis()
    linear = {role: column[rows] + share * (column[rows + 1] - column[rows]) for role, column in values.items()}
    result = dict(linear)
    nearest = np.where(share < 0.5, rows, rows + 1)
    velocities = [f"v{axis}" for axis in axes]
    if not sample.has(*velocities):
        if not sample.has("angle") and sum(map(sample.has, ("vx", "vy", "vz"))) < 2 and up in axes:
            _velocity_from_chord(sample, rows, axes, result)
    elif sample.has("time") and up in axes:
        nearest = _follow_flight(sample, rows, share, axes, normal, result, nearest)
        if sample.has("height"):
            result["height"] = linear["height"] + result[up] - linear[up]
    # Spin and mass hold through a flight, and the energy goes with the square of the speed.
    for role in values.keys() - {*"xyz", "vx", "vy", "vz", "time", "height", "ground", "angle", "position"}:
        result[role] = values[role][nearest]
    moving: list[str] = [role for role in ("vx", "vy", "vz") if role in values] or ["speed"] * sample.has("speed")
    if moving == ["speed"]:
        result["speed"] = linear["speed"]
    if moving:
        known = sum(values[role][nearest] ** 2 for role in moving)
        gain = np.where(known > 0, sum(result[role] ** 2 for role in moving) / known, np.nan)
        if sample.has("energy", "total_energy") and sample.units.get("energy") == sample.units.get("total_energy"):
            result["total_energy"] = result["total_energy"] + result["energy"] * (gain - 1)
        if sample.has("energy"):
            result["energy"] = result["energy"] * gain
        if sample.has("speed") and moving != ["speed"]:
            result["speed"] = result["speed"] * np.sqrt(gain)
    sample.values, sample.file_lines = result, sample.file_lines[rows]


def _velocity_from_chord(sample: Sample, rows: np.ndarray, axes: list[str], result: dict[str, np.ndarray]) -> None:
    chord = np.array([sample.values[axis][rows + 1] - sample.values[axis][rows] for axis in axes])
    if sample.has("speed"):
        velocity = chord / np.linalg.norm(chord, axis=0) * result["speed"]
        result |= {f"v{axis}": component for axis, component in zip(axes, velocity, strict=True)}
        sample.assumptions.append("A block's direction is that between its two points on either side of the line.")


def _follow_flight(
    sample: Sample,
    rows: np.ndarray,
    share: np.ndarray,
    axes: list[str],
    normal: dict[str, float],
    result: dict[str, np.ndarray],
    nearest: np.ndarray,
) -> np.ndarray:
    """Put the parabola of the flight into `result` where one joins the two steps; return the step it starts from.

    A straight line would cut below the flight, and would average the velocities before and after a bounce.
    """

    def at(prefix: str, steps: np.ndarray) -> np.ndarray:
        return np.column_stack([sample.values[prefix + axis][steps] for axis in axes])

    time, up = sample.values["time"], sample.up_axis()
    across = np.array([normal.get(axis, 0.0) for axis in axes])
    target = np.column_stack([result[axis] for axis in axes]) @ across
    gravity = np.array([-GRAVITY * (axis == up) for axis in axes]) * np.ones((len(rows), 1))
    bounced = np.linalg.norm(at("v", rows + 1) - at("v", rows), axis=1) > 0.2 * np.linalg.norm(at("v", rows), axis=1)
    best = np.full(len(rows), 0.01)  # how far the parabola may miss the other step, as a share of the way there
    # Some programs write the velocity with which a block leaves a point, others that with which it arrives.
    for own, other in ((rows, rows + 1), (rows + 1, rows)):
        position, velocity, span = at("", own), at("v", own), (time[other] - time[own])[:, None]
        acceleration = at("a", rows + 1) if sample.has(*(f"a{axis}" for axis in axes)) else gravity
        way = at("", other) - position
        miss = np.linalg.norm(velocity * span + acceleration * span**2 / 2 - way, axis=1) / np.linalg.norm(way, axis=1)
        # Over a short step a straight line fits too, so the parabola must also beat that.
        mean = np.linalg.norm((at("v", own) + at("v", other)) / 2 * span - way, axis=1) / np.linalg.norm(way, axis=1)
        gap, speed = target - position @ across, velocity @ across
        root = np.sqrt(speed**2 + 2 * (acceleration @ across) * gap)
        delay = (2 * gap / (speed + np.copysign(root, speed)))[:, None]
        fits = (miss < best) & (miss <= mean + 1e-4) & np.isfinite(delay[:, 0])
        states = {"": position + velocity * delay + acceleration * delay**2 / 2, "v": velocity + acceleration * delay}
        for prefix, state in states.items():
            for index, axis in enumerate(axes):
                result[prefix + axis] = np.where(fits, state[:, index], result[prefix + axis])
        best, nearest, bounced = np.where(fits, miss, best), np.where(fits, own, nearest), bounced & ~fits
    if count := int((bounced & (share > 0) & (share < 1)).sum()):
        sample.warnings.append(
            f"The velocity of {counted(count, 'block')} changes by over 20 % between the two steps around the line, "
            "as at a bounce, and is interpolated. A shorter time step would give it better."
        )
    return nearest
