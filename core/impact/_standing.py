"""Builds and settles each fence once, however many impacts and threads ask for it."""

from collections import OrderedDict
from dataclasses import replace
from threading import Event, Lock

import numpy as np

from talusnet.core.errors import InputError
from talusnet.core.fence import Scene, Structure, build_structure
from talusnet.core.impact._referee import cable_levels
from talusnet.core.impact._setup import Setup
from talusnet.core.solver import Simulation, settle

_KEPT = 4
_lock = Lock()
_settled: OrderedDict[object, Structure] = OrderedDict()


def fence_scene(setup: Setup) -> Scene:
    """Return the fence as built, before it sags under its own weight."""
    return build_structure(setup.fence, setup.ground).scene


def standing_fence(setup: Setup, cancelled: Event | None = None) -> Structure | None:
    """Return the fence at rest under its own weight, or None if cancelled."""
    key = (setup.fence, setup.ground)
    while not _lock.acquire(timeout=0.1):
        if cancelled is not None and cancelled.is_set():
            return None
    try:
        if key not in _settled:
            structure = at_rest(build_structure(setup.fence, setup.ground), cancelled)
            if structure is None:
                return None
            _check_stands(structure)
            _settled[key] = structure
            if len(_settled) > _KEPT:
                _settled.popitem(last=False)
        _settled.move_to_end(key)
        return _settled[key]
    finally:
        _lock.release()


def lowest_top(setup: Setup) -> float:
    """Return `Impact.up` at the lowest point of the top cable, once the fence has sagged under its own weight."""
    structure = standing_fence(setup)
    assert structure is not None
    positions = structure.model.positions
    return min(cable_levels(structure, positions, x, setup.fence)[1] for x in positions[structure.top, 0])


def at_rest(structure: Structure, cancelled: Event | None) -> Structure | None:
    model = settle(structure.model, cancelled)
    return replace(structure, model=model, scene=replace(structure.scene, positions=model.positions)) if model else None


def _check_stands(structure: Structure) -> None:
    model = structure.model
    tension = Simulation(model, 1.0, vectorised=False).tie_states().tension
    overloaded = np.flatnonzero(~(tension <= model.of_ties([law.table[-1][1] for law in model.laws])))
    if len(overloaded):
        name = structure.members[model.tie_laws[overloaded[0]]].name
        raise InputError(
            f"A {name} is overloaded by the fence's own weight and pretension, before any impact. Give the cables more "
            "slack, shorten the span or strengthen that part.",
            field="fence",
        )
