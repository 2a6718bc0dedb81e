"""Names and units of what the panel shows: the loading's variables, and the energies."""

from collections.abc import Mapping

import numpy as np

from talusnet.app.window.widgets import tr
from talusnet.core.loading import Loading
from talusnet.core.trajectories import Crossings

ORDER = ("speed", "angle", "mass", "height", "energy_kj", "total_energy_kj", "up", "across", "plan_angle", "spin")


def name_of(quantity: str) -> str:
    if quantity in Loading.model_fields:
        return tr(Loading.facts(quantity).label)
    return {"energy_kj": tr("Energy"), "total_energy_kj": tr("Total energy"), "position": tr("Position")}[quantity]


def unit_of(quantity: str) -> str:
    if quantity in Loading.model_fields:
        return Loading.facts(quantity).unit
    return "m" if quantity == "position" else "kJ"


def heading_of(quantity: str) -> str:
    return f"{name_of(quantity)} ({unit_of(quantity)})"


def short(value: float) -> str:
    """Return three or more digits, with no exponent for the sizes that blocks have."""
    return f"{value:.0f}" if abs(value) >= 1000 else f"{round(value, 4) + 0:.3g}"


def blocks_in(crossings: Crossings) -> str:
    return tr("1 block") if len(crossings) == 1 else tr("{count:,} blocks").format(count=len(crossings))


def spread_out(columns: Mapping[str, np.ndarray], count: int) -> dict[str, np.ndarray]:
    """Return at most `count` of the rows, picked at random, since files are often sorted."""
    total = len(next(iter(columns.values())))
    rows = np.random.default_rng(0).choice(total, count, replace=False) if total > count else slice(None)
    return {name: values[rows] for name, values in columns.items()}
