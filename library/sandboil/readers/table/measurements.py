"""The values that a table gives for each test."""

import polars as pl

from sandboil.ground import columns
from sandboil.readers.blow_counts import n_from_penetration
from sandboil.readers.table.cells import Cells, as_text, with_flags
from sandboil.readers.table.vocabulary import BLOW_COUNTS, DITTO, TEXTS

_HALF_DRIVE_M = 0.15


def read_tests(frame: pl.DataFrame, cells: Cells) -> pl.DataFrame:
    """The rows that are tests, without those whose depth or N has been reported as unreadable."""
    layout = cells.table.layout
    if "fault" in frame.columns:
        cells.note(frame.drop_nulls("fault"), "error", "broken_row", pl.col("fault"))
    names = [name for name in layout.columns if name in frame.columns]
    for name in names:
        frame = (
            frame.with_columns(_words(frame[name])) if name in TEXTS else cells.numbers(frame, name)
        )
    needed = ["depth_m", "penetration_cm", *BLOW_COUNTS]
    if not layout.has("depth_m"):
        needed += ["top_m", "bottom_m"]
        frame = _with_depth(frame, layout.sampler_depths)
    if layout.has("n60"):
        frame = frame.with_columns(n_value="n60", energy_ratio_pct=pl.lit(60.0))
    elif layout.has("blows"):
        frame = (
            _scaled(frame) if layout.has("penetration_cm") else frame.with_columns(n_value="blows")
        )
    if frame["depth_m"].has_nulls():
        # A row with only a borehole's own values is no test.
        own = [name for name in names if layout.columns[name].index is not None]
        own = [name for name in own if name in frame.columns and name != columns.ENERGY_RATIO.name]
        frame = frame.filter(
            pl.any_horizontal(pl.col("depth_m", *set(own) - {"depth_m"}).is_not_null())
        )
    reported = cells.errors(*needed, whole_rows=True)
    return frame.filter(~pl.col("at").is_in(reported.implode())) if len(reported) else frame


def _words(raw: pl.Series) -> pl.Series:
    text = as_text(raw)
    ditto = text.is_in(DITTO).fill_null(False)
    if not ditto.any():
        return text
    above = pl.when(~ditto).then(pl.int_range(len(text))).forward_fill()
    return text.gather(pl.select(above).to_series())


def _with_depth(frame: pl.DataFrame, sampler_depths: bool) -> pl.DataFrame:
    top_m = pl.col("top_m")
    depth_m = top_m + _HALF_DRIVE_M
    if "bottom_m" in frame.columns:
        middle_m = (top_m + pl.col("bottom_m")) / 2
        depth_m = middle_m.fill_null(depth_m) if sampler_depths else middle_m
    frame = frame.with_columns(depth_m=depth_m.round(9))
    return frame.drop("top_m", "bottom_m", strict=False) if sampler_depths else frame


def _scaled(frame: pl.DataFrame) -> pl.DataFrame:
    """N from blows and their penetration. With none written, the drive was the full one."""
    pair = ["blows", "penetration_cm"]
    scaled = pl.DataFrame(
        [
            (blows, length, *((blows, 0) if length is None else n_from_penetration(blows, length)))
            for blows, length in frame.select(pair).unique().iter_rows()
        ],
        {**dict.fromkeys([*pair, "n_value"], pl.Float64), "bits": pl.UInt64},
        orient="row",
    )
    frame = frame.join(scaled, pair, "left", nulls_equal=True, maintain_order="left")
    # `50/12` in the column of blows has been scaled already.
    done = pl.col("flags") != 0 if "flags" in frame.columns else pl.lit(False)
    frame = frame.with_columns(n_value=pl.when(done).then("blows").otherwise("n_value"))
    return with_flags(frame, pl.col("bits"))
