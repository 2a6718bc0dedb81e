"""Simulates one impact."""

import hashlib
import json
from dataclasses import replace
from threading import Event

from talusnet.core.fence import RingNet, Structure
from talusnet.core.impact._figures import summarise
from talusnet.core.impact._launch import launch
from talusnet.core.impact._result import ImpactResult, Mode
from talusnet.core.impact._run import Run, run_impact
from talusnet.core.impact._setup import Impact, Setup
from talusnet.core.impact._standing import standing_fence
from talusnet.core.solver import instruction_set, with_damping

# Raise it with every change that can alter a result, so that saved impacts are simulated again.
SOLVER_VERSION = 1
_RETRIES = 2


def simulate_impact(
    setup: Setup, impact: Impact, *, cancelled: Event | None = None, record: bool = False
) -> ImpactResult | None:
    """Return the outcome of one impact, or None once `cancelled` is set.

    It releases the GIL, may be called from many threads, and always gives the same result for the same input.
    With `record`, the result also holds the frames for playback.
    """
    if not record and setup.flies_over(impact):
        return ImpactResult(impact=impact, mode=Mode.FLEW_OVER, G=1.0)
    structure = standing_fence(setup, cancelled)
    outcome = structure and strike(setup, structure, impact, cancelled, record)
    if outcome and setup.flies_over(impact):
        return replace(outcome[0], mode=Mode.FLEW_OVER, G=1.0)
    return outcome[0] if outcome else None


def strike(
    setup: Setup, structure: Structure, impact: Impact, cancelled: Event | None, record: bool
) -> tuple[ImpactResult, Run] | None:
    """Run the impact, again with half the step if its energy does not balance."""
    model, warnings = launch(setup, structure, impact)
    model, spent = with_damping(model, setup.solver.damping), 0.0
    for retry in range(_RETRIES + 1):
        run = run_impact(structure, model, setup, setup.solver.step_factor / 2**retry, cancelled, record)
        if run is None:
            return None
        spent += run.simulation.cpu_seconds
        if run.is_balanced:
            break
    assert run is not None
    if not run.is_balanced:
        warnings.append(
            "Energy was not conserved even at a quarter of the time step, so this is neither a catch nor a breach."
        )
    elif run.verdict.mode is Mode.UNDECIDED:
        warnings.append(
            f"No outcome after {setup.solver.max_duration:g} s. Raise solver.max_duration to let it finish."
        )
    result = summarise(setup, impact, run, warnings)
    if result.broken and result.mode.failed is False:
        damage = ", ".join(f"{count} × {name}" for name, count in result.broken.items())
        result = replace(result, warnings=(*result.warnings, f"The block was stopped, but the net is torn ({damage})."))
    return replace(result, solver_cpu_seconds=spent), run


def impact_key(setup: Setup, impact: Impact) -> str:
    """Return a hash of everything that determines an impact's result."""
    text = json.dumps([SOLVER_VERSION, setup.model_dump(mode="json"), impact.model_dump()], sort_keys=True)
    return hashlib.sha256(text.encode()).hexdigest()


def expected_seconds(setup: Setup) -> float:
    """Return roughly the CPU time of one impact on a recent processor, to within a factor of three or so."""
    fence, ground = setup.fence, setup.ground
    nodes_per_metre = fence.net_length * fence.mesh.nodes_per_square_metre
    if isinstance(fence.mesh, RingNet):
        per_node, per_skirt_node = 6e-4, 1.2e-3
    elif setup.solver.precision == "double":
        per_node, per_skirt_node = 1.8e-3, 3e-3
    else:
        per_node, per_skirt_node = {"avx512": 1e-4, "avx2": 1.4e-4}.get(instruction_set(), 3e-4), 1.2e-3
    seconds = 0.05 + nodes_per_metre * fence.height * per_node
    if ground:
        seconds = 2.5 * seconds + nodes_per_metre * ground.skirt * per_skirt_node
    return seconds / setup.solver.step_factor
