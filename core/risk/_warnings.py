"""What the reader of a yearly figure must be told: what it assumes, and where it may mislead."""

import math
from collections.abc import Iterator

import numpy as np

from talusnet.core.risk._assessment import RiskAssessment
from talusnet.core.risk._format import chance, number
from talusnet.core.risk._mass import PUBLISHED_RETURN_PERIOD, MassLaw, surveyed_masses
from talusnet.core.risk._rating import Rating
from talusnet.core.risk._simulated import SimulatedCapacity, SimulatedProbability
from talusnet.core.risk._site import Site

_ALIKE = 1.25  # ratio of median masses within which the simulated blocks are taken for the site's
_FEW_BLOCKS = 30
_FEW_ROWS = 10  # beyond the level of the target
_ROLLING = 0.25  # m; heights that are all alike and lower than this are those of rolling blocks


def lighter_than_site(law: MassLaw, simulated: SimulatedProbability) -> bool:
    return simulated.median_mass * _ALIKE < law.percentile(50)


def assumptions_of(result: RiskAssessment, *, zoned: bool) -> tuple[str, ...]:
    """Return the assumptions of the method; those of the capacity stand with it."""
    said = [
        "Published variant: FORM on the magnitude of the mean speed, as in Marchelli et al. (2021), for comparison."
        if result.design.variant == "published"
        else "Design variant: direct integration over positive speeds.",
        "Blocks fall one at a time at a steady rate, each on an undamaged fence. Mass is independent of speed and "
        f"height. Blocks under {number(result.mass.threshold_mass)} kg are not counted.",
        "The total is the sum of the two modes, which is an upper bound. A block fails by height if its top, as a "
        "sphere, is above the fence.",
        "Mass scatters about its median by a law that is unconfirmed, but reproduces the published tables."
        if result.mass.surveyed_blocks
        else "The mass law is taken as exact, since the number of surveyed blocks is not given.",
        "The required energy, the charts and the yearly figures of code-compliant fences "
        + ("allow for the zones." if zoned else "assume the same capacity all over the net."),
    ]
    if result.residual:
        simulated = result.capacity and result.capacity.source == "simulated_probability"
        said.append(
            "For the risk, every block that reaches the element does full damage."
            if simulated or result.design.element.full_damage_energy_kj is None
            else "For the risk, a block that gets past keeps all its energy."
        )
    return tuple(said)


def warnings_of(
    result: RiskAssessment,
    site: Site,
    rating: Rating,
    energies: SimulatedCapacity | None,
    probability: SimulatedProbability | None,
) -> tuple[str, ...]:
    """Return the warnings, the gravest first."""
    return (
        *_about_capacity(result, rating),
        *_about_simulation(result, energies, probability),
        *_about_large_blocks(result, site),
        *_about_survey(result, site),
        *_about_kinematics(result),
        *_about_zones(result),
    )


def _about_capacity(result: RiskAssessment, rating: Rating) -> Iterator[str]:
    capacity, failure, choice = result.capacity, result.annual_failure, result.design.capacity
    if capacity is None or failure is None:
        cure = {
            "auto": "Enter the kit's energy and height, or simulate the fence.",
            "rating": "Enter the kit's energy and height.",
            "simulated_capacity": "Simulate the present fence's critical energy, or choose another capacity.",
            "simulated_probability": "Run the study as it now stands, or choose another capacity.",
        }[choice]
        yield f"There is no capacity, so no failure probability is given. {cure}"
        return
    if capacity.source.startswith("simulated") and choice == "auto" and (rating.energy_kj or rating.height):
        yield "The rating is not used for the yearly figure, because it needs both an energy and a height."
    if capacity.energy_kj is not None:
        lightest = result.mass.threshold_mass * result.speed.p99**2 / 2000
        if lightest > capacity.energy_kj * min(capacity.fractions):
            yield (
                f"Even the threshold block breaks the fence at v99 ({number(lightest)} kJ). Lighter blocks would too, "
                "and are not counted, so the failure probability is too low. Lower the threshold mass."
            )
    if failure.interval and failure.total <= result.annual_target < failure.interval[1]:
        yield f"The interval reaches {chance(failure.interval[1])} a year, above the target. Simulate more impacts."


def _about_zones(result: RiskAssessment) -> Iterator[str]:
    zones = result.capacity.zones if result.capacity else ()
    if guessed := [zone.name or f"{zone.capacity:g}" for zone in zones if not zone.confirmed]:
        yield f"The capacity of these zones is unconfirmed: {', '.join(guessed)}."


def _about_simulation(
    result: RiskAssessment, energies: SimulatedCapacity | None, probability: SimulatedProbability | None
) -> Iterator[str]:
    median = result.mass.percentile(50)
    site = f"the site's median block is {number(median)} kg"
    source = result.capacity and result.capacity.source
    if source == "simulated_capacity" and energies and energies.block_mass:
        if not 0.5 <= energies.block_mass / median <= 2:
            yield (
                f"The capacity was simulated with {number(energies.block_mass)} kg, but {site}. Critical energy "
                "depends on block size; simulate the size that governs."
            )
    elif probability:
        if lighter_than_site(result.mass, probability):
            yield (
                f"The simulated blocks (median {number(probability.median_mass)} kg) are lighter than those that the "
                f"event rate counts: {site}. The yearly figure is too low. Simulate the site's masses."
            )
        elif probability.median_mass > median * _ALIKE:
            yield (
                f"The simulated blocks (median {number(probability.median_mass)} kg) are heavier than those that the "
                f"event rate counts: {site}. Check that the rate is that of the simulated blocks."
            )
        if probability.interval is None:
            yield "The simulated failure probability has no interval, so the error of the yearly figure is unknown."


