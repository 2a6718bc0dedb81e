"""The user's own catalogue of kits: a TOML file of `[[kit]]` tables, each with the keys of `[rating]`."""

import os
import tomllib
from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import Self

import platformdirs
import tomli_w
from pydantic import model_validator

from talusnet.core._schema import Section, entry
from talusnet.core._text import decode_text
from talusnet.core.errors import InputError
from talusnet.core.risk._rating import Rating


class _Catalogue(Section):
    kit: tuple[Rating, ...] = entry((), "Kits", "The kits to compare.")

    @model_validator(mode="after")
    def _check(self) -> Self:
        for index, kit in enumerate(self.kit):
            for name in ("name", "energy_kj", "height"):
                if not getattr(kit, name):
                    raise InputError("Each kit needs a name, an energy and a height.", field=f"kit.{index}.{name}")
        return self


def user_kits_path() -> Path:
    """Return where this user's catalogue is kept. The file need not exist. TALUSNET_HOME moves it."""
    return Path(
        os.environ.get("TALUSNET_HOME") or platformdirs.user_config_path("talusnet", appauthor=False), "kits.toml"
    )


def read_kits(path: str | PathLike[str] | None = None) -> tuple[Rating, ...]:
    """Return the kits of a catalogue; by default the user's own, which may be empty."""
    file = user_kits_path() if path is None else Path(path)
    if path is None and not file.exists():
        return ()
    try:
        return _Catalogue(**tomllib.loads(decode_text(file.read_bytes()))).kit
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise InputError(f"This is not a TOML catalogue of [[kit]] tables: {error}.", path=file) from None
    except InputError as error:
        error.path = file
        raise


def write_kits(kits: Sequence[Rating], path: str | PathLike[str] | None = None) -> None:
    """Replace a catalogue, by default the user's own. A failed write leaves the old one whole."""
    file = user_kits_path() if path is None else Path(path)
    text = tomli_w.dumps(_Catalogue(kit=tuple(kits)).model_dump(exclude_defaults=True))
    file.parent.mkdir(parents=True, exist_ok=True)
    draft = file.with_name(f"{file.name}.part")
    draft.write_text(text, encoding="utf-8")
    draft.replace(file)
