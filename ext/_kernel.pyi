from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

_Surface = tuple[float, float, float, float]  # normal stiffness, shear stiffness, friction, damping ratio

def instruction_sets() -> list[str]: ...

class Kernel:
    def __init__(
        self,
        *,
        dt: float,
        gravity: ArrayLike,
        damping: float,
        retardation: float,
        gathering: float,
        # positions, masses, radii, fixed (uint8)
        nodes: tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray],
        # table of strain and force, whether it breaks
        laws: Sequence[tuple[np.ndarray, bool]],
        # links, where each rope's nodes end, the ropes' nodes, law of each tie, and a row for each tie of rest length,
        # stiffness, elastic limit, scale and elongation reached before
        ties: tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray, np.ndarray],
        # nodes, centre or pivot, mass (0 if pivoted), inverse inertia
        bodies: Sequence[tuple[np.ndarray, np.ndarray, float, np.ndarray]],
        # rows of two nodes and a tie (or -1), radii
        capsules: tuple[np.ndarray, np.ndarray],
        surface: _Surface,
        # (position, velocity, spin), mass, inertia, enclosing radius, faces (normal, offset), corners
        block: tuple[np.ndarray, float, float, float, np.ndarray, np.ndarray] | None,
        # normal, cover, surface under the nodes, surface under the block
        ground: tuple[ArrayLike, float, _Surface, _Surface] | None,
        # slot of each node (or -1), pitch, unit of length, links that may be vectorised (uint8), instruction set
        lattice: tuple[np.ndarray, int, float, np.ndarray, str],
        # closing speed, steps between short lists, short lists between long ones
        neighbours: tuple[float, int, int],
        # ties and fixed nodes whose forces go in the history
        gauges: tuple[Sequence[int], Sequence[int]],
    ) -> None: ...
    @property
    def steps(self) -> int: ...
    @property
    def overflowed(self) -> bool: ...
    @property
    def vectorised_links(self) -> int: ...
    def advance(self, rows: int, steps_per_row: int) -> np.ndarray: ...
    def positions(self, nodes: np.ndarray | None = None) -> np.ndarray: ...
    def block_rotation(self) -> np.ndarray: ...
    def tie_states(self) -> np.ndarray: ...
    def record_into(
        self, ties: np.ndarray, positions: np.ndarray, tensions: np.ndarray, strains: np.ndarray, broken: np.ndarray
    ) -> None: ...
    def energies(self) -> dict[str, float]: ...
    def slow_down(self, factor: float) -> None: ...
    def place(self, node: int, position: ArrayLike) -> None: ...
