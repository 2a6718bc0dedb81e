"""Where an open study's work is kept, so that neither a crash nor a failed save loses any.

Impacts go straight into the study's file, or into a recovery file while it has none. Unsaved edits go into the recovery
file, which is deleted when the study is closed in good order.
"""

import json
import secrets
import threading
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import Path

from talusnet.app.window._folders import state_folder
from talusnet.app.window.widgets import write_whole
from talusnet.core import InputError
from talusnet.core.study import Project, StudyStore


@dataclass(frozen=True, kw_only=True)
class Recovery:
    """Work left behind by a window that did not close."""

    file: Path
    name: str
    origin: Path | None
    time: datetime

    def discard(self) -> None:
        _delete(self.file)


def find_recoveries() -> list[Recovery]:
    """Return the work that no running window holds, newest first."""
    found = []
    for file in state_folder("recovery").glob("*.talus"):
        # One that is in use raises InputError, a ValueError.
        with suppress(OSError, ValueError, KeyError, TypeError):
            time = datetime.fromtimestamp(file.stat().st_mtime)
            if _note_of(file).exists():
                StudyStore.open(file).close()
                note = json.loads(_note_of(file).read_text("utf-8"))
                origin = Path(note["origin"]) if note["origin"] else None
                found.append(Recovery(file=file, name=str(note["name"]), origin=origin, time=time))
            elif datetime.now() - time > timedelta(hours=1):  # a newer one may be that of a window just starting
                StudyStore.open(file).close()
                _delete(file)  # with no note, it holds nothing unsaved
    return sorted(found, key=lambda recovery: recovery.time, reverse=True)


class Storage:
    """The files behind one open study. `store` takes its impacts."""

    def __init__(self, file: StudyStore | None = None, *, recovery: StudyStore | None = None) -> None:
        self._file = file
        self._recovery = recovery or _new_recovery_store()
        self._lock = threading.Lock()
        self._closed = False
        self._backed_up: Project | None = None
        self._unsaved: tuple[Project, str] | None = None

    @property
    def store(self) -> StudyStore:
        return self._file or self._recovery

    @property
    def path(self) -> Path | None:
        return self._file.path if self._file else None

    @property
    def is_recoverable(self) -> bool:
        return self._recovery.path is not None

    def note_unsaved(self, project: Project | None, name: str = "") -> None:
        """Say what the next `back_up` is to write; None when everything is saved."""
        self._unsaved = None if project is None else (project, name)

    def back_up(self) -> None:
        """Bring the recovery file up to date. Any thread may call this."""
        with self._lock:
            if self._closed or self._recovery.path is None:
                return
            unsaved, note = self._unsaved, _note_of(self._recovery.path)
            if unsaved is None:
                note.unlink(missing_ok=True)
                return
            project, name = unsaved
            if project is not self._backed_up:
                self._recovery.save(project)
                self._backed_up = project
            write_whole(note, json.dumps({"name": name, "origin": self.path and str(self.path)}).encode())

    def save_as(self, path: Path, project: Project) -> StudyStore | None:
        """Move to the file at `path`. Return the store left behind, for `retire`; None if `path` is the same file."""
        if self._file and self.path and path.exists() and self.path.exists() and path.samefile(self.path):
            self._file.save(project)
            return None
        before = self.store
        with StudyStore() as whole:
            whole.absorb(before)
            whole.save(project)
            if self._file and self.path and path.resolve() == self.path.resolve():
                # The file has vanished from under us, and our own lock on its name is in the way.
                self._recovery.absorb(whole)
                self._file.close()
                self._file, before = None, self._recovery
            whole.copy_to(path)
        self._file = StudyStore.open(path)
        return before

    def retire(self, store: StudyStore) -> None:
        """Take what work that was under way during `save_as` has since added to the store left behind."""
        try:
            if not self._closed:
                self.store.absorb(store)
        finally:
            if store is not self._recovery:
                store.close()

    def close(self) -> None:
        with self._lock:
            self._closed = True
            if self._file:
                self._file.close()
            file = self._recovery.path
            self._recovery.close()
            if file:
                _delete(file)


def _new_recovery_store() -> StudyStore:
    try:
        folder = state_folder("recovery")
        folder.mkdir(parents=True, exist_ok=True, mode=0o700)
        return StudyStore.create(folder / f"{secrets.token_hex(6)}.talus", Project())
    except (InputError, OSError):
        return StudyStore()


def _note_of(file: Path) -> Path:
    return file.with_suffix(".json")


def _delete(file: Path) -> None:
    with suppress(OSError):
        _note_of(file).unlink(missing_ok=True)
        file.unlink(missing_ok=True)
