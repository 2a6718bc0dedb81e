"""Derives each block's speed, direction, spin and place along the line."""

import numpy as np

from talusnet.core.errors import InputError
from talusnet.core.trajectories._sample import Sample, counted, typical

_REFERENCES = {
    "horizontal": "the horizontal",
    "vertical": "the vertical",
    "slope": "the slope",
    "fence_normal": "the fence's normal",
    "fence_plane": "the fence's plane",
}


def derive_motion(sample: Sample) -> None:
    """Set `speed`, `angle`, `plan_angle`, `position` and `spin`, as far as the file allows."""
    components = [role for role in ("vx", "vy", "vz") if sample.has(role)]
    if sample.has("angle"):
        _convert_angle(sample)
    if sample.has("plan_angle"):
        _ask_if_radians(sample, "plan_angle")
    if len(components) > 1:
        _from_components(sample, components)
    elif not sample.has("position"):
        _place_along_line(sample, None)
    parts = [sample.values[role] for role in ("spin_x", "spin_y", "spin_z") if sample.has(role)]
    if sample.has("spin") or parts:
        sample.values["spin"] = np.abs(sample.values["spin"]) if sample.has("spin") else np.linalg.norm(parts, axis=0)


def required(sample: Sample, key: str, purpose: str) -> float:
    """Return the slope or the lean of the source, which `purpose` cannot do without."""
    value = getattr(sample.source, key)
    if value is None:
        what = (
            "the slope at the line" if key == "slope" else "the lean of the trajectory program's fence (0 if upright)"
        )
        raise InputError(f"To convert {purpose}, state {what}.", field=key)
    return value


def _ask_if_radians(sample: Sample, role: str) -> None:
    largest = np.abs(np.nan_to_num(sample.values[role])).max()
    if role in sample.unitless and 0 < largest <= np.pi:
        raise InputError(
            f"The header of {sample.name(role)} gives no unit, and no value exceeds {largest:.3g}: they may be "
            "radians or degrees. State the unit.",
            field="units.angle",
        )


def _convert_angle(sample: Sample) -> None:
    _ask_if_radians(sample, "angle")
    angle, source = sample.values["angle"], sample.source
    angle = np.where((angle > 180) & (angle <= 360), angle - 360, angle)
    reference, positive = source.angle_from or "horizontal", source.angle_positive
    if reference in ("vertical", "fence_plane"):
        angle = 90 - np.abs(angle) if positive != "up" else np.abs(angle) - 90
    else:
        if positive is None and reference == "horizontal" and (angle < 0).mean() > 0.75:
            positive = "up"
            sample.warnings.append(
                f"Most values of {sample.name('angle')} are negative, so it is read as positive upwards. "
                "If these blocks really rise, state that it is positive downwards."
            )
        angle = -angle if positive == "up" else angle
    purpose = f"angles from {_REFERENCES[reference]}"
    if reference not in ("horizontal", "vertical"):
        angle = angle + required(sample, "slope" if reference == "slope" else "lean", purpose)
    sample.values["angle"] = angle
    sample.assumptions.append(
        f"The angle in {sample.name('angle')} is measured from {_REFERENCES[reference]}, "
        f"positive {positive or 'down'}wards."
    )


def _from_components(sample: Sample, components: list[str]) -> None:
    values, up = sample.values, f"v{sample.up_axis()}"
    speed = np.linalg.norm([values[role] for role in components], axis=0)
    level = [values[role] for role in components if role != up]
    if up not in components:
        sample.assumptions.append("The file has no vertical velocity, so its components are not used.")
        return
    angle = np.degrees(np.arctan2(-values[up], np.linalg.norm(level, axis=0)))
    names = ", ".join(sample.columns.get(role, role) for role in components)
    derived = [role for role in ("speed", "angle") if not sample.has(role)]
    if sample.has("speed") and (off := np.abs(values["speed"] - speed) > 0.03 * speed + 0.1).mean() > 0.02:
        ratio = typical((values["speed"] / speed)[off])
        message = f"In {counted(int(off.sum()), 'row')}, {sample.name('speed')} is {ratio:.3g} times what {names} give."
        if off.mean() > 0.5 and not 1 / 1.5 < ratio < 1.5 and sample.source.columns.speed is None:
            raise InputError(f"{message} Check the units, or state the column to use.", field="columns.speed")
        sample.warnings.append(f"{message} They disagree; that column is used.")
    if sample.has("angle") and (off := np.abs(values["angle"] - angle) > 2).mean() > 0.02:
        derived += ["angle"] * (sample.source.columns.angle is None)
        sample.warnings.append(
            f"In {counted(int(off.sum()), 'row')}, {sample.name('angle')} disagrees with the angle that {names} give. "
            + ("The components are used." if "angle" in derived else "That column is used; check its reference.")
        )
    if "angle" in derived:
        sample.columns.pop("angle", None)
        if sample.source.angle_from or sample.source.angle_positive:
            sample.assumptions.append("The stated convention of the angle is not needed: no angle column is used.")
    if derived:
        values |= {role: {"speed": speed, "angle": angle}[role] for role in derived}
        sample.assumptions.append(f"{' and '.join(derived).capitalize()}: from {names}, with {up[1]} upwards.")
    forward = level[0]
    if len(level) == 2:
        normal = _place_along_line(sample, np.array([np.nansum(part / speed) for part in level]))
        forward = normal[0] * level[0] + normal[1] * level[1]
        values.setdefault("plan_angle", np.degrees(np.arctan2(normal[0] * level[1] - normal[1] * level[0], forward)))
    if backward := int(min((forward < 0).sum(), (forward > 0).sum())):
        sample.warnings.append(f"Crossing against the direction of the others, and kept: {counted(backward, 'block')}.")
        if len(level) == 2:  # seen from the side that they come from
            values["plan_angle"] = (values["plan_angle"] + 90) % 180 - 90


def _place_along_line(sample: Sample, travel: np.ndarray | None) -> np.ndarray:
    """Set `position` where the crossings lie on a straight line in plan; return its normal, pointing as `travel`."""
    axes = [axis for axis in "xyz" if sample.has(axis)]
    if sample.has("x", "y", "height") and len(axes) == 2 and travel is None:
        axes = ["x", "y"] if sample.program == "RockGIS" else []  # elsewhere y may well be the elevation
    else:
        axes = [axis for axis in axes if axis != sample.up_axis()]
    normal, points = sample.normal, np.array([sample.values[axis] for axis in axes]).T
    if normal is None and len(axes) == 2 and len(sample) > 2 and np.isfinite(points).all():
        spread, directions = np.linalg.eigh(np.cov(points.T))
        if spread[1] > 1e-4 and spread[0] < 0.01 * spread[1]:
            normal = directions[:, 0] * np.sign(directions[np.abs(directions[:, 0]).argmax(), 0])
    if normal is not None and travel is not None and abs(normal @ travel) < 0.3 * np.hypot(*travel):
        normal = sample.normal  # points strung out along the blocks' way are no fence line
    if normal is None:
        if travel is None or not np.hypot(*travel) > 0:
            return np.array([1.0, 0.0])
        sample.assumptions.append("The angle in plan is measured from the blocks' mean direction.")
        return travel / np.hypot(*travel)
    flip = -1.0 if travel is not None and normal @ travel < 0 else 1.0
    if sample.whole_trajectories and sample.has("position"):
        sample.values["position"] = sample.values["position"] * flip
    elif not sample.has("position"):
        position = points @ [-normal[1], normal[0]] * flip
        sample.values["position"] = position - (position.min() if np.abs(position).max() > 5000 else 0)
    return normal * flip
