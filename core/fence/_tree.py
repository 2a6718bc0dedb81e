"""The tree-supported fence of Bourrier, Lambert and Baroth (2015), as the user describes it."""

from typing import Literal, Self

from pydantic import model_validator

from talusnet.core._schema import Section, entry
from talusnet.core.errors import InputError
from talusnet.core.fence._parts import Cable, HexagonalMesh, check_net


class Bar(Section):
    """The rigid bar that holds the two cables apart at each end of the mesh."""

    mass_per_metre: float = entry(5.0, "Mass", "Mass of the bar.", unit="kg/m", basis="unconfirmed", ge=0.5, le=200)
    diameter_mm: float = entry(
        40.0, "Diameter", "Width that the block bears on.", unit="mm", basis="unconfirmed", ge=10, le=300
    )


class Tail(Section):
    """The cable from each end of a bar to its tree, whose clips slip at a set force."""

    slip_force_kn: float = entry(40.0, "Slip force", "Tension at which the clips slip.", unit="kN", ge=1, le=1000)
    slip_length: float = entry(
        1.0,
        "Slip length",
        "Spare cable behind the clips. When it has all slipped through, the tail lets go.",
        unit="m",
        basis="unconfirmed",
        ge=0.01,
        le=10,
    )


class TreeFence(Section):
    """Hexagonal mesh clipped to two cables between two trees. The defaults are the fence of the 2015 paper."""

    type: Literal["tree"] = "tree"
    tree_spacing: float = entry(22.0, "Tree spacing", "Distance between the two trees.", unit="m", ge=1.5, le=250)
    bar_offset: float = entry(3.0, "Tree to bar", "Distance from each tree to its bar.", unit="m", ge=0.2, le=50)
    height: float = entry(3.0, "Height", "Distance between the two cables.", unit="m", ge=0.5, le=10)
    lean: float = entry(
        0.0, "Lean", "Tilt of the fence from the vertical; positive downslope.", unit="°", ge=-30, le=45
    )
    clip_spacing: float = entry(
        0.42,
        "Clip spacing",
        "Distance between the clips that tie the mesh to each cable, rounded to whole meshes. "
        "The mesh tears at the clips, so this governs the capacity.",
        unit="m",
        basis="calibrated",
        ge=0.02,
        le=3,
    )
    cable_slack: float = entry(
        0.0,
        "Cable slack",
        "Spare length of each cable beyond the straight line between the trees; negative for pretension.",
        unit="m",
        basis="unconfirmed",
        ge=-0.1,
        le=1,
    )
    mesh: HexagonalMesh = entry(HexagonalMesh(), "Mesh", "The net that stops the block.")
    cable: Cable = entry(Cable(), "Cables", "The top and bottom cables.")
    bar: Bar = entry(Bar(), "Bars", "The two end bars.")
    tail: Tail = entry(Tail(), "Tails", "The four cable ends at the trees.")

    @property
    def net_length(self) -> float:
        """Length of the mesh between the bars, in m."""
        return self.tree_spacing - 2 * self.bar_offset

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.net_length < 1:
            raise InputError(
                f"Bars {self.bar_offset:g} m from trees {self.tree_spacing:g} m apart leave no room for the mesh. "
                "Move the bars towards the trees, so that at least 1 m lies between them.",
                field="bar_offset",
            )
        check_net(self.mesh, self.net_length, self.height)
        return self
