"""The text of a file, for formats that are told and read by their lines."""

from sandboil.readers.files import File
from sandboil.readers.text import decode, marked_encoding


def head_text(file: File) -> str:
    """The first lines, with anything but ASCII perhaps garbled."""
    head = file.head.decode(marked_encoding(file.head) or "utf-8", "replace")
    return _with_line_feeds(head.removeprefix("\ufeff"))


def whole_text(file: File, encoding: str | None) -> str:
    """All the lines. `encoding` serves where the bytes prove none."""
    return _with_line_feeds(decode(file.content, encoding)[0]).rstrip("\x1a\0")


def _with_line_feeds(text: str) -> str:
    return text.replace("\r\n", "\n").replace("\r", "\n")
