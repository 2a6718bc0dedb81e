"""Names and phrases that several chapters share."""

import math

from talusnet.core._words import percent
from talusnet.core.fence import Fence, RingNet
from talusnet.core.impact import Impact
from talusnet.core.loading import Loading
from talusnet.core.risk import Rating
from talusnet.core.study import StudyResult

METHODS = {"collocation": "collocation", "adaptive": "the adaptive method", "monte_carlo": "Monte Carlo"}
ANGLES = {
    "horizontal": "Angle below the horizontal",
    "fence_normal": "Angle below the fence's normal",
    "fence_plane": "Angle from the fence's plane",
}
_QUANTITIES = {
    "angle": (ANGLES["horizontal"], "°"),
    "across": ("Across from the net's centre", "m"),
    "up": ("Up from the net's centre", "m"),
    "height": ("Height above the ground", "m"),
    "energy_kj": ("Translational energy", "kJ"),
    "total_energy_kj": ("Energy with rotation", "kJ"),
    "position": ("Position along the line", "m"),
}


def name_and_unit(quantity: str) -> tuple[str, str]:
    """Return what a variable of the loading, or a quantity of the crossings, is called, and its unit."""
    return _QUANTITIES.get(quantity) or (Loading.facts(quantity).label, Loading.facts(quantity).unit)


def heading(quantity: str) -> str:
    return "{} ({})".format(*name_and_unit(quantity))


def describe_fence(fence: Fence) -> str:
    net = "Ring net" if isinstance(fence.mesh, RingNet) else "Hexagonal wire mesh"
    size = f"{fence.height:g} m high and {fence.net_length:g} m long"
    if fence.type == "tree":
        return f"{net}, {size}, on two cables between trees {fence.tree_spacing:g} m apart."
    return f"{net}, {size}, on {fence.modules + 1} hinged posts {fence.post_spacing:g} m apart."


def describe_rating(rating: Rating) -> str:
    figures = (("MEL", rating.energy_kj, "kJ"), ("height", rating.height, "m"))
    stated = ", ".join(f"{name} {value:,g} {unit}" for name, value, unit in figures if value)
    return f"{rating.name or 'Rated kit'}: {stated}." if stated else ""


def describe_impact(impact: Impact) -> str:
    across = f"{abs(impact.across):.2g} m from" if abs(impact.across) > 0.005 else "at"
    up = f"{abs(impact.up):.2g} m {'above' if impact.up > 0 else 'below'}" if abs(impact.up) > 0.005 else "at"
    return (
        f"{impact.mass:,.0f} kg at {impact.speed:.1f} m/s ({impact.energy_kj:,.{int(impact.energy_kj < 100)}f} kJ), "
        f"{abs(impact.angle):.0f}° {'below' if impact.angle >= 0 else 'above'} the horizontal, {across} mid-span and "
        f"{up} mid-height"
    )


def is_quick_look(result: StudyResult) -> bool:
    return result.method == "collocation" and bool(result.variables)


def is_bound(result: StudyResult) -> bool:
    """Whether no block was seen to get past, so that only the top of the interval may be quoted."""
    missed = result.by_outcome.keys() & {"H", "S"}
    return bool(result.variables) and not (result.estimate.failures or missed or math.isnan(result.failure_probability))


def quote_probability(result: StudyResult) -> str:
    """Return the failure probability per block, never without what it is worth."""
    low, high = map(percent, result.interval)
    if math.isnan(result.failure_probability):
        return "Not known: no impact reached an outcome."
    if not result.variables:
        outcome = "gets past" if result.failure_probability else "is stopped"
        return f"Not a probability: nothing varies in this study, and its one block {outcome}."
    short = "" if result.estimate.converged else " The run ended short of the precision asked for."
    if is_bound(result):
        worth = "A bound from a quick look" if is_quick_look(result) else "A bound"
        return f"Below {high}. {worth}: no failure was seen.{short}"
    if is_quick_look(result):
        return f"Between {low} and {high}. A quick look; its interpolation gives {percent(result.failure_probability)}."
    return f"{percent(result.failure_probability)}, with a 90 % interval of {low} to {high}.{short}"
