"""Solves a case, and writes its result and history (docs/cases.md)."""

import json
import math
from itertools import pairwise
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from talusnet.core import __version__
from talusnet.core.errors import InputError
from talusnet.core.solver._case_read import Case, Pull, read_case
from talusnet.core.solver._model import Model
from talusnet.core.solver._simulation import Rows, Simulation, instruction_set
from talusnet.core.solver._step import safe_step

_MOST_ROWS = 1_000_000
_MOST_STEPS = 2_000_000_000
_Solved = tuple[str, np.ndarray, dict[str, Any]]  # header, history, result


def solve_case(
    folder: str | PathLike[str], out: str | PathLike[str] | None = None, *, double: bool = False
) -> dict[str, Any]:
    """Solve the case in `folder` and return its result; with `out`, write result.json and history.csv there.

    `double` uses plain double precision in place of the vectorised path.
    """
    case = read_case(Path(folder))
    model, pull = case.model, case.settings.pull
    if out is not None:
        Path(out).mkdir(parents=True, exist_ok=True)
    try:
        header, history, result = _pull(model, pull) if pull else _impact(case, double)
    except InputError as error:
        error.path = Path(folder, "case.json")
        raise
    result |= {
        "nodes": len(model.positions),
        "links": len(model.links),
        "node_mass": float(model.masses.sum()),
        "free_node_mass": float(model.masses[~model.fixed].sum()),
        "solver": f"Talusnet {__version__} ({'double' if double else instruction_set()})",
    }
    if out is not None:
        np.savetxt(Path(out, "history.csv"), history, "%.12g", ",", header=header, comments="")
        Path(out, "result.json").write_text(json.dumps(result, indent=1) + "\n", encoding="utf-8")
    return result


def _pull(model: Model, pull: Pull) -> _Solved:
    simulation = Simulation(model, 1.0)
    positions, rows = model.positions.copy(), []
    for link, path in enumerate(pull.elongations):
        start, end = model.links[link]
        for leg in pairwise(path):
            for elongation in np.linspace(*leg, pull.steps_per_leg + 1)[1:]:
                positions[end] = positions[start] + (model.rest_lengths[link] + elongation, 0, 0)
                simulation.place(end, positions[end])
                simulation.advance(1, 1)
                states = simulation.tie_states()
                rows.append((link, elongation, states.tension[link], states.broken[link]))
    history = np.array(rows, dtype=float).reshape(-1, 4)
    result = {
        "peak_force": [float(history[history[:, 0] == link, 2].max()) for link in range(len(model.links))],
        "broken_links": int(simulation.tie_states().broken.sum()),
    }
    return "link,elongation,force,broken", history, result


def _impact(case: Case, double: bool) -> _Solved:
    settings, model = case.settings, case.model
    assert model.block and settings.duration and settings.output_interval
    stride = max(1, round(settings.output_interval / settings.dt))
    count = max(1, round(settings.duration / (stride * settings.dt)))
    # The case's own step is kept unless it is unsafe: too long a step tears a net that would have held.
    split = math.ceil(settings.dt / safe_step(model))
    if count > _MOST_ROWS or count * stride * split > _MOST_STEPS:
        raise InputError(f"This needs over {_MOST_ROWS:,} rows or {_MOST_STEPS:,} steps. Shorten it.", field="duration")

    simulation = Simulation(model, settings.dt / split, vectorised=not double)
    start, batch, pieces = simulation.energies(), simulation.rows_in_a_moment(stride * split), []
    for done in range(0, count, batch):
        pieces.append(simulation.advance(min(batch, count - done), stride * split))
    rows = Rows.joined(pieces)
    gain = (sum(simulation.energies().values()) - sum(start.values())) / start["block"]
    if not math.isfinite(gain):
        raise InputError(
            "The run diverged. Look for links or contacts that start far from rest, or shorten it.", field="dt"
        )

    first = [0, *model.block.position, *model.block.velocity, *[0] * 8]
    columns = (rows.time, rows.position, rows.velocity, rows.force, rows.latest_force, rows.contacts, rows.broken)
    history = np.vstack([first, np.column_stack(columns)])
    warnings = [f"The step of {settings.dt:g} s is unsafe for this model, so it was divided by {split}."] * (split > 1)
    warnings += [f"The run gained {gain:.1%} of the block's energy. Do not trust it; shorten the step."] * (gain > 0.02)
    result = _figures(history, np.array(settings.impact_axis)) | {
        "laws": _by_law(case, simulation),
        "block_mass": model.block.mass,
        "dt": simulation.dt,
        "steps": simulation.steps,
        "cpu_seconds": simulation.cpu_seconds,
        "seconds_per_step": simulation.cpu_seconds / simulation.steps,
        "vectorised_links": simulation.vectorised_links,
        "energy_error": gain,
        "warnings": warnings,
    }
    return "t,x,y,z,vx,vy,vz,fx,fy,fz,fx_now,fy_now,fz_now,contacts,broken", history, result


def _figures(history: np.ndarray, axis: np.ndarray) -> dict[str, Any]:
    time, broken = history[:, 0], history[:, 14]
    depth, speed = (history[:, 1:4] - history[0, 1:4]) @ axis, history[:, 4:7] @ axis
    force = np.linalg.norm(history[:, 7:10], axis=1)
    touching, peak = force > 1e-3, force.argmax()
    return {
        "G": float(speed[-1] / speed[0]),
        "v_in": float(speed[0]),
        "v_out": float(speed[-1]),
        "max_penetration": float(depth[touching].max(initial=0)),
        "peak_force": float(force[peak]),
        "time_of_peak_force": float(time[peak]),
        "penetration_at_peak_force": float(depth[peak]),
        "first_break_time": float(time[broken > 0][0]) if broken.any() else None,
        "broken_links": int(broken[-1]),
        "last_contact_time": float(time[touching].max(initial=0)),
    }


def _by_law(case: Case, simulation: Simulation) -> dict[str, dict[str, float]]:
    states = simulation.tie_states()
    masks = {name: case.model.tie_laws == index for index, name in enumerate(case.settings.laws)}
    return {
        name: {
            "broken": int(states.broken[mask].sum()),
            "max_permanent_elongation": float(states.plastic[mask & ~states.broken].max(initial=0)),
        }
        for name, mask in masks.items()
    }
