"""The id of a borehole within a header, as in `BH-1`, `N (BH-1)` or `BH-1 Soil`."""

import re
import unicodedata
from functools import lru_cache

from sandboil.readers.table.headers.increments import is_padded, is_step
from sandboil.readers.table.headers.meanings import meaning_of
from sandboil.readers.table.units import squash
from sandboil.readers.table.vocabulary import words_for

_ID = re.compile(
    r"(?i)(?<![\da-zà-ž])([a-z]{1,3}|bor[a-z]*|sond[a-z]*|hole|furo|[\u4e00-\ud7af]{1,5})"
    r"[-_. #]*(?:no\.? ?)?\d+[a-z]?(?![\da-z]|[.,]\d)"
)
_OTHER_TESTS = set(words_for("other_sampler")) - {"cpt"}
_LONGEST = 60


@lru_cache(maxsize=4096)
def hole_in(cell: str) -> tuple[str, str] | None:
    """The id and the other words of a header. `FC1`, `DCP1` and `SPT 1` name no borehole."""
    text = unicodedata.normalize("NFKC", cell[:_LONGEST])
    found = [each for each in _ID.finditer(text) if _may_begin_an_id(each[1]) or is_padded(each[0])]
    if not found or is_step(cell):
        return None
    known, (start, end) = meaning_of(cell), found[-1].span()
    if known and not known.objection and known.name != "soil":  # as `D50` and `No. 200` are
        return None
    return text[start:end], re.sub(r"\( *\)|\[ *\]", "", text[:start] + text[end:]).strip(" _-:/")


def _may_begin_an_id(letters: str) -> bool:
    meaning = meaning_of(letters)
    return squash(letters) not in _OTHER_TESTS and (not meaning or meaning.name == "borehole_id")
