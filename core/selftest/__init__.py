"""Checks this copy of Talusnet on this machine against known answers.

`talusnet selftest` is the public face of this package; the names here serve the command and the window.
"""

from talusnet.core.selftest._record import Check as Check
from talusnet.core.selftest._record import Record as Record
from talusnet.core.selftest._record import Verdict as Verdict
from talusnet.core.selftest._record import equal as equal
from talusnet.core.selftest._run import SUBJECTS as SUBJECTS
from talusnet.core.selftest._run import Subject as Subject
from talusnet.core.selftest._run import run_checks as run_checks
from talusnet.core.selftest._solver import SMALL_FENCE as SMALL_FENCE

__all__: list[str] = []
