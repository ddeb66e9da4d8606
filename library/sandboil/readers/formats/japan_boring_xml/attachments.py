"""The files of a survey delivery that are not boreholes."""

import posixpath
import re
from itertools import islice
from weakref import WeakKeyDictionary

from sandboil.core.errors import ReadError
from sandboil.core.messages import Message
from sandboil.ground.logs import Logs
from sandboil.readers.archives import unpacking
from sandboil.readers.files import File, Folder
from sandboil.readers.format import Format
from sandboil.readers.formats.fieldwork.xml_document import root_name
from sandboil.readers.formats.japan_boring_xml import delivery
from sandboil.readers.options import ReadOptions

_INDEX_ROOTS = ("BORING", "GRNDTEST", "COREPICTURE", "OTHERFILES", "gyomdata", "reportdata")
_OTHER_SHEET = "データシート情報"
_NEVER_LOGS = re.compile(
    r"\.(?:pdf|xdw|jpe?g|png|gif|bmp|tiff?|svg|emf|wmf|dtd|xs[dl]|xslt|css|html?|p21|p2z|sf[cz]"
    r"|saf|dwg|dxf|jw[wc]|docx?|rtf|jtd|pptx?|md|ini|inf|log|exe|dll|lzh|mp4|avi|mov)$"
)
_TABLE = re.compile(r"\.(?:csv|tsv|xls[xm]?)$")
_BOREHOLE_NAME = re.compile(r"bed[^/]*\.xml$")
_DELIVERY = re.compile(r"(|.*?/)(?:boring/)?data/bed\d{4}\.xml")
_STANDARD_DIRECTORY = re.compile(
    r"(?:^|(?<=/))(?:boring/)?(?:log|dra|pic|test|othrs|report|drawing|photo|survey|register)/"
)
_DEPTH_HEADER = re.compile(
    b"|".join([b"depth", *(re.escape("深".encode(name)) for name in ("utf-8", "cp932"))])
    + rb"|d\0e\0p\0t\0h|\xf1\x6d",
    re.IGNORECASE,
)
_PROBED_FILES = 30

# The directories that deliveries begin at; None where a folder has no borehole XML at all.
_DELIVERIES: WeakKeyDictionary[Folder, set[str] | None] = WeakKeyDictionary()


def _deliveries(folder: Folder) -> set[str] | None:
    if folder not in _DELIVERIES:
        names = [entry.name.casefold() for entry in folder.entries]
        roots = {found[1] for name in names if (found := _DELIVERY.fullmatch(name))}
        xml = (file for file in folder if file.path.casefold().endswith(".xml"))
        has_boreholes = any(map(_BOREHOLE_NAME.search, names)) or any(
            map(_is_borehole, islice(xml, _PROBED_FILES))
        )
        _DELIVERIES[folder] = roots if has_boreholes else None
    return _DELIVERIES[folder]


def _is_borehole(file: File) -> bool:
    try:
        with unpacking():
            return root_name(file.head) == delivery.BOREHOLE_ROOT
    except ReadError:
        return False


def _is_index(file: File) -> bool:
    root = root_name(file.head) or ""
    return root in _INDEX_ROOTS or root.endswith(_OTHER_SHEET)


def _is_attachment(file: File) -> bool:
    roots, path = _deliveries(file.folder), file.path.casefold()
    if roots is None or _BOREHOLE_NAME.search(path):
        return False  # a damaged borehole must be reported as such
    if _NEVER_LOGS.search(path):
        return True
    if any(path[: found.start()] in roots for found in _STANDARD_DIRECTORY.finditer(path)):
        return True
    if path.endswith(".txt"):
        could_be_table = _DEPTH_HEADER.search(file.head) and re.search(rb"[,;\t]", file.head)
        return not could_be_table and not file.head.lstrip().startswith((b"{", b"["))
    # A failed download, or a borehole in garbled text, must not be passed over.
    is_foreign = root_name(file.head) not in (None, "html", "HTML") and b"BED0" not in file.head
    return path.endswith(".xml") and is_foreign


def _pass_over(file: File, options: ReadOptions) -> Logs:
    logs = Logs()
    cause = Message("delivery.passed_over")
    if _TABLE.search(file.path.casefold()):
        cause = Message("delivery.table_passed_over")
    extension = posixpath.splitext(file.path)[1].lower()
    logs.problems.add("info", "passed_over", cause, file=file.source, value=extension or None)
    return logs


LABORATORY = Format(
    "laboratory_xml",
    lambda file: root_name(file.head) in delivery.LABORATORY_ROOTS,
    lambda file, options: Logs(problems=delivery.problems_of(file)),
)
INDEX = Format("delivery_index", _is_index, lambda file, options: Logs())
ATTACHMENT = Format("delivery_attachment", _is_attachment, _pass_over)
