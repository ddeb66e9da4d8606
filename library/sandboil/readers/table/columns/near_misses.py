"""Unknown headers that may give what a table is missing. They are suggested, and never used."""

import re
from itertools import islice, pairwise
from statistics import median

from sandboil.core.messages import Message
from sandboil.readers.table.columns.cell_patterns import (
    are_bounds,
    counts_blows,
    deepens,
    divides_logs,
    is_empty,
    is_within,
    names_soils,
    numbers_in,
    share_of,
    varies,
)
from sandboil.readers.table.columns.feet import length_unit
from sandboil.readers.table.headers.header_rows import is_value, names_in
from sandboil.readers.table.headers.increments import is_step
from sandboil.readers.table.headers.meanings import (
    MAPPED,
    OWN,
    VAGUE,
    if_so,
    is_about_water,
    is_unrelated,
    near_meanings,
    topics_in,
    unit_in,
)
from sandboil.readers.table.layout import TableLayout, names_tests
from sandboil.readers.table.units import squash
from sandboil.readers.table.vocabulary import DEPTHS, LABORATORY, LENGTHS, MEASURING, TEXTS

# What has to be assumed, or done without, if no column gives it.
_MISSED = (
    *("borehole_id", "lon", "lat", "easting", "northing", "water_table_m", "depth_m", "n_value"),
    *("soil", "fines_pct", "plasticity_index", "unit_weight_kn_m3", "energy_ratio_pct"),
    *("penetration_cm", "qc_mpa", "fs_kpa", "u2_kpa", "predrill_m", "area_ratio"),
)
_OF_SOUNDINGS = _MISSED[-4:]
_OF_TESTS = ("depth_m", "n_value", "qc_mpa")
_INSTEAD = {
    "fs_kpa": ("friction_ratio_pct",),
    "depth_m": DEPTHS,
    "fines_pct": ("silt_pct", "sand_pct"),
    "plasticity_index": ("liquid_limit",),
}
_MOST_JUDGED, _MOST_ALIKE, _DEEPEST_WATER_M = 100, 3, 30
_PLAUSIBLE = {
    "water_table_m": (0, _DEEPEST_WATER_M),
    "energy_ratio_pct": (40, 100),
    "fines_pct": (0, 100),
}
# A number or a letter on N names a correction or another test: N1, N63.5, Na, Nd.
_QUALIFIED_N = re.compile(r"(?i)(?<![a-z])n(?:spt)?[\W_]*(?!300?(?!\d))\d|^n[a-e]$")


def suggest(layout: TableLayout) -> None:
    """List the unknown headers as unused: with a warning where one may be what is missed.

    A guess that is sure enough to be pasted is also kept in `layout.unknown`.
    """
    if not layout.unknown:
        return
    places = {layout.key_of(at): at for at in layout.unknown_places()}
    judged = dict(islice(places.items(), _MOST_JUDGED))
    guesses = _guesses(judged, layout)
    if not names_tests({*layout.columns, *guesses.values(), *names_in(layout.headers, {})}):
        if is_about_water(layout.name) and not layout.has("water_table_m"):
            guesses = _with_water(guesses, judged, layout)
        if layout.holds:  # a list of boreholes has depths too
            guesses = {key: name for key, name in guesses.items() if name not in _OF_TESTS}
    layout.unknown = {key: guesses.get(key) for key in places}
    possible = _possible(judged, guesses, layout) | guesses
    for key, at in places.items():
        name, header = possible.get(key), layout.headers[at] or key
        if name and layout.holds and (layout.holds_tests or name not in _OF_TESTS):
            in_feet = name in LENGTHS and length_unit(layout) == "ft" and not unit_in(header, name)
            target = f"{name}:ft" if in_feet else name
            layout.unused(header, Message("header.near", name=target, key=key), "warning")
        else:
            layout.unused(header)


def _guesses(places: dict[str, int], layout: TableLayout) -> dict[str, str]:
    """A header for each missing column: by its words, or else by the look of its cells."""
    bounds = _bounds(places, layout)
    places = {key: at for key, at in places.items() if key not in bounds}
    missed = [
        name for name in _MISSED if _is_missed(name, layout) and not (bounds and name == "depth_m")
    ]
    found: dict[str, list[str]] = {}
    for key, at in places.items():
        near = (each.replace("blows", "n_value") for each in near_meanings(layout.headers[at]))
        if fitting := [each for each in near if each in missed and _fits(each, at, layout)]:
            name = next((each for each in fitting if each not in found), fitting[0])
            found.setdefault(name, []).append(key)
    for name in ("soil", "depth_m", "n_value", "borehole_id"):
        taken = {keys[0] for keys in found.values()}
        if name in missed and name not in found:
            alike = [
                key for key in places if key not in taken and _looks_so(name, places[key], layout)
            ]
            found |= {name: alike} if alike else {}
    counts = found.pop("n_value", None)
    placed = bounds or "depth_m" in found or layout.has(*DEPTHS)  # as districts are not
    if counts and not (placed and layout.holds != "strata" and _doubt_counts(counts, layout)):
        driven = [
            key for key in places if "penetration_cm" in near_meanings(layout.headers[places[key]])
        ]
        measured = driven or "penetration_cm" in names_in(layout.headers, {})
        unscaled = measured and "blows" in near_meanings(counts[0])
        found |= {"blows": counts, "penetration_cm": driven} if unscaled else {"n_value": counts}
    return bounds | {keys[0]: name for name, keys in found.items() if keys}


