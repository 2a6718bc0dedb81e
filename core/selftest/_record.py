"""What a self-test found, as text and as JSON."""

import textwrap
from collections import Counter
from dataclasses import asdict, dataclass
from enum import StrEnum
from itertools import groupby
from typing import Any

_SCOPE = (
    "These checks show that this copy of Talusnet computes on this machine what it is meant to. They do not show "
    "that the model suits a given fence or site: the manual's page on verification gives its limits."
)


class Verdict(StrEnum):
    PASSED = "passed"
    FAILED = "failed"
    NOT_RUN = "not run"


@dataclass(frozen=True, kw_only=True)
class Check:
    subject: str = ""
    quantity: str
    expected: float | str
    found: float | str
    tolerance: str = "exact"
    verdict: Verdict
    note: str = ""

    @property
    def cells(self) -> tuple[str, ...]:
        values = (value if isinstance(value, str) else f"{value:.6g}" for value in (self.expected, self.found))
        return (self.quantity, *values, self.tolerance, "FAILED" if self.verdict is Verdict.FAILED else self.verdict)


def verdict_of(passed: bool) -> Verdict:
    return Verdict.PASSED if passed else Verdict.FAILED


def equal(quantity: str, expected: float | str, found: float | str) -> Check:
    return Check(quantity=quantity, expected=expected, found=found, verdict=verdict_of(found == expected))


def near(quantity: str, expected: float, found: float, *, absolute: float = 0, relative: float = 0) -> Check:
    return Check(
        quantity=quantity,
        expected=expected,
        found=float(found),
        tolerance=f"{100 * relative:g} %" if relative else f"{absolute:g}",
        verdict=verdict_of(abs(found - expected) <= absolute + relative * abs(expected)),
    )


@dataclass(frozen=True, kw_only=True)
class Record:
    version: str
    date: str  # ISO 8601, local time with its offset
    machine: dict[str, str]
    instruction_set: str
    checks: tuple[Check, ...]

    @property
    def verdict(self) -> str:
        """Return "failed" if a check did, else "incomplete" if one could not run, else "passed"."""
        verdicts = {check.verdict for check in self.checks}
        return "failed" if Verdict.FAILED in verdicts else "passed" if verdicts == {Verdict.PASSED} else "incomplete"

    @property
    def headline(self) -> str:
        counts, total = Counter(check.verdict for check in self.checks), len(self.checks)
        if self.verdict == "failed":
            return f"FAILED: {counts[Verdict.FAILED]} of {total} checks. Do not rely on this copy of Talusnet."
        if self.verdict == "incomplete":
            return f"Incomplete: {counts[Verdict.PASSED]} checks passed, and {counts[Verdict.NOT_RUN]} could not run."
        return f"Passed: all {total} checks."

    @property
    def notes(self) -> list[str]:
        return [f"{check.subject}: {check.note}" for check in self.checks if check.note]

    def to_dict(self) -> dict[str, Any]:
        return {"verdict": self.verdict, **asdict(self)}

    def to_text(self) -> str:
        facts = {"version": self.version, "date": self.date, **self.machine, "instruction set": self.instruction_set}
        heading = ("Check", "Expected", "Found", "Tolerance", "Verdict")
        widths = [max(map(len, cells)) for cells in zip(heading, *(check.cells for check in self.checks), strict=True)]

        def line(cells: tuple[str, ...]) -> str:
            return "  " + "  ".join(cell.ljust(width) for cell, width in zip(cells, widths, strict=True)).rstrip()

        lines = ["Talusnet self-test", "", *(f"{name.capitalize():<17}{fact}" for name, fact in facts.items())]
        lines += ["", line(heading)]
        for subject, checks in groupby(self.checks, lambda check: check.subject):
            lines += [subject, *(line(check.cells) for check in checks)]
        for paragraph in (*self.notes, _SCOPE, self.headline):
            lines += ["", textwrap.fill(paragraph, 100)]
        return "\n".join(lines) + "\n"