def _about_large_blocks(result: RiskAssessment, site: Site) -> Iterator[str]:
    law, published = result.mass, result.design.variant == "published"
    stated = site.largest_mass is not None or site.max_return_period is not None
    failure, residual = result.annual_failure, result.residual
    tips = failure and failure.total <= result.annual_target < failure.with_larger_blocks
    if result.larger_blocks_rate > result.annual_target or tips:
        yield (
            f"Blocks above {number(result.largest_mass)} kg are left out, and arrive at "
            f"{chance(result.larger_blocks_rate)} a year. If they can fall and get past, the target of "
            f"{chance(result.annual_target)} is not met."
        )
    if (
        residual
        and residual.is_acceptable
        and (residual.with_fence or 0) + residual.larger_blocks > residual.acceptable
    ):
        yield "The risk is acceptable only while the blocks beyond the largest are left out."
    if not stated and not published:
        yield (
            f"No largest block is stated, so the {PUBLISHED_RETURN_PERIOD:g}-year block is used "
            f"({number(law.largest_mass)} kg). The result depends strongly on it; state the largest credible one."
        )
    if published and not math.isclose(law.max_return_period, PUBLISHED_RETURN_PERIOD, rel_tol=0.01):
        yield (
            f"The published calculation stops at {PUBLISHED_RETURN_PERIOD:g} years; "
            f"this one at {number(law.max_return_period)}, as the study states."
        )
    if result.required.characteristic_mass > law.largest_mass:
        yield (
            f"The codes' design block ({number(result.required.characteristic_mass)} kg or more) is heavier than the "
            f"largest block ({number(law.largest_mass)} kg). The code checks use it all the same."
        )
    if (scatter := float(law.scatter(law.max_return_period))) > 1 / 3:
        yield (
            f"The scatter of mass reaches {number(100 * scatter, 2)} % at the largest block. Above 33 % its normal law "
            "allows negative masses and is only rough. Survey more blocks, or state a smaller largest block."
        )


def _about_survey(result: RiskAssessment, site: Site) -> Iterator[str]:
    law, masses = result.mass, surveyed_masses(site)
    if not (count := len(masses)):
        return
    if "pareto_shape" in law.fitted and count < _FEW_BLOCKS:
        yield f"Only {count} surveyed blocks reach the threshold: the Pareto shape is uncertain by {count**-0.5:.0%}."
    # Kolmogorov and Smirnov at 5 %; with a fitted shape, Lilliefors's limit for the exponential law of ln(m / M_th).
    gap = np.abs(law.share_above(masses) - (np.arange(count) + 0.5) / count).max() + 0.5 / count
    if gap > (1.09 if "pareto_shape" in law.fitted else 1.36) / math.sqrt(count):
        yield (
            f"The survey does not follow this Pareto law (the shares differ by up to {gap:.0%}). "
            "Small blocks are often under-counted; try a higher threshold."
        )
    if masses[0] > law.largest_mass:
        yield f"The survey holds a block of {number(masses[0])} kg, heavier than the largest that is counted."


def _about_kinematics(result: RiskAssessment) -> Iterator[str]:
    speed, height = result.speed, result.height
    if speed.source != "trajectory_rows" and speed.mean < 0:
        yield (
            f"v99 is more than 1.414 times v95, so the normal law has a negative mean speed ({speed.mean:.3g} m/s). "
            + (
                "The published variant counts negative speeds as fast blocks, which overstates the energy."
                if result.design.variant == "published"
                else "Only positive speeds are counted. Use the trajectory rows if you have them."
            )
        )
    if speed.deviation == 0:
        rest = "" if speed.source == "trajectory_rows" else " Every block is given that speed."
        yield f"The speed has zero spread (v95 = v99 = {speed.p95:.4g} m/s).{rest}"
    if height.deviation == 0:
        kind = "The blocks are rolling: the" if height.p95 < _ROLLING else "The"
        yield (
            f"{kind} height has zero spread (h95 = h99 = {height.p95:.3g} m), so block size alone decides failure by "
            "height. A block's top is taken as one radius above that height; on the ground it would be two."
        )
    required = result.required
    for name, marginal, target in (
        ("speed", speed, required.energy_target),
        ("height", height, required.height_target),
    ):
        if marginal.rows and marginal.deviation and marginal.rows * target / result.arrival_rate < _FEW_ROWS:
            effect = (
                f"No {name} above the highest row is counted; compare with the percentiles, or simulate more."
                if marginal.source == "trajectory_rows"
                else f"The {name} at that level is extrapolated from the percentiles."
            )
            yield (
                f"{marginal.rows:,} trajectories are few for a target of 1 block in "
                f"{number(result.arrival_rate / target, 2)}. {effect}"
            )
