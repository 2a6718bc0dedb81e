"""Sets collocation and the adaptive estimate beside a direct reference, on the real solver and the paper's study.

    python tests/benchmarks/reference_study.py [--save FILE.talus] [--small]

The reference is importance sampling with no surrogate: eight independent scrambled Sobol samples, drawn towards high
speeds, whose scatter gives its error. `--save` makes it resumable; `--small` only tries the script on a small fence.
"""

import argparse
import os
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
from scipy import stats

from talusnet.core.impact import Impact, simulate_impact
from talusnet.core.study import StudyStore, example_project, run_study

REPLICATES = 8
# Wider than the law itself, so that the weights stay bounded and slow blocks that fail are still sampled.
SPEED_SCORES = stats.norm(1.0, 1.3)


def reference(project, store, size):
    """Return the estimate of each replicate, with undecided impacts taken as failures, and the count of those."""
    law, setup = project.loading, project.study.setup

    def outcome(impact):
        result = store.impact(setup, impact)
        if result is None:
            store.add_impact(setup, result := simulate_impact(setup, impact))
        return result.mode.failed

    estimates, undecided = [], 0
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        for seed in range(REPLICATES):
            shares = stats.qmc.Sobol(law.dimension, rng=seed).random(size)
            points = stats.norm.ppf(shares)
            points[:, 0] = SPEED_SCORES.ppf(shares[:, 0])
            weights = stats.norm.pdf(points[:, 0]) / SPEED_SCORES.pdf(points[:, 0])
            columns = law.to_physical(points)
            impacts = [Impact(**{name: round(float(v[row]), 6) for name, v in columns.items()}) for row in range(size)]
            outcomes = list(pool.map(outcome, impacts))
            estimates.append(np.mean(weights * [failed is not False for failed in outcomes]))
            undecided += outcomes.count(None)
            print(f"  replicate {seed + 1}: {100 * estimates[-1]:.2f} %", flush=True)
    return np.array(estimates), undecided


def show(name, probability, interval, impacts):
    print(
        f"{name:<12} {100 * probability:.2f} % ({100 * interval[0]:.2f} to {100 * interval[1]:.2f}), {impacts} impacts"
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--save", type=Path)
    parser.add_argument("--small", action="store_true")
    arguments = parser.parse_args()
    project, size, budget = example_project("vaujany"), 128, 100
    if arguments.small:
        project, size, budget = project.changed("fence", {"tree_spacing": 4, "bar_offset": 0.5, "height": 1.5}), 4, 20
    path = arguments.save
    with (
        StudyStore()
        if not path
        else StudyStore.open(path)
        if path.exists()
        else StudyStore.create(path, project) as store
    ):
        # The adaptive run goes first, so that it does not start from the impacts of the other two.
        adaptive = run_study(project.changed("plan", {"method": "adaptive", "max_impacts": budget}), store)
        for name, result in (("Adaptive", adaptive), ("Collocation", run_study(project, store))):
            show(name, result.failure_probability, result.interval, len(result.impacts))
        estimates, undecided = reference(project, store, size)

    mean, error = estimates.mean(), stats.t.ppf(0.95, REPLICATES - 1) * stats.sem(estimates)
    show("Reference", mean, (mean - error, mean + error), REPLICATES * size)
    print(f"Its 90 % error is {100 * error / (mean or np.nan):.0f} %; {undecided} undecided impacts count as failed.")
    low, high = adaptive.interval
    print(f"The adaptive interval {'holds' if low <= mean <= high else 'DOES NOT hold'} the reference.")


if __name__ == "__main__":
    main()
