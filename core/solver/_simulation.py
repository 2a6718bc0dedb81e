"""A model in motion."""

import math
import os
import time
from dataclasses import dataclass, fields
from typing import Self

import numpy as np

from talusnet.core.errors import InputError
from talusnet.core.solver._bodies import inertia_of
from talusnet.core.solver._lattice import lay_out
from talusnet.core.solver._model import GATHERING, Model
from talusnet.ext import _kernel

_GROUND_CONTACT_TIME = 0.005  # s that a block's bounce on the ground lasts
_NODE_GROUND_DAMPING = 0.2  # of critical: enough to let the net lie still, too little to shorten the step
_CLOSE_MARGIN = 0.015  # m beyond contact within which a node is looked at in every step
_CLOSE_LISTS_IN_NEAR = 10


def instruction_sets() -> list[str]:
    """Return the instruction sets that the solver can use on this machine, fastest first."""
    return _kernel.instruction_sets()


def instruction_set() -> str:
    """Return the one in use: the fastest, unless the environment variable TALUSNET_SIMD names another."""
    available = instruction_sets()
    chosen = os.environ.get("TALUSNET_SIMD") or available[0]
    if chosen not in available:
        raise InputError(
            f"This machine cannot run {chosen!r}. Choose from {', '.join(available)}.", field="TALUSNET_SIMD"
        )
    return chosen


@dataclass(frozen=True, kw_only=True, eq=False)
class Rows:
    """Rows of history, one at the end of each interval. Forces are averaged over the interval unless said."""

    time: np.ndarray
    position: np.ndarray
    velocity: np.ndarray
    spin: np.ndarray
    force: np.ndarray  # of the structure on the block
    latest_force: np.ndarray  # the same in the last step
    contacts: np.ndarray  # in the last step
    broken: np.ndarray  # ties so far
    tensions: np.ndarray  # (rows, gauged ties)
    loads: np.ndarray  # (rows, gauged nodes and then bodies, 3), on each fixed node and hinge

    @classmethod
    def joined(cls, pieces: list[Self]) -> Self:
        return cls(**{f.name: np.concatenate([getattr(piece, f.name) for piece in pieces]) for f in fields(cls)})


@dataclass(frozen=True, kw_only=True, eq=False)
class TieStates:
    tension: np.ndarray  # N
    plastic: np.ndarray  # m of permanent elongation
    reached: np.ndarray  # as `Model.reached`

    @property
    def broken(self) -> np.ndarray:
        return np.isinf(self.reached)


