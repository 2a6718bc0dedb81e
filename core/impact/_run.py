"""One attempt at an impact, at one time step."""

import math
from dataclasses import dataclass
from threading import Event

import numpy as np

from talusnet.core.fence import Structure
from talusnet.core.impact._recorder import Recorder
from talusnet.core.impact._referee import Referee, Verdict
from talusnet.core.impact._result import Mode
from talusnet.core.impact._setup import Setup
from talusnet.core.solver import Model, Rows, Simulation, safe_step

ROW_INTERVAL = 0.002  # s over which each row of history averages its forces
ENERGY_TOLERANCE = 0.02  # of the energy supplied: the block's own and the work of gravity
_ROWS_IN_A_LOOK = 3
_LOOKS_IN_A_BALANCE = 8
_LEAST_ENERGY = 20.0  # J: below this, the last tremors of the settled fence would count as an error


@dataclass(frozen=True, kw_only=True, eq=False)
class Run:
    structure: Structure
    simulation: Simulation
    rows: Rows
    verdict: Verdict
    first_contact: float | None  # s, at the end of the first row with any force
    at_arrest: np.ndarray | None  # the fence's positions when the block first stopped
    energies: dict[str, float]  # J at the end; all but the block's own count from the start
    energy_error: float
    recorder: Recorder | None

    @property
    def is_balanced(self) -> bool:
        return abs(self.energy_error) <= ENERGY_TOLERANCE


def run_impact(
    structure: Structure,
    model: Model,
    setup: Setup,
    step_factor: float,
    cancelled: Event | None,
    record: bool,
) -> Run | None:
    """Step until the outcome is certain, the energy balance fails or time runs out. Return None if cancelled."""
    assert model.block is not None
    steps = math.ceil(ROW_INTERVAL / (step_factor * safe_step(model)))
    simulation = Simulation(model, ROW_INTERVAL / steps, vectorised=setup.solver.precision == "fast")
    referee = Referee(structure, simulation, setup.ground)
    recorder = Recorder(structure, simulation) if record else None
    if recorder:
        recorder.offer(np.array(model.block.position))
    watch, start = _SupportWatch(structure, simulation), simulation.energies()
    batch = min(_ROWS_IN_A_LOOK, simulation.rows_in_a_moment(steps))
    pieces: list[Rows] = []
    verdict, energies, error = None, start, 0.0
    supplied = max(start["block"], _LEAST_ENERGY)

    while verdict is None:
        look = []
        for done in range(0, _ROWS_IN_A_LOOK, batch):
            if cancelled is not None and cancelled.is_set():
                return None
            look.append(simulation.advance(min(batch, _ROWS_IN_A_LOOK - done), steps))
        rows = look[0] if len(look) == 1 else Rows.joined(look)
        pieces.append(rows)
        verdict = referee.look(rows, watch.has_failed(rows))
        if verdict is None and simulation.time >= setup.solver.max_duration - 1e-9:
            verdict = Verdict(Mode.UNDECIDED, None)
        if verdict is not None or len(pieces) % _LOOKS_IN_A_BALANCE == 0:
            energies = simulation.energies()
            supplied = max(supplied, start["block"] + start["gravity"] - energies["gravity"])
            gap = (sum(energies.values()) - sum(start.values())) / supplied
            error = max(gap, error, key=abs) if math.isfinite(gap) else math.inf
            if abs(error) > ENERGY_TOLERANCE:
                verdict = Verdict(Mode.UNDECIDED, None)
        if recorder:
            recorder.offer(rows.position[-1], last=verdict is not None)

    return Run(
        structure=structure,
        simulation=simulation,
        rows=Rows.joined(pieces),
        verdict=verdict,
        first_contact=referee.first_contact,
        at_arrest=referee.at_arrest,
        energies={name: value - start[name] * (name != "block") for name, value in energies.items()},
        energy_error=error,
        recorder=recorder,
    )


class _SupportWatch:
    """Notices when a rope, brake or anchor fails."""

    def __init__(self, structure: Structure, simulation: Simulation) -> None:
        self.structure, self.simulation, self.broken = structure, simulation, 0.0
        self.vital = structure.model.of_ties([member.role in ("cable", "brake") for member in structure.members]) > 0
        self.anchors = [structure.supports[s.name][0] for s in structure.scene.supports if s.kind == "anchor"]

    def has_failed(self, rows: Rows) -> bool:
        if self.anchors and np.linalg.norm(rows.loads[:, self.anchors], axis=2).max() > self.structure.anchor_capacity:
            return True
        if rows.broken[-1] == self.broken:
            return False
        self.broken = rows.broken[-1]
        return bool(self.simulation.tie_states().broken[self.vital].any())
