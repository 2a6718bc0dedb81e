"""Installs the four top-level folders under the one name `talusnet`."""

from setuptools import find_packages, setup

ROOTS = ["app", "core", "ext", "resources"]

setup(
    package_dir={f"talusnet.{root}": root for root in ROOTS},
    packages=[f"talusnet.{name}" for name in find_packages(include=[f"{root}*" for root in ROOTS])],
    package_data={"talusnet.resources": ["**/*"], "talusnet.ext": ["*.pyi"]},
)
