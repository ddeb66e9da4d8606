"""The XML of the Dutch national register of the subsurface (BRO), as issued or as delivered."""

import re
from contextlib import suppress

from lxml import etree

from sandboil.core.errors import ReadError
from sandboil.core.messages import Message
from sandboil.ground.logs import Logs
from sandboil.ground.problems import Problems
from sandboil.readers import crs
from sandboil.readers.files import File
from sandboil.readers.format import Format
from sandboil.readers.formats.cone import sounding
from sandboil.readers.formats.cone.records import Channel, check_size, columns_of
from sandboil.readers.formats.fieldwork.notes import Notes, iso_date, to_number
from sandboil.readers.formats.fieldwork.xml_document import Element, parse, root_name
from sandboil.readers.formats.plain_text import head_text
from sandboil.readers.options import ReadOptions

_FIELDS, _VOID = 25, -999999
_CHANNELS = {
    "length_m": Channel(0, 1, _VOID),
    "depth_m": Channel(1, 1, _VOID),
    "qc_mpa": Channel(3, 1, _VOID),
    "qt_mpa": Channel(4, 1, _VOID),
    "fs_kpa": Channel(18, 1000, _VOID),
    "u2_kpa": Channel(22, 1000, _VOID),
    "friction_ratio_pct": Channel(24, 1, _VOID),
}
_MARK = re.compile(r"broservices\.nl/xsd/|conePenetrometerSurvey")
_STANDARD_CRS = "EPSG:4258"


def _claims(file: File) -> bool:
    return bool(root_name(file.head) and _MARK.search(head_text(file)))


def _read(file: File, options: ReadOptions) -> list[Logs]:
    root, repairs = parse(file.content)
    for element in root.iter(etree.Element):  # prefixes and versions vary
        element.tag = etree.QName(element).localname
    reports = [survey.getparent() for survey in root.iter("conePenetrometerSurvey")]
    found = [Logs()]
    if repairs:
        cause = Message("xml.repaired", repairs=repairs)
        found[0].problems.add("warning", "repaired_xml", cause, file=file.source)
    for report in (each for each in reports if each is not None):
        notes = Notes(Problems(), file.source, _text(report, "broId") or file.stem)
        try:
            found.append(_sounding(report, options, notes))
        except ReadError as error:
            notes.add("error", "no_tests", Message.of(error), report.sourceline)
            found.append(Logs(problems=notes.problems))
    if len(found) == 1:
        raise ReadError(Message("cone.bro_no_sounding"))
    return found


def _text(element: Element, path: str) -> str:
    return (element.findtext(f".//{path}") or "").strip()


def _sounding(report: Element, options: ReadOptions, notes: Notes) -> Logs:
    def number(path: str) -> float | None:
        return notes.number(_text(report, path), None, path)

    on_water_bed = _text(report, "localVerticalReferencePoint") == "waterbodem"
    started = _text(report, "conePenetrationTest/phenomenonTime//timePosition")
    hole = {
        "name": _text(report, "objectIdAccountableParty") or None,
        "drilled_on": iso_date(started[:10]) or None,
        "elevation_m": number("deliveredVerticalPosition/offset"),
        "predrill_m": sounding.measured(number("predrilledDepth")),
        "area_ratio": number("coneSurfaceQuotient") or None,
        "water_table_m": sounding.under_water(notes)
        if on_water_bed
        else sounding.water_table_m(sounding.measured(number("groundwaterLevel")), notes),
        **_position(report, options, notes),
    }
    # A dissipation test has `values` of its own, under `disResult`.
    encoding = report.find(".//cptResult//TextEncoding")
    marks = {} if encoding is None else dict(encoding.attrib)
    values = _text(report, "cptResult/values").replace(marks.get("decimalSeparator") or ".", ".")
    separator, ending = marks.get("tokenSeparator") or ",", marks.get("blockSeparator") or ";"
    check_size(values, ending)
    blocks = enumerate(values.split(ending), 1)
    records = [(number, block.split(separator)) for number, block in blocks if block.strip()]
    widths = range(_FIELDS, _FIELDS + 1)
    return sounding.logs_of(hole, *columns_of(records, _CHANNELS, widths, notes), notes)


def _position(report: Element, options: ReadOptions, notes: Notes) -> dict[str, float]:
    """The register's own position if there is one, else the one that the contractor delivered."""
    for tag, grid in (("standardizedLocation", _STANDARD_CRS), ("deliveredLocation", options.crs)):
        numbers = [to_number(each) for each in _text(report, f"{tag}//pos").split()]
        if len(numbers) < 2:
            continue
        for name in report.iterfind(f".//{tag}//*[@srsName]"):
            with suppress(ValueError):
                grid = crs.epsg_code(re.split("[:/#]", name.get("srsName", ""))[-1])
        east, north = numbers[1::-1] if grid and crs.is_geographic(grid) else numbers[:2]
        return sounding.position(east, north, grid, notes)
    return {}


FORMAT = Format("bro_xml", _claims, _read)
