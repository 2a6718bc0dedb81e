"""Lays out the folder that an installer carries: a private Python, the libraries, Talusnet and the licences."""

import os
import shutil
import sys
from functools import partial
from pathlib import Path

from . import _libraries
from ._licences import gather_licences
from ._solver import compile_solver
from ._target import SITE, Target
from ._tools import CHECKOUT, PYTHON_VERSION, RECIPES, run, say, stage

# Parts of Python that Talusnet never loads. Readline and dbm would also bring in libraries under the GPL.
skip_unused_python = shutil.ignore_patterns(
    "__pycache__", "site-packages", "dist-packages", "sitecustomize.py", "config-*", "ensurepip", "venv", "lib2to3",
    "test", "_test*", "_ctypes_test*", "_xx*", "xx*", "idlelib", "tkinter", "_tkinter*", "turtle*", "tcl*.dll",
    "tk*.dll", "readline*", "dbm", "_dbm*", "_gdbm*", "curses", "_curses*", "nis.*", "_crypt*", "_msi*", "msilib",
    "distutils", "pydoc_data", "*.cat", "*.ico",
)  # fmt: skip


def assemble(target: Target, bundle: Path) -> None:
    """Fill `bundle`. Most of its files are hard links to those of a kept stage: replace them, never write to them."""
    pins = [*_libraries.requirements(), *target.pip_options, PYTHON_VERSION, RECIPES / "pins.txt"]
    wheels = stage(target.work / "wheels", pins, partial(_libraries.download, pip_options=target.pip_options))

    def lay_libraries(folder: Path) -> None:
        target.copy_runtime(folder / "runtime")
        _libraries.unpack(wheels, folder / SITE)
        _compile_python(folder, folder / "runtime" / "Lib")

    recipes = [RECIPES / name for name in ("_bundle.py", "_libraries.py", "_binaries.py")]
    inputs = [*pins, *recipes, *target.runtime_identity, *sorted(_libraries.modules_in_use())]
    libraries = stage(target.work / "libraries", inputs, lay_libraries)
    solver = compile_solver(target)
    say("Assembling the bundle")
    shutil.copytree(libraries, bundle, copy_function=os.link, dirs_exist_ok=True)
    package = bundle / SITE / "talusnet"
    copy_program(package)
    shutil.copy(solver, package / "ext")
    _compile_python(bundle, package)
    gather_licences(bundle, target.notices)


def copy_program(package: Path) -> None:
    skip = shutil.ignore_patterns("__pycache__", "installer", "make_*.py", "*.pyi")
    for name in ("app", "core", "resources"):
        shutil.copytree(CHECKOUT / name, package / name, ignore=skip)
    shutil.copytree(CHECKOUT / "docs", package / "resources" / "manual", ignore=skip)
    (package / "ext").mkdir()
    shutil.copy(CHECKOUT / "ext" / "__init__.py", package / "ext")


def isolate(file: Path, *folders: str) -> None:
    """Write Python's `._pth` file. With one, it ignores PYTHONPATH, PYTHONHOME and the user's own packages."""
    file.write_text("".join(f"{folder}\n" for folder in ("Lib", *folders, "Lib/site-packages")))


def _compile_python(bundle: Path, place: Path) -> None:
    """Compile ahead, so that the program starts fast and never writes into its own folder.

    The compiled files are checked against the hash of their source, since installers do not keep exact file times.
    """
    run(sys.executable, "-m", "compileall", "-q", "--invalidation-mode", "checked-hash", "-s", bundle, place)
