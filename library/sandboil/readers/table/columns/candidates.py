"""Which header gives which quantity, where several could."""

import re
from collections import Counter, defaultdict
from dataclasses import replace

from sandboil.core.messages import Message
from sandboil.readers.table.columns.cell_patterns import is_empty, names_soils, share_of
from sandboil.readers.table.headers.header_rows import names_in
from sandboil.readers.table.headers.hole_names import hole_in
from sandboil.readers.table.headers.increments import counted_steps, is_step
from sandboil.readers.table.headers.meanings import (
    IGNORE,
    MAPPED,
    VAGUE,
    ColumnsOption,
    Meaning,
    mapped_meaning,
    meaning_of,
)
from sandboil.readers.table.layout import Column, Row, TableLayout
from sandboil.readers.table.notation import names_datum
from sandboil.readers.table.units import size_of, squash
from sandboil.readers.table.vocabulary import (
    BLOW_COUNTS,
    DEPTHS,
    IN_PARTS,
    MEASURING,
    SONG_CONSTANTS,
)

_MINUTES = re.compile(r"(?:[緯経]度|北緯|東経|lat(?:itude)?|long?(?:itude)?)?(?:分|m|min|minutes?)")
_MOST_INCREMENTS = 4  # of 75 mm each
WORDING = ("name", "soil", "survey_name", "drilled_on", "elevation_m", "landform")


def choose_columns(layout: TableLayout, mapping: ColumnsOption) -> list[Column]:
    """Use the best header for each quantity. Returns the columns that give depths as heights."""
    candidates, heights = _candidates(layout, mapping)
    # In a layer of districts, most columns are of no concern.
    strict = any(name in candidates for name in (*MEASURING, *DEPTHS, "water_table_m"))
    for name, rivals in candidates.items():
        _choose(rivals, layout, strict or name == "pga_g")
    # With nothing to tell whose they are, one borehole's N must not meet another's soil.
    again = names_in([header for header, count in Counter(layout.headers).items() if count > 1], {})
    if "soil" in again and again & {*MEASURING}:
        layout.refusals = [Message("header.side_by_side")]
    return heights


def _check_increments(mapped: list[Column], layout: TableLayout) -> None:
    """Columns are summed only if they can be the increments of one drive."""
    headers = [each.header for each in mapped]
    between = layout.sample[mapped[0].index : mapped[-1].index]
    if mapped[_MOST_INCREMENTS:] or any(map(hole_in, headers)) or any(map(names_soils, between)):
        layout.refusals.append(Message("header.side_by_side"))
    cause = Message("header.increments", headers=[repr(layout.key_of(each)) for each in mapped])
    layout.note(
        "info" if all(map(is_step, headers)) else "warning", "increments", cause, headers[0]
    )


def _candidates(
    layout: TableLayout, mapping: ColumnsOption
) -> tuple[dict[str, list[Column]], list[Column]]:
    """The columns that each quantity may come from, and those that give depths as heights."""
    found: dict[str, list[Column]] = defaultdict(list)
    heights = []
    squashed = [squash(header[:200]) for header in layout.headers]
    for index, header in enumerate(layout.headers):
        meaning = _meaning_at(index, layout, squashed, mapping)
        if meaning is None or (
            meaning.name in SONG_CONSTANTS and meaning.rank and "lambda0" not in squashed
        ):
            if header or any(layout.sample[index]):
                layout.unknown[layout.key_of(index)] = None
        elif meaning.name == IGNORE:
            layout.unused(header, Message("header.ignored"))
        elif meaning.is_height or _holds_heights(meaning.name, layout.sample[index]):
            heights.append(Column(meaning.name, header, index, meaning.unit, is_height=True))
        elif meaning.objection:
            leave_out(layout, meaning.name, header, meaning.objection)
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
    """Whether the cells of a water level all name a datum."""
    return name == "water_table_m" and share_of(texts, names_datum) == 1


