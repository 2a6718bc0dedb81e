"""Parts that more than one kind of fence is made of."""

import math
from itertools import pairwise
from typing import Literal, Self

from pydantic import model_validator

from talusnet.core._schema import Section, entry
from talusnet.core.errors import InputError

Curve = tuple[tuple[float, float], ...]

# Bertrand et al. (2008), as given in the wire examples of Yade.
_WIRE_CURVE: Curve = (
    (0.0019230769, 250.0),
    (0.0192, 321.95),
    (0.05, 382.92),
    (0.15, 512.19),
    (0.25, 558.54),
    (0.30, 565.85),
    (0.35, 565.85),
)


MOST_NODES = 500_000


def check_net(mesh: "HexagonalMesh | RingNet", length: float, height: float) -> None:
    """Refuse a net with too few meshes to act as one, or with too many to simulate."""
    nodes = length * height * mesh.nodes_per_square_metre
    if nodes > MOST_NODES:
        raise InputError(
            f"A net of {length:g} m by {height:g} m in this mesh has {nodes:,.0f} nodes; the limit is {MOST_NODES:,}. "
            "Model a shorter length of fence, or check the size of the mesh.",
            field="mesh",
        )
    if min(length, height) < 3 * mesh.repeat:
        raise InputError(
            f"A net of {length:g} m by {height:g} m holds fewer than three of these meshes. Use a finer mesh or "
            "a larger net.",
            field="mesh",
        )


def check_curve(curve: Curve, field: str) -> None:
    """Refuse a load curve that does not rise from the origin."""
    points = [(0.0, 0.0), *curve]
    if not 1 <= len(curve) <= 30 or curve[0][1] <= 0:
        raise InputError("Give 1 to 30 points, leaving out the origin; the first must be above zero.", field=field)
    if any(b[0] <= a[0] or b[1] < a[1] for a, b in pairwise(points)):
        raise InputError("From point to point the first number must rise and the second must not fall.", field=field)


class HexagonalMesh(Section):
    """Double-twisted hexagonal wire mesh. The twists run along the fence."""

    type: Literal["hexagonal"] = "hexagonal"
    opening: float = entry(0.08, "Opening", "Spacing of neighbouring twists, across them.", unit="m", ge=0.03, le=0.5)
    twist_length: float = entry(
        0.04, "Twist length", "Length of one double twist.", unit="m", basis="unconfirmed", ge=0.01, le=0.3
    )
    diagonal_run: float = entry(
        0.03,
        "Diagonal run",
        "Distance along the twists that one single wire covers. A hexagon is one twist and two runs long.",
        unit="m",
        basis="unconfirmed",
        ge=0.01,
        le=0.3,
    )
    wire_diameter_mm: float = entry(2.7, "Wire diameter", "Steel diameter, without coating.", unit="mm", ge=1, le=8)
    selvedge_diameter_mm: float = entry(
        3.4,
        "Selvedge diameter",
        "The thicker wire along the top and bottom edges.",
        unit="mm",
        basis="unconfirmed",
        ge=1,
        le=12,
    )
    wire_curve_mpa: Curve = entry(
        _WIRE_CURVE,
        "Wire stress-strain curve",
        "Pairs of strain and stress, from the elastic limit to rupture. The "
        "default is a research curve, stronger and far more ductile than the minimum for commercial wire.",
        unit="strain, MPa",
        basis="unconfirmed",
    )
    lambda_k: float = entry(
        0.38,
        "Twist weakening",
        "0 makes a twist as stiff and strong as two straight wires; higher is weaker. 0.38 "
        "gives the default mesh its stated 51 kN/m.",
        basis="calibrated",
        ge=0,
        le=0.95,
    )
    lambda_eps: float = entry(
        0.1, "Twist ductility", "Strain at rupture of a twist over that of a single wire.", ge=0.02, le=1
    )
    steel_density: float = entry(7850.0, "Steel density", "Gives the mesh its mass.", unit="kg/m³", ge=1000, le=20000)

    @model_validator(mode="after")
    def _check(self) -> Self:
        check_curve(self.wire_curve_mpa, "wire_curve_mpa")
        slopes = [(b[1] - a[1]) / (b[0] - a[0]) for a, b in pairwise([(0.0, 0.0), *self.wire_curve_mpa])]
        if max(slopes) > slopes[0] * (1 + 1e-9):
            raise InputError(
                "The first point is the elastic limit: no later segment may be steeper.", field="wire_curve_mpa"
            )
        (strain, stress), rupture = self.wire_curve_mpa[0], self.wire_curve_mpa[-1][0]
        if not (10e3 <= stress / strain <= 300e3 and rupture <= 1):
            raise InputError(
                f"This curve has a modulus of {stress / strain / 1000:.3g} GPa and breaks at a strain of {rupture:g}. "
                "Give strains as fractions and stresses in MPa, for a modulus of 10 to 300 GPa and a strain "
                "of 1 at most.",
                field="wire_curve_mpa",
            )
        return self

    @property
    def nodes_per_square_metre(self) -> float:
        return 2 / (self.opening * (self.twist_length + self.diagonal_run))

    @property
    def repeat(self) -> float:
        """The larger of the two distances at which the pattern repeats, in m."""
        return max(self.opening, 2 * (self.twist_length + self.diagonal_run))


