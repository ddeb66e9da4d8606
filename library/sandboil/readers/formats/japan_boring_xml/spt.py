"""The standard penetration tests of a borehole exchange file."""

import re
from functools import lru_cache
from typing import Any

from sandboil.core.flags import Flag
from sandboil.core.messages import Message
from sandboil.readers.blow_counts import REFUSAL_N, n_from_penetration, parse_blows
from sandboil.readers.formats.fieldwork.notes import Notes, to_number
from sandboil.readers.formats.fieldwork.xml_document import Element
from sandboil.readers.formats.japan_boring_xml.records import TEST, Record

_MM_PER_UNIT = {"cm": 10, "mm": 1}
_UNITS = {1.1: "cm", 2.0: "cm", 2.01: "cm", 2.1: "cm", 3.0: "cm", 4.0: "mm", 5.0: "mm"}
# The tags of the first third of a drive name its length, and so the unit.
_UNIT_TAGS = {
    "cm": (f"{TEST}_0_10貫入量", "地質区分", "土質岩種区分", "岩石土区分"),
    "mm": (f"{TEST}_0_100貫入量", "工学的地質区分名現場土質名"),
}
_DRIVE_CM = 30
_FEW_BLOWS = 30  # nobody gives up a drive so soon without a remark
_FULL_DRIVE = {"cm": "30", "mm": "300"}
_MIDDLE_M = 0.15
_COUNTS = {f"{blows:0{width}}": float(blows) for blows in range(1, 100) for width in (1, 2)}
_REFUSED = re.compile("貫入不[能可]|反[発撥](?![はがも]?(?:無|な[しい]|せず))")


def penetration_unit(root: Element, notes: Notes) -> str | None:
    """The unit of the version; failing that, of the only versions that have these elements."""
    version = root.get("DTD_version", "")
    if unit := _UNITS.get(to_number(version) or 0):
        return unit
    shown = [unit for unit, tags in _UNIT_TAGS.items() if next(root.iter(*tags), None) is not None]
    if len(shown) != 1:
        return None
    cause = Message("exchange.unit_from_tags", unit=shown[0])
    notes.add("warning", "unknown_version", cause, root.sourceline, "DTD_version", version)
    return shown[0]


def read_tests(found: list[Record], unit: str, notes: Notes) -> list[dict[str, Any]]:
    """A row per test that has a depth and an N value."""
    tests, full_drive = [], _FULL_DRIVE[unit]
    for element, fields in found:
        if not fields:
            continue  # forms leave an empty element where there is no test
        row = element.sourceline
        start_m, depth_m = _depths_m(fields.get("開始深度", ""))
        n_value, flags = _COUNTS.get(fields.get("合計打撃回数", "")), 0
        if n_value is None or fields.get("合計貫入量") != full_drive:  # few tests need more
            n_value, flags = _n_value(element, fields, unit, notes)
        if start_m is None or start_m < 0:
            cause = Message("exchange.no_start_depth")
            notes.add("error", "missing_value", cause, row, "depth_m", fields.get("開始深度"))
        elif n_value is None:
            cause = Message("exchange.no_blows", depth_m=start_m)
            notes.add("error", "missing_value", cause, row, "n_value", fields.get("合計打撃回数"))
        else:
            tests.append(
                {"borehole": 0, "row": row, "depth_m": depth_m, "n_value": n_value, "flags": flags}
            )
    _doubt_unit(found, unit, notes)
    return tests


@lru_cache(maxsize=1024)  # most logs test at the same depths, and rounding is slow
def _depths_m(written: str) -> tuple[float | None, float]:
    """Where a test starts, and its middle."""
    start_m = to_number(written)
    return start_m, round((start_m or 0) + _MIDDLE_M, 6)


def _n_value(
    element: Element, fields: dict[str, str], unit: str, notes: Notes
) -> tuple[float | None, int]:
    written, remark = fields.get("合計打撃回数", ""), fields.get("備考", "")
    blows = to_number(written)
    if blows and 0 < blows <= REFUSAL_N and fields.get("合計貫入量") == _FULL_DRIVE[unit]:
        return blows, 0
    if blows is None and written and (parsed := parse_blows(written, unit))[0] is not None:
        return parsed
    length = notes.number(fields.get("合計貫入量", ""), element.sourceline, f"{TEST}_合計貫入量")
    if length is None and blows is not None:
        length = _sum_of_steps(element)
    length_cm = max(length or 0, 0) * _MM_PER_UNIT[unit] / 10
    if not blows and "自沈" in remark:
        return 0.0, 0
    # A remark cannot undo a full drive that was counted.
    if remark and _REFUSED.search(remark) and not (blows and length_cm >= _DRIVE_CM):
        return REFUSAL_N, Flag.N_REFUSAL.bit
    n_value, flags = n_from_penetration(blows, length_cm)
    if n_value is None and blows and blows > 0:
        cause = Message("exchange.no_penetration")
        notes.add("warning", "no_penetration", cause, element.sourceline, "n_value", written)
        return blows, 0
    if blows and 0 < blows < _FEW_BLOWS and length_cm <= _DRIVE_CM / 10 and not remark:
        cause = Message(
            "exchange.short_drive",
            blows=blows,
            length_cm=length_cm,
            n_value=round(n_value or 0),
            unit=unit,
        )
        notes.add("warning", "short_drive", cause, element.sourceline, "n_value", written)
    return n_value, flags


def _sum_of_steps(element: Element) -> float:
    steps = (each.text for each in element if str(each.tag).endswith("0貫入量"))
    return sum(max(to_number(text or "") or 0, 0) for text in steps)


def _doubt_unit(found: list[Record], unit: str, notes: Notes) -> None:
    """Size never settles the unit, but full drives in the other one deserve a word."""
    other = _FULL_DRIVE["cm" if unit == "mm" else "mm"]
    count = sum(
        (to_number(fields.get("合計打撃回数", "")) or 0) < 50
        for _, fields in found
        if fields.get("合計貫入量", "").partition(".")[0] == other
    )
    if count and 2 * count >= len(found):
        cause = Message("exchange.other_unit", unit=unit, count=count, other=other)
        notes.add("warning", "penetration_unit", cause, column=f"{TEST}_合計貫入量", value=other)
        notes.flag(Flag.INPUT_PROBLEM)
