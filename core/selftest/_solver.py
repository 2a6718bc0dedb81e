"""Checks of the solver, on the instruction set that it uses here."""

from collections.abc import Iterator
from pathlib import Path

from talusnet.core.fence import TreeFence
from talusnet.core.impact import Impact, Setup, simulate_impact
from talusnet.core.selftest._record import Check, equal, near, verdict_of
from talusnet.core.solver import verify_cases

SMALL_FENCE = TreeFence(tree_spacing=4, bar_offset=0.5, height=1.5)


def against_yade(folder: Path) -> Iterator[Check]:
    for check in verify_cases():
        yield Check(
            quantity=f"{check.case}: {check.quantity}",
            expected=check.expected,
            found=check.found,
            tolerance=check.tolerance,
            verdict=verdict_of(check.passed),
        )


def whole_impacts(folder: Path) -> Iterator[Check]:
    """Build, settle and strike a fence, far below its capacity and far above it."""
    setup = Setup(fence=SMALL_FENCE)
    slow, fast = Impact(speed=4, angle=0, mass=100), Impact(speed=30, angle=0, mass=476)
    held, again, through = (simulate_impact(setup, impact) for impact in (slow, slow, fast))
    assert held and again and through  # nothing can cancel them
    for name, expected, result in (("0.8 kJ", "stopped", held), ("214 kJ", "gets past", through)):
        outcome = {None: "undecided", True: "gets past", False: "stopped"}[result.mode.failed]
        yield equal(f"a block of {name}", expected, outcome)
        yield near("its energy balance, error in %", 0, 100 * result.energy_error, absolute=2)
    yield equal("peak force of the first, simulated again, kN", held.peak_force_kn, again.peak_force_kn)
