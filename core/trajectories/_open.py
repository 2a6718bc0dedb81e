"""From a file of any kind to the one table, or the arrays, that it holds."""

import hashlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from talusnet.core.errors import InputError
from talusnet.core.trajectories._files import Archive, check_size, open_archive, read_file, refuse_foreign, unpacked
from talusnet.core.trajectories._table import NO_TABLE, Table
from talusnet.core.trajectories._workbook import is_workbook, workbook_tables

PASTED = "pasted cells"
PYROCKFALL_TEXT, ROCKFALL3D_TEXT = b"PyRockfall Results File", b"# rockfall3d"
_TABLE_ENDINGS = (".csv", ".tsv", ".txt", ".dat", ".xlsx", ".xls", ".ods", ".gz", ".npz")


@dataclass
class Opened:
    """Filled in step by step, so that a preview can show how far reading got."""

    sha256: str = ""
    sheets: list[str] = field(default_factory=list)
    sheet: str | None = None
    archive: Archive | None = None
    table: Table | None = None  # None for an archive of NumPy arrays

    def load(
        self, path: Path | None, content: bytes | str | None, *, sheet: str | None, encoding: str | None = None
    ) -> None:
        if isinstance(content, str):
            check_size(len(content), content.count("\n") - 100)
            content, encoding = content.encode(errors="replace"), "utf-8"
        if content is None:
            if path is None:
                raise InputError("Name the file to read.", field="file")
            content = read_file(path)
        else:
            check_size(len(content), content.count(b"\n") - 100)
        self.sha256 = hashlib.sha256(content).hexdigest()
        self._load(unpacked(content), path.name if path else "", sheet, encoding)

    def _load(self, data: bytes, name: str, sheet: str | None, encoding: str | None) -> None:
        archive = open_archive(data)
        if is_workbook(data, archive):
            tables = workbook_tables(data, archive)
            if not tables:
                raise InputError(NO_TABLE)
            likely = [key for key, table in tables.items() if sum(bool(h.role) for h in table.headings) > 1]
            self.table = tables[self._choose(list(tables), likely, sheet, "workbook")]
        elif archive and archive.members and all(member.endswith(".npy") for member in archive.members):
            self.archive = archive
        elif archive and not self.archive:
            self.archive = archive
            members = [member for member in archive.members if member.lower().endswith(_TABLE_ENDINGS)]
            if not members:
                raise InputError("The archive holds no table. PlatRock writes checkpoints.csv only if it has a line.")
            if sheet is None and len(members) > 1 and (joined := _joined_trajectories(archive, members)):
                self._load(joined, "", None, encoding)
                return
            member = self._choose(members, archive.named("checkpoints.csv"), sheet, "archive")
            self._load(unpacked(archive.read(member)), member, None, encoding)
        else:
            refuse_foreign(data, name)
            self.table = Table.from_text(data, encoding)

    def _choose(self, names: list[str], likely: list[str], wanted: str | None, container: str) -> str:
        chosen = [name for name in names if wanted and name.casefold() == wanted.casefold()]
        if wanted is None:
            chosen = likely or names
        self.sheets = self.sheets or names
        if len(chosen) != 1:
            start = f"There is no table {wanted!r}. " if wanted else ""
            raise InputError(f"{start}The {container} holds {listed(names)}. Choose one.", field="sheet")
        self.sheet = self.sheet or chosen[0]
        return chosen[0]


def _joined_trajectories(archive: Archive, members: list[str]) -> bytes:
    """Return the files of a program that writes one for each block or thread, as one text; otherwise nothing."""
    texts: list[bytes] = []
    size = 0
    for member in members:
        if ".txt" in member.lower():
            texts.append(unpacked(archive.read(member)))
            check_size(size := size + len(texts[-1]))
            if not texts[-1].startswith((PYROCKFALL_TEXT, ROCKFALL3D_TEXT)):
                return b""
    return b"\n".join(texts)


def listed(names: Sequence[str], limit: int = 30) -> str:
    """Return names for a message."""
    more = f" and {len(names) - limit:,} more" if len(names) > limit else ""
    return ", ".join(repr(name[:60]) for name in names[:limit]) + more


@contextmanager
def naming(path: Path | None) -> Iterator[None]:
    """Put the file's name on any input error."""
    try:
        yield
    except InputError as error:
        error.path = error.path or path or PASTED
        raise
