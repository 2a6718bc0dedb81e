"""One block against one fence."""

from talusnet.core.impact._ead import EadTest, ead_test
from talusnet.core.impact._evidence import Evidence, evidence
from talusnet.core.impact._export import export_case
from talusnet.core.impact._result import Frames, History, ImpactResult, Mode
from talusnet.core.impact._setup import Block, Impact, Setup, SolverSettings
from talusnet.core.impact._simulate import expected_seconds, impact_key, simulate_impact
from talusnet.core.impact._standing import fence_scene
from talusnet.core.impact._standing import lowest_top as lowest_top

__all__ = [
    "Block",
    "EadTest",
    "Evidence",
    "Frames",
    "History",
    "Impact",
    "ImpactResult",
    "Mode",
    "Setup",
    "SolverSettings",
    "ead_test",
    "evidence",
    "expected_seconds",
    "export_case",
    "fence_scene",
    "impact_key",
    "simulate_impact",
]
