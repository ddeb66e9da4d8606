"""Temporary folders that survive being cleaned away, and do not outlast a kill for long."""

import os
import shutil
import tempfile
from contextlib import suppress
from pathlib import Path

_PREFIX = "sandboil-worker-"


def ensure_temporary_folder() -> None:
    """Make the folder for temporary files again, if it has been cleaned away."""
    tempfile.tempdir = tempfile.tempdir or _systems_folder()
    with suppress(OSError):  # on a full disk; whatever needs the folder will then say so
        Path(tempfile.tempdir).mkdir(mode=0o700, parents=True, exist_ok=True)


def _systems_folder() -> str:
    """Python would pass over a folder that is full just now, and never come back to it."""
    with suppress(OSError):
        return os.environ.get("TMPDIR") or tempfile.gettempdir()
    return "/tmp"


class OwnFolder:
    """A worker process makes its temporary files in a folder that is locked while it lives."""

    def __init__(self) -> None:
        self._parent = Path(_systems_folder())
        self._lock: int | None = None

    def ensure(self) -> None:
        """Make the folder, unless it is still there."""
        if self._lock is not None and Path(tempfile.gettempdir()).is_dir():
            return
        if self._lock is not None:
            os.close(self._lock)
        # Most steps need no folder, so they must not fail because there is no room for one.
        tempfile.tempdir, self._lock = str(self._parent), None
        with suppress(OSError):
            self._parent.mkdir(parents=True, exist_ok=True)
            self._remove_abandoned()
            # It gets its name only once it is locked, or another could take it for abandoned.
            folder = Path(tempfile.mkdtemp())
            self._lock = _locked(folder)
            tempfile.tempdir = str(folder.rename(folder.with_name(_PREFIX + folder.name)))

    def _remove_abandoned(self) -> None:
        """A killed export leaves gigabytes behind, in a folder whose lock is free."""
        for folder in self._parent.glob(f"{_PREFIX}*"):
            with suppress(OSError):  # in use, or another user's
                lock = _locked(folder)
                shutil.rmtree(folder, ignore_errors=True)
                os.close(lock)


def _locked(folder: Path) -> int:
    import fcntl  # Windows has none

    descriptor = os.open(folder, os.O_RDONLY | os.O_DIRECTORY | os.O_NOFOLLOW)
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError:
        os.close(descriptor)
        raise
    return descriptor
