"""The law of one variable. Only scipy.special is used, since scipy.stats takes half a second to import."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

# Standard normal values are held within this, so that no law returns an infinity.
REACH = 8.0
GRID = np.linspace(-REACH, REACH, 3201)
GRID_WEIGHTS = np.exp(-(GRID**2) / 2) / np.exp(-(GRID**2) / 2).sum()


def normal_score(below: np.ndarray, above: np.ndarray) -> np.ndarray:
    """Return the standard normal value with these probabilities on each side, from the one that keeps its digits."""
    return np.where(below < above, special.ndtri(below), -special.ndtri(above))


def solve_increasing(function: Callable[[float], float], low: float, high: float) -> float:
    """Return the zero of an increasing function by bisection, or the end nearest to it."""
    for _ in range(60):
        middle = (low + high) / 2
        low, high = (middle, high) if function(middle) < 0 else (low, middle)
    return (low + high) / 2


class Marginal(ABC):
    """The probability law of one variable. `law` is its name in a study."""

    law: str

    def __init__(self, mean: float, std: float) -> None:
        self.mean = float(mean)
        self.std = float(std)

    @abstractmethod
    def from_standard(self, score: np.ndarray) -> np.ndarray:
        """Return the values that are exceeded as often as the standard normal values `score`."""

    @abstractmethod
    def to_standard(self, values: np.ndarray) -> np.ndarray:
        """Undo `from_standard`. Values that the law cannot give come out infinite."""

    def quantile(self, probability: ArrayLike) -> np.ndarray:
        """Return the values below which lies `probability`."""
        return self.from_standard(np.clip(special.ndtri(np.asarray(probability, float)), -REACH, REACH))

    def cdf(self, values: ArrayLike) -> np.ndarray:
        """Return the probability below `values`."""
        return special.ndtr(self.to_standard(np.asarray(values, float)))

    def pdf(self, values: ArrayLike) -> np.ndarray:
        """Return the density at `values`, for drawing: that of an empirical law is smoothed."""
        step = (0.15 if self.law == "empirical" else 1e-5) * (self.std or 1.0)
        values = np.asarray(values, float)
        return (self.cdf(values + step) - self.cdf(values - step)) / (2 * step)

    def misfit(self, values: ArrayLike) -> float:
        """Return the upper-tail Anderson-Darling statistic of a sample, over its size. Smaller fits better."""
        sample = np.sort(finite(values))
        size = len(sample)
        below = np.minimum(self.cdf(sample), 1 - 0.01 / size**2)
        weights = 2 - (2 * np.arange(1, size + 1) - 1) / size
        return float(0.5 - 2 * below.mean() - np.mean(weights * np.log1p(-below)))

    def tail_shortfall(self, values: ArrayLike) -> float:
        """Return the share by which the law understates the sample's 99th percentile; negative if it overstates it."""
        sample = finite(values)
        seen = float(np.quantile(sample, 0.99))
        return float(seen - self.quantile(0.99)) / (max(abs(seen), float(sample.std())) or 1.0)

    def __str__(self) -> str:
        if self.std == 0:
            return f"fixed at {self.mean:.4g}"
        spread = f"CoV {self.std / self.mean:.3g}" if self.mean > self.std / 3 else f"standard deviation {self.std:.3g}"
        return f"{'Weibull' if self.law == 'weibull' else self.law}, mean {self.mean:.4g}, {spread}"


def finite(values: ArrayLike) -> np.ndarray:
    """Return the values that are not missing."""
    sample = np.asarray(values, float).ravel()
    return sample[np.isfinite(sample)]


class Fixed(Marginal):
    law = "fixed"

    def __init__(self, value: float) -> None:
        super().__init__(value, 0.0)

    def from_standard(self, score: np.ndarray) -> np.ndarray:
        return np.full(np.shape(score), self.mean)

    def to_standard(self, values: np.ndarray) -> np.ndarray:
        return np.where(values == self.mean, 0.0, np.copysign(np.inf, values - self.mean))


class Normal(Marginal):
    law = "normal"

    def from_standard(self, score: np.ndarray) -> np.ndarray:
        return self.mean + self.std * score

    def to_standard(self, values: np.ndarray) -> np.ndarray:
        return (values - self.mean) / self.std


class Lognormal(Marginal):
    law = "lognormal"

    def __init__(self, mean: float, std: float) -> None:
        super().__init__(mean, std)
        self._sigma = math.sqrt(math.log1p((std / mean) ** 2))
        self._mu = math.log(mean) - self._sigma**2 / 2

    def from_standard(self, score: np.ndarray) -> np.ndarray:
        return np.exp(self._mu + self._sigma * score)

    def to_standard(self, values: np.ndarray) -> np.ndarray:
        with np.errstate(divide="ignore"):
            return (np.log(np.maximum(values, 0)) - self._mu) / self._sigma


