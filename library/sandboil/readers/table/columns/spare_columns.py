"""Known columns that are left unused: empty, outdone by another, or out of place."""

from sandboil.core.messages import Message
from sandboil.ground.problems import Severity
from sandboil.readers.table.columns.cell_patterns import is_empty
from sandboil.readers.table.headers.meanings import VAGUE
from sandboil.readers.table.layout import TableLayout
from sandboil.readers.table.vocabulary import (
    BLOW_COUNTS,
    CONE_READINGS,
    COORDINATES,
    DEPTHS,
    LABORATORY,
    MEASURING,
    RATES,
)

# Ways to give one thing. An empty one must not stand in the way of another.
_ALTERNATIVES = (DEPTHS, BLOW_COUNTS, ("geometry", *COORDINATES))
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
    chosen = layout.position
    for name in (name for name in COORDINATES if layout.has(name) and name not in chosen):
        if chosen:
            layout.drop(name, Message("header.other_position", names=chosen))
        else:
            layout.drop(name, Message("header.half_position"), "warning")
    if layout.has(*BLOW_COUNTS) and not layout.has("fs_kpa", "friction_ratio_pct"):
        layout.drop("qc_mpa", Message("header.needs_partner", name="fs_kpa"))  # estimated from N
    for name in [x for x in _PARTNERS if layout.has(x) and not layout.has(_PARTNERS[x])]:
        layout.drop(name, Message("header.needs_partner", name=_PARTNERS[name]))


def drop_misplaced(layout: TableLayout) -> None:
    """Leave out what has no use in this kind of table."""
    if layout.holds in ("water", "samples"):
        layout.drop("drilled_on", Message("header.date_of_reading"))
    if layout.holds_tests:
        for name in ("mesh_code", *RATES):
            layout.drop(name, Message("header.not_of_tests"))
    elif (
        layout.holds in ("locations", "water")
        and layout.has("borehole_id")
        and not layout.has("geometry")
    ):
        for name in filter(layout.has, ("soil", *LABORATORY)):
            severity: Severity = "info" if layout.columns[name].rank == VAGUE else "warning"
            layout.drop(name, Message("header.needs_depths"), severity)
