"""The values that a table gives for each test, reading of a cone, sample or stratum."""

from collections.abc import Callable
from functools import partial
from typing import Any

import polars as pl

from sandboil.core.flags import Flag
from sandboil.core.messages import Message
from sandboil.readers.blow_counts import n_from_penetration
from sandboil.readers.table.headers.increments import n_from_drive, n_from_steps
from sandboil.readers.table.layout import TableLayout
from sandboil.readers.table.notation import is_missing
from sandboil.readers.table.values.cells import Cells, as_text, flagged, with_flags
from sandboil.readers.table.values.data_rows import as_words
from sandboil.readers.table.values.samplers import note_other_samplers
from sandboil.readers.table.vocabulary import BLOW_COUNTS, TEXTS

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
    frame = _with_spare_n60(frame, layout)
    steps = layout.parts("n_value") or (
        [] if layout.has("penetration_cm") else layout.parts("blows")
    )
    steps = [key for key in steps if key in frame.columns]
    if steps[1:]:
        frame = _from_steps(frame, steps, cells)
    keys = [key for key in layout.columns if key in frame.columns]
    for key in keys:
        if key in TEXTS:
            frame = frame.with_columns(as_words(frame[key]))
        elif not (steps[1:] and key in steps):
            frame = cells.numbers(frame, key)
        if layout.columns[key].is_height:
            frame = frame.with_columns((owners("elevation_m") - frame[key]).round(9).alias(key))
    if layout.by_thickness:
        frame = _with_bounds(frame, owners("key"))
    frame = _with_sums(frame, layout)
    if not layout.has("depth_m", "top_m", "bottom_m", "length_m"):
        return frame
    frame = _with_depth(_with_n60(_with_n(_with_derived(frame), layout)), layout)
    if "sampler" in frame.columns:
        note_other_samplers(frame, cells)
        frame = frame.drop("sampler")
    if frame["depth_m"].has_nulls():
        # A row with only a borehole's own values is no test.
        own = {key for key in keys if layout.columns[key].index is not None} - {"energy_ratio_pct"}
        frame = frame.filter(
            pl.any_horizontal(pl.col({"depth_m", *own} & {*frame.columns}).is_not_null())
        )
    if "n_value" in frame.columns and frame["n_value"].has_nulls() and not layout.has("qc_mpa"):
        # Nor is the row with which many logs mark the ground's surface.
        frame = frame.filter(pl.col("n_value").is_not_null() | pl.col("depth_m").ne_missing(0))
    return _without_reported(frame, cells)


def _without_reported(frame: pl.DataFrame, cells: Cells) -> pl.DataFrame:
    """A row whose N is unreadable still says what the soil is, and is marked as reported."""
    placing = (
        ["depth_m"] if cells.table.layout.has("depth_m") else ["top_m", "bottom_m", "length_m"]
    )
    if len(lost := cells.errors(*placing, "qc_mpa", whole_rows=True)):
        frame = frame.filter(~pl.col("at").is_in(lost.implode()))
    if not len(uncounted := cells.errors("penetration_cm", "sampler", *BLOW_COUNTS)):
        return frame
    unread = pl.col("at").is_in(uncounted.implode())
    if "soil" not in frame.columns or "n_value" not in frame.columns:
        return frame.filter(~unread)
    frame = frame.filter(~unread | pl.col("soil").is_not_null())
    return flagged(frame.with_columns(pl.when(~unread).then("n_value")), Flag.INPUT_PROBLEM, unread)


def _with_sums(frame: pl.DataFrame, layout: TableLayout) -> pl.DataFrame:
    for name in ("fines_pct", "blows", "penetration_cm"):
        if len(parts := [key for key in layout.parts(name) if key in frame.columns]) > 1:
            given = pl.any_horizontal(pl.col(parts).is_not_null())
            frame = frame.with_columns(pl.when(given).then(pl.sum_horizontal(parts)).alias(name))
    return frame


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


def _with_spare_n60(frame: pl.DataFrame, layout: TableLayout) -> pl.DataFrame:
    """Beside a raw N, N60 is read only where that is blank."""
    raw = [
        key for key in (*layout.parts("n_value"), *layout.parts("blows")) if key in frame.columns
    ]
    if not raw or "n60" not in frame.columns:
        return frame
    spare = pl.all_horizontal(as_text(frame[key]).is_null() for key in raw)
    if "key" not in frame.columns:  # a spreadsheet's formula makes 0 of a blank N
        spare &= pl.col("n60").cast(pl.Float64, strict=False).ne_missing(0)
    return frame.with_columns(pl.when(spare).then("n60"))


def _with_n60(frame: pl.DataFrame) -> pl.DataFrame:
    if "n60" not in frame.columns:
        return frame
    given = pl.col("n60").is_not_null()
    energy = pl.col("energy_ratio_pct") if "energy_ratio_pct" in frame.columns else None
    frame = frame.with_columns(
        n_value=pl.coalesce("n60", *({"n_value"} & {*frame.columns})),
        energy_ratio_pct=pl.when(given).then(60.0).otherwise(energy),
    )
    return flagged(frame, Flag.N60_GIVEN, given)


def _with_n(frame: pl.DataFrame, layout: TableLayout) -> pl.DataFrame:
    if not layout.has("penetration_cm"):
        return frame.with_columns(n_value="blows") if layout.has("blows") else frame
    # With no penetration written, the drive was the full one.
    scaled = _each_distinct(
        frame.select("blows", "penetration_cm"),
        lambda pair: (pair[0], 0) if pair[1] is None else n_from_penetration(*pair),
    )
    # `50/12` in the column of blows has been scaled already.
    done = pl.col("flags") != 0 if "flags" in frame.columns else pl.lit(False)
    frame = frame.with_columns(n_value=pl.when(done).then("blows").otherwise(scaled["n_value"]))
    return with_flags(frame, pl.lit(scaled["bits"]))


def _from_steps(frame: pl.DataFrame, keys: list[str], cells: Cells) -> pl.DataFrame:
    steps = pl.DataFrame([as_text(frame[key]) for key in keys])
    in_feet = cells.table.layout.columns[keys[0]].unit == "bpf"
    to_n = n_from_drive if cells.table.layout.with_seating else n_from_steps
    summed = _each_distinct(steps, partial(to_n, in_feet=in_feet))
    written = steps.select(pl.concat_str(pl.all(), separator=", ", ignore_nulls=True)).to_series()
    blank = [
        text
        for text in written.filter(summed["n_value"].is_null()).unique()
        if all(map(is_missing, text.split(", ")))
    ]
    wrong = frame.with_columns(written).filter(summed["n_value"].is_null() & ~written.is_in(blank))
    cause = Message("log.row_left_out", rule=Message("cell.not_increments"))
    cells.note(wrong, "error", "unreadable_value", cause, keys[0])
    frame = frame.drop(keys).with_columns(summed["n_value"].alias(keys[0]))
    return with_flags(frame, pl.lit(summed["bits"]))


def _each_distinct(
    given: pl.DataFrame, to_n: Callable[[tuple[Any, ...]], tuple[float | None, int]]
) -> pl.DataFrame:
    """`n_value` and its flag `bits` for each row. Few rows differ, so Python is quick enough."""
    distinct = given.unique()
    found = pl.DataFrame(
        [to_n(row) for row in distinct.iter_rows()],
        {"n_value": pl.Float64, "bits": pl.UInt64},
        orient="row",
    )
    table = distinct.select(pl.all().name.prefix("given ")).hstack(found)
    return given.select(pl.all().name.prefix("given ")).join(
        table, table.columns[:-2], "left", nulls_equal=True, maintain_order="left"
    )
