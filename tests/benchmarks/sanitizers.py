"""Builds the kernel with the address and undefined-behaviour sanitizers, and runs the solver's tests on it.

    python tests/benchmarks/sanitizers.py

It needs GCC on Linux, works on a copy, and exits with pytest's status. Any finding stops the run.
"""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
FLAGS = "-fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer -g"
TESTS = ["tests/ext", "tests/core/solver", "tests/core/impact", "tests/verification"]
RUN = """
import importlib.util, sys, pytest, talusnet.ext
spec = importlib.util.spec_from_file_location("talusnet.ext._kernel", sys.argv[1])
sys.modules[spec.name] = talusnet.ext._kernel = importlib.util.module_from_spec(spec)
spec.loader.exec_module(talusnet.ext._kernel)
sys.exit(pytest.main(["-q", "-x", "--capture=sys", "-p", "no:cacheprovider", *sys.argv[2:]]))
"""


def main():
    with tempfile.TemporaryDirectory() as folder:
        for name in ("app", "core", "ext", "resources"):
            shutil.copytree(ROOT / name, Path(folder, name), ignore=shutil.ignore_patterns("*.so", "__pycache__"))
        for name in ("setup.py", "pyproject.toml", "README.md"):
            shutil.copy(ROOT / name, folder)
        build = [sys.executable, "setup.py", "-q", "build_ext", "--inplace"]
        subprocess.run(build, cwd=folder, env=os.environ | {"CFLAGS": FLAGS, "LDFLAGS": FLAGS}, check=True)
        (kernel,) = Path(folder, "ext").glob("_kernel*.so")
        runtime = " ".join(
            subprocess.check_output(["gcc", f"-print-file-name={name}"], text=True).strip()
            for name in ("libasan.so", "libstdc++.so")
        )
        # The interpreter itself never frees everything, so leaks are not looked for.
        environment = os.environ | {"LD_PRELOAD": runtime, "ASAN_OPTIONS": "detect_leaks=0"}
        return subprocess.run(
            [sys.executable, "-c", RUN, kernel, *(sys.argv[1:] or TESTS)], cwd=ROOT, env=environment
        ).returncode


if __name__ == "__main__":
    sys.exit(main())
