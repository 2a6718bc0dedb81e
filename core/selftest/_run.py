"""Runs the checks, subject by subject."""

import tempfile
import threading
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from datetime import datetime
from pathlib import Path

from talusnet.core import __version__
from talusnet.core.selftest import _files, _published, _solver
from talusnet.core.selftest._machine import describe_machine
from talusnet.core.selftest._record import Check, Record, Verdict
from talusnet.core.solver import instruction_set

Subject = Callable[[Path], Iterable[Check]]  # is given an empty folder to work in

SUBJECTS: Mapping[str, Subject] = {
    "Solver, against Yade (SI units)": _solver.against_yade,
    "Impacts on a small fence": _solver.whole_impacts,
    "Collocation, Bourrier et al. (2015) recomputed": _published.collocation,
    "Yearly risk, Marchelli et al. (2021) case C1/9 recomputed": _published.yearly_risk,
    "Workbook": _files.workbook,
    "Study file": _files.study_file,
    "Report": _files.report,
}


def run_checks(
    subjects: Mapping[str, Subject] = SUBJECTS,
    *,
    cancelled: threading.Event | None = None,
    progress: Callable[[Check], object] = lambda check: None,
) -> Record | None:
    """Return the record, or None if cancelled. An error in one subject fails it, and the others still run."""
    chosen_set, checks = instruction_set(), []
    for name, subject in subjects.items():
        with tempfile.TemporaryDirectory(prefix="talusnet-", ignore_cleanup_errors=True) as folder:
            for check in _guarded(subject, Path(folder)):
                if cancelled and cancelled.is_set():
                    return None
                checks.append(replace(check, subject=name))
                progress(checks[-1])
    return Record(
        version=__version__,
        date=datetime.now().astimezone().isoformat(timespec="seconds"),
        machine=describe_machine(),
        instruction_set=chosen_set,
        checks=tuple(checks),
    )


def _guarded(subject: Subject, folder: Path) -> Iterator[Check]:
    try:
        yield from subject(folder)
    except Exception as error:  # a broken installation can raise anything, and the record must say so
        note = f"{type(error).__name__}: {error}"
        yield Check(quantity="runs to its end", expected="yes", found="no", verdict=Verdict.FAILED, note=note)
