"""Opens whatever the user gives: text, a workbook, an archive. Refuses early what is too large or of another kind."""

import gzip
import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import IO

from talusnet.core.errors import InputError

MAX_ROWS = 10_000_000
MAX_BYTES = 1_200_000_000
_EXPORT = "Export the blocks that cross the fence line as a CSV table, one row a block."
RASTER = (
    "This is a raster: it holds one statistic for each cell of a map, not the blocks themselves, so their speeds and "
    f"angles cannot be recovered from it. {_EXPORT}"
)
_FOREIGN = {
    b"RF3DBIN1": f"This is rockfall3d's binary output. Run it with text output instead. {_EXPORT}",
    b"\x89HDF": f"This is an HDF5 file. From PlatRock, use results.zip or its checkpoints.csv. {_EXPORT}",
    b"%PDF": f"This is a PDF document, not a table. {_EXPORT}",
    b"SQLite format": f"This is a database or a study, not a table. {_EXPORT}",
    b"\x00\x00\x27\x0a": f"This is a shapefile, not a table. {_EXPORT}",
    b"\x89PNG": f"This is a picture, not a table. {_EXPORT}",
    b"\xff\xd8\xff": f"This is a picture, not a table. {_EXPORT}",
}
_RASTER_START = re.compile(rb"II[*+]\x00|MM\x00[*+]|\W*(ncols|nrows)\W+\d+\W+(ncols|nrows)|DSAA", re.IGNORECASE)


@dataclass(frozen=True)
class Archive:
    """A zip file that has passed the size limit. `members` are its files, without those that macOS adds."""

    zipped: zipfile.ZipFile
    members: list[str]

    def read(self, name: str) -> bytes:
        with damaged("archive"), self.zipped.open(name) as stream:
            return _read_limited(stream, count_rows=not name.endswith((".npy", ".xml", ".bin")))

    def named(self, name: str) -> list[str]:
        return [member for member in self.members if PurePosixPath(member).name.lower() == name.lower()]


@contextmanager
def damaged(kind: str) -> Iterator[None]:
    """Turn the many ways in which unpacking fails into one input error."""
    try:
        yield
    except InputError:
        raise
    except Exception as error:  # zipfile, zlib, lzma and NumPy each raise errors of their own
        raise InputError(f"The {kind} is damaged, incomplete or locked by a password. Export it again.") from error


def read_file(path: Path) -> bytes:
    try:
        if path.is_dir():
            raise InputError("This is a folder. Choose the file inside it that lists the blocks.", field="file")
        check_size(path.stat().st_size)
        with path.open("rb") as stream:
            return _read_limited(stream, count_rows=path.suffix.lower() not in (".npz", ".zip", ".gz"))
    except InputError:
        raise
    except FileNotFoundError:
        raise InputError("There is no such file. Check its name and folder.", field="file") from None
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"The file cannot be read ({cause}). Check its permissions.", field="file") from None


def unpacked(data: bytes) -> bytes:
    """Undo gzip compression, if any."""
    if not data.startswith(b"\x1f\x8b"):
        return data
    with damaged("archive"), gzip.open(io.BytesIO(data)) as stream:
        return _read_limited(stream)  # type: ignore[arg-type]


def open_archive(data: bytes) -> Archive | None:
    if not data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return None
    with damaged("archive or workbook"):
        zipped = zipfile.ZipFile(io.BytesIO(data))
    files = [item for item in zipped.infolist() if item.filename and not item.is_dir()]
    # PlatRock's archive also holds every trajectory, which is never unpacked.
    check_size(sum(item.file_size for item in files if not item.filename.endswith(".hdf5")))
    return Archive(zipped, [item.filename for item in files if "__MACOSX" not in item.filename])


def refuse_foreign(data: bytes, name: str) -> None:
    """Say what a file is, if it is of a known kind that holds no table of blocks."""
    if _RASTER_START.match(data[:200]) or _RASTER_START.match(data[:200].replace(b"\0", b"")):
        raise InputError(RASTER)
    if name.lower().endswith(".rts"):
        raise InputError(f"This is one binary trajectory of RAMMS::Rockfall, which is not read. {_EXPORT}")
    for start, message in _FOREIGN.items():
        if data.startswith(start):
            raise InputError(message)


def check_size(size: int, rows: int = 0) -> None:
    if size > MAX_BYTES or rows > MAX_ROWS:
        raise InputError(
            f"The file is past the limit of {MAX_ROWS:,} rows or {MAX_BYTES / 1e9:g} GB unpacked. "
            "Export one fence line at a time, or fewer blocks."
        )


def _read_limited(stream: IO[bytes], *, count_rows: bool = True) -> bytes:
    data, feeds, returns = io.BytesIO(), 0, 0
    while part := stream.read(1 << 22):
        data.write(part)
        if count_rows:
            feeds += (found := part.count(b"\n"))
            returns += 0 if found else part.count(b"\r")
        check_size(data.tell(), feeds + returns - 100)  # titles and the header are not rows
    return data.getvalue()
