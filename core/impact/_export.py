"""Writes an impact as a case that another solver can run."""

from dataclasses import replace
from os import PathLike
from pathlib import Path

import numpy as np

from talusnet.core.errors import InputError
from talusnet.core.impact._launch import is_small, launch
from talusnet.core.impact._run import ROW_INTERVAL
from talusnet.core.impact._setup import Impact, Setup
from talusnet.core.impact._standing import standing_fence
from talusnet.core.solver import safe_step, write_case


def export_case(setup: Setup, impact: Impact, folder: str | PathLike[str], *, duration: float = 1.0) -> tuple[str, ...]:
    """Write the settled fence and the block to `folder`, and return what the format could not hold."""
    for field, unfit in (
        ("fence.type", setup.fence.type != "tree"),
        ("ground", setup.ground),
        ("block.shape", setup.block.shape != "sphere"),
    ):
        if unfit:
            raise InputError(
                "A case holds links, free bars and a sphere, but no sliding rope, hinge, ground or faceted block. "
                "Export a tree fence with no ground, hit by a sphere.",
                field=field,
            )
    if not 0 < duration <= 60:
        raise InputError(f"The duration must be above 0 and at most 60 s; got {duration}.", field="duration")
    structure = standing_fence(setup)
    assert structure is not None
    model, warnings = launch(setup, structure, impact)
    warnings.append(
        "In a case the block touches nodes only, not the cables and bars between them, and wires have no "
        "internal damping."
    )
    if is_small(setup, structure, impact):
        warnings.append(
            "This block is small enough to need contact with the wires, so the case may let it slip through."
        )

    # The format allows one link for each pair of nodes. Where a cable doubles the selvedge, the cable, built
    # later, stays.
    _, last = np.unique(np.sort(model.links, axis=1)[::-1], axis=0, return_index=True)
    kept = np.sort(len(model.links) - 1 - last)
    if len(kept) < len(model.links):
        warnings.append("The selvedge is left out where a cable joins the same two nodes.")
    model = replace(
        model,
        links=model.links[kept],
        tie_laws=model.tie_laws[kept],
        rest_lengths=model.rest_lengths[kept],
        radii=np.full_like(model.radii, structure.model.radii.max()),
    )
    write_case(
        model,
        Path(folder),
        law_names=[member.name.replace(" ", "_") for member in structure.members],
        description=f"Tree-supported fence; {impact.mass:g} kg at {impact.speed:g} m/s and {impact.angle:g} degrees",
        dt=ROW_INTERVAL / float(np.ceil(ROW_INTERVAL / safe_step(model))),
        duration=duration,
        interval=ROW_INTERVAL,
    )
    return tuple(warnings)
