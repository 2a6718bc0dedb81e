"""A study together with the data that it refers to."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from os import PathLike
from pathlib import Path
from typing import Any, Literal, Self

import numpy as np

from talusnet.core import impact as impacts
from talusnet.core.errors import InputError
from talusnet.core.impact import Impact, Setup
from talusnet.core.loading import VARIABLES, JointLaw, Loading
from talusnet.core.study._study import Study
from talusnet.core.trajectories import Crossings, TrajectorySource

_LARGEST_LOGO = 10_000_000  # bytes
_PICTURES = (b"\x89PNG\r\n\x1a\n", b"\xff\xd8\xff")
_PLAN_KEYS = {
    "collocation": {"points"},
    "adaptive": {"precision", "max_impacts", "seed"},
    "monte_carlo": {"samples", "seed"},
}


@dataclass(frozen=True)
class Attachment:
    """The study's own copy of a file."""

    name: str
    data: bytes = field(repr=False)


@dataclass(frozen=True)
class Project:
    """A study with its own copy of the crossings and the logo, so that nothing else needs a file."""

    study: Study = field(default_factory=Study)
    crossings: Crossings | None = None
    files: Mapping[str, Attachment] = field(default_factory=dict)  # by role: "logo"

    def changed(self, path: str, value: Any) -> Self:
        """Return a checked copy with the study's field at the dotted `path` set to `value`. Reads no file."""
        return replace(self, study=self.study.changed(path, value))

    def with_crossings(self, crossings: Crossings | None, source: TrajectorySource | None = None) -> Self:
        """Return a copy that holds `crossings`, read from `source`; by default the source that they record."""
        source = None if crossings is None else source or crossings.source
        return replace(self.changed("trajectories", source), crossings=crossings)

    def with_file(self, role: Literal["logo"], path: str | PathLike[str] | None) -> Self:
        """Return a copy that holds the file at `path` in that role, or none."""
        files = {name: item for name, item in self.files.items() if name != role}
        if path is not None:
            files[role] = read_logo(Path(path))
        return replace(self.changed("report.logo", files[role].name if role in files else ""), files=files)

    @property
    def rows(self) -> dict[str, np.ndarray]:
        """The crossings by the names of the loading's variables, with `across` measured from the centre of the net."""
        return _rows(self.crossings, self.study.fence_position)

    @property
    def loading(self) -> JointLaw:
        """The law of the arriving blocks. Raises `InputError` if the study and its crossings do not give one."""
        if self.study.trajectories is not None and self.crossings is None:
            raise InputError("The trajectory file has not been read. Import it again.", field="trajectories.file")
        study, plan = self.study, self.study.plan
        return _resolve(
            study.loading, self.crossings, study.fence_position, study.fence.lean, plan.variables, plan.correlated
        )

    @cached_property
    def result_key(self) -> str:
        """A hash of everything that determines the failure probability. A result is current while its key is this."""
        study = self.study
        return digest(
            setup_key(study.setup),
            study.loading.model_dump(),
            study.plan.model_dump(include={"method", "variables", "correlated", *_PLAN_KEYS[study.plan.method]}),
            study.fence_position,
            _fingerprint(self.crossings),
        )


def digest(*values: Any) -> str:
    """Return a hash of plain JSON values."""
    return hashlib.sha256(json.dumps(values, sort_keys=True).encode()).hexdigest()


@lru_cache(maxsize=64)
def setup_key(setup: Setup) -> str:
    """Return a hash that all the impacts on one set-up, by one version of the solver, share."""
    return impacts.impact_key(setup, Impact(speed=1, angle=0))


def read_logo(path: Path) -> Attachment:
    try:
        with path.open("rb") as file:
            data = file.read(_LARGEST_LOGO + 1)
    except (OSError, ValueError):
        raise InputError(f"The logo {path} cannot be read. Correct its path.", field="report.logo") from None
    if len(data) > _LARGEST_LOGO or not data.startswith(_PICTURES):
        raise InputError(f"{path.name} is not a PNG or JPEG of up to 10 MB. Convert it to one.", field="report.logo")
    return Attachment(path.name, data)


def _rows(crossings: Crossings | None, fence_position: float | None) -> dict[str, np.ndarray]:
    if crossings is None:
        return {}
    rows = {name: values for name, values in crossings.quantities.items() if name in VARIABLES}
    if crossings.position is not None:
        centre = np.median(crossings.position) if fence_position is None else fence_position
        rows["across"] = crossings.position - centre
    return rows


# An edit makes a new project, and most edits leave the fit as it was.
@lru_cache(maxsize=4)
def _resolve(
    loading: Loading,
    crossings: Crossings | None,
    fence_position: float | None,
    lean: float,
    variables: tuple[str, ...] | None,
    correlated: bool,
) -> JointLaw:
    return loading.resolve(
        _rows(crossings, fence_position) or None, lean=lean, variables=variables, correlated=correlated
    )


@lru_cache(maxsize=2)
def _fingerprint(crossings: Crossings | None) -> dict[str, str]:
    quantities = crossings.quantities if crossings else {}
    return {name: hashlib.sha256(values.astype("<f8").tobytes()).hexdigest() for name, values in quantities.items()}
