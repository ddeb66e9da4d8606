"""Drives with another sampler than that of the SPT, whose blows are not N."""

import re
from collections.abc import Iterable

import polars as pl

from sandboil.core.messages import Message
from sandboil.readers.table.units import squash
from sandboil.readers.table.values.cells import Cells
from sandboil.readers.table.vocabulary import words_for

# The number of the sample may stand beside it, as in `MC-2` and `S2-MC`.
_STANDARD, _OTHER = (
    re.compile(rf"(?:s?\d+[a-z]??)?(?:{'|'.join(words_for(key))})(?:sampler?)?\d*")
    for key in ("spt_sampler", "other_sampler")
)


def names_samplers(texts: Iterable[str]) -> bool:
    """Whether cells name both kinds. Alone, `MC` may as well be a test of moisture content."""
    words = {squash(text[:40]) for text in set(texts) if not text.isdigit()}
    return all(any(map(kind.fullmatch, words)) for kind in (_STANDARD, _OTHER))


def note_other_samplers(frame: pl.DataFrame, cells: Cells) -> None:
    """Report their blow counts as errors. A wider sampler takes more blows, and so looks safer."""
    written = frame["sampler"].drop_nulls().unique()
    others = [text for text in written if _OTHER.fullmatch(squash(text[:40]))]
    driven = frame.filter(pl.col("sampler").is_in(others), pl.col("n_value").is_not_null())
    layout = cells.table.layout
    cause = Message("cell.other_sampler", key=layout.key_of(layout.columns["sampler"].index or 0))
    cells.note(driven, "error", "other_sampler", cause, "sampler")
