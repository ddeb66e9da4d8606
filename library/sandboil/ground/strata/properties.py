"""The soil of each slice: the test's own values, else a sample's, else the soil table's."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from sandboil.core.arrays import Bits, Bools, Codes, Columns, Floats, Ints
from sandboil.core.flags import Flag
from sandboil.core.parameters import Parameter
from sandboil.ground import columns
from sandboil.ground.profiles import depth_keys
from sandboil.ground.soils.classes import SOLIDS, Soil
from sandboil.ground.soils.defaults import SoilTable, d50_from_fines, fines_from_d50
from sandboil.ground.soils.names import older_than_holocene
from sandboil.ground.strata.slicing import Cuts, Strata

# The values of one group come from one sample, so that a grading curve is never mixed.
_SAMPLE_GROUPS = (
    ("fines_pct", "d50_mm", "d10_mm", "clay_pct"),
    ("plasticity_index",),
    ("unit_weight_kn_m3",),
)
_DEFAULTED = ("fines_pct", "d50_mm", "unit_weight_kn_m3")
_DEEPEST_TOPSOIL_M = 1.0
_FINE_SOIL_PCT = 35


@dataclass(frozen=True, kw_only=True)
class Measurement:
    """What a kind of test measures at each depth of a borehole."""

    column: str
    firm_from: float  # a log that ends at this or more needs no tests beneath
    soft_rock_below: float  # logged rock that gives less is flagged
    accompanied_by: tuple[Parameter, ...] = ()  # what goes with it where a slice borrows it


def describe(
    cuts: Cuts,
    tests: pl.DataFrame,
    strata: Strata,
    samples: pl.DataFrame,
    table: SoilTable,
    measurement: Measurement,
) -> pl.DataFrame:
    """The slices with their soil, properties and flags."""
    tested = ~np.isnan(cuts.measured)
    own, logged = (cuts.test >= 0) & tested, strata.logged.take(cuts.stratum)
    name = _text("soil", cuts, tests, strata)
    defaults = _defaults(name, table)
    # Nothing says what lies far from a test where no strata were logged; rock is taken to go on.
    blind = ~tested & ~logged & (defaults["soil"] != Soil.ROCK)
    if blind.any():
        name = _only(name, ~blind)
        defaults = _defaults(name, table) | {"unit_weight_kn_m3": defaults["unit_weight_kn_m3"]}
    _make_deep_topsoil_fill(defaults, cuts, table)

    needed = [each.name for each in columns.SAMPLE_NUMBERS] if len(samples) else _DEFAULTED
    values: Columns = dict.fromkeys(needed, np.full(len(own), np.nan))
    values |= _of_tests(tests, cuts.test, own, columns.SAMPLE_NUMBERS + columns.PAPER_NUMBERS)
    values |= _of_tests(tests, cuts.lender, tested, measurement.accompanied_by)
    flags = tests["flags"].to_numpy().take(cuts.lender)
    flags[~own] &= Flag.N60_GIVEN.where(tested[~own])  # it goes with the N
    Flag.N_BORROWED.mark(flags, tested & ~own)
    if (tested & ~own).any():
        solid, in_solid = np.isin(defaults["soil"], SOLIDS), np.zeros(len(tests), bool)
        in_solid[cuts.test[own & solid]] = True
        Flag.N_FROM_ROCK.mark(flags, tested & ~own & ~solid & in_solid[cuts.lender])
    Flag.LAB_VALUES.mark(flags, _add_samples(values, cuts, strata, samples))
    if not own.all():  # untested soil weighs what the test beside it does
        weight = np.where(cuts.test >= 0, tests["unit_weight_kn_m3"].to_numpy()[cuts.test], np.nan)
        defaults["unit_weight_kn_m3"] = _else(weight, defaults["unit_weight_kn_m3"])
    _add_defaults(values, defaults, flags)
    Flag.SOFT_ROCK.mark(
        flags, (defaults["soil"] == Soil.ROCK) & own & (cuts.measured < measurement.soft_rock_below)
    )
    age = _text("age", cuts, tests, strata)
    old = [text for text in _distinct(age) if older_than_holocene(text)]
    frame = pl.DataFrame(
        {
            "top_m": cuts.top_m,
            "bottom_m": cuts.bottom_m,
            "depth_m": cuts.depth_m,
            measurement.column: cuts.measured,
            "soil": defaults["soil"],
            "starts_layer": _starts_layer(
                cuts.stratum, logged, defaults["soil"], values["fines_pct"]
            ),
            "fill": defaults["fill"],
            "pre_holocene": age.is_in(old).fill_null(False) if old else np.zeros(len(own), bool),
            **{key: column for key, column in values.items() if not np.isnan(column).all()},
            "flags": flags,
        }
    )
    texts = [name.alias("soil_name")]
    if tests["post_cyclic_soil"].count():
        texts.append(_only(_text("post_cyclic_soil", cuts, tests, strata), own))
    return frame.hstack([text for text in texts if text.count()])


def _make_deep_topsoil_fill(defaults: Columns, cuts: Cuts, table: SoilTable) -> None:
    """Humus is thin. Deeper than that, 表土 names no material, and its fines must not clear it."""
    deep = (defaults["soil"] == Soil.TOPSOIL) & (cuts.bottom_m > _DEEPEST_TOPSOIL_M)
    if deep.any():
        topsoil, fill = (table.look_up(each.label) for each in (Soil.TOPSOIL, Soil.FILL))
        defaults["soil"][deep], defaults["fill"][deep] = Soil.FILL, True
        for name, value in fill.values.items():  # a user's own value for the name stands
            defaults[name][deep & (defaults[name] == topsoil.values[name])] = value


def _only(texts: pl.Series, where: Bools) -> pl.Series:
    return texts.zip_with(pl.Series(where), texts.clear(len(texts)))


def _starts_layer(stratum: Ints, logged: Bools, soil: Codes, fines_pct: Floats) -> Bools:
    """Where a logged stratum begins; with none logged, where the kind of soil changes."""
    kind = 2 * soil + (fines_pct > _FINE_SOIL_PCT)
    starts = np.ones(len(stratum), bool)
    starts[1:] = (stratum[1:] != stratum[:-1]) | ((kind[1:] != kind[:-1]) & ~logged[1:])
    return starts


def _text(name: str, cuts: Cuts, tests: pl.DataFrame, strata: Strata) -> pl.Series:
    """A text of the slice's test, else of its stratum."""
    text = tests[name]
    if len(text) != len(cuts.test) or (text.count() and (cuts.test < 0).any()):
        text = text.gather(pl.Series(cuts.test).replace(-1, None))
    if name in strata.frame.columns and strata.frame[name].count():
        text = text.fill_null(strata.frame[name].gather(cuts.stratum))
    return text


