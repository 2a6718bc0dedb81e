"""What variables, methods and outcomes are called on screen."""

from talusnet.app.window import tr
from talusnet.core.impact import Mode
from talusnet.core.loading import Loading


def variable_name(name: str) -> str:
    return tr(Loading.facts(name).label)


def axis_title(name: str) -> str:
    """Return the name of a variable with what it is measured from, and its unit."""
    measured = {
        "angle": tr("Angle below the horizontal"),
        "across": tr("Across from the net's centre"),
        "up": tr("Up from the net's centre"),
        "height": tr("Height above the ground"),
    }
    return f"{measured.get(name, variable_name(name))} ({Loading.facts(name).unit})"


def method_name(method: str) -> str:
    return {"adaptive": tr("Adaptive"), "collocation": tr("Collocation"), "monte_carlo": tr("Monte Carlo")}[method]


def outcome_name(mode: Mode) -> str:
    text = tr(mode.label)
    return text[:1].upper() + text[1:]
