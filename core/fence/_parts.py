"""Parts that more than one kind of fence is made of."""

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


def check_curve(curve: Curve, field: str) -> None:
    """Refuse a load curve that does not rise from the origin, or that would give energy back on unloading."""
    points = [(0.0, 0.0), *curve]
    if not 1 <= len(curve) <= 30 or curve[0][1] <= 0:
        raise InputError("Give 1 to 30 points, leaving out the origin; the first must be above zero.", field=field)
    if any(b[0] <= a[0] or b[1] < a[1] for a, b in pairwise(points)):
        raise InputError("From point to point the first number must rise and the second must not fall.", field=field)
    slopes = [(b[1] - a[1]) / (b[0] - a[0]) for a, b in pairwise(points)]
    if max(slopes) > slopes[0] * (1 + 1e-9):
        raise InputError("The first point is the elastic limit, so no later segment may be steeper.", field=field)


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
        return self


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
