"""Gathers the third-party licences into a bundle, and refuses a bundle that holds what may not ship."""

import json
import re
import shutil
from collections.abc import Iterator
from email import message_from_bytes
from importlib.metadata import PathDistribution
from pathlib import Path

from ._binaries import is_binary, libraries_of
from ._libraries import GPL_FONT_NOTICE
from ._target import SITE
from ._tools import CHECKOUT, BuildError, files_in, filled

WINE_SHIM_MARK = b"Talusnet test shim for Wine"
_COMMON_TEXTS = Path("/usr/share/common-licenses")
# The LGPL 3 is written as a set of additions to the GPL 3, and asks for both texts.
_STANDARD_LICENCES = ("LGPL-3", "GPL-3", "LGPL-2.1", "Apache-2.0", "MPL-2.0")
_QT_PACKAGES = ("pyside6_essentials", "shiboken6")
# Qt offers its other modules under the GPL alone, or we have not looked. Check before adding to this list.
_LGPL_QT_MODULES = {
    "core", "dbus", "gui", "network", "opengl", "openglwidgets", "printsupport", "svg", "svgwidgets", "test",
    "waylandclient", "widgets", "xcbqpa", "xml",
}  # fmt: skip
_GPL_LIBRARY = re.compile(r"readline|gdbm|x26[45]|ffmpeg|avcodec|imagequant|fftw|virtualkeyboard|lottie")
_WINE_FILES = ("icuuc.dll", "bcryptprimitives.dll", "ucrtbase.dll", "mscms.dll")
_WINE_MARKS = (WINE_SHIM_MARK, b"Wine builtin DLL", b"Wine placeholder DLL")


def gather_licences(bundle: Path, notices: dict[str, Path]) -> None:
    folder = bundle / "licences"
    folder.mkdir()
    texts = notices | {name: _COMMON_TEXTS / name for name in _STANDARD_LICENCES}
    for name, text in (texts | {"Inter": CHECKOUT / "resources" / "fonts" / "OFL.txt"}).items():
        shutil.copyfile(text, folder / f"{name}.txt")
    rows = [_gather_package(info, folder) for info in _package_records(bundle)]
    notice = filled("notice.txt", packages="\n".join(rows), others=", ".join(f"{name}.txt" for name in notices))
    (folder / "README.txt").write_text(notice, "utf-8")


def _package_records(bundle: Path) -> list[Path]:
    return sorted((bundle / SITE).glob("*.dist-info"))


def _gather_package(info: Path, folder: Path) -> str:
    """Copy a package's licence texts and list its compiled-in parts. Return its line of the index."""
    package, name = PathDistribution(info), info.name.partition("-")[0]
    own = folder / name
    own.mkdir()
    texts = [
        file for file in files_in(info) if re.search("licen[cs]e|copying|notice", str(file.relative_to(info)), re.I)
    ]
    if not texts and name not in _QT_PACKAGES:
        raise BuildError(f"The package {name} comes with no licence text.")
    if name in _QT_PACKAGES:  # their wheels hold only the commercial terms, which are not the ones that we use
        texts = []
        shutil.copyfile(_COMMON_TEXTS / "LGPL-3", own / "LGPL-3.txt")
    for text in texts:
        shutil.copyfile(text, own / "-".join(text.relative_to(info).parts).removeprefix("licenses-"))
    if parts := sorted(set(_components(info))):
        heading = "Parts that the makers list for this package. Optional and unused ones are not in Talusnet.\n\n"
        (own / "components.txt").write_text(heading + "\n".join(parts) + "\n", "utf-8")
    licence = "LGPL-3.0-only" if name in _QT_PACKAGES else _stated_licence(info) or "see its folder"
    return f"  {name:<22}{package.version:<12}{licence}"


def _components(info: Path) -> Iterator[str]:
    for bill in info.glob("sboms/*.json"):
        for part in json.loads(bill.read_bytes()).get("components", ()):
            terms = [item.get("expression") or item["license"].get("id", "") for item in part.get("licenses", ())]
            yield f"{part['name']} {part.get('version', '')}: {' OR '.join(filter(None, terms)) or 'not stated'}"


def _stated_licence(info: Path) -> str:
    fields = message_from_bytes((info / "METADATA").read_bytes())
    classes = [str(text).rpartition(":: ")[2] for text in fields.get_all("Classifier", []) if "License ::" in str(text)]
    short = str(fields.get("License", ""))
    return fields.get("License-Expression") or " OR ".join(classes) or (short if len(short) < 60 else "")


def audit(bundle: Path) -> None:
    """Raise if the bundle holds anything under the GPL alone, or a stand-in from the trials under Wine."""
    problems = [f"{file.relative_to(bundle)}: {problem}" for file in files_in(bundle) for problem in _problems(file)]
    for info in _package_records(bundle):
        choices = _stated_licence(info).split(" OR ")
        if all(re.search(r"(?<!L)GPL(?!.*exception)|GNU (Affero )?General", choice) for choice in choices):
            problems.append(f"{info.name}: is under the GPL")
    if problems:
        raise BuildError("The bundle holds what may not ship:\n" + "\n".join(problems))


def _problems(file: Path) -> Iterator[str]:
    if not (is_binary(file) or file.suffix in ("", ".otf", ".ttf")):
        return
    own_name, data = file.name.lower(), file.read_bytes()
    for name in sorted({own_name, *map(str.lower, libraries_of(file))}):
        verb = "is" if name == own_name else f"links to {name}, which is"
        qt_module = re.match(r"(?:lib)?qt6(\w+)\.", name)
        if _GPL_LIBRARY.search(name):
            yield f"{verb} under the GPL"
        elif qt_module and qt_module[1] not in _LGPL_QT_MODULES:
            yield f"{verb} a module of Qt that is not known to be under the LGPL"
    if GPL_FONT_NOTICE in data:
        yield "holds a font under the GPL"
    if own_name in _WINE_FILES or any(mark in data for mark in _WINE_MARKS):
        yield "belongs to Wine, or to Windows itself"
