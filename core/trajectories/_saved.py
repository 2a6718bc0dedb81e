"""Mappings that are kept under a name: the user's own, and the conventions that some programs document."""

import os
import re
import tomllib
from pathlib import Path
from typing import Any

import platformdirs
import tomli_w

from talusnet.core._text import decode_text
from talusnet.core.errors import InputError
from talusnet.core.trajectories._open import listed
from talusnet.core.trajectories._source import TrajectorySource

# Conventions only: no export of these programs has been seen, so their columns are not known.
_BUILT_IN: dict[str, dict[str, Any]] = {
    "RocFall3": {"angle_from": "fence_normal", "angle_positive": "down", "height_along": "fence"},
    "RAMMS": {"height_along": "vertical", "height_to": "centre", "up_axis": "z"},
}
# These belong to one file or one site, and would be silently wrong on the next.
_NOT_SAVED = {"file", "sheet", "line", "mapping", "slope", "lean", "ground_level", "density"}


def mapping_names() -> list[str]:
    """Return the names that `TrajectorySource.mapping` may take."""
    return [*sorted(path.stem for path in _folder().glob("*.toml")), *_BUILT_IN]


def save_mapping(name: str, source: TrajectorySource) -> Path:
    """Keep the columns, units and conventions of `source` for this user, replacing any mapping of that name."""
    if not re.fullmatch(r"\w([\w .-]{0,58}\w)?", name):
        raise InputError("Name a mapping with up to 60 letters, digits, spaces and dashes.", field="mapping")
    if name.casefold() in map(str.casefold, _BUILT_IN):
        raise InputError(f"{name!r} is built in. Choose another name.", field="mapping")
    values = with_mapping(source).model_dump(exclude_defaults=True, exclude=_NOT_SAVED)
    path = _folder() / f"{_known(name) or name}.toml"
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_suffix(".part")
    draft.write_text(tomli_w.dumps(values), encoding="utf-8")
    return draft.replace(path)


def with_mapping(source: TrajectorySource) -> TrajectorySource:
    """Return `source` with its saved mapping written out. What the source itself states wins."""
    if not source.mapping:
        return source
    name = _known(source.mapping)
    if name is None:
        raise InputError(
            f"No mapping is saved as {source.mapping!r} on this computer. There are {listed(mapping_names())}.",
            field="mapping",
        )
    saved = _BUILT_IN.get(name) or _read(_folder() / f"{name}.toml")
    stated = source.model_dump(exclude_defaults=True, exclude={"mapping"})
    tables = {key: saved.get(key, {}) | stated.get(key, {}) for key in ("columns", "units")}
    return TrajectorySource(**saved | stated | tables)


def _known(name: str) -> str | None:
    return next((known for known in mapping_names() if known.casefold() == name.casefold()), None)


def _read(path: Path) -> dict[str, Any]:
    try:
        values = tomllib.loads(decode_text(path.read_bytes()))
        return TrajectorySource(**values).model_dump(exclude_defaults=True, exclude=_NOT_SAVED)
    except (ValueError, OSError) as error:
        raise InputError(f"This mapping is damaged ({error}). Save it again.", path=path, field="mapping") from None


def _folder() -> Path:
    home = os.environ.get("TALUSNET_HOME") or platformdirs.user_config_path("talusnet", appauthor=False)
    return Path(home, "mappings")
