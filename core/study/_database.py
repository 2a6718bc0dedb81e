"""The SQLite database behind a `.talus` file: its format, its lock, and what to say when it cannot be used."""

import os
import secrets
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from talusnet.core.errors import InputError

_MAGIC = b"SQLite format 3\x00"
_APPLICATION_ID = int.from_bytes(b"TALS")
_SMALLEST = 512  # bytes in one page
_WAIT = 2.0  # s for another program's transaction to end

# Step n takes a file from format n to format n + 1. Append steps; never edit one that has been released.
_MIGRATIONS = (
    (
        "CREATE TABLE inputs (role TEXT PRIMARY KEY, name TEXT NOT NULL, data BLOB NOT NULL)",
        "CREATE TABLE impacts (key TEXT PRIMARY KEY, setup TEXT NOT NULL, result TEXT NOT NULL)",
        "CREATE INDEX impacts_by_setup ON impacts (setup)",
        "CREATE TABLE records (kind TEXT NOT NULL, key TEXT NOT NULL, body TEXT NOT NULL, PRIMARY KEY (kind, key))",
    ),
)

DAMAGED = "This study file is damaged or was cut short. Copy it again from its source, or restore a backup."
_FOREIGN = "This is not a Talusnet study file. Choose a .talus file that Talusnet saved, or a .toml study."
_IN_USE = "This study is open in another window or program. Close it there, or save under another name."
_READ_ONLY = "This study file or its folder is read-only. Save under another name, or allow writing to it."
_FULL = "Could not write: the disk is full or failing. What was saved before is whole. Free space, or save elsewhere."


class StudyInUseError(InputError):
    """The study file is being written by another window or program. It can still be opened read-only."""


class StudyReadOnlyError(InputError):
    """The study file cannot be written. It can still be opened read-only."""