class RingNet(Section):
    """Rings of wound wire, each threaded through four others. The default is 12 windings of 3 mm wire on 300 mm."""

    type: Literal["ring"] = "ring"
    ring_diameter: float = entry(0.3, "Ring diameter", "Of the centre line of one ring.", unit="m", ge=0.15, le=0.6)
    windings: int = entry(12, "Windings", "Turns of wire in one ring.", ge=3, le=40)
    wire_diameter_mm: float = entry(3.0, "Wire diameter", "Of the ring's wire.", unit="mm", ge=1.5, le=5)
    strength_mpa: float = entry(1770.0, "Wire strength", "Tensile strength of the wire.", unit="MPa", ge=300, le=2500)
    efficiency: float = entry(
        0.6,
        "Efficiency",
        "A ring's breaking load over that of its straight wires, which bend at the contacts and "
        "share the load unevenly.",
        basis="unconfirmed",
        ge=0.1,
        le=1,
    )
    stiffness_share: float = entry(
        0.2,
        "Stiffness share",
        "A taut ring's axial stiffness over that of its straight wires (Grassl 2002).",
        ge=0.05,
        le=1,
    )
    unloading_ratio: float = entry(
        3.0,
        "Unloading ratio",
        "A taut ring unloads this many times more stiffly than it loads, and keeps the rest as a permanent set.",
        basis="unconfirmed",
        ge=1,
        le=10,
    )

    @property
    def opening(self) -> float:
        return self.ring_diameter

    @property
    def repeat(self) -> float:
        """The distance at which the pattern repeats, in m."""
        return math.sqrt(2) * self.ring_diameter

    @property
    def nodes_per_square_metre(self) -> float:
        return 2 / self.ring_diameter**2

    @property
    def bundle_diameter(self) -> float:
        """Thickness of a ring, in m, with its wires packed to three quarters of the section."""
        return self.wire_diameter_mm / 1000 * math.sqrt(self.windings / 0.75)

    @property
    def taut_perimeter(self) -> float:
        """Length through a ring's contacts, in m, when its sides have been pulled straight: its inner circumference."""
        return math.pi * max(self.ring_diameter - self.bundle_diameter, 0.91 * self.ring_diameter)


class Cable(Section):
    """A steel wire rope, elastic up to its breaking load."""

    diameter_mm: float = entry(12.0, "Diameter", "Outer diameter.", unit="mm", ge=4, le=60)
    modulus_gpa: float = entry(140.0, "Modulus", "Young's modulus, on the steel section.", unit="GPa", ge=10, le=250)
    fill_factor: float = entry(
        1.0,
        "Fill factor",
        "Steel section over the full circle; about 0.5 for a stranded rope. Sets stiffness and mass.",
        basis="unconfirmed",
        ge=0.2,
        le=1,
    )
    breaking_load_kn: float = entry(
        90.0, "Breaking load", "The rope parts at this tension.", unit="kN", basis="unconfirmed", ge=1, le=5000
    )


class Brake(Section):
    """An energy dissipator in a rope. The default stands for four brake rings, two in series by two side by side."""

    curve_kn: Curve = entry(
        ((0.09, 116.0), (0.53, 139.0), (1.13, 206.0)),
        "Force against stroke",
        "Pairs of stroke and force, up to the end "
        "stop. The default follows the simulation of De Biagi et al.; it is not a measurement.",
        unit="m, kN",
        basis="unconfirmed",
    )
    breaking_load_kn: float = entry(
        400.0,
        "Breaking load",
        "At its end stop the brake parts at this force.",
        unit="kN",
        basis="unconfirmed",
        ge=1,
        le=5000,
    )
    mass: float = entry(20.0, "Mass", "Of one brake with its shackles.", unit="kg", basis="unconfirmed", ge=1, le=500)

    @model_validator(mode="after")
    def _check(self) -> Self:
        check_curve(self.curve_kn, "curve_kn")
        strokes = [0.0, *(stroke for stroke, _ in self.curve_kn)]
        if strokes[-1] > 20 or min(b - a for a, b in pairwise(strokes)) < 0.001:
            raise InputError("Give strokes in metres: at least 0.001 apart, and 20 at most.", field="curve_kn")
        if self.breaking_load_kn <= self.curve_kn[-1][1]:
            raise InputError(
                f"The breaking load must be above the last force of the curve, {self.curve_kn[-1][1]:g} kN.",
                field="breaking_load_kn",
            )
        return self
