"""Files that ship with Talusnet: examples, catalogues, icons, fonts and templates."""

from pathlib import Path


def resource_path(*parts: str) -> Path:
    """Return the path of a shipped file or folder, such as `resource_path("examples", "talus.toml")`."""
    return Path(__file__).parent.joinpath(*parts)
