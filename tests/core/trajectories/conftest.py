from importlib.resources import files
from pathlib import Path

import pytest

from talusnet.core import InputError
from talusnet.core.trajectories import TrajectorySource, read_crossings


@pytest.fixture(scope="session")
def read():
    """Read text or bytes as a file, with the given keys of `[trajectories]`."""
    return lambda content, **keys: read_crossings(TrajectorySource(**keys), content=content)


@pytest.fixture(scope="session")
def refusal(read):
    """Return the error that reading raises."""

    def attempt(content, **keys):
        with pytest.raises(InputError) as caught:
            read(content, **keys)
        return caught.value

    return attempt


@pytest.fixture(scope="session")
def talus():
    return Path(str(files("talusnet.resources") / "examples" / "talus38_checkpoints.csv"))
