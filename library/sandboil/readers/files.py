"""Files as readers see them, whether they lie on disk, in an archive or in a server's store."""

import io
import posixpath
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property, partial
from pathlib import Path
from typing import IO

import polars as pl

from sandboil.core.errors import ReadError
from sandboil.core.messages import Message
from sandboil.engine.pieces import Piece, Pieces

PIECE_BYTES = 4 * 2**20
# A file that cannot be read in sections is held in memory whole, several times over.
MAX_WHOLE_BYTES = 256 * 2**20
_HEAD_BYTES = 8192


@dataclass(frozen=True)
class Entry:
    """A name and a way to its bytes. `open` gives a seekable stream."""

    name: str
    size: int
    open: Callable[[], IO[bytes]]
    frame: pl.DataFrame | None = field(default=None, compare=False)  # read in place of the bytes

    @classmethod
    def of_bytes(cls, name: str, content: bytes) -> "Entry":
        """A file held in memory."""
        return cls(name, len(content), partial(io.BytesIO, content))


class Folder:
    """The files that came together: one archive, or everything that was given loose."""

    def __init__(self, entries: Iterable[Entry], label: str = "", prefix: str = "") -> None:
        self.entries = list(entries)
        self.label = label  # the archives around it, as in `city.zip/`
        self.prefix = prefix  # the part of that which lies inside the outermost archive

    def __iter__(self) -> Iterator["File"]:
        return (File(entry, self) for entry in self.entries)

    @cached_property
    def _by_path(self) -> dict[str, Entry]:
        return {entry.name.casefold(): entry for entry in self.entries}

    def find(self, path: str) -> "File | None":
        """The file at a path, in any letter case."""
        entry = self._by_path.get(posixpath.normpath(path).casefold())
        return File(entry, self) if entry else None


@dataclass(frozen=True)
class File:
    """An entry in its folder, through which a reader finds the files that belong with it."""

    entry: Entry
    folder: Folder

    @property
    def path(self) -> str:
        """The path within its folder."""
        return self.entry.name

    @property
    def source(self) -> str:
        """The path for people, with the archives around it."""
        return self.folder.label + self.path

    @property
    def stem(self) -> str:
        """The path in the uploaded archive without its extension: the id of a lone borehole."""
        return self.folder.prefix + posixpath.splitext(self.path)[0]

    @cached_property
    def head(self) -> bytes:
        """The first bytes, by which the format is told."""
        if self.entry.size <= PIECE_BYTES:
            return self.content[:_HEAD_BYTES]
        with self.entry.open() as stream:
            return stream.read(_HEAD_BYTES)

    @cached_property
    def content(self) -> bytes:
        """All the bytes."""
        if self.entry.size > MAX_WHOLE_BYTES:
            raise ReadError(Message("source.too_many_bytes", path=self.path, most=MAX_WHOLE_BYTES))
        with self.entry.open() as stream:
            return stream.read(self.entry.size + 1)


def entries_at(paths: Iterable[Path]) -> list[Entry]:
    """Files by their own names, and the files in folders by their paths within."""
    entries = []
    for path in paths:
        if not path.exists():
            raise ReadError(Message("source.absent", path=path))
        inside = sorted(each for each in path.rglob("*") if each.is_file()) if path.is_dir() else []
        named = [(each.relative_to(path).as_posix(), each) for each in inside]
        for name, file in named if path.is_dir() else [(path.name, path)]:
            name = name.encode("utf-8", "surrogateescape").decode("utf-8", "replace")
            if file.is_file():
                entries.append(Entry(name, file.stat().st_size, partial(_open, file)))
            else:  # a pipe can be read only once
                entries.append(Entry.of_bytes(name, file.read_bytes()))
    return entries


def _open(path: Path) -> IO[bytes]:
    return path.open("rb")


def stored_piece(name: str, number: int) -> Piece[bytes]:
    """One piece of a stored file."""
    return Piece(f"{name}/{number}")


def store_stream(stream: IO[bytes], pieces: Pieces, name: str) -> None:
    """Write a stream as the pieces that `stored_entry` reads."""
    for number, piece in enumerate(iter(partial(stream.read, PIECE_BYTES), b"")):
        pieces[stored_piece(name, number)] = piece


def stored_entry(label: str, size: int, pieces: Pieces, name: str) -> Entry:
    """A file kept as pieces of `PIECE_BYTES`, fetched as they are read."""
    return Entry(label, size, lambda: io.BufferedReader(_StoredStream(size, pieces, name)))


class _StoredStream(io.RawIOBase):
    def __init__(self, size: int, pieces: Pieces, name: str) -> None:
        self._size, self._pieces, self._name = size, pieces, name
        self._position = 0
        self._held: tuple[int, bytes] = (-1, b"")

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        position = offset + (0, self._position, self._size)[whence]
        if position < 0:
            raise OSError(Message("source.seek"))
        self._position = position
        return position

    def readinto(self, buffer: memoryview) -> int:  # type: ignore[override]
        if self._position >= self._size:
            return 0
        number, start = divmod(self._position, PIECE_BYTES)
        if self._held[0] != number:
            self._held = number, self._pieces[stored_piece(self._name, number)]
        data = memoryview(self._held[1])[start : start + len(buffer)]
        buffer[: len(data)] = data
        self._position += len(data)
        return len(data)
