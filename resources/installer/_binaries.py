"""Which libraries a compiled file loads."""

import re
from pathlib import Path

from ._tools import run


def is_binary(file: Path) -> bool:
    return bool(re.search(r"\.(dll|pyd|exe|so(\.\d+)*)$", file.name, re.I))


def libraries_of(file: Path) -> set[str]:
    """Return the names of the libraries that `file` links to. Those of Windows are in lower case."""
    with file.open("rb") as stream:
        magic = stream.read(4)
    if magic == b"\x7fELF":
        return set(re.findall(r"\(NEEDED\).*\[(.+)\]", run("readelf", "--dynamic", file)))
    if not magic.startswith(b"MZ"):
        return set()
    import pefile

    with pefile.PE(str(file), fast_load=True) as image:
        imports = pefile.DIRECTORY_ENTRY["IMAGE_DIRECTORY_ENTRY_IMPORT"]
        image.parse_data_directories([imports], import_dllnames_only=True)
        return {entry.dll.decode().lower() for entry in getattr(image, "DIRECTORY_ENTRY_IMPORT", ())}
