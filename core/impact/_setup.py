"""Everything that determines an impact: the set-up, which a study shares, and the block's own arrival."""

import math
from itertools import permutations, product
from typing import Literal, Self

import numpy as np
from pydantic import model_validator

from talusnet.core._schema import Section, entry
from talusnet.core.errors import InputError
from talusnet.core.fence import Fence, Ground, TreeFence

# The EAD block is a cube with its edges and corners cut to leave square faces of half its width.
_CORNERS = np.unique(
    [np.multiply(p, signs) for p in permutations((1, 0.5, 0.5)) for signs in product((-1, 1), repeat=3)], axis=0
)
_CORNER_REACH = math.sqrt(1.5)


class Block(Section):
    """What all the blocks of a study have in common."""

    shape: Literal["sphere", "ead"] = entry("sphere", "Shape", "A sphere, or the faceted test block of EAD 340059.")
    density: float = entry(2380.0, "Density", "Gives a block its size from its mass.", unit="kg/m³", ge=500, le=8000)
    friction: float = entry(
        0.0,
        "Friction on the fence",
        "Coulomb coefficient between block and fence. With none, spin has no effect.",
        ge=0,
        le=1.5,
    )

    def radius(self, mass: float) -> float:
        """Return half the width, in m, of a block of `mass` kg."""
        volume = mass / self.density
        return (volume * 24 / 17) ** (1 / 3) / 2 if self.shape == "ead" else (volume * 3 / (4 * math.pi)) ** (1 / 3)

    def vertices(self, mass: float) -> np.ndarray | None:
        """Return the corners of a faceted block of `mass` kg about its centre, shape (24, 3); None for a sphere."""
        return _CORNERS * self.radius(mass) if self.shape == "ead" else None


class SolverSettings(Section):
    """Numerical choices. The defaults suit every study; the others are for checking them."""

    precision: Literal["fast", "double"] = entry(
        "fast", "Precision", "'fast' is the vectorised solver; 'double' is plain double precision, many times slower."
    )
    step_factor: float = entry(
        1.0, "Step factor", "Multiplies the time step chosen from the model; 0.5 checks convergence.", ge=0.05, le=1
    )
    damping: float = entry(
        0.1,
        "Internal damping",
        "Share of critical damping at the net's highest frequency. It stops wires from rattling "
        "and leaves the slow motion of the impact alone. With none, the step is half as long.",
        basis="unconfirmed",
        ge=0,
        le=0.3,
    )
    max_duration: float = entry(
        6.0, "Longest impact", "An impact with no outcome by then is counted as undecided.", unit="s", ge=0.01, le=30
    )


class Setup(Section):
    """A fence on its site, with the kind of block that hits it."""

    fence: Fence = entry(TreeFence(), "Fence", "The structure.")
    block: Block = entry(Block(), "Block", "Shape, density and friction of the blocks.")
    ground: Ground | None = entry(None, "Ground", "The slope that block and net bear on. Without it they hang free.")
    solver: SolverSettings = entry(SolverSettings(), "Solver", "Numerical settings.")

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.ground and self.ground.slope - self.fence.lean > 70:
            raise InputError(
                "Leaning this far upslope, the fence lies almost on the ground. Raise it.", field="fence.lean"
            )
        return self

    def up_at(self, height: float, mass: float, angle: float) -> float:
        """Return `Impact.up` for a block whose centre would pass `height` m vertically above the foot of the fence.

        A block cannot be lower than when it rolls, so smaller heights give the rolling position.
        """
        radius, lean = self.block.radius(mass), math.radians(self.fence.lean)
        slope, gap = (self.ground.slope, self.ground.gap) if self.ground else (0.0, 0.0)
        height = max(height, radius / math.cos(math.radians(slope)))
        descent = math.tan(math.radians(min(max(angle - self.fence.lean, -85), 85)))
        touch = height * math.cos(lean) + (radius - height * math.sin(lean)) * descent
        return min(max(touch - gap - self.fence.height / 2, -500), 500)

    def flies_over(self, impact: "Impact") -> bool:
        """Return whether the block's straight path clears the top of the fence as built, which needs no simulation."""
        radius, descent = self.block.radius(impact.mass), math.radians(impact.angle - self.fence.lean)
        above = (impact.up - self.fence.height / 2) * math.cos(descent) - radius * math.sin(descent)
        return impact.up > 0 and above > radius * (_CORNER_REACH if self.block.shape == "ead" else 1)


class Impact(Section):
    """One block at the moment when it first touches the plane of the fence, at the point `across` and `up`."""

    speed: float = entry(..., "Speed", "Speed of the block's centre.", unit="m/s", gt=0, le=150)
    angle: float = entry(..., "Angle", "Inclination of the path below the horizontal.", unit="°", gt=-90, lt=90)
    mass: float = entry(476.0, "Mass", "Mass of the block.", unit="kg", ge=0.01, le=1e6)
    plan_angle: float = entry(
        0.0,
        "Angle in plan",
        "Seen from above, from the fence's normal towards positive 'across'.",
        unit="°",
        gt=-90,
        lt=90,
    )
    spin: float = entry(0.0, "Spin", "Positive as when rolling downslope.", unit="rad/s", ge=-1000, le=1000)
    across: float = entry(0.0, "Across", "Along the fence from the centre of the net.", unit="m", ge=-500, le=500)
    up: float = entry(0.0, "Up", "Up the fence from the centre of the net.", unit="m", ge=-500, le=500)

    @property
    def energy_kj(self) -> float:
        """Translational energy."""
        return self.mass * self.speed**2 / 2000
