"""The `[trajectories]` table of a study: which file, and everything that the file does not say about itself."""

from typing import Any, Literal

from pydantic import field_validator

from talusnet.core._schema import Section, entry
from talusnet.core.trajectories._units import KIND_OF


def _column(label: str, explanation: str) -> Any:
    return entry(None, label, explanation)


class Columns(Section):
    """The column that holds each quantity: its name, its number from 1, or "" for none. The rest are recognised."""

    speed: str | int | None = _column("Speed", "Speed of the block's centre.")
    angle: str | int | None = _column("Angle", "Inclination of the block's path.")
    height: str | int | None = _column("Height", "Passing height of the block.")
    mass: str | int | None = _column("Mass", "Mass of the block.")
    volume: str | int | None = _column("Volume", "Gives the mass, with a density.")
    density: str | int | None = _column("Density", "Density of each block.")
    energy: str | int | None = _column("Energy", "Translational kinetic energy.")
    rotational_energy: str | int | None = _column("Rotational energy", "Kinetic energy of the spin.")
    total_energy: str | int | None = _column("Total energy", "Translational plus rotational energy.")
    vx: str | int | None = _column("Velocity x", "Horizontal component of the velocity.")
    vy: str | int | None = _column("Velocity y", "Horizontal in 3D; vertical in a profile with no z.")
    vz: str | int | None = _column("Velocity z", "Vertical component of the velocity, positive upwards.")
    plan_angle: str | int | None = _column("Angle in plan", "Seen from above, from the fence's normal.")
    position: str | int | None = _column("Position along fence", "Where the block crosses, along the fence.")
    spin: str | int | None = _column("Spin", "Angular speed; its sign is not used.")
    spin_x: str | int | None = _column("Spin x", "Component of the angular velocity.")
    spin_y: str | int | None = _column("Spin y", "Component of the angular velocity.")
    spin_z: str | int | None = _column("Spin z", "Component of the angular velocity.")
    inertia: str | int | None = _column("Moment of inertia", "In kg m²; gives the rotational energy, with the spin.")
    x: str | int | None = _column("Coordinate x", "Horizontal coordinate of the block.")
    y: str | int | None = _column("Coordinate y", "Horizontal in 3D; the elevation in a profile with no z.")
    z: str | int | None = _column("Coordinate z", "Elevation of the block.")
    ground: str | int | None = _column("Ground elevation", "Elevation of the ground below the block.")
    line: str | int | None = _column("Fence line", "Tells the fence lines of the file apart.")
    block: str | int | None = _column("Block", "Name or number of the block.")
    time: str | int | None = _column("Time", "Time along a whole trajectory, in s.")


class Units(Section):
    """Units of the file's columns. One that is stated here wins over the header."""

    speed: Literal["m/s", "km/h", "ft/s", "mph", "cm/s"] | None = entry(None, "Speed", "Also for its components.")
    angle: Literal["deg", "rad", "gon"] | None = entry(None, "Angle", "Also for the angle in plan.")
    length: Literal["m", "cm", "mm", "ft", "in"] | None = entry(None, "Length", "For heights and coordinates.")
    mass: Literal["kg", "t", "g", "lb", "kN"] | None = entry(None, "Mass", "A weight in kN is divided by gravity.")
    volume: Literal["m3", "l", "ft3"] | None = entry(None, "Volume", "Unit of the volume column.")
    density: Literal["kg/m3", "t/m3", "kN/m3", "lb/ft3"] | None = entry(None, "Density", "Unit of a density column.")
    energy: Literal["J", "kJ", "MJ", "ft-lb"] | None = entry(None, "Energy", "For every energy column.")
    spin: Literal["rad/s", "deg/s", "rpm", "rev/s"] | None = entry(None, "Spin", "Also for its components.")

    @staticmethod
    def kind_of(column: str) -> str | None:
        """Return the field here that gives the unit of a field of `Columns`, if any does."""
        return kind if (kind := KIND_OF.get(column)) in Units.model_fields else None


class TrajectorySource(Section):
    """A trajectory file and how to read it. What is left out is found from the file, and the reader says how."""

    file: str = entry("", "File", "Output of a trajectory program, relative to the study. Empty for pasted cells.")
    sheet: str | None = entry(None, "Sheet", "The sheet of a workbook, or the file inside an archive.")
    line: str | None = entry(
        None,
        "Fence line",
        "Which of the file's fence lines to read. For whole trajectories, where to cut them, in m: "
        "'x=18', 'y=40', or the line's two ends in plan, 'x1 y1 x2 y2'.",
    )
    mapping: str | None = entry(None, "Saved mapping", "Columns, units and conventions saved under this name.")
    columns: Columns = entry(Columns(), "Columns", "The column that holds each quantity.")
    units: Units = entry(Units(), "Units", "Units of the columns.")
    decimal: Literal[".", ","] | None = entry(None, "Decimal mark", "Settles whether 1,234 is above or below 1000.")
    encoding: str | None = entry(None, "Encoding", "Encoding of a text file, such as cp1250.")
    angle_from: Literal["horizontal", "vertical", "slope", "fence_normal", "fence_plane"] | None = entry(
        None, "Angle measured from", "The reference of the file's angle column. The horizontal, unless stated."
    )
    angle_positive: Literal["down", "up"] | None = entry(
        None, "Angle positive", "Whether the file's angle is positive for a block that heads down or up."
    )
    height_along: Literal["vertical", "slope_normal", "fence", "elevation"] | None = entry(
        None, "Height measured along", "The direction of the file's height column. Vertical, unless stated."
    )
    height_to: Literal["centre", "underside"] | None = entry(
        None, "Height measured to", "The point of the block that the height reaches. The centre, unless stated."
    )
    up_axis: Literal["y", "z"] | None = entry(None, "Upward axis", "z where the file has one, otherwise y.")
    slope: float | None = entry(
        None, "Slope at the line", "Converts angles and heights that refer to the slope.", unit="°", ge=0, le=80
    )
    lean: float | None = entry(
        None,
        "Lean of the line",
        "Downslope from the vertical, of the fence in the trajectory program. Converts what refers to that fence.",
        unit="°",
        ge=-60,
        le=60,
    )
    ground_level: float | None = entry(
        None, "Ground level", "Elevation of the ground at the line: turns elevations into heights.", unit="m"
    )
    density: float | None = entry(None, "Density", "Turns volumes into masses.", unit="kg/m³", ge=500, le=8000)

    @field_validator("line", "sheet", mode="before")
    @classmethod
    def _number_as_name(cls, value: Any) -> Any:
        if isinstance(value, list | tuple):
            return " ".join(map(str, value))
        return str(value) if isinstance(value, int | float) else value
