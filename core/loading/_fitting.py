"""Laws fitted to a sample, by its mean and standard deviation."""

import numpy as np
from numpy.typing import ArrayLike

from talusnet.core.errors import InputError
from talusnet.core.loading._laws import BY_MOMENTS, POSITIVE_LAWS, Empirical, Fixed, Marginal, Uniform, finite

# A law that understates the 99th percentile by more than this flatters a fence.
TOLERATED_SHORTFALL = 0.02
# Fewer rows than this say too little about a tail to stand in for a law.
ROWS_FOR_A_TAIL = 200


def fit_law(values: ArrayLike, law: str = "best") -> Marginal:
    """Return the law named `law` fitted to `values`, or the best one. Missing values (NaN) are left out."""
    sample = finite(values)
    if not len(sample):
        raise InputError("There are no values to fit a law to.")
    if law == "fixed" or np.ptp(sample) <= 1e-6 * np.abs(sample).max():
        return Fixed(float(sample.mean() if np.ptp(sample) else sample[0]))
    if law == "best":
        return rank_laws(sample)[0]
    if law == "empirical":
        return Empirical(sample)
    if law == "uniform":
        return Uniform.between(sample.min(), sample.max())
    if law not in BY_MOMENTS:
        raise InputError(f"There is no law '{law}'. Choose best, fixed, empirical, {', '.join(BY_MOMENTS)}.")
    if law in POSITIVE_LAWS and sample.min() <= 0:
        raise InputError(
            f"A {law} law takes only positive values, but {np.count_nonzero(sample <= 0)} of the {len(sample)} are "
            "zero or negative. Choose the normal or the empirical law."
        )
    return BY_MOMENTS[law](sample.mean(), sample.std(ddof=1))


def rank_laws(values: ArrayLike) -> list[Marginal]:
    """Return every law that can take `values`, best first, by a measure of fit that weighs the upper tail most.

    The empirical law comes first when the sample is large and no formula follows it, and last otherwise.
    """
    sample = finite(values)
    empirical = fit_law(sample, "empirical")
    if empirical.std == 0:
        return [empirical]
    laws = [fit_law(sample, name) for name in BY_MOMENTS if name not in POSITIVE_LAWS or sample.min() > 0]
    # A uniform law denies anything beyond the sample, which a small sample cannot justify.
    laws.sort(key=lambda law: (law.law == "uniform" and len(sample) < ROWS_FOR_A_TAIL, law.misfit(sample)))
    if len(sample) >= ROWS_FOR_A_TAIL and (strays(laws[0], sample) or understates_tail(laws[0], sample)):
        return [empirical, *laws]
    return [*laws, empirical]


def strays(law: Marginal, sample: np.ndarray) -> bool:
    """Whether the cumulative curves of law and sample differ by over 0.05, and by more than chance would give."""
    levels = (np.arange(len(sample)) + 0.5) / len(sample)
    return bool(np.abs(law.cdf(np.sort(sample)) - levels).max() > max(0.05, 1.36 / np.sqrt(len(sample))))


def understates_tail(law: Marginal, sample: np.ndarray) -> bool:
    """Whether the sample's 99th percentile is clearly above the law's, and not by chance."""
    expected = 0.01 * len(sample)
    beyond = np.count_nonzero(sample > law.quantile(0.99))
    return law.tail_shortfall(sample) > TOLERATED_SHORTFALL and bool(beyond > expected + 2 * np.sqrt(expected))
