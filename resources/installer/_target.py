"""What sets one platform's bundle apart from the other's."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

SITE = Path("runtime", "Lib", "site-packages")  # within a bundle


@dataclass(frozen=True, kw_only=True)
class Target:
    work: Path
    runtime_identity: tuple[Path, ...]  # files whose change means another Python
    copy_runtime: Callable[[Path], None]  # fills the bundle's `runtime` folder
    pip_options: tuple[str, ...]
    compiler: tuple[str, ...]  # the program, and its options for this Python
    link_options: tuple[str, ...]
    solver_name: str
    notices: dict[str, Path]  # licence texts of what does not come as a wheel
