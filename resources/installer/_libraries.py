"""Fetches the third-party packages, and cuts Qt and VTK down to what Talusnet loads."""

import re
import struct
import sys
import tomllib
import zipfile
from collections.abc import Iterable
from pathlib import Path

from ._binaries import is_binary, libraries_of
from ._tools import CHECKOUT, RECIPES, BuildError, files_in, run

GPL_FONT_NOTICE = "released under the GPL".encode("utf-16-be")  # as a font's name table holds it
_NEVER_LOADED = re.compile(
    r"/tests/|\.data/|\.(pyi|pxd|pyx|h|c|cpp|lib|a)$|^pyqtgraph/examples/|^matplotlib/mpl-data/sample_data/"
    r"|^scipy/(cluster|datasets|io|misc|odr|signal)/|^PIL/_avif|^dask/dataframe/|^numpy/distutils/"
    r"|^(PySide6|shiboken6)/(Qt/)?(doc|glue|include|lib/cmake|libexec|metatypes|qml|resources|scripts|typesystems)/"
)
_LARGE_PACKAGES = ("PySide6", "vtkmodules", "vtk.libs")
# Loaded by pyqtgraph, and by VTK as it starts.
_INDIRECT_MODULES = {"QtOpenGL", "QtOpenGLWidgets", "QtSvg", "QtTest", "vtkCommonExecutionModel", "vtkFiltersCore"}
_QT_PLUGINS = {
    "qwindows", "qmodernwindowsstyle", "qoffscreen", "qsvg", "qsvgicon", "qico", "qjpeg", "qgif", "qwebp",
    "qxcb", "qwayland", "xdg-shell", "bradient", "adwaita", "qxdgdesktopportal",
    "composeplatforminputcontextplugin", "ibusplatforminputcontextplugin",
}  # fmt: skip


def requirements() -> list[str]:
    project = tomllib.loads((CHECKOUT / "pyproject.toml").read_text("utf-8"))["project"]
    return project["dependencies"] + project["optional-dependencies"]["cluster"]


def download(folder: Path, pip_options: Iterable[str]) -> None:
    pip = (sys.executable, "-m", "pip", "download", "--only-binary=:all:", "--constraint", RECIPES / "pins.txt")
    run(*pip, "--dest", folder, *pip_options, *requirements())


def modules_in_use() -> set[str]:
    """Return the modules of Qt and VTK that the program imports."""
    sources = "".join(file.read_text("utf-8") for file in (CHECKOUT / "app").rglob("*.py"))
    return _INDIRECT_MODULES | set(re.findall(r"(?:PySide6|vtkmodules)(?:\.| import )((?:Qt|vtk)[A-Z]\w+)", sources))


def unpack(wheels: Path, site: Path) -> None:
    for wheel in sorted(wheels.glob("*.whl")):
        with zipfile.ZipFile(wheel) as archive:
            names = [name for name in archive.namelist() if ".dist-info/" in name or not _NEVER_LOADED.search(name)]
            archive.extractall(site, names)
    prune(site, modules_in_use())
    for compiler in filter(is_binary, (site / "typst").iterdir()):
        compiler.write_bytes(without_gpl_fonts(compiler.read_bytes()))


def prune(site: Path, modules: set[str]) -> None:
    """Of the compiled files of Qt and VTK, keep only `modules`, the plug-ins that we use, and what these load."""
    files = [file for package in _LARGE_PACKAGES for file in files_in(site / package)]
    unused = {file for file in files if is_binary(file) or not file.suffix}
    unused |= {file for file in files if file.suffix == ".qm" and not file.name.startswith("qtbase_")}
    wanted = [file for file in unused if _stem(file) in (_QT_PLUGINS if "plugins" in file.parts[-3:] else modules)]
    while wanted:
        file = wanted.pop()
        if file in unused:
            unused.remove(file)
            linked = {name.lower() for name in libraries_of(file)}
            # VTK's modules import one another from compiled code.
            imported = {name.decode() for name in re.findall(rb"vtkmodules\.(vtk\w+)", file.read_bytes())}
            wanted += [other for other in unused if other.name.lower() in linked or _module(other) in imported]
    for file in unused:
        file.unlink()
    for folder in sorted((path for path in site.rglob("*") if path.is_dir()), reverse=True):
        if not any(folder.iterdir()):
            folder.rmdir()


def _module(file: Path) -> str:
    return file.name.partition(".")[0]


def _stem(file: Path) -> str:
    return _module(file).removeprefix("lib") if "plugins" in file.parts[-3:] else _module(file)


def without_gpl_fonts(binary: bytes) -> bytes:
    """Overwrite with zeros each embedded OpenType font that is under the GPL. Typst skips a font it cannot read."""
    data = bytearray(binary)
    for header in re.finditer(rb"OTTO\0([\x05-\x20]).{6}(?:BASE|CFF )", binary, re.S):
        start = header.start()
        tables = struct.iter_unpack(">4sIII", binary[start + 12 : start + 12 + 16 * header[1][0]])
        size = max(offset + length for _, _, offset, length in tables)
        if start + size > len(binary):
            raise BuildError("An embedded font runs past the end of its file, so its licence cannot be read.")
        if GPL_FONT_NOTICE in binary[start : start + size]:
            data[start : start + size] = bytes(size)
    return bytes(data)
