"""The message for a table that cannot be used."""

import json

from sandboil.core.messages import Message
from sandboil.readers.table.layout import TableLayout
from sandboil.readers.table.vocabulary import MEASURING

_MOST_HEADERS = 30


def what_is_missing(layout: TableLayout) -> Message:
    """Why a table cannot be used, with every option that it needs."""
    needed = {"depth_m": ("depth_m", "top_m"), "n_value": MEASURING}
    missing = [name for name, forms in needed.items() if not layout.has(*forms)]
    words = list(layout.refusals)
    if missing and not (words and layout.holds):
        both = Message("header.either", first=missing[0], second=missing[-1])
        words.append(Message("header.missing", name=both if missing[1:] else missing[0]))
        words += [
            why
            for name, why in layout.objections.items()
            if name in (*missing, "top_m", "water_table_m")
        ]
        if missing[1:] and (layout.position or layout.has("mesh_code")):
            words.append(layout.objections.get("pga_g", Message("header.or_shake_map")))
        headers = [repr(each[:40]) for each in layout.headers if each]
        found = [*headers[:_MOST_HEADERS], *["..."] * bool(headers[_MOST_HEADERS:])]
        words.append(
            Message("header.found", headers=found or Message("header.none"), name=missing[0])
        )
    if likely := {key: name for key, name in layout.unknown.items() if name}:
        words.append(Message("header.likely_option", option=json.dumps(likely, ensure_ascii=False)))
    asked = [cause for _, code, cause, _ in layout.notes if code in ("no_crs", "decimal_mark")]
    return Message.sentences(*words, *asked)
