"""Which column of a table gives which quantity."""

import re
from collections import defaultdict

from sandboil.core.errors import ReadError
from sandboil.core.messages import Message
from sandboil.readers.options import ReadOptions
from sandboil.readers.table import conventions, places, vague_headers
from sandboil.readers.table.header_meanings import IGNORE, LIKELY, MAPPED, Meaning, meaning_of
from sandboil.readers.table.header_rows import facts_in
from sandboil.readers.table.layout import MAX_COLUMNS, Column, Row, TableLayout
from sandboil.readers.table.units import size_of, squash
from sandboil.readers.table.vocabulary import BLOW_COUNTS, DEPTHS, POSITIONS, SONG_CONSTANTS

_MOST_HEADERS = 30
_MINUTES = re.compile(r"(?:[緯経]度|北緯|東経|lat(?:itude)?|long?(?:itude)?)?(?:分|m|min|minutes?)")


def lay_out(
    headers: Row,
    sample: list[Row],
    options: ReadOptions,
    titles: list[Row] | None = None,
    crs: str | None = None,
) -> TableLayout:
    """Settle the columns and conventions of a table from its headers and first rows."""
    if len(headers) > MAX_COLUMNS:
        raise ReadError(Message("source.too_many_columns", count=len(headers), most=MAX_COLUMNS))
    cells = [[row[at] if at < len(row) else "" for row in sample] for at in range(len(headers))]
    layout = TableLayout(headers)
    candidates = _candidates(layout, cells, options)
    # Without tests, as in a layer of districts, most columns are of no concern.
    strict = any(name in candidates for name in BLOW_COUNTS)
    for name, rivals in candidates.items():
        layout.columns[name] = _best(rivals, cells, layout, strict or name == "pga_g")
    if layout.holds_tests:
        vague_headers.check_ids(layout, cells)
        vague_headers.check_water(layout, cells)
        _add_facts(layout, titles or [], cells, options)
    elif layout.has("geometry") and not layout.has("name", "borehole_id", "pga_g"):
        vague_headers.find_name(layout, cells)
    if layout.lists_boreholes and layout.has("pga_g"):
        layout.note("warning", "list_not_joined", Message("header.as_shake_map"))
    _drop_spare(layout)
    stated = re.search(r"EPSG[: ]*(\d{4,6})", " ".join(" ".join(row) for row in titles or []))
    layout.crs = f"EPSG:{stated[1]}" if stated else crs
    places.settle_grid(layout, options)
    remarks = {squash(header[:200]): each for header, each in zip(headers, cells, strict=True)}
    places.doubt_datum(layout, remarks, options)
    texts = {
        name: [each.value or ""] if each.index is None else cells[each.index]
        for name, each in layout.columns.items()
    }
    units = [[f"units {each}"] for each in {*remarks.get("units", remarks.get("unit", []))}]
    conventions.settle(layout, texts, [*(titles or []), *units], options)
    return layout


def what_is_missing(layout: TableLayout) -> Message:
    """Why a table cannot be used, and what would mend it."""
    needed = {"depth_m": ("depth_m", "top_m"), "n_value": BLOW_COUNTS}
    missing = [name for name, forms in needed.items() if not layout.has(*forms)]
    headers = [repr(each[:40]) for each in layout.headers if each]
    found = [*headers[:_MOST_HEADERS], *["..."] * bool(headers[_MOST_HEADERS:])]
    both = Message("header.either", first=missing[0], second=missing[-1])
    words = [Message("header.missing", name=both if missing[1:] else missing[0])]
    words += [layout.objections[name] for name in missing if name in layout.objections]
    if layout.lists_boreholes and not layout.objections.keys() & set(needed):
        words.insert(0, Message("header.not_joined"))
    elif len(missing) > 1 and (layout.position or layout.has("mesh_code")):
        words.append(layout.objections.get("pga_g", Message("header.or_shake_map")))
    listed = Message("header.found", headers=found or Message("header.none"), name=missing[0])
    return Message.sentences(*words, listed)


def _candidates(
    layout: TableLayout, cells: list[Row], options: ReadOptions
) -> dict[str, list[Column]]:
    found: dict[str, list[Column]] = defaultdict(list)
    squashed = [squash(header[:200]) for header in layout.headers]
    for index, header in enumerate(layout.headers):
        meaning = _meaning_at(index, layout.headers, squashed, cells, options)
        if meaning is None or (
            meaning.name in SONG_CONSTANTS and meaning.rank and "lambda0" not in squashed
        ):
            if header or any(cells[index]):
                layout.unused(header or f"column {index + 1}")
        elif meaning.name == IGNORE:
            layout.unused(header, Message("header.ignored"))
        elif meaning.objection:
            layout.objections[meaning.name] = Message(
                "header.objected", header=repr(header), why=meaning.objection
            )
            advice = Message("header.use_anyway")
            needed = meaning.name in ("depth_m", "n_value")  # their absence is an error anyway
            layout.unused(
                header,
                Message.sentences(meaning.objection, advice),
                "info" if needed else "warning",
            )
        else:
            column = Column(meaning.name, header, index, meaning.unit, meaning.rank)
            found[meaning.name].append(column)
    return found


