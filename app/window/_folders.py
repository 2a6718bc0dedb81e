"""Where the program keeps its own files. TALUSNET_HOME puts them all in one folder."""

import os
from pathlib import Path

import platformdirs


def state_folder(*parts: str) -> Path:
    """Return the folder of the settings, the log and the recovery files, or one inside it. It may not exist yet."""
    home = os.environ.get("TALUSNET_HOME")
    return Path(home or platformdirs.user_state_path("talusnet", appauthor=False)).joinpath(*parts)
