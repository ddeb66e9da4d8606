"""Laboratory results of a Japanese survey: summary lists and grain-size sheets."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from sandboil.core.messages import Message
from sandboil.ground.profiles import WATER_KN_M3
from sandboil.readers.formats.fieldwork.notes import Notes, plain, to_number
from sandboil.readers.formats.fieldwork.xml_document import Element, first_texts
from sandboil.readers.formats.japan_boring_xml import position

LIST_ROOT = "SOILTESTLIST"
SHEET_ROOT = "土の粒度試験データシート情報"
_DEPTHS = ("上端深度", "下端深度")
_PLACE = ("地点名", "フォルダ名", *position.TAGS)
_FRACTIONS = ("礫分", "砂分", "シルト分", "粘土分")
_RESULTS = (*_FRACTIONS, "湿潤密度", "D50", "D10", "液性限界", "塑性限界", "塑性指数")
# The tags of a sheet, and of the results inside a version 1.10 borehole, by those of a list.
_SHEET_TAGS = {
    "Fc": "粒径加積曲線_ふるい通過百分率75",
    "シルト分": "粒径加積曲線_シルト分",
    "粘土分": "粒径加積曲線_粘土分",
    "D50": "粒径加積曲線_粒径50",
    "D10": "粒径加積曲線_粒径10",
}
_OWN_TAGS = {
    name: f"土質試験結果_{'粒度_' + name[:-1] if name in _FRACTIONS else name}"
    for name in (*_DEPTHS, *_RESULTS)
}
_ROUNDING_PCT = 1.5


@dataclass(frozen=True)
class Sample:
    """What was measured, under the names of `logs.SAMPLES`."""

    top_m: float
    bottom_m: float
    values: dict[str, float]
    from_sheet: bool = False


@dataclass
class SampledPlace:
    """The samples that one file gives for one borehole, and how it names that borehole."""

    name: str
    folder: str
    lon_lat: tuple[float, float] | None
    samples: list[Sample] = field(default_factory=list)


def places(root: Element, notes: Notes) -> list[SampledPlace]:
    """The results of a list or a sheet. Older lists cover all the boreholes of a survey."""
    is_sheet = root.tag == SHEET_ROOT
    tags = {name: name for name in _DEPTHS}
    tags |= _SHEET_TAGS if is_sheet else {name: name for name in _RESULTS}
    heading = first_texts(next(root.iterchildren("標題情報"), root), *_PLACE)
    found: dict[tuple[str, str], SampledPlace] = {}
    for element in [root] if is_sheet else root.iter("試験情報"):
        own = first_texts(element, *_PLACE)
        texts = own if own["地点名"] or own["フォルダ名"] else heading
        if sample := _sample(element, tags, notes):
            key = texts["地点名"], texts["フォルダ名"]
            place = SampledPlace(*key, position.written_position(texts))
            found.setdefault(key, place).samples.append(sample)
    return list(found.values())


def own_sample(element: Element, notes: Notes) -> Sample | None:
    """A result that stands in the borehole's own file."""
    return _sample(element, _OWN_TAGS, notes)


def as_rows(samples: Iterable[Sample]) -> list[dict[str, Any]]:
    """A row per sample. One that is in a list and on a sheet takes its grading from the sheet."""
    # A drive across a layer boundary is tested in parts, listed downwards with the same depths.
    parts: dict[tuple[bool, float, float], list[Sample]] = defaultdict(list)
    for sample in sorted(samples, key=lambda each: each.from_sheet):
        alike = parts[sample.from_sheet, sample.top_m, sample.bottom_m]
        if sample not in alike[-1:]:
            alike.append(sample)
    rows: dict[tuple[float, int], dict[str, Any]] = {}
    seen: Counter[tuple[bool, float]] = Counter()
    for (from_sheet, top_m, bottom_m), alike in parts.items():
        for part, sample in enumerate(alike):
            depth_m = round(top_m + (bottom_m - top_m) * (part + 0.5) / len(alike), 6)
            seen[from_sheet, top_m] += 1
            key = top_m, seen[from_sheet, top_m]
            rows.setdefault(key, {"borehole": 0, "depth_m": depth_m}).update(sample.values)
    return list(rows.values())


def _sample(element: Element, tags: dict[str, str], notes: Notes) -> Sample | None:
    texts = first_texts(element, *tags.values())
    numbers: dict[str, float] = {}
    non_plastic = False
    for name, tag in tags.items():
        text = texts[tag]
        if text and plain(text).upper().replace(".", "") == "NP":
            non_plastic = True
        elif name in ("D50", "D10") and to_number(text) is None:
            continue  # such as <0.001: the curve ends before it gets there
        elif (number := notes.number(text, element.sourceline, tag)) is not None and number >= 0:
            numbers[name] = number  # -1 stands for no value
    values = _grading(numbers)
    if numbers.get("湿潤密度"):
        values["unit_weight_kn_m3"] = round(numbers["湿潤密度"] * WATER_KN_M3, 6)
    if numbers.get("塑性指数") or non_plastic:
        values["plasticity_index"] = numbers.get("塑性指数", 0.0)
    elif numbers.get("液性限界", 0) >= numbers.get("塑性限界", 0) > 0:
        values["plasticity_index"] = round(numbers["液性限界"] - numbers["塑性限界"], 6)
    if not values:
        return None
    depths_m = [numbers[name] for name in _DEPTHS if name in numbers]
    if not any(depths_m):
        cause = Message("survey.sample_without_depth")
        notes.add("error", "missing_value", cause, element.sourceline, "上端深度")
        return None
    return Sample(depths_m[0], max(depths_m), values, from_sheet="Fc" in tags)


def _grading(numbers: dict[str, float]) -> dict[str, float]:
    gravel, sand, silt, clay = (numbers.get(name, 0) for name in _FRACTIONS)
    adds_up = abs(gravel + sand + silt + clay - 100) <= _ROUNDING_PCT
    values = {"d50_mm": numbers.get("D50", 0), "d10_mm": numbers.get("D10", 0)}
    values = {name: value for name, value in values.items() if value}
    if "Fc" in numbers and (numbers["Fc"] or values):
        values["fines_pct"] = numbers["Fc"]
    # Silt and clay are often blank or doubled. Zeros throughout are an empty form, not a clay.
    elif adds_up or ("礫分" in numbers and "砂分" in numbers and gravel + sand):
        fines_pct = round(100 - gravel - sand, 6)
        values["fines_pct"] = 0.0 if -_ROUNDING_PCT <= fines_pct < 0 else fines_pct
    if silt and clay and abs(silt + clay - values.get("fines_pct", -100)) <= _ROUNDING_PCT:
        values["clay_pct"] = clay
    return values
