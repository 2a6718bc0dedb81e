"""The layouts of trajectory programs whose output has been seen, and what their headers leave unsaid."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from talusnet.core.trajectories._table import Table


@dataclass(frozen=True, kw_only=True)
class Program:
    """`columns` overrides recognition, with "" for a column not to use. Units that are not stated are SI."""

    name: str = ""
    signature: tuple[str, ...] = ()
    energy_unit: str = ""
    columns: Mapping[str, str] = field(default_factory=dict)
    conventions: Mapping[str, str] = field(default_factory=dict)


PLATROCK_2D, PLATROCK_3D, PYROCKFALL = "PlatRock 2D", "PlatRock 3D", "pyrockfall"
_POINT_MASS = {"height_along": "vertical", "height_to": "centre"}
_PROGRAMS = (
    Program(
        name=PLATROCK_2D,
        signature=("x_checkpoint", "vx", "vz", "Ec_t"),
        energy_unit="J",
        columns={"line_length": "height_checkpoint", "line_angle": "angle_checkpoint"},
        conventions={"height_along": "fence", "height_to": "centre"},
    ),
    Program(name=PLATROCK_3D, signature=("checkpoint_id", "vx", "vy", "vz", "Ec_t"), energy_unit="J"),
    # In the barrier file, `id` is the source point, which many blocks share.
    Program(
        name="RockGIS",
        signature=("IdP", "h2g", "energy"),
        energy_unit="kJ",
        columns={"block": "", "time": ""},
        conventions=_POINT_MASS,
    ),
    Program(name="RockGIS", signature=("velocity", "h2g", "energy", "t"), energy_unit="kJ", conventions=_POINT_MASS),
    # Its bounce height is always written as 0, and its total energy includes the potential.
    Program(
        name=PYROCKFALL,
        signature=("position x", "velocity x", "acceleration x", "bounce height"),
        energy_unit="J",
        columns={"height": "", "total_energy": "", **{f"a{axis}": f"acceleration {axis}" for axis in "xyz"}},
    ),
    Program(name="rockfall3d", signature=("jumph",), energy_unit="J", conventions={"height_to": "underside"}),
    Program(name="rockfall3d", signature=("ekin_trans", "time"), energy_unit="J"),
)


def recognise_program(table: Table) -> Program:
    """Return the program that writes this header, or one with no name."""
    known = (program for program in _PROGRAMS if all(table.find(name) is not None for name in program.signature))
    return next(known, Program())
