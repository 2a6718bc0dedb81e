"""What a reader must know before relying on a result: above all, the assumptions that could flatter the fence."""

import re
from collections.abc import Iterable, Iterator
from itertools import groupby

import numpy as np

from talusnet.core._values import values_of
from talusnet.core.impact import ImpactResult, Setup
from talusnet.core.study._project import Project

_MOST_FROM_IMPACTS = 6


def loading_assumptions(project: Project) -> Iterator[str]:
    """Yield what the choice of variables leaves out."""
    study, law, rows = project.study, project.loading, project.rows
    if (mass := law.fixed.get("mass")) is not None:
        heaviest = rows["mass"].max() if "mass" in rows else mass
        imported = f", although the imported ones reach {heaviest:.6g} kg" if heaviest > 1.01 * mass else ""
        yield f"Every block weighs {mass:.6g} kg{imported}. The result does not hold for blocks of other sizes."

    places = {"across": "along the fence", "up": "up the fence", "height": "up the fence"}
    if fixed := [name for name in places if name in law.fixed]:
        where = f"the same place {places[fixed[0]]}" if len(fixed) == 1 else "the same point of the net"
        if law.fixed.get("across") == 0 and law.fixed.get("up") == 0:
            where = "the centre of the net"
        yield f"Every block strikes {where}. A fence is usually weaker near its edges and ends."
    elif "across" in rows and study.fence_position is None:
        yield "The net is centred on the median of the imported positions. Set fence_position to place it elsewhere."

    if not study.plan.correlated and law.dimension > 1:
        yield "The variables are treated as independent, which can understate the failure probability."


def rotation_assumptions(project: Project) -> Iterator[str]:
    """Yield a warning if our solver lets the blocks' rotation do nothing."""
    study, crossings = project.study, project.crossings
    if not study.block.friction or project.loading.fixed.get("spin") == 0:
        reason = "The blocks do not spin" if study.block.friction else "The blocks slide on the net without friction"
        share = ""
        if crossings and crossings.total_energy_kj is not None and crossings.energy_kj is not None:
            rotation = 1 - np.sum(crossings.energy_kj) / max(np.sum(crossings.total_energy_kj), 1e-12)
            share = f" ({100 * rotation:.0f} % of their energy in the trajectories)" if rotation > 0.005 else ""
        yield f"{reason}, so their rotation{share} does not load the fence."


def impact_warnings(results: Iterable[ImpactResult]) -> Iterator[str]:
    """Yield what the simulated impacts themselves reported, the commonest first."""
    alike: dict[str, list[str]] = {}
    for result in results:
        for warning in result.warnings:
            alike.setdefault(re.sub(r"[\d.]+", "#", warning), []).append(warning)
    for texts in sorted(alike.values(), key=len, reverse=True)[:_MOST_FROM_IMPACTS]:
        yield f"In {len(texts)} impact{'s' * (len(texts) > 1)}: {texts[0]}"


def model_assumptions(setup: Setup) -> Iterator[str]:
    """Yield what the model of the fence rests on."""
    if setup.ground is None:
        yield "The fence hangs free, with no ground for the block or the net to bear on."
    if calibrated := _marked(setup, "calibrated"):
        yield f"Calibrated on published results, not measured on this fence: {calibrated}."
    if unconfirmed := _marked(setup, "unconfirmed"):
        yield f"Defaults that no source confirms; check them against the real fence: {unconfirmed}."
    yield (
        "Each impact meets an undamaged fence on supports that never give way. The model has been compared with "
        "other simulations, not with physical tests, and no interval covers its error."
    )


def _marked(setup: Setup, basis: str) -> str:
    """Return the labels of the values of that basis, table by table."""
    marked = (value for value in values_of(setup) if value.basis == basis)
    tables = groupby(marked, lambda value: value.table)
    return "; ".join(f"{table} ({', '.join(value.label for value in values)})" for table, values in tables)
