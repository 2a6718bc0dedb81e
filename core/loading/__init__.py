"""How blocks arrive at the fence: the law of each variable, and their dependence."""

from talusnet.core.loading._fitting import fit_law, rank_laws
from talusnet.core.loading._joint import CriticalSpeed, JointLaw
from talusnet.core.loading._laws import Marginal
from talusnet.core.loading._map import FailureMap, failure_map
from talusnet.core.loading._section import LAWS, Law, Loading
from talusnet.core.loading._variables import VARIABLES

__all__ = [
    "LAWS",
    "VARIABLES",
    "CriticalSpeed",
    "FailureMap",
    "JointLaw",
    "Law",
    "Loading",
    "Marginal",
    "failure_map",
    "fit_law",
    "rank_laws",
]
