"""The failure probability against one input of the fence, and the value that meets a target."""

import difflib
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import groupby
from typing import Any

import numpy as np

from talusnet.core._schema import FieldFacts, Section
from talusnet.core._words import percent
from talusnet.core.errors import InputError
from talusnet.core.risk import Table
from talusnet.core.study._project import Project
from talusnet.core.study._questions import SweepQuestion
from talusnet.core.study._result import StudyResult
from talusnet.core.study._run import Listener, Progress, simulate_study
from talusnet.core.study._simulator import Simulator
from talusnet.core.study._study import Study


@dataclass(frozen=True, kw_only=True)
class SweptInput:
    """A number of the study that a sweep can vary."""

    label: str  # with its table: "Mesh: Wire diameter"
    unit: str
    value: float  # as the study has it
    lowest: float | None
    highest: float | None


@dataclass(frozen=True, kw_only=True, eq=False)
class Sweep:
    """A whole result for each value of one input."""

    question: SweepQuestion
    input: SweptInput
    values: tuple[float, ...]  # rising
    results: tuple[StudyResult, ...]
    value: float | None  # the simulated value nearest the limit that meets the target; None without one
    warnings: tuple[str, ...]

    @property
    def headline(self) -> str:
        """The answer in a sentence."""
        target, name = self.question.target, self.input.label
        span = f"from {self.values[0]:g} to {self._quote(self.values[-1])}"
        if target is None:
            first, last = (percent(self.results[end].failure_probability) for end in (0, -1))
            return f"{name} {span} takes the failure probability from {first} to {last}."
        if self.value is None:
            return f"{name}: no value {span} meets the target of {percent(target)}."
        if all(_meets(result, self.question) for result in self.results):
            return f"{name}: every value {span} meets the target of {percent(target)}."
        result = self.results[self.values.index(self.value)]
        return (
            f"{name}: {self._quote(self.value)} meets the target of {percent(target)}, with a failure probability of "
            f"{percent(result.failure_probability)} (at most {percent(result.interval[1])})."
        )

    def _quote(self, value: float) -> str:
        return f"{value:g} {self.input.unit}".strip()

    def table(self) -> Table:
        """Return the runs written out."""
        rows = [
            (
                f"{value:g}",
                *map(percent, (result.failure_probability, *result.interval)),
                "–" if self.question.target is None else "yes" if _meets(result, self.question) else "no",
            )
            for value, result in zip(self.values, self.results, strict=True)
        ]
        heading = f"{self.input.label} ({self.input.unit})" if self.input.unit else self.input.label
        columns = (heading, "Failure probability", "At least", "At most", "Meets target")
        return Table(key="sweep", title="Failure probability for each value", columns=columns, rows=tuple(rows))

    def to_dict(self) -> dict[str, Any]:
        """Return the answer as plain JSON values."""
        points = [
            {"value": value, "failure_probability": result.failure_probability, "interval": list(result.interval)}
            for value, result in zip(self.values, self.results, strict=True)
        ]
        return {
            "headline": self.headline,
            "field": self.question.field,
            "target": self.question.target,
            "value": self.value,
            "points": points,
            "warnings": list(self.warnings),
        }


def sweepable_inputs(study: Study) -> dict[str, SweptInput]:
    """Return the numbers of the fence, the block and the ground, by their dotted paths."""
    return {
        path: SweptInput(label=label, unit=facts.unit, value=value, lowest=facts.lowest, highest=facts.highest)
        for path, label, facts, value in _numbers(study.setup, "", "")
        if not path.startswith("solver.")
    }


def _numbers(section: Section, prefix: str, table: str) -> Iterator[tuple[str, str, FieldFacts, float]]:
    for name, value in section:
        facts = section.facts(name)
        if isinstance(value, Section):
            yield from _numbers(value, f"{prefix}{name}.", "" if name == "fence" else f"{table}{facts.label}: ")
        elif isinstance(value, int | float) and not isinstance(value, bool):
            yield f"{prefix}{name}", f"{table}{facts.label}", facts, value


