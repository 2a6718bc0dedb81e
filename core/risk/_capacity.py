"""Chooses the fence's resistance among the rating and the simulations, and says what that choice assumes."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from talusnet.core.errors import InputError
from talusnet.core.risk._design import Design
from talusnet.core.risk._format import number
from talusnet.core.risk._hazard import Hazard
from talusnet.core.risk._rating import PUBLISHED_ZONES, Rating
from talusnet.core.risk._result import Capacity
from talusnet.core.risk._simulated import SimulatedCapacity, SimulatedProbability

_MODEL_ERROR = (
    "The figure rests on a model of the fence, not on a certified test. No interval covers the model's error."
)


def event_failure_probability(
    rating: Rating, energy_kj: Sequence[float], *, weights: Sequence[float] | None = None
) -> float:
    """Return the probability that one block breaks the kit, given impact energies or classes and their weights.

    Zones are weighted by area. A block with exactly the capacity of its zone is stopped.
    """
    if rating.energy_kj is None:
        raise InputError("The rated energy is missing. Enter it.", field="rating.energy_kj")
    energies = np.asarray(energy_kj, float)
    shares = np.ones_like(energies) if weights is None else np.asarray(weights, float)
    given = np.append(energies, shares)
    if shares.shape != energies.shape or not (np.isfinite(given).all() and (given >= 0).all() and shares.sum() > 0):
        raise InputError("Give at least one energy and one weight for each, all finite and none negative.")
    fractions, zone_weights = zone_shares(rating.changed("zone_weights", "area"), None)
    breaks = energies[:, None] > rating.energy_kj * np.array(fractions) * (1 + 1e-12)
    return float(np.average(breaks @ zone_weights, weights=shares))


def zone_shares(rating: Rating, across: ArrayLike | None) -> tuple[tuple[float, ...], tuple[float, ...]]:
    """Return the fraction of the rating that each zone keeps, and the share of impacts that it takes."""
    if not rating.zones:
        return (1.0,), (1.0,)
    shares = np.array([zone.area for zone in rating.zones])
    if rating.zone_weights == "impacts":
        positions = np.asarray([] if across is None else across, float)
        if not positions.size or not np.isfinite(positions).all():
            raise InputError(
                "The trajectories give no position along the fence. Import some that do, or weight the zones by area.",
                field="rating.zone_weights",
            )
        modules = (positions - rating.module_offset) / rating.module_width
        outward = 2 * np.abs(modules - np.rint(modules))  # 0 at a module's centre, 1 at a post
        zones = np.searchsorted(np.cumsum(shares)[:-1] / shares.sum(), outward, side="right")
        shares = np.bincount(zones, minlength=len(shares))
    return tuple(zone.capacity for zone in rating.zones), tuple((shares / shares.sum()).tolist())


def choose_capacity(
    hazard: Hazard,
    design: Design,
    rating: Rating,
    across: ArrayLike | None,
    energies: SimulatedCapacity | None,
    probability: SimulatedProbability | None,
) -> Capacity | None:
    """Return the capacity that the design asks for, or None if the study does not have it."""
    if design.capacity in ("auto", "rating") and (capacity := rated_capacity(rating, across)):
        return capacity
    if design.capacity in ("auto", "simulated_capacity") and energies:
        return _from_energies(hazard, energies)
    if design.capacity in ("auto", "simulated_probability") and probability:
        return _from_probability(hazard, probability)
    return None


def rated_capacity(rating: Rating, across: ArrayLike | None) -> Capacity | None:
    """Return the capacity of a kit, or None if it lacks its energy or its height."""
    if rating.energy_kj is None or rating.height is None:
        return None
    fractions, weights = zone_shares(rating, across)
    label = f"{rating.name or 'Certified rating'}: {number(rating.energy_kj)} kJ, {rating.height:g} m"
    assumptions = ["The kit stops any block up to its capacity, whatever the block's size, spin or angle."]
    if not rating.zones:
        assumptions.append("The whole net has the capacity that was certified for an impact at its centre.")
    else:
        by = (
            "area"
            if rating.zone_weights == "area"
            else f"the imported impacts, on modules of {rating.module_width:g} m"
        )
        label += f", {len(rating.zones)} zones"
        assumptions.append(f"Zones are weighted by {by}. The zone that a block hits is independent of its energy.")
    if rating.zones == PUBLISHED_ZONES:
        assumptions.append("The zones are those of De Biagi, Marchelli and Pimpinella, for one 1,000 kJ product.")
    return Capacity(
        source="zones" if rating.zones else "rating",
        label=label,
        assumptions=tuple(assumptions),
        energy_kj=rating.energy_kj,
        height=rating.height,
        fractions=fractions,
        weights=weights,
        zones=rating.zones,
    )


def _from_energies(hazard: Hazard, simulated: SimulatedCapacity) -> Capacity:
    energies = np.array(simulated.energy_kj)
    weights = np.full(len(energies), 1 / len(energies))
    block = f" with a block of {number(simulated.block_mass)} kg" if simulated.block_mass else ""
    assumptions = [f"The critical energy was simulated{block}, and is taken to hold for every size of block."]
    if len(energies) == 1:
        assumptions.append("The whole net has the capacity of the one point that was simulated.")
    elif simulated.above_ground:
        levels, level_of_point, counts = np.unique(
            np.round(simulated.above_ground, 3), return_inverse=True, return_counts=True
        )
        nearest = np.searchsorted((levels[1:] + levels[:-1]) / 2, hazard.height.values)
        weights = (np.bincount(nearest, hazard.height.weights, len(levels)) / counts)[level_of_point]
        assumptions.append(
            "A block meets the row of the map that is nearest its height, at any of its points with equal chance."
        )
    else:
        assumptions.append("Each point of the capacity map is hit equally often.")
    highest = float(energies.max())
    span = " to ".join(dict.fromkeys(number(energy) for energy in (energies.min(), highest)))
    return Capacity(
        source="simulated_capacity",
        label=f"Simulated capacity: {span} kJ, {simulated.height:.3g} m",
        assumptions=tuple(filter(None, (*assumptions, simulated.description, _MODEL_ERROR))),
        energy_kj=highest,
        height=simulated.height,
        fractions=tuple((energies / highest if highest else energies + 1).tolist()),
        weights=tuple(weights.tolist()),
    )


def _from_probability(hazard: Hazard, simulated: SimulatedProbability) -> Capacity:
    assumptions = (
        f"The {number(hazard.rate)} blocks a year that reach the fence are taken to be like those simulated: "
        f"median {number(simulated.median_mass)} kg, at most {number(simulated.largest_mass)} kg.",
        "Failure by energy is every simulated block that got through or under the net.",
        "The simulated impacts had a fixed height, so failure by height comes from the site's laws."
        if simulated.over is None
        else "Failure by height is the share of the simulated blocks that flew over, or the site's if that is larger.",
        simulated.description,
        _MODEL_ERROR,
    )
    return Capacity(
        source="simulated_probability",
        label=f"Simulated failure probability: {number(100 * simulated.probability, 3)} % a block",
        assumptions=tuple(filter(None, assumptions)),
        height=simulated.height,
    )


def by_energy(hazard: Hazard, capacity: Capacity | None, energy_kj: ArrayLike) -> np.ndarray:
    """Return the probability per block of breaking fences of these energies that have the zones of `capacity`."""
    fractions, weights = (capacity.fractions, capacity.weights) if capacity else ((1.0,), (1.0,))
    return hazard.by_energy(np.multiply.outer(energy_kj, fractions)) @ np.array(weights)
