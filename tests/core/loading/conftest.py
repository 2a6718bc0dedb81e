import numpy as np
import pytest


@pytest.fixture(scope="session")
def rows():
    """Crossings with all that real ones have: a rolling group at one angle and height, a curved trend, one mass."""
    rng = np.random.default_rng(5)
    count = 4000
    rolling = rng.random(count) < 0.3
    fall = rng.gamma(4.0, 1.0, count) - 0.8
    speed = np.where(rolling, rng.normal(5.0, 0.2, count), np.hypot(rng.normal(5.0, 0.4, count), fall))
    angle = np.where(rolling, 38.0, np.degrees(np.arcsin(np.clip(fall / speed, -1, 1))))
    height = np.where(rolling, 0.0, rng.lognormal(-0.8, 0.3, count) * np.exp(-(((angle - 35) / 25) ** 2)))
    return {"speed": speed, "angle": angle, "height": height, "mass": 476 + 1e-5 * rng.normal(size=count)}
