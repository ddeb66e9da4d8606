"""What one header means."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import lru_cache

from sandboil.core.messages import Message
from sandboil.readers.table.units import is_elevation, squash, unit_of
from sandboil.readers.table.vocabulary import DEPTHS, SPELLINGS, TEXTS

IGNORE = "ignore"
MAPPED, OWN, SURE, LIKELY = range(4)
_LONGEST = 120
_NAMES = {
    word: (name, rank)
    for name, (sure, likely) in SPELLINGS.items()
    for rank, words in ((LIKELY, likely), (SURE, sure), (OWN, squash(name)))
    for word in words.split()
}
_OWN_NAME = re.compile(rf"({'|'.join(SPELLINGS)})\b(.*)")
_BRACKETS = re.compile(r"[(\[{（［【〔].*", re.DOTALL)
_CORRECTED_N = re.compile(r"(?:spt)?(?:n1(?:60|72|78)?(?:cs)?|correctedn|ncorr\w*|[補修]正n値\w*)")
_ELEVATION = re.compile(r"(?:test|spt|sample|試験)?(?:elevation|elev|el|rl|level|標高)(?:m|ft)?")
# A prime changes the quantity, and `squash` drops it with all other punctuation.
_PRIMED = re.compile(r"(?:spt[ -]?|単位体積重量\W*|unit weight\W*)?(n|γ|gamma) ?['′’](?!s\b)")


@dataclass(frozen=True)
class Meaning:
    """A column's name and unit. With an `objection` it is recognised, but cannot be used."""

    name: str
    unit: str = ""
    rank: int = SURE
    objection: Message | None = None


def meaning_of(header: str, mapping: Mapping[str, str] | None = None) -> Meaning | None:
    """What a header stands for, by the user's `columns` or else by the vocabulary."""
    own = _recognise(header) if len(header) <= _LONGEST else None
    target = _target(header, mapping) if mapping else None
    if target is None:
        return own
    wanted = _recognise(target)
    if wanted is None:
        return Meaning(IGNORE, rank=MAPPED)
    # `Tiefe (ft)` mapped to `depth_m` is still in feet, unless the mapping gives a unit.
    if not wanted.unit and not re.search(r"[:(\[]", target):
        wanted = replace(wanted, unit=_unit_in(header, wanted.name))
    return replace(wanted, rank=MAPPED)


def check_mapping(mapping: object) -> None:
    """Raise `ValueError` unless this is a sound `columns` option."""
    if not isinstance(mapping, Mapping) or not all(
        isinstance(each, str) for pair in mapping.items() for each in pair
    ):
        raise ValueError(Message("header.not_a_mapping"))
    for header, target in mapping.items():
        found = _recognise(target[:_LONGEST])
        if target not in (IGNORE, "") and (found is None or found.objection):
            raise ValueError(
                Message(
                    "header.bad_target",
                    header=repr(header[:60]),
                    target=repr(target[:60]),
                    ignore=IGNORE,
                    names=list(SPELLINGS),
                )
            )


def _target(header: str, mapping: Mapping[str, str]) -> str | None:
    if header in mapping:
        return mapping[header]
    for text in (header, _BRACKETS.sub("", header)):
        for key, target in mapping.items():
            if squash(key) == squash(text) != "":
                return target
    return None


def _unit_in(header: str, name: str) -> str:
    brackets = _BRACKETS.search(header)
    last_word = re.split(r"[\s_,]+", header.strip())[1:][-1:]
    texts = [brackets.group()] if brackets else []
    return next(filter(None, (unit_of(name, squash(each)) for each in texts + last_word)), "")


@lru_cache(maxsize=4096)
def _recognise(header: str) -> Meaning | None:
    text = squash(header)
    if _CORRECTED_N.fullmatch(text) and text != "n1":
        return Meaning("n_value", objection=Message("header.corrected_n"))
    if primed := _PRIMED.match(unicodedata.normalize("NFKC", header).strip().casefold()):
        if primed[1] == "n":
            return Meaning("n_value", objection=Message("header.corrected_n"))
        return Meaning("unit_weight_kn_m3", objection=Message("header.submerged"))
    if _ELEVATION.fullmatch(text):
        return Meaning("depth_m", objection=Message("header.elevation"))
    own = _OWN_NAME.match(header.strip().casefold())
    if own and (found := _with_unit(squash(own[1]), squash(own[2]))):
        return found
    for end in range(len(text), 0, -1):
        # `Depth (mm)` is not `depth_m` followed by an m.
        rank = _NAMES.get(text[:end], ("", None))[1]
        cut = rank == OWN and text[end - 1 : end + 1] == "mm"
        if rank and not cut and (found := _with_unit(text[:end], text[end:])):
            return replace(found, rank=max(found.rank, SURE))
    base = squash(_BRACKETS.sub("", header))
    if base == text or not (found := _recognise(base)):
        return None
    if found.name in TEXTS or found.objection:
        return found
    if found.name in (*DEPTHS, "water_table_m") and is_elevation(text.removeprefix(base)):
        return replace(found, objection=Message("header.elevation"))
    return replace(found, objection=Message("header.unknown_unit"))


def _with_unit(word: str, rest: str) -> Meaning | None:
    """A known word, perhaps its symbol or translation, then a unit: `細粒分含有率 Fc (%)`."""
    name, rank = _NAMES[word]
    if (unit := unit_of(name, rest)) is not None:
        # `Depth (m)` spells the column's own name, and its unit counts as stated.
        stated = word.removeprefix(squash(name.rpartition("_")[0])) if rank == OWN else ""
        return Meaning(name, unit or (stated if stated in ("m", "cm") else ""), rank)
    for end in range(len(rest), 0, -1):
        again = _NAMES.get(rest[:end], ("", 0))[0] == name
        if again and (found := _with_unit(rest[:end], rest[end:])):
            return replace(found, rank=max(SURE, min(rank, found.rank)))
    if name in ("depth_m", "water_table_m") and rank != LIKELY and is_elevation(rest):
        return Meaning(name, objection=Message("header.elevation"))
    return None
