"""What an assessment finds, as plain values. Probabilities and rates are per year unless named otherwise."""

from dataclasses import dataclass
from typing import Literal

from talusnet.core.risk._format import at_least
from talusnet.core.risk._rating import Zone

Status = Literal["second-hand", "unconfirmed", "entered"]
Style = Literal["line", "dashed", "points"]


@dataclass(frozen=True, kw_only=True)
class Failure:
    """Probability that at least one block gets past the fence within a period."""

    energy: float
    height: float
    total: float  # the sum of the two, at most 1: an upper bound on either happening
    with_larger_blocks: float  # the total if every block beyond the largest gets past too
    interval: tuple[float, float] | None = None  # of the total, from that of a simulated probability


@dataclass(frozen=True, kw_only=True)
class Requirement:
    """The fence that just meets the target, and the partial factors that would have given it."""

    energy_kj: float
    height: float
    energy_target: float  # yearly probability allowed to each mode
    height_target: float
    energy_class: str | None  # the smallest EAD class that has this energy
    characteristic_mass: float  # kg, the 95th percentile
    energy_factor: float | None  # over ½ m95 v95²
    height_factor: float | None  # over h95 plus the block's radius
    trajectory_height_factor: float | None  # less the radius, over h95

    @property
    def label(self) -> str:
        """The energy and the height, rounded up."""
        return f"{at_least(self.energy_kj, 'kJ')}, {at_least(self.height, 'm')}"


@dataclass(frozen=True, kw_only=True)
class Capacity:
    """The resistance that the yearly figure rests on."""

    source: Literal["rating", "zones", "simulated_capacity", "simulated_probability"]
    label: str
    assumptions: tuple[str, ...]
    height: float
    energy_kj: float | None = None  # the rating, or the highest simulated critical energy
    fractions: tuple[float, ...] = (1.0,)  # of that energy, at each place of impact
    weights: tuple[float, ...] = (1.0,)  # the share of impacts at each
    zones: tuple[Zone, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Factor:
    """A value that a code prescribes. No shipped value has been read in the standard itself."""

    symbol: str
    name: str
    value: float
    unit: str
    status: Status
    source: str
    field: str  # the dotted study key that replaces it


@dataclass(frozen=True, kw_only=True)
class Step:
    """One line of a hand calculation."""

    name: str
    formula: str  # in symbols
    numbers: str  # the right-hand side with the values put in
    value: float
    unit: str


@dataclass(frozen=True, kw_only=True)
class Check:
    """A design action against a design resistance. The last three are None until the study gives what they need."""

    name: str
    rule: str
    unit: str
    governs: bool  # False for a check that is shown for information
    action: float | None
    resistance: float | None
    utilisation: float | None
    passes: bool | None
    missing: str = ""  # what to enter so that the check can be made


@dataclass(frozen=True, kw_only=True)
class CodeCheck:
    """A design code applied to the site, and to the rated kit if there is one."""

    code: str
    basis: str
    factors: tuple[Factor, ...]
    steps: tuple[Step, ...]
    checks: tuple[Check, ...]
    passes: bool | None  # None if no governing check fails but one could not be made
    level: Literal["MEL", "SEL"]
    required_energy_kj: float  # at that level
    required_height: float
    energy_class: str | None  # the smallest that passes
    class_energy_kj: float | None  # the MEL of that class
    compliant_failure: Failure | None  # yearly, of a fence of that class and the required height

    @property
    def label(self) -> str:
        """The energy and the height that the code asks for, rounded up."""
        return f"{at_least(self.required_energy_kj, 'kJ')} {self.level}, {at_least(self.required_height, 'm')}"


@dataclass(frozen=True, kw_only=True)
class KitResult:
    """A kit of the user's catalogue at this site."""

    name: str
    energy_kj: float
    height: float
    annual_failure: Failure
    meets_target: bool | None
    passes: dict[str, bool | None]  # by code


@dataclass(frozen=True, kw_only=True)
class ResidualRisk:
    """Expected yearly loss of the element at risk, in the unit of its value."""

    unit: str
    without_fence: float
    with_fence: float | None
    larger_blocks: float  # the loss from blocks beyond the largest, which neither figure above counts
    acceptable: float
    is_acceptable: bool | None  # of `with_fence`; None without it, or where a simulation leaves it open


@dataclass(frozen=True, kw_only=True)
class Series:
    name: str
    x: tuple[float, ...]
    y: tuple[float, ...]
    style: Style = "line"


@dataclass(frozen=True, kw_only=True)
class Chart:
    """A chart, ready for any plotting library."""

    title: str
    x_label: str
    y_label: str
    log_x: bool
    log_y: bool
    series: tuple[Series, ...]


@dataclass(frozen=True, kw_only=True)
class Table:
    """A table of text, ready to print. Cells may hold the user's own words, so show them as plain text."""

    key: str
    title: str
    columns: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]
    notes: tuple[str, ...] = ()
