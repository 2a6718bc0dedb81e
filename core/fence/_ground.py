"""The slope that a fence stands on."""

from typing import Self

from pydantic import model_validator

from talusnet.core._schema import Section, entry
from talusnet.core.errors import InputError


class Ground(Section):
    """A plane through the foot of the fence, which the block and the net bear on."""

    slope: float = entry(30.0, "Slope", "Inclination of the ground at the fence.", unit="°", ge=0, le=60)
    friction: float = entry(
        0.5, "Friction", "Coulomb coefficient of block and net on the ground.", basis="unconfirmed", ge=0, le=1.5
    )
    restitution: float = entry(
        0.3,
        "Restitution",
        "Share of its speed into the ground with which a block rebounds.",
        basis="unconfirmed",
        ge=0.05,
        le=1,
    )
    gap: float = entry(0.0, "Gap", "Clearance below the bottom cable at its supports.", unit="m", ge=0, le=3)
    skirt: float = entry(
        0.0,
        "Skirt",
        "Width of a strip of mesh that hangs from the bottom cable and lies upslope on the ground, with "
        "its far edge pinned; 0 for none.",
        unit="m",
        ge=0,
        le=5,
    )

    @model_validator(mode="after")
    def _check(self) -> Self:
        if 0 < self.skirt < self.gap + 0.2:
            raise InputError(f"To reach the ground the skirt must be {self.gap + 0.2:g} m wide or more.", field="skirt")
        return self
