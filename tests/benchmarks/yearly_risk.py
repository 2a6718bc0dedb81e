"""Time one assessment with its sizing, code checks and charts. The target is 0.2 s.

Each repeat has a new mass law, so nothing is served from a cache.
"""

import statistics
import sys
import time

import numpy as np

from talusnet.core.risk import Design, Element, Rating, Site, assess_risk

TARGET = 0.2  # s
LAW = {"event_rate": 0.5, "threshold_mass": 1350, "surveyed_blocks": 400, "max_return_period": 500}
STATED = {"speed": {"p95": 14.27, "p99": 17.67}, "height": {"p95": 0.43, "p99": 2.18}}


def main():
    rng = np.random.default_rng(0)
    rows = {"speeds": rng.lognormal(2.2, 0.3, 10**6), "heights": rng.lognormal(-0.5, 0.7, 10**6)}
    plain = Rating(energy_kj=3000, height=5)
    zoned, with_risk = (
        plain.changed("zones", "published"),
        Design(element=Element(exposure=0.01, full_damage_energy_kj=300)),
    )
    cases = {
        "design variant": (STATED, plain, Design(), {}),
        "published variant": (STATED, plain, Design(variant="published"), {}),
        "four zones and residual risk": (STATED, zoned, with_risk, {}),
        "the same on 1,000,000 rows": ({}, zoned, with_risk, rows),
    }
    slowest = 0.0
    for index, (name, (stated, rating, design, columns)) in enumerate(cases.items()):
        seconds = []
        for repeat in range(9):
            site = Site(**LAW, **stated, pareto_shape=1.1 + 0.01 * index + 0.001 * repeat)
            start = time.perf_counter()
            assess_risk(site, rating, design, **columns).tables()
            seconds.append(time.perf_counter() - start)
        slowest = max(slowest, statistics.median(seconds))
        print(f"{name:<30} median {1000 * statistics.median(seconds):4.0f} ms, slowest {1000 * max(seconds):4.0f} ms")
    return int(slowest >= TARGET)


if __name__ == "__main__":
    sys.exit(main())
