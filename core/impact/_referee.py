"""Watches an impact, and calls its outcome as soon as that is certain."""

from dataclasses import dataclass

import numpy as np

from talusnet.core.fence import Fence, Ground, Structure
from talusnet.core.impact._result import Mode
from talusnet.core.solver import Rows, Simulation

_APART = 0.02  # s without contact, after which the block may have left the net
_LONG_APART = 0.4  # s, after which it has left whatever scraps fly ahead of it
_SCRAPS = 8  # nodes that may lie ahead of a block without being a net
_STILL, _STILL_FOR = 0.4, 0.5  # m/s and s: a block that stays this slow for this long has come to rest
_AFTER_RUPTURE = 0.1  # s that a run goes on once a rope, brake or anchor has failed
_LEAST_G = 0.01  # of a failure, even if the block happens to drop out with no forward speed


@dataclass(frozen=True)
class Verdict:
    mode: Mode
    G: float | None


class Referee:
    """Tells through from under and over by where the block crosses the line between the two cables, in section."""

    def __init__(self, structure: Structure, simulation: Simulation, ground: Ground | None) -> None:
        model = simulation.model
        assert model.block is not None
        self.structure, self.radius, self.ground = structure, model.block.radius, ground
        self.simulation = simulation
        self.last_moving = 0.0
        self.speed_in = model.block.velocity[2]
        self.start = np.array(model.block.position)
        self.first_contact: float | None = None
        self.last_contact = 0.0
        self.rupture: float | None = None
        self.rebound = 0.0  # the fastest that the block has moved back, as a negative speed
        self.arrests = 0  # times that it has turned back
        self.at_arrest: np.ndarray | None = None  # the fence's positions when the block first stopped
        self.advancing = True
        self.has_risen = False  # whether the net has checked its fall since it turned back
        self.broken_before = 0 if model.reached is None else np.isinf(model.reached).sum()
        bottom, top = model.positions[structure.bottom], model.positions[structure.top]
        self.ends = top[0, 0], top[-1, 0]  # of the net, along the fence
        self.side, self.level = _section(bottom, top, self.start)
        self.in_pocket = False
        self.way_round = self._way_round(self.start, self.level) or Mode.UNDER

    def look(self, rows: Rows, ruptured: bool) -> Verdict | None:
        time, place, velocity = rows.time[-1], rows.position[-1], rows.velocity[-1]
        touched = rows.time[rows.force.any(axis=1)]
        if len(touched):
            self.first_contact, self.last_contact = self.first_contact or touched[0], touched[-1]
        self._follow(place)
        for speed in rows.velocity[:, 2]:
            self.rebound = min(self.rebound, speed)
            self.arrests += self.advancing and speed <= 0
            self.advancing = speed > (0 if self.advancing else 0.01 * self.speed_in)
        if self.arrests and self.at_arrest is None:
            self.at_arrest = self.simulation.positions()
        self.has_risen |= bool(self.arrests and (rows.velocity[:, 1] >= 0).any())

        passed = max(velocity[2] / self.speed_in, _LEAST_G)
        if ruptured and self.rupture is None:
            self.rupture = time
        if self.rupture is not None:
            return Verdict(Mode.COLLAPSE, passed) if time >= self.rupture + _AFTER_RUPTURE else None
        apart, torn = time - self.last_contact, rows.broken[-1] > self.broken_before
        # Falling out below the bottom cable fails, whichever way the block drifts, on the valley side or from
        # a torn net.
        dropping = self.level < 0 and -velocity[1] > abs(velocity[2]) and (place[2] > 0 or torn)
        leaving = self.in_pocket or dropping or velocity[2] > 0
        if leaving and apart >= _APART and self._is_past(place, velocity, apart):
            through = self.in_pocket or (dropping and torn and self.arrests)
            mode = self._way_round(place, 0.5) or (Mode.THROUGH if through else self.way_round)
            return Verdict(Mode.FLEW_OVER if mode is Mode.OVER and self.first_contact is None else mode, passed)
        if not self.arrests:
            self.last_moving = time
            return None

        held = self.rebound / self.speed_in
        if np.linalg.norm(rows.velocity, axis=1).max() > _STILL:
            self.last_moving = time
        if self.ground and self.ground.slope and (torn or (self.ground.gap and not self.ground.skirt)):
            # The slope brings the block back to the opening until it gets through or comes to rest.
            return Verdict(Mode.POCKETED, held) if time - self.last_moving > _STILL_FOR and apart < _STILL_FOR else None
        has_left = not self.in_pocket and self.side < 0 and apart >= _APART
        if not leaving and (has_left or (place[2] < self.start[2] and not torn)):
            return Verdict(Mode.SENT_BACK, held)
        # A block that has turned back can still fall out of the net, or tear it further when its fall is checked.
        has_peaked = velocity[2] > self.rebound + 0.005 * self.speed_in
        is_borne = has_peaked and self.has_risen and not torn and not self.ground
        if is_borne or (self.arrests > 1 and apart < _APART):
            return Verdict(Mode.POCKETED, held)
        return None

    def _follow(self, place: np.ndarray) -> None:
        bottom, top = self.simulation.positions(self.structure.bottom), self.simulation.positions(self.structure.top)
        self.ends = top[0, 0], top[-1, 0]
        side, level = _section(bottom, top, place)
        if (side > 0) != (self.side > 0):
            crossed_at = self.level + (level - self.level) * self.side / (self.side - side)
            way_round = self._way_round(place, crossed_at)
            if way_round is None:
                self.in_pocket = side > 0
            self.way_round = way_round or self.way_round
        elif side <= 0 and not self.in_pocket:
            self.way_round = self._way_round(place, level) or self.way_round
        self.side, self.level = side, level

    def _way_round(self, place: np.ndarray, level: float) -> Mode | None:
        if not self.ends[0] <= place[0] <= self.ends[1]:
            return Mode.BESIDE
        return Mode.UNDER if level < 0 else Mode.OVER if level > 1 else None

    def _is_past(self, place: np.ndarray, velocity: np.ndarray, apart: float) -> bool:
        if apart >= _LONG_APART and self.side > 0 and velocity[2] > 0:
            return True
        arms = self.simulation.positions(self.structure.net_nodes) - place
        in_the_way = np.abs(arms[:, 0]) < 1.5 * self.radius + 2 * self.structure.opening
        if velocity[2] > 0:
            in_the_way &= arms[:, 2] > 0
        if velocity[1] < 0:
            in_the_way &= arms[:, 1] < self.radius
        return bool(in_the_way.sum() <= _SCRAPS) and (self.side > 0 or not 0 <= self.level <= 1)