def is_database(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(len(_MAGIC)) == _MAGIC


@contextmanager
def explained(path: Path | None) -> Iterator[None]:
    """Turn SQLite's errors into ones that name the file and the cure."""
    try:
        yield
    except sqlite3.ProgrammingError:
        raise
    except sqlite3.Error as error:
        match getattr(error, "sqlite_errorcode", 0) & 0xFF:
            case sqlite3.SQLITE_BUSY | sqlite3.SQLITE_LOCKED:
                raise StudyInUseError(_IN_USE, path=path) from None
            case sqlite3.SQLITE_READONLY | sqlite3.SQLITE_PERM | sqlite3.SQLITE_CANTOPEN:
                raise StudyReadOnlyError(_READ_ONLY, path=path) from None
            case sqlite3.SQLITE_FULL | sqlite3.SQLITE_IOERR:
                raise InputError(_FULL, path=path) from None
        raise InputError(DAMAGED, path=path) from error


@contextmanager
def transaction(connection: sqlite3.Connection) -> Iterator[None]:
    connection.execute("BEGIN IMMEDIATE")
    with connection:
        yield


class WriteLock:
    """Marks a study file as open for writing, while leaving it readable.

    The mark is SQLite's own lock on an empty file beside the study, which the system lifts if the program dies.
    """

    def __init__(self, path: Path) -> None:
        path = path.resolve()
        if not path.parent.is_dir():
            raise InputError("There is no such folder. Create it, or save elsewhere.", path=path.parent)
        if path.is_dir():
            raise InputError("This is a folder. Give the name of a file, such as study.talus.", path=path)
        if not all(_writable(item) for item in (path, path.parent) if item.exists()):
            raise StudyReadOnlyError(_READ_ONLY, path=path)
        self._mark = path.with_name(f".{path.name}.lock")
        with explained(path):
            self._connection = sqlite3.connect(self._mark, timeout=0, isolation_level=None, check_same_thread=False)
            try:
                self._connection.execute("PRAGMA journal_mode = OFF")
                self._connection.execute("BEGIN EXCLUSIVE")
            except sqlite3.Error:
                self._connection.close()
                raise

    def close(self) -> None:
        self._connection.close()
        with suppress(OSError):
            self._mark.unlink()


def new_database() -> sqlite3.Connection:
    """Return an empty study database in memory."""
    connection = _connect(":memory:")
    _migrate(connection, 0)
    return connection


def open_database(path: Path, *, read_only: bool) -> sqlite3.Connection:
    """Check the file and connect to it, or if `read_only` to a copy in memory, in the current format."""
    if path.stat().st_size < _SMALLEST and _MAGIC.startswith(path.read_bytes()[: len(_MAGIC)]):
        raise InputError(DAMAGED, path=path)
    if not is_database(path):
        raise InputError(_FOREIGN, path=path)
    with explained(path):
        # Even a reader takes write access, if it can have it, to roll back what a killed writer left half done.
        connection = _connect(path.resolve())
        try:
            version = _check(connection, path)
            if read_only:
                with closing(connection) as original:
                    connection = _connect(":memory:")
                    original.backup(connection)
            if version < len(_MIGRATIONS):
                _migrate(connection, version)
        except BaseException:
            connection.close()
            raise
        return connection


def write_copy(connection: sqlite3.Connection, path: Path) -> None:
    """Replace `path` by a copy of the database, all at once or not at all. The caller holds the `WriteLock`."""
    target = path.resolve()
    draft = target.with_name(f".{target.name}.{secrets.token_hex(4)}.part")
    try:
        with explained(path), closing(sqlite3.connect(draft)) as copy:
            connection.backup(copy)
        # A journal left by a killed writer belongs to the old file, and would be played back over the new one.
        journal = target.with_name(f"{target.name}-journal")
        if journal.exists():
            with suppress(InputError, OSError):
                open_database(target, read_only=True).close()
            journal.unlink(missing_ok=True)
        if target.exists():
            draft.chmod(target.stat().st_mode)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def _writable(path: Path) -> bool:
    # An administrator may write to anything, but a file marked read-only is still meant to stay as it is.
    return os.access(path, os.W_OK) and bool(path.stat().st_mode & 0o222)


def _connect(address: str | Path) -> sqlite3.Connection:
    connection = sqlite3.connect(address, timeout=_WAIT, isolation_level=None, check_same_thread=False)
    connection.execute("PRAGMA trusted_schema = OFF")
    return connection


def _check(connection: sqlite3.Connection, path: Path) -> int:
    """Refuse a file that is foreign, newer or damaged; return its format version."""

    def pragma(name: str) -> int:
        return connection.execute(f"PRAGMA {name}").fetchone()[0]

    connection.execute("BEGIN")
    with connection:
        if pragma("application_id") != _APPLICATION_ID:
            raise InputError(_FOREIGN, path=path)
        version = pragma("user_version")
        if version > len(_MIGRATIONS):
            raise InputError(
                f"This study was saved by a newer Talusnet, in file format {version}; this one reads formats up to "
                f"{len(_MIGRATIONS)}. Update Talusnet to open it.",
                path=path,
            )
        # Views and triggers are programs, and nothing in a study file may run.
        programs = connection.execute(
            "SELECT count(*) FROM sqlite_master WHERE type NOT IN ('table', 'index') OR rootpage = 0"
        ).fetchone()[0]
        cut_short = path.stat().st_size < pragma("page_count") * pragma("page_size")
        if version < 1 or programs or cut_short or str(pragma("quick_check(1)")) != "ok":
            raise InputError(DAMAGED, path=path)
    return version


def _migrate(connection: sqlite3.Connection, version: int) -> None:
    with transaction(connection):
        for step in _MIGRATIONS[version:]:
            for statement in step:
                connection.execute(statement)
        connection.execute(f"PRAGMA application_id = {_APPLICATION_ID}")
        connection.execute(f"PRAGMA user_version = {len(_MIGRATIONS)}")
