"""Which lengths are in feet, and which of those that state no unit may be."""

import json
import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from sandboil.core.messages import Message
from sandboil.readers.table.columns.cell_patterns import numbers_in
from sandboil.readers.table.headers.meanings import if_so
from sandboil.readers.table.layout import Column, Leftover, Row, TableLayout
from sandboil.readers.table.units import IMPLIED_METRES, spelling_of, squash
from sandboil.readers.table.vocabulary import BLOW_COUNTS, DEPTHS, LENGTHS

_SAID = re.compile(
    r"(?i)\b(?:depths? (?:are )?in|units?\W*)\s*"
    r"(?:(ft|feet|foot|english|imperial)|m|met(?:er|re)s?|metric|si)\b(?!/)"
)
_UNIT_HEADER = re.compile("(?:depth|length|input|project)?(?:units?|uom)(?:system|ofmeasure)?")
_IN_FEET = re.compile(r"""(?i)\d ?(?:ft|feet|['′"″])""")
_OWN_UNIT = re.compile(r"""(?i)\d ?[a-z'′"″]""")
_INCH_STEP = re.compile(r"(?<![\d.])12\D{1,5}18(?!\d)")
_USUAL_STEP_FT = 2.5


def find_unit(layout: TableLayout, titles: Sequence[Row]) -> None:
    """A title or a column of units may say that the table is in feet, but not that a part is."""
    said = _units_in([" ".join(row) for row in titles])
    for at in layout.unknown_places():
        if _UNIT_HEADER.fullmatch(squash(header := layout.headers[at][:200])):
            units = _units_in([f"units {each}" for each in set(layout.sample[at]) if each])
            if "ft" in units and len(units) > 1 and length_unit(layout) == "":
                layout.refusals.append(Message("header.mixed_units", header=repr(header)))
            elif units:
                del layout.unknown[layout.key_of(at)]
                said |= units
    layout.said_unit = min(said, default="")


def _units_in(texts: Row) -> set[str]:
    return {"ft" if found[1] else "m" for text in texts for found in _SAID.finditer(text)}


def length_unit(layout: TableLayout) -> str | None:
    """`ft` or `m` as a table's depths state it; empty if they state none, None if it has none."""
    lengths = layout.given(*LENGTHS[:-1]) or layout.given(*LENGTHS)
    if not lengths or not lengths[0].unit:
        return layout.said_unit or ("" if lengths else None)
    if lengths[0].unit == IMPLIED_METRES:
        return ""
    return "ft" if spelling_of("depth_m", lengths[0].unit) == "ft" else "m"


def take_feet(layout: TableLayout) -> None:
    """Read in feet the lengths that state no unit, and in inches a drive cut short."""
    if taken := [each for each in _unitless(layout) if not each.unit]:
        entries = entries_for(layout, taken, "m")
        advice = if_so({layout.scoped(key): target for key, target in entries.items()})
        cause = Message.sentences(Message("header.feet_too"), advice)
        layout.note("warning", "unit_assumed", cause, taken[0].header)
    for column in layout.columns.values():
        column.unit = "bpf" if column.name in BLOW_COUNTS else column.unit
    for column in taken:
        column.unit = "ft"


def _unitless(layout: TableLayout) -> list[Column]:
    bare = (each for each in layout.given(*LENGTHS) if each.unit in ("", IMPLIED_METRES))
    return [each for each in bare if not _OWN_UNIT.search(each.value or "")]


def entries_for(layout: TableLayout, columns: Sequence[Column], unit: str) -> dict[str, str]:
    """The entries of `columns` that give these lengths a unit, and change nothing else."""
    entries: dict[str, str] = {}
    for column in columns:
        name, key = column.name, layout.key_of(column)
        if key in entries:  # one column gives both the top and the bottom
            name = "thickness_m" if layout.by_thickness else "depth_m"
        entries[key] = f"{name}:{'elevation ' * column.is_height}{unit}"
    return entries


def assumed_metres(layout: TableLayout) -> dict[str, str]:
    """The entries that put into feet all that is in metres only for want of one."""
    return {} if layout.said_unit == "m" else entries_for(layout, _unitless(layout), "ft")


def doubt_metres(sign: str, entries: dict[str, str]) -> Message:
    """The warning that these lengths may be in feet."""
    option = json.dumps(entries, ensure_ascii=False)
    return Message("header.metres_beside_feet", other=repr(sign), option=option)


def signs_of_feet(layout: TableLayout) -> Iterator[Leftover]:
    """What suggests feet, other than words: an option, cells in feet or inches, the tests' step."""
    if layout.said_unit == "ft":
        yield "feet", "Units: ft", None
    for column in layout.columns.values():
        if column.name in LENGTHS and spelling_of(column.name, column.unit) == "ft":
            yield "feet", f"{column.header}: ft", None
        elif column.name in (*LENGTHS, *BLOW_COUNTS):
            cell = next(filter(_IN_FEET.search, dict.fromkeys(layout.texts(column))), None)
            if cell or _INCH_STEP.search(column.header):
                yield "feet", f"{column.header}: {cell or 'in'}"[:200], None
    depth = next(iter(layout.given(*DEPTHS)), None)
    if depth and layout.holds == "tests" and not length_unit(layout):
        depths = numbers_in([re.split(r"(?<=\d) ?-", text)[0] for text in layout.texts(depth)])
        steps = [round(low - high, 6) for high, low in pairwise(depths) if 0 < low - high < 25]
        if steps[2:] and sum(not each % _USUAL_STEP_FT for each in steps) >= 0.7 * len(steps):
            yield "feet", f"{depth.header}: {', '.join(f'{x:g}' for x in depths[:4])}", None
