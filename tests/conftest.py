import os
import sys
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

# Seeded, and without a deadline, so that a property test gives the same verdict on a busy machine.
settings.register_profile(
    "talusnet", derandomize=True, deadline=None, database=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("talusnet")

if sys.platform == "linux" and not os.environ.get("DISPLAY"):
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")


@pytest.fixture(scope="session")
def shared():
    """The folder of reference material beside the checkout, which holds files that the project may not ship."""
    folder = Path(__file__).resolve().parents[2] / "shared"
    if not (folder / "data").is_dir():
        pytest.skip("needs third-party reference files, which are not part of a clone")
    return folder