def _with_water(
    guesses: dict[str, str], places: dict[str, int], layout: TableLayout
) -> dict[str, str]:
    """In a table that is named for water, the shallowest column of lengths is its level."""
    lengths = {
        key: median(numbers_in(layout.sample[at]))
        for key, at in places.items()
        if unit_in(key, "water_table_m") and is_within(layout.sample[at], 0, _DEEPEST_WATER_M)
    }
    if not lengths or "water_table_m" in guesses.values():
        return guesses
    others = {key: name for key, name in guesses.items() if name not in _OF_TESTS}
    return others | {min(lengths, key=lengths.__getitem__): "water_table_m"}


def _bounds(places: dict[str, int], layout: TableLayout) -> dict[str, str]:
    for upper, lower in () if layout.has(*DEPTHS) else pairwise(places):
        if are_bounds(layout.sample[places[upper]], layout.sample[places[lower]]):
            return {upper: "top_m", lower: "bottom_m"}
    return {}


def _looks_so(name: str, index: int, layout: TableLayout) -> bool:
    header, texts = layout.headers[index], layout.sample[index]
    if "%" in header:
        return False
    if name not in _OF_TESTS:
        return names_soils(texts) if name == "soil" else divides_logs(texts, layout)
    if layout.holds_tests or near_meanings(header) or is_unrelated(header):
        return False
    return deepens(texts) if name == "depth_m" else counts_blows(texts)


def _doubt_counts(keys: list[str], layout: TableLayout) -> bool:
    """Whether the columns that look like N leave it open which is the raw one, if any."""
    qualified = _QUALIFIED_N.search(keys[0]) or {"corrected", "sampler"} & {*topics_in(keys[0])}
    before = layout.objections.get("n_value", "")
    if not (qualified or keys[1:] or (before and not near_meanings(keys[0]))):
        return False
    why = Message("header.perhaps_raw_n", headers=[repr(key) for key in keys[:_MOST_JUDGED]])
    advice = Message("header.sum_increments") if keys[1:] else if_so({keys[0]: "n_value"})
    layout.objections["n_value"] = Message.sentences(before, why, advice)
    return True


def _possible(
    places: dict[str, int], guesses: dict[str, str], layout: TableLayout
) -> dict[str, str]:
    """Columns of which only the numbers suggest a missing value. They are worth a warning."""
    found: dict[str, str] = {}
    for name in _PLAUSIBLE if layout.holds_tests else ():
        keys = (
            key for key, at in places.items() if _may_be(name, at, layout, name in guesses.values())
        )
        found = dict.fromkeys(islice(keys, _MOST_ALIKE * _is_missed(name, layout)), name) | found
    return found


def _may_be(name: str, index: int, layout: TableLayout, guessed: bool) -> bool:
    header, texts = layout.headers[index], layout.sample[index]
    near = {*near_meanings(header)} - {"top_m", "bottom_m"}  # as in `Rose to`
    if is_unrelated(header) or is_step(header) or not _fits(name, index, layout):
        return False
    if near or guessed or topics_in(header):
        return name == "water_table_m" and name in near
    if not is_within(texts, *_PLAUSIBLE[name]):
        return False
    if name == "fines_pct":
        return "%" in header and layout.holds == "tests"
    is_length = bool(unit_in(header, "water_table_m"))
    if name == "energy_ratio_pct":
        return not is_length and not varies(texts, layout) and bool(texts[1:])
    if layout.has(name):  # a second level matters only if it is higher
        used = numbers_in(layout.texts(name))
        return is_length and min(numbers_in(texts)) < max(used, default=_DEEPEST_WATER_M)
    return bool(texts[1:])


def _is_missed(name: str, layout: TableLayout) -> bool:
    if name not in _MISSED or (name in _OF_SOUNDINGS and not layout.has("qc_mpa")):
        return False
    if name in ("lon", "lat", "easting", "northing"):
        return not layout.position
    if name == "borehole_id":  # a `Site` may have several
        return all(each.rank == VAGUE for each in layout.given(name))
    if name in ("n_value", "qc_mpa"):
        given = layout.given(*MEASURING)
        # A bare `SPT` may as well number the holes.
        return all(squash(each.header) == "spt" and each.rank == VAGUE for each in given)
    if name == "water_table_m" and layout.has(name):  # a level for design may be higher
        return layout.columns[name].rank not in (MAPPED, OWN)
    spare = layout.holds == "soundings" and name in ("soil", "energy_ratio_pct", *LABORATORY)
    spare |= name == "penetration_cm" and (layout.has("n_value") or not layout.has("blows"))
    return not spare and not layout.has(name, *_INSTEAD.get(name, ()))


def _fits(name: str, index: int, layout: TableLayout) -> bool:
    texts = layout.sample[index]
    if name == "water_table_m" and layout.has(*DEPTHS) and varies(texts, layout):
        return False
    if name == "borehole_id" and layout.has(name):
        return divides_logs(texts, layout)
    if name == "soil":
        return share_of(texts, is_value, 1) < 0.5
    return not is_empty(texts) and (name in TEXTS or share_of(texts, is_value) > 0.3)
