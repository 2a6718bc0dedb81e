"""The parts of the installers' recipes that run without building one. `resources/installer/trial` tries the whole."""

import re
import shutil
import struct
import subprocess
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from talusnet.resources.installer import _bundle, _libraries, _licences, _solver, _tools, _windows
from talusnet.resources.installer._target import SITE
from talusnet.resources.installer._tools import BuildError

debian_only = pytest.mark.skipif(
    not (shutil.which("readelf") and Path("/usr/share/common-licenses").is_dir()),
    reason="installers are built on Debian",
)


def put(file, data=b""):
    file.parent.mkdir(parents=True, exist_ok=True)
    file.write_bytes(data)
    return file


def library(file, *linked, text=""):
    source = f'const char text[] = "{text}";'
    command = ["cc", "-shared", "-fPIC", "-xc", "-", "-xnone", f"-Wl,-soname,{file.name},--no-as-needed", *linked]
    subprocess.run([*command, "-o", put(file)], input=source, text=True, check=True)
    return file


def package(bundle, name, licence, text=b"Permission is granted."):
    info = bundle / SITE / f"{name}-1.2.dist-info"
    put(info / "METADATA", f"Name: {name}\nVersion: 1.2\n{licence}\n".encode())
    if text:
        put(info / "licenses" / "LICENSE", text)


def font(notice):
    """An OpenType file of five tables, of which the last holds the notice."""
    name = notice.encode("utf-16-be")
    tags = (b"CFF ", b"OS/2", b"cmap", b"head", b"name")
    directory = b"".join(struct.pack(">4sIII", tag, 0, 92, len(name) * (tag == b"name")) for tag in tags)
    return b"OTTO" + struct.pack(">4H", 5, 64, 2, 16) + directory + name


@pytest.mark.parametrize(
    ("name", "data"),
    [
        ("readline.cpython-311-x86_64-linux-gnu.so", b""),
        ("libreadline.so.8", b""),
        ("Qt6Charts.dll", b""),
        ("libQt6WaylandCompositor.so.6", b""),
        ("qtvirtualkeyboardplugin.dll", b""),
        ("icuuc.dll", b""),
        ("renamed.dll", b"..." + _licences.WINE_SHIM_MARK),
        ("_typst.pyd", font("This work is released under the GPL3")),
    ],
)
def test_the_audit_refuses(tmp_path, name, data):
    put(tmp_path / SITE / name, data)
    with pytest.raises(BuildError, match=re.escape(name)):
        _licences.audit(tmp_path)


@debian_only
def test_the_audit_sees_what_a_file_links_to(tmp_path):
    library(tmp_path / "bundle" / "prompt.so", library(tmp_path / "libreadline.so.8"))
    with pytest.raises(BuildError, match="prompt.so: links to libreadline.so.8"):
        _licences.audit(tmp_path / "bundle")


@pytest.mark.parametrize(
    "licence",
    [
        "License-Expression: GPL-3.0-or-later",
        "License-Expression: MIT AND AGPL-3.0-only",
        "License: GPLv2",
        "Classifier: License :: OSI Approved :: GNU General Public License v3 (GPLv3)",
    ],
)
def test_the_audit_refuses_a_package_under_the_gpl_but_not_one_that_offers_the_lgpl(tmp_path, licence):
    package(tmp_path, "pyside6_essentials", "License-Expression: LGPL-3.0-only OR GPL-2.0-only")
    put(tmp_path / SITE / "Qt6Core.dll")
    _licences.audit(tmp_path)
    package(tmp_path, "plotter", licence)
    with pytest.raises(BuildError, match="plotter"):
        _licences.audit(tmp_path)


def test_the_wine_stand_ins_carry_the_mark_that_the_audit_looks_for():
    assert _licences.WINE_SHIM_MARK in (_tools.RECIPES / "windows" / "wine_gaps.py").read_bytes()


@debian_only
def test_licences_are_gathered_with_the_lgpl_for_qt(tmp_path):
    package(tmp_path, "numpy", "License-Expression: BSD-3-Clause")
    package(tmp_path, "shiboken6", "License-Expression: LGPL-3.0-only OR GPL-2.0-only", b"Commercial terms")
    _licences.gather_licences(tmp_path, {})
    folder = tmp_path / "licences"
    assert (folder / "numpy" / "LICENSE").read_text() == "Permission is granted."
    assert ["LESSER GENERAL" in file.read_text() for file in (folder / "shiboken6").iterdir()] == [True]
    assert re.search(r"numpy +1\.2 +BSD-3-Clause", (folder / "README.txt").read_text())


