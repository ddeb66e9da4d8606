"""Decimal marks, signs and unstated units, told from a table's first rows."""

import json
import math
import re
from statistics import median

from sandboil.core.messages import Message
from sandboil.readers.options import ReadOptions
from sandboil.readers.table.columns.feet import entries_for, length_unit, take_feet
from sandboil.readers.table.headers.meanings import MAPPED, OWN, if_so
from sandboil.readers.table.layout import Column, Row, TableLayout
from sandboil.readers.table.notation import decimal_mark, needs_decimal_mark, read_cell
from sandboil.readers.table.units import IMPLIED_METRES, spelling_of, squash
from sandboil.readers.table.vocabulary import DEPTHS, LENGTHS, TEXTS, words_for

NOT_WATER_READINGS = (99.9, 99.99, 999.0, 999.9, 999.99, 9999.0, 9999.99)
_LONGEST_DRIVE_M, _MOST_CE = 0.61, 1.7
_SHALLOW_WATER_M, _DEEP_WATER_M, _LEAST_CM = 2, 10, 100
_FROM_THE_TOP = re.compile("|".join(["below|bg[ls]|glm", *words_for("depth_m", "sure")]))


def settle(layout: TableLayout, options: ReadOptions) -> None:
    """Fill in the layout's conventions, or refuse a table that can be read in two ways."""
    counted = (each for each in layout.columns.values() if each.name not in TEXTS)
    numeric = {text for each in counted for text in layout.texts(each)}
    if not layout.holds_tests:  # what is not recognised yet will need the same option
        numeric |= {text for each in layout.sample for text in each[:20]}
    layout.decimal = options.decimal or decimal_mark(numeric)
    if layout.decimal is None and any(map(needs_decimal_mark, numeric)):
        layout.note("warning", "decimal_mark", Message("header.decimal_mark"))
    if length_unit(layout) == "ft":
        take_feet(layout)
    if layout.holds and layout.has(*DEPTHS, "length_m"):
        if not length_unit(layout):
            _refuse_centimetres(layout)
        _depth_signs(layout)
    if layout.holds_tests:
        _settle_drives(layout)
    _doubt_percent(layout)
    if layout.has("water_table_m"):
        _water_sign(layout, options)
        _doubt_water_depth(layout)


def _settle_drives(layout: TableLayout) -> None:
    _sampler_depths(layout)
    _find_strata(layout)
    _penetration_unit(layout)


def _values(layout: TableLayout, name: str) -> list[float | None]:
    column = layout.columns[name]
    read = {text: read_cell(text, column, layout.decimal).value for text in set(layout.texts(name))}
    return [read[text] for text in layout.texts(name)]


def _amounts(layout: TableLayout, name: str) -> list[float]:
    return [each for each in _values(layout, name) if each]


def _has_minus(cells: Row) -> bool:
    return any(text.lstrip("' ").startswith(tuple("-−－‐–ー")) for text in cells)


def share_feet(layouts: list[TableLayout]) -> None:
    """The tables of a file that state no unit are in feet if the tests are, or all the others."""
    tests = {length_unit(each) for each in layouts if each.holds_tests}
    stated = {length_unit(each) for each in layouts} - {"", None}
    for layout in layouts:
        if length_unit(layout) == "" and {"ft"} in (tests, stated):
            layout.notes = [each for each in layout.notes if each[1] != "unit_assumed"]
            take_feet(layout)
            if layout.holds_tests:
                _settle_drives(layout)


def _refuse_centimetres(layout: TableLayout) -> None:
    """Tests that all lie 100 or more deep are not in metres, nor are the other lengths."""
    lengths = layout.given(*LENGTHS[:-1])
    depths = _amounts(layout, lengths[0].name)
    if layout.holds == "tests" and depths and min(depths) >= _LEAST_CM and not lengths[0].is_height:
        unit = "mm" if min(depths) >= 10 * _LEAST_CM else "cm"
        option = entries_for(layout, [x for x in lengths if x.unit in ("", IMPLIED_METRES)], unit)
        entries = json.dumps(option, ensure_ascii=False)
        layout.refusals.append(Message("header.centimetres", option=entries))


def _doubt_percent(layout: TableLayout) -> None:
    """Percentages that state no unit, and are never above 1, may be fractions."""
    for name, code in (("fines_pct", "fines_unit"), ("energy_ratio_pct", "unit_assumed")):
        column = layout.columns.get(name)
        if not column or column.rank == OWN or column.unit or "%" in "".join(layout.texts(name)):
            continue
        values = _amounts(layout, name)
        key = layout.key_of(column)
        if values and max(values) <= 1 and min(values) < 1:
            cause = Message("header.fractions", key=key, name=name)
            layout.note("warning", code, cause, column.header)
        if values and max(values) < _MOST_CE and name == "energy_ratio_pct":
            cause = Message.sentences(Message("header.energy_factor"), if_so({key: f"{name}:CE"}))
            layout.note("warning", "implausible_energy", cause, column.header)


