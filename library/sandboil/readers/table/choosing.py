"""Which column of a table gives which quantity."""

import re
from collections import defaultdict

from sandboil.core.errors import ReadError
from sandboil.readers.options import ReadOptions
from sandboil.readers.table import conventions, places, vague_headers
from sandboil.readers.table.headers import IGNORE, LIKELY, MAPPED, Meaning, meaning_of
from sandboil.readers.table.heading import facts_in
from sandboil.readers.table.layout import MAX_COLUMNS, Column, Layout, Row
from sandboil.readers.table.units import size_of, squash
from sandboil.readers.table.vocabulary import BLOW_COUNTS, DEPTHS, POSITIONS, SONG_CONSTANTS

_MOST_HEADERS = 30
_MINUTES = re.compile(r"(?:[緯経]度|北緯|東経|lat(?:itude)?|long?(?:itude)?)?(?:分|m|min|minutes?)")
_SPLIT_ANGLE = "It holds only the degrees. Join them with their minutes and seconds in one column."
_AS_SHAKE_MAP = (
    "The table names boreholes but has no tests, so it is read as a shake map, and is not joined "
    "to tests in another file. To join them, make the two tables sheets of one workbook."
)
_NOT_JOINED = (
    "The table lists boreholes and has no tests. Such a list is not joined to tests in another "
    "file, so none of its positions or water tables is used. Copy its columns into the table of "
    "tests, or make the two tables sheets of one workbook. If it does hold tests:"
)


def lay_out(
    headers: Row,
    sample: list[Row],
    options: ReadOptions,
    titles: list[Row] | None = None,
    crs: str | None = None,
) -> Layout:
    """Settle the columns and conventions of a table from its headers and first rows."""
    if len(headers) > MAX_COLUMNS:
        raise ReadError(f"The table has {len(headers):,} columns; {MAX_COLUMNS:,} are read.")
    cells = [[row[at] if at < len(row) else "" for row in sample] for at in range(len(headers))]
    layout = Layout(headers)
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
        layout.note("warning", "list_not_joined", _AS_SHAKE_MAP)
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


def what_is_missing(layout: Layout) -> str:
    """Why a table cannot be used, and what would mend it."""
    needed = {"depth_m": ("depth_m", "top_m"), "n_value": BLOW_COUNTS}
    missing = [name for name, forms in needed.items() if not layout.has(*forms)]
    headers = [repr(each[:40]) for each in layout.headers if each]
    found = ", ".join(headers[:_MOST_HEADERS]) + (", ..." if headers[_MOST_HEADERS:] else "")
    words = [f"No column gives {' or '.join(missing)}."]
    words += [layout.objections[name] for name in missing if name in layout.objections]
    if layout.lists_boreholes and not layout.objections.keys() & set(needed):
        words.insert(0, _NOT_JOINED)
    elif len(missing) > 1 and (layout.position or layout.has("mesh_code")):
        words.append(layout.objections.get("pga_g", "A shake map would need pga_g instead."))
    return (
        f"{' '.join(words)} Headers found: {found or 'none'}. Name the columns with the option "
        f'`columns`, as in {{"My header": "{missing[0]}"}}.'
    )


def _candidates(layout: Layout, cells: list[Row], options: ReadOptions) -> dict[str, list[Column]]:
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
            layout.unused(header, "The option `columns` says so.")
        elif meaning.objection:
            layout.objections[meaning.name] = f"{header!r} is not used. {meaning.objection}"
            advice = "To use it all the same, name it and its unit with the option `columns`."
            needed = meaning.name in ("depth_m", "n_value")  # their absence is an error anyway
            layout.unused(header, f"{meaning.objection} {advice}", "info" if needed else "warning")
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
        return Meaning("n_value", objection="It spans several columns, as a drive's increments do.")
    minutes = _MINUTES.fullmatch("".join(squashed[index + 1 : index + 2]))
    whole = not any("." in text for text in cells[index])
    if meaning and meaning.name in ("lon", "lat") and whole and (minutes or spanned):
        return Meaning(meaning.name, objection=_SPLIT_ANGLE)
    return meaning


def _is_grid(texts: Row) -> bool:
    """Whether a column headed E or N holds coordinates, not void ratios or blows."""
    filled = [text for text in texts if text]
    return bool(filled) and all(re.match(r"-?\d{4}", text) for text in filled)


def _best(rivals: list[Column], cells: list[Row], layout: Layout, strict: bool) -> Column:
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
                f"Both {best.header!r} and {other.header!r} could be {best.name}. Choose with the "
                f'option `columns`, as in {{"{key}": "{IGNORE}"}}, or rename one.'
            )
        doubt = strict and differs and other.rank != LIKELY and best.rank != MAPPED and not wording
        why = f"{best.header!r} gives {best.name}; the option `columns` can change that."
        layout.unused(other.header, why, "warning" if doubt else "info")
    return best


def _add_facts(layout: Layout, titles: list[Row], cells: list[Row], options: ReadOptions) -> None:
    ids = layout.columns.get("borehole_id")
    many = ids is not None and len(set(cells[ids.index or 0]) - {""}) > 1
    for fact in facts_in(titles, options.columns):
        shared = fact.name in ("water_table_m", "pga_g", "slope_pct", "energy_ratio_pct")
        said = f"Row {fact.row} gives {fact.name} as {fact.value!r}"
        held = layout.columns.get(fact.name)
        if held and held.index is None and held.value != fact.value:
            layout.note("warning", "title_value", f"{said}, too. The first is used.", fact.header)
        elif not held and (shared or not many):
            layout.columns[fact.name] = fact
            layout.note("info", "title_value", f"{said} for the whole table.", fact.header)
    name = layout.columns.get("name")
    if name and name.value and name.header.casefold() != "name" and not layout.has("borehole_id"):
        layout.columns["borehole_id"] = Column("borehole_id", name.header, None, value=name.value)


def _drop_spare(layout: Layout) -> None:
    """Of several ways to give one thing, keep the most direct."""
    counts = [name for name in BLOW_COUNTS if layout.has(name)]
    for name in counts[1:]:
        layout.drop(name, f"{layout.columns[counts[0]].header!r} gives the blow count.")
    if not layout.has("blows"):
        layout.drop("penetration_cm", "It serves only to scale a column of `blows`.")
    if layout.has("n60"):
        layout.drop("energy_ratio_pct", "N60 is at 60% energy already.")
        cause = "The column holds N60: it is read as N at an energy ratio of 60%."
        layout.note("warning", "n60", cause, layout.columns["n60"].header)
    chosen = layout.position
    for name in (name for pair in POSITIONS for name in pair if name not in chosen):
        if chosen:
            layout.drop(name, f"The position comes from {' and '.join(chosen)}.")
        else:
            layout.drop(name, "A position needs two columns: see the option `columns`.", "warning")
    if layout.has(*DEPTHS) and layout.has(*BLOW_COUNTS):
        layout.drop("mesh_code", "It serves only shake maps.")
