"""The layers of a borehole exchange file, with their ages."""

from itertools import pairwise
from typing import Any

from sandboil.core.messages import Message
from sandboil.ground.soils.classes import Soil
from sandboil.ground.soils.names import classify, older_than_holocene
from sandboil.readers.formats.fieldwork.notes import Notes, to_number
from sandboil.readers.formats.japan_boring_xml.records import AGE, LAYERS, STRATUM, Record

# By the length of a code and its first digits: five digits up to version 2.10, nine from 3.00.
_AGES = {
    5: {"111": "完新世", "112": "更新世", "12": "第三紀", "110": "第四紀", "10": "新生代"},
    9: {"11101": "完新世", "11102": "更新世", "112": "第三紀", "11100": "第四紀", "110": "新生代"},
}

Span = tuple[float, float, str]  # a top, a bottom, and what is said of the ground between


def read_layers(found: dict[str, list[Record]], notes: Notes) -> list[dict[str, Any]]:
    """The layers in the file's order."""
    layers: list[dict[str, Any]] = []
    for tag, tags in LAYERS.items():
        for element, fields in found[tag]:
            if fields:
                row = element.sourceline
                bottom_m = notes.number(fields.get(tags.bottom, ""), row, tag)
                soil = "/".join(filter(None, map(fields.get, tags.names))) or None
                layers.append({"borehole": 0, "row": row, "bottom_m": bottom_m, "soil": soil})
    sound = [layer for layer in layers if layer["bottom_m"]]
    for upper, lower in pairwise(sound):
        if lower["bottom_m"] <= upper["bottom_m"]:
            cause = Message("exchange.layer_order")
            notes.add("warning", "layer_order", cause, lower["row"], "bottom_m", lower["bottom_m"])
            break
    if found[AGE] or found[STRATUM]:
        ages = _spans(found[AGE], [_age(record, notes) for record in found[AGE]])
        strata = _spans(found[STRATUM], [each.get("地層岩体名", "") for _, each in found[STRATUM]])
        _add_geology(sorted(sound, key=lambda layer: layer["bottom_m"]), ages, strata)
    return layers


def _add_geology(layers: list[dict[str, Any]], ages: list[Span], strata: list[Span]) -> None:
    """A stratum's name may tell what the layer's own does not: 洪積層, or 盛土."""
    top_m = 0.0
    for layer in layers:
        # A layer that spans two ages takes the upper, younger one, which is the safe side.
        at_m = top_m + min(0.1, (layer["bottom_m"] - top_m) / 2)
        age, stratum = (
            next((text for upper_m, lower_m, text in spans if upper_m <= at_m < lower_m), "")
            for spans in (ages, strata)
        )
        if older_than_holocene(age) is None and older_than_holocene(stratum) is not None:
            age = stratum
        layer["age"] = age or None
        if stratum and classify(stratum)[0] is Soil.FILL and not classify(layer["soil"] or "")[1]:
            layer["soil"] = f"{stratum}({layer['soil']})" if layer["soil"] else stratum
        top_m = layer["bottom_m"]


def _spans(found: list[Record], texts: list[str]) -> list[Span]:
    spans = []
    for (_, fields), text in zip(found, texts, strict=True):
        top_m, bottom_m = (to_number(fields.get(name, "")) for name in ("上端深度", "下端深度"))
        if text and top_m is not None and bottom_m is not None:
            spans.append((top_m, bottom_m, text))
    return sorted(spans)


def _age(record: Record, notes: Notes) -> str:
    """The age's name or else, from its codes, the span of ages."""
    element, fields = record
    name = fields.get("地質時代名") or fields.get("時代名", "")
    if older_than_holocene(name) is not None:
        return name
    names = []
    for tag in ("コード", "形成年代上限", "形成年代下限"):
        if (code := fields.get(tag, "")).strip("09"):
            known = _AGES.get(len(code), {}).items()
            names.append(next((age for start, age in known if code.startswith(start)), ""))
            if not (names[-1] or name):
                cause = Message("exchange.unknown_age")
                notes.add("info", "unknown_age", cause, element.sourceline, f"{AGE}_{tag}", code)
    # One end of a span that is vague or unknown may be Holocene.
    is_clear = names and None not in map(older_than_holocene, names)
    return "～".join(dict.fromkeys(names)) if is_clear else name
