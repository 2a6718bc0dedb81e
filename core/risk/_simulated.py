"""What simulated impacts say about a fence, as plain values."""

import math
from dataclasses import dataclass

from talusnet.core.errors import InputError


@dataclass(frozen=True, kw_only=True)
class SimulatedCapacity:
    """Critical energies of a simulated fence: one, or a map over the net's face whose points stand for equal areas."""

    energy_kj: tuple[float, ...]  # the greatest energy seen to be stopped at each point; 0 if none was
    height: float  # m, of the top of the fence above the ground
    across: tuple[float, ...] = ()  # m from the centre of the net, for each point of a map
    above_ground: tuple[float, ...] = ()  # m, for each point of a map
    block_mass: float | None = None  # kg, of the block that was thrown
    description: str = ""  # a sentence on what else was held fixed, such as the angle

    def __post_init__(self) -> None:
        if not self.energy_kj or not all(0 <= energy < math.inf for energy in self.energy_kj):
            raise InputError("A simulated capacity needs at least one critical energy, finite and not negative.")
        if {len(self.across), len(self.above_ground)} - {0, len(self.energy_kj)}:
            raise InputError("A capacity map needs one position for each critical energy.")


@dataclass(frozen=True, kw_only=True)
class SimulatedProbability:
    """Failure probability per block of a simulated fence, and the population of blocks that it holds for."""

    probability: float  # all modes together
    height: float  # m, of the top of the fence above the ground
    median_mass: float  # kg, of the simulated population
    largest_mass: float  # kg, the heaviest block that the population holds
    interval: tuple[float, float] | None = None  # 90 %
    is_bound: bool = False  # no impact failed, so `probability` is only the top of its interval
    over: float | None = None  # the part of `probability` that flies over; None if the impact height was fixed
    description: str = ""  # a sentence on the method and the population

    def __post_init__(self) -> None:
        if not all(0 <= value <= 1 for value in (self.probability, self.over or 0, *(self.interval or ()))):
            raise InputError("A simulated failure probability and its interval must lie between 0 and 1.")
        if not 0 < self.median_mass <= self.largest_mass:
            raise InputError("The simulated median mass must be positive, and no more than the largest mass.")
