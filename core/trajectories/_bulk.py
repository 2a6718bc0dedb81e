"""Derives each block's mass, energy and height, and checks the columns that must agree."""

import math

import numpy as np

from talusnet.core.errors import InputError
from talusnet.core.trajectories._motion import required
from talusnet.core.trajectories._programs import PLATROCK_2D
from talusnet.core.trajectories._sample import Sample, counted, typical
from talusnet.core.trajectories._units import size_of

DEFAULT_DENSITY = 2700.0
_ROCK = (900, 8000)  # kg/m³, from ice to steel
_ENERGIES = ("energy", "total_energy", "rotational_energy")


def derive_mass(sample: Sample) -> None:
    """Set `mass`, `energy` and `total_energy`, and `speed` if it follows from them."""
    _settle_energy_unit(sample)
    values, density = sample.values, _density(sample)
    if not sample.has("energy") and sample.has("total_energy", "rotational_energy"):
        values["energy"] = values["total_energy"] - values["rotational_energy"]
    by_energy = sample.has("energy", "speed")
    if not sample.has("mass") and sample.has("volume") and (density is not None or not by_energy):
        values["mass"] = values["volume"] * (DEFAULT_DENSITY if density is None else density)
        if density is None:
            sample.warnings.append(f"Masses assume a density of {DEFAULT_DENSITY:g} kg/m³. State the rock's own.")
        else:
            used = f"{sample.source.density:g} kg/m³" if sample.source.density else sample.name("density")
            sample.assumptions.append(f"Mass: from {sample.name('volume')} and {used}.")
    if not sample.has("energy") and sample.has("total_energy") and not sample.has("mass", "speed"):
        values["energy"] = values["total_energy"]
        sample.warnings.append(
            f"The file gives only the total energy, in {sample.name('total_energy')}. It stands in for the "
            "translational energy, which it overstates by the share of rotation."
        )
    if sample.has("energy", "speed") and not sample.has("mass"):
        values["mass"] = 2000 * values["energy"] / values["speed"] ** 2
        sample.assumptions.append(f"Mass: from the speed and the translational energy in {sample.name('energy')}.")
    elif sample.has("energy", "mass") and not sample.has("speed"):
        values["speed"] = np.sqrt(2000 * values["energy"] / values["mass"])
        sample.assumptions.append(f"Speed: from the mass and the translational energy in {sample.name('energy')}.")
    if sample.has("mass", "speed"):
        energy = values["mass"] * values["speed"] ** 2 / 2000
        if sample.has("energy"):
            _compare_energy(sample, energy)
        values["energy"] = energy
    if sample.has("inertia", "spin") and not sample.has("rotational_energy"):
        values["rotational_energy"] = values["inertia"] * values["spin"] ** 2 / 2000
    if sample.has("energy", "rotational_energy"):
        values["total_energy"] = values["energy"] + values["rotational_energy"]
    if sample.has("mass", "volume"):
        _compare_density(sample, density)


def _density(sample: Sample) -> float | np.ndarray | None:
    if sample.source.density or not sample.has("density"):
        return sample.source.density
    usual = typical(sample.values["density"])
    if not _ROCK[0] <= usual <= _ROCK[1]:
        message = f"The density in {sample.name('density')} is about {usual:.3g} kg/m³. State its unit."
        raise InputError(message, field="units.density")
    return sample.values["density"]


def _settle_energy_unit(sample: Sample) -> None:
    """J and kJ are both usual, so a missing unit is taken from the other columns or else asked for."""
    roles = [role for role in _ENERGIES if sample.has(role) and role in sample.unitless]
    if not roles:
        return
    values, role = sample.values, roles[0]
    unit = next((sample.units[other] for other in _ENERGIES if other in sample.units), None)
    if role != "rotational_energy" and sample.has("speed") and (sample.has("mass") or sample.has("volume")):
        mass = values["mass"] if sample.has("mass") else values["volume"] * DEFAULT_DENSITY
        ratio = typical(values[role] / (mass * values["speed"] ** 2 / 2000))
        unit = next((unit for unit in ("J", "kJ", "MJ") if 0.3 < ratio * size_of(unit) < 3), None)
    if unit is None and role != "rotational_energy":
        if not sample.has("speed", "mass"):
            raise InputError(
                f"The header of {sample.name(role)} gives no unit, and nothing else tells J from kJ. State the unit.",
                field="units.energy",
            )
        sample.warnings.append(
            f"The energy in {sample.name(role)} disagrees with the mass and the speed, whether in J or kJ, and is "
            "not used. Check the units of all three."
        )
    for role in roles:
        if unit:
            values[role], sample.units[role] = values[role] * size_of(unit), unit
            sample.assumptions.append(f"The energy in {sample.name(role)} is in {unit}, going by the other columns.")
        else:
            del values[role]


