"""Known columns that are left unused: empty, outdone by another, or out of place."""

from statistics import median

from sandboil.core.messages import Message
from sandboil.ground.problems import Severity
from sandboil.readers.table.columns.cell_patterns import is_empty, numbers_in
from sandboil.readers.table.headers.meanings import MAPPED, OWN, VAGUE, energy_of, if_so
from sandboil.readers.table.layout import TableLayout
from sandboil.readers.table.vocabulary import (
    BLOW_COUNTS,
    CONE_READINGS,
    DEPTHS,
    LABORATORY,
    MEASURING,
    POSITIONS,
    RATES,
)

# Ways to give one thing. An empty one must not stand in the way of another.
_ALTERNATIVES = (DEPTHS, BLOW_COUNTS, ("geometry", *(name for pair in POSITIONS for name in pair)))
_WITH_SEATING = (45, 450, 18, 0.45)  # the whole drive in cm, mm, inches or m
_PARTNERS = {
    "silt_pct": "clay_pct",
    "sand_pct": "gravel_pct",
    "gravel_pct": "sand_pct",
    "liquid_limit": "plastic_limit",
    "plastic_limit": "liquid_limit",
}
_PARTNERS |= dict.fromkeys((*CONE_READINGS[1:], "length_m", "friction_ratio_pct"), "qc_mpa")


def drop_empty(layout: TableLayout, whole: bool) -> None:
    """An empty column is no column. One of a long table may still have values further down."""
    empty = [name for name, each in layout.columns.items() if is_empty(layout.texts(each))]
    filled = layout.columns.keys() - set(empty)
    # A log whose tests are all blank is still a log, and is listed as one that cannot be screened.
    of_strata = "soil" in filled and filled & {"top_m", "bottom_m"}
    only_tests = layout.holds_tests and not of_strata and not filled & {*MEASURING}
    only_tests |= layout.holds_tests and not filled & {*DEPTHS, "length_m"}
    for name in (name for name in empty if len(layout.parts(name)) == 1):
        needed = only_tests and name in (*DEPTHS, *MEASURING)
        replaced = any(name in forms and filled & set(forms) for forms in _ALTERNATIVES)
        if replaced or (whole and not needed):
            layout.drop(name, Message("header.empty"))


def drop_spare(layout: TableLayout) -> None:
    """Of several ways to give one thing, keep the most direct."""
    counts = sorted(
        filter(layout.has, BLOW_COUNTS), key=lambda name: layout.columns[name].rank != MAPPED
    )
    # N60, and blows with their penetration or in increments, serve where N is blank.
    measured = layout.has("penetration_cm") or layout.parts("blows")[1:]
    for name in counts[1:]:
        first = layout.columns[counts[0]]
        if name == "blows" and measured and first.rank != MAPPED:
            cause = Message("header.blows_beside_n")
            layout.note("info", "increments", cause, layout.columns[name].header)
        elif name != "n60":
            layout.drop(name, Message("header.other_blow_count", header=repr(first.header)))
    if layout.has("penetration_cm") and not layout.has("blows"):
        _drop_penetration(layout)
    if counts[:1] == ["n60"]:
        layout.drop("energy_ratio_pct", Message("header.energy_of_n60"))
    if layout.has("n60"):
        header = layout.columns["n60"].header
        cause = Message("header.n60" if counts[0] == "n60" else "header.n60_beside_n")
        if counts[0] == "n60" and (energy := energy_of(header)) != 60:
            layout.note("warning", "n60", Message("header.n_at_energy", energy=energy), header)
        else:
            layout.note("info", "n60", cause, header)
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


def _drop_penetration(layout: TableLayout) -> None:
    """Beside drives of different lengths, a column headed N may hold blows that are not scaled."""
    why, count = Message("header.penetration_alone"), layout.columns.get("n_value")
    lengths = numbers_in(layout.texts("penetration_cm"))
    if (
        count
        and count.rank > OWN
        and len(set(lengths)) > 1
        and median(lengths) not in _WITH_SEATING
    ):
        unscaled = Message("header.perhaps_unscaled", header=repr(count.header))
        why = Message.sentences(why, unscaled, if_so({layout.key_of(count): "blows"}))
        layout.drop("penetration_cm", why, "warning")
    layout.drop("penetration_cm", why)


def drop_misplaced(layout: TableLayout) -> None:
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
