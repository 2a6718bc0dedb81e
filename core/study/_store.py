"""A study file: the project, every finished impact, and what was found from them."""

import json
import sqlite3
import threading
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from os import PathLike
from pathlib import Path
from typing import Any, Self, TypeVar

import numpy as np

from talusnet.core import impact as impacts
from talusnet.core.errors import InputError
from talusnet.core.impact import Impact, ImpactResult, Setup
from talusnet.core.study import _database
from talusnet.core.study._project import Attachment, Project, setup_key
from talusnet.core.study._result import KeptResult, StudyResult
from talusnet.core.study._study import Study
from talusnet.core.trajectories import Crossings

T = TypeVar("T")
_TABLES = ("impacts", "records")


class StudyStore:
    """One `.talus` database. `StudyStore()` is an empty one in memory.

    Every change is committed before its method returns. Any thread may call any method.
    """

    def __init__(self) -> None:
        self._connection = _database.new_database()
        self._path: Path | None = None  # the file that changes go to
        self._origin: Path | None = None  # the file that errors name
        self._write_lock: _database.WriteLock | None = None
        self._turn = threading.RLock()
        self._latest: StudyResult | None = None  # spares `stored_result` the work of rebuilding it

    @classmethod
    def create(cls, path: str | PathLike[str], project: Project) -> Self:
        """Write a new study file, replacing any at `path`, and return it open."""
        with cls() as draft:
            draft.save(project)
            draft.copy_to(path)
        return cls.open(path)

    @classmethod
    def open(cls, path: str | PathLike[str], *, read_only: bool = False) -> Self:
        """Open a study file, and keep others from writing to it until `close`.

        Raises `StudyInUseError` or `StudyReadOnlyError` if it cannot be written. `read_only` works all the same, and
        gives a private copy in memory: changes to it never reach the file.
        """
        path = Path(path)
        if not path.is_file():
            raise InputError("There is no such study file. Check its path.", path=path)
        store = cls()
        try:
            store._origin = path
            if not read_only:
                store._path, store._write_lock = path, _database.WriteLock(path)
            with closing(store._connection):
                store._connection = _database.open_database(path, read_only=read_only)
        except BaseException:
            store.close()
            raise
        return store

    @property
    def path(self) -> Path | None:
        """The file that changes go to; None for a store in memory."""
        return self._path

    def close(self) -> None:
        with self._turn:
            self._connection.close()
            if self._write_lock:
                self._write_lock.close()
                self._write_lock = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def project(self) -> Project:
        """Return the project that was last saved."""
        inputs = {role: (name, data) for role, name, data in self._query("SELECT role, name, data FROM inputs")}
        with self._decoding():
            study = Study(**json.loads(inputs.pop("study")[1]))
            crossings = None
            if "crossings" in inputs:
                arrays = {name: np.frombuffer(data, "<f8") for role, (name, data) in inputs.items() if "." in role}
                crossings = Crossings.from_record(json.loads(inputs["crossings"][1]), arrays)
            return Project(study, crossings, {"logo": Attachment(*inputs["logo"])} if "logo" in inputs else {})

    def save(self, project: Project) -> None:
        """Replace the project. Impacts and results stay, since each is keyed by what determines it."""
        rows = [("study", "", json.dumps(project.study.model_dump()).encode())]
        rows += [(role, item.name, item.data) for role, item in project.files.items()]
        if project.crossings is not None:
            facts, arrays = project.crossings.to_record()
            rows.append(("crossings", "", json.dumps(facts).encode()))
            rows += [(f"crossings.{name}", name, values.astype("<f8").tobytes()) for name, values in arrays.items()]
        with self._writing() as connection:
            # Most edits leave the crossings as they are, and those can be large.
            held = set(connection.execute("SELECT role, name, data FROM inputs"))
            connection.executemany("DELETE FROM inputs WHERE role = ?", [row[:1] for row in held - set(rows)])
            connection.executemany("INSERT INTO inputs VALUES (?, ?, ?)", [row for row in rows if row not in held])

    def copy_to(self, path: str | PathLike[str]) -> None:
        """Write everything to the file `path`. A file that is there is replaced all at once, or left as it was."""
        path = Path(path)
        if self._path is None or path.resolve() != self._path.resolve():
            with closing(_database.WriteLock(path)), self._turn:
                _database.write_copy(self._connection, path)

    def absorb(self, other: "StudyStore") -> None:
        """Take in the impacts and results of `other`, but not its project."""
        rows = {table: other._query(f"SELECT * FROM {table} ORDER BY rowid") for table in _TABLES}
        with self._writing() as connection:
            connection.executemany("INSERT OR IGNORE INTO impacts VALUES (?, ?, ?)", rows["impacts"])
            connection.executemany("INSERT OR REPLACE INTO records VALUES (?, ?, ?)", rows["records"])
            self._latest = None

    def impact(self, setup: Setup, impact: Impact) -> ImpactResult | None:
        """Return this impact's result, if this version of the solver has given it."""
        rows = self._query("SELECT result FROM impacts WHERE key = ?", impacts.impact_key(setup, impact))
        return next(iter(self._decoded(rows, ImpactResult.from_dict)), None)

    def impacts(self, setup: Setup | None = None) -> list[ImpactResult]:
        """Return the impacts that apply to `setup`; or all, including those of other fences and solver versions."""
        key = setup and setup_key(setup)
        rows = self._query("SELECT result FROM impacts WHERE ? IS NULL OR setup = ? ORDER BY key", key, key)
        return self._decoded(rows, ImpactResult.from_dict)

    def add_impact(self, setup: Setup, result: ImpactResult) -> None:
        """Store the figures of a simulated impact."""
        row = (impacts.impact_key(setup, result.impact), setup_key(setup), _json(result.to_dict()))
        with self._writing() as connection:
            connection.execute("INSERT OR REPLACE INTO impacts VALUES (?, ?, ?)", row)

    def keep(self, name: str, result: StudyResult) -> None:
        """Keep a result for comparison, in place of any of that name."""
        self._put_record("kept", name, KeptResult._record_of(name, result))

    def kept(self) -> dict[str, KeptResult]:
        """Return the results kept for comparison, oldest first."""
        return {item.name: item for item in self._records("kept", KeptResult._from_record)}

    def forget(self, name: str) -> None:
        """Drop the kept result of that name."""
        with self._writing() as connection:
            connection.execute("DELETE FROM records WHERE kind = 'kept' AND key = ?", (name,))

    # Records are JSON documents by kind and key, for the use of this package alone.

    def _put_record(self, kind: str, key: str, body: Any) -> None:
        with self._writing() as connection:
            connection.execute("INSERT OR REPLACE INTO records VALUES (?, ?, ?)", (kind, key, _json(body)))

    def _record(self, kind: str, key: str, build: Callable[[Any], T]) -> T | None:
        rows = self._query("SELECT body FROM records WHERE kind = ? AND key = ?", kind, key)
        return next(iter(self._decoded(rows, build)), None)

    def _records(self, kind: str, build: Callable[[Any], T]) -> list[T]:
        return self._decoded(self._query("SELECT body FROM records WHERE kind = ? ORDER BY rowid", kind), build)

    def _query(self, statement: str, *values: Any) -> list[Any]:
        with self._turn, _database.explained(self._origin):
            return self._connection.execute(statement, values).fetchall()

    def _decoded(self, rows: list[Any], build: Callable[[Any], T]) -> list[T]:
        with self._decoding():
            return [build(json.loads(text)) for (text,) in rows]

    @contextmanager
    def _writing(self) -> Iterator[sqlite3.Connection]:
        with self._turn, _database.explained(self._origin), _database.transaction(self._connection):
            yield self._connection

    @contextmanager
    def _decoding(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            message = f"{error.message} The file is damaged, or a newer Talusnet saved it: update, or restore a backup."
            raise InputError(message, field=error.field, path=self._origin) from error
        except (ValueError, KeyError, TypeError, AttributeError, RecursionError) as error:
            raise InputError(_database.DAMAGED, path=self._origin) from error


def _json(value: Any) -> str:
    return json.dumps(value, separators=(",", ":"), default=lambda array: array.tolist())
