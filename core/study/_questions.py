"""The design questions that can be put to a study."""

from typing import Literal, Self

from pydantic import model_validator

from talusnet.core._schema import Section, entry
from talusnet.core.errors import InputError


class _CapacityQuestion(Section):
    """What the searches for a critical speed have in common. The block has no spin and comes square on in plan."""

    angle: float | None = entry(
        None, "Angle", "Below the horizontal. Left out, it is the loading's median.", unit="°", gt=-90, lt=90
    )
    tolerance: float = entry(
        0.03, "Tolerance", "Each critical speed is bracketed this closely; 0.03 for 3 %.", ge=0.001, le=0.4
    )


class _OneBlockQuestion(_CapacityQuestion):
    mass: float | None = entry(
        None, "Mass", "Of the block. Left out, it is the loading's median.", unit="kg", ge=0.01, le=1e6
    )
    rows: int = entry(3, "Rows", "Points up the fence, each at the centre of an equal band.", ge=1, le=9)


class FaceQuestion(_OneBlockQuestion):
    """How does the critical energy vary over the face of the net?"""

    columns: int = entry(5, "Columns", "Points along the fence, each at the centre of an equal band.", ge=1, le=25)


class ZoneQuestion(_OneBlockQuestion):
    """What share of its central capacity does a module keep in each zone, from its centre out to its edge?"""

    areas: tuple[float, ...] = entry(
        (0.45, 0.27, 0.18, 0.10),
        "Zone areas",
        "Share of the module that each zone covers, from the centre out. They add up to 1.",
        min_length=1,
        max_length=10,
    )

    @model_validator(mode="after")
    def _check(self) -> Self:
        if min(self.areas) <= 0 or abs(sum(self.areas) - 1) > 0.005:
            raise InputError(f"Give positive shares that add up to 1; these make {sum(self.areas):.4g}.", field="areas")
        return self


class SizeQuestion(_CapacityQuestion):
    """How does the critical energy at the centre of the net vary with the size of the block?"""

    lightest: float | None = entry(
        None, "Lightest block", "Left out, an eighth of the loading's median.", unit="kg", ge=0.01, le=1e6
    )
    heaviest: float | None = entry(
        None, "Heaviest block", "Left out, four times the loading's median.", unit="kg", ge=0.01, le=1e6
    )
    steps: int = entry(6, "Sizes", "Number of masses, in equal ratios.", ge=2, le=25)


class SweepQuestion(Section):
    """How does the failure probability vary with one input, and which value of it meets a target?"""

    field: str = entry(..., "Input", "A number of the fence, the block or the ground, such as fence.clip_spacing.")
    low: float = entry(..., "From", "The lowest value to try, in the input's own unit.")
    high: float = entry(..., "To", "The highest value to try.")
    steps: int = entry(5, "Values", "Number of evenly spaced values. Each is a whole run of the study.", ge=2, le=25)
    target: float | None = entry(
        None, "Target", "Failure probability per block to meet. Left out, only the curve is drawn.", gt=0, lt=1
    )
    judged_by: Literal["estimate", "upper_bound"] = entry(
        "estimate", "Judged by", "What must be under the target: the estimate, or the top of its interval."
    )
    refinements: int = entry(3, "Refinements", "Further runs, each halving the step that holds the limit.", ge=0, le=10)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.low >= self.high:
            raise InputError(f"The lowest value, {self.low:g}, must be below the highest, {self.high:g}.", field="low")
        return self


Question = FaceQuestion | ZoneQuestion | SizeQuestion | SweepQuestion
