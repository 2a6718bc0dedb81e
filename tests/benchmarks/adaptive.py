"""The adaptive estimator on responses whose failure probability is known.

python tests/benchmarks/adaptive.py [--seeds 20] [NAME ...]
"""

import argparse
import time
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.stats import norm, qmc

from talusnet.core.reliability import adaptive_failure_probability


@dataclass(frozen=True)
class Problem:
    response: Callable[[np.ndarray], np.ndarray]
    dimension: int
    max_calls: int
    truth: float | None = None  # None: integrated below

    def probability(self):
        """Integrate on two million quasi-random points, spread wider than the law to resolve its tails."""
        if self.truth is not None:
            return self.truth
        spread = 1.5
        points = spread * norm.ppf(qmc.Sobol(self.dimension, rng=1).random_base2(21) + 2.0**-31)
        weights = spread**self.dimension * np.exp(-(1 - spread**-2) * (points**2).sum(axis=1) / 2)
        return float(np.mean(weights * (self.response(points) > 0)))


def scatter(x, salt=0.0):
    """Standard normal noise that is a function of the point, as the chaos of a tearing net is."""
    return norm.ppf((np.sin(x @ (12.9898 + 7.233 * np.arange(x.shape[1])) + salt) * 43758.5453) % 1 * 0.9998 + 1e-4)


def four_branch(x, k=6.0):
    along, across = (x[:, 0] + x[:, 1]) / np.sqrt(2), x[:, 0] - x[:, 1]
    return -np.minimum(3 + 0.1 * across**2 - np.abs(along), k / np.sqrt(2) - np.abs(across))


def jump(margin):
    return np.where(margin > 0, 0.25 + 0.5 * np.tanh(margin), -0.25 + 0.25 * np.tanh(margin / 2))


def fence_like(margin, x):
    """A catch says nothing of how near the limit was; a breach leaves with what energy remains."""
    rebound = -np.abs(0.3 + 0.1 * np.sin(2 * x[:, -1]) + 0.05 * scatter(x, 1.0))
    return np.where(margin > 0, np.sqrt(1.05 - np.exp(-0.5 * np.abs(margin))), rebound)


def curved(x):
    return x[:, 0] - (2.1 + 0.35 * x[:, 1] - 0.08 * x[:, 1] ** 2)


def curved_6(x):
    return 0.8 * x[:, 0] + 0.5 * x[:, 2] - 0.3 * x[:, 1] + 0.08 * x[:, 3] ** 2 + 0.1 * x[:, 1] * x[:, 4] - 2.2


def slides_under(x):
    return np.minimum(x[:, 1] - 1.2, -0.8 - x[:, 0])


def oscillator(x):
    means, deviations = [1, 1, 0.1, 0.5, 1, 1], [0.05, 0.1, 0.01, 0.05, 0.2, 0.2]
    mass, first, second, limit, force, duration = (means + x * deviations).T
    frequency = np.sqrt(np.abs(first + second) / mass)
    return np.abs(2 * force / (mass * frequency**2) * np.sin(frequency * duration / 2)) - 3 * limit


def two_modes_4(x):
    return np.maximum(0.8 * x[:, 0] + 0.6 * x[:, 2] - 2.3, -0.9 * x[:, 3] + 0.4 * x[:, 1] - 2.4)


PROBLEMS = {
    "four-branch": Problem(four_branch, 2, 200, 4.45733e-3),
    "jump": Problem(lambda x: jump(curved(x)), 2, 60, 3.0456e-2),
    "four-branch-jump": Problem(lambda x: jump(four_branch(x, 7.0)), 2, 120),
    "pass-or-fail": Problem(lambda x: np.sign(curved(x)), 2, 60, 3.0456e-2),
    "wavy": Problem(
        lambda x: (x[:, 0] + 1.5) ** 2 * (x[:, 1] + 1.5) / 20 + (x[:, 1] + 1.5) / 5 - np.sin(2.5 * (x[:, 0] + 1.5)) - 2,
        2,
        100,
    ),
    "noisy-limit": Problem(lambda x: fence_like(curved(x) + 0.15 * scatter(x), x), 2, 100),
    "very-noisy": Problem(lambda x: np.sign(x[:, 0] - 2 + 0.3 * scatter(x)), 2, 100),
    "hidden-region": Problem(lambda x: fence_like(np.maximum(curved(x), slides_under(x)), x), 2, 100),
    "island": Problem(lambda x: jump(np.maximum(x[:, 0] - 2.5, 0.7 - np.hypot(x[:, 0] + 1.5, x[:, 1] - 1))), 2, 100),
    "even-odds-3": Problem(lambda x: fence_like(x[:, 0] + 0.5 * np.sin(x[:, 1]) - 0.3 * x[:, 2], x), 3, 100, 0.5),
    "rare-jump-3": Problem(lambda x: jump(x.sum(axis=1) / np.sqrt(3) - 3.719), 3, 100, 1e-4),
    "two-modes-4": Problem(lambda x: fence_like(two_modes_4(x), x), 4, 200),
    "series-4": Problem(two_modes_4, 4, 150),
    "oscillator-6": Problem(oscillator, 6, 150),
    "rare-6": Problem(lambda x: np.exp(0.4 * x.sum(axis=1) / np.sqrt(6)) - np.exp(0.4 * 3.719), 6, 150, 1e-4),
    "jump-6": Problem(lambda x: jump(curved_6(x)), 6, 150),
    "noisy-6": Problem(lambda x: fence_like(curved_6(x) + 0.15 * scatter(x), x), 6, 300),
    "hidden-6": Problem(lambda x: fence_like(np.maximum(curved_6(x), slides_under(x[:, 4:])), x), 6, 300),
    "one-variable": Problem(lambda x: fence_like(np.maximum(x[:, 0] - 1.8, -2.4 - x[:, 0]), x), 1, 40),
    "no-failure": Problem(lambda x: fence_like(-np.ones(len(x)), x), 2, 60, 0.0),
}


def measure(name, seeds):
    problem = PROBLEMS[name]
    truth, start = problem.probability(), time.process_time()
    runs = [
        adaptive_failure_probability(problem.response, problem.dimension, seed=seed, max_calls=problem.max_calls)
        for seed in range(seeds)
    ]
    calls = [run.calls for run in runs]
    per_call = (time.process_time() - start) / sum(calls)
    held = sum(run.interval[0] <= truth <= run.interval[1] for run in runs)
    if truth:
        errors = np.array([100 * (run.probability / truth - 1) for run in runs])
        width = np.median([50 * np.ptp(run.interval) / truth for run in runs])
        accuracy = f"{np.median(np.abs(errors)):.1f} % | {max(errors, key=abs):+.1f} % | ±{width:.1f} %"
    else:
        accuracy = f"| | below {np.median([run.interval[1] for run in runs]):.1e}"
    size = f"{problem.dimension} | {truth:.3g} | {np.median(calls):g} of {problem.max_calls}"
    print(f"| {name} | {size} | {accuracy} | {held}/{seeds} | {1000 * per_call:.0f} |", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", default=list(PROBLEMS), metavar="NAME", help=", ".join(PROBLEMS))
    parser.add_argument("--seeds", type=int, default=20, help="runs of each problem")
    arguments = parser.parse_args()
    print("| Problem | Variables | Pf | Calls | Median error | Worst | Interval | Holds Pf | CPU ms a call |")
    print("|---" * 9 + "|")
    for name in arguments.names:
        measure(name, arguments.seeds)
