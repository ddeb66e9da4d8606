"""What the first cells of a column look like, whatever its header says."""

import re
from collections.abc import Callable
from itertools import islice, pairwise
from statistics import median

import polars as pl

from sandboil.ground.soils.classes import Soil
from sandboil.ground.soils.names import classify
from sandboil.readers.table.layout import Row, TableLayout
from sandboil.readers.table.notation import is_missing
from sandboil.readers.table.vocabulary import DEPTHS


def is_empty(texts: Row) -> bool:
    """Whether a column has only blanks, dashes and the like."""
    return all(not text or is_missing(text) for text in texts)


def share_of(texts: Row, test: Callable[[str], bool], of_none: float = 0) -> float:
    """The share of the first filled cells that pass a test."""
    filled = list(islice((text for text in texts if text and not is_missing(text)), 30))
    return sum(map(test, filled)) / len(filled) if filled else of_none


def is_soil(text: str) -> bool:
    """Whether a cell names a known soil. A single Latin letter may as well name a sampler."""
    letter = len(text) == 1 and text.isascii()
    return not letter and len(text) < 200 and classify(text)[0] is not Soil.UNKNOWN


def names_soils(texts: Row) -> bool:
    """Whether most cells name a known soil."""
    return share_of(texts, is_soil) > 0.5


def numbers_in(texts: Row) -> list[float]:
    """The cells that are plain numbers."""
    plain = (text for text in texts if re.fullmatch(r"-?[0-9]{1,9}(?:[.,][0-9]*)?", text))
    return [float(text.replace(",", ".")) for text in plain]


def deepens(texts: Row) -> bool:
    """Whether numbers mostly grow, as depths do."""
    values = numbers_in([re.split(r"(?<=\d) ?[-~～]", text)[0] for text in texts])
    rises = sum(above < below for above, below in pairwise(values))
    return (
        bool(values) and min(values) >= 0 and rises > (len(values) - 1) / 2 and not counts_up(texts)
    )


def counts_up(texts: Row) -> bool:
    """Whether cells number their rows from 1."""
    steps = [below - above for above, below in pairwise(numbers_in(texts))]
    return texts[:1] == ["1"] and steps.count(1) > len(steps) / 2


def is_count(text: str) -> bool:
    """Whether a cell looks like a blow count."""
    return bool(re.fullmatch(r"[>]?\d\d?(?:/\d+|\.0)?", text))


def counts_blows(texts: Row) -> bool:
    """Whether a column looks like one of blow counts."""
    return (
        share_of(texts, is_count) > 0.8 and not counts_up(texts) and bool({*texts} - {"0", "1", ""})
    )


def varies(texts: Row, layout: TableLayout) -> bool:
    """Whether a column has more different values than the table has boreholes."""
    telling = layout.parts("borehole_id") + layout.parts("survey_name") or layout.position
    owners = zip(*map(layout.texts, telling), strict=True)
    return len(set(texts) - {""}) > max(len(set(filter(any, owners))), 1)


def is_within(texts: Row, least: float, most: float) -> bool:
    """Whether a column holds numbers, all of a size between these."""
    values = numbers_in(texts)
    numeric = 2 * len(values) > sum(map(bool, texts)) and not {*values} <= {0, 1}  # nor yes and no
    return numeric and all(least <= abs(each) <= most for each in values)


def divides_logs(texts: Row, layout: TableLayout) -> bool:
    """Whether a column takes a new value where the depths start again, and hardly anywhere else."""
    if not layout.has(*DEPTHS):
        return False
    owners, held = (
        pl.Series([text or None for text in each], dtype=pl.String).forward_fill()
        for each in (
            layout.texts("borehole_id") if layout.has("borehole_id") else [""] * len(texts),
            texts,
        )
    )
    rows = zip(owners, held, layout.texts(layout.given(*DEPTHS)[0]), strict=False)
    placed = [(owner, text, at[0]) for owner, text, cell in rows if (at := numbers_in([cell]))]
    steps = [
        (low[1] != high[1], low[2] < high[2]) for high, low in pairwise(placed) if low[0] == high[0]
    ]
    changes, restarts = (sum(each[at] for each in steps) for at in (0, 1))
    return (
        0 < restarts <= changes <= min(2 * restarts, len(steps) / 2) and (False, True) not in steps
    )


def are_bounds(uppers: Row, lowers: Row) -> bool:
    """Whether two columns give strata that follow one another, or drives of a sampler's length."""
    rows = (numbers_in(list(pair)) for pair in zip(uppers, lowers, strict=True))
    spans = [each for each in rows if len(each) == 2]
    if not spans[1:] or any(not 0 <= top < bottom for top, bottom in spans):
        return False
    stacked = spans[0][0] == 0 and all(low[0] in (0, high[1]) for high, low in pairwise(spans))
    return stacked or median(round(bottom - top, 2) for top, bottom in spans) in (0.3, 0.45, 0.6)
