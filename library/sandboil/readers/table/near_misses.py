"""Unknown headers that may give what a table is missing. They are suggested, and never used."""

from collections.abc import Sequence
from itertools import islice

from sandboil.core.messages import Message
from sandboil.readers.table.column_looks import (
    counts_blows,
    deepens,
    is_empty,
    is_soil,
    share_of,
    varies,
)
from sandboil.readers.table.header_meanings import (
    VAGUE,
    ColumnsOption,
    meaning_of,
    near_meanings,
)
from sandboil.readers.table.header_rows import is_value, labels_in
from sandboil.readers.table.layout import Row, TableLayout
from sandboil.readers.table.units import squash
from sandboil.readers.table.vocabulary import BLOW_COUNTS, DEPTHS, LABORATORY, TEXTS

# What has to be assumed, or done without, if no column gives it.
_MISSED = (
    *("borehole_id", "lon", "lat", "easting", "northing", "water_table_m", "depth_m", "n_value"),
    *("soil", "fines_pct", "plasticity_index", "unit_weight_kn_m3", "energy_ratio_pct"),
    *("qc_mpa", "fs_kpa", "u2_kpa", "predrill_m", "area_ratio"),
)
_OF_SOUNDINGS = _MISSED[-4:]
_MOST_JUDGED = 100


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
        if not near and _is_missed("soil", layout) and share_of(texts, is_soil) > 0.5:
            near = ["soil"]
        layout.likely[key] = near[:3]
    for name, looks_so in (("depth_m", deepens), ("n_value", counts_blows)):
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
    """Warn of an unknown title that may give the water table or the predrilling."""
    missed = {name for name in ("water_table_m", "predrill_m") if _is_missed(name, layout)}
    unknown = (label for label in labels_in(titles) if not meaning_of(label, mapping))
    for label in islice(unknown, _MOST_JUDGED if missed and layout.holds_tests else 0):
        for name in sorted(missed.intersection(near_meanings(label))):
            layout.unused(label, Message("header.near", name=name, key=label), "warning")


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
    others = {
        "fs_kpa": ("friction_ratio_pct",),
        "depth_m": DEPTHS,
        "fines_pct": ("silt_pct",),
        "plasticity_index": ("liquid_limit",),
    }
    return not layout.has(name, *others.get(name, ()))


def _fits(name: str, index: int, layout: TableLayout, cells: list[Row]) -> bool:
    texts = cells[index]
    if name == "water_table_m" and layout.has(*DEPTHS) and varies(texts, layout, cells):
        return False
    if name == "soil":
        return share_of(texts, is_value, 1) < 0.5
    return not is_empty(texts) and (name in TEXTS or share_of(texts, is_value) > 0.3)
