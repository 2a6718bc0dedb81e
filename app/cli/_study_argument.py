"""The STUDY argument that commands share: a .toml file, a .talus file or --example NAME."""

import argparse
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from talusnet.core import InputError
from talusnet.core.study import (
    Project,
    Study,
    StudyInUseError,
    StudyReadOnlyError,
    StudyStore,
    example_names,
    example_project,
    is_study_file,
    read_project,
    stored_result,
)

_EARLIER = "Earlier run"


def add_study_argument(parser: argparse.ArgumentParser) -> None:
    group = parser.add_mutually_exclusive_group(required=True)
    group.add_argument("study", nargs="?", type=Path, metavar="STUDY", help="a .toml or .talus file")
    group.add_argument("--example", metavar="NAME", help=f"a shipped study: {', '.join(example_names())}")


def add_work_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the options of a command that simulates many impacts."""
    parser.add_argument("--workers", type=int, metavar="N", help="threads to simulate on (default: every core)")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="simulate on this Dask cluster instead")
    parser.add_argument(
        "--save", type=Path, metavar="FILE.talus", help="keep each impact in this file; resumes it if it exists"
    )


def load_project(arguments: argparse.Namespace) -> Project:
    return example_project(arguments.example) if arguments.study is None else read_project(arguments.study)


@contextmanager
def open_study(arguments: argparse.Namespace) -> Iterator[tuple[Project, StudyStore]]:
    """Give the project and a store in memory, which holds a copy of a .talus file's results. Writes no file."""
    saved = arguments.study is not None and is_study_file(arguments.study)
    with StudyStore.open(arguments.study, read_only=True) if saved else StudyStore() as store, _naming(arguments):
        yield store.project() if saved else load_project(arguments), store


@contextmanager
def work_on_study(
    arguments: argparse.Namespace, check: Callable[[Project], object] | None = None
) -> Iterator[tuple[Project, StudyStore]]:
    """Give the project and the store for new impacts: the file of --save, else STUDY if it is a .talus file.

    `check` may refuse the project before any file is touched.
    """
    with open_study(arguments) as (project, memory):
        if check:
            check(project)
        if arguments.save is not None:
            with _open_to_save(arguments.save, project) as store:
                if arguments.study is None or not arguments.save.samefile(arguments.study):
                    _replace_project(store, project)
                    store.absorb(memory)
                yield project, store
        elif arguments.study is not None and is_study_file(arguments.study):
            try:
                store = StudyStore.open(arguments.study)
            except (StudyInUseError, StudyReadOnlyError) as error:
                print(f"talusnet: {error} This run is not saved; --save FILE.talus would keep it.", file=sys.stderr)
                store = memory
            with store:
                yield project, store
        else:
            yield project, memory


def _replace_project(store: StudyStore, project: Project) -> None:
    before = store.project()
    if before == project:
        return
    note = f"talusnet: {store.path} held another version of the study, which this one replaces; its impacts stay"
    if before.result_key != project.result_key and (result := stored_result(before, store)):
        store.keep(_EARLIER, result)
        note += f", and its result is kept for comparison as '{_EARLIER}'"
    store.save(project)
    print(f"{note}.", file=sys.stderr)


def _open_to_save(path: Path, project: Project) -> StudyStore:
    if path.is_file() and path.stat().st_size:
        return StudyStore.open(path)
    return StudyStore.create(path, project)


@contextmanager
def _naming(arguments: argparse.Namespace) -> Iterator[None]:
    """Add the study's file to an error about one of its fields."""
    try:
        yield
    except InputError as error:
        if error.path is None and (error.field or "").partition(".")[0] in Study.model_fields:
            error.path = arguments.study
        raise
