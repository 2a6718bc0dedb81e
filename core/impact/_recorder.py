"""Keeps snapshots of a running impact for playback."""

from itertools import product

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
        self.reels: list[np.ndarray] = []  # one for each part of a snapshot, with room for `capacity` of them
        self.count, self.offered, self.stride = 0, 0, 1

    def offer(self, block_position: np.ndarray, *, last: bool = False) -> None:
        if last or self.offered % self.stride == 0:
            self._keep(self._snapshot(block_position))
        self.offered += 1

    def _keep(self, snapshot: tuple[np.ndarray, ...]) -> None:
        if not self.reels:
            self.reels = [np.empty((self.capacity, *part.shape), part.dtype) for part in snapshot]
        if self.count == self.capacity:
            self.count, self.stride = self.capacity // 2, 2 * self.stride
            for reel, frame in product(self.reels, range(1, self.count)):
                reel[frame] = reel[2 * frame]
        for reel, part in zip(self.reels, snapshot, strict=True):
            reel[self.count] = part
        self.count += 1

    def _snapshot(self, block_position: np.ndarray) -> tuple[np.ndarray, ...]:
        states, ties = self.simulation.tie_states(), self.structure.segment_ties
        shown, broken = ties >= 0, states.broken
        strain = states.plastic / self.structure.model.rest_lengths
        return (
            np.array(self.simulation.time),
            self.simulation.positions().astype(np.float32),
            states.tension.astype(np.float32)[ties] * shown,
            strain.astype(np.float32)[ties] * shown,
            broken[ties] & shown,
            block_position,
            self.simulation.block_rotation(),
        )

    def frames(self, block_radius: float, block_vertices: np.ndarray | None) -> Frames:
        time, positions, force, strain, broken, place, rotation = (reel[: self.count] for reel in self.reels)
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
