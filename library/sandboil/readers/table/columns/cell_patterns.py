"""What the first cells of a column look like, whatever its header says."""

import re
from collections.abc import Callable
from itertools import islice, pairwise

from sandboil.ground.soils.classes import Soil
from sandboil.ground.soils.names import classify
from sandboil.readers.table.layout import Row, TableLayout
from sandboil.readers.table.notation import is_missing


def is_empty(texts: Row) -> bool:
    """Whether a column has only blanks, dashes and the like."""
    return all(not text or is_missing(text) for text in texts)


def share_of(texts: Row, test: Callable[[str], bool], of_none: float = 0) -> float:
    """The share of the first filled cells that pass a test."""
    filled = list(islice((text for text in texts if text and not is_missing(text)), 30))
    return sum(map(test, filled)) / len(filled) if filled else of_none


def is_soil(text: str) -> bool:
    """Whether a cell names a known soil."""
    return len(text) < 200 and classify(text)[0] is not Soil.UNKNOWN


def names_soils(texts: Row) -> bool:
    """Whether most cells name a known soil."""
    return share_of(texts, is_soil) > 0.5


def numbers_in(texts: Row) -> list[float]:
    """The cells that are plain numbers."""
    plain = (text for text in texts if re.fullmatch(r"-?[0-9]{1,9}(?:[.,][0-9]*)?", text))
    return [float(text.replace(",", ".")) for text in plain]


def deepens(texts: Row) -> bool:
    """Whether numbers mostly grow, as depths do."""
    values = numbers_in(texts)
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
