"""Headers that say too little or are not known, judged by the values below them."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import islice, pairwise

from sandboil.core.messages import Message
from sandboil.ground.soils.classes import Soil
from sandboil.ground.soils.names import classify
from sandboil.readers.table.header_meanings import (
    MAPPED,
    OWN,
    VAGUE,
    ColumnsOption,
    meaning_of,
    near_meanings,
)
from sandboil.readers.table.header_rows import is_value, labels_in
from sandboil.readers.table.layout import Column, Row, TableLayout
from sandboil.readers.table.notation import is_missing, is_range
from sandboil.readers.table.units import squash
from sandboil.readers.table.vocabulary import BLOW_COUNTS, DEPTHS, LABORATORY, TEXTS, words_for

# What has to be assumed, or done without, if no column gives it.
_MISSED = (
    *("borehole_id", "lon", "lat", "easting", "northing", "water_table_m", "depth_m", "n_value"),
    *("soil", "fines_pct", "plasticity_index", "unit_weight_kn_m3", "energy_ratio_pct"),
    *("qc_mpa", "fs_kpa", "u2_kpa", "predrill_m", "area_ratio"),
)
_OF_SOUNDINGS = _MISSED[-4:]
_BOREHOLE = re.compile(
    r"(?i)(?:n[ _(]+)?(?:b|bh|sb|sk|sp|bor[a-z]*|sond[a-z]*|hole|no)[-_. ]*\d+\w?\)?"
)
_MOST_JUDGED = 100
_WATER_TABLES = set(words_for("water_table"))


def is_empty(texts: Row) -> bool:
    """Whether a column has only blanks, dashes and the like."""
    return all(not text or is_missing(text) for text in texts)


def settle(layout: TableLayout, cells: list[Row], table_name: str) -> None:
    """Keep, move or drop the columns whose headers can mean several things."""
    if layout.has("geometry") and not layout.has("name", "borehole_id", "pga_g", *DEPTHS):
        _find_name(layout, cells)
    for name in ("qc_mpa", "fs_kpa", "silt_pct", "clay_pct", "energy_ratio_pct", "elevation_m"):
        column = layout.columns.get(name)
        if column and column.rank > OWN and _share(cells[column.index or 0], is_value, 1) < 0.5:
            layout.drop(name, Message("header.not_numbers"))
    if layout.has(*DEPTHS) and (landform := layout.columns.pop("landform", None)):
        layout.likely[layout.key_of(landform.index or 0)] = []  # `Class` may be that of the soil
    _check_depth(layout, cells)
    if layout.has(*DEPTHS) or layout.holds_tests:
        _check_ids(layout, cells)
    if layout.holds_tests:
        _check_constant(layout, cells, "water_table_m", Message("header.water_varies"))
    else:
        _place_depths(layout, cells, table_name)
    _check_constant(layout, cells, "elevation_m", Message("header.elevation"))
    site = layout.columns.get("survey_name")
    if site and layout.holds_tests and 2 < len(texts := cells[site.index or 0]) == len(set(texts)):
        layout.drop(site.name, Message("header.differs_in_each_row"))
    _join_soil(layout, cells)
    cone = layout.columns.get("qc_mpa")
    if cone and cone.rank == VAGUE and squash(cone.header).startswith(("qt", "corrected")):
        layout.drop("u2_kpa", Message("header.corrected_cone", header=repr(cone.header)))


def find_wide(layout: TableLayout, cells: list[Row]) -> None:
    """Under a depth and no N, headers such as `BH-1` and `BH-2` may each be over blow counts."""
    if not layout.has(*DEPTHS) or layout.has(
        *BLOW_COUNTS, "qc_mpa", "borehole_id", *layout.position
    ):
        return
    found = [
        Column("n_value", header, at)
        for at, header in enumerate(layout.headers)
        if header in layout.likely
        and _BOREHOLE.fullmatch(header)
        and _share(cells[at], _is_count) > 0.7
    ]
    if len(found) > 1:
        layout.use(*found)
        layout.wide = True
        cause = Message("header.wide", first=repr(found[0].header), last=repr(found[-1].header))
        layout.note("warning", "wide_table", cause, found[0].header)


def suggest(layout: TableLayout, cells: list[Row]) -> None:
    """List the unknown headers as unused: with a warning where one may be what is missed."""
    used = {each.index for each in layout.columns.values()}
    keys = (
        {layout.key_of(at): at for at in range(len(cells)) if at not in used}
        if layout.likely
        else {}
    )
    layout.likely = {key: [] for key in layout.likely if key in keys}
    for key in list(layout.likely)[:_MOST_JUDGED]:
        header, texts = layout.headers[keys[key]], cells[keys[key]]
        near = [name for name in near_meanings(header) if _fits(name, keys[key], layout, cells)]
        if not near and _is_missed("soil", layout) and _share(texts, _is_soil) > 0.5:
            near = ["soil"]
        layout.likely[key] = near[:3]
    for name, looks_so in (("depth_m", _deepens), ("n_value", _counts_blows)):
        if (
            not layout.holds_tests
            and _is_missed(name, layout)
            and name not in likely_option(layout).values()
        ):
            for key in (key for key, near in layout.likely.items() if not near):
                if looks_so(cells[keys[key]]):
                    layout.likely[key] = [name]
                    break
    advice = likely_option(layout) if layout.holds else {}
    for key in layout.likely:
        meant = advice.get(key)
        if meant and (layout.holds_tests or meant not in ("depth_m", "n_value", "qc_mpa")):
            why = Message("header.near", name=meant, key=key)
            layout.unused(layout.headers[keys[key]] or key, why, "warning")
        else:
            layout.unused(layout.headers[keys[key]] or key)


def suggest_titles(layout: TableLayout, titles: Sequence[Row], mapping: ColumnsOption) -> None:
    """Warn of a title that may give the water table under words that are not known."""
    if layout.holds_tests and not layout.has("water_table_m"):
        unknown = (label for label in labels_in(titles) if not meaning_of(label, mapping))
        for label in islice(unknown, _MOST_JUDGED):
            if "water_table_m" in near_meanings(label):
                layout.unused(
                    label, Message("header.near", name="water_table_m", key=label), "warning"
                )


def likely_option(layout: TableLayout) -> dict[str, str]:
    """The entries of `columns` that would probably give what the table is missing."""
    found: dict[str, str] = {}
    for key, names in layout.likely.items():
        wanted = (name for name in names if _is_missed(name, layout) and name not in found.values())
        if name := next(wanted, None):
            found[key] = name
    return found


def _is_missed(name: str, layout: TableLayout) -> bool:
    if name not in _MISSED or (name in _OF_SOUNDINGS and not layout.has("qc_mpa")):
        return False
    if name in ("lon", "lat", "easting", "northing"):
        return not layout.position
    if name in ("n_value", "qc_mpa"):
        given = [layout.columns[each] for each in (*BLOW_COUNTS, "qc_mpa") if layout.has(each)]
        # A bare `SPT` may as well number the holes.
        return all(squash(each.header) == "spt" and each.rank == VAGUE for each in given)
    if layout.holds == "soundings" and name in ("soil", "energy_ratio_pct", *LABORATORY):
        return False
    others = {"depth_m": DEPTHS, "fines_pct": ("silt_pct",), "plasticity_index": ("liquid_limit",)}
    return not layout.has(name, *others.get(name, ()))


def _fits(name: str, index: int, layout: TableLayout, cells: list[Row]) -> bool:
    texts = cells[index]
    if name == "water_table_m" and layout.has(*DEPTHS) and _varies(texts, layout, cells):
        return False
    if name == "soil":
        return _share(texts, is_value, 1) < 0.5
    return not is_empty(texts) and (name in TEXTS or _share(texts, is_value) > 0.3)


def _share(texts: Row, test: Callable[[str], bool], of_none: float = 0) -> float:
    """The share of the first filled cells that pass a test."""
    filled = list(islice((text for text in texts if text and not is_missing(text)), 30))
    return sum(map(test, filled)) / len(filled) if filled else of_none


def _is_soil(text: str) -> bool:
    return len(text) < 200 and classify(text)[0] is not Soil.UNKNOWN


def _numbers(texts: Row) -> list[float]:
    plain = (text for text in texts if re.fullmatch(r"-?[0-9]{1,9}(?:[.,][0-9]*)?", text))
    return [float(text.replace(",", ".")) for text in plain]


def _deepens(texts: Row) -> bool:
    values = _numbers(texts)
    rises = sum(above < below for above, below in pairwise(values))
    return (
        bool(values)
        and min(values) >= 0
        and rises > (len(values) - 1) / 2
        and not _counts_up(texts)
    )


def _counts_up(texts: Row) -> bool:
    steps = [below - above for above, below in pairwise(_numbers(texts))]
    return texts[:1] == ["1"] and steps.count(1) > len(steps) / 2


def _is_count(text: str) -> bool:
    return bool(re.fullmatch(r"[>]?\d\d?(?:/\d+|\.0)?", text))


def _counts_blows(texts: Row) -> bool:
    return (
        _share(texts, _is_count) > 0.8 and not _counts_up(texts) and bool({*texts} - {"0", "1", ""})
    )


def _check_depth(layout: TableLayout, cells: list[Row]) -> None:
    """`Z` is a depth only if nothing surer is, and if it grows down the table."""
    depth = layout.columns.get("depth_m")
    if not depth or depth.rank != VAGUE:
        return
    values = [abs(each) for each in _numbers(cells[depth.index or 0])]
    rises, falls = (sum(map(order, values, values[1:])) for order in (float.__lt__, float.__gt__))
    measured = layout.has(*BLOW_COUNTS, "qc_mpa", *LABORATORY)
    if (
        layout.has("top_m", "bottom_m", "length_m")
        or not measured
        or (values[1:] and rises <= falls)
    ):
        why = Message("header.objected", header=repr(depth.header), why=Message("header.elevation"))
        layout.objections["depth_m"] = why
        if layout.has("elevation_m"):
            layout.drop("depth_m", Message("header.elevation"))
        else:
            layout.use(replace(layout.columns.pop("depth_m"), name="elevation_m"))


def _check_ids(layout: TableLayout, cells: list[Row]) -> None:
    """A bare `id` may number the rows, and a `name` may be all that tells boreholes apart."""

    def numbers_rows(column: Column) -> bool:
        texts = [text for text in cells[column.index or 0] if text]
        if not layout.holds_tests:  # a list may well have one row for each borehole
            return False
        rows, changes = (
            sum(map(any, zip(*cells, strict=True))),
            sum(a != b for a, b in pairwise(texts)),
        )
        numbering = _counts_up(texts) or squash(column.header) in ("no", "nr")
        return 1 < len(set(texts)) == len(texts) == rows or (numbering and 2 * changes >= rows)

    given = layout.columns.get("borehole_id")
    if given and given.rank == VAGUE:
        places = zip(
            *(cells[layout.columns[name].index or 0] for name in layout.position), strict=True
        )
        if numbers_rows(given):
            layout.drop("borehole_id", Message("header.numbers_rows"))
        elif len(set(filter(all, places))) > len(set(cells[given.index or 0]) - {""}):
            layout.drop("borehole_id", Message("header.id_of_many_places"), "warning")
    name = layout.columns.get("name")
    if name and not layout.has("borehole_id") and not numbers_rows(name):
        specific = name.rank not in (OWN, VAGUE)
        if specific or not layout.position:
            layout.use(Column("borehole_id", name.header, name.index))
    elif name and squash(name.header).startswith("site") and not layout.has("survey_name"):
        layout.use(replace(name, name="survey_name"))


def _varies(texts: Row, layout: TableLayout, cells: list[Row]) -> bool:
    """Whether a column has more different values than the table has boreholes."""
    telling = layout.parts("borehole_id") + layout.parts("survey_name") or layout.position
    owners = zip(*(cells[layout.columns[key].index or 0] for key in telling), strict=True)
    return len(set(texts) - {""}) > max(len(set(filter(any, owners))), 1)


def _check_constant(layout: TableLayout, cells: list[Row], name: str, why: Message) -> None:
    """`WL` is also the liquid limit, and `Elevation` that of a test; those change with depth."""
    column = layout.columns.get(name)
    if column and column.rank == VAGUE and _varies(cells[column.index or 0], layout, cells):
        layout.drop(name, why, "warning" if name == "water_table_m" else "info")
        if name == "elevation_m":
            objection = Message("header.objected", header=repr(column.header), why=why)
            layout.objections.setdefault("depth_m", objection)


def _place_depths(layout: TableLayout, cells: list[Row], table_name: str) -> None:
    """What a plain `Depth` is the depth of, in a table without tests."""
    depth, ids = layout.columns.get("depth_m"), layout.columns.get("borehole_id")
    water = layout.columns.get("water_table_m")
    if water and water.rank == VAGUE and layout.has(*LABORATORY):
        layout.drop(water.name, Message("header.liquid_limit"), "warning")
    if layout.has("top_m", "bottom_m") or (depth and layout.has("soil")):
        _check_constant(layout, cells, "water_table_m", Message("header.water_varies"))
    if not depth or layout.has(*BLOW_COUNTS, "qc_mpa"):
        return
    named = [text for text in cells[ids.index or 0] if text] if ids else []
    a_row_each = bool(ids) and len(set(named)) == sum(map(bool, cells[depth.index or 0]))
    if layout.has("soil") and _share(cells[depth.index or 0], is_range) > 0.5:
        layout.use(replace(depth, name="bottom_m"))
        name = "top_m"
    elif layout.has("soil") and layout.has("top_m") != layout.has("bottom_m"):
        name = "top_m" if layout.has("bottom_m") else "bottom_m"
    elif squash(table_name.partition(".")[0]) in _WATER_TABLES and not layout.has("water_table_m"):
        name = "water_table_m"
    elif a_row_each and (layout.position or layout.has("water_table_m", "pga_g")):
        if not layout.has("pga_g"):  # beside which it keeps boreholes from passing for a shake map
            layout.drop("depth_m", Message("header.hole_depth"))
        return
    elif layout.has("soil") and not layout.has("top_m", *LABORATORY) and depth.rank != MAPPED:
        if _numbers(cells[depth.index or 0])[:1] != [0]:
            key = f"{table_name}!{layout.key_of(depth.index or 0)}"
            layout.objections["n_value"] = Message("header.top_or_bottom", key=key)
            return
        name = "top_m"
    else:
        return
    layout.use(replace(layout.columns.pop("depth_m"), name=name))
    cause = Message("header.depth_of", name=name)
    layout.note(
        "warning" if name == "water_table_m" else "info", "depth_derived", cause, depth.header
    )


def _join_soil(layout: TableLayout, cells: list[Row]) -> None:
    """A header merged over two columns may have `sandy` in one and `CLAY` in the next."""
    soil = layout.columns.get("soil")
    if soil and len(layout.parts("soil")) == 1:
        at = (soil.index or 0) + 1
        if layout.headers[at : at + 1] == [""] and layout.key_of(at) in layout.likely:
            known = _share(cells[at], _is_soil)
            if known > max(_share(cells[at - 1], _is_soil), 0.5):
                layout.use(soil, replace(soil, index=at))


def _find_name(layout: TableLayout, cells: list[Row]) -> None:
    """Districts with no known name column take the words that tell most of them apart."""
    variety = {
        at: sum(any(map(str.isalpha, text)) for text in set(texts))
        for at, texts in enumerate(cells)
        if layout.headers[at] in layout.likely
    }
    if any(variety.values()):
        best = max(variety, key=variety.__getitem__)
        layout.use(Column("name", layout.headers[best], best))
        layout.note("info", "name_column", Message("header.gives_names"), layout.headers[best])
