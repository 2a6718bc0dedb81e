"""From a site, a capacity and a target to the yearly figures."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from talusnet.core.errors import InputError
from talusnet.core.risk import _charts
from talusnet.core.risk._assessment import RiskAssessment
from talusnet.core.risk._capacity import by_energy, choose_capacity, rated_capacity
from talusnet.core.risk._catalogue import smallest_class
from talusnet.core.risk._codes import check_codes
from talusnet.core.risk._design import Design
from talusnet.core.risk._hazard import Hazard, failure_within, least_resistance
from talusnet.core.risk._kinematics import nodes_of
from talusnet.core.risk._mass import CountedBlocks, MassLaw, block_radius, mass_law
from talusnet.core.risk._rating import Rating
from talusnet.core.risk._residual import Harm, loss_per_hit
from talusnet.core.risk._result import Capacity, Chart, Failure, KitResult, Requirement, ResidualRisk
from talusnet.core.risk._simulated import SimulatedCapacity, SimulatedProbability
from talusnet.core.risk._site import Site
from talusnet.core.risk._warnings import assumptions_of, lighter_than_site, warnings_of

_counted_blocks = lru_cache(maxsize=8)(CountedBlocks)


def assess_risk(
    site: Site,
    rating: Rating | None = None,
    design: Design | None = None,
    *,
    speeds: ArrayLike | None = None,
    heights: ArrayLike | None = None,
    across: ArrayLike | None = None,
    simulated_capacity: SimulatedCapacity | None = None,
    simulated_probability: SimulatedProbability | None = None,
    kits: Sequence[Rating] = (),
) -> RiskAssessment:
    """Return the yearly failure probability of a fence, the fence that meets the target, and the code checks.

    `speeds` (m/s), `heights` (m, of the block's centre) and `across` (m along the fence) are columns of the trajectory
    rows at the fence. `design.capacity` chooses between `rating` and the two simulated results. Each of `kits` is
    assessed beside the fence. The method is that of Marchelli, Peila and De Biagi (2021).
    """
    rating, design = rating or Rating(), design or Design()
    law, published = mass_law(site), design.variant == "published"
    as_normal = published or site.trajectories_as == "percentiles"
    hazard = Hazard(
        blocks=_counted_blocks(law),
        speed=nodes_of("speed", site, speeds, as_normal=as_normal),
        height=nodes_of("height", site, heights, as_normal=as_normal),
        density=site.density,
        rate=law.event_rate * site.reach,
        published=published,
    )
    capacity = choose_capacity(hazard, design, rating, across, simulated_capacity, simulated_probability)
    simulated = simulated_probability if capacity and capacity.source == "simulated_probability" else None
    largest = simulated.largest_mass if simulated else law.largest_mass
    doubt = _doubt(law, simulated) if simulated else 0.0
    annual, lifetime = (
        _failure(hazard, capacity, years, simulated) if capacity else None for years in (1, design.working_life)
    )

    # A fence that is yet to be chosen has the zones of the rating, even while the rating lacks its energy.
    rated = rating.changed("energy_kj", 1e9).changed("height", 1) if design.capacity in ("auto", "rating") else Rating()
    pattern = rated_capacity(rated, across) if capacity is None or capacity.source == "zones" else None

    def yearly_failure(energy_kj: float, height: float) -> Failure:
        return _within(hazard, 1, float(by_energy(hazard, pattern, energy_kj)), float(hazard.by_height(height)))

    target = _annual_target(design, 1)
    required = _size(hazard, design, pattern)
    charts = {"mass": _charts.mass_chart(site)} | _charts.failure_charts(hazard, pattern, required, capacity, annual)
    residual, residual_chart = _residual(hazard, design, capacity, simulated, largest, doubt)
    is_bound = bool(simulated and simulated.is_bound)
    meets = _meets(hazard, design, annual, lifetime, doubt) if annual and lifetime else None
    result = RiskAssessment(
        design=design,
        mass=law,
        speed=hazard.speed.marginal,
        height=hazard.height.marginal,
        arrival_rate=hazard.rate,
        largest_mass=largest,
        larger_blocks_rate=hazard.rate * float(law.share_above(largest)),
        capacity=capacity,
        annual_failure=annual,
        working_life_failure=lifetime,
        annual_target=target,
        is_bound=is_bound,
        meets_target=(meets or None) if is_bound else meets,  # a bound above the target shows nothing
        required=required,
        codes=check_codes(hazard, design, rating, yearly_failure),
        kits=tuple(_assess_kit(hazard, design, rating, kit, across) for kit in kits),
        residual=residual,
        assumptions=(),
        warnings=(),
        charts=charts | ({"residual": residual_chart} if residual_chart else {}),
    )
    return replace(
        result,
        assumptions=assumptions_of(result, zoned=bool(pattern and pattern.zones)),
        warnings=warnings_of(result, site, rating, simulated_capacity, simulated),
    )


def _failure(
    hazard: Hazard, capacity: Capacity, years: float, simulated: SimulatedProbability | None = None
) -> Failure:
    height = float(hazard.by_height(capacity.height))
    if simulated is None:
        return _within(hazard, years, float(by_energy(hazard, capacity, capacity.energy_kj or 0)), height)
    larger = float(hazard.blocks.law.share_above(simulated.largest_mass))
    height = max(height, simulated.over or 0)  # the simulated blocks need not be as high as the site's
    failure, *bounds = (
        _within(hazard, years, max(probability - (simulated.over or 0), 0), height, larger)
        for probability in (simulated.probability, *(simulated.interval or ()))
    )
    return replace(failure, interval=(bounds[0].total, bounds[1].total)) if bounds else failure


def _within(hazard: Hazard, years: float, energy: float, height: float, larger: float | None = None) -> Failure:
    """Return the failure within a period, from the probabilities per block of each mode and of a larger block."""
    if larger is None:
        larger = float(hazard.blocks.law.share_above(hazard.blocks.law.largest_mass))
    energy, height, larger = (
        failure_within(years, event_rate=hazard.rate, probability=share) for share in (energy, height, larger)
    )
    total = min(energy + height, 1.0)
    return Failure(energy=energy, height=height, total=total, with_larger_blocks=total + (1 - total) * larger)


def _annual_target(design: Design, share: float) -> float:
    """Return the yearly probability that amounts to this share of the target."""
    years = design.working_life if design.target_over == "working_life" else 1
    return share * design.target if years == 1 else -math.expm1(math.log1p(-share * design.target) / years)


def _doubt(law: MassLaw, simulated: SimulatedProbability) -> float:
    """Return by how much the probability per block, up to the site's largest, may exceed the simulated one."""
    if lighter_than_site(law, simulated):
        return 1.0
    untested = float(law.share_above(simulated.largest_mass) - law.share_above(law.largest_mass))
    return max(untested, 0) + (max(simulated.interval[1] - simulated.probability, 0) if simulated.interval else 0)


def _verdict(value: float, doubt: float, limit: float) -> bool | None:
    """Return whether a value is within its limit, or None where that hangs on the doubt about it."""
    return False if value > limit else True if value + doubt <= limit else None


def _meets(hazard: Hazard, design: Design, annual: Failure, lifetime: Failure, doubt: float = 0) -> bool | None:
    failure, years = (annual, 1.0) if design.target_over == "year" else (lifetime, design.working_life)
    return _verdict(failure.total, failure_within(years, event_rate=hazard.rate, probability=doubt), design.target)


def _size(hazard: Hazard, design: Design, pattern: Capacity | None) -> Requirement:
    energy_target, height_target = (_annual_target(design, s) for s in (design.energy_share, 1 - design.energy_share))
    energy = least_resistance(lambda trials: hazard.yearly(by_energy(hazard, pattern, trials)), energy_target)
    height = least_resistance(lambda trials: hazard.yearly(hazard.by_height(trials)), height_target)
    mass = hazard.blocks.law.percentile(95)
    radius, v95, h95 = block_radius(mass, hazard.density), hazard.speed.marginal.p95, hazard.height.marginal.p95

    def ratio(needed: float, characteristic: float) -> float | None:
        return needed / characteristic if needed > 0 and characteristic > 1e-9 else None

    return Requirement(
        energy_kj=energy,
        height=height,
        energy_target=energy_target,
        height_target=height_target,
        energy_class=smallest_class(design, energy)[0],
        characteristic_mass=mass,
        energy_factor=ratio(energy, mass * v95**2 / 2000),
        height_factor=ratio(height, h95 + radius),
        trajectory_height_factor=ratio(height - radius, h95),
    )


def _assess_kit(hazard: Hazard, design: Design, rating: Rating, kit: Rating, across: ArrayLike | None) -> KitResult:
    # A kit with no zones of its own takes the study's, so that it is judged as the study's own fence is.
    placed = rating.model_copy(
        update={"energy_kj": kit.energy_kj, "height": kit.height, "zones": kit.zones or rating.zones}
    )
    capacity = rated_capacity(placed, across)
    if capacity is None:
        raise InputError(f"The kit {kit.name!r} needs both its energy_kj and its height. Add them to the catalogue.")
    annual, lifetime = (_failure(hazard, capacity, years) for years in (1, design.working_life))
    return KitResult(
        name=kit.name,
        energy_kj=capacity.energy_kj or 0,
        height=capacity.height,
        annual_failure=annual,
        meets_target=_meets(hazard, design, annual, lifetime),
        passes={code.code: code.passes for code in check_codes(hazard, design, kit)},
    )


def _residual(
    hazard: Hazard,
    design: Design,
    capacity: Capacity | None,
    simulated: SimulatedProbability | None,
    largest: float,
    doubt: float,
) -> tuple[ResidualRisk | None, Chart | None]:
    element = design.element
    if element.exposure is None:
        return None, None
    scale, chart, passing = hazard.rate * loss_per_hit(element), None, None
    if simulated:
        # The simulation does not say how harmful the blocks that got past were, so each does full damage.
        over = max(float(hazard.by_height(simulated.height)) - (simulated.over or 0), 0)
        unprotected, passing = 1.0, min(simulated.probability + over, 1.0)
    else:
        harm = Harm(hazard, element, capacity.height if capacity else 0)
        unprotected = harm.without_fence
        if capacity:
            passing = float(harm.with_fence(capacity, capacity.energy_kj or 0))
    residual = ResidualRisk(
        unit=element.unit,
        without_fence=scale * unprotected,
        with_fence=None if passing is None else scale * passing,
        larger_blocks=scale * float(hazard.blocks.law.share_above(largest)),
        acceptable=element.acceptable_risk,
        is_acceptable=None if passing is None else _verdict(scale * passing, scale * doubt, element.acceptable_risk),
    )
    if capacity and capacity.energy_kj and scale:
        energies = capacity.energy_kj * np.geomspace(1 / 30, 30, 41)
        chart = _charts.residual_chart(residual, capacity, energies, scale * harm.with_fence(capacity, energies))
    return residual, chart
