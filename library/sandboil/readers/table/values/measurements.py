"""The values that a table gives for each test, reading of a cone, sample or stratum."""

from collections.abc import Callable

import polars as pl

from sandboil.core.flags import Flag
from sandboil.readers.table.layout import TableLayout
from sandboil.readers.table.values.blows import with_n
from sandboil.readers.table.values.cells import Cells, flagged
from sandboil.readers.table.values.data_rows import as_words
from sandboil.readers.table.vocabulary import BLOW_COUNTS, MEASURING, TEXTS

_OF_THE_DRIVE = (*BLOW_COUNTS, "penetration_cm")
_UNCOUNTED = [name for name in MEASURING if name not in BLOW_COUNTS]
_HALF_DRIVE_M = 0.15


def read_measurements(
    frame: pl.DataFrame, cells: Cells, owners: Callable[[str], pl.Series]
) -> pl.DataFrame:
    """The rows that give something at a depth, without those reported as unreadable.

    `owners` gives a value of each row's borehole by its name, or the `key` that tells them apart.
    """
    layout = cells.table.layout
    if "fault" in frame.columns:
        cells.note(frame.drop_nulls("fault"), "error", "broken_row", pl.col("fault"))
    keys = [key for key in layout.columns if key in frame.columns]
    for name in (key for key in keys if layout.columns[key].name == key):
        if name in TEXTS:
            frame = frame.with_columns(as_words(frame[name]))
        elif name not in _OF_THE_DRIVE:
            frame = cells.summed(frame, name)
        if layout.columns[name].is_height:
            frame = frame.with_columns((owners("elevation_m") - frame[name]).round(9).alias(name))
    if layout.by_thickness:
        frame = _with_bounds(frame, owners("key"))
    if not layout.has("depth_m", "top_m", "bottom_m", "length_m"):
        return frame
    frame = _with_depth(with_n(_with_derived(frame), cells), layout)
    if frame["depth_m"].has_nulls():
        # A row with only a borehole's own values is no test.
        own = {
            key
            for key in keys
            if (column := layout.columns[key]).index is not None
            and column.name not in ("energy_ratio_pct", "sampler", *_OF_THE_DRIVE)
        }
        frame = frame.filter(
            pl.any_horizontal(pl.col({"depth_m", "n_value", *own} & {*frame.columns}).is_not_null())
        )
    if "n_value" in frame.columns and frame["n_value"].has_nulls() and not layout.has(*_UNCOUNTED):
        # Nor is the row with which many logs mark the ground's surface.
        frame = frame.filter(pl.col("n_value").is_not_null() | pl.col("depth_m").ne_missing(0))
    return _without_reported(frame, cells)


def _without_reported(frame: pl.DataFrame, cells: Cells) -> pl.DataFrame:
    """A row whose N is unreadable still says what the soil is, and is marked as reported."""
    placing = (
        ["depth_m"] if cells.table.layout.has("depth_m") else ["top_m", "bottom_m", "length_m"]
    )
    if len(lost := cells.errors(*placing, *_UNCOUNTED, whole_rows=True)):
        frame = frame.filter(~pl.col("at").is_in(lost.implode()))
    if not len(uncounted := cells.errors("sampler", *_OF_THE_DRIVE)):
        return frame
    unread = pl.col("at").is_in(uncounted.implode())
    if "soil" not in frame.columns or "n_value" not in frame.columns:
        return frame.filter(~unread)
    frame = frame.filter(~unread | pl.col("soil").is_not_null())
    return flagged(frame.with_columns(pl.when(~unread).then("n_value")), Flag.INPUT_PROBLEM, unread)


def _with_bounds(frame: pl.DataFrame, owner: pl.Series) -> pl.DataFrame:
    """Tops and bottoms from thicknesses. Below one that is not known, none are."""
    thickness_m = pl.col("bottom_m")
    known = (thickness_m >= 0).fill_null(False).cum_min()
    bottom_m = pl.when(known).then(thickness_m.cum_sum()).over(owner)
    return frame.with_columns(top_m=(bottom_m - thickness_m).round(9), bottom_m=bottom_m.round(9))


def _with_depth(frame: pl.DataFrame, layout: TableLayout) -> pl.DataFrame:
    if layout.has("length_m"):  # a cone drifts only a little from the vertical
        frame = frame.with_columns(
            depth_m=pl.coalesce(*filter(layout.has, ["depth_m"]), "length_m")
        )
    if "depth_m" in frame.columns:
        return frame
    if not layout.has("top_m"):
        return frame.with_columns(depth_m="bottom_m")
    depth_m = pl.col("top_m") + (0 if layout.holds == "soundings" else _HALF_DRIVE_M)
    if layout.has("bottom_m"):
        middle_m = (pl.col("top_m") + pl.col("bottom_m")) / 2
        bounds_soil = layout.holds_tests and not layout.sampler_depths
        depth_m = middle_m if bounds_soil else middle_m.fill_null(depth_m)
    frame = frame.with_columns(depth_m=depth_m.round(9))
    return frame.drop("top_m", "bottom_m", strict=False) if layout.sampler_depths else frame


def _with_derived(frame: pl.DataFrame) -> pl.DataFrame:
    """The fines, the plasticity index and the sleeve friction from others, where not given."""
    derived = {}
    if "silt_pct" in frame.columns:
        derived["fines_pct"] = pl.col("silt_pct") + pl.col("clay_pct").fill_null(0)
    if "sand_pct" in frame.columns:
        rest = 100 - pl.col("sand_pct") - pl.col("gravel_pct").fill_null(0)
        # Fractions taken for percentages would leave nearly all of the soil as fines.
        rest = pl.when(rest.is_between(-1, 99, closed="left")).then(rest.clip(0))
        derived["fines_pct"] = pl.coalesce(*derived.values(), rest)
    if "liquid_limit" in frame.columns:
        liquid, plastic = pl.col("liquid_limit"), pl.col("plastic_limit")
        non_plastic = (liquid == 0) | (plastic == 0)  # as `NP` is read
        derived["plasticity_index"] = (
            pl.when(non_plastic).then(0).otherwise((liquid - plastic).clip(0))
        )
    if "friction_ratio_pct" in frame.columns:  # 1% of 1 MPa is 10 kPa
        derived["fs_kpa"] = 10 * pl.col("friction_ratio_pct") * pl.col("qc_mpa")
    for name, value in derived.items():
        frame = frame.with_columns(
            pl.coalesce(*({name} & {*frame.columns}), value.round(9)).alias(name)
        )
    return frame
