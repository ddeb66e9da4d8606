"""Which of a sounding's readings can be used. There are thousands, so each fault is counted."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from sandboil.core.arrays import Bools, Floats, Ints, Runs
from sandboil.core.messages import message_per_row
from sandboil.ground import columns
from sandboil.ground.problems import Problems
from sandboil.ground.profiles import depth_keys

_USUAL_SHARE_DROPPED = 0.02
_NINES = [(10**digits - 1) / 10**decimals for digits in range(3, 8) for decimals in range(4)]
_MOST_FRICTION_KPA = 5000  # no sleeve measures as much


@dataclass(frozen=True)
class Readings:
    """Readings in order of sounding and depth. A void is NaN."""

    runs: Runs
    depth_m: Floats
    qc_mpa: Floats
    fs_kpa: Floats
    u2_kpa: Floats

    @classmethod
    def of(cls, tests: pl.DataFrame, soundings: int) -> "Readings":
        """The rows of `logs.TESTS`. Those at one depth keep the order of their file."""
        owner = tests["borehole"].to_numpy()
        values = [tests[x.name].to_numpy() for x in (columns.DEPTH, *columns.READING_NUMBERS)]
        keys = depth_keys(owner, np.clip(np.nan_to_num(values[0]), 0, columns.DEPTH.maximum))
        if (np.diff(keys) < 0).any():
            order = np.argsort(keys, kind="stable")
            values = [each[order] for each in values]
        return cls(Runs.of(owner, soundings), values[0], *map(_without_void_marks, values[1:]))

    def where(self, kept: Bools) -> "Readings":
        """Some of the readings."""
        values = (self.depth_m, self.qc_mpa, self.fs_kpa, self.u2_kpa)
        return Readings(Runs(self.count(kept)), *(each[kept] for each in values))

    def count(self, among: Bools) -> Ints:
        """How many of each sounding's readings are marked."""
        return self.runs.reduce(np.add, among.astype(np.int64))

    def mostly(self, odd: Bools, among: Bools) -> Bools:
        """The soundings in which over half of some readings are odd."""
        found: Bools = 2 * self.count(odd & among) > self.count(among)
        return found


def _without_void_marks(values: Floats) -> Floats:
    """A number such as 99.99 or 999 in two readings running is a void that no header declared."""
    same = np.flatnonzero(values[1:] == values[:-1])
    marked = same[np.isin(abs(values[same]).round(6), _NINES)]
    if len(marked):
        values = values.copy()
        values[marked] = values[marked + 1] = np.nan
    return values


def unusable(readings: Readings) -> dict[str, Bools]:
    """The soundings that cannot be screened, by the code of the cause.

    A unit that is out by 1,000 would make loose sand read as rock or as clay, and so as safe.
    """
    qc_mpa, fs_kpa, u2_kpa = readings.qc_mpa, readings.fs_kpa, abs(readings.u2_kpa)
    count, mostly, pushed = readings.count, readings.mostly, qc_mpa > 0
    return {
        "no_readings": count(pushed) == 0,
        "no_sleeve_friction": count(~np.isnan(fs_kpa)) == 0,
        "qc_unit": mostly(qc_mpa > 100, pushed) | (count(qc_mpa > 0.06) == 0),
        "fs_unit": mostly(fs_kpa > 1000 * qc_mpa, pushed & (fs_kpa > 0)),
        "u2_unit": mostly(u2_kpa > 2000 + 1500 * qc_mpa, pushed & (u2_kpa > 0)),
    }


def faint_friction(readings: Readings) -> Bools:
    """The soundings whose friction is less than soil gives, which is 0.3 to 10% of qc."""
    qc_mpa, friction_pct = readings.qc_mpa, readings.fs_kpa / (10 * readings.qc_mpa)
    return readings.mostly(friction_pct < np.where(qc_mpa > 25, 0.25, 0.15), friction_pct > 0)


def usable(readings: Readings, soundings: pl.DataFrame, problems: Problems) -> Readings:
    """The readings that stand for soil. The others are counted in one problem for each sounding."""
    depth_m, u2_kpa = readings.depth_m, readings.u2_kpa
    predrill_m = readings.runs.spread(soundings["predrill_m"].fill_null(0).to_numpy())
    above = (depth_m <= 0) | (depth_m < predrill_m)  # the cone is in the air, a hole or backfill
    sound = columns.DEPTH.possible(depth_m) & columns.FS.possible(readings.fs_kpa)
    sound &= readings.fs_kpa < _MOST_FRICTION_KPA
    sound &= columns.QC.possible(readings.qc_mpa) & (readings.qc_mpa > 0)
    sound &= columns.U2.possible(u2_kpa) | np.isnan(u2_kpa)
    kept = readings.where(sound & ~above)
    repeated = abs(kept.depth_m - kept.runs.before(kept.depth_m, -1)) < 1e-6
    counts = {
        "above": readings.count(above),
        "void": readings.count(~sound & ~above),
        "repeated": kept.count(repeated),
    }
    dropped = sum(counts.values())
    counted = soundings.with_columns(**counts, dropped=dropped, total=readings.runs.counts)
    values = {name: pl.col(name) for name in (*counts, "dropped", "total")}
    cause = message_per_row("log.readings_dropped", **values)
    counted = counted.filter(pl.col("dropped") > 0)
    # Nearly every sounding begins at the surface and ends with a void or two.
    many = pl.col("void") + pl.col("repeated") > _USUAL_SHARE_DROPPED * pl.col("total")
    problems.add_each(counted.filter(many), "warning", "readings_dropped", cause)
    problems.add_each(counted.filter(~many), "info", "readings_dropped", cause)
    return kept.where(~repeated) if repeated.any() else kept
