"""Where files are written until they are whole."""

import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


@contextmanager
def draft_folder(target: Path) -> Iterator[Path]:
    """Give a folder beside `target`, and remove it afterwards. A failure inside is reported under the name `target`."""
    # Not tempfile's: on Windows its folders are private, and files moved out of them stay so.
    folder = target.with_name(f".partial-{secrets.token_hex(4)}")
    try:
        folder.mkdir()
        yield folder
    except OSError as error:
        raise OSError(error.errno, error.strerror or str(error), str(target)) from None
    finally:
        shutil.rmtree(folder, ignore_errors=True)
