"""One block against one fence."""

from talusnet.core.impact._result import Frames, History, ImpactResult, Mode
from talusnet.core.impact._setup import Block, Impact, Setup, SolverSettings

__all__ = ["Block", "Frames", "History", "Impact", "ImpactResult", "Mode", "Setup", "SolverSettings"]
