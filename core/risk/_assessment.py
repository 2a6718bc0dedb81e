"""The whole result of assessing a site."""

from dataclasses import dataclass, fields
from typing import Any

from pydantic_core import to_jsonable_python

from talusnet.core.risk._design import Design
from talusnet.core.risk._format import chance, number
from talusnet.core.risk._kinematics import Marginal
from talusnet.core.risk._mass import MassLaw
from talusnet.core.risk._result import Capacity, Chart, CodeCheck, Failure, KitResult, Requirement, ResidualRisk, Table


@dataclass(frozen=True, kw_only=True)
class RiskAssessment:
    """Yearly figures, sizing, code checks and residual risk. The failure figures are None without a capacity."""

    design: Design
    mass: MassLaw
    speed: Marginal
    height: Marginal
    arrival_rate: float  # blocks a year at the fence
    largest_mass: float  # kg, of the blocks that `annual_failure` counts
    larger_blocks_rate: float  # heavier blocks a year at the fence
    capacity: Capacity | None
    annual_failure: Failure | None
    working_life_failure: Failure | None
    is_bound: bool  # the failure figures are upper bounds, since no simulated impact failed
    annual_target: float
    meets_target: bool | None  # None without a capacity, or where a simulation leaves it open
    required: Requirement
    codes: tuple[CodeCheck, ...]
    kits: tuple[KitResult, ...]
    residual: ResidualRisk | None
    assumptions: tuple[str, ...]
    warnings: tuple[str, ...]
    charts: dict[str, Chart]  # "mass", "energy", "height", "contours", and "residual" where there is one

    @property
    def headline(self) -> str:
        """The result in the client's words."""
        needs = f"A target of {chance(self.annual_target)} a year needs a fence of {self.required.label}."
        larger = (
            f"Blocks above {number(self.largest_mass)} kg are not counted; "
            f"they arrive at {chance(self.larger_blocks_rate)} a year."
        )
        if self.annual_failure is None:
            return f"{needs} {larger}"
        outcome = {True: "meets", False: "misses", None: "is not shown to meet"}[self.meets_target]
        return (
            f"The probability that a block gets past this fence is {'below ' * self.is_bound}"
            f"{chance(self.annual_failure.total)} a year, "
            f"which {outcome} the target of {chance(self.annual_target)}. {larger}"
        )

    def tables(self) -> tuple[Table, ...]:
        """Return the result written out, in reading order."""
        from talusnet.core.risk._tables import write_tables  # which imports this module for its type

        return write_tables(self)

    def as_dict(self) -> dict[str, Any]:
        """Return the document of `talusnet risk --json`: everything but the charts and the study's own input."""
        names = [field.name for field in fields(self) if field.name not in ("design", "charts")]
        document = to_jsonable_python({name: getattr(self, name) for name in names})
        for name in ("annual_failure", "working_life_failure"):
            document[name] = document[name] or dict.fromkeys(field.name for field in fields(Failure))
        return {"variant": self.design.variant, "working_life": self.design.working_life} | document
