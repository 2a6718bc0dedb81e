"""Writes a model as a case, for another solver (docs/cases.md)."""

import json
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from talusnet.core.solver._model import Model


def write_case(
    model: Model,
    folder: Path,
    *,
    law_names: Sequence[str],
    description: str,
    dt: float,
    duration: float,
    interval: float,
) -> None:
    """The format holds nodes, links, free rigid bodies and a sphere; the caller sees that the model has no more."""
    block, contact = model.block, model.contact
    assert block is not None
    settings = {
        "description": description,
        "gravity": model.gravity,
        "damping": model.damping,
        "dt": dt,
        "duration": duration,
        "output_interval": interval,
        "impact_axis": [0, 0, 1],
        "block": {
            "mass": block.mass,
            "radius": block.radius,
            "position": block.position,
            "velocity": block.velocity,
            "angular_velocity": block.spin,
        },
        "contact": vars(contact),
        "laws": {name: vars(law) for name, law in zip(law_names, model.laws, strict=True)},
        "rigid_groups": [body.nodes.tolist() for body in model.bodies],
    }
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "case.json").write_text(json.dumps(settings, indent=1) + "\n", encoding="utf-8")
    nodes = np.column_stack([model.positions, model.masses, model.radii, model.fixed])
    np.savetxt(folder / "nodes.csv", nodes, "%.15g", ",", header="x,y,z,mass,radius,fixed", comments="")
    rows = zip(model.links.tolist(), model.tie_laws.tolist(), model.rest_lengths.tolist(), strict=True)
    lines = [f"{i},{j},{law_names[law]},{length:.15g}\n" for (i, j), law, length in rows]
    (folder / "links.csv").write_text("i,j,law,rest_length\n" + "".join(lines), encoding="utf-8")
