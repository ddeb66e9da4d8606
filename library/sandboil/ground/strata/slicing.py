"""Where slices begin and end, and which test stands for each."""

from dataclasses import dataclass, fields

import numpy as np
import polars as pl

from sandboil.core.arrays import Bools, Floats, Ints, Runs
from sandboil.ground.profiles import depth_keys

REACH_M = 2.0  # how far from a test its measurement is trusted
_STRATUM_REACH_M = 1.0  # how far the last logged stratum is trusted to go on
_LONE_TEST_M = 0.5
_TOLERANCE_M = 1e-6
_BOTTOMLESS_M = 4000.0  # below any possible depth, and small enough for `depth_keys`


@dataclass(frozen=True)
class Strata:
    """Every tested borehole's strata. One with no logged strata has a single, unlogged one."""

    frame: pl.DataFrame
    borehole: Ints
    top_m: Floats
    bottom_m: Floats
    is_last: Bools
    logged: Bools

    @classmethod
    def of(cls, logged: pl.DataFrame, deepest_test_m: Floats) -> "Strata":
        """The strata of the boreholes that have tests."""
        tested = ~np.isnan(deepest_test_m)
        logged = logged.filter(tested[logged["borehole"].to_numpy()])
        if len(logged):
            logged = _down_to_the_tests(logged, deepest_test_m)
        bare = tested.copy()
        bare[logged["borehole"].to_numpy()] = False
        unlogged = pl.DataFrame({"borehole": np.flatnonzero(bare)})
        frame = pl.concat([logged, unlogged], how="diagonal")
        if len(logged):
            frame = frame.sort("borehole", "bottom_m", maintain_order=True)
            frame = frame.filter(pl.struct("borehole", "bottom_m").is_first_distinct())
        borehole, bottom_m = frame["borehole"].to_numpy(), frame["bottom_m"].to_numpy()
        runs = Runs.of(borehole, len(tested))
        is_last = np.isnan(runs.after(bottom_m, np.nan))
        return cls(frame, borehole, runs.before(bottom_m, 0), bottom_m, is_last, bottom_m > 0)

    def holding(self, borehole: Ints, depth_m: Floats) -> Ints:
        """The stratum at each depth. The last stratum extends to any depth below it."""
        if self.is_last.all():  # a stratum for each borehole
            return (np.cumsum(np.bincount(self.borehole)) - 1).take(borehole)
        ends = depth_keys(self.borehole, np.where(self.is_last, _BOTTOMLESS_M, self.bottom_m))
        return np.searchsorted(ends, depth_keys(borehole, depth_m), side="right")


def _down_to_the_tests(logged: pl.DataFrame, deepest_test_m: Floats) -> pl.DataFrame:
    """Where tests go on well below the last stratum, that one is extended, and the rest unnamed."""
    bottom_m, deepest_m = pl.col("bottom_m"), pl.Series(deepest_test_m[logged["borehole"]])
    extended_m = (bottom_m + _STRATUM_REACH_M).round(9)
    short = (bottom_m == bottom_m.max().over("borehole")) & (extended_m < deepest_m)
    unnamed = logged.with_columns(short=short, bottom_m=deepest_m).filter("short")
    logged = logged.with_columns(bottom_m=pl.when(short).then(extended_m).otherwise(bottom_m))
    return pl.concat([logged, unnamed.select("borehole", "bottom_m")], how="diagonal")


@dataclass(frozen=True)
class Cuts:
    """Slices before they have soil properties."""

    stratum: Ints
    test: Ints  # the test that it lies around or beside; -1 in a stratum with no test
    top_m: Floats
    bottom_m: Floats
    depth_m: Floats  # where FL is evaluated
    measured: Floats  # NaN if untested
    lender: Ints  # the test whose measurement it uses; -1 if untested


