"""Which column of a table gives which quantity, and what to ask where that is not clear."""

import json
import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from sandboil.core.errors import ReadError
from sandboil.core.messages import Message
from sandboil.ground.problems import Severity
from sandboil.readers.options import ReadOptions
from sandboil.readers.table import conventions, near_misses, places, vague_headers
from sandboil.readers.table.column_looks import is_empty, share_of
from sandboil.readers.table.header_meanings import (
    IGNORE,
    MAPPED,
    VAGUE,
    ColumnsOption,
    Meaning,
    columns_for,
    is_about_a_person,
    mapped_meaning,
    meaning_of,
    table_name,
)
from sandboil.readers.table.increments import counted_steps
from sandboil.readers.table.layout import MAX_COLUMNS, Column, Row, TableLayout
from sandboil.readers.table.notation import names_datum
from sandboil.readers.table.units import size_of, squash
from sandboil.readers.table.vocabulary import (
    BLOW_COUNTS,
    CONE_READINGS,
    DEPTHS,
    IN_PARTS,
    LABORATORY,
    POSITIONS,
    RATES,
    SONG_CONSTANTS,
)

_MOST_HEADERS = 30
_SHOWN_CELLS, _SHOWN_LENGTH = 5, 60
_MINUTES = re.compile(r"(?:[緯経]度|北緯|東経|lat(?:itude)?|long?(?:itude)?)?(?:分|m|min|minutes?)")
# Ways to give one thing. An empty one must not stand in the way of another.
_ALTERNATIVES = (DEPTHS, BLOW_COUNTS, ("geometry", *(name for pair in POSITIONS for name in pair)))
_PARTNERS = {
    "silt_pct": "clay_pct",
    "liquid_limit": "plastic_limit",
    "plastic_limit": "liquid_limit",
}
_PARTNERS |= dict.fromkeys((*CONE_READINGS[1:], "length_m", "friction_ratio_pct"), "qc_mpa")
_WORDING = ("name", "soil", "survey_name", "drilled_on", "elevation_m", "landform")
_OF_ANY_BOREHOLE = (
    "water_table_m",
    "pga_g",
    "slope_pct",
    "energy_ratio_pct",
    "area_ratio",
    "survey_name",
)


def lay_out(
    source: str,
    headers: Row,
    sample: list[Row],
    options: ReadOptions,
    *,
    titles: Sequence[Row] = (),
    facts: Sequence[Column] = (),
    crs: str | None = None,
    whole: bool = False,
) -> TableLayout:
    """Settle the columns and conventions of a table from its headers and first rows.

    `facts` are the values in its `titles`. `whole` says that the sample is all of the table.
    """
    if len(headers) > MAX_COLUMNS:
        raise ReadError(Message("source.too_many_columns", count=len(headers), most=MAX_COLUMNS))
    cells = [[row[at] if at < len(row) else "" for row in sample] for at in range(len(headers))]
    layout = TableLayout(headers, _first_cells(headers, sample))
    mapping = columns_for(source, options.columns)
    candidates, heights = _candidates(layout, cells, mapping)
    # In a layer of districts, most columns are of no concern.
    strict = any(name in candidates for name in (*BLOW_COUNTS, *DEPTHS, "qc_mpa", "water_table_m"))
    for name, rivals in candidates.items():
        _choose(rivals, cells, layout, strict or name == "pga_g")
    if any(map(any, cells)):
        _drop_empty(layout, cells, whole)
    _add_increments(layout)
    vague_headers.find_wide(layout, cells)
    vague_headers.settle(layout, cells, table_name(source))
    facts = [
        replace(each, is_height=True) if _holds_heights(each.name, [each.value or ""]) else each
        for each in facts
    ]
    _add_facts(layout, [each for each in facts if not each.is_height], cells)
    _add_heights(layout, [*heights, *(each for each in facts if each.is_height)])
    _add_thickness(layout, whole)
    _drop_spare(layout)
    _drop_misplaced(layout)
    near_misses.suggest(layout, cells)
    near_misses.suggest_titles(layout, titles, mapping)
    stated = re.search(r"EPSG[: ]*(\d{4,6})", " ".join(" ".join(row) for row in titles))
    layout.crs = f"EPSG:{stated[1]}" if stated else crs
    places.settle_grid(layout, options)
    remarks = {squash(header[:200]): each for header, each in zip(headers, cells, strict=True)}
    places.doubt_datum(layout, remarks, options)
    units = [[f"units {each}"] for each in {*remarks.get("units", remarks.get("unit", []))}]
    conventions.settle(layout, cells, [*titles, *units], options)
    return layout


