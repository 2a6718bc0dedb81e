"""Numbers as they are written for people."""

import math


def percent(share: float) -> str:
    """Return a probability as a percentage with two significant figures, never rounded up to certainty."""
    if 0.99 < share < 1:
        return f"{math.floor(share * 1000) / 10:g} %"
    return f"{float(f'{100 * share:.2g}'):g} %" if not 0 < share < 1e-6 else "under 0.0001 %"
