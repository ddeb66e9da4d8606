"""Zip archives, opened in memory and within limits. Nothing is unpacked to disk."""

import io
import weakref
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from typing import IO, Any, cast

from sandboil.core.errors import ReadError
from sandboil.core.limits import Limits
from sandboil.core.messages import Message
from sandboil.readers.files import Entry, File, Folder

MAX_DEPTH = 4
_MAX_DIRECTORY_BYTES = 128 * 2**20
_MAX_PATH_LENGTH, _MAX_PATH_FOLDERS = 1000, 32
_UTF8_NAME = 0x800
_ENCRYPTED = 0x1
# The other methods can unpack without bound in a single read.
_METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
_CLUTTER = ("__macosx", ".ds_store", "thumbs.db", "desktop.ini")


@contextmanager
def unpacking() -> Iterator[None]:
    """Turn the many errors of a damaged archive into one."""
    try:
        yield
    except (zipfile.BadZipFile, zlib.error, EOFError) as error:
        raise ReadError(Message("source.archive_cut", detail=error)) from error


def is_clutter(name: str) -> bool:
    """Whether a path is one that operating systems and editors leave behind."""
    return any(
        part in _CLUTTER or part.startswith(("._", "~$")) for part in name.casefold().split("/")
    )


class _Listing:
    """A stream that refuses a huge directory before `zipfile` makes an object of each entry.

    The count that an archive states is not to be trusted, and `zipfile` does not heed it.
    """

    def __init__(self, stream: IO[bytes], limits: Limits) -> None:
        self._stream, self._limits = stream, limits

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def read(self, size: int = -1) -> bytes:
        if size > _MAX_DIRECTORY_BYTES:
            raise ReadError(Message("source.long_listing"))
        content = self._stream.read(size)
        # Folders have entries too, so the exact count is left until they can be told apart.
        if (entries := content.count(b"PK\x01\x02")) > 2 * self._limits.max_files:
            self._limits.check("max_files", entries, Message("source.files_and_folders"))
        return content


def open_zip(file: File, limits: Limits) -> Folder | None:
    """The members of a zip. None for anything else, such as a workbook, which is a zip too."""
    if not file.head.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return None
    with ExitStack() as opened:
        stream = opened.enter_context(file.entry.open())
        try:
            with unpacking():
                archive = zipfile.ZipFile(cast(IO[bytes], _Listing(stream, limits)))
        except (ValueError, NotImplementedError, OSError) as error:
            raise ReadError(Message("source.archive_damaged", detail=error)) from error
        archive.fp = stream
        # The stream lives as long as any member may still be opened.
        weakref.finalize(archive, opened.pop_all().close)
    if {"[Content_Types].xml", "mimetype"} & set(archive.namelist()):
        return None
    entries = [
        Entry(_name(member), member.file_size, partial(_open_member, archive, member))
        for member in archive.infolist()
    ]
    kept = [each for each in entries if each.name and not each.name.endswith("/")]
    if any(
        len(each.name) > _MAX_PATH_LENGTH or each.name.count("/") > _MAX_PATH_FOLDERS
        for each in kept
    ):
        raise ReadError(
            Message("source.long_path", length=_MAX_PATH_LENGTH, folders=_MAX_PATH_FOLDERS)
        )
    kept.sort(key=lambda each: each.name.split("/"))
    inner = f"{file.folder.prefix}{file.path}/" if file.folder.label else ""
    return Folder(kept, f"{file.source}/", inner)


def declared_size(file: File) -> int:
    """The size of a file once unpacked: for a workbook, that of all its members."""
    if file.head.startswith(b"PK\x03\x04"):
        with (
            suppress(zipfile.BadZipFile, ValueError, NotImplementedError, OSError),
            file.entry.open() as stream,
        ):
            return sum(member.file_size for member in zipfile.ZipFile(stream).infolist())
    return file.entry.size


def _name(member: zipfile.ZipInfo) -> str:
    name = member.orig_filename
    if not member.flag_bits & _UTF8_NAME:
        raw = name.encode("cp437")
        for encoding in ("utf-8", "cp932"):
            with suppress(UnicodeDecodeError):
                name = raw.decode(encoding)
                break
    return name.replace("\\", "/").replace("\0", "").removeprefix("./")


def _open_member(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> IO[bytes]:
    if member.flag_bits & _ENCRYPTED:
        raise ReadError(Message("source.password"))
    if member.compress_type not in _METHODS:
        raise ReadError(Message("source.packing"))
    try:
        return archive.open(member)
    except (ValueError, NotImplementedError, OSError) as error:
        raise ReadError(Message("source.archive_damaged", detail=error)) from error


def in_memory(file: File) -> File:
    """The file with its bytes at hand, since seeking within a packed member is slow."""
    return File(Entry(file.path, file.entry.size, partial(io.BytesIO, file.content)), file.folder)
