"""Measures what the default path's shortcuts cost, on the paper's fence.

    python tests/benchmarks/solver_accuracy.py [WORKERS]

For three angles and two positions it finds the critical speed on the default path and on each variant, and compares
their peak forces at every speed that the variant was tried at. It takes over an hour of CPU time.

Near the limit catches and failures can alternate, so a bisection could end on any of several limits. The critical speed
here is the lowest: the first failure, on a ladder of speeds 0.5 % apart, above an unbroken run of catches.
"""

import os
import sys
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from itertools import count

import numpy as np

from talusnet.core.impact import Impact, Setup, simulate_impact
from talusnet.core.study import critical_speed

DEFAULT = Setup()
RUNG = 1.005
CATCHES = 8  # in the run below a critical speed
# Each with its run of catches: an impact in double precision takes over a minute.
VARIANTS = {
    "double precision, half step": (DEFAULT.changed("solver", {"precision": "double", "step_factor": 0.5}), 3),
    "half step": (DEFAULT.changed("solver.step_factor", 0.5), CATCHES),
    "no damping, half its step": (DEFAULT.changed("solver", {"damping": 0, "step_factor": 0.5}), CATCHES),
}
ARRIVALS = [Impact(speed=10, angle=angle, across=across) for across in (0, 4) for angle in (45, 55.2, 65)]


def peaks(result):
    return np.array(
        [result.peak_force_kn, max(result.support_forces_kn.values()), max(result.cable_forces_kn.values())]
    )


def force_gaps(pairs):
    """Forces jump where the net first tears and where it fails, so speeds between two such limits are told apart."""
    gaps = {True: [], False: []}
    for mine, other in pairs:
        alike = (mine.mode, bool(mine.broken)) == (other.mode, bool(other.broken))
        gaps[alike].append(100 * np.abs(peaks(mine) / peaks(other) - 1).max())
    return "; ".join(
        f"{max(gaps[alike]):.1f} % at {len(gaps[alike])} speeds that end {name}"
        for alike, name in ((True, "alike"), (False, "otherwise"))
        if gaps[alike]
    )


def compare(arrival):
    anchor = critical_speed(DEFAULT, arrival).speed
    trials = defaultdict(dict)

    def trial(setup, rung):
        if rung not in trials[setup]:
            trials[setup][rung] = simulate_impact(setup, arrival.changed("speed", anchor * RUNG**rung))
        return trials[setup][rung]

    def holds(setup, rung):
        return trial(setup, rung).mode.failed is False

    def first_failure(setup, start, catches):
        """Go down from `start` to a run of catches, then up from there."""
        top = next(top for top in count(start, -1) if all(holds(setup, top - 1 - n) for n in range(catches)))
        return next(rung for rung in count(top) if not holds(setup, rung))

    ours = first_failure(DEFAULT, 0, CATCHES)
    lines = [
        f"{arrival.angle} degrees, {arrival.across} m across: holds at {anchor * RUNG ** (ours - 1):.2f} m/s, "
        f"fails at {anchor * RUNG**ours:.2f}; a plain search ends at {anchor:.2f}"
    ]
    for name, (setup, catches) in VARIANTS.items():
        theirs = first_failure(setup, ours, catches)
        forces = force_gaps((trial(DEFAULT, rung), other) for rung, other in trials[setup].items())
        lines.append(f"  against {name}: critical speed {100 * (RUNG ** (ours - theirs) - 1):+.1f} %; forces {forces}")
    return "\n".join(lines)


if __name__ == "__main__":
    with ThreadPoolExecutor(int(sys.argv[1]) if sys.argv[1:] else os.cpu_count()) as pool:
        for text in pool.map(compare, ARRIVALS):
            print(text, flush=True)
