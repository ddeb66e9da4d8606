"""From bytes to text, for every format that does not say how it is encoded."""

import codecs
import re

from sandboil.core.errors import ReadError
from sandboil.core.messages import Message

# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_MARKS = (
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
# What Windows writes under these names has more characters than the standards allow.
_SUPERSETS = {"shift_jis": "cp932", "utf-8-sig": "utf-8"}
SAMPLE_BYTES = 2**18
_HIGH_LINE = re.compile(rb"[\x80-\xff][^\r\n]*")
_WIDE = "[\u3000-\u30ff\u4e00-\u9fff\uff01-\uff5e]"
_JAPANESE = re.compile(f"{_WIDE}{{2,}}|N値")
_HALF_WIDTH_WORD = re.compile("[\uff66-\uff9f]{3,}")
_LOG_WORDS = re.compile("深度|値|ボーリング|シルト|粘土|砂")
_NOT_WESTERN = re.compile(rb"[\xa1-\xff]{4,}")
_APOSTROPHE = re.compile(rb"(?<=[A-Za-z0-9])[\x92\x96\x97](?=[A-Za-z0-9])")
_CP932_COMMON_LEAD = re.compile(rb"[\x81-\x9f]")
_ASK = Message("source.ask_encoding")


def decode(content: bytes, encoding: str | None = None) -> tuple[str, str]:
    """The text without its byte-order mark, and the encoding used."""
    used = encoding_of(content, encoding)
    return decode_as(content, used).removeprefix("\ufeff"), used


def decode_as(content: bytes, encoding: str, first_line: int = 1) -> str:
    """The text in a settled encoding, or an error that names the line."""
    try:
        return content.decode(encoding)
    except UnicodeError as error:
        line = first_line + content.count(b"\n", 0, getattr(error, "start", 0))
        raise ReadError(
            Message("source.invalid_text", line=line, encoding=encoding, advice=_ASK)
        ) from error


def encoding_of(content: bytes, encoding: str | None = None) -> str:
    """The encoding of whole lines of text. What the bytes prove beats the `encoding` given.

    One option serves all the files of a dataset, and some of them may be UTF-8 all the same.
    """
    if wide := marked_encoding(content):
        return wide
    given = codecs.lookup(encoding).name if encoding else None
    if content.isascii() or _decoded(content, "utf-8") is not None:
        return "utf-8"
    if given and not given.startswith(("utf-16", "utf-32")):  # those show by their zero bytes
        return _SUPERSETS.get(given, given)
    return _code_page(content)


def marked_encoding(head: bytes) -> str | None:
    """The encoding shown by a byte-order mark, or by the zero bytes of UTF-16."""
    for mark, name in _MARKS:
        if head.startswith(mark):
            return name
    head = head[:4096]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > max(len(head) / 10, 4 * min(even, odd)):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def check_encoding(name: str) -> None:
    """Raise `ValueError` unless this names a character encoding."""
    try:
        known = codecs.lookup(name).name
        "a".encode(name)
    except (LookupError, ValueError):
        known = None
    # These keep a state between characters, or are not encodings of files at all.
    if known is None or re.search("idna|punycode|escape|utf-7|iso2022|hz", known):
        raise ValueError(Message("source.unknown_encoding"))


def _decoded(content: bytes, encoding: str) -> str | None:
    try:
        return content.decode(encoding)
    except UnicodeDecodeError:
        return None


def _code_page(content: bytes) -> str:
    sample = telling_lines(content)
    as_utf8 = sample.decode("utf-8", "replace")
    broken = as_utf8.count("\ufffd")
    if sum(not each.isascii() for each in as_utf8) > 4 * broken:
        return "utf-8"  # damaged, and decoding it will name the line
    if _LOG_WORDS.search(_decoded(sample, "euc_jp") or ""):
        return "euc_jp"
    japanese, western = _decoded(sample, "cp932"), _decoded(sample, "cp1252")
    if japanese is not None and (western is None or _reads_as_japanese(japanese)):
        return "cp932"
    if western is not None and not _NOT_WESTERN.search(sample):
        doubt = japanese is not None and _CP932_COMMON_LEAD.search(_APOSTROPHE.sub(b"", sample))
        if not doubt and not _LOG_WORDS.search(sample.decode("cp932", "replace")):
            return "cp1252"
    raise ReadError(Message("source.encoding_unsure", advice=_ASK))


def telling_lines(content: bytes) -> bytes:
    """The stretches that tell encodings apart, each with the character before it."""
    lines, size = [], 0
    for found in _HIGH_LINE.finditer(content):
        lines.append(content[max(found.start() - 1, 0) : found.end()])
        if (size := size + len(lines[-1])) > SAMPLE_BYTES:
            break
    return b"\n".join(lines)


def _reads_as_japanese(text: str) -> bool:
    """Accented letters also decode as cp932, but only to lone or rare characters."""
    words = (found.group().encode("cp932") for found in _JAPANESE.finditer(text))
    if any(_CP932_COMMON_LEAD.search(word) for word in words):
        return True
    return bool(_HALF_WIDTH_WORD.search(text)) and not re.search(_WIDE, text)
