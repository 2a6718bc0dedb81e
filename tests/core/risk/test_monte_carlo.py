"""The design variant against blocks drawn one by one. The draw shares no code with the integration."""

import numpy as np
import pytest

from talusnet.core.risk import Design, Element, Rating, assess_risk

COUNT = 1_500_000
RATE, THRESHOLD, SHAPE, SURVEYED, LONGEST, DENSITY = 0.5, 1350, 1.1, 400, 500, 2700


def draw_masses(rng):
    """Return masses and whether each block is counted."""
    events = 1 / (1 - rng.random(COUNT))  # λT
    scatter = 1.3606 * events**0.3 / (SHAPE * SURVEYED**0.525)
    masses = THRESHOLD * events ** (1 / SHAPE) * (1 + scatter * rng.standard_normal(COUNT))
    return np.maximum(masses, 0), events <= RATE * LONGEST


def draw_normal(rng, p95, p99):
    deviation = (p99 - p95) / 0.681494
    return rng.normal(p95 - 1.644854 * deviation, deviation, COUNT)


def assert_agrees(value, draws):
    """Within four standard errors of the mean of the draws, which must themselves be small enough to mean something."""
    error = draws.std() / np.sqrt(COUNT)
    assert 0 < error < 0.02 * draws.mean()
    assert value == pytest.approx(draws.mean(), abs=4 * error)


def assert_matches_draws(result, rng, speeds, heights, capacities, fence_height, full_damage):
    masses, counted = draw_masses(rng)
    energies = masses * np.maximum(speeds, 0) ** 2 / 2000
    breaks = counted & (energies > capacities)
    overtops = counted & (heights + np.cbrt(3 * masses / (4 * np.pi * DENSITY)) > fence_height)
    damage = np.minimum(energies / full_damage, 1) if full_damage else 1.0
    assert_agrees(-np.log1p(-result.annual_failure.energy) / RATE, breaks)
    assert_agrees(-np.log1p(-result.annual_failure.height) / RATE, overtops)
    scale = RATE * 0.02 * 0.5 * 0.8 * 3
    assert_agrees(result.residual.without_fence / scale, counted * damage)
    assert_agrees(result.residual.with_fence / scale, (breaks | overtops) * damage)


def design_with(full_damage):
    return Design(
        element=Element(exposure=0.02, reach=0.5, vulnerability=0.8, value=3, full_damage_energy_kj=full_damage)
    )


@pytest.mark.parametrize(
    ("speed", "height", "energy", "fence_height", "full_damage"),
    [
        ((14.27, 17.67), (0.43, 2.18), 4046, 1.741, None),
        ((14.27, 17.67), (0.43, 2.18), 1000, 1.741, 3000),
        ((9.61, 17.54), (0.06, 0.55), 1835, 1.293, 200),  # negative mean speed
        ((9.30, 10.63), (0.01, 0.01), 1719, 1.233, 5000),  # rolling
        ((30.67, 30.67), (14.47, 19), 18_691, 18.7, None),  # one speed
    ],
)
def test_percentiles_agree(make_site, speed, height, energy, fence_height, full_damage):
    rng = np.random.default_rng(1)
    result = assess_risk(
        make_site(speed, height), Rating(energy_kj=energy, height=fence_height), design_with(full_damage)
    )
    speeds, heights = draw_normal(rng, *speed), draw_normal(rng, *height)
    assert_matches_draws(result, rng, speeds, heights, energy, fence_height, full_damage)


def test_correlated_rows_and_zones_agree(make_site):
    rng = np.random.default_rng(2)
    speeds = rng.lognormal(2.2, 0.35, 20_000)
    heights = 0.012 * speeds**2 * rng.lognormal(0, 0.2, len(speeds))  # the fast blocks are the high ones
    kit = Rating(energy_kj=1000, height=3, zones="published")
    result = assess_risk(make_site(None, None), kit, design_with(800), speeds=speeds, heights=heights)
    rows = rng.integers(len(speeds), size=COUNT)
    capacities = rng.choice([1000, 800, 660, 500], COUNT, p=[0.45, 0.27, 0.18, 0.10])
    assert_matches_draws(result, rng, speeds[rows], heights[rows], capacities, 3, 800)
