"""Compiles the solver for a bundle, with the flags of setup.py."""

import ast
import re
import sys
from pathlib import Path

from ._target import Target
from ._tools import CHECKOUT, RECIPES, BuildError, run, stage


def solver_flags() -> list[str]:
    found = re.search(r"extra_compile_args = (\[.*?\])", (CHECKOUT / "setup.py").read_text("utf-8"), re.S)
    if not found:
        raise BuildError("setup.py no longer sets extra_compile_args to a list, so the solver's flags are unknown.")
    return [*ast.literal_eval(found[1]), "-fwrapv", "-DNDEBUG"]  # Python adds the last two to every extension


def compile_solver(target: Target) -> Path:
    ext = CHECKOUT / "ext"
    command = [*target.compiler, *solver_flags(), "-shared", "-s"]

    def make(folder: Path) -> None:
        kernel = folder / "_kernel.c"
        cython = (sys.executable, "-m", "cython", "--module-name", "talusnet.ext._kernel")
        run(*cython, "ext/_kernel.pyx", "-o", kernel, folder=CHECKOUT)
        run(
            *command,
            "-I",
            ext,
            kernel,
            *sorted(ext.glob("*.c")),
            *target.link_options,
            "-o",
            folder / target.solver_name,
        )

    sources = sorted(file for file in ext.iterdir() if file.suffix in (".pyx", ".pxi", ".pxd", ".c", ".h"))
    inputs = [*sources, *command, *target.link_options, *target.runtime_identity, RECIPES / "pins.txt"]
    return stage(target.work / "solver", inputs, make) / target.solver_name
