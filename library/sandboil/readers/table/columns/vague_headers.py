"""Headers that say too little, settled by the values below them."""

from dataclasses import replace
from itertools import pairwise

from sandboil.core.messages import Message
from sandboil.readers.table.columns.cell_patterns import (
    counts_up,
    is_soil,
    numbers_in,
    share_of,
    varies,
)
from sandboil.readers.table.headers.header_rows import is_value
from sandboil.readers.table.headers.meanings import MAPPED, OWN, VAGUE, if_so, speaks_of_elevation
from sandboil.readers.table.layout import Column, TableLayout
from sandboil.readers.table.notation import is_range
from sandboil.readers.table.units import squash
from sandboil.readers.table.vocabulary import DEPTHS, LABORATORY, MEASURING, PLACING, words_for

_WATER_TABLES = set(words_for("water_table"))


def levels_of_rows(layout: TableLayout) -> list[Column]:
    """With no depths, a bare `Elevation` that changes within a borehole is that of its rows."""
    level = layout.columns.get("elevation_m")
    unplaced = layout.has(*MEASURING, *LABORATORY) and not layout.has(*PLACING)
    if not (level and level.rank == VAGUE and unplaced and varies(layout.texts(level), layout)):
        return []
    return [replace(layout.columns.pop(level.name), name="depth_m", is_height=True)]


def settle(layout: TableLayout) -> None:
    """Keep, move or drop the columns whose headers can mean several things."""
    if layout.has("geometry") and not layout.has("name", "borehole_id", "pga_g", *DEPTHS):
        _find_name(layout)
    for name in ("qc_mpa", "fs_kpa", "silt_pct", "clay_pct", "energy_ratio_pct", "elevation_m"):
        column = layout.columns.get(name)
        if column and column.rank > OWN and share_of(layout.texts(column), is_value, 1) < 0.5:
            layout.drop(name, Message("header.not_numbers"))
    if layout.has(*DEPTHS) and layout.has("landform"):
        layout.forget("landform")  # `Class` may be that of the soil
    _check_depth(layout)
    _offer_elevations(layout)
    if layout.has(*DEPTHS) or layout.holds_tests:
        _check_ids(layout)
    if layout.holds_tests:
        _check_constant(layout, "water_table_m", Message("header.water_varies"))
    else:
        _place_depths(layout)
    _check_constant(layout, "elevation_m", Message("header.elevation"))
    site = layout.columns.get("survey_name")
    if site and layout.holds_tests and 2 < len(texts := layout.texts(site)) == len(set(texts)):
        layout.drop(site.name, Message("header.differs_in_each_row"))
    _join_soil(layout)
    cone = layout.columns.get("qc_mpa")
    if cone and cone.rank == VAGUE and squash(cone.header).startswith(("qt", "corrected")):
        layout.drop("u2_kpa", Message("header.corrected_cone", header=repr(cone.header)))


def _offer_elevations(layout: TableLayout) -> None:
    """A header that speaks of elevation may place the tests, but not as a depth."""
    for column in layout.given(*DEPTHS):
        if column.rank == MAPPED and speaks_of_elevation(column.header):
            advice = layout.if_so(column, f"{column.name}:elevation")
            cause = Message.sentences(
                Message("header.may_be_elevation", header=repr(column.header)), advice
            )
            layout.note("warning", "unit_assumed", cause, column.header)
    for at in () if layout.has(*DEPTHS) else layout.unknown_places():
        if speaks_of_elevation(layout.headers[at]) and varies(layout.sample[at], layout):
            why = Message("header.may_be_elevation", header=repr(layout.headers[at]))
            advice = if_so({layout.key_of(at): "depth_m:elevation"})
            layout.objections.setdefault("depth_m", Message.sentences(why, advice))


def _check_depth(layout: TableLayout) -> None:
    """`Z` is a depth only if nothing surer is, and if it grows down the table."""
    depth = layout.columns.get("depth_m")
    if not depth or depth.rank != VAGUE:
        return
    values = [abs(each) for each in numbers_in(layout.texts(depth))]
    grows = sum((above < below) - (above > below) for above, below in pairwise(values)) > 0
    measured = layout.has(*MEASURING, *LABORATORY)
    if squash(depth.header).startswith("h"):  # a depth beside a cone; elsewhere mostly a thickness
        if not layout.has("qc_mpa") or layout.has("top_m", "length_m") or not grows:
            layout.forget("depth_m")
        return
    if layout.has("top_m", "bottom_m", "length_m") or not measured or (values[1:] and not grows):
        layout.object_to("depth_m", depth.header, Message("header.elevation"))
        if layout.has("elevation_m"):
            layout.drop("depth_m", Message("header.elevation"))
        else:
            layout.rename("depth_m", "elevation_m")