def _distinct(texts: pl.Series) -> list[str]:
    return texts.drop_nulls().unique().to_list() if texts.count() else []


def _defaults(name: pl.Series, table: SoilTable) -> Columns:
    distinct = _distinct(name)
    found = [table.look_up(text) for text in [None, *distinct]]
    columns = {
        "soil": np.array([each.soil for each in found], np.uint8),
        "fill": np.array([each.fill for each in found]),
        "non_plastic": np.array([each.non_plastic for each in found]),
        **{key: np.array([each.values[key] for each in found]) for key in found[0].values},
    }
    if not distinct:
        return {key: np.full(len(name), values[0]) for key, values in columns.items()}
    numbers = range(1, len(found))
    index = name.replace_strict(distinct, numbers, default=0, return_dtype=pl.Int64).to_numpy()
    return {key: values.take(index) for key, values in columns.items()}


def _of_tests(
    tests: pl.DataFrame, index: Ints, where: Bools, parameters: tuple[Parameter, ...]
) -> Columns:
    """The tests' values for their slices. A quantity that no test has is left out."""
    found = {
        each.name: tests[each.name].to_numpy() for each in parameters if tests[each.name].count()
    }
    if len(index) == len(tests) and where.all():  # every slice is its own test's
        return found
    return {name: np.where(where, values[index], np.nan) for name, values in found.items()}


