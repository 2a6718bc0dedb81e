"""The probability that a response of independent standard normal variables is above zero."""

from talusnet.core.reliability._adaptive import Adaptive, adaptive_failure_probability
from talusnet.core.reliability._collocation import Collocation
from talusnet.core.reliability._estimator import Estimate, Estimator, Progress
from talusnet.core.reliability._monte_carlo import MonteCarlo

__all__ = ["Adaptive", "Collocation", "Estimate", "Estimator", "MonteCarlo", "Progress", "adaptive_failure_probability"]