class Gamma(Marginal):
    law = "gamma"

    def __init__(self, mean: float, std: float) -> None:
        super().__init__(mean, std)
        self._shape, self._scale = (mean / std) ** 2, std**2 / mean

    def from_standard(self, score: np.ndarray) -> np.ndarray:
        tail, upper = special.ndtr(-np.abs(score)), np.asarray(score) > 0
        values = np.empty(np.shape(score))
        values[upper] = special.gammainccinv(self._shape, np.asarray(tail)[upper])
        values[~upper] = special.gammaincinv(self._shape, np.asarray(tail)[~upper])
        return self._scale * values

    def to_standard(self, values: np.ndarray) -> np.ndarray:
        scaled = np.maximum(values, 0) / self._scale
        return normal_score(special.gammainc(self._shape, scaled), special.gammaincc(self._shape, scaled))


class Weibull(Marginal):
    law = "weibull"

    def __init__(self, mean: float, std: float) -> None:
        super().__init__(mean, std)
        target = math.log1p((std / mean) ** 2)
        self._power = solve_increasing(lambda p: math.lgamma(1 + 2 * p) - 2 * math.lgamma(1 + p) - target, 0.0, 50.0)
        self._scale = mean / math.gamma(1 + self._power)  # the power is one over the shape

    def from_standard(self, score: np.ndarray) -> np.ndarray:
        return self._scale * (-special.log_ndtr(-score)) ** self._power

    def to_standard(self, values: np.ndarray) -> np.ndarray:
        with np.errstate(over="ignore"):
            hazard = (np.maximum(values, 0) / self._scale) ** (1 / self._power)
        return normal_score(-np.expm1(-hazard), np.exp(-hazard))


class Uniform(Marginal):
    law = "uniform"

    @classmethod
    def between(cls, low: float, high: float) -> "Uniform":
        return cls((low + high) / 2, (high - low) / math.sqrt(12))

    def from_standard(self, score: np.ndarray) -> np.ndarray:
        return self.mean + math.sqrt(12) * self.std * (special.ndtr(score) - 0.5)

    def to_standard(self, values: np.ndarray) -> np.ndarray:
        return special.ndtri(np.clip(0.5 + (values - self.mean) / (math.sqrt(12) * self.std), 0, 1))

    def __str__(self) -> str:
        half = math.sqrt(3) * self.std
        return f"uniform from {round(self.mean - half, 9) + 0:.4g} to {round(self.mean + half, 9) + 0:.4g}"


class Empirical(Marginal):
    """The sample's own quantiles, joined by straight lines. A repeated value keeps its share."""

    law = "empirical"

    def __init__(self, sample: np.ndarray) -> None:
        super().__init__(sample.mean(), sample.std())
        self._sorted = np.sort(sample)
        self._levels = (np.arange(len(sample)) + 0.5) / len(sample)

    def from_standard(self, score: np.ndarray) -> np.ndarray:
        return np.interp(special.ndtr(score), self._levels, self._sorted)

    def to_standard(self, values: np.ndarray) -> np.ndarray:
        # Interpolating from each end finds both edges of a repeated value; it maps to the middle of its share.
        upper = np.interp(values, self._sorted, self._levels, left=0, right=1)
        lower = np.interp(-values, -self._sorted[::-1], self._levels[::-1], left=1, right=0)
        return special.ndtri((upper + lower) / 2)


class Truncated(Marginal):
    """A law given that its value lies between `low` and `high`."""

    def __init__(self, whole: Marginal, low: float, high: float) -> None:
        self.law, self._whole = whole.law, whole
        self._below, self._above = shares_outside(whole, low, high)
        self._kept = 1 - self._below - self._above
        values = self.from_standard(GRID)
        mean = GRID_WEIGHTS @ values
        super().__init__(mean, math.sqrt(GRID_WEIGHTS @ (values - mean) ** 2))

    def from_standard(self, score: np.ndarray) -> np.ndarray:
        below, above = self._below + self._kept * special.ndtr(score), self._above + self._kept * special.ndtr(-score)
        return self._whole.from_standard(normal_score(below, above))

    def to_standard(self, values: np.ndarray) -> np.ndarray:
        score = self._whole.to_standard(values)
        below, above = special.ndtr(score) - self._below, special.ndtr(-score) - self._above
        return normal_score(np.clip(below / self._kept, 0, 1), np.clip(above / self._kept, 0, 1))

    def __str__(self) -> str:
        return f"{self._whole}, truncated"


def shares_outside(law: Marginal, low: float, high: float) -> tuple[float, float]:
    """Return the probabilities below `low` and above `high`."""
    scores = law.to_standard(np.array([low, high]))
    return float(special.ndtr(scores[0])), float(special.ndtr(-scores[1]))


BY_MOMENTS: dict[str, Callable[[float, float], Marginal]] = {
    kind.law: kind for kind in (Normal, Lognormal, Gamma, Weibull, Uniform)
}
POSITIVE_LAWS = ("lognormal", "gamma", "weibull")