def leave_out(layout: TableLayout, name: str, header: str, why: Message) -> None:
    """List a recognised header as unused, with the reason."""
    layout.object_to(name, header, why)
    told_anyway = name in (*DEPTHS, "n_value")  # whose absence is an error
    layout.unused(header, why, "info" if told_anyway or layout.has(name) else "warning")


def _meaning_at(
    index: int, layout: TableLayout, squashed: Row, mapping: ColumnsOption
) -> Meaning | None:
    """What a header means among its neighbours."""
    headers, header = layout.headers, layout.headers[index]
    if (place := f"column {index + 1}") in mapping:
        return mapped_meaning(header, place, mapping)
    meaning = meaning_of(header, mapping)
    if meaning and meaning.rank == MAPPED:
        return meaning
    if squashed[index] in ("e", "n") and "e" in squashed and _is_grid(layout.sample[index]):
        return Meaning("easting" if squashed[index] == "e" else "northing")
    if squashed[index] == "a" and names_in(headers[:index][-1:], mapping) == {"top_m"}:  # `De | A`
        return Meaning("bottom_m")
    if squashed[index] == "ce" and {"cb", "cr", "cs", "cn"} & {*squashed}:
        return Meaning("energy_ratio_pct", "ce", VAGUE)  # alone, it may be a conductivity
    if meaning is None or (squashed[index] == "finepct" and "mediumpct" in squashed):  # of the sand
        return None
    spanned = headers[index + 1 : index + 3] == ["", ""] and all(
        any(map(str.isdigit, texts)) for texts in layout.sample[index + 1 : index + 3]
    )
    if meaning.name in BLOW_COUNTS and spanned:
        summed = {"second": index + 2, "third": index + 3, "table": layout.name}
        return Meaning("n_value", objection=Message("header.spans_columns", **summed))
    minutes = _MINUTES.fullmatch("".join(squashed[index + 1 : index + 2]))
    if (
        meaning.name in ("lon", "lat")
        and (minutes or spanned)
        and "." not in "".join(layout.sample[index])
    ):
        return Meaning(meaning.name, objection=Message("header.split_angle"))
    if meaning.rank == VAGUE and index in counted_steps(headers):  # `N30` between `N15` and `N45`
        return None
    return meaning


def _is_grid(texts: Row) -> bool:
    """Whether a column headed E or N holds coordinates, not void ratios or blows."""
    filled = [text for text in texts if text]
    return bool(filled) and all(re.match(r"-?\d{4}", text) for text in filled)


def _choose(rivals: list[Column], layout: TableLayout, strict: bool) -> None:
    def merit(column: Column) -> tuple[bool, bool, int, bool]:
        converted = size_of(column.name, column.unit) != 1
        return (
            column.rank != MAPPED,
            is_empty(layout.texts(column)),
            column.rank,
            converted,
        )

    mapped = [each for each in rivals if each.rank == MAPPED]
    best, *others = sorted(rivals, key=merit) if rivals[1:] else rivals
    # One entry of `columns` may fit two headers, and that is no wish to add them up.
    if best.name in IN_PARTS and 1 < len(mapped) == len({each.key for each in mapped}):
        layout.use(*mapped)
        if best.name in BLOW_COUNTS:
            _check_increments(mapped, layout)
        others = [each for each in rivals if each.rank != MAPPED]
    else:
        layout.use(best)
    for other in others:
        wording = best.name in WORDING and best.rank != MAPPED
        differs = strict and not wording and layout.texts(other) != layout.texts(best)
        if differs and merit(other) == merit(best):
            keys = {"first": layout.key_of(best), "second": layout.key_of(other)}
            layout.refusals.append(Message("header.rivals", **keys, name=best.name))
        elif squash(other.header).startswith("site") and best.name == "borehole_id":
            layout.columns.setdefault("survey_name", replace(other, name="survey_name"))
        else:
            doubt = differs and other.rank != VAGUE and best.rank != MAPPED
            why = Message("header.outranked", header=repr(best.header), name=best.name)
            why = Message.sentences(why, layout.if_so(other, best.name))
            layout.unused(other.header, why, "warning" if doubt else "info")
