"""Turns a finished run into the figures that an engineer reads."""

import math
from collections import Counter

import numpy as np

from talusnet.core.impact._referee import clear_height
from talusnet.core.impact._result import History, ImpactResult
from talusnet.core.impact._run import ROW_INTERVAL, Run
from talusnet.core.impact._setup import Impact, Setup

_PEAK_ROWS = 5  # the block's peak force is a mean over 10 ms, which leaves out the rattle of undamped wires


def summarise(setup: Setup, impact: Impact, run: Run, warnings: list[str]) -> ImpactResult:
    structure, simulation, rows = run.structure, run.simulation, run.rows
    model, states = simulation.model, simulation.tie_states()
    tensions = {name: rows.tensions[:, columns].max(axis=1) / 1000 for name, columns in structure.cables.items()}
    brakes = {name: rows.tensions[:, column] / 1000 for name, column in structure.brakes.items()}
    broken = Counter(
        structure.members[law].name for law in model.tie_laws[states.broken] if structure.members[law].role != "hidden"
    )
    history = _history(run, tensions | {name: force for name, force in brakes.items() if name not in tensions})
    elongation, braking_time = _braking(run, history, setup.fence.lean)
    smoothed = np.stack([np.convolve(rows.force[:, axis], np.ones(_PEAK_ROWS) / _PEAK_ROWS) for axis in range(3)])
    height = None
    if run.verdict.mode.failed is False and run.at_arrest is not None:
        height = clear_height(structure, run.at_arrest, impact.across, setup.fence)
    return ImpactResult(
        impact=impact,
        mode=run.verdict.mode,
        G=None if run.verdict.G is None else float(run.verdict.G),
        peak_force_kn=_peak(np.linalg.norm(smoothed, axis=0) / 1000),
        elongation=elongation,
        braking_time=braking_time,
        residual_height=height,
        support_forces_kn={
            name: _peak(np.linalg.norm(rows.loads[:, columns].sum(axis=1), axis=1) / 1000)
            for name, columns in structure.supports.items()
        },
        cable_forces_kn={name: _peak(values) for name, values in tensions.items()},
        brake_forces_kn={name: _peak(values) for name, values in brakes.items()},
        brake_strokes={name: _stroke(run, states.reached, column) for name, column in structure.brakes.items()},
        broken=dict(broken),
        energy_kj={name: value / 1000 for name, value in run.energies.items() if math.isfinite(value)},
        energy_error=min(float(run.energy_error), 1e9),
        links=model.tie_count,
        steps=simulation.steps,
        time_step=simulation.dt,
        simulated_seconds=simulation.time,
        solver_cpu_seconds=simulation.cpu_seconds,
        warnings=tuple(warnings),
        history=history,
        frames=run.recorder.frames(setup.block.radius(impact.mass), setup.block.vertices(impact.mass))
        if run.recorder
        else None,
    )


def _peak(values: np.ndarray) -> float:
    return float(values[np.isfinite(values)].max(initial=0))


def _history(run: Run, tensions: dict[str, np.ndarray]) -> History:
    rows, block = run.rows, run.simulation.model.block
    assert block is not None
    return History(
        time=np.append(0.0, rows.time),
        position=np.vstack([block.position, rows.position]),
        velocity=np.vstack([block.velocity, rows.velocity]),
        force_kn=np.vstack([np.zeros(3), rows.force / 1000]),
        cable_forces_kn={name: np.append(values[0], values) for name, values in tensions.items()},
    )


def _braking(run: Run, history: History, lean: float) -> tuple[float, float]:
    """Return the travel and the time from first contact until the block first stops, or the fence lets it go."""
    if run.first_contact is None or not np.isfinite(history.position).all():
        return 0.0, 0.0
    normal = np.array([0, -math.sin(math.radians(lean)), math.cos(math.radians(lean))])
    first = round(run.first_contact / ROW_INTERVAL) - 1
    travel, speed = (history.position[first:] - history.position[first]) @ normal, history.velocity[first:] @ normal
    force = np.linalg.norm(history.force_kn[first:], axis=1)
    # Scraps of net brush a block long after it has broken through.
    held = np.flatnonzero(force > 0.1 * force.max())[-1] if run.verdict.mode.failed else len(travel) - 1
    stops = np.flatnonzero(speed[: held + 1] <= 0)
    return _peak(travel[: held + 1]), float((stops[0] if len(stops) else held) * ROW_INTERVAL)


def _stroke(run: Run, reached: np.ndarray, column: int) -> float:
    model = run.simulation.model
    tie = model.gauged_ties[column]
    law, length = model.laws[model.tie_laws[tie]], model.rest_lengths[tie]
    return max(0.0, float(min(reached[tie], law.table[-1][0] * length) - law.elastic_strain * length))
