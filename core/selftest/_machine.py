"""Names the machine, for the record."""

import os
import platform
import re
import sys
from contextlib import suppress
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

_LIBRARIES = ("numpy", "scipy", "vtk", "typst", "PySide6-Essentials")


def describe_machine() -> dict[str, str]:
    libraries = [f"Python {platform.python_version()}"]
    for name in _LIBRARIES:
        with suppress(PackageNotFoundError):
            libraries.append(f"{name} {version(name)}")
    return {
        "computer": platform.node(),
        "system": platform.platform(),
        "processor": f"{_processor()}, {os.cpu_count()} threads",
        "libraries": ", ".join(libraries),
    }


def _processor() -> str:
    with suppress(OSError, IndexError):
        if sys.platform == "win32":
            import winreg

            with winreg.OpenKey(winreg.HKEY_LOCAL_MACHINE, r"HARDWARE\DESCRIPTION\System\CentralProcessor\0") as key:
                return winreg.QueryValueEx(key, "ProcessorNameString")[0].strip()
        return re.findall(r"model name\s*: (.+)", Path("/proc/cpuinfo").read_text())[0]
    return platform.processor() or platform.machine()
