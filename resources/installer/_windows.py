"""The setup program for Windows, cross-built with MinGW and NSIS."""

import io
import re
import shlex
import shutil
import sys
import tarfile
import zipfile
from pathlib import Path, PureWindowsPath

from ._binaries import is_binary, libraries_of
from ._bundle import assemble, isolate, skip_unused_python
from ._licences import audit
from ._target import Target
from ._tools import CHECKOUT, PYTHON_VERSION, RECIPES, BuildError, files_in, fresh, run, say, stage, version

_LARGEST_DOWNLOAD = 200_000_000  # bytes
_MINGW = "x86_64-w64-mingw32"
_PYTHON = f"python{PYTHON_VERSION.replace('.', '')}"
_ICON = CHECKOUT / "resources" / "icons" / "talusnet.ico"


def build_setup(work: Path, out: Path, *, runtime: Path | None, sign: str | None, release: bool) -> Path:
    if release and not (runtime and sign):
        raise BuildError("A release needs an official CPython (--runtime) and a signature (--sign).")
    signer = shutil.which(sign) if sign else None
    if sign and not signer:
        raise BuildError(f"--sign: {sign} is not a program that can be run.")
    signer = signer and str(Path(signer).absolute())
    work /= "windows"
    target = _target(work, runtime.resolve() if runtime else _preview_runtime(work))
    bundle = fresh(work / "bundle")
    assemble(target, bundle)
    launchers = _compile_launchers(work, bundle)
    if signer:
        for file in (*launchers, next(bundle.rglob(target.solver_name))):
            run(signer, file)
    audit(bundle)
    _check_visual_c(bundle)
    say("Packing")
    setup = out / f"Talusnet-{version()}{'' if release else '-preview'}-setup.exe"
    (work / "remove.nsh").write_text(removal_script(bundle), "utf-8-sig")
    settings = {
        "VERSION": version(),
        "BUNDLE": bundle,
        "REMOVE": work / "remove.nsh",
        "ICON": _ICON,
        "OUT": setup,
        "KILOBYTES": sum(file.stat().st_size for file in files_in(bundle)) // 1024,
    }
    settings |= ({"RELEASE": 1} if release else {}) | ({"SIGN": shlex.quote(signer)} if signer else {})
    run(
        "makensis",
        "-V2",
        "-WX",
        *(f"-D{name}={value}" for name, value in settings.items()),
        RECIPES / "windows/setup.nsi",
    )
    if (size := setup.stat().st_size) >= _LARGEST_DOWNLOAD:
        setup.unlink()
        raise BuildError(f"The setup program came to {size / 1e6:.0f} MB, past {_LARGEST_DOWNLOAD / 1e6:.0f} MB.")
    return setup


def removal_script(bundle: Path) -> str:
    """Return NSIS lines that delete the bundle's files by name, so that a user's file among them is left alone."""
    paths = sorted(bundle.rglob("*"), reverse=True)  # a folder after all that it holds
    names = (str(PureWindowsPath(path.relative_to(bundle))).replace("$", "$$") for path in paths)
    verbs = ("RMDir" if path.is_dir() else "Delete" for path in paths)
    return "".join(f'{verb} "$INSTDIR\\{name}"\n' for verb, name in zip(verbs, names, strict=True))


def _check_visual_c(bundle: Path) -> None:
    """Wine has its own Visual C++ libraries and a new Windows has none, so a trial would not miss them."""
    for file in filter(is_binary, files_in(bundle)):
        for name in libraries_of(file):
            found = any((folder / name).exists() for folder in (bundle / "runtime", *file.parents[:3]))
            if re.fullmatch(r"(msvcp|vcruntime|vcomp|concrt)140(_\w+)?\.dll", name) and not found:
                raise BuildError(f"{file.relative_to(bundle)} needs {name}, which the bundle does not carry for it.")


def _preview_runtime(work: Path) -> Path:
    pin = RECIPES / "windows" / "preview-runtime.txt"

    def fetch(folder: Path) -> None:
        run(sys.executable, "-m", "pip", "download", "--no-deps", "--require-hashes", "-r", pin, "--dest", folder)
        with tarfile.open(next(folder.glob("*.tar.gz"))) as outer:
            inner = outer.extractfile(next(name for name in outer.getnames() if name.endswith("/data.zip")))
            assert inner
            zipfile.ZipFile(io.BytesIO(inner.read())).extractall(folder)

    return stage(work / "preview-runtime", [pin], fetch) / "cp311"


def _target(work: Path, source: Path) -> Target:
    library = source / f"{_PYTHON}.dll"
    for part in (library.name, "python.exe", "pythonw.exe", "include/Python.h", "Lib/os.py", "DLLs", "LICENSE.txt"):
        if not (source / part).exists():
            raise BuildError(
                f"{source} has no {part}. --runtime takes the folder of a full CPython for Windows, of the same "
                f"version as the Python that runs this build ({PYTHON_VERSION}; the variable PYTHON chooses another)."
            )

    def copy_runtime(runtime: Path) -> None:
        for name in ("Lib", "DLLs"):
            shutil.copytree(source / name, runtime / name, ignore=skip_unused_python)
        for pattern in ("python*.exe", "python*.dll", "vcruntime140.dll", "vcruntime140_1.dll"):
            for file in source.glob(pattern):
                shutil.copy(file, runtime)
        isolate(runtime / f"{_PYTHON}._pth", "DLLs")

    return Target(
        work=work,
        runtime_identity=(library,),
        copy_runtime=copy_runtime,
        # pip judges markers by the machine that it runs on, so what only Windows needs is named here.
        pip_options=("--platform", "win_amd64", "colorama", "tzdata"),
        # GCC cannot align the Windows stack past 16 bytes, yet spills AVX registers to it with aligned moves.
        compiler=(f"{_MINGW}-gcc", "-DMS_WIN64", "-Wa,-muse-unaligned-vector-move", "-I", str(source / "include")),
        link_options=(str(library), "-static-libgcc"),
        solver_name=f"_kernel.cp{PYTHON_VERSION.replace('.', '')}-win_amd64.pyd",
        notices={
            "Python": source / "LICENSE.txt",
            "MinGW-w64": Path("/usr/share/doc/mingw-w64-common/copyright"),
            "NSIS": Path("/usr/share/doc/nsis-common/copyright"),
        },
    )


def _compile_launchers(work: Path, bundle: Path) -> list[Path]:
    """Windows takes Talusnet.exe and talusnet.exe for one name, so the command has a folder of its own."""
    window, console = bundle / "Talusnet.exe", fresh(bundle / "bin") / "talusnet.exe"
    folder = fresh(work / "launcher")
    shutil.copytree(RECIPES / "windows", folder, dirs_exist_ok=True)
    shutil.copy(_ICON, folder)
    numbers = ",".join([*version().split(".")[:3], "0"])
    (folder / "build.h").write_text(
        f'#define VERSION "{version()}"\n#define VERSION_NUMBERS {numbers}\n#define PYTHON L"{_PYTHON}.dll"\n'
    )
    run(f"{_MINGW}-windres", "launcher.rc", "resources.o", folder=folder)
    # Python's own programs reserve 4 MB of stack for each thread.
    command = (f"{_MINGW}-gcc", "-O2", "-s", "-Wall", "-municode", "-Wl,--stack,4194304", "launcher.c", "resources.o")
    run(*command, "-mwindows", "-o", window, folder=folder)
    run(*command, "-DCONSOLE", "-o", console, folder=folder)
    return [window, console]