def cut(tests: pl.DataFrame, column: str, strata: Strata, runs: Runs) -> tuple[Cuts, Bools]:
    """Slices in order, from tests sorted by borehole and depth. `runs` are each borehole's.

    `column` is what the tests measure. Also returns the boreholes whose given bounds overlap or
    miss their own test.
    """
    borehole, depth_m = tests["borehole"].to_numpy(), tests["depth_m"].to_numpy()
    stratum = strata.holding(borehole, depth_m)
    top_m, bottom_m = _midway(depth_m, stratum, strata, runs)
    given = np.zeros(len(tests), bool)
    if tests["top_m"].count() or tests["bottom_m"].count():
        given_top, given_bottom = tests["top_m"].to_numpy(), tests["bottom_m"].to_numpy()
        given = ~(np.isnan(given_top) & np.isnan(given_bottom))
        # A test with no bounds of its own meets its neighbours', but stays within its stratum.
        roof_m = np.where(given, 0, strata.top_m[stratum])
        floor_m = np.where(given | strata.is_last[stratum], np.inf, strata.bottom_m[stratum])
        met_top_m = np.maximum(runs.before(given_bottom, np.nan), roof_m)
        met_bottom_m = np.minimum(runs.after(given_top, np.nan), floor_m)
        top_m = _first_known(given_top, met_top_m, top_m)
        bottom_m = _first_known(given_bottom, met_bottom_m, bottom_m)
    previous_m = runs.before(bottom_m, 0)
    wrong = (top_m > depth_m) | (bottom_m < depth_m) | (previous_m > top_m + _TOLERANCE_M)
    wrong |= given & (bottom_m <= top_m)

    upper_m, lower_m = top_m.copy(), bottom_m.copy()
    for bound_m, side in ((upper_m, -1), (lower_m, 1)):
        far = np.flatnonzero((side * (bound_m - depth_m) > REACH_M + _TOLERANCE_M) & ~given)
        bound_m[far] = depth_m[far] + side * REACH_M
    test, measured = np.arange(len(tests)), tests[column].to_numpy()
    pieces = [Cuts(stratum, test, upper_m, lower_m, depth_m, measured, test)]
    if not strata.logged.any() and (upper_m == previous_m).all() and (lower_m == bottom_m).all():
        return pieces[0], runs.reduce(np.logical_or, wrong)  # the tests stand for all the soil

    # A last stratum that goes on well below its last test is still logged ground.
    ends_log = np.isnan(runs.after(depth_m, np.nan)) & (
        strata.bottom_m[stratum] > depth_m + REACH_M
    )
    # What given bounds leave open is untested, and is cut at the strata like any other soil.
    above_m = np.maximum(previous_m, strata.top_m[stratum])
    ends_stratum = (np.diff(stratum, append=-1) != 0) & ~strata.is_last[stratum]
    open_to_m = np.minimum(strata.bottom_m[stratum], runs.after(top_m, np.inf))
    below_m = np.where(ends_log | ends_stratum, np.maximum(open_to_m, bottom_m), bottom_m)

    pieces += [
        _between(stratum, test, above_m, upper_m),
        _between(stratum, test, lower_m, below_m),
        *_strata_without_tests(strata, stratum, borehole, depth_m, measured, (top_m, bottom_m)),
    ]
    return _in_order(pieces), runs.reduce(np.logical_or, wrong)


def _midway(depth_m: Floats, stratum: Ints, strata: Strata, runs: Runs) -> tuple[Floats, Floats]:
    """Bounds midway between the tests of a stratum, and else at the stratum's own bounds."""
    within, above_m = Runs.of(stratum, len(strata.borehole)), runs.before(depth_m, np.nan)
    tested = np.flatnonzero(within.counts)
    first, last = within.offsets[tested], within.offsets[tested + 1] - 1
    top_m = ((above_m + depth_m) / 2).round(9)
    bottom_m = runs.after(top_m, np.nan)
    end_m = depth_m[last] + np.nan_to_num((depth_m[last] - above_m[last]) / 2, nan=_LONE_TEST_M)
    top_m[first] = strata.top_m[tested].round(9)
    bottom_m[last] = np.where(strata.is_last[tested], end_m, strata.bottom_m[tested]).round(9)
    return top_m, bottom_m