def sweep(project: Project, question: SweepQuestion, simulator: Simulator, listener: Listener) -> Sweep:
    path, swept = _find_input(project.study, question.field)

    def tidy(value: float) -> float:
        return round(value) if isinstance(swept.value, int) else float(f"{value:.4g}")

    def project_at(value: float) -> Project:
        return project.changed(path, value)

    first = list(dict.fromkeys(map(tidy, np.linspace(question.low, question.high, question.steps).tolist())))
    for value in first:
        project_at(value)  # refuses an impossible value before anything is simulated
    runs: dict[float, StudyResult] = {}
    expected = len(first) + (question.refinements if question.target else 0)

    def run(value: float) -> None:
        done = sum(len(result.impacts) for result in runs.values())

        def relay(state: Progress) -> None:
            each = done / len(runs) if runs else state.total
            total = done + max(state.done, round(each)) + round(each * (expected - len(runs) - 1))
            listener(replace(state, done=done + state.done, total=total))

        runs[value] = simulate_study(project_at(value), simulator, relay)

    for value in first:
        run(value)
    limit = _limit(runs, question)
    for _ in range(question.refinements):
        if limit is None or (middle := tidy(sum(limit) / 2)) in runs:
            break
        run(middle)
        limit = (middle, limit[1]) if _meets(runs[middle], question) else (limit[0], middle)

    values = tuple(sorted(runs))
    passing = [value for value in values if _meets(runs[value], question)]
    found = limit[0] if limit else min(passing, key=lambda value: abs(value - swept.value), default=None)
    return Sweep(
        question=question.changed("field", path),
        input=swept,
        values=values,
        results=tuple(runs[value] for value in values),
        value=found,
        warnings=tuple(_warnings(runs, question, found)),
    )


def _find_input(study: Study, field: str) -> tuple[str, SweptInput]:
    inputs = sweepable_inputs(study)
    for path in (field, f"fence.{field}"):
        if path in inputs:
            return path, inputs[path]
    nearest = [path for path in inputs if path.endswith(f".{field}")]
    nearest += difflib.get_close_matches(field, inputs, n=1, cutoff=0.5)
    cure = f"Did you mean '{nearest[0]}'?" if nearest else f"Choose one of {', '.join(inputs)}."
    raise InputError(f"{field!r} is not a number of this fence, block or ground. {cure}", field="field")


def _meets(result: StudyResult, question: SweepQuestion) -> bool:
    figure = result.interval[1] if question.judged_by == "upper_bound" else result.failure_probability
    return question.target is not None and figure <= question.target


def _stretches(runs: dict[float, StudyResult], question: SweepQuestion) -> list[list[float]]:
    """Return the values in order, split wherever the verdict changes."""
    return [list(group) for _, group in groupby(sorted(runs), lambda value: _meets(runs[value], question))]


def _limit(runs: dict[float, StudyResult], question: SweepQuestion) -> tuple[float, float] | None:
    """Return a value that meets the target and its neighbour that does not, at the edge of the widest that do."""
    stretches = _stretches(runs, question)
    passing = [stretch for stretch in stretches if _meets(runs[stretch[0]], question)]
    if not passing or len(stretches) == 1:
        return None
    place = stretches.index(max(passing, key=len))
    return (stretches[place][0], stretches[place - 1][-1]) if place else (stretches[0][-1], stretches[1][0])


def _warnings(runs: dict[float, StudyResult], question: SweepQuestion, found: float | None) -> Iterator[str]:
    if len(_stretches(runs, question)) > 2:
        yield "The target is met and missed more than once over this range. Read the whole curve before choosing."
    shown = min(runs) if found is None else found
    result = runs[shown]
    if found is not None and question.target is not None and result.interval[1] > question.target:
        yield (
            f"At {found:g} the estimate meets the target but the top of its interval, {percent(result.interval[1])}, "
            "does not. Leave a margin, or judge by the upper bound."
        )
    if result.method == "collocation" and result.variables:
        yield "Collocation moves in steps as the limit crosses its points. Size a fence with the adaptive method."
    for warning in result.warnings:
        if not warning.startswith("Collocation"):
            yield f"At {shown:g}: {warning}" if warning in result.estimate.warnings else warning
