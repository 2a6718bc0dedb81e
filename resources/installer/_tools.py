"""Running programs, and keeping the stages of a build whose inputs have not changed."""

import hashlib
import os
import re
import shutil
import subprocess
import sys
from collections.abc import Callable, Iterable
from pathlib import Path
from string import Template

RECIPES = Path(__file__).resolve().parent
CHECKOUT = RECIPES.parent.parent
PYTHON_VERSION = f"{sys.version_info.major}.{sys.version_info.minor}"


class BuildError(Exception):
    """The build cannot go on. The message says why."""


def say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def run(*command: str | Path, folder: Path | None = None) -> str:
    """Return what a program prints."""
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, env=os.environ | {"LC_ALL": "C.UTF-8"})
    if done.returncode:
        raise BuildError(f"{' '.join(map(str, command))}\n{(done.stdout + done.stderr)[-4000:]}")
    return done.stdout


def checksum(file: Path) -> str:
    with file.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def files_in(folder: Path) -> list[Path]:
    return sorted(path for path in folder.rglob("*") if path.is_file())


def fresh(folder: Path) -> Path:
    """Return `folder`, existing and empty."""
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    return folder


def stage(folder: Path, inputs: Iterable[object], make: Callable[[Path], object]) -> Path:
    """Return `folder`, filled by `make` unless it was finished before from the same texts and files."""
    key = hashlib.sha256(repr([checksum(x) if isinstance(x, Path) else x for x in inputs]).encode()).hexdigest()
    stamp = folder.with_name(f"{folder.name}.stamp")
    if not (folder.is_dir() and stamp.is_file() and stamp.read_text() == key):
        say(f"Preparing the {folder.name}")
        stamp.unlink(missing_ok=True)
        make(fresh(folder))
        stamp.write_text(key)
    return folder


def version() -> str:
    return re.findall(r'^__version__ = "(.+)"', (CHECKOUT / "core" / "__init__.py").read_text("utf-8"), re.M)[0]


def filled(template: str, **values: object) -> str:
    """Return a text of this folder, with each `$name` replaced."""
    return Template((RECIPES / template).read_text("utf-8")).substitute(values)
