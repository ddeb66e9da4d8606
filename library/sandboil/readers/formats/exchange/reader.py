"""Japanese borehole exchange XML (ボーリング交換用データ), versions 1.10 to 5.00."""

import re
from bisect import bisect
from itertools import pairwise
from operator import itemgetter
from typing import Any

from sandboil.core.messages import Message
from sandboil.ground.logs import Logs
from sandboil.readers.files import File
from sandboil.readers.format import Format
from sandboil.readers.formats.exchange import delivery, laboratory, position, spt
from sandboil.readers.formats.exchange.records import (
    AGE,
    LAYERS,
    SAMPLE,
    TEST,
    WATER,
    Record,
    records,
)
from sandboil.readers.formats.fieldwork import water
from sandboil.readers.formats.fieldwork.notes import Notes, plain, to_number
from sandboil.readers.formats.fieldwork.xml_document import first_texts, parse, root_name
from sandboil.readers.options import ReadOptions

CUSTOMARY_ENERGY_PCT = 72.0
_LENGTHS, _ANGLES = ("総掘進長", "総削孔長"), ("掘進角度", "角度")
_NO_READING = (99.9, 99.99, 999, 999.9, 999.99, 9999, 9999.9, 9999.99)
_NO_WATER = re.compile("水位(?:は|が)?(?:無|な[しい]|認められ[ずな]|確認(?:でき|され)[ずな])")
_DATE = re.compile(r"(?:19|20)\d\d-\d\d-\d\d")
_AGE_CODES = {"11101": "完新世", "11102": "更新世"}  # the first digits, from version 3.00 on


def read(file: File, options: ReadOptions) -> Logs:
    """The file's one borehole, with the laboratory samples that were delivered for it."""
    logs = Logs()
    notes = Notes(logs.problems, file.source, file.stem)
    root, repairs = parse(file.content)
    if repairs:
        cause = Message("exchange.repaired", repairs=repairs)
        notes.add("warning", "repaired_xml", cause)
    title = next(root.iterchildren("標題情報"), root)
    texts = first_texts(title, "ボーリング名", *position.TAGS, *_LENGTHS, *_ANGLES)
    found = records(root)

    unit = spt.penetration_unit(root, notes)
    reason = Message("exchange.no_unit") if found[TEST] and not unit else None
    if reason:
        notes.add("error", "unknown_version", reason, value=root.get("DTD_version"))
    tests = spt.read_tests(found[TEST], unit, notes) if unit else []
    layers = _layers(found, notes)
    if tests:
        _doubt_log(texts, layers, notes)
    hole_m = max(
        [to_number(texts[tag]) or 0 for tag in _LENGTHS]
        + [layer["bottom_m"] or 0 for layer in layers]
        + [test["depth_m"] for test in tests]
    )
    readings = _readings(found[WATER], hole_m, notes)
    own = [laboratory.own_sample(element, notes) for element, _ in found[SAMPLE]]
    borehole = {
        "borehole_id": file.stem,
        "name": texts["ボーリング名"] or None,
        "source": file.source,
        **position.in_wgs84(texts, notes),
        "water_table_m": water.water_table_m(readings, options.water_reading, notes),
        "customary_energy_pct": CUSTOMARY_ENERGY_PCT,
        "reason": reason and reason.json,
        "flags": notes.flags,
    }
    samples = delivery.samples_of(file) + (laboratory.as_rows(filter(None, own)) if own else [])
    return Logs([borehole], tests, layers, samples, problems=logs.problems)


def _layers(found: dict[str, list[Record]], notes: Notes) -> list[dict[str, Any]]:
    layers: list[dict[str, Any]] = []
    for tag, tags in LAYERS.items():
        for element, fields in found[tag]:
            if fields:
                row = element.sourceline
                bottom_m = notes.number(fields.get(tags.bottom, ""), row, tag)
                soil = "/".join([fields[name] for name in tags.names if name in fields]) or None
                layers.append({"borehole": 0, "row": row, "bottom_m": bottom_m, "soil": soil})
    sound = [layer for layer in layers if layer["bottom_m"]]
    for upper, lower in pairwise(sound):
        if lower["bottom_m"] <= upper["bottom_m"]:
            cause = Message("exchange.layer_order")
            notes.add("warning", "layer_order", cause, lower["row"], "bottom_m", lower["bottom_m"])
            break
    if ages := _ages(found[AGE]):
        top_m = 0.0
        for layer in sorted(sound, key=lambda layer: layer["bottom_m"]):
            # A layer that spans two ages takes the upper, younger one, which is the safe side.
            at_m = top_m + min(0.1, (layer["bottom_m"] - top_m) / 2)
            age_top_m, age_bottom_m, age = ages[bisect(ages, at_m, key=itemgetter(0)) - 1]
            layer["age"] = age if age_top_m <= at_m < age_bottom_m else None
            top_m = layer["bottom_m"]
    return layers


def _ages(found: list[Record]) -> list[tuple[float, float, str]]:
    ages = []
    for _, fields in found:
        top_m, bottom_m = (to_number(fields.get(name, "")) for name in ("上端深度", "下端深度"))
        age = fields.get("地質時代名") or fields.get("時代名")
        age = age or _AGE_CODES.get(fields.get("形成年代上限", "")[:5])
        if age and top_m is not None and bottom_m is not None:
            ages.append((top_m, bottom_m, age))
    return sorted(ages)


def _readings(found: list[Record], hole_m: float, notes: Notes) -> list[water.Reading]:
    readings = []
    for element, fields in found:
        written = plain(fields.get("孔内水位", ""))
        remark = fields.get("水位種別備考", "") + fields.get("水位種別", "")
        dry = plain(fields.get("水位種別コード", ""))[1:2] == "1"
        if dry or written == "無水" or _NO_WATER.search(remark + written):
            continue
        # GL-1.5 is 1.5 m below the ground, and GL+0.5 above it.
        level = re.fullmatch(r"G\.?L\.? ?([+-]) ?([\d.]+) ?m?", written)
        if level:
            written = level[2] if level[1] == "-" else f"-{level[2]}"
        depth_m = notes.number(written, element.sourceline, f"{WATER}_孔内水位")
        if depth_m is None or abs(depth_m) in _NO_READING or depth_m <= -99:
            continue
        if hole_m and depth_m > hole_m:
            cause = Message("survey.water_below_hole", depth_m=hole_m)
            notes.add(
                "warning", "water_below_hole", cause, element.sourceline, "water_table_m", written
            )
            continue
        date = fields.get("測定年月日", "")
        readings.append((date if _DATE.fullmatch(date) else "", depth_m))
    return readings


def _doubt_log(texts: dict[str, str], layers: list[dict[str, Any]], notes: Notes) -> None:
    if not layers:
        cause = Message("survey.no_layers")
        notes.add("warning", "no_layers", cause)
    for tag in _ANGLES:
        # Vertical is 0 by the standard, and 90 in many files.
        if 15 < abs(to_number(texts[tag]) or 0) < 75:
            cause = Message("exchange.inclined")
            notes.add("warning", "inclined_hole", cause, column=tag, value=texts[tag])


FORMAT = Format("borehole_xml", lambda file: root_name(file.head) == delivery.BOREHOLE_ROOT, read)
