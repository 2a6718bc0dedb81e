"""Reads a survey of fallen blocks from a table."""

from os import PathLike
from pathlib import Path
from typing import Literal

import numpy as np

from talusnet.core.errors import InputError
from talusnet.core.risk._site import HEAVIEST, Survey
from talusnet.core.trajectories import NumericColumns, read_columns

_SIDES = (("length", "width", "height"), ("length", "width", "thickness"), ("a", "b", "c"), ("d1", "d2", "d3"))
_MOTION = ("speed", "vx", "energy", "total_energy")
_UNITS = {"mass": ("kg", "t", "g", "lb", "kN"), "volume": ("m3", "l", "ft3"), "side": ("m", "cm", "mm", "ft", "in")}


def read_survey(
    path: str | PathLike[str], *, density: float = 2700.0, quantity: Literal["mass", "volume"] | None = None
) -> Survey:
    """Return the blocks of a table that has a column of mass, one of volume, or three of side lengths.

    Units come from the header, and are kg, m³ and m otherwise. `quantity` says what a lone column holds when its header
    does not; without it such a file raises `InputError` with the field "quantity". Blank rows are passed over.
    """
    file = Path(path)
    sides = dict.fromkeys(name for names in _SIDES for name in names)
    table = read_columns(file, optional=("mass", "volume", *sides, *_MOTION))
    if any(name in table.values for name in _MOTION):
        raise InputError(
            "This table gives speeds or energies, so it holds simulated blocks, not surveyed ones. "
            "Import it as trajectories, or remove those columns.",
            path=file,
        )
    names, kind = _choose(table, quantity, file)
    for name in names:
        if table.units[name] not in (None, *_UNITS[kind]):
            raise InputError(
                f"The unit {table.units[name]!r} of column {name!r} is not known. Use {', '.join(_UNITS[kind])}.",
                path=file,
            )
    cells = np.array([table.si(name) for name in names])
    filled = ~np.isnan(cells).all(axis=0)
    with np.errstate(over="ignore", invalid="ignore"):
        masses = cells.prod(axis=0) * (1 if kind == "mass" else density)
    for row in np.flatnonzero(filled & ~((cells > 0).all(axis=0) & (masses > 0) & (masses <= HEAVIEST))):
        raise InputError(
            f"A block's {kind} is missing, not above zero, or impossibly large. Correct or remove this row.",
            path=file,
            line=int(table.lines[row]),
        )
    if filled.sum() < 2:
        raise InputError("A survey needs at least two blocks. Add the others.", path=file)
    how = {"mass": "", "volume": f" (volumes at {density:g} kg/m³)", "side": f" (boxes at {density:g} kg/m³)"}[kind]
    return Survey(masses=tuple(float(f"{mass:.7g}") for mass in masses[filled]), name=file.name + how)


def _choose(table: NumericColumns, quantity: str | None, file: Path) -> tuple[tuple[str, ...], str]:
    for kind in [quantity] if quantity else ["mass", "volume"]:
        if kind in table.values and not np.isnan(table.values[kind]).all():
            return (kind,), kind
    for names in _SIDES:
        if all(name in table.values for name in names):
            return names, "side"
    if len(table.names) > 1:
        raise InputError(
            f"No column gives the blocks' size; the columns are {', '.join(table.names[:12])}. "
            "Head one 'mass' or 'volume', or three 'length', 'width' and 'height'.",
            path=file,
        )
    name = next(iter(table.values))
    if kind := quantity or next((key for key in ("mass", "volume") if table.units[name] in _UNITS[key]), ""):
        return (name,), kind
    raise InputError(
        "The column does not say whether it holds kg or m³. Head it 'mass' or 'volume'.", path=file, field="quantity"
    )