@debian_only
def test_a_package_with_no_licence_text_stops_the_build(tmp_path):
    package(tmp_path, "nameless", "License: MIT", text=None)
    with pytest.raises(BuildError, match="nameless"):
        _licences.gather_licences(tmp_path, {})


def test_only_the_gpl_font_is_blanked():
    free, copyleft = font("Open Font License"), font("This work is released under the GPL3")
    cleaned = _libraries.without_gpl_fonts(b"code" + free + copyleft + free + b"code")
    assert cleaned == b"code" + free + bytes(len(copyleft)) + free + b"code"


@debian_only
def test_pruning_keeps_what_is_imported_and_all_that_it_loads(tmp_path):
    qt, vtk = tmp_path / "PySide6", tmp_path / "vtkmodules"
    core = library(qt / "lib" / "libQt6Core.so.6")
    library(qt / "QtCore.abi3.so", core)
    library(qt / "QtQuick.abi3.so", library(qt / "lib" / "libQt6Quick.so.6", core))
    library(qt / "plugins" / "platforms" / "libqxcb.so", library(qt / "lib" / "libQt6XcbQpa.so.6"))
    library(qt / "plugins" / "input" / "libqtvirtualkeyboardplugin.so")
    library(vtk / "vtkIOXML.so", text="vtkmodules.vtkIOCore")
    for name in ("vtkIOCore.so", "vtkIOImage.so", "__init__.py"):
        put(vtk / name)
    _libraries.prune(tmp_path, {"QtCore", "vtkIOXML"})
    assert {file.name for file in _tools.files_in(tmp_path)} == {
        *("QtCore.abi3.so", "libQt6Core.so.6", "libqxcb.so", "libQt6XcbQpa.so.6"),
        *("vtkIOXML.so", "vtkIOCore.so", "__init__.py"),
    }


def test_the_recipes_follow_the_project():
    assert "-ffp-contract=off" in _solver.solver_flags()
    assert {"QtWidgets", "vtkRenderingOpenGL2", "vtkIOOggTheora"} <= _libraries.modules_in_use()
    lines = (_tools.RECIPES / "pins.txt").read_text().splitlines()
    pins = dict(line.split("==") for line in lines if not line.startswith("#"))
    for wanted in map(Requirement, _libraries.requirements()):
        assert pins[canonicalize_name(wanted.name)] in wanted.specifier


def test_a_bundle_has_the_manual_and_examples_but_not_the_recipes(tmp_path):
    _bundle.copy_program(tmp_path)
    for name in ("manual/installing.md", "examples/talus.toml", "verification/link-cycle/case.json"):
        assert (tmp_path / "resources" / name).is_file()
    assert not (tmp_path / "resources" / "installer").exists()


def test_a_stage_is_made_again_only_after_a_change_or_a_failure(tmp_path):
    source, made = put(tmp_path / "source", b"1"), []

    def interrupted(folder):
        raise BuildError

    for _ in range(2):
        _tools.stage(tmp_path / "stage", [source], made.append)
    assert len(made) == 1
    with pytest.raises(BuildError):
        _tools.stage(tmp_path / "stage", [put(source, b"2")], interrupted)
    _tools.stage(tmp_path / "stage", [put(source, b"1")], made.append)
    assert len(made) == 2


def test_the_uninstaller_names_each_file_and_removes_only_empty_folders(tmp_path):
    put(tmp_path / "runtime" / "a$b.py")
    assert _windows.removal_script(tmp_path).splitlines() == [
        r'Delete "$INSTDIR\runtime\a$$b.py"',
        r'RMDir "$INSTDIR\runtime"',
    ]


@pytest.mark.parametrize(
    ("runtime", "sign", "release", "message"),
    [
        (None, None, True, "official CPython"),
        ("python", None, True, "signature"),
        ("python", "no-such-signer", True, "no-such-signer"),
        ("python", None, False, "has no python3"),
    ],
)
def test_a_windows_build_refuses_what_it_cannot_use(tmp_path, runtime, sign, release, message):
    with pytest.raises(BuildError, match=message):
        _windows.build_setup(tmp_path, tmp_path, runtime=runtime and tmp_path / runtime, sign=sign, release=release)