def _depth_signs(layout: TableLayout) -> None:
    for column in layout.given(*DEPTHS, "length_m"):
        if column.is_height or not _has_minus(layout.texts(column)):
            continue
        values = [each for each in _amounts(layout, column.name) if abs(each) < 99]
        negative = sum(each < 0 for each in values)
        if values and negative == len(values):
            column.sign = -1
            cause = Message("header.negative_depths")
            layout.note("warning", "negative_depths", cause, column.header)
        elif negative > max(1, len(values) / 5):
            layout.refusals.append(Message("header.both_signs", header=repr(column.header)))


def _sampler_depths(layout: TableLayout) -> None:
    top, bottom = layout.columns.get("top_m"), layout.columns.get("bottom_m")
    meant = any(each.header == each.name for each in (top, bottom) if each)
    if top and bottom and not meant and not layout.by_thickness:
        pairs = zip(_values(layout, "top_m"), _values(layout, "bottom_m"), strict=True)
        lengths = [abs(low - high) for high, low in pairs if high is not None and low is not None]
        # Rounded, since 4.61 - 4 is a little over 0.61.
        layout.sampler_depths = bool(lengths) and round(median(lengths), 6) <= _LONGEST_DRIVE_M
    elif top and not bottom:
        layout.sampler_depths = not (meant and layout.has("depth_m"))
    if top and not layout.has("depth_m"):
        where = Message("header.midway") if bottom else Message("header.below_start")
        layout.note(
            "info", "depth_derived", Message("header.depth_derived", where=where), top.header
        )
    elif layout.sampler_depths or (bottom and not top and not meant):
        for name in ("top_m", "bottom_m"):
            layout.drop(name, Message("header.not_bounds"))


def _find_strata(layout: TableLayout) -> None:
    """Top and bottom are those of strata if a second test lies between one pair of them."""
    if not all(map(layout.has, DEPTHS)) or layout.columns["top_m"].header == "top_m":
        return
    stratum, above_m = (0.0, 0.0), math.inf
    for depth_m, top_m, bottom_m in zip(*(_values(layout, name) for name in DEPTHS), strict=True):
        if top_m is not None and bottom_m is not None and (top_m, bottom_m) != stratum:
            stratum, above_m = (top_m, bottom_m), math.inf
        if depth_m is not None:
            layout.with_strata |= stratum[0] <= above_m < depth_m <= stratum[1]
            above_m = depth_m


def _penetration_unit(layout: TableLayout) -> None:
    column = layout.columns.get("penetration_cm")
    if column and (not column.unit or column.unit_guessed):
        column.unit, column.unit_guessed = "", True
        usual = median(_amounts(layout, column.name) or [30])
        feet = layout.columns["blows"].unit == "bpf"
        column.unit = "mm" if usual > 100 else "in" if feet and usual <= 24 else "cm"
        cause = unit_assumed(layout, column, "mm" if column.unit == "cm" else "cm")
        layout.note("warning", "unit_assumed", cause, column.header)


def unit_assumed(layout: TableLayout, column: Column, other: str) -> Message:
    """Which unit a column was given, and the option for the next most likely one."""
    cause = Message("header.unit_assumed", unit=spelling_of(column.name, column.unit), other=other)
    return Message.sentences(cause, layout.if_so(column, f"{column.name}:{other}"))


def _water_sign(layout: TableLayout, options: ReadOptions) -> None:
    column = layout.columns["water_table_m"]
    if options.negative_water or column.is_height or not _has_minus(layout.texts(column.name)):
        return
    values = {x for x in _amounts(layout, column.name) if abs(x) not in NOT_WATER_READINGS}
    if 2 * sum(each < 0 for each in values) <= len(values):
        return
    heights = any(each.sign < 0 for each in layout.given(*DEPTHS))
    if heights or "gl" in squash(column.header):
        column.sign = -1
        cause = Message("header.negative_water_below")
        layout.note("info", "negative_water", cause, column.header)
    elif column.header != column.name:
        layout.refusals.append(Message("header.negative_water", header=repr(column.header)))


def _doubt_water_depth(layout: TableLayout) -> None:
    """A `Water level` of 98.5 beside a ground level of 100 is hardly a depth."""
    column = layout.columns["water_table_m"]
    if layout.has("elevation_m") and not (column.is_height or column.rank in (MAPPED, OWN)):
        water, ground = (
            median(_amounts(layout, name) or [0]) for name in ("water_table_m", "elevation_m")
        )
        if not -1 < ground - water < min(water / 2, _DEEP_WATER_M):
            return
        cause = Message("header.water_or_elevation", header=column.header)
        if water > _DEEP_WATER_M:
            layout.refusals.append(cause)
        elif water > _SHALLOW_WATER_M and not _FROM_THE_TOP.search(squash(column.header)):
            layout.note("warning", "unit_assumed", cause, column.header)
