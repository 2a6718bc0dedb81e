"""The command behind `resources/installer/build`."""

import argparse
import sys
from pathlib import Path

from ._linux import build_deb
from ._tools import CHECKOUT, BuildError, checksum
from ._windows import build_setup


def main() -> int:
    common = argparse.ArgumentParser(add_help=False)
    common.add_argument("--out", type=Path, default=CHECKOUT / "dist", help="folder for the installer (default: dist)")
    parser = argparse.ArgumentParser(prog="resources/installer/build", description="Build an installer of Talusnet.")
    parser.add_argument("--work", type=Path, required=True, help=argparse.SUPPRESS)
    systems = parser.add_subparsers(dest="system", required=True)
    linux = systems.add_parser("linux", parents=[common], help="a Debian package")
    linux.add_argument(
        "--maintainer", default="Talusnet maintainers", help="the package's contact, as 'NAME <ADDRESS>'"
    )
    windows = systems.add_parser("windows", parents=[common], help="a setup program for one user")
    windows.add_argument("--runtime", type=Path, help="folder of a 64-bit CPython for Windows, with its headers")
    windows.add_argument("--sign", metavar="PROGRAM", help="signs, in place, the file given as its only argument")
    windows.add_argument("--release", action="store_true", help="drop the preview label; needs --runtime and --sign")
    options = parser.parse_args()
    work, out = options.work.resolve(), options.out.resolve()
    try:
        out.mkdir(parents=True, exist_ok=True)
        if options.system == "linux":
            built = build_deb(work, out, maintainer=options.maintainer)
        else:
            built = build_setup(work, out, runtime=options.runtime, sign=options.sign, release=options.release)
    except (BuildError, OSError) as error:
        print(f"The build failed. {error}", file=sys.stderr)
        return 1
    print(f"{built}\n{built.stat().st_size / 1e6:.0f} MB, SHA-256 {checksum(built)}")
    return 0


if __name__ == "__main__":
    sys.exit(main())
