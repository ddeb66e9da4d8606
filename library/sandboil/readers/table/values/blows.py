"""Each test's N, from the first of a table's ways to give it that has a value in its row."""

import re
from collections.abc import Callable, Iterable
from typing import Any, cast

import polars as pl

from sandboil.core.flags import Flag
from sandboil.core.messages import Message, message_per_row
from sandboil.readers.blow_counts import REFUSAL_N, n_from_drive, n_from_penetration, n_from_steps
from sandboil.readers.table.headers.meanings import energy_of
from sandboil.readers.table.notation import is_missing
from sandboil.readers.table.units import squash
from sandboil.readers.table.values.cells import Cells, as_text, flagged, with_flags
from sandboil.readers.table.vocabulary import BLOW_COUNTS, words_for

_NO_COUNTS = (999.0, 999.9, 999.99, 9999.0, 99999.0)
_ROUNDING = 0.9
# The number of the sample may stand beside its sampler, as in `MC-2` and `S2-MC`.
_STANDARD, _OTHER, _UNTELLING = (
    re.compile(rf"(?:s?\d+[a-z]??)?(?:{'|'.join(words_for(key))})(?:sampler?)?\d*")
    for key in ("spt_sampler", "other_sampler", "any_sampler")
)
_SPT_DIAMETER = re.compile(r"(?:20*|1375|350?|5[01]|508)(?:in|inch|mm)?(?:[io]d)?")
_LONGEST_CODE = 40


def with_n(frame: pl.DataFrame, cells: Cells) -> pl.DataFrame:
    """The frame with `n_value`, if any column gives blows."""
    ways = [name for name in BLOW_COUNTS if name in frame.columns]
    if not ways:
        return frame
    frame = _counted(frame, ways[0], cells)
    for name in ways[1:]:
        frame = _completed(frame, name, cells)
    if "n60" in ways:
        energy = pl.col("energy_ratio_pct") if "energy_ratio_pct" in frame.columns else None
        corrected = (pl.col("flags") & Flag.N60_GIVEN.bit) != 0
        frame = frame.with_columns(energy_ratio_pct=pl.when(corrected).then(60.0).otherwise(energy))
    if "sampler" in frame.columns:
        _note_other_samplers(frame, cells)
        frame = _without_samples(frame, cells)
    return frame


def names_samplers(texts: Iterable[str]) -> bool:
    """Whether cells say which tests are the SPT. Alone, `MC` may be a test of moisture content."""
    words = [squash(text[:_LONGEST_CODE]) for text in texts]
    standard = sum(bool(_STANDARD.fullmatch(each)) for each in words)
    return standard > 0 and (2 * standard >= len(words) or any(map(_OTHER.fullmatch, words)))


def _note_other_samplers(frame: pl.DataFrame, cells: Cells) -> None:
    """Only a sampler known as the SPT's gives N. A wider one takes more blows, and looks safer."""
    others = [text for text in frame["sampler"].drop_nulls().unique() if not may_be_standard(text)]
    driven = frame.filter(pl.col("sampler").is_in(others), pl.col("n_value").is_not_null())
    layout = cells.table.layout
    cause = Message("cell.other_sampler", key=layout.key_of(layout.columns["sampler"]))
    cells.note(driven, "error", "other_sampler", cause, "sampler")


def _without_samples(frame: pl.DataFrame, cells: Cells) -> pl.DataFrame:
    """A sample that was not driven, such as `UDS`, lacks no N. It still says what the soil is."""
    texts = frame["sampler"].drop_nulls().unique()
    others = [each for each in texts if not is_missing(each) and not names_samplers([each])]
    sampled = pl.col("sampler").is_in(others).fill_null(False) & pl.col("n_value").is_null()
    cells.note(frame.filter(sampled), "info", "not_data", Message("cell.not_driven"), "sampler")
    kept = frame.filter(~sampled | (pl.col("soil").is_not_null() if "soil" in frame else False))
    return flagged(kept, Flag.INPUT_PROBLEM, sampled)


def may_be_standard(text: str) -> bool:
    """Whether a cell in a column of samplers fits the SPT."""
    code = squash(text[:_LONGEST_CODE])
    named = any(each.fullmatch(code) for each in (_STANDARD, _UNTELLING, _SPT_DIAMETER))
    return is_missing(text) or code.startswith("spt") or (named and not _OTHER.fullmatch(code))


def _counted(frame: pl.DataFrame, name: str, cells: Cells) -> pl.DataFrame:
    """The frame with the `n_value` that one way gives, and its flags."""
    layout = cells.table.layout
    keys = [key for key in layout.parts(name) if key in frame.columns]
    if name == "blows" and layout.has("penetration_cm"):
        return _scaled(frame, cells)
    if keys[1:]:
        return _from_steps(frame, keys, cells)
    frame = cells.numbers(frame, name)
    if cast(float, frame[name].max() or 0) >= min(_NO_COUNTS):
        cause = Message("log.row_left_out", rule=Message("cell.no_count"))
        cells.note(
            frame.filter(pl.col(name).is_in(_NO_COUNTS)), "error", "implausible_n", cause, name
        )
    if name == "n60":
        n60 = pl.col(name) * (energy_of(layout.columns[name].header) / 60)
        return flagged(frame.with_columns(n_value=n60), Flag.N60_GIVEN, n60.is_not_null())
    return frame if name == "n_value" else frame.with_columns(n_value=name)


def _completed(frame: pl.DataFrame, name: str, cells: Cells) -> pl.DataFrame:
    """A further way fills the blanks, and checks N. What it cannot read spoils no test."""
    layout, n_value = cells.table.layout, pl.col("n_value")
    other = _counted(frame.drop("flags", strict=False), name, Cells(cells.table))
    spare, bits = pl.lit(other["n_value"]), other.get_column("flags", default=0)
    if name == "blows":
        first = layout.columns["n_value"]
        cause = message_per_row(
            "cell.above_its_blows",
            count=pl.col("spare").round(1),
            advice=layout.if_so(first, "ignore"),
        )
        higher = n_value.clip(None, REFUSAL_N) > pl.col("spare") + _ROUNDING
        doubted = frame.with_columns(spare=spare).filter(higher)
        cells.note(doubted, "warning", "increments", cause, "n_value")
    elif "key" not in frame.columns:  # a spreadsheet's formula makes 0 of a blank N
        spare = pl.when(spare != 0).then(spare)
    filling = n_value.is_null() & spare.is_not_null()
    frame = with_flags(frame, pl.when(filling).then(bits).otherwise(0).cast(pl.UInt64))
    return frame.with_columns(n_value.fill_null(spare))


def _scaled(frame: pl.DataFrame, cells: Cells) -> pl.DataFrame:
    frame = cells.summed(cells.summed(frame, "blows"), "penetration_cm")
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
    summed = _each_distinct(
        steps, lambda row: to_n(["" if is_missing(each or "") else each for each in row], in_feet)
    )
    written = steps.select(pl.concat_str(pl.all(), separator=", ", ignore_nulls=True)).to_series()
    blank = [
        text
        for text in written.filter(summed["n_value"].is_null()).unique()
        if all(map(is_missing, text.split(", ")))
    ]
    wrong = frame.with_columns(written).filter(summed["n_value"].is_null() & ~written.is_in(blank))
    cause = Message("log.row_left_out", rule=Message("cell.not_increments"))
    cells.note(wrong, "error", "unreadable_value", cause, keys[0])
    return with_flags(frame.with_columns(summed["n_value"]), pl.lit(summed["bits"]))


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