def _compare_energy(sample: Sample, energy: np.ndarray) -> None:
    given = sample.values["energy"]
    # Rounded columns disagree a little, the more so for the smallest blocks.
    off = np.abs(given - energy) > 0.05 * energy + 0.005 * typical(energy)
    if off.mean() > 0.02:
        sample.warnings.append(
            f"In {counted(int(off.sum()), 'row')}, the energy in {sample.name('energy')} disagrees with the mass and "
            f"the speed: it is about {typical((given / energy)[off]):.3g} times m v²/2, which is used instead. "
            "Check the units, and whether it includes rotation."
        )


def _compare_density(sample: Sample, density: float | np.ndarray | None) -> None:
    usual = typical(sample.values["mass"] / sample.values["volume"])
    if not _ROCK[0] <= usual <= _ROCK[1] or (density is not None and abs(usual / typical(density) - 1) > 0.05):
        sample.warnings.append(
            f"The mass and {sample.name('volume')} disagree: they imply a density of {usual:.4g} kg/m³. "
            "Check their units."
        )


def derive_height(sample: Sample) -> None:
    """Set `height`: vertical, from the ground to the block's centre."""
    values, source = sample.values, sample.source
    along, role = source.height_along or "vertical", "height"
    if not sample.has("height"):
        along, role = "elevation", sample.up_axis()
        if not sample.has(role):
            return
    height, name = values[role], sample.name(role)
    if along == "elevation":
        ground = values.get("ground") if source.ground_level is None else source.ground_level
        if ground is None and role == "height":
            raise InputError("To turn elevations into heights, state the ground level.", field="ground_level")
        if ground is None:
            sample.warnings.append(f"There are no heights: {name} is taken as an elevation. State the ground level.")
            return
        height = height - ground
    elif source.ground_level is not None:
        sample.warnings.append(f"The ground level is not used. If {name} holds elevations, state that it does.")
    if source.height_to == "underside":
        height = height + _radius(sample)
    how = {"vertical": "vertical", "elevation": "an elevation, less that of the ground"}.get(along, "")
    if along == "slope_normal":
        height = height / math.cos(math.radians(required(sample, "slope", "heights normal to the slope")))
        how = "normal to the slope, and is converted to the vertical"
    elif along == "fence":
        factor, how = _along_fence(sample)
        height = height * factor
    values["height"] = np.where(np.abs(height) <= 1e-6, 0.0, height)
    reach = "underside, so its radius is added" if source.height_to == "underside" else "centre"
    sample.assumptions.append(f"Height: {name} is {how}; it reaches the block's {reach}.")


def _along_fence(sample: Sample) -> tuple[float, str]:
    if sample.source.lean is None and sample.program == PLATROCK_2D:
        lean = 90 - typical(sample.values.get("line_angle", 90.0))
        if abs(lean) > 0.01 and sample.source.slope is None:
            sample.warnings.append(
                f"This line leans {lean:g}° from the vertical, and the heights run along it. They are used as they "
                "are; state the slope at the line to convert them to vertical heights."
            )
            return 1.0, "along the inclined line"
    else:
        lean = required(sample, "lean", "heights along the fence")
    if not abs(lean) > 0.01:
        return 1.0, "vertical"
    slope = math.radians(required(sample, "slope", "heights along a leaning fence"))
    factor = math.cos(slope - math.radians(lean)) / math.cos(slope)
    return factor, f"along a line that leans {lean:g}°, and is converted to the vertical"


def _radius(sample: Sample) -> np.ndarray:
    if not sample.has("volume") and not sample.has("mass"):
        raise InputError("Heights to the underside need a mass or a volume, for the block's radius.", field="height_to")
    volume = sample.values.get("volume")
    if volume is None:
        density = sample.source.density or DEFAULT_DENSITY
        volume = sample.values["mass"] / density
        sample.assumptions.append(f"A block's radius is that of a sphere of {density:g} kg/m³.")
    return np.cbrt(3 * volume / (4 * math.pi))
