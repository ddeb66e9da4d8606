"""The message for a table that cannot be used."""

import json
import re

from sandboil.core.messages import Message
from sandboil.readers.table.columns.feet import assumed_metres, doubt_metres
from sandboil.readers.table.columns.leftovers import doubts, sign_of_feet
from sandboil.readers.table.layout import TableLayout
from sandboil.readers.table.vocabulary import MEASURING

_MOST_HEADERS, _MOST_WARNINGS = 30, 8
_N_AT_DEPTH = re.compile(r"(?i)(?:n|spt|nspt|spt.?n)?[\W_]*(?:at ?)?\d+(?:[.,]\d+)? ?(?:m|ft)\)?")
_ASKING = ("no_crs", "decimal_mark", "unused_column", "unused_remark", "unit_assumed", "fines_unit")


def what_is_missing(layout: TableLayout) -> Message:
    """Why a table cannot be used, with every option that it needs."""
    needed = {"depth_m": ("depth_m", "top_m"), "n_value": MEASURING}
    missing = [name for name, forms in needed.items() if not layout.has(*forms)]
    words = list(layout.refusals)
    if missing and not (words and layout.holds):
        both = Message("header.either", first=missing[0], second=missing[-1])
        words.append(Message("header.missing", name=both if missing[1:] else missing[0]))
        of_tests = layout.if_likely or "n_value" in layout.objections
        blocking = (*missing, "top_m", "water_table_m", *(() if of_tests else ["soil"]))
        words += [why for name, why in layout.objections.items() if name in blocking]
        if missing[1:] and (layout.position or layout.has("mesh_code")):
            words.append(layout.objections.get("pga_g", Message("header.or_shake_map")))
        headers = [repr(each[:40]) for each in layout.headers if each]
        found = [*headers[:_MOST_HEADERS], *["..."] * bool(headers[_MOST_HEADERS:])]
        words.append(
            Message("header.found", headers=found or Message("header.none"), name=missing[0])
        )
    if missing and has_column_per_depth(layout):
        words.append(Message("header.column_per_depth"))
    if layout.likely:
        option = json.dumps(layout.likely, ensure_ascii=False)
        words.append(Message("header.likely_option", option=option))
    return Message.sentences(*dict.fromkeys([*words, *(layout.if_likely or questions(layout))]))


def has_column_per_depth(layout: TableLayout) -> bool:
    """Whether N stands under headers such as `N_2m` and `N_4m`."""
    return sum(bool(_N_AT_DEPTH.fullmatch(header)) for header in layout.headers) > 1


def questions(layout: TableLayout) -> list[Message]:
    """The warnings about a table that an option can settle."""
    sign, entries = sign_of_feet(layout), assumed_metres(layout)
    of_feet = [doubt_metres(sign, entries)] if sign and entries else []
    return (
        of_feet
        + [
            Message("header.about", header=repr(header), said=cause) if header else cause
            for severity, code, cause, header in (*layout.notes, *doubts(layout))
            if severity == "warning" and code in _ASKING and header not in layout.likely
            if layout.holds_tests or code != "unused_column"  # with tests, it might be used
        ][:_MOST_WARNINGS]
    )