class Simulation:
    """Steps a model by leapfrog, without the GIL. One thread at a time may use it; looking at it never changes it."""

    def __init__(self, model: Model, dt: float, *, vectorised: bool = True) -> None:
        self.model = model
        self.dt = dt
        self.cpu_seconds = 0.0
        block, contact = model.block, model.contact
        # Wires that the block flings, or that snap back, meet it much faster than it travels.
        closing_speed = max(30.0, 3 * math.hypot(*block.velocity)) if block else 30.0
        self._kernel = _kernel.Kernel(
            dt=dt,
            gravity=model.gravity,
            damping=model.damping,
            retardation=model.retardation,
            gathering=GATHERING,
            nodes=(_reals(model.positions), _reals(model.masses), _reals(model.radii), model.fixed.astype(np.uint8)),
            laws=[(_reals(law.table), law.breaks) for law in model.laws],
            ties=_ties(model),
            bodies=[(body.nodes, *inertia_of(model, body)) for body in model.bodies],
            capsules=(_integers(model.capsules), _reals(model.capsule_radii)),
            surface=(contact.normal_stiffness, contact.shear_stiffness, contact.friction, 0.0),
            block=(
                _reals([block.position, block.velocity, block.spin]),
                block.mass,
                block.inertia,
                block.radius,
                _reals(block.faces),
                _reals(block.corners),
            )
            if block
            else None,
            ground=_ground(model),
            lattice=(*lay_out(model, vectorised=vectorised), instruction_set()),
            neighbours=(closing_speed, int(np.clip(_CLOSE_MARGIN / closing_speed / dt, 4, 1000)), _CLOSE_LISTS_IN_NEAR),
            gauges=(model.gauged_ties.tolist(), model.gauged_nodes.tolist()),
        )

    @property
    def steps(self) -> int:
        return self._kernel.steps

    @property
    def time(self) -> float:
        return self.steps * self.dt

    @property
    def vectorised_links(self) -> int:
        return self._kernel.vectorised_links

    def advance(self, rows: int, steps_per_row: int) -> Rows:
        """Run on for `rows` intervals."""
        first_step, started = self.steps, time.thread_time()
        values = self._kernel.advance(rows, steps_per_row)
        self.cpu_seconds += time.thread_time() - started
        loads_from = 17 + len(self.model.gauged_ties)
        return Rows(
            time=(first_step + steps_per_row * np.arange(1, rows + 1)) * self.dt,
            position=values[:, 0:3],
            velocity=values[:, 3:6],
            spin=values[:, 6:9],
            force=values[:, 9:12],
            latest_force=values[:, 12:15],
            contacts=values[:, 15],
            broken=values[:, 16],
            tensions=values[:, 17:loads_from],
            loads=values[:, loads_from:].reshape(rows, -1, 3),
        )

    def rows_in_a_moment(self, steps_per_row: int) -> int:
        """Return how many rows take about a tenth of a second at most, which is how soon a run can be cancelled."""
        work = self.vectorised_links + 20 * (self.model.tie_count - self.vectorised_links) + 1000
        return max(1, int(2e8 / (work * steps_per_row)))

    def positions(self, nodes: np.ndarray | None = None) -> np.ndarray:
        """Return where the nodes of those indices are, or all of them."""
        if nodes is not None and nodes.dtype == bool:
            nodes = np.flatnonzero(nodes)
        return self._kernel.positions(None if nodes is None else _integers(nodes))

    def block_rotation(self) -> np.ndarray:
        return self._kernel.block_rotation()

    def tie_states(self) -> TieStates:
        tension, plastic, reached = self._kernel.tie_states()
        return TieStates(tension=tension, plastic=plastic, reached=reached)

    def record_into(
        self, ties: np.ndarray, positions: np.ndarray, tensions: np.ndarray, strains: np.ndarray, broken: np.ndarray
    ) -> None:
        """Fill three float32 arrays, and a boolean one with which `ties` are broken. Strains are plastic ones.

        An index that is no tie's, such as -1, gives zeros.
        """
        self._kernel.record_into(_integers(ties), positions, tensions, strains, broken.view(np.uint8))

    def energies(self) -> dict[str, float]:
        """Return the terms of the energy balance in J, whose sum is constant; NaN once the run has diverged."""
        terms = self._kernel.energies()
        return dict.fromkeys(terms, math.nan) if self._kernel.overflowed else terms

    def slow_down(self, factor: float) -> None:
        """Multiply every velocity of the structure."""
        self._kernel.slow_down(factor)

    def place(self, node: int, position: np.ndarray) -> None:
        """Move a fixed node."""
        self._kernel.place(node, position)


def _reals(values: object) -> np.ndarray:
    return np.asarray(values, dtype=np.float64)


def _integers(values: object) -> np.ndarray:
    return np.asarray(values).astype(np.longlong, casting="same_kind")


def _ties(model: Model) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    properties = np.zeros((model.tie_count, 5))
    properties[:, 0] = model.rest_lengths
    properties[:, 1] = model.stiffnesses([law.unload_stiffness for law in model.laws])
    properties[:, 2] = model.of_ties([law.elastic_strain for law in model.laws]) * model.rest_lengths
    properties[:, 3] = 1 if model.strengths is None else model.strengths
    properties[:, 4] = 0 if model.reached is None else model.reached
    rope_ends = np.cumsum([len(rope) for rope in model.ropes], dtype=np.longlong)
    return _integers(model.links), rope_ends, _integers(model.rope_nodes), _integers(model.tie_laws), properties


_Surface = tuple[float, float, float, float]


def _ground(model: Model) -> tuple[np.ndarray, float, _Surface, _Surface] | None:
    floor = model.floor
    if floor is None:
        return None
    under_nodes = model.contact.normal_stiffness
    under_block = model.block.mass * (math.pi / _GROUND_CONTACT_TIME) ** 2 if model.block else 0.0
    return (
        _reals(floor.normal),
        floor.cover,
        (under_nodes, 2 / 7 * under_nodes, floor.friction, _NODE_GROUND_DAMPING),
        (under_block, 2 / 7 * under_block, floor.friction, _damping_ratio(floor.restitution)),
    )


def _damping_ratio(restitution: float) -> float:
    """Invert the restitution of a spring and dashpot that cannot pull, exp(-2 z acos(z) / sqrt(1 - z^2))."""
    ratios = np.linspace(0, 2.5, 1000) + 0j
    return float(
        np.interp(-math.log(restitution), np.abs(2 * ratios * np.arccos(ratios) / np.sqrt(1 - ratios**2)), ratios.real)
    )