def _check_ids(layout: TableLayout) -> None:
    """A bare `id` may number the rows, and a `name` may be all that tells boreholes apart."""

    def numbers_rows(column: Column) -> bool:
        if not layout.holds_tests:  # a list may well have one row for each borehole
            return False
        texts = list(filter(None, layout.texts(column)))
        rows = sum(map(any, zip(*layout.sample, strict=True)))
        changes = sum(above != below for above, below in pairwise(texts))
        numbering = counts_up(texts) or squash(column.header) in ("no", "nr")
        return 1 < len(set(texts)) == len(texts) == rows or (numbering and 2 * changes >= rows)

    given = layout.columns.get("borehole_id")
    if given and given.rank == VAGUE:
        places = zip(*map(layout.texts, layout.position), strict=True)
        if numbers_rows(given):
            layout.doubt("borehole_id", Message("header.numbers_rows"), "info")
        elif len(set(filter(all, places))) > len(set(layout.texts(given)) - {""}):
            layout.doubt("borehole_id", Message("header.id_of_many_places"))
    name = layout.columns.get("name")
    if name and not layout.has("borehole_id") and not numbers_rows(name):
        specific = name.rank not in (OWN, VAGUE)
        if specific or not layout.position:
            layout.use(Column("borehole_id", name.header, name.index, rank=VAGUE))
    elif name and squash(name.header).startswith("site") and not layout.has("survey_name"):
        layout.use(replace(name, name="survey_name"))


def _check_constant(layout: TableLayout, name: str, why: Message) -> None:
    """`WL` is also the liquid limit, and `Elevation` that of a test; those change with depth."""
    column = layout.columns.get(name)
    if column and column.rank == VAGUE and varies(layout.texts(column), layout):
        (layout.doubt if name == "water_table_m" else layout.drop)(name, why)


def _place_depths(layout: TableLayout) -> None:
    """What a plain `Depth` is the depth of, in a table without tests."""
    depth, ids = layout.columns.get("depth_m"), layout.columns.get("borehole_id")
    water = layout.columns.get("water_table_m")
    if water and water.rank == VAGUE and layout.has(*LABORATORY):
        layout.doubt(water.name, Message("header.liquid_limit"))
    if layout.has("top_m", "bottom_m") or (depth and layout.has("soil")):
        _check_constant(layout, "water_table_m", Message("header.water_varies"))
    if not depth or layout.has(*MEASURING):
        return
    named = [text for text in layout.texts(ids) if text] if ids else []
    a_row_each = bool(ids) and len(set(named)) == sum(map(bool, layout.texts(depth)))
    if layout.has("soil") and share_of(layout.texts(depth), is_range) > 0.5:
        layout.use(replace(depth, name="bottom_m"))
        name = "top_m"
    elif layout.has("soil") and layout.has("top_m") != layout.has("bottom_m"):
        name = "top_m" if layout.has("bottom_m") else "bottom_m"
    elif squash(layout.name.partition(".")[0]) in _WATER_TABLES and not layout.has("water_table_m"):
        name = "water_table_m"
    elif a_row_each and (layout.position or layout.has("water_table_m", "pga_g")):
        if not layout.has("pga_g"):  # beside which it keeps boreholes from passing for a shake map
            layout.drop("depth_m", Message("header.hole_depth"))
        return
    elif layout.has("soil") and not layout.has("top_m", *LABORATORY) and depth.rank != MAPPED:
        if numbers_in(layout.texts(depth))[:1] != [0]:
            key = layout.scoped(layout.key_of(depth))
            layout.objections["soil"] = Message("header.top_or_bottom", key=key)
            return
        name = "top_m"
    else:
        return
    layout.rename("depth_m", name)
    cause = Message("header.depth_of", name=name)
    layout.note(
        "warning" if name == "water_table_m" else "info", "depth_derived", cause, depth.header
    )


def _join_soil(layout: TableLayout) -> None:
    """A header merged over two columns may have `sandy` in one and `CLAY` in the next."""
    soil = layout.columns.get("soil")
    if soil and len(layout.parts("soil")) == 1:
        at = (soil.index or 0) + 1
        if layout.headers[at : at + 1] == [""] and layout.key_of(at) in layout.unknown:
            known = share_of(layout.sample[at], is_soil)
            if known > max(share_of(layout.sample[at - 1], is_soil), 0.5):
                layout.use(soil, replace(soil, index=at))


def _find_name(layout: TableLayout) -> None:
    """Districts with no known name column take the words that tell most of them apart."""
    variety = {
        at: sum(any(map(str.isalpha, text)) for text in set(layout.sample[at]))
        for at in layout.unknown_places()
    }
    if any(variety.values()):
        best = max(variety, key=variety.__getitem__)
        layout.use(Column("name", layout.headers[best], best))
        layout.note("info", "name_column", Message("header.gives_names"), layout.headers[best])
