"""Solves the shipped reference cases, and sets the results beside Yade's (docs/verification.md)."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from talusnet.core.solver._case_run import solve_case
from talusnet.resources import resource_path

CASES = ("link-cycle", "panel-stop-small", "panel-stop-large", "panel-oblique", "panel-perforate-large", "fence-stop")
# Key, absolute and relative tolerance: several times what Yade's own result moves by with its step.
_STOPPED = (("G", 0.005, 0), ("max_penetration", 0, 0.005), ("peak_force", 0, 0.01), ("broken_links", 0, 0))
_PERFORATED = (
    ("G", 0.015, 0),
    ("penetration_at_peak_force", 0, 0.02),
    ("peak_force", 0, 0.03),
    ("broken_links", 0, 0.3),
)


@dataclass(frozen=True, kw_only=True)
class CaseCheck:
    """One figure of one case, in SI units."""

    case: str
    quantity: str
    expected: float
    found: float
    tolerance: str
    passed: bool


def verify_cases(cases: Sequence[str] = CASES) -> Iterator[CaseCheck]:
    """Solve each case on the default path, a few seconds in all, and yield its checks."""
    for case in cases:
        folder = resource_path("verification", case)
        theirs, ours = json.loads((folder / "result.json").read_text(encoding="utf-8")), solve_case(folder)
        if "G" in theirs:
            for key, absolute, relative in _PERFORATED if theirs["G"] > 0 else _STOPPED:
                yield _check(case, key, theirs[key], ours[key], absolute, relative)
        else:
            for link, forces in enumerate(zip(theirs["peak_force"], ours["peak_force"], strict=True)):
                yield _check(case, f"peak_force of link {link}", *forces, 0, 1e-6)
            yield _check(case, "broken_links", theirs["broken_links"], ours["broken_links"], 0, 0)


def _check(case: str, key: str, expected: float, found: float, absolute: float, relative: float) -> CaseCheck:
    return CaseCheck(
        case=case,
        quantity=key.replace("_", " "),
        expected=expected,
        found=found,
        tolerance=f"{100 * relative:g} %" if relative else f"{absolute:g}" if absolute else "exact",
        passed=abs(found - expected) <= absolute + relative * abs(expected),
    )
