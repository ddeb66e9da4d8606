"""Unknown headers that may give what a table is missing. They are suggested, and never used."""

from collections.abc import Sequence
from itertools import islice

from sandboil.core.messages import Message
from sandboil.readers.table.columns.cell_patterns import (
    counts_blows,
    deepens,
    is_empty,
    names_soils,
    share_of,
    varies,
)
from sandboil.readers.table.headers.header_rows import is_value, labels_in, names_in
from sandboil.readers.table.headers.meanings import (
    MAPPED,
    OWN,
    VAGUE,
    ColumnsOption,
    meaning_of,
    near_meanings,
)
from sandboil.readers.table.layout import Row, TableLayout, names_tests
from sandboil.readers.table.units import squash
from sandboil.readers.table.vocabulary import DEPTHS, LABORATORY, MEASURING, TEXTS

# What has to be assumed, or done without, if no column gives it.
_MISSED = (
    *("borehole_id", "lon", "lat", "easting", "northing", "water_table_m", "depth_m", "n_value"),
    *("soil", "fines_pct", "plasticity_index", "unit_weight_kn_m3", "energy_ratio_pct"),
    *("qc_mpa", "fs_kpa", "u2_kpa", "predrill_m", "area_ratio"),
)
_OF_SOUNDINGS = _MISSED[-4:]
_OF_TESTS = ("depth_m", "n_value", "qc_mpa")
_MOST_JUDGED, _LONGEST_REMARK = 100, 80


def suggest(layout: TableLayout) -> None:
    """List the unknown headers as unused: with a warning where one may be what is missed."""
    if not layout.unknown:
        return
    used = {each.index for each in layout.columns.values()}
    keys = {layout.key_of(at): at for at in range(len(layout.sample)) if at not in used}
    places = {key: keys[key] for key in layout.unknown if key in keys}
    guesses = _guesses(dict(islice(places.items(), _MOST_JUDGED)), layout)
    # A list of boreholes has depths too, which are those of tests only beside blow counts.
    if layout.holds and not names_tests(
        {*layout.columns, *guesses.values(), *names_in(layout.headers, {})}
    ):
        guesses = {key: name for key, name in guesses.items() if name not in _OF_TESTS}
    layout.unknown = {key: guesses.get(key) for key in places}
    for key, name in layout.unknown.items():
        header = layout.headers[places[key]] or key
        if name and layout.holds and (layout.holds_tests or name not in _OF_TESTS):
            layout.unused(header, Message("header.near", name=name, key=key), "warning")
        elif remark := _remark_on_water(layout.sample[places[key]], layout):
            layout.unused(header, Message("header.water_in_remark", remark=repr(remark)), "warning")
        else:
            layout.unused(header)


def _remark_on_water(texts: Row, layout: TableLayout) -> str | None:
    """A cell such as `Groundwater at 7.5 ft`, in a log that gives no water table."""
    if not layout.holds_tests or layout.has("water_table_m"):
        return None
    worded = (text[:_LONGEST_REMARK] for text in dict.fromkeys(texts) if text[:1].isalpha())
    for text in islice(worded, _MOST_JUDGED):
        if any("water_table_m" in near_meanings(label) for label in labels_in([[text]])):
            return text
    return None


def suggest_titles(layout: TableLayout, titles: Sequence[Row], mapping: ColumnsOption) -> None:
    """Warn of a title that is not used, and may give the water table or the predrilling."""
    missed = {name for name in ("water_table_m", "predrill_m") if _is_wanted(name, layout)}
    meanings = ((label, meaning_of(label, mapping)) for label in labels_in(titles))
    unused = (label for label, meaning in meanings if not meaning or meaning.objection)
    for label in islice(unused, _MOST_JUDGED if missed and layout.holds_tests else 0):
        for name in sorted(missed.intersection(near_meanings(label))):
            layout.unused(label, Message("header.near", name=name, key=label), "warning")


def _guesses(places: dict[str, int], layout: TableLayout) -> dict[str, str]:
    """A header for each missing column: by its words, or else by the look of its cells."""
    found: dict[str, str] = {}

    def is_open(name: str) -> bool:
        return name not in found.values() and _is_wanted(name, layout)

    for key, at in places.items():
        near = (
            "n_value" if each == "blows" else each for each in near_meanings(layout.headers[at])
        )
        fitting = (each for each in near if is_open(each) and _fits(each, at, layout))
        if name := next(fitting, None):
            found[key] = name
    for name, looks_so in (("soil", names_soils), ("depth_m", deepens), ("n_value", counts_blows)):
        for key, at in places.items():
            header = layout.headers[at]
            free = key not in found and is_open(name) and "%" not in header
            if name in _OF_TESTS:
                free = free and not layout.holds_tests and not near_meanings(header)
            if free and looks_so(layout.sample[at]):
                found[key] = name
    return found


def _is_wanted(name: str, layout: TableLayout) -> bool:
    """A second water level, such as one for design, may be higher than the one that is used."""
    water = layout.columns.get(name) if name == "water_table_m" else None
    return water.rank not in (MAPPED, OWN) if water else _is_missed(name, layout)


def _is_missed(name: str, layout: TableLayout) -> bool:
    if name not in _MISSED or (name in _OF_SOUNDINGS and not layout.has("qc_mpa")):
        return False
    if name in ("lon", "lat", "easting", "northing"):
        return not layout.position
    if name in ("n_value", "qc_mpa"):
        given = [layout.columns[each] for each in MEASURING if layout.has(each)]
        # A bare `SPT` may as well number the holes.
        return all(squash(each.header) == "spt" and each.rank == VAGUE for each in given)
    if layout.holds == "soundings" and name in ("soil", "energy_ratio_pct", *LABORATORY):
        return False
    others = {
        "fs_kpa": ("friction_ratio_pct",),
        "depth_m": DEPTHS,
        "fines_pct": ("silt_pct", "sand_pct"),
        "plasticity_index": ("liquid_limit",),
    }
    return not layout.has(name, *others.get(name, ()))


def _fits(name: str, index: int, layout: TableLayout) -> bool:
    texts = layout.sample[index]
    if name == "water_table_m" and layout.has(*DEPTHS) and varies(texts, layout):
        return False
    if name == "soil":
        return share_of(texts, is_value, 1) < 0.5
    return not is_empty(texts) and (name in TEXTS or share_of(texts, is_value) > 0.3)
