"""A study: everything that the user states."""

import difflib
from collections.abc import Mapping
from typing import Any, Literal, Self

from pydantic import field_validator, model_validator

from talusnet.core._schema import Section, entry
from talusnet.core.errors import InputError
from talusnet.core.fence import Fence, Ground, TreeFence
from talusnet.core.impact import Block, Setup, SolverSettings
from talusnet.core.loading import VARIABLES, Loading
from talusnet.core.risk import Design, Rating, Site
from talusnet.core.trajectories import TrajectorySource

MOST_IMPACTS = 20_000


class Plan(Section):
    """How the impacts to simulate are chosen."""

    method: Literal["collocation", "adaptive", "monte_carlo"] = entry(
        "collocation",
        "Method",
        "Collocation is the published method and a quick look. The adaptive estimate is the one to put in a report. "
        "Monte Carlo is slow, and checks the other two.",
    )
    points: int = entry(5, "Points", "Collocation: values simulated of each random variable.", ge=3, le=9)
    variables: tuple[str, ...] | None = entry(
        None,
        "Random variables",
        "Those that vary; any other is held at its median. One that the loading leaves out is taken from the "
        "trajectories. Left out, they are those that the loading makes random.",
    )
    correlated: bool = entry(True, "Correlated", "Switch off to treat all the variables as independent.")
    precision: float = entry(
        0.1,
        "Precision",
        "Adaptive: stop when half the 90 % interval is this share of the probability; 0.1 for 10 %.",
        ge=0.005,
        le=1,
    )
    max_impacts: int = entry(
        300, "Most impacts", "Adaptive: stop after this many new impacts, whatever the precision.", ge=10, le=2000
    )
    samples: int = entry(1024, "Samples", "Monte Carlo: number of impacts.", ge=8, le=MOST_IMPACTS)
    seed: int = entry(
        0, "Seed", "Adaptive and Monte Carlo: the same seed repeats the same impacts.", ge=0, le=2**31 - 1
    )

    @field_validator("variables", mode="before")
    @classmethod
    def _known_variables(cls, names: Any) -> Any:
        names = VARIABLES if names == "all" else (names,) if isinstance(names, str) else names
        if not isinstance(names, list | tuple):
            return names
        for name in names:
            if name not in VARIABLES:
                nearest = difflib.get_close_matches(str(name).lower(), VARIABLES, n=1)
                cure = f"Did you mean '{nearest[0]}'?" if nearest else f"The variables are {', '.join(VARIABLES)}."
                raise InputError(f"{name!r} is not a variable. {cure}")
        return tuple(name for name in VARIABLES if name in names)


class ReportDetails(Section):
    """What the report's first page says about its origin."""

    project: str = entry("", "Project", "Name or number of the project.")
    client: str = entry("", "Client", "Whom the report is for.")
    author: str = entry("", "Author", "Who answers for the report.")
    logo: str = entry("", "Logo", "A PNG or JPEG file, relative to the study.")


class Study(Section):
    """The tables of a study file. Everything left out takes its default."""

    title: str = entry("", "Title", "Names the study in the window and the report.")
    fence_position: float | None = entry(
        None,
        "Fence position",
        "Where the centre of the net stands along the line, in the trajectory file's own positions. Left out, it is "
        "their median.",
        unit="m",
        ge=-1e8,
        le=1e8,
    )
    trajectories: TrajectorySource | None = entry(None, "Trajectories", "The file of blocks that cross the fence line.")
    loading: Loading = entry(Loading(), "Loading", "How blocks arrive. What is stated here wins over the file.")
    fence: Fence = entry(TreeFence(), "Fence", "The structure.")
    block: Block = entry(Block(), "Block", "Shape, density and friction of the blocks.")
    ground: Ground | None = entry(None, "Ground", "The slope that block and net bear on. Without it they hang free.")
    solver: SolverSettings = entry(SolverSettings(), "Solver", "Numerical settings.")
    plan: Plan = entry(Plan(), "Plan", "How the impacts to simulate are chosen.")
    site: Site = entry(Site(), "Site", "How often blocks fall and how heavy they are, for yearly figures.")
    rating: Rating = entry(Rating(), "Rating", "A certified kit.")
    design: Design = entry(Design(), "Design", "The target and the design codes.")
    report: ReportDetails = entry(ReportDetails(), "Report", "Project, client, author and logo.")

    @field_validator("fence", mode="before")
    @classmethod
    def _tree_unless_stated(cls, fence: Any) -> Any:
        return {"type": "tree", **fence} if isinstance(fence, Mapping) else fence

    @model_validator(mode="after")
    def _check(self) -> Self:
        _ = self.setup  # checks the fence against its ground
        return self

    @property
    def setup(self) -> Setup:
        """The part that every impact shares."""
        return Setup(fence=self.fence, block=self.block, ground=self.ground, solver=self.solver)
