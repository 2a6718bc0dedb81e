"""Keeps snapshots of a running impact for playback."""

import numpy as np

from talusnet.core.fence import Structure
from talusnet.core.impact._result import Frames
from talusnet.core.solver import Simulation

_MOST_FRAMES = 160
_MOST_BYTES = 250e6


class Recorder:
    """Takes every snapshot offered until it is full, then keeps every other one, and so on."""

    def __init__(self, structure: Structure, simulation: Simulation) -> None:
        self.structure, self.simulation = structure, simulation
        size = 12 * len(structure.model.positions) + 9 * len(structure.segment_ties)
        self.capacity = 2 * int(np.clip(_MOST_BYTES / size, 16, _MOST_FRAMES) // 2)
        self.snapshots: list[tuple[np.ndarray, ...]] = []
        self.offered, self.stride = 0, 1

    def offer(self, positions: np.ndarray, block_position: np.ndarray, *, last: bool = False) -> None:
        if last or self.offered % self.stride == 0:
            if len(self.snapshots) == self.capacity:
                self.snapshots, self.stride = self.snapshots[::2], 2 * self.stride
            self.snapshots.append(self._snapshot(positions, block_position))
        self.offered += 1

    def _snapshot(self, positions: np.ndarray, block_position: np.ndarray) -> tuple[np.ndarray, ...]:
        states, ties = self.simulation.tie_states(), self.structure.segment_ties
        shown, broken = ties >= 0, states.broken
        strain = states.plastic / self.structure.model.rest_lengths
        return (
            np.array(self.simulation.time),
            positions.astype(np.float32),
            states.tension.astype(np.float32)[ties] * shown,
            strain.astype(np.float32)[ties] * shown,
            broken[ties] & shown,
            block_position,
            self.simulation.block_rotation(),
        )

    def frames(self, block_radius: float, block_vertices: np.ndarray | None) -> Frames:
        time, positions, force, strain, broken, place, rotation = map(np.stack, zip(*self.snapshots, strict=True))
        return Frames(
            scene=self.structure.scene,
            time=time,
            positions=positions,
            force=force,
            plastic_strain=strain,
            broken=broken,
            block_position=place,
            block_rotation=rotation,
            block_radius=block_radius,
            block_vertices=block_vertices,
        )
