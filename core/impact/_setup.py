"""Everything that determines an impact: the set-up, which a study shares, and the block's own arrival."""

import math
from typing import Literal

from talusnet.core._schema import Section, entry
from talusnet.core.fence import Fence, Ground, TreeFence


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


class SolverSettings(Section):
    """Numerical choices. The defaults suit every study; the others are for checking them."""

    precision: Literal["fast", "double"] = entry(
        "fast", "Precision", "'fast' is the vectorised solver; 'double' is plain double precision, many times slower."
    )
    step_factor: float = entry(
        1.0, "Step factor", "Multiplies the time step chosen from the model; 0.5 checks convergence.", ge=0.05, le=1
    )
    max_duration: float = entry(
        4.0, "Longest impact", "An impact with no outcome by then is counted as undecided.", unit="s", ge=0.01, le=30
    )


class Setup(Section):
    """A fence on its site, with the kind of block that hits it."""

    fence: Fence = entry(TreeFence(), "Fence", "The structure.")
    block: Block = entry(Block(), "Block", "Shape, density and friction of the blocks.")
    ground: Ground | None = entry(None, "Ground", "The slope that block and net bear on. Without it they hang free.")
    solver: SolverSettings = entry(SolverSettings(), "Solver", "Numerical settings.")

    def up_at(self, height: float, mass: float) -> float:
        """Return `Impact.up` for a block whose centre is `height` m vertically above the ground at the fence.

        A block cannot be lower than when it rolls, so smaller heights give the rolling position.
        """
        slope = math.radians(self.ground.slope if self.ground else 0.0)
        clearance = max(height * math.cos(slope), self.block.radius(mass))
        along_fence = clearance / math.cos(slope - math.radians(self.fence.lean))
        return along_fence - (self.ground.gap if self.ground else 0.0) - self.fence.height / 2


class Impact(Section):
    """One block, as its centre would cross the plane of the fence."""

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
