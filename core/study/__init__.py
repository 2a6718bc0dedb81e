"""Whole studies: their files, the runs that give a failure probability, and the design questions."""

from talusnet.core.study._capacity import Capacity, critical_speed
from talusnet.core.study._database import StudyInUseError, StudyReadOnlyError
from talusnet.core.study._files import example_names, example_project, is_study_file, read_project, write_toml
from talusnet.core.study._project import Attachment, Project
from talusnet.core.study._result import KeptResult, StudyResult
from talusnet.core.study._store import StudyStore
from talusnet.core.study._study import Plan, ReportDetails, Study
from talusnet.core.study._toml import study_from_toml, study_to_toml

__all__ = [
    "Attachment",
    "Capacity",
    "KeptResult",
    "Plan",
    "Project",
    "ReportDetails",
    "Study",
    "StudyInUseError",
    "StudyReadOnlyError",
    "StudyResult",
    "StudyStore",
    "critical_speed",
    "example_names",
    "example_project",
    "is_study_file",
    "read_project",
    "study_from_toml",
    "study_to_toml",
    "write_toml",
]
