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
        nodes, segments = len(structure.model.positions), len(structure.segment_ties)
        self.capacity = 2 * int(np.clip(_MOST_BYTES / (12 * nodes + 9 * segments), 16, _MOST_FRAMES) // 2)
        # Each has room for every snapshot: of time, the block's position and rotation, then the fence.
        self.reels = [
            *(np.empty((self.capacity, *shape)) for shape in ((), (3,), (3, 3))),
            *(np.empty((self.capacity, *shape), np.float32) for shape in ((nodes, 3), (segments,), (segments,))),
            np.empty((self.capacity, segments), bool),
        ]
        self.count, self.offered, self.stride = 0, 0, 1

    def offer(self, block_position: np.ndarray, *, last: bool = False) -> None:
        if last or self.offered % self.stride == 0:
            if self.count == self.capacity:
                self._thin()
            self._snapshot(block_position)
        self.offered += 1

    def _thin(self) -> None:
        self.count, self.stride = self.capacity // 2, 2 * self.stride
        for reel, frame in product(self.reels, range(1, self.count)):
            reel[frame] = reel[2 * frame]

    def _snapshot(self, block_position: np.ndarray) -> None:
        (time, place, rotation, *fence), frame, simulation = self.reels, self.count, self.simulation
        time[frame], place[frame], rotation[frame] = simulation.time, block_position, simulation.block_rotation()
        simulation.record_into(self.structure.segment_ties, *(reel[frame] for reel in fence))
        self.count += 1

    def frames(self, block_radius: float, block_vertices: np.ndarray | None) -> Frames:
        time, place, rotation, positions, force, strain, broken = (reel[: self.count] for reel in self.reels)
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
