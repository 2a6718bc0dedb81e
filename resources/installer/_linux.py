"""The Debian package. It carries the Python that runs this build, so that it does not depend on the user's."""

import re
import shutil
import sys
import sysconfig
from pathlib import Path

from ._binaries import libraries_of
from ._bundle import assemble, isolate, skip_unused_python
from ._licences import audit
from ._target import Target
from ._tools import CHECKOUT, PYTHON_VERSION, RECIPES, BuildError, files_in, filled, fresh, run, say, version

# Opened by name at run time, or plain data, so no file links to them.
_UNLINKED_NEEDS = ("libgl1", "libegl1", "libgl1-mesa-dri", "libxcursor1", "fonts-dejavu-core", "xkb-data")
_DESKTOP_FILES = {
    "bin/talusnet": RECIPES / "linux" / "talusnet",
    "share/applications/talusnet.desktop": RECIPES / "linux" / "talusnet.desktop",
    "share/mime/packages/talusnet.xml": RECIPES / "linux" / "talusnet.xml",
    "share/icons/hicolor/scalable/apps/talusnet.svg": CHECKOUT / "resources" / "icons" / "talusnet.svg",
    "share/icons/hicolor/256x256/apps/talusnet.png": CHECKOUT / "resources" / "icons" / "talusnet.png",
}


def build_deb(work: Path, out: Path, *, maintainer: str) -> Path:
    root = fresh(work / "linux" / "package")
    bundle = root / "opt" / "talusnet"
    assemble(_target(work / "linux"), bundle)
    audit(bundle)
    for place, source in (_DESKTOP_FILES | {"share/doc/talusnet/copyright": bundle / "licences/README.txt"}).items():
        (root / "usr" / place).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(source, root / "usr" / place)
    (root / "usr/share/doc/talusnet/licences").symlink_to("/opt/talusnet/licences")
    (root / "usr/bin/talusnet").chmod(0o755)
    architecture = run("dpkg", "--print-architecture").strip()
    control = filled(
        "linux/control",
        version=version(),
        architecture=architecture,
        maintainer=maintainer,
        size=sum(file.stat().st_size for file in files_in(root)) // 1024,
        depends=", ".join(_dependencies(bundle)),
    )
    (fresh(root / "DEBIAN") / "control").write_text(control, "utf-8")
    run("chmod", "-R", "u+rwX,go+rX,go-w", root)
    say("Packing")
    package = out / f"talusnet_{version()}_{architecture}.deb"
    run("dpkg-deb", "-Zzstd", "-z6", "--root-owner-group", "--build", root, package)
    return package


def _target(work: Path) -> Target:
    python = Path(sys.executable).resolve()
    if any(name.startswith("libpython") for name in libraries_of(python)):
        raise BuildError(f"{python} needs a shared libpython, so it cannot be moved. Use Debian's own python3.")
    library = Path(sysconfig.get_path("stdlib"))

    def copy_runtime(runtime: Path) -> None:
        shutil.copytree(library, runtime / "Lib", ignore=skip_unused_python)
        shutil.copy(python, runtime / "python")
        isolate(runtime / "python._pth", "Lib/lib-dynload")

    return Target(
        work=work,
        runtime_identity=(python,),
        copy_runtime=copy_runtime,
        pip_options=(),
        compiler=("gcc", "-fPIC", "-I", sysconfig.get_path("include")),
        link_options=("-lm",),
        solver_name=f"_kernel{sysconfig.get_config_var('EXT_SUFFIX')}",
        notices={"Python": Path(f"/usr/share/doc/python{PYTHON_VERSION}/copyright")},
    )


def _dependencies(bundle: Path) -> list[str]:
    """Return the packages of this machine that hold the libraries which the bundle links to and does not carry."""
    files = files_in(bundle)
    compiled = [file for file in files if ".so" in file.name or file.name == "python"]
    outside = {name for file in compiled for name in libraries_of(file)} - {file.name for file in files}
    owners = run("dpkg-query", "--search", *(f"*/{sysconfig.get_config_var('MULTIARCH')}/{name}" for name in outside))
    packages = set(re.findall(r"^([a-z0-9][a-z0-9.+-]+):", owners, re.M)) | set(_UNLINKED_NEEDS)
    glibc = run("getconf", "GNU_LIBC_VERSION").split()[1]
    return [f"libc6 (>= {glibc})", *sorted(packages - {"libc6"})]
