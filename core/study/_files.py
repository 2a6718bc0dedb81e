"""Reads a project from either kind of study file, and writes one as text."""

import difflib
import itertools
from os import PathLike
from pathlib import Path

from talusnet.core import trajectories
from talusnet.core._export import write_whole
from talusnet.core._text import decode_text
from talusnet.core.errors import InputError
from talusnet.core.study._database import is_database
from talusnet.core.study._project import Project, read_logo
from talusnet.core.study._store import StudyStore
from talusnet.core.study._toml import line_of, study_from_toml, study_to_toml
from talusnet.core.trajectories import Crossings, TrajectorySource
from talusnet.resources import resource_path

_LARGEST_TEXT = 20_000_000  # bytes


def is_study_file(path: str | PathLike[str]) -> bool:
    """Whether `path` is to be opened as a `StudyStore` rather than as text."""
    path = Path(path)
    if not path.is_file():
        raise InputError("There is no such file. Give the path of a .toml or .talus study.", path=path)
    return path.suffix.lower() == ".talus" or is_database(path)


def read_project(path: str | PathLike[str]) -> Project:
    """Return the project in a `.talus` file, or in a TOML study and the files that it names."""
    path = Path(path)
    if is_study_file(path):
        with StudyStore.open(path, read_only=True) as store:
            return store.project()
    if path.stat().st_size > _LARGEST_TEXT or path.suffix.lower() in (".csv", ".tsv", ".xlsx", ".xls", ".ods"):
        raise InputError(
            'This is data, not a study. Name it in a .toml study, as file = "..." under [trajectories].', path=path
        )
    text = decode_text(path.read_bytes(), path=path)
    study = study_from_toml(text, path=path)
    try:
        crossings = _read_crossings(study.trajectories, path.parent) if study.trajectories else None
        files = {"logo": read_logo(path.parent / study.report.logo.replace("\\", "/"))} if study.report.logo else {}
    except InputError as error:
        if error.path is None:
            error.path, error.line = path, line_of(error.field or "", text.split("\n"))
        raise
    return Project(study, crossings, files)


def _read_crossings(source: TrajectorySource, folder: Path) -> Crossings:
    if not source.file:
        raise InputError("Name the trajectory file, or remove this table.", field="trajectories.file")
    try:
        return trajectories.read_crossings(source, folder=folder)
    except InputError as error:
        error.field = f"trajectories.{error.field}" if error.field else None
        raise


def example_names() -> list[str]:
    """Return the names of the studies that ship with Talusnet."""
    return sorted(path.stem for path in resource_path("examples").glob("*.toml"))


def example_project(name: str) -> Project:
    """Return one of the studies that ship with Talusnet."""
    names = example_names()
    if name not in names:
        nearest = difflib.get_close_matches(name.lower(), names, n=1)
        hint = f"Did you mean '{nearest[0]}'? " if nearest else ""
        raise InputError(f"There is no example {name!r}. {hint}The examples are {', '.join(names)}.")
    return read_project(resource_path("examples", f"{name}.toml"))


def write_toml(project: Project, path: str | PathLike[str]) -> None:
    """Write the study as TOML, with its crossings and its logo in files beside it. Only `path` is ever replaced."""
    path = Path(path)
    study = project.study
    if project.crossings is not None:
        name = _write_beside(path, "crossings", "csv", project.crossings.to_csv().encode())
        study = study.changed("trajectories", TrajectorySource(file=name, decimal="."))
    logo = project.files.get("logo")
    name = _write_beside(path, "logo", "png" if logo.data[1:4] == b"PNG" else "jpg", logo.data) if logo else ""
    _write(path, study_to_toml(study.changed("report.logo", name)).encode())


def _write_beside(study: Path, role: str, suffix: str, data: bytes) -> str:
    """Write `data` under a name that no other file has, unless one holds it already, and return that name."""
    for number in itertools.count(1):
        path = study.with_name(f"{study.stem}-{role}{number if number > 1 else ''}.{suffix}")
        if not path.exists():
            _write(path, data)
            break
        if path.is_file() and path.read_bytes() == data:
            break
    return path.name


def _write(path: Path, data: bytes) -> None:
    try:
        write_whole(path, data)
    except OSError as error:
        raise InputError(
            f"Could not write ({error.strerror}). Check the folder, its permissions and the free space.", path=path
        ) from None
