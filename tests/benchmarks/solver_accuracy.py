"""Measures what the default path's shortcuts cost, on the paper's fence.

    python tests/benchmarks/solver_accuracy.py

For three angles and two positions it finds the critical speed on the default path. Each variant must then hold
2 % below that speed and fail 2 % above it, and give the same peak forces on the lower impact. It takes about half an
hour of CPU time.
"""

import os
from concurrent.futures import ThreadPoolExecutor

from talusnet.core.impact import Impact, Setup, simulate_impact
from talusnet.core.study import critical_speed

DEFAULT = Setup()
VARIANTS = {
    "double precision, half step": DEFAULT.changed("solver", {"precision": "double", "step_factor": 0.5}),
    "half step": DEFAULT.changed("solver.step_factor", 0.5),
    "no damping, half its step": DEFAULT.changed("solver", {"damping": 0, "step_factor": 0.5}),
}
ARRIVALS = [Impact(speed=10, angle=angle, across=across) for across in (0, 4) for angle in (45, 55.2, 65)]
MARGIN = 0.02


def peaks(result):
    return result.peak_force_kn, max(result.support_forces_kn.values()), max(result.cable_forces_kn.values())


def lowest_limit(arrival):
    """Near the limit catches and failures can alternate, so step down from the one found until the margin holds."""
    limit = critical_speed(DEFAULT, arrival, tolerance=0.005)
    speed = failing = (limit.speed + limit.failed_speed) / 2
    while simulate_impact(DEFAULT, arrival.changed("speed", failing * (1 - MARGIN))).mode.failed:
        failing *= 1 - MARGIN
        speed = failing * (1 - MARGIN / 2)
    return speed


def compare(arrival):
    speed = lowest_limit(arrival)
    below, above = (arrival.changed("speed", speed * (1 + sign * MARGIN)) for sign in (-1, 1))
    ours = simulate_impact(DEFAULT, below)
    lines = [f"{arrival.angle} degrees, {arrival.across} m across: critical speed {speed:.2f} m/s"]
    for name, setup in VARIANTS.items():
        held, failed = simulate_impact(setup, below), simulate_impact(setup, above)
        within = held.mode.failed is False and failed.mode.failed
        forces = ", ".join(f"{100 * (a / b - 1):+.1f}" for a, b in zip(peaks(ours), peaks(held), strict=True))
        lines.append(
            f"  {name}: {'within' if within else 'NOT within'} 2 % ({held.mode.value}, {failed.mode.value}); "
            f"block, tree and cable force {forces} %; G {ours.G - held.G:+.3f}"
        )
    return "\n".join(lines)


if __name__ == "__main__":
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        for text in pool.map(compare, ARRIVALS):
            print(text, flush=True)
