"""Rows on their way from a file to `Crossings`, with the account of what was assumed and left out."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from talusnet.core.errors import InputError
from talusnet.core.trajectories._source import Columns, TrajectorySource


@dataclass
class Sample:
    """`values` are keyed by the fields of `Columns`, and are in SI units, degrees and kJ unless in `unitless`."""

    source: TrajectorySource
    program: str = ""
    values: dict[str, np.ndarray] = field(default_factory=dict)
    file_lines: np.ndarray = field(default_factory=lambda: np.zeros(0, int))
    columns: dict[str, str] = field(default_factory=dict)  # the header of each value
    unused: list[str] = field(default_factory=list)  # headers, unless the program is known
    units: dict[str, str] = field(default_factory=dict)
    unitless: set[str] = field(default_factory=set)  # values whose unit neither the file nor the user gave
    line_names: list[str] = field(default_factory=list)  # what the codes in values["line"] stand for
    lines: dict[str, int] = field(default_factory=dict)
    line: str | None = None
    normal: np.ndarray | None = None  # of the line in plan, where the user gave it
    whole_trajectories: bool = False
    assumptions: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    left_out: dict[str, int] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.file_lines)

    def has(self, *roles: str) -> bool:
        return all(role in self.values for role in roles)

    def name(self, role: str) -> str:
        """Return how a message refers to a value."""
        return f"column {self.columns[role]!r}" if role in self.columns else f"the {words(role)}"

    def keep(self, rows: np.ndarray) -> None:
        """Keep the rows that a mask or a list of indices selects."""
        self.values = {role: values[rows] for role, values in self.values.items()}
        self.file_lines = self.file_lines[rows]

    def leave_out(self, mask: np.ndarray, reason: str, *, cure: str = "Check the columns and their units.") -> None:
        """Drop and report the rows of `mask`; `reason` follows the word "with". Most rows going is an error."""
        if not mask.any():
            return
        lines = self.file_lines[mask]
        if 2 * len(lines) > len(self):
            message = f"{len(lines):,} of {len(self):,} rows come with {reason}. {cure}"
            raise InputError(message, line=int(lines[0]) or None)
        self.report(lines[:6].tolist(), len(lines), reason)
        self.keep(~mask)

    def report(self, lines: Sequence[int], count: int, reason: str) -> None:
        self.left_out[reason] = self.left_out.get(reason, 0) + count
        shown = ", ".join(map(str, lines[:5])) + (", ..." if count > 5 else "")
        place = f" (line{'s' * (count > 1)} {shown})" if lines[0] else ""
        self.warnings.append(f"Left out {counted(count, 'row')} with {reason}{place}.")

    def up_axis(self) -> str:
        """Return "y" or "z", whichever points upwards."""
        if self.source.up_axis:
            return self.source.up_axis
        if self.has("vx", "vy", "y", "z") and not self.has("vz"):
            raise InputError(
                "The file has three coordinates but no z velocity, so the y velocity may be horizontal or vertical. "
                "State the upward axis.",
                field="up_axis",
            )
        if self.has("vx", "vy", "vz") and not self.values["vz"].any() and self.values["vy"].any():
            raise InputError("Every z velocity is zero, as if y pointed up. State the upward axis.", field="up_axis")
        return "z" if self.has("vz") or (self.has("z") and not self.has("vy")) else "y"


def words(role: str) -> str:
    """Return the label of a field of `Columns`, for use inside a sentence."""
    return Columns.facts(role).label.lower() if role in Columns.model_fields else role.replace("_", " ")


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def typical(values: np.ndarray | float) -> float:
    """Return the median of the finite values, or NaN if there are none."""
    finite = np.extract(np.isfinite(values), values)
    return float(np.median(finite)) if finite.size else np.nan
