"""Measures what the default path's shortcuts cost, on the paper's fence.

    python tests/benchmarks/solver_accuracy.py [WORKERS]

For three angles and two positions it finds the critical speed on the default path and on each variant, and compares
their peak forces on a slower impact. It takes about an hour of CPU time.

Near the limit catches and failures can alternate, so a bisection could end on any of several limits. The critical speed
here is the lowest: the first failure, on a ladder of speeds 0.5 % apart, above an unbroken run of catches.
"""

import os
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from itertools import count

from talusnet.core.impact import Impact, Setup, simulate_impact
from talusnet.core.study import critical_speed

DEFAULT = Setup()
RUNG = 1.005
CATCHES = 8  # in the run below a critical speed
# Each with its run of catches: an impact in double precision takes over a minute.
VARIANTS = {
    "double precision, half step": (DEFAULT.changed("solver", {"precision": "double", "step_factor": 0.5}), 3),
    "half step": (DEFAULT.changed("solver.step_factor", 0.5), CATCHES),
    "no damping": (DEFAULT.changed("solver.damping", 0), CATCHES),
    "no damping, half its step": (DEFAULT.changed("solver", {"damping": 0, "step_factor": 0.5}), CATCHES),
}
ARRIVALS = [Impact(speed=10, angle=angle, across=across) for across in (0, 4) for angle in (45, 55.2, 65)]


def peaks(result):
    return result.peak_force_kn, max(result.support_forces_kn.values()), max(result.cable_forces_kn.values())


def compare(arrival):
    anchor = critical_speed(DEFAULT, arrival).speed

    @cache
    def trial(setup, rung):
        return simulate_impact(setup, arrival.changed("speed", anchor * RUNG**rung))

    def holds(setup, rung):
        return trial(setup, rung).mode.failed is False

    def first_failure(setup, start, catches):
        """Go down from `start` to a run of catches, then up from there."""
        top = next(top for top in count(start, -1) if all(holds(setup, top - 1 - n) for n in range(catches)))
        return next(rung for rung in count(top) if not holds(setup, rung))

    ours = first_failure(DEFAULT, 0, CATCHES)
    lines = [
        f"{arrival.angle} degrees, {arrival.across} m across: holds at {anchor * RUNG ** (ours - 1):.2f} m/s, "
        f"fails at {anchor * RUNG**ours:.2f}"
    ]
    for name, (setup, catches) in VARIANTS.items():
        theirs = first_failure(setup, ours, catches)
        below = min(ours, theirs) - 3
        mine, other = trial(DEFAULT, below), trial(setup, below)
        forces = ", ".join(f"{100 * (a / b - 1):+.1f}" for a, b in zip(peaks(mine), peaks(other), strict=True))
        lines.append(
            f"  against {name}: critical speed {100 * (RUNG ** (ours - theirs) - 1):+.1f} %; block, tree and cable "
            f"force {forces} %; G {mine.G - other.G:+.3f} ({mine.mode.value}, {other.mode.value})"
        )
    return "\n".join(lines)


if __name__ == "__main__":
    with ThreadPoolExecutor(int(sys.argv[1]) if sys.argv[1:] else os.cpu_count()) as pool:
        for text in pool.map(compare, ARRIVALS):
            print(text, flush=True)