def what_is_missing(layout: TableLayout) -> Message:
    """Why a table cannot be used, with every option that it needs."""
    needed = {"depth_m": ("depth_m", "top_m"), "n_value": (*BLOW_COUNTS, "qc_mpa")}
    missing = [name for name, forms in needed.items() if not layout.has(*forms)]
    words = list(layout.refusals)
    if missing and not (words and layout.holds):
        both = Message("header.either", first=missing[0], second=missing[-1])
        words.append(Message("header.missing", name=both if missing[1:] else missing[0]))
        words += [
            why for name, why in layout.objections.items() if name in (*missing, "water_table_m")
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


def _first_cells(headers: Row, sample: list[Row]) -> list[Row]:
    """The cells to show under each header. Those that may name a person stay out of a dataset."""
    rows = [row for row in sample[:_SHOWN_CELLS] if not any(map(is_about_a_person, row))]
    return [
        []
        if is_about_a_person(header)
        else ["".join(row[at : at + 1])[:_SHOWN_LENGTH] for row in rows]
        for at, header in enumerate(headers)
    ]


def _candidates(
    layout: TableLayout, cells: list[Row], mapping: ColumnsOption
) -> tuple[dict[str, list[Column]], list[Column]]:
    """The columns that each quantity may come from, and those that give depths as heights."""
    found: dict[str, list[Column]] = defaultdict(list)
    heights = []
    squashed = [squash(header[:200]) for header in layout.headers]
    for index, header in enumerate(layout.headers):
        meaning = _meaning_at(index, layout.headers, squashed, cells, mapping)
        if meaning is None or (
            meaning.name in SONG_CONSTANTS and meaning.rank and "lambda0" not in squashed
        ):
            if header or any(cells[index]):
                layout.unknown[layout.key_of(index)] = None
        elif meaning.name == IGNORE:
            layout.unused(header, Message("header.ignored"))
        elif meaning.is_height or _holds_heights(meaning.name, cells[index]):
            heights.append(Column(meaning.name, header, index, meaning.unit, is_height=True))
        elif meaning.objection:
            _object(layout, meaning.name, header, meaning.objection)
        else:
            column = Column(
                meaning.name, header, index, meaning.unit, meaning.rank, key=meaning.key
            )
            found[meaning.name].append(column)
    # Beside the elevation of the ground, a bare `Elevation` is that of the test.
    if (given := found.get("elevation_m", []))[1:] and given[0].rank != given[1].rank:
        given.sort(key=lambda each: each.rank)
        heights.append(replace(given.pop(), name="depth_m", is_height=True))
    return found, heights


def _holds_heights(name: str, texts: Row) -> bool:
    return name == "water_table_m" and share_of(texts, names_datum) == 1


def _object(layout: TableLayout, name: str, header: str, why: Message) -> None:
    layout.objections[name] = Message("header.objected", header=repr(header), why=why)
    advised = Message.sentences(why, Message("header.use_anyway"))
    # The absence of a depth or an N is an error anyway.
    layout.unused(
        header, advised, "info" if name in (*DEPTHS, "n_value") or layout.has(name) else "warning"
    )


def _meaning_at(
    index: int, headers: Row, squashed: Row, cells: list[Row], mapping: ColumnsOption
) -> Meaning | None:
    """What a header means among its neighbours."""
    header = headers[index]
    if (place := f"column {index + 1}") in mapping:
        return mapped_meaning(header, place, mapping)
    meaning = meaning_of(header, mapping)
    if meaning and meaning.rank == MAPPED:
        return meaning
    if squashed[index] in ("e", "n") and "e" in squashed and _is_grid(cells[index]):
        return Meaning("easting" if squashed[index] == "e" else "northing")
    if meaning is None:
        return None
    spanned = headers[index + 1 : index + 3] == ["", ""] and all(
        any(map(str.isdigit, texts)) for texts in cells[index + 1 : index + 3]
    )
    if meaning.name in BLOW_COUNTS and spanned:
        summed = {"second": index + 2, "third": index + 3}
        return Meaning("n_value", objection=Message("header.spans_columns", **summed))
    minutes = _MINUTES.fullmatch("".join(squashed[index + 1 : index + 2]))
    if meaning.name in ("lon", "lat") and (minutes or spanned) and "." not in "".join(cells[index]):
        return Meaning(meaning.name, objection=Message("header.split_angle"))
    if meaning.rank == VAGUE and index in counted_steps(headers):  # `N30` between `N15` and `N45`
        return None
    return meaning


def _is_grid(texts: Row) -> bool:
    """Whether a column headed E or N holds coordinates, not void ratios or blows."""
    filled = [text for text in texts if text]
    return bool(filled) and all(re.match(r"-?\d{4}", text) for text in filled)


def _choose(rivals: list[Column], cells: list[Row], layout: TableLayout, strict: bool) -> None:
    def merit(column: Column) -> tuple[bool, bool, int, bool]:
        converted = size_of(column.name, column.unit) != 1
        return (
            column.rank != MAPPED,
            is_empty(cells[column.index or 0]),
            column.rank,
            converted,
        )

    mapped = [each for each in rivals if each.rank == MAPPED]
    best, *others = sorted(rivals, key=merit) if rivals[1:] else rivals
    # One entry of `columns` may fit two headers, and that is no wish to add them up.
    if best.name in IN_PARTS and 1 < len(mapped) == len({each.key for each in mapped}):
        layout.use(*mapped)
        if best.name in BLOW_COUNTS:
            cause = Message("header.increments", headers=[repr(each.header) for each in mapped])
            layout.note("info", "increments", cause, best.header)
        others = [each for each in rivals if each.rank != MAPPED]
    else:
        layout.use(best)
    for other in others:
        wording = best.name in _WORDING and best.rank != MAPPED
        differs = strict and not wording and cells[other.index or 0] != cells[best.index or 0]
        if differs and merit(other) == merit(best):
            both = {"first": repr(best.header), "second": repr(other.header)}
            key = layout.key_of(other.index or 0)
            layout.refusals.append(
                Message("header.rivals", **both, name=best.name, key=key, ignore=IGNORE)
            )
        elif squash(other.header).startswith("site") and best.name == "borehole_id":
            layout.columns.setdefault("survey_name", replace(other, name="survey_name"))
        else:
            doubt = differs and other.rank != VAGUE and best.rank != MAPPED
            why = Message("header.outranked", header=repr(best.header), name=best.name)
            layout.unused(other.header, why, "warning" if doubt else "info")


def _drop_empty(layout: TableLayout, cells: list[Row], whole: bool) -> None:
    """An empty column is no column. One of a long table may still have values further down."""
    empty = [name for name, each in layout.columns.items() if is_empty(cells[each.index or 0])]
    filled = layout.columns.keys() - set(empty)
    # A log whose tests are all blank is still a log, and is listed as one that cannot be screened.
    of_strata = "soil" in filled and filled & {"top_m", "bottom_m"}
    only_tests = layout.holds_tests and not of_strata and not filled & {*BLOW_COUNTS, "qc_mpa"}
    only_tests |= layout.holds_tests and not filled & {*DEPTHS, "length_m"}
    for name in (name for name in empty if len(layout.parts(name)) == 1):
        needed = only_tests and name in (*DEPTHS, *BLOW_COUNTS, "qc_mpa")
        replaced = any(name in forms and filled & set(forms) for forms in _ALTERNATIVES)
        if replaced or (whole and not needed):
            layout.drop(name, Message("header.empty"))


def _add_increments(layout: TableLayout) -> None:
    steps = [] if layout.has(*BLOW_COUNTS) else counted_steps(layout.headers)
    if steps and all(layout.key_of(at) in layout.unknown for at in steps):
        layout.use(*(Column("n_value", layout.headers[at], at) for at in steps))
        layout.objections.pop("n_value", None)
        cause = Message("header.increments", headers=[repr(layout.headers[at]) for at in steps])
        layout.note("warning", "increments", cause, layout.headers[steps[0]])


def _add_heights(layout: TableLayout, heights: list[Column]) -> None:
    """Elevations give the depths that no column gives, where that of the ground is known."""
    missed = {"water_table_m"} - layout.columns.keys() | (
        set() if layout.has(*DEPTHS) else {*DEPTHS}
    )
    ground = layout.columns.get("elevation_m")
    for column in heights:
        wanted = column.name in missed and not layout.has(column.name)
        listed = layout.has("borehole_id") and not layout.has(*BLOW_COUNTS, "qc_mpa")
        if wanted and not ground and listed and column.name == "water_table_m":
            layout.use(column)  # another table may give the ground
        elif wanted and ground:
            column.unit, ground.unit = column.unit or ground.unit, ground.unit or column.unit
            layout.use(column)
            cause = Message("header.height", name=column.name, ground=repr(ground.header))
            layout.note("warning", "depth_derived", cause, column.header)
        else:
            _object(layout, column.name, column.header, Message("header.elevation"))


def _add_thickness(layout: TableLayout, whole: bool) -> None:
    """With no depths, strata lie one below another from the surface."""
    # A long table of tests is read in sections, of which only the first begins at the surface.
    summable = whole or not layout.has(*BLOW_COUNTS)
    if layout.has(*DEPTHS) or not layout.has("soil", *BLOW_COUNTS) or layout.has("qc_mpa"):
        layout.drop("thickness_m", Message("header.spare_thickness"))
    elif summable and (column := layout.columns.pop("thickness_m", None)):
        for name in ("bottom_m", "top_m"):
            layout.use(replace(column, name=name))
        layout.by_thickness = True
        layout.note("warning", "depth_derived", Message("header.thickness"), column.header)


def _add_facts(layout: TableLayout, facts: Sequence[Column], cells: list[Row]) -> None:
    ids = layout.columns.get("borehole_id")
    many = ids is not None and len(set(cells[ids.index or 0]) - {""}) > 1
    for fact in (each for each in facts if not layout.wide or each.name == "survey_name"):
        said = Message("header.fact", row=fact.row, name=fact.name, value=repr(fact.value))
        held = layout.columns.get(fact.name)
        if held and held.index is None and held.value != fact.value:
            severity: Severity = "info" if fact.name in _WORDING else "warning"
            layout.note(
                severity, "title_value", Message("header.fact_again", fact=said), fact.header
            )
        elif not held and (fact.name in _OF_ANY_BOREHOLE or fact.key or not many):
            layout.use(fact)
            code = "header.fact_of_each" if fact.key else "header.fact_used"
            layout.note("info", "title_value", Message(code, fact=said), fact.header)
    name = layout.columns.get("name")
    if name and name.value and name.header.casefold() != "name" and not layout.has("borehole_id"):
        layout.use(replace(name, name="borehole_id"))


def _drop_spare(layout: TableLayout) -> None:
    """Of several ways to give one thing, keep the most direct."""
    counts = sorted(
        filter(layout.has, BLOW_COUNTS), key=lambda name: layout.columns[name].rank != MAPPED
    )
    for name in (name for name in counts[1:] if name != "n60"):  # which serves where N is blank
        header = repr(layout.columns[counts[0]].header)
        layout.drop(name, Message("header.other_blow_count", header=header))
    if not layout.has("blows"):
        layout.drop("penetration_cm", Message("header.penetration_alone"))
    if counts[:1] == ["n60"]:
        layout.drop("energy_ratio_pct", Message("header.energy_of_n60"))
    if layout.has("n60"):
        cause = Message("header.n60" if counts[0] == "n60" else "header.n60_beside_n")
        layout.note("info", "n60", cause, layout.columns["n60"].header)
    chosen = layout.position
    for name in (
        name for pair in POSITIONS for name in pair if layout.has(name) and name not in chosen
    ):
        if chosen:
            layout.drop(name, Message("header.other_position", names=chosen))
        else:
            layout.drop(name, Message("header.half_position"), "warning")
    if layout.has(*BLOW_COUNTS) and not layout.has(
        "fs_kpa", "friction_ratio_pct"
    ):  # a cone resistance estimated from N
        layout.drop("qc_mpa", Message("header.needs_partner", name="fs_kpa"))
    for name in [
        name for name in _PARTNERS if layout.has(name) and not layout.has(_PARTNERS[name])
    ]:
        layout.drop(name, Message("header.needs_partner", name=_PARTNERS[name]))


def _drop_misplaced(layout: TableLayout) -> None:
    """Leave out what has no use in this kind of table."""
    if layout.holds in ("water", "samples"):
        layout.drop("drilled_on", Message("header.date_of_reading"))
    if layout.holds_tests:
        layout.drop("mesh_code", Message("header.only_shake_maps"))
        for name in RATES:
            layout.drop(name, Message("header.not_of_tests"))
    elif (
        layout.holds in ("locations", "water")
        and layout.has("borehole_id")
        and not layout.has("geometry")
    ):
        for name in filter(layout.has, ("soil", *LABORATORY)):
            severity: Severity = "info" if layout.columns[name].rank == VAGUE else "warning"
            layout.drop(name, Message("header.needs_depths"), severity)