def _add_samples(values: Columns, cuts: Cuts, strata: Strata, samples: pl.DataFrame) -> Bools:
    """Fill gaps from the nearest sample in the slice's stratum, and say where that happened."""
    used = np.zeros(len(cuts.stratum), bool)
    for group in _SAMPLE_GROUPS if len(samples) else ():
        leading = group[:2]
        having = samples.filter(pl.any_horizontal(pl.col(leading).is_not_null()))
        if having.is_empty():
            continue
        having = having.sort("borehole", "depth_m", *group, nulls_last=True)
        nearest, found = _nearest_sample(having, cuts, strata)
        found &= np.all([np.isnan(values[name]) for name in leading], axis=0)
        for name in group:
            offered = np.where(found, having[name].to_numpy()[nearest], np.nan)
            values[name] = _else(values[name], offered)
        used |= found
    return used


def _nearest_sample(samples: pl.DataFrame, cuts: Cuts, strata: Strata) -> tuple[Ints, Bools]:
    depth_m = samples["depth_m"].to_numpy()
    stratum = strata.holding(samples["borehole"].to_numpy(), depth_m)
    after = np.searchsorted(depth_keys(stratum, depth_m), depth_keys(cuts.stratum, cuts.depth_m))
    pair = np.stack([np.maximum(after - 1, 0), np.minimum(after, len(stratum) - 1)])
    # With no logged strata, a sample speaks only for the slice that it was taken from.
    inside = (depth_m[pair] >= cuts.top_m) & (depth_m[pair] <= cuts.bottom_m)
    usable = (stratum[pair] == cuts.stratum) & (strata.logged[cuts.stratum] | inside)
    distance_m = np.where(usable, abs(depth_m[pair] - cuts.depth_m), np.inf)
    return np.where(distance_m[0] <= distance_m[1], pair[0], pair[1]), usable.any(axis=0)


def _add_defaults(values: Columns, defaults: Columns, flags: Bits) -> None:
    """Fill the remaining gaps, and set the flags that say so."""
    no_fines, no_d50 = np.isnan(values["fines_pct"]), np.isnan(values["d50_mm"])
    if no_fines.any() or no_d50.any():
        fines_pct, d50_mm = values["fines_pct"].copy(), values["d50_mm"].copy()
        only_d50, only_fines = no_fines & ~no_d50, no_d50 & ~no_fines
        fines_pct[only_d50] = fines_from_d50(d50_mm[only_d50])
        d50_mm[only_fines] = d50_from_fines(fines_pct[only_fines])
        values.update(fines_pct=fines_pct, d50_mm=d50_mm)
        assumed = no_fines & no_d50 & ~np.isin(defaults["soil"], SOLIDS)
        Flag.FINES_INTERPOLATED.mark(flags, only_d50)
        Flag.D50_INTERPOLATED.mark(flags, only_fines)
        Flag.FINES_ASSUMED.mark(flags, assumed)
        Flag.D50_ASSUMED.mark(flags, assumed)
        Flag.SOIL_UNKNOWN.mark(flags, assumed & (defaults["soil"] == Soil.UNKNOWN))
    Flag.UNIT_WEIGHT_ASSUMED.mark(flags, np.isnan(values["unit_weight_kn_m3"]))
    for name in _DEFAULTED:
        values[name] = _else(values[name], defaults[name])
    if defaults["non_plastic"].any():
        logged = np.where(defaults["non_plastic"], 0, np.nan)
        values["plasticity_index"] = _else(values.get("plasticity_index", logged), logged)


def _else(values: Floats, fallback: Floats) -> Floats:
    missing = np.isnan(values)
    return np.where(missing, fallback, values) if missing.any() else values
