"""Which columns give the blow counts, and the signs that those are not the raw N."""

from statistics import median

from sandboil.core.messages import Message
from sandboil.readers.blow_counts import WHOLE_DRIVE
from sandboil.readers.table.columns.cell_patterns import numbers_in
from sandboil.readers.table.headers.increments import counted_steps, seating_step
from sandboil.readers.table.headers.meanings import MAPPED, OWN, SURE, energy_of
from sandboil.readers.table.layout import Column, TableLayout
from sandboil.readers.table.values.blows import names_samplers
from sandboil.readers.table.vocabulary import BLOW_COUNTS

_WITH_SEATING = (45, 450, 18, 0.45)  # the whole drive in cm, mm, inches or m
_JUDGED = 30


def settle(layout: TableLayout) -> None:
    """N comes first. Blows and N60 beside it serve where it is blank."""
    _add_increments(layout)
    ways = sorted(layout.given(*BLOW_COUNTS), key=lambda each: each.rank != MAPPED)
    if not ways:
        layout.drop("sampler", Message("header.needs_partner", name="n_value"))
        layout.drop("penetration_cm", Message("header.penetration_alone"))
        return
    first, *others = ways
    measured = layout.has("penetration_cm") or layout.parts("blows")[1:]
    for other in others:
        if other.name == "n60":
            layout.note("info", "n60", Message("header.n60_beside_n"), other.header)
        elif other.name == "blows" and measured and first.rank != MAPPED:
            layout.note("info", "increments", Message("header.blows_beside_n"), other.header)
        else:
            layout.drop(other.name, Message("header.other_blow_count", header=repr(first.header)))
    if first.name == "n60":
        _take_as_corrected(layout, first)
    elif first.name == "n_value" and first.rank > OWN:
        _doubt_raw(layout, first)
    if not layout.has("blows"):
        layout.drop("penetration_cm", Message("header.penetration_alone"))
    samplers = (at for at in layout.unknown_places() if names_samplers(layout.sample[at]))
    if not layout.has("sampler") and (at := next(samplers, None)) is not None:
        layout.use(Column("sampler", layout.headers[at], at))


def _add_increments(layout: TableLayout) -> None:
    """Increments give N. Beside a column of N they are its `blows`."""
    chosen = any(each.rank == MAPPED or each.name == "blows" for each in layout.given(*BLOW_COUNTS))
    steps = counted_steps(layout.headers) if layout.unknown and not chosen else []
    if not steps or not {*steps} <= {*layout.unknown_places()}:
        return
    name = "blows" if layout.has("n_value") else "n_value"
    if name == "n_value":
        layout.objections.pop(name, None)
        cause = Message("header.increments", headers=[repr(layout.headers[at]) for at in steps])
        layout.note("warning", "increments", cause, layout.headers[steps[0]])
    # The seating is needed only where a drive ended in it, which its cell then says.
    seating = seating_step(layout.headers)
    if seating is not None and any(map(WHOLE_DRIVE.search, layout.sample[seating])):
        layout.with_seating, steps = True, [seating, *steps]
    layout.use(*(Column(name, layout.headers[at], at, rank=SURE) for at in steps))
    layout.drop("penetration_cm", Message("header.penetration_alone"))


def _take_as_corrected(layout: TableLayout, column: Column) -> None:
    layout.drop("energy_ratio_pct", Message("header.energy_of_n60"))
    if (energy := energy_of(column.header)) == 60:
        layout.note("info", "n60", Message("header.n60"), column.header)
    else:
        layout.note("warning", "n60", Message("header.n_at_energy", energy=energy), column.header)


def _doubt_raw(layout: TableLayout, column: Column) -> None:
    """Counts with decimals have been worked on. Beside drives of many lengths, they may need it."""
    counts = numbers_in(layout.texts(column)[:_JUDGED])
    if 2 * sum(not each.is_integer() for each in counts) > len(counts):
        why = Message("header.fractional_n", header=repr(column.header))
        cause = Message.sentences(why, layout.if_so(column, "n60"))
        layout.note("warning", "implausible_n", cause, column.header)
    if layout.has("penetration_cm") and not layout.has("blows"):
        lengths = numbers_in(layout.texts("penetration_cm"))
        if len(set(lengths)) > 1 and median(lengths) not in _WITH_SEATING:
            why = Message("header.perhaps_unscaled", header=repr(column.header))
            advice = layout.if_so(column, "blows")
            layout.drop("penetration_cm", Message.sentences(why, advice), "warning")
