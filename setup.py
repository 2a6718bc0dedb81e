"""Installs the four top-level folders under the one name `talusnet`, and compiles the solver."""

import shutil
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, find_packages, setup
from setuptools.command.build_ext import build_ext
from setuptools.command.build_py import build_py

ROOTS = ["app", "core", "ext", "resources"]


def sources(pattern: str) -> list[str]:
    return sorted(path.as_posix() for path in Path("ext").glob(pattern))


class BuildSolver(build_ext):
    def build_extension(self, extension: Extension) -> None:
        # The baseline instruction set only: the sweeps choose theirs at run time. A multiply and add are fused only
        # where the source says so, which keeps results the same from one compiler to the next.
        if self.compiler.compiler_type != "msvc":
            extension.extra_compile_args = ["-O3", "-ffp-contract=off", "-fno-math-errno"]
        super().build_extension(extension)


class BuildWithManual(build_py):
    def run(self) -> None:
        super().run()
        if not self.editable_mode:
            shutil.copytree("docs", Path(self.build_lib, "talusnet", "resources", "manual"), dirs_exist_ok=True)


kernel = Extension(
    "talusnet.ext._kernel", ["ext/_kernel.pyx", *sources("*.c")], include_dirs=["ext"], depends=sources("*.h")
)
setup(
    package_dir={f"talusnet.{root}": root for root in ROOTS},
    packages=[f"talusnet.{name}" for name in find_packages(include=[f"{root}*" for root in ROOTS])],
    package_data={"talusnet.resources": ["**/*"], "talusnet.ext": ["*.pyi"]},
    exclude_package_data={"": ["*.pyc"]},
    include_package_data=False,
    ext_modules=cythonize([kernel], build_dir="build/cython"),
    cmdclass={"build_ext": BuildSolver, "build_py": BuildWithManual},
)
