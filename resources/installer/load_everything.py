"""Run by a bundle's own Python in the trials: loads all that Talusnet may load, to show that none of it was cut."""

import ast
import importlib
import sys
from pathlib import Path

from talusnet.resources import resource_path

OTHER_SYSTEM = {"resource", "fcntl"} if sys.platform == "win32" else {"winreg", "msvcrt"}

if __name__ == "__main__":
    package = resource_path().parent
    names = set()
    for file in package.rglob("*.py"):
        names.add(".".join(file.relative_to(package.parent).with_suffix("").parts).removesuffix(".__init__"))
        for node in ast.walk(ast.parse(file.read_bytes())):
            if isinstance(node, ast.Import):
                names.update(alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom) and node.module:
                names.add(node.module)
    for name in sorted(names - OTHER_SYSTEM):
        importlib.import_module(name)
    assert package.is_relative_to(Path(sys.prefix)), f"{package} is not the installed copy"
    print(f"{len(names - OTHER_SYSTEM)} modules load")
