"""A temporary folder for each worker process, which does not outlast a kill for long."""

import fcntl
import os
import shutil
import tempfile
from contextlib import suppress
from pathlib import Path

_PREFIX = "sandboil-worker-"


def use_own_folder() -> None:
    """Make temporary files in a folder that is locked while this process lives.

    A killed export leaves gigabytes behind, so folders whose lock is free are removed first.
    """
    for folder in Path(tempfile.gettempdir()).glob(f"{_PREFIX}*"):
        with suppress(OSError):  # in use, or another user's
            lock = _locked(folder)
            shutil.rmtree(folder, ignore_errors=True)
            os.close(lock)
    # It gets its name only once it is locked, or another process could take it for abandoned.
    folder = Path(tempfile.mkdtemp())
    _locked(folder)
    tempfile.tempdir = str(folder.rename(folder.with_name(_PREFIX + folder.name)))


def _locked(folder: Path) -> int:
    descriptor = os.open(folder, os.O_RDONLY | os.O_DIRECTORY | os.O_NOFOLLOW)
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError:
        os.close(descriptor)
        raise
    return descriptor
