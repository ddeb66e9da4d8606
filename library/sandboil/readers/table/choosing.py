"""Which column of a table gives which quantity."""

import re
from collections import defaultdict

from sandboil.errors import ReadError
from sandboil.readers.options import ReadOptions
from sandboil.readers.table import conventions, places
from sandboil.readers.table.headers import IGNORE, LIKELY, MAPPED, OWN, meaning_of
from sandboil.readers.table.heading import facts_in
from sandboil.readers.table.layout import MAX_COLUMNS, UNKNOWN, Column, Layout, Row
from sandboil.readers.table.units import size_of, squash
from sandboil.readers.table.vocabulary import BLOW_COUNTS, DEPTHS, POSITIONS, SONG_CONSTANTS

_MOST_HEADERS = 30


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
        _check_ids(layout, cells)
        _add_facts(layout, titles or [], cells, options)
    elif layout.has("geometry") and not layout.has("name", "borehole_id", "pga_g"):
        _find_name(layout, cells)
    _drop_spare(layout)
    stated = re.search(r"EPSG[: ]*(\d{4,6})", " ".join(" ".join(row) for row in titles or []))
    layout.crs = f"EPSG:{stated[1]}" if stated else crs
    places.settle_grid(layout, options)
    texts = {
        name: [each.value or ""] if each.index is None else cells[each.index]
        for name, each in layout.columns.items()
    }
    conventions.settle(layout, texts, titles or [], options)
    return layout


def what_is_missing(layout: Layout) -> str:
    """Why a table cannot be used, and what would mend it."""
    needed = {"depth_m": ("depth_m", "top_m"), "n_value": BLOW_COUNTS}
    missing = [name for name, forms in needed.items() if not layout.has(*forms)]
    headers = [repr(each[:40]) for each in layout.headers if each]
    found = ", ".join(headers[:_MOST_HEADERS]) + (", ..." if headers[_MOST_HEADERS:] else "")
    words = [f"No column gives {' or '.join(missing)}."]
    words += [layout.objections[name] for name in missing if name in layout.objections]
    if len(missing) > 1 and (layout.position or layout.has("mesh_code")):
        words.append(layout.objections.get("pga_g", "A shake map would need pga_g instead."))
    return (
        f"{' '.join(words)} Headers found: {found or 'none'}. Name the columns with the option "
        f'`columns`, as in {{"My header": "{missing[0]}"}}.'
    )


def _candidates(layout: Layout, cells: list[Row], options: ReadOptions) -> dict[str, list[Column]]:
    found: dict[str, list[Column]] = defaultdict(list)
    squashed = [squash(header[:200]) for header in layout.headers]
    for index, header in enumerate(layout.headers):
        meaning = meaning_of(header, options.columns)
        if squashed[index] in ("e", "n") and "e" in squashed and _is_grid(cells[index]):
            meaning = meaning_of(
                header,
                {header: "easting" if squashed[index] == "e" else "northing"}
                | dict(options.columns or {}),
            )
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
            raise ReadError(
                f"Both {best.header!r} and {other.header!r} could be {best.name}. Choose with the "
                f'option `columns`, as in {{"{other.header}": "{IGNORE}"}}, or rename one.'
            )
        doubt = strict and differs and other.rank != LIKELY and best.rank != MAPPED and not wording
        why = f"{best.header!r} gives {best.name}; the option `columns` can change that."
        layout.unused(other.header, why, "warning" if doubt else "info")
    return best


def _check_ids(layout: Layout, cells: list[Row]) -> None:
    """A bare `id` may number the rows, and a `name` may be all that tells boreholes apart."""

    def numbers_rows(column: Column) -> bool:
        texts = [text for text in cells[column.index or 0] if text]
        rows = sum(map(any, zip(*cells, strict=True)))
        return 1 < len(set(texts)) == len(texts) == rows

    given = layout.columns.get("borehole_id")
    if given and given.rank == LIKELY and numbers_rows(given):
        why = (
            "It differs in every row. If it does name boreholes, say so with the option `columns`."
        )
        layout.drop("borehole_id", why)
    name = layout.columns.get("name")
    if name and not layout.has("borehole_id") and not numbers_rows(name):
        specific = name.rank not in (OWN, LIKELY)
        if specific or not layout.position:
            layout.columns["borehole_id"] = Column("borehole_id", name.header, name.index)


def _find_name(layout: Layout, cells: list[Row]) -> None:
    """Districts with no known name column take the words that tell most of them apart."""
    unknown = [
        note for note in layout.notes if note[2].endswith(UNKNOWN) and note[3] in layout.headers
    ]

    def variety(header: str | None) -> int:
        texts = set(cells[layout.headers.index(header or "")])
        return sum(any(map(str.isalpha, text)) for text in texts)

    best = max(unknown, key=lambda note: variety(note[3]), default=None)
    if best and best[3] and variety(best[3]):
        layout.notes.remove(best)
        layout.columns["name"] = Column("name", best[3], layout.headers.index(best[3]))
        cause = "It gives the names. The option `columns` can map another column to name."
        layout.note("info", "name_column", cause, best[3])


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
