"""The colours of a map and what they mean, alike in the report, in QGIS and in KML."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import polars as pl

from sandboil.analysis.sweep.outcome import PL_BOUNDS
from sandboil.core.flags import Flag, HoleFlag
from sandboil.core.messages import Message
from sandboil.writers.export import Export

# Blue to red, with no green: apart in lightness and for colour-blind readers. No class is grey.
COLOURS = {
    "very_low": "#4575b4",
    "low": "#fee090",
    "high": "#f46d43",
    "very_high": "#a50026",
    "undetermined": "#9e9ac8",
    "": "#bdbdbd",
}
CLASSES = ("very_high", "high", "low", "very_low", "undetermined")  # as a legend lists them
VALUE_COLOURS = ("#fee8c8", "#fdbb84", "#e34a33", "#7f0000")
THRESHOLD = "pga_pl5_g"
_THRESHOLD_STEPS_G = {"very_high": 0.15, "high": 0.25, "low": 0.4}
# In the order of drawing. Unknown ground is drawn over safe ground, which must not hide it.
_DRAWN = ("", "very_low", "undetermined", "low", "high", "very_high")
_DOUBTS = (Flag.UNTESTED, HoleFlag.THRESHOLDS_UNCERTAIN)


@dataclass(frozen=True)
class Shade:
    """One entry of a legend. No row meets two conditions."""

    colour: str
    level: int  # a higher one is drawn later, and wins where places are merged
    label: Message
    condition: str | None  # in SQL that both polars and QGIS read; None for all other rows


@dataclass(frozen=True)
class Legend:
    """The column that a map shows, and its shades, the worst first."""

    column: str
    shades: Sequence[Shade]

    def level(self) -> pl.Expr:
        """The level of each row's shade; null for a row that has none."""
        rest = next((shade.level for shade in self.shades if not shade.condition), None)
        found = pl.lit(rest, pl.Int32)
        for shade in self.shades:
            if shade.condition:
                found = pl.when(pl.sql_expr(shade.condition)).then(shade.level).otherwise(found)
        return found.alias("level")

    def with_undetermined(self) -> "Legend":
        """The same, with a shade for rows that have no value because they are undetermined."""
        condition = f'"{self.column}" IS NULL AND "pl_class" = \'undetermined\''
        unknown = Shade(COLOURS["undetermined"], 1, Message("class.undetermined"), condition)
        shades = [replace(x, level=x.level + 1) if x.level else x for x in self.shades]
        return Legend(self.column, [*shades, unknown])


def _as_class(name: str, label: Message, condition: str | None) -> Shade:
    return Shade(COLOURS[name], _DRAWN.index(name), label, condition)


def class_legend(column: str, rest: str | None) -> Legend:
    """The classes of PL, and what a row without one is called if it is drawn at all."""
    shades = [_as_class(x, Message(f"class.{x}"), f"\"{column}\" = '{x}'") for x in CLASSES]
    return Legend(
        column, shades + ([_as_class("", Message(f"class.{rest}"), None)] if rest else [])
    )


def upper_legend() -> Legend:
    """The classes of the cells' `pl_upper`. A cell that is undetermined at 0 stays so."""
    limits = dict(zip(("low", "high", "very_high"), PL_BOUNDS, strict=True))
    upper = '"pl_upper"'
    conditions = {
        "very_high": f"{upper} > {limits['very_high']}",
        "high": f"{upper} > {limits['high']} AND {upper} <= {limits['very_high']}",
        "low": f"{upper} > 0 AND {upper} <= {limits['high']}",
        "very_low": f"{upper} = 0 AND \"pl_class\" = 'very_low'",
        "undetermined": f"COALESCE({upper}, 0) = 0 AND \"pl_class\" = 'undetermined'",
    }
    return Legend("pl_upper", [_as_class(x, Message(f"class.{x}"), conditions[x]) for x in CLASSES])


def share_legend(column: str, limits: Sequence[float], colours: Sequence[str]) -> Legend:
    """A quantity from 0 to 1, in rising steps."""
    shades = []
    for level, (low, high) in enumerate(zip([0, *limits], [*limits, 1], strict=True)):
        within = f'"{column}" >= {low}' + (f' AND "{column}" < {high}' if high < 1 else "")
        label = Message("class.between", low=low, high=high)
        shades.append(Shade(colours[level], level, label, within))
    return Legend(column, shades[::-1])


def value_steps(values: pl.Series) -> tuple[float, ...]:
    """Limits for a quantity that has no classes: 0, and thirds of its greatest value."""
    most = values.fill_null(0).to_numpy().max(initial=0) or 1
    return 0, *(float(f"{most * share:.2g}") for share in (1 / 3, 2 / 3))


def value_legend(values: pl.Series) -> Legend:
    """The cells' `value`, in `value_steps`."""
    none, low, high = value_steps(values)
    steps = [
        (Message("class.zero"), f'"value" <= {none}'),
        (Message("class.between", low=none, high=low), f'"value" > {none} AND "value" <= {low:f}'),
        (
            Message("class.between", low=low, high=high),
            f'"value" > {low:f} AND "value" <= {high:f}',
        ),
        (Message("class.above", limit=high), f'"value" > {high:f}'),
    ]
    return Legend(
        "value", [Shade(VALUE_COLOURS[n], n, *step) for n, step in enumerate(steps)][::-1]
    )


def threshold_legend() -> Legend:
    """The acceleration at which PL reaches 5."""
    shades, below_g = [], -1.0
    for name, limit_g in _THRESHOLD_STEPS_G.items():
        within = f'"{THRESHOLD}" > {below_g} AND "{THRESHOLD}" <= {limit_g}'
        shades.append(_as_class(name, Message("class.up_to", limit=limit_g), within))
        below_g = limit_g
    strong = f'COALESCE("{THRESHOLD}", 99) > {below_g} AND "status" = \'ok\''
    doubtful = " OR ".join(f"\"flags\" LIKE '%{flag.label}%'" for flag in _DOUBTS)
    shades += [
        _as_class(
            "very_low", Message("class.beyond", limit=below_g), f"{strong} AND NOT ({doubtful})"
        ),
        _as_class("undetermined", Message("class.undetermined"), f"{strong} AND ({doubtful})"),
        _as_class("", Message("class.skipped"), None),
    ]
    return Legend(THRESHOLD, shades)


def legend_of(export: Export) -> Legend | None:
    """PL classes; thresholds where there was no shaking; None for a table that has neither."""
    columns = export.table.schema
    if THRESHOLD in columns and "pl_class" not in export.outputs.summary["scenarios"][0]:
        return threshold_legend()
    for column in ("pl_class", "pl_class_max"):
        if column in columns:
            return class_legend(column, "no_value" if export.table.grid else "skipped")
    return None
