"""How figures are written in checks, tables and warnings."""

import math


def number(value: float | None, digits: int = 4) -> str:
    """Return `value` to about `digits` significant figures, with every whole digit kept."""
    if value is None:
        return "–"
    if value and not 1e-3 <= abs(value) < 1e12:
        return chance(value)
    return f"{value:,.0f}" if abs(value) >= 10 ** (digits - 1) else f"{float(f'{value:.{digits}g}'):,g}"


def at_least(value: float, unit: str) -> str:
    """Return a required energy or height, rounded up so that a fence built to the printed figure is enough."""
    decimals = 2 if unit == "m" or value < 10 else 1 if value < 100 else 0
    return f"{math.ceil(round(value * 10**decimals, 6)) / 10**decimals:,.{decimals}f} {unit}"


def chance(value: float | None) -> str:
    """Return a probability or a rate to three figures, such as 0.0172 or 2.12e-3."""
    if value is None:
        return "–"
    if not value or not math.isfinite(value) or 0.01 <= value < 1000:
        return f"{value:#.3g}".rstrip(".") if 0 < value < 1 else f"{value:.3g}"
    mantissa, exponent = f"{value:.2e}".split("e")
    return f"{mantissa}e{int(exponent)}"


def verdict(passes: bool | None) -> str:
    return {True: "passes", False: "FAILS", None: "incomplete"}[passes]
