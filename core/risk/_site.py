"""The `[site]` table: how often blocks fall, how heavy they are, and how fast and high they reach the fence."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from talusnet.core._schema import Section, entry
from talusnet.core.errors import InputError

HEAVIEST = 1e12  # kg; far beyond any rockfall, and keeps powers of a mass finite


class Percentiles(Section):
    """The two percentiles through which a normal law is drawn."""

    p95: float = entry(..., "95th percentile", "Exceeded by one block in 20.", ge=0, le=1000)
    p99: float = entry(..., "99th percentile", "Exceeded by one block in 100.", ge=0, le=1000)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.p99 < self.p95:
            raise InputError(
                f"p99 ({self.p99:g}) is below p95 ({self.p95:g}), which no distribution allows. "
                "Check whether the two are swapped.",
                field="p99",
            )
        return self


class Survey(Section):
    """Blocks measured at the foot of the slope."""

    masses: tuple[Annotated[float, Field(gt=0, le=HEAVIEST, strict=True)], ...] = entry(
        ..., "Masses", "Mass of each surveyed block.", unit="kg", min_length=2
    )
    years: float | None = entry(
        None,
        "Period covered",
        "Years in which all these blocks fell, one an event. Gives the event rate; omit it for an undated deposit.",
        unit="years",
        ge=0.01,
        le=1e5,
    )
    name: str = entry("", "Source", "Where the survey came from, such as the name of its file.")


class Site(Section):
    """The hazard at the fence line. A value that is stated wins over the survey and over the trajectories."""

    event_rate: float | None = entry(
        None, "Event rate", "Blocks a year that are heavier than the threshold.", unit="/year", ge=1e-6, le=1e5
    )
    threshold_mass: float | None = entry(
        None, "Threshold mass", "Lightest block that the event rate counts.", unit="kg", ge=0.01, le=1e8
    )
    pareto_shape: float | None = entry(
        None, "Pareto shape", "Exponent α of the mass law. The lower, the likelier a very large block.", ge=0.2, le=50
    )
    surveyed_blocks: int | None = entry(
        None,
        "Surveyed blocks",
        "Number of blocks behind the mass law. The fewer, the wider the scatter of mass; none is added if left out.",
        ge=2,
        le=10**18,
    )
    survey: Survey | None = entry(None, "Block survey", "Blocks to which the mass law is fitted.")
    density: float = entry(2700.0, "Rock density", "Gives a block's radius.", unit="kg/m³", ge=500, le=8000)
    reach: float = entry(
        1.0,
        "Share reaching the fence",
        "Leave at 1 if the event rate already counts only the blocks that reach the fence line.",
        ge=1e-6,
        le=1,
    )
    max_return_period: float | None = entry(
        None,
        "Largest block, return period",
        "Rarer blocks are left out, and their rate is shown beside the result. 500 years if nothing is stated.",
        unit="years",
        gt=0,
        le=1e15,
    )
    largest_mass: float | None = entry(
        None, "Largest block, mass", "The largest credible block, instead of a return period.", unit="kg", gt=0, le=1e15
    )
    speed: Percentiles | None = entry(
        None, "Speed", "Speed at the fence; from the trajectories if left out.", unit="m/s"
    )
    height: Percentiles | None = entry(
        None, "Height", "Height of the block's centre at the fence; from the trajectories if left out.", unit="m"
    )
    trajectories_as: Literal["rows", "percentiles"] = entry(
        "rows",
        "Use trajectories as",
        "The rows themselves, or normal laws through their 95th and 99th percentiles. "
        "The published variant always takes the percentiles.",
    )

    @property
    def is_described(self) -> bool:
        """Whether anything has been said about the blocks, so that a yearly figure is wanted."""
        return any((self.event_rate, self.threshold_mass, self.pareto_shape, self.survey))

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.max_return_period is not None and self.largest_mass is not None:
            raise InputError(
                "The largest block is stated twice. Keep either max_return_period or largest_mass.",
                field="largest_mass",
            )
        return self
