"""Files on disk: whole, or not at all and with the cause."""

import errno
import secrets
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory, gettempdir

from sandboil.core.errors import SandboilError
from sandboil.core.messages import Message

_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
_PROBE_BYTES = 2**20


class WriteError(SandboilError, OSError):
    """A file that could not be written whole."""


@contextmanager
def _naming_a_full_disk(folder: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        if error.errno not in _NO_ROOM or isinstance(error, WriteError):
            raise
        named = WriteError(Message("export.no_room", folder=folder, detail=error.strerror))
        named.errno = error.errno
        raise named from error


@contextmanager
def scratch_folder() -> Iterator[Path]:
    """A private folder in which to build a file."""
    parent = Path(gettempdir())
    with _naming_a_full_disk(parent):
        parent.mkdir(0o700, parents=True, exist_ok=True)  # a cleaner may have removed it
        # Windows cannot delete a file that a failed library still holds open.
        with TemporaryDirectory(prefix="sandboil-", ignore_cleanup_errors=True) as folder:
            yield Path(folder)


def cut_short(folder: Path, detail: str | Exception) -> OSError:
    """Why a library failed to write in a scratch folder. GDAL hides the system's reason, so the
    system is asked again, by writing more to the spoilt files."""
    try:
        for path in [*filter(Path.is_file, folder.iterdir()), folder / "probe"]:
            with path.open("ab") as file:
                file.write(bytes(_PROBE_BYTES))
    except OSError as error:
        if error.errno in _NO_ROOM:
            return error
    return WriteError(Message("export.cut_short", folder=folder.parent, detail=detail))


def save_pieces(pieces: Iterable[bytes], path: Path) -> None:
    """Write bytes to a path. A file that is there is replaced only when the new one is whole."""
    # Not in a private folder, whose permissions the file would take along on Windows.
    draft = path.with_name(f".sandboil-{secrets.token_hex(8)}")
    try:
        with _naming_a_full_disk(path.parent.absolute()), draft.open("xb") as file:
            with suppress(OSError):
                shutil.copymode(path, draft)
            file.writelines(pieces)
        draft.replace(path)
    except OSError as error:
        if error.filename == str(draft):
            raise OSError(error.errno, error.strerror, str(path)) from None
        raise
    finally:
        with suppress(OSError):
            draft.unlink()
