"""Dividing the given files into parts that are each read in one short step."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

from sandboil.core.errors import ReadError
from sandboil.core.limits import Limits
from sandboil.core.messages import Message
from sandboil.engine.pieces import SCRATCH, Pieces
from sandboil.ground.logs import Logs
from sandboil.ground.problems import Problems
from sandboil.readers import archives
from sandboil.readers.files import (
    MAX_WHOLE_BYTES,
    Entry,
    File,
    Folder,
    store_stream,
    stored_entry,
    stored_piece,
)
from sandboil.readers.formats.japan_boring_xml.attachments import ATTACHMENT
from sandboil.readers.formats.registry import format_of
from sandboil.readers.options import ReadOptions

PART_BYTES = 8 * 2**20
PART_FILES = 250

# JSON. `folder` leads from the given files through archives, by entry number; `files` are entry
# numbers there. A section of one large file also has `section`.
Part = dict[str, Any]


class GivenFiles:
    """The given files and everything in their archives."""

    def __init__(self, entries: list[Entry], options: ReadOptions, limits: Limits) -> None:
        self._options, self._limits = options, limits
        self._folders: dict[tuple[int, ...], Folder] = {(): Folder(entries)}
        self._files = self._bytes = 0

    def plan(self, pieces: Pieces, problems: Problems) -> list[Part]:
        """Every part, in order. Limits are checked here, before anything is parsed."""
        self._files = self._bytes = 0
        return list(self._plan_folder((), pieces, problems))

    def read(self, part: Part, pieces: Pieces) -> tuple[list[Logs], Counter[str]]:
        """The logs of one part, and how many files of each format it held."""
        logs: list[Logs] = []
        formats: Counter[str] = Counter()
        for number in part["files"]:
            file = self._file((*part["folder"], number), pieces)
            try:
                with archives.unpacking():
                    found = self._read_file(file, part, formats)
                logs += [found] if isinstance(found, Logs) else found
            except ReadError as error:
                logs.append(Logs())
                _report(logs[-1].problems, file, error)
        return logs, formats

    def _read_file(self, file: File, part: Part, formats: Counter[str]) -> Logs | Sequence[Logs]:
        if not (file.entry.size or ATTACHMENT.claims(file)):
            raise ReadError(Message("source.empty"))
        found = format_of(file) if file.entry.size else ATTACHMENT
        formats[found.name] += part.get("first", True)
        if "section" in part and found.splitting:
            return found.splitting.read(file, self._options, part["section"])
        if (size := archives.declared_size(file)) > MAX_WHOLE_BYTES:
            raise ReadError(
                Message("source.too_large", size=size, format=found.name, most=MAX_WHOLE_BYTES)
            )
        return found.read(file, self._options)

    def _plan_folder(
        self, route: tuple[int, ...], pieces: Pieces, problems: Problems
    ) -> Iterator[Part]:
        folder = self._folders[route]
        self._files += len(folder.entries)
        self._bytes += sum(entry.size for entry in folder.entries)
        self._limits.check("max_files", self._files, Message("limit.files"))
        self._limits.check("max_unpacked_bytes", self._bytes, Message("limit.unpacked_bytes"))
        small: list[int] = []
        size = 0
        for number, file in enumerate(folder):
            if archives.is_clutter(file.path):
                continue
            try:
                with archives.unpacking():
                    parts = self._plan_file((*route, number), file, pieces, problems)
            except ReadError as error:
                _report(problems, file, error)
                continue
            if small and (parts is not None or size >= PART_BYTES or len(small) >= PART_FILES):
                yield {"folder": route, "files": small}
                small, size = [], 0
            if parts is None:
                small.append(number)
                size += file.entry.size
            else:
                yield from parts
        if small:
            yield {"folder": route, "files": small}

    def _plan_file(
        self, route: tuple[int, ...], file: File, pieces: Pieces, problems: Problems
    ) -> list[Part] | None:
        """The parts of an archive or a large file; None for a file that shares a part."""
        packed, large = len(route) > 1, file.entry.size > 2 * PART_BYTES
        # Looking into every small member would unpack the whole archive twice.
        if packed and not large and not file.path.casefold().endswith(".zip"):
            return None
        is_zip = file.head.startswith(b"PK")
        splitting = None if is_zip or not large else format_of(file).splitting
        if not (is_zip or splitting):
            return None
        if packed and large:
            # Sections and members are reached by seeking, which a packed stream does slowly.
            with file.entry.open() as stream:
                store_stream(stream, pieces, _unpacked_name(route))
        if splitting:
            sections = splitting.split(file, self._options, PART_BYTES)
            shared = {"folder": route[:-1], "files": [route[-1]]}
            return [
                shared | {"section": section, "first": not number}
                for number, section in enumerate(sections)
            ] or [shared]
        folder = archives.open_zip(self._file(route, pieces), self._limits)
        if folder is None:
            return None
        if len(route) > archives.MAX_DEPTH:
            raise ReadError(Message("source.nested_archives", most=archives.MAX_DEPTH))
        self._folders[route] = folder
        try:
            return list(self._plan_folder(route, pieces, problems))
        finally:
            del self._folders[route]

    def _file(self, route: tuple[int, ...], pieces: Pieces) -> File:
        outer = route[:-1]
        if outer not in self._folders:
            opened = archives.open_zip(self._file(outer, pieces), self._limits)
            assert opened is not None, "the plan leads only through archives"
            # An inner archive is held in memory, so only those on the way here are kept.
            self._folders = {
                way: folder for way, folder in self._folders.items() if outer[: len(way)] == way
            } | {outer: opened}
        folder = self._folders[outer]
        file = File(folder.entries[route[-1]], folder)
        if outer and file.entry.size > 2 * PART_BYTES:
            name = _unpacked_name(route)
            try:
                pieces[stored_piece(name, 0)]
            except KeyError:
                return file
            return File(stored_entry(file.path, file.entry.size, pieces, name), folder)
        return archives.in_memory(file) if outer and file.path.casefold().endswith(".zip") else file


def _unpacked_name(route: tuple[int, ...]) -> str:
    return f"{SCRATCH}unpacked/{'.'.join(map(str, route))}"


def _report(problems: Problems, file: File, error: ReadError) -> None:
    problems.add("error", "unreadable_file", Message.of(error), file=file.source)
