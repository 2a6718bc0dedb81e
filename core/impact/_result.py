"""What an impact gives."""

from dataclasses import dataclass, field, fields
from enum import StrEnum
from typing import Any, Self

import numpy as np

from talusnet.core.fence import Scene
from talusnet.core.impact._setup import Impact


class Mode(StrEnum):
    """How an impact ends. A to E are the response modes of Bourrier et al. (2015)."""

    THROUGH = "A"
    SENT_BACK = "B"
    POCKETED = "C"
    UNDER = "D"
    OVER = "E"
    COLLAPSE = "F"
    FLEW_OVER = "H"
    BESIDE = "S"
    UNDECIDED = "U"
    PASSED = "P"  # this and the next are all that is known of a G from another solver
    STOPPED = "T"

    @property
    def label(self) -> str:
        """The outcome in a few words."""
        return _LABELS[self]

    @property
    def failed(self) -> bool | None:
        """Whether the fence failed; None for a run that is neither a catch nor a breach."""
        return None if self is Mode.UNDECIDED else self not in (Mode.SENT_BACK, Mode.POCKETED, Mode.STOPPED)


_LABELS = {
    Mode.THROUGH: "through the net",
    Mode.SENT_BACK: "sent back",
    Mode.POCKETED: "pocketed",
    Mode.UNDER: "under the fence",
    Mode.OVER: "over the top cable",
    Mode.COLLAPSE: "rope, brake or anchor failed",
    Mode.FLEW_OVER: "flew over the fence",
    Mode.BESIDE: "past the end of the net",
    Mode.UNDECIDED: "undecided",
    Mode.PASSED: "got past",
    Mode.STOPPED: "stopped",
}


@dataclass(frozen=True, kw_only=True, eq=False)
class History:
    """An impact against time. Every array has one row for each of `time`."""

    time: np.ndarray  # s
    position: np.ndarray  # (rows, 3), m, of the block
    velocity: np.ndarray  # (rows, 3), m/s
    force_kn: np.ndarray  # (rows, 3), of the fence on the block, averaged since the row before
    cable_forces_kn: dict[str, np.ndarray]  # tension in each named cable or rope


@dataclass(frozen=True, kw_only=True, eq=False)
class Frames:
    """Snapshots of the whole fence, for playback. Nodes and segments are those of `scene`."""

    scene: Scene
    time: np.ndarray  # (frames,), s, on the clock of `History.time`
    positions: np.ndarray  # (frames, nodes, 3), m
    force: np.ndarray  # (frames, segments), N
    plastic_strain: np.ndarray  # (frames, segments)
    broken: np.ndarray  # (frames, segments), bool
    block_position: np.ndarray  # (frames, 3), m
    block_rotation: np.ndarray  # (frames, 3, 3), from the block's axes to the scene's
    block_radius: float  # m; half the width of a faceted block
    block_vertices: np.ndarray | None  # corners of a faceted block in its own axes; None for a sphere


@dataclass(frozen=True, kw_only=True, eq=False)
class ImpactResult:
    """The outcome of one impact. G is the block's horizontal speed after the fence over that before it."""

    impact: Impact
    mode: Mode
    G: float | None  # above 0 exactly when the fence failed; None when undecided
    peak_force_kn: float = 0.0  # of the fence on the block
    elongation: float = 0.0  # m: the block's greatest travel across the fence's plane, from first contact, while held
    braking_time: float = 0.0  # s, from first contact to that point
    residual_height: float | None = None  # m between the cables where the block hit, as it stops in the net
    support_forces_kn: dict[str, float] = field(default_factory=dict)  # peak load on each tree, anchor or post base
    cable_forces_kn: dict[str, float] = field(default_factory=dict)  # peak tension in each cable or rope
    brake_forces_kn: dict[str, float] = field(default_factory=dict)  # peak force of each brake or slipping tail
    brake_strokes: dict[str, float] = field(default_factory=dict)  # m that each brake has run or tail has slipped
    broken: dict[str, int] = field(default_factory=dict)  # count of broken elements by part
    energy_kj: dict[str, float] = field(default_factory=dict)  # where the block's energy is at the end
    energy_error: float = 0.0  # the largest gap in the energy balance, over the energy supplied; positive for a gain
    links: int = 0
    steps: int = 0
    time_step: float = 0.0  # s
    simulated_seconds: float = 0.0
    solver_cpu_seconds: float = 0.0
    warnings: tuple[str, ...] = ()
    history: History | None = None
    frames: Frames | None = None

    def to_dict(self) -> dict[str, Any]:
        """Return the figures as plain JSON values, without the history and frames, which a new run gives again."""
        values = {
            item.name: getattr(self, item.name) for item in fields(self) if item.name not in ("history", "frames")
        }
        return values | {"impact": self.impact.model_dump(), "mode": self.mode.value, "warnings": list(self.warnings)}

    @classmethod
    def from_dict(cls, values: dict[str, Any]) -> Self:
        """Undo `to_dict`."""
        typed: dict[str, Any] = {
            "impact": Impact(**values["impact"]),
            "mode": Mode(values["mode"]),
            "warnings": tuple(values.get("warnings", ())),
        }
        return cls(**values | typed)
