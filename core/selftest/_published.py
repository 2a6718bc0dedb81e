"""The published cases. Expected values were recomputed from each paper's inputs by a separate program."""

from collections.abc import Iterator
from pathlib import Path

from talusnet.core.risk import Design, Percentiles, Rating, Site, assess_risk
from talusnet.core.selftest._record import Check, near
from talusnet.core.study import Project, StudyResult, StudyStore, import_responses, plan_impacts, study_from_toml

_SPEEDS = (3.082, 4.461, 6.228, 8.696, 12.586)  # m/s
_RESPONSES = (-0.495, -0.516, -0.438, -0.258, 0.529)  # G at those speeds, from the paper's Table 4
_ONE_VARIABLE = """
title = "Talusnet self-test"
loading = { speed = { law = "lognormal", mean = 6.42, cov = 0.25 }, angle = 0, mass = 476 }
plan = { method = "collocation", points = 5 }
"""


def published_project() -> Project:
    return Project(study=study_from_toml(_ONE_VARIABLE))


def published_result(folder: Path, store: StudyStore | None = None) -> StudyResult:
    table = folder / "responses.csv"
    table.write_text("speed,G\n" + "".join(f"{v},{g}\n" for v, g in zip(_SPEEDS, _RESPONSES, strict=True)))
    return import_responses(published_project(), table, store)


def collocation(folder: Path) -> Iterator[Check]:
    speeds = sorted(impact.speed for impact in plan_impacts(published_project()))
    for number, (expected, found) in enumerate(zip(_SPEEDS, speeds, strict=True), start=1):
        yield near(f"speed {number} of the plan, m/s", expected, found, absolute=0.001)
    result = published_result(folder)
    yield near("failure probability, %", 1.844, 100 * result.failure_probability, relative=0.005)
    critical = result.median_critical
    yield near("critical speed, m/s", 10.413, (critical and critical.speed) or float("nan"), absolute=0.005)


def yearly_risk(folder: Path) -> Iterator[Check]:
    site = Site(
        event_rate=0.5,
        threshold_mass=1350,
        pareto_shape=1.1,
        surveyed_blocks=400,
        density=2700,
        max_return_period=500,
        speed=Percentiles(p95=14.27, p99=17.67),
        height=Percentiles(p95=0.43, p99=2.18),
    )
    # The fence that the paper's partial factors give, for a block of 20,563 kg and 1.2205 m radius.
    fence = Rating(energy_kj=0.5 * 20.563 * 14.27**2 * 1.932612, height=1.21 * 0.43 + 1.2205)
    published, direct = (assess_risk(site, fence, design) for design in (Design(variant="published"), Design()))
    assert published.annual_failure and direct.annual_failure  # both have a rating
    for quantity, expected, found in (
        ("yearly failure by energy, FORM", 0.00221, published.annual_failure.energy),
        ("yearly failure by energy, direct", 0.00212, direct.annual_failure.energy),
        ("yearly failure by height", 0.01503, direct.annual_failure.height),
        ("required energy, FORM, kJ", 9145, published.required.energy_kj),
        ("required energy, direct, kJ", 8867, direct.required.energy_kj),
        ("required height, m", 4.885, direct.required.height),
    ):
        yield near(quantity, expected, found, relative=0.005)