def _section(bottom: np.ndarray, top: np.ndarray, place: np.ndarray) -> tuple[float, float]:
    """Return the block's distance downslope of the line between the cables, and its level: 0 bottom, 1 top."""
    foot = _point_at(bottom, place[0])
    chord, arm = _point_at(top, place[0]) - foot, place[1:] - foot
    squared = chord @ chord + 1e-12
    return float((chord[0] * arm[1] - chord[1] * arm[0]) / np.sqrt(squared)), float(chord @ arm / squared)


def _point_at(cable: np.ndarray, x: float) -> np.ndarray:
    """Return y and z where a cable passes `x`."""
    along = np.maximum.accumulate(cable[:, 0])
    return np.array([np.interp(x, along, cable[:, 1]), np.interp(x, along, cable[:, 2])])


def cable_levels(structure: Structure, positions: np.ndarray, x: float, fence: Fence) -> tuple[float, float]:
    """Return how far the bottom and the top cable are at `x` up the plane of the fence as built, from its centre.

    Net that sags below the foot of the fence would lie on the ground, so it does not count.
    """
    lean, centre = np.radians(fence.lean), structure.scene.net_centre[1:]
    up = np.array([np.cos(lean), np.sin(lean)])
    bottom, top = (float((_point_at(positions[nodes], x) - centre) @ up) for nodes in (structure.bottom, structure.top))
    bottom = max(bottom, -fence.height / 2)
    return bottom, max(top, bottom)


def clear_height(structure: Structure, positions: np.ndarray, x: float, fence: Fence) -> float:
    bottom, top = cable_levels(structure, positions, x, fence)
    return top - bottom
