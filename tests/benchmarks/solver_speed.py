"""Times the solver on the paper's fence, back to back with Yade.

    python tests/benchmarks/solver_speed.py

Yade (`apt-get install yade`) is left out if it is missing. Every figure is CPU time on one core.
"""

import json
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections import Counter
from itertools import product
from pathlib import Path

from talusnet.core.fence import Ground, PostFence, TreeFence
from talusnet.core.impact import Block, Impact, Setup, export_case, simulate_impact
from talusnet.core.solver import instruction_sets

PAPER = Setup()
# Two catches with yielding, and one that tears the net.
IMPACTS = [Impact(speed=speed, angle=55.2) for speed in (6.23, 8.7, 12.59)]
ROUNDS = 5
YADE_STEP = 6.25e-6  # with 1e8 N/m, the longest at which its results hold
FIRST_IMPACT = """
import resource, sys
from talusnet.core.fence import TreeFence
from talusnet.core.impact import Impact, Setup, simulate_impact
before = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
setup = Setup(fence=TreeFence(tree_spacing=float(sys.argv[1]) + 6), solver={"max_duration": 0.3})
result = simulate_impact(setup, Impact(speed=8.7, angle=55.2))
peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
print(result.solver_cpu_seconds / result.steps, (peak - before) / 1024, peak / 1024)
"""


def timed(setup, impact, **options):
    start = time.thread_time()
    result = simulate_impact(setup, impact, **options)
    return time.thread_time() - start, result


def seconds_per_second():
    """Whole impacts, with their set-up, refereeing and results; only the settling is shared.

    The instruction sets take turns, since the speed of a shared machine drifts.
    """
    seconds, simulated = Counter(), Counter()
    for impact, name in product(ROUNDS * IMPACTS, instruction_sets()):
        os.environ["TALUSNET_SIMD"] = name
        taken, result = timed(PAPER, impact)
        seconds[name] += taken
        simulated[name] += result.simulated_seconds
    del os.environ["TALUSNET_SIMD"]
    return {name: seconds[name] / simulated[name] for name in seconds}


def yade_seconds_per_second():
    """A step costs Yade much the same throughout, and least at the start, which is the part that is timed."""
    with tempfile.TemporaryDirectory() as folder:
        export_case(PAPER, IMPACTS[1], folder)
        driver = Path(__file__).with_name("yade_driver.py")
        options = ["kn=1e8", f"dt={YADE_STEP}", "duration=0.01"]
        subprocess.run(["yade", "-n", "-x", "-j1", driver, folder, *options], check=True, capture_output=True)
        return json.loads(Path(folder, "result.json").read_text())["seconds_per_step"] / YADE_STEP


def in_own_process(net_length):
    output = subprocess.run([sys.executable, "-c", FIRST_IMPACT, str(net_length)], check=True, capture_output=True)
    return [float(word) for word in output.stdout.split()]


def main():
    # First, while this process is still small: a child starts with its parent's peak memory.
    short, long = in_own_process(TreeFence().net_length), in_own_process(10 * TreeFence().net_length)
    print(f"One worker: {short[1]:.0f} MB for the fence and an impact, {short[2]:.0f} MB with Python and its libraries")
    print(
        f"Ten times the length: {long[0] / short[0]:.1f} times the time per step, {long[1] / short[1]:.1f} "
        "times the memory"
    )

    settling, _ = timed(PAPER.changed("solver.max_duration", 0.01), IMPACTS[0])
    print(f"Building and settling: {settling:.2f} s")
    yade = yade_seconds_per_second() if shutil.which("yade") else None
    print(f"Yade: {yade:.0f} s per simulated second" if yade else "Yade is not installed")
    rates = seconds_per_second()
    for name, rate in rates.items():
        against = f", {yade / rate:.0f} times less than Yade" if yade else ""
        print(f"{name}: {rate:.2f} s per simulated second, {min(rates.values()) / rate:.0%} of the fastest{against}")

    ratios = [timed(PAPER, IMPACTS[1], record=True)[0] / timed(PAPER, IMPACTS[1])[0] for _ in range(9)]
    print(f"Recording adds {statistics.median(ratios) - 1:.0%}")

    rough = Setup(block=Block(friction=0.4), ground=Ground(slope=30))
    for name, setup in {"ground and friction": rough, "a 1 m skirt too": rough.changed("ground.skirt", 1.0)}.items():
        low = Impact(speed=8, angle=35, up=-0.5, spin=10)
        settling, _ = timed(setup.changed("solver.max_duration", 0.01), low)
        seconds, result = timed(setup, low)
        print(
            f"With {name}: {seconds / result.simulated_seconds:.2f} s per simulated second, {seconds:.1f} s for an "
            f"impact, {settling:.1f} s to settle"
        )
    seconds, result = timed(PAPER.changed("solver", {"precision": "double", "max_duration": 0.2}), IMPACTS[1])
    print(f"Double precision: {seconds / result.simulated_seconds:.1f} s per simulated second")

    barrier = Setup(fence=PostFence(), block=Block(shape="ead", density=2700, friction=0.4))
    standard = Impact(speed=25, angle=0, mass=3200)
    settling, _ = timed(barrier.changed("solver.max_duration", 0.01), standard)
    print(
        f"One impact: {timed(barrier, standard)[0]:.2f} s on the barrier, {timed(PAPER, IMPACTS[1])[0]:.2f} s "
        "on the tree fence"
    )
    print(f"Building and settling the barrier: {settling:.2f} s")


if __name__ == "__main__":
    main()
