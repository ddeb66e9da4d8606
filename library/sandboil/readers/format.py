"""What an input format declares."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from sandboil.ground.logs import Logs
from sandboil.readers.files import File
from sandboil.readers.options import ReadOptions

Section = dict[str, Any]  # JSON: all that is needed to read one stretch of a large file


@dataclass(frozen=True)
class Splitting:
    """How a file too large for one step is read in several.

    `split(file, options, size)` streams through the file once and returns sections of about
    `size` bytes. A borehole may have rows in many sections, under the same `borehole_id`.
    With no sections, the file is read whole.
    """

    split: Callable[[File, ReadOptions, int], list[Section]]
    read: Callable[[File, ReadOptions, Section], Logs | Sequence[Logs]]


@dataclass(frozen=True)
class Format:
    """`claims` tells the format from the content. `read` raises `ReadError` for a whole file
    that is of no use, and notes lesser problems in its logs. Each table may have its own."""

    name: str
    claims: Callable[[File], bool]
    read: Callable[[File, ReadOptions], Logs | Sequence[Logs]]
    splitting: Splitting | None = None