def _strata_without_tests(
    strata: Strata,
    stratum: Ints,
    borehole: Ints,
    depth_m: Floats,
    measured: Floats,
    bounds_m: tuple[Floats, Floats],
) -> list[Cuts]:
    """Such a stratum borrows the lower measurement of the tests nearby, as far as they reach."""
    empty = np.flatnonzero(np.bincount(stratum, minlength=len(strata.borehole)) == 0)
    top_m, bottom_m = strata.top_m[empty], strata.bottom_m[empty]
    following = np.searchsorted(stratum, empty)
    above, below = np.maximum(following - 1, 0), np.minimum(following, len(stratum) - 1)
    has_above = (borehole[above] == strata.borehole[empty]) & (stratum[above] < empty)
    has_below = (borehole[below] == strata.borehole[empty]) & (stratum[below] > empty)
    # The given bounds of a test may reach into the stratum, or across it.
    top_m = np.maximum(top_m, np.where(has_above, bounds_m[1][above], 0))
    bottom_m = np.maximum(
        top_m, np.minimum(bottom_m, np.where(has_below, bounds_m[0][below], np.inf))
    )
    from_above_m = np.clip(np.where(has_above, depth_m[above] + REACH_M, 0), top_m, bottom_m)
    from_below_m = np.clip(np.where(has_below, depth_m[below] - REACH_M, np.inf), top_m, bottom_m)
    value_above = np.where(from_above_m > top_m + _TOLERANCE_M, measured[above], np.inf)
    value_below = np.where(from_below_m < bottom_m - _TOLERANCE_M, measured[below], np.inf)
    lender = np.where(value_above <= value_below, above, below)

    covered = from_below_m <= from_above_m + _TOLERANCE_M
    gap_top_m = np.where(covered, bottom_m, from_above_m)
    gap_bottom_m = np.where(covered, bottom_m, from_below_m)
    none = np.full(len(empty), -1)
    return [
        _between(empty, none, top_m, gap_top_m, (lender, measured[lender])),
        _between(empty, none, gap_top_m, gap_bottom_m),
        _between(empty, none, gap_bottom_m, bottom_m, (lender, measured[lender])),
    ]


def _between(
    stratum: Ints,
    test: Ints,
    top_m: Floats,
    bottom_m: Floats,
    borrowed: tuple[Ints, Floats] | None = None,
) -> Cuts:
    """The slices with no test of their own, where the bounds leave any room."""
    kept = np.flatnonzero(bottom_m > top_m + _TOLERANCE_M)
    top_m, bottom_m = top_m[kept].round(9), bottom_m[kept].round(9)
    lender, measured = np.full(len(kept), -1), np.full(len(kept), np.nan)
    if borrowed:
        lender, measured = borrowed[0][kept], borrowed[1][kept]
    middle_m = ((top_m + bottom_m) / 2).round(9)
    return Cuts(stratum[kept], test[kept], top_m, bottom_m, middle_m, measured, lender)


def _in_order(pieces: list[Cuts]) -> Cuts:
    if not any(len(piece.stratum) for piece in pieces[1:]):
        return pieces[0]
    joined = [np.concatenate([getattr(piece, f.name) for piece in pieces]) for f in fields(Cuts)]
    unsorted = Cuts(*joined)
    order = np.argsort(depth_keys(unsorted.stratum, unsorted.top_m), kind="stable")
    return Cuts(*(column[order] for column in joined))


def _first_known(*choices: Floats) -> Floats:
    result = choices[0]
    for choice in choices[1:]:
        result = np.where(np.isnan(result), choice, result)
    return result
