"""Whole studies: their files, the runs that give a failure probability, and the design questions."""

from talusnet.core.study._answers import answer_question, stored_answer
from talusnet.core.study._capacity import Capacity, critical_speed
from talusnet.core.study._database import StudyInUseError, StudyReadOnlyError
from talusnet.core.study._files import example_names, example_project, is_study_file, read_project, write_toml
from talusnet.core.study._maps import CapacityMap, ZoneFactors
from talusnet.core.study._plan import PlanCost, plan_cost, plan_csv, plan_impacts
from talusnet.core.study._project import Attachment, Project
from talusnet.core.study._questions import FaceQuestion, SizeQuestion, SweepQuestion, ZoneQuestion
from talusnet.core.study._result import KeptResult, StudyResult
from talusnet.core.study._run import Progress, import_responses, run_study, stored_result
from talusnet.core.study._store import StudyStore
from talusnet.core.study._study import Plan, ReportDetails, Study
from talusnet.core.study._sweep import Sweep, SweptInput, sweepable_inputs
from talusnet.core.study._toml import study_from_toml, study_to_toml
from talusnet.core.study._warnings import model_assumptions as model_assumptions
from talusnet.core.study._yearly import assess_study

__all__ = [
    "Attachment",
    "Capacity",
    "CapacityMap",
    "FaceQuestion",
    "KeptResult",
    "Plan",
    "PlanCost",
    "Progress",
    "Project",
    "ReportDetails",
    "SizeQuestion",
    "Study",
    "StudyInUseError",
    "StudyReadOnlyError",
    "StudyResult",
    "StudyStore",
    "Sweep",
    "SweepQuestion",
    "SweptInput",
    "ZoneFactors",
    "ZoneQuestion",
    "answer_question",
    "assess_study",
    "critical_speed",
    "example_names",
    "example_project",
    "import_responses",
    "is_study_file",
    "plan_cost",
    "plan_csv",
    "plan_impacts",
    "read_project",
    "run_study",
    "stored_answer",
    "stored_result",
    "study_from_toml",
    "study_to_toml",
    "sweepable_inputs",
    "write_toml",
]
