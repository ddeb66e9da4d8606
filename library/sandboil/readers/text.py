"""From bytes to text, for every format that does not say how it is encoded."""

import codecs
import re
from functools import cache

from sandboil.core.errors import ReadError
from sandboil.core.messages import Message
from sandboil.readers.table.spellings import spellings
from sandboil.readers.table.vocabulary import COLUMNS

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
_TELLING_LETTERS = 4000
_HIGH_LINE = re.compile(rb"[\x80-\xff][^\r\n]*")
_LAST_WORD = re.compile(rb"[A-Za-z]*[\x00-\x7f]?\Z")
_WIDE = "[\u3000-\u30ff\u4e00-\u9fff\uff01-\uff5e]"
_JAPANESE = re.compile(f"{_WIDE}{{2,}}|N値")
_HALF_WIDTH_WORD = re.compile("[\uff66-\uff9f]{3,}")
_LOG_WORDS = re.compile("深度|値|ボーリング|シルト|粘土|砂")
# Each reads the bytes of the others without an error, so only known words tell them apart.
_CODE_PAGES = ("cp932", "euc_jp", "cp950", "gb18030", "cp949")
_TURKISH = re.compile(rb"[\xd0\xdd\xde\xf0\xfd\xfe]")  # in cp1252, letters that only Icelandic has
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


def doubt_of(content: bytes, encoding: str) -> Message | None:
    """What to say of a code page that was guessed, unless the words of a log bear it out."""
    if encoding.startswith("utf") or _by_known_words(sample := telling_lines(content)) == encoding:
        return None
    text = sample.decode(encoding, "replace")
    word = re.search(r"[\w-]*[^\W\x00-\xbf][\w-]*", text)  # signs such as ° are the same in most
    if word is None or _LOG_WORDS.search(text):
        return None
    return Message("source.encoding_guessed", encoding=encoding, sample=repr(word[0][:40]))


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
    if proven := _by_known_words(sample):
        return proven
    if _LOG_WORDS.search(_decoded(sample, "euc_jp") or ""):
        return "euc_jp"
    japanese, western = _decoded(sample, "cp932"), _decoded(sample, "cp1252")
    if japanese is not None and (western is None or _reads_as_japanese(japanese)):
        return "cp932"
    if western is not None and not _NOT_WESTERN.search(sample):
        doubt = japanese is not None and _CP932_COMMON_LEAD.search(_APOSTROPHE.sub(b"", sample))
        if not doubt and not _LOG_WORDS.search(sample.decode("cp932", "replace")):
            return "cp1254" if _TURKISH.search(sample) else "cp1252"
    raise ReadError(Message("source.encoding_unsure", advice=_ASK))


@cache
def _known_words() -> re.Pattern[str]:
    words = {
        word for name in COLUMNS for part in ("sure", "vague") for word in spellings(part, name)
    }
    runs = {run for word in words for run in re.findall("[\u3040-\ud7af]{2,}", word)}
    return re.compile("|".join(sorted(runs, key=lambda run: (-len(run), run))))


def _by_known_words(sample: bytes) -> str | None:
    """The East Asian code page in which the text has the most words of headers."""
    found = {
        name: len(set(_known_words().findall((_decoded(sample, name) or "")[:_TELLING_LETTERS])))
        for name in _CODE_PAGES
    }
    best = max(found, key=found.__getitem__)
    return best if found[best] else None


def telling_lines(content: bytes) -> bytes:
    """The stretches that tell encodings apart, each with the letters before it."""
    lines, size = [], 0
    for found in _HIGH_LINE.finditer(content):
        before = content[max(found.start() - 20, 0) : found.start()]
        lines.append(_LAST_WORD.findall(before)[0] + found[0])
        if (size := size + len(lines[-1])) > SAMPLE_BYTES:
            break
    return b"\n".join(lines)


def _reads_as_japanese(text: str) -> bool:
    """Accented letters also decode as cp932, but only to lone or rare characters."""
    words = (found.group().encode("cp932") for found in _JAPANESE.finditer(text))
    if any(_CP932_COMMON_LEAD.search(word) for word in words):
        return True
    return bool(_HALF_WIDTH_WORD.search(text)) and not re.search(_WIDE, text)
