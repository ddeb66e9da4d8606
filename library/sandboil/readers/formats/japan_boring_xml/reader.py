"""Japanese borehole exchange XML (ボーリング交換用データ), versions 1.10 to 5.00."""

import re
from typing import Any

from sandboil.core.flags import HoleFlag
from sandboil.core.messages import Message
from sandboil.ground.logs import Logs
from sandboil.readers.files import File
from sandboil.readers.format import Format
from sandboil.readers.formats.fieldwork.hole import LoggedHole
from sandboil.readers.formats.fieldwork.notes import Notes, iso_date, plain, to_number
from sandboil.readers.formats.fieldwork.water import FILLERS, WaterRecord, is_filler
from sandboil.readers.formats.fieldwork.xml_document import first_texts, parse, root_name
from sandboil.readers.formats.japan_boring_xml import delivery, laboratory, position, spt
from sandboil.readers.formats.japan_boring_xml.layers import read_layers
from sandboil.readers.formats.japan_boring_xml.records import SAMPLE, TEST, WATER, Record, records
from sandboil.readers.options import ReadOptions

CUSTOMARY_ENERGY_PCT = 72.0
_LENGTHS, _ANGLES = ("総掘進長", "総削孔長"), ("掘進角度", "角度")
_DATES = ("調査期間_開始年月日", "調査期間_終了年月日")
_HAMMER = ("ハンマー落下用具_コード", "ハンマー落下用具_名称")
_TITLE = (
    "ボーリング名",
    "調査名",
    "孔口標高",
    *position.TAGS,
    *_LENGTHS,
    *_ANGLES,
    *_DATES,
    *_HAMMER,
)
_CONE_PULLEY, _AFTER_DRILLING = 4, 4  # the standard's codes
_FLAT_DEGREES = 75  # vertical is 0 by the standard, and 90 in many files
_FLOWING = re.compile("自噴(?![はがも]?(?:無|な[しい]|せず|しな))")
# 水位確認できず is left out: it says that the level could not be measured, as in drilling mud.
_NO_WATER = re.compile("水位(?:は|が)?(?:無|な[しい]|認められ[ずな]|確認され[ずな])")


def read(file: File, options: ReadOptions) -> Logs:
    """The file's one borehole, with the laboratory samples that were delivered for it."""
    logs = Logs()
    notes = Notes(logs.problems, file.source, file.stem)
    root, repairs = parse(file.content)
    if repairs:
        notes.add("warning", "repaired_xml", Message("exchange.repaired", repairs=repairs))
    texts = first_texts(next(root.iterchildren("標題情報"), root), *_TITLE)
    found = records(root)

    unit = spt.penetration_unit(root, notes)
    reason = Message("exchange.no_unit") if found[TEST] and not unit else None
    if reason:
        notes.add("error", "unknown_version", reason, value=root.get("DTD_version"))
    tests = spt.read_tests(found[TEST], unit, notes) if unit else []
    layers = read_layers(found, notes)
    hole_m = max(
        [to_number(texts[tag]) or 0 for tag in _LENGTHS]
        + [layer["bottom_m"] or 0 for layer in layers]
        + [test["depth_m"] for test in tests]
    )
    heading = {
        "borehole_id": file.stem,
        "source": file.source,
        **_description(texts),
        **position.in_wgs84(texts, notes),
        "water_table_m": _water(found[WATER], hole_m, notes).table_m(options.water_reading, notes),
        "customary_energy_pct": CUSTOMARY_ENERGY_PCT,
        "reason": reason and reason.json,
    }
    own = [laboratory.own_sample(element, notes) for element, _ in found[SAMPLE]]
    samples = delivery.samples_of(file) + (laboratory.as_rows(filter(None, own)) if own else [])
    hole = LoggedHole(heading, tests, layers, samples)
    hole.check_strata(notes)
    if tests:
        _heed_drilling(hole, texts, notes)
    heading |= {"flags": notes.flags, "hole_flags": notes.hole_flags}
    return Logs([heading], tests, layers, samples, problems=logs.problems)


def _description(texts: dict[str, str]) -> dict[str, Any]:
    elevation_m = to_number(texts["孔口標高"])
    is_unknown = elevation_m is None or elevation_m <= -99 or elevation_m in (999.99, *FILLERS[-3:])
    return {
        "name": texts["ボーリング名"] or None,
        "survey_name": texts["調査名"] or None,
        "elevation_m": None if is_unknown else elevation_m,
        "drilled_on": (iso_date(texts[_DATES[0]]) or iso_date(texts[_DATES[1]]))[:10] or None,
    }


def _heed_drilling(hole: LoggedHole, texts: dict[str, str], notes: Notes) -> None:
    code, name = (texts[tag] for tag in _HAMMER)
    if to_number(code) == _CONE_PULLEY or (name and re.search("プ-?リ", plain(name))):
        notes.flag(HoleFlag.CONE_PULLEY)
    tag = _ANGLES[0] if texts[_ANGLES[0]] else _ANGLES[1]
    if (tilt_degrees := abs(to_number(texts[tag]) or 0)) < _FLAT_DEGREES:
        hole.make_vertical(tilt_degrees, tag, notes)


def _water(found: list[Record], hole_m: float, notes: Notes) -> WaterRecord:
    record = WaterRecord()
    for element, fields in found:
        written = plain(fields.get("孔内水位", ""))
        remark = fields.get("水位種別備考", "") + fields.get("水位種別", "") + written
        dry = plain(fields.get("水位種別コード", ""))[1:2] == "1"
        dry = dry or written == "無水" or bool(_NO_WATER.search(remark))
        record.flowing |= bool(_FLOWING.search(remark))
        # GL-1.5 is 1.5 m below the ground, and GL+0.5 above it.
        level = re.fullmatch(r"G\.?L\.? ?([+-]) ?([\d.]+) ?m?", written)
        if level:
            written = level[2] if level[1] == "-" else f"-{level[2]}"
        line, is_word = element.sourceline, dry or "自噴" in written
        depth_m = (
            to_number(written) if is_word else notes.number(written, line, f"{WATER}_孔内水位")
        )
        if depth_m is not None and is_filler(depth_m):
            depth_m = None
        if dry:
            stage = to_number(fields.get("掘削状況コード") or fields.get("削孔状況コード", ""))
            dry_m = depth_m or (hole_m if stage == _AFTER_DRILLING else 0)
            record.dry_to_m.append(min(dry_m, hole_m or dry_m))
        elif depth_m is not None and hole_m and depth_m > hole_m:
            cause = Message("survey.water_below_hole", depth_m=hole_m)
            notes.add("warning", "water_below_hole", cause, line, "water_table_m", written)
        elif depth_m is not None:
            record.found.append((iso_date(fields.get("測定年月日", "")), depth_m))
    return record


FORMAT = Format("borehole_xml", lambda file: root_name(file.head) == delivery.BOREHOLE_ROOT, read)