def _meaning_at(
    index: int, headers: Row, squashed: Row, cells: list[Row], options: ReadOptions
) -> Meaning | None:
    """What a header means among its neighbours."""
    header, mapping = headers[index], options.columns or {}
    if (place := f"column {index + 1}") in mapping:
        return meaning_of(header, {header: mapping[place]})
    meaning = meaning_of(header, mapping)
    if meaning and meaning.rank == MAPPED:
        return meaning
    if squashed[index] in ("e", "n") and "e" in squashed and _is_grid(cells[index]):
        return Meaning("easting" if squashed[index] == "e" else "northing")
    spanned = headers[index + 1 : index + 3] == ["", ""] and all(
        any(map(str.isdigit, texts)) for texts in cells[index + 1 : index + 3]
    )
    if meaning and meaning.name in BLOW_COUNTS and spanned:
        return Meaning("n_value", objection=Message("header.spans_columns"))
    minutes = _MINUTES.fullmatch("".join(squashed[index + 1 : index + 2]))
    whole = not any("." in text for text in cells[index])
    if meaning and meaning.name in ("lon", "lat") and whole and (minutes or spanned):
        return Meaning(meaning.name, objection=Message("header.split_angle"))
    return meaning


def _is_grid(texts: Row) -> bool:
    """Whether a column headed E or N holds coordinates, not void ratios or blows."""
    filled = [text for text in texts if text]
    return bool(filled) and all(re.match(r"-?\d{4}", text) for text in filled)


def _best(rivals: list[Column], cells: list[Row], layout: TableLayout, strict: bool) -> Column:
    def merit(column: Column) -> tuple[bool, bool, int, bool]:
        converted = size_of(column.name, column.unit) != 1
        return column.rank != MAPPED, not any(cells[column.index or 0]), column.rank, converted

    best, *others = sorted(rivals, key=merit)
    for other in others:
        differs = cells[other.index or 0] != cells[best.index or 0]
        wording = best.name in ("name", "soil") and best.rank != MAPPED
        if strict and differs and merit(other) == merit(best) and not wording:
            twin = other.header == best.header
            key = f"column {(other.index or 0) + 1}" if twin else other.header
            raise ReadError(
                Message(
                    "header.rivals",
                    first=repr(best.header),
                    second=repr(other.header),
                    name=best.name,
                    key=key,
                    ignore=IGNORE,
                )
            )
        doubt = strict and differs and other.rank != LIKELY and best.rank != MAPPED and not wording
        why = Message("header.outranked", header=repr(best.header), name=best.name)
        layout.unused(other.header, why, "warning" if doubt else "info")
    return best


def _add_facts(
    layout: TableLayout, titles: list[Row], cells: list[Row], options: ReadOptions
) -> None:
    ids = layout.columns.get("borehole_id")
    many = ids is not None and len(set(cells[ids.index or 0]) - {""}) > 1
    for fact in facts_in(titles, options.columns):
        shared = fact.name in ("water_table_m", "pga_g", "slope_pct", "energy_ratio_pct")
        said = Message("header.fact", row=fact.row, name=fact.name, value=repr(fact.value))
        held = layout.columns.get(fact.name)
        if held and held.index is None and held.value != fact.value:
            layout.note(
                "warning", "title_value", Message("header.fact_again", fact=said), fact.header
            )
        elif not held and (shared or not many):
            layout.columns[fact.name] = fact
            layout.note("info", "title_value", Message("header.fact_used", fact=said), fact.header)
    name = layout.columns.get("name")
    if name and name.value and name.header.casefold() != "name" and not layout.has("borehole_id"):
        layout.columns["borehole_id"] = Column("borehole_id", name.header, None, value=name.value)


def _drop_spare(layout: TableLayout) -> None:
    """Of several ways to give one thing, keep the most direct."""
    counts = [name for name in BLOW_COUNTS if layout.has(name)]
    for name in counts[1:]:
        layout.drop(
            name, Message("header.other_blow_count", header=repr(layout.columns[counts[0]].header))
        )
    if not layout.has("blows"):
        layout.drop("penetration_cm", Message("header.penetration_alone"))
    if layout.has("n60"):
        layout.drop("energy_ratio_pct", Message("header.energy_of_n60"))
        cause = Message("header.n60")
        layout.note("warning", "n60", cause, layout.columns["n60"].header)
    chosen = layout.position
    for name in (name for pair in POSITIONS for name in pair if name not in chosen):
        if chosen:
            layout.drop(name, Message("header.other_position", names=chosen))
        else:
            layout.drop(name, Message("header.half_position"), "warning")
    if layout.has(*DEPTHS) and layout.has(*BLOW_COUNTS):
        layout.drop("mesh_code", Message("header.only_shake_maps"))
