"""XML as Japanese survey software writes it, parsed with no DTD, entity or network."""

import re
from contextlib import suppress

from lxml import etree

from sandboil.core.errors import ReadError
from sandboil.core.messages import Message

Element = etree._Element
_MAX_BYTES = 32 * 2**20  # its tree can take thirty times as much

# The declaration is wrong in most files. Every format here has this word in its tags, and the
# way that it is spelt tells the encoding even when other bytes are damaged.
_MARKS = {
    encoding: "情報".encode(encoding) + b">"
    for encoding in ("utf-8", "cp932", "euc_jis_2004")  # the last holds all of EUC-JP
}
_COMMENT = rb"<!--.*?(?:-->|\Z)"
_ROOT_OR_DOCTYPE = re.compile(_COMMENT + rb"|<(?:!DOCTYPE\s+)?([^\s<>?!/]+)", re.DOTALL)
_ROOT = re.compile(
    _COMMENT + rb"""|<!ENTITY(?:[^"'<>]|"[^"]*"|'[^']*')*+|<([^\s<>?!/]+)""", re.DOTALL
)
_CONTROL = re.compile(
    r"[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]|&#0*(?:[0-8]|1[124-9]|2\d|3[01]);"
    r"|&#x0*(?:[0-8bcefBCEF]|1[\da-fA-F]);"
)
_MARKUP = re.compile(
    r"<!--.*?(?:-->|\Z)|<!\[CDATA\[.*?(?:\]\]>|\Z)|<\?[^<>]*>"
    r"|&(?:amp|lt|gt|quot|apos|#\d{1,6}|#x[\da-fA-F]{1,5});"
    r"|</[^<>]*>|<[^\W\d][^<>]*/>|<(?P<opened>[^\W\d][^\s<>]*+)[^<>]*+>|(?P<bare>[<&])",
    re.DOTALL,
)


def root_name(head: bytes) -> str | None:
    """The name of the root element; None if these are not the first bytes of XML."""
    head = _from_utf16(head)
    if not head.removeprefix(b"\xef\xbb\xbf").lstrip().startswith(b"<"):
        return None
    name = next((found[1] for found in _ROOT_OR_DOCTYPE.finditer(head) if found[1]), b"")
    for encoding, mark in _MARKS.items():
        if mark[:-1] in name:
            return name.decode(encoding, "replace")
    return name.decode("utf-8", "replace") or None


def parse(content: bytes) -> tuple[Element, list[Message]]:
    """The root element, and what had to be repaired to read it."""
    if len(content) > _MAX_BYTES:
        raise ReadError(Message("xml.too_large", size=_MAX_BYTES))
    content, repairs = _as_utf8(_from_utf16(content))
    start = next((found for found in _ROOT.finditer(content) if found[1]), None)
    if start is None:
        raise ReadError(Message("xml.no_element"))
    # The parser never sees the DOCTYPE. Its lines stay, so that rows are those of the file.
    body = b"\n" * content.count(b"\n", 0, start.start()) + content[start.start() :]
    with suppress(etree.XMLSyntaxError):
        return _parsed(body), repairs
    text = _repaired(body.decode("utf-8", "replace"), start[1].decode("utf-8", "replace"), repairs)
    try:
        return _parsed(text.encode()), repairs
    except etree.XMLSyntaxError as error:
        raise ReadError(Message("xml.damaged", line=error.lineno)) from error


def first_texts(element: Element, *tags: str) -> dict[str, str]:
    """The text of the first descendant with each tag; empty where there is none."""
    texts = dict.fromkeys(tags, "")
    for found in reversed(list(element.iter(*tags))):
        texts[str(found.tag)] = (found.text or "").strip()
    return texts


def _parsed(body: bytes) -> Element:
    parser = etree.XMLParser(
        encoding="utf-8",
        resolve_entities=False,
        load_dtd=False,
        no_network=True,
        collect_ids=False,
        remove_blank_text=True,
        remove_comments=True,
        remove_pis=True,
    )
    root = etree.fromstring(body, parser)
    if str(root.tag).startswith("{"):  # an editor has added a namespace
        for element in root.iter(etree.Element):
            element.tag = etree.QName(element).localname
    return root


def _from_utf16(content: bytes) -> bytes:
    if content.startswith((b"\xff\xfe", b"<\x00")):
        return content.decode("utf-16-le", "replace").encode()
    if content.startswith((b"\xfe\xff", b"\x00<")):
        return content.decode("utf-16-be", "replace").encode()
    return content


def _as_utf8(content: bytes) -> tuple[bytes, list[Message]]:
    encoding = next((name for name, mark in _MARKS.items() if mark in content), "utf-8")
    if encoding == "utf-8":
        return content, []  # the parser checks it
    try:
        return content.decode(encoding).encode(), []
    except UnicodeDecodeError:
        return content.decode(encoding, "replace").encode(), [Message("xml.bytes_replaced")]


def _repaired(text: str, root: str, repairs: list[Message]) -> str:
    """Mend faults of free text. Nothing here can close an element that was left open."""
    if "\ufffd" in text and Message("xml.bytes_replaced") not in repairs:
        repairs.append(Message("xml.bytes_replaced"))
    text, controls = _CONTROL.subn("", text)
    if controls:
        repairs.append(Message("xml.controls_removed"))
    end = re.search(rf"</{re.escape(root)}\s*>", text)
    if end is None:
        raise ReadError(Message("xml.cut_short"))
    if rest := text[end.end() :].strip():
        if f"<{root}" in rest:
            raise ReadError(Message("xml.several_documents"))
        repairs.append(Message("xml.tail_ignored"))
    text = text[: end.end()]
    closed = set(re.findall(r"</([^\s<>]+)", text))

    def escaped(found: re.Match[str]) -> str:
        # The formats' own fields have an underscore; one that is never closed is damage.
        opened = found["opened"]
        stray = found["bare"] or (opened and opened not in closed and "_" not in opened)
        return found[0].replace("&", "&amp;").replace("<", "&lt;") if stray else found[0]

    mended = _MARKUP.sub(escaped, text)
    if mended != text:
        repairs.append(Message("xml.stray_kept"))
    return mended
