"""The shipped tables of code factors and energy classes."""

import tomllib
from functools import cache
from typing import Any, Literal

from talusnet.core.risk._design import Design, EnergyClass
from talusnet.core.risk._result import Factor
from talusnet.resources import resource_path


@cache
def _table(name: str) -> dict[str, Any]:
    return tomllib.loads(resource_path("catalogues", f"{name}.toml").read_text(encoding="utf-8"))


def code_factor(design: Design, code: Literal["uni", "onr"], key: str, choice: str = "") -> Factor:
    """Return the factor that the study states, or else the shipped one for this `choice`."""
    shipped = _table("codes")[code][key]
    entered = getattr(getattr(design, code), key)
    return Factor(
        symbol=shipped["symbol"],
        name=shipped["name"] + (f" ({choice.replace('_', ' ')})" if choice and entered is None else ""),
        value=float((shipped["value"][choice] if choice else shipped["value"]) if entered is None else entered),
        unit=shipped.get("unit", ""),
        status=shipped["status"] if entered is None else "entered",
        source=_table("codes")["sources"][shipped["source"]] if entered is None else "Entered in this study",
        field=f"design.{code}.{key}",
    )


def frequency_class(event_rate: float) -> str:
    """Return the frequency class of ONR 24810."""
    return [name for name, start in _table("codes")["onr_frequency_classes"].items() if event_rate >= start][-1]


def energy_classes(design: Design) -> tuple[EnergyClass, ...]:
    """Return the EAD classes that this design uses, weakest first: its own, or else the shipped, unconfirmed ones."""
    return tuple(sorted(design.energy_classes or _shipped_classes(), key=lambda item: item.energy_kj))


@cache
def _shipped_classes() -> tuple[EnergyClass, ...]:
    return tuple(EnergyClass(**values) for values in _table("ead-classes")["classes"])


def smallest_class(design: Design, energy_kj: float, level: str = "MEL") -> tuple[str, float] | tuple[None, None]:
    """Return the name and the MEL of the smallest class with this energy at this level.

    The shipped table's top class has no upper limit, so its MEL is the least that serves.
    """
    for item in energy_classes(design):
        rated = item.energy_kj if level == "MEL" else item.service_energy_kj
        if rated is not None and rated >= energy_kj:
            return item.name, item.energy_kj
    if design.energy_classes:
        return None, None
    table = _table("ead-classes")
    return table["open_class"], energy_kj * (1 if level == "MEL" else table["mel_over_sel"])


def class_service_energy(design: Design, energy_kj: float) -> float | None:
    """Return the SEL of the highest class that a kit with this MEL reaches."""
    reached = [item for item in energy_classes(design) if item.energy_kj <= energy_kj]
    return reached[-1].service_energy_kj if reached else None
